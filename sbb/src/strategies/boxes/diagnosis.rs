//! Says what holds the bound down on a cell, and tries to prove that an objective is unbounded.

use super::HUGE;
use super::facets::{Facet, Linear};
use super::forms::series::{Expansion, Series, UNIT};
use super::structure::{Sum, simplest};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Order, Slot, Step, Tape};
use crate::problem::Problem;
use crate::search::settings::Settings;

pub(crate) struct Diagnosis {
    /// The variable whose range costs the bound most.
    pub(crate) variable: Option<usize>,
    /// The operation that makes the bound infinite, or else that of the widest term.
    pub(crate) operation: Option<&'static str>,
    pub(crate) proven_unbounded: bool,
}

/// `weakest` is the cell with the lowest bound, and `point` the best one found.
pub(crate) fn diagnose(
    problem: &Problem,
    settings: &Settings,
    weakest: &[Interval],
    point: Option<&[f64]>,
) -> Diagnosis {
    let (tape, row) = (&*problem.objective, problem.objective.objective());
    let mut slots: Vec<Interval> = tape.slots(Order::Gradient);
    slots[..weakest.len()].copy_from_slice(weakest);
    tape.forward(&mut slots, Order::Value, Order::Gradient);
    let smear = |&(variable, slot): &(u32, Slot)| {
        let (side, hull) = (weakest[variable as usize], problem.region.hull[variable as usize]);
        let smear = if side.magnitude() > HUGE {
            f64::INFINITY
        } else {
            (slots[slot as usize] * side.width().into()).magnitude()
        };
        // Between unbounded slopes, an unbounded side or the one that splitting has closed in on.
        (
            smear,
            if side.magnitude() > HUGE { 0.0 } else { -side.width() / hull.width().min(HUGE) },
            variable as usize,
        )
    };
    let costliest = row
        .gradient
        .iter()
        .map(smear)
        .filter(|entry| entry.0 > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let unbounded = slots[row.value as usize].lo() == f64::NEG_INFINITY;
    let mut paths =
        paths(problem, weakest, point).into_iter().take_while(|_| unbounded && !settings.expired());
    Diagnosis {
        variable: costliest.map(|entry| entry.2),
        operation: culprit(tape, &slots).map(name),
        proven_unbounded: paths.any(|path| path.is_feasible(problem) && path.diverges(tape)),
    }
}

/// Goes down from the term with the lowest end, or the widest, to where it became unbounded.
fn culprit(tape: &Tape, slots: &[Interval]) -> Option<Step> {
    let terms = Sum::of(tape, tape.objective().value, |_| false).terms.into_iter();
    let harm = |&(slot, weight): &(Slot, Interval)| {
        let range = weight * slots[slot as usize];
        (range.lo() == f64::NEG_INFINITY, tape.step(slot).is_some(), range.width())
    };
    let worst =
        terms.max_by(|a, b| harm(a).partial_cmp(&harm(b)).unwrap_or(std::cmp::Ordering::Equal))?;
    let mut step = tape.step(worst.0)?;
    let is_unbounded = |slot: &Slot| slots[*slot as usize].magnitude().is_infinite();
    while let Some(operand) =
        [step.a, step.b].into_iter().filter(is_unbounded).find_map(|slot| tape.step(slot))
    {
        step = operand;
    }
    Some(step)
}

fn name(step: Step) -> &'static str {
    let names = [
        (&[Op::Div, Op::Recip][..], "division"),
        (&[Op::Mul, Op::Scale], "product"),
        (&[Op::Add, Op::Sub, Op::Neg], "sum"),
        (&[Op::Square, Op::Powi, Op::Pow], "power"),
        (&[Op::XLnX, Op::Same], "ln"),
        (&[Op::Select], "if"),
    ];
    let named = names.into_iter().find(|entry| entry.0.contains(&step.op)).map(|entry| entry.1);
    named.or(step.op.method()).unwrap_or("operation")
}

/// The points `start + t^power · direction` for `t` in `(0, 1]`.
struct Path {
    start: Vec<f64>,
    direction: Vec<f64>,
    power: i32,
}

/// Rays to infinity where the cell is unbounded, and else short ways into its likely pole.
fn paths(problem: &Problem, cell: &[Interval], point: Option<&[f64]>) -> Vec<Path> {
    let (region, n) = (&problem.region, cell.len());
    let is_far = |axis: usize| cell[axis].magnitude() > HUGE;
    let pole: Vec<f64> =
        (0..n).map(|i| if is_far(i) { 0.0 } else { simplest(cell[i], region.hull[i]) }).collect();
    let placed =
        |x: &[f64]| -> Vec<f64> { region.place(x).into_iter().map(Interval::midpoint).collect() };
    let along =
        |axis: usize, size: f64| (0..n).map(|i| if i == axis { size } else { 0.0 }).collect();
    let mut directions: Vec<Vec<f64>> =
        (0..n.min(64)).flat_map(|axis| [along(axis, 1.0), along(axis, -1.0)]).collect();
    let (mut starts, mut paths) = (vec![pole.clone(), placed(&pole)], Vec::new());
    starts.extend(point.map(<[f64]>::to_vec));
    let (power, scales) = if (0..n).any(is_far) {
        directions.insert(
            0,
            (0..n).map(|i| if is_far(i) { cell[i].midpoint().signum() } else { 0.0 }).collect(),
        );
        if let Some(point) = point {
            let size = crate::linear::largest(point).max(1.0);
            directions.insert(0, point.iter().map(|x| (x / size * 1024.0).round()).collect());
        }
        // Under linear equalities only their solutions make a start, and those of their null space a ray.
        let rows = Linear::all(problem, &[]);
        starts.push(project(&rows, &region.hull, starts[1].clone(), false));
        for index in 0..directions.len().min(8) {
            let ray = project(&rows, &region.hull, directions[index].clone(), true);
            // A multiple of every number up to 16, so that small ratios come out exact.
            let scale = 720_720.0 / crate::linear::largest(&ray).max(1e-9);
            directions.push(ray.iter().map(|x| (x * scale).round()).collect());
        }
        (-UNIT, [1.0, 1_048_576.0])
    } else {
        // Toward the middle, toward each vertex of a simplex, and toward the best point.
        let vertices = region
            .simplex
            .iter()
            .flat_map(|frame| (0..frame.count).map(|j| frame.vertex(j).to_vec()));
        let middle = placed(&region.hull.iter().map(|side| side.midpoint()).collect::<Vec<_>>());
        let targets = vertices.chain([middle]).chain(point.map(<[f64]>::to_vec));
        directions
            .extend(targets.map(|to| to.iter().zip(&pole).map(|(to, from)| to - from).collect()));
        (UNIT, [0.5_f64.powi(10), 0.5_f64.powi(40)])
    };
    starts.dedup();
    for (start, direction) in
        starts.iter().flat_map(|start| directions.iter().map(move |way| (start, way)))
    {
        let scaled = |scale: f64| direction.iter().map(|x| x * scale).collect();
        paths.extend(scales.map(|scale| Path {
            start: start.clone(),
            direction: scaled(scale),
            power,
        }));
    }
    paths
}

/// Moves `x` onto each row and into the hull in turn (Kaczmarz), in plain floats. For a `ray`, every
/// finite limit counts as zero.
fn project(rows: &[Linear], hull: &[Interval], mut x: Vec<f64>, ray: bool) -> Vec<f64> {
    let limit = |end: f64| if ray && end.is_finite() { 0.0 } else { end };
    let nearest = |value: f64, range: Interval| value.max(limit(range.lo())).min(limit(range.hi()));
    let entries = x.len() + rows.iter().map(|row| row.slopes.len()).sum::<usize>();
    for _ in 0..(1_000_000 / entries.max(1)).min(1000) {
        for row in rows {
            let slopes =
                || row.slopes.iter().map(|&(axis, slope)| (axis as usize, slope.midpoint()));
            let level: f64 = slopes().map(|(axis, slope)| slope * x[axis]).sum();
            let allowed = if row.allowed.width().is_finite() {
                row.allowed.midpoint().into()
            } else {
                row.allowed
            };
            let step = (nearest(level, allowed) - level)
                / slopes().map(|(_, slope)| slope * slope).sum::<f64>();
            slopes().for_each(|(axis, slope)| x[axis] += step * slope);
        }
        x.iter_mut().zip(hull).for_each(|(x, &side)| *x = nearest(*x, side));
    }
    x
}

impl Path {
    fn series(&self) -> Vec<(Slot, Series)> {
        let ends = self.start.iter().zip(&self.direction);
        (0..)
            .zip(
                ends.map(|(&start, &way)| {
                    Series::new([(0, start.into()), (self.power, way.into())])
                }),
            )
            .collect()
    }

    fn expand(&self, tape: &Tape) -> Expansion {
        Expansion::of(tape, &[], &self.series())
    }

    /// Whether it has feasible points for `t` as near to zero as one likes. Integers are whole where
    /// `1 / t` is.
    fn is_feasible(&self, problem: &Problem) -> bool {
        let (region, series) = (&problem.region, self.series());
        let in_hull = series.iter().zip(&region.hull).all(|(x, side)| side.encloses(x.1.range()));
        let whole = |i: usize| {
            self.start[i].fract() == 0.0
                && self.direction[i].fract() == 0.0
                && (self.power < 0 || self.direction[i] == 0.0)
        };
        // A weight is affine, so the ends of a segment decide; a ray that stays in the hull is constant there.
        let inside = |facet: &Facet, share: f64| {
            let at = |axis: usize| {
                Interval::from(self.start[axis]) + Interval::from(share * self.direction[axis])
            };
            let weight =
                facet.offset + facet.slopes.iter().map(|&(axis, slope)| slope * at(axis)).sum();
            weight.lo() >= 0.0 && (!facet.is_equality || weight.hi() == 0.0)
        };
        let holds = |tape: &std::sync::Arc<Tape>| {
            let ranges = self.expand(tape).ranges;
            tape.rows.iter().all(|row| {
                ranges[row.defined as usize].is_true()
                    && problem.allowed(row).encloses(ranges[row.value as usize])
            })
        };
        in_hull
            && self.start.iter().chain(&self.direction).all(|x| x.is_finite())
            && (0..series.len()).all(|i| !region.integer[i] || whole(i))
            && Facet::all(region).iter().all(|facet| inside(facet, 0.0) && inside(facet, 1.0))
            && problem.constraints.iter().all(holds)
    }

    /// Whether the objective is defined on it, and falls without bound as `t` goes to zero.
    fn diverges(&self, tape: &Tape) -> bool {
        let (Expansion { series, ranges }, row) = (self.expand(tape), tape.objective());
        let falls = |slot: Slot, weight: Interval| {
            let (power, size) = series[slot as usize].leading();
            // A logarithm is slower than any power: it goes by its argument, which is `t^power` times a bounded size.
            let argument = tape
                .step(slot)
                .filter(|step| step.op == Op::Ln)
                .map(|step| series[step.a as usize].leading());
            (power < 0 && (weight * size).hi() < 0.0)
                || argument.is_some_and(|(power, size)| match power.signum() {
                    1 => weight.lo() > 0.0 && size.hi().is_finite(),
                    -1 => weight.hi() < 0.0 && size.lo() > 0.0,
                    _ => false,
                })
        };
        let terms = Sum::of(tape, row.value, |_| false).terms;
        let never_rises = |&(slot, weight): &(Slot, Interval)| {
            falls(slot, weight) || (weight * ranges[slot as usize]).hi().is_finite()
        };
        ranges[row.defined as usize].is_true()
            && (falls(row.value, Interval::ONE)
                || (terms.iter().all(never_rises)
                    && terms.iter().any(|term| falls(term.0, term.1))))
    }
}
