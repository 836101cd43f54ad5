//! Bounds on a cell that reaches a pole or infinity, from the [series](crate::strategies::boxes::series)
//! of the objective there.
//!
//! Some quantities vanish at the pole, or are unbounded. At each point one of them is the largest in
//! size, which sets the parameter `t`, and the others are multiples of it from -1 to 1. So the faces
//! of a cube of directions cover the cell, but for the pole itself, which is evaluated on its own.
//! The lowest bound of all these is one on the cell. It needs nothing of the function.

use super::Rule;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Op, Order, Slot, Step, Tape};
use crate::strategies::boxes::series::{Expansion, Series, UNIT};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, structure};

/// A side beyond this counts as unbounded, since its powers overflow.
pub(crate) const HUGE: f64 = 1e30;
/// Scales stay within this factor of 1, so that coefficients do not overflow.
const WIDEST_SCALE: f64 = 1e12;
/// The most times that a face of directions is halved.
const DEEPEST: u32 = 12;

/// The quantities that set `t`, in rising order: each slot minus a number is `scale · t^power`
/// times its direction.
pub(crate) struct Approach {
    anchors: Vec<(Slot, f64)>,
    power: i32,
    scale: f64,
}

/// Tries less often while it fails, as each try costs as much as hundreds of cells.
#[derive(Default)]
pub(super) struct Limits {
    failures: u32,
    pause: u32,
    work: u64,
}

impl<L: Lanes> Rule<L> for Limits {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        let (plan, tape) = (facts.plan, facts.plan.tape());
        let (huge, singular) = enter!(L, {
            let (mut huge, mut singular) = (Mask::splat(false), Mask::splat(false));
            for side in batch.sides() {
                huge = huge | side.magnitude().gt(L::splat(HUGE));
            }
            if (mask & !facts.continuous()).any() {
                for &step in &tape.steps[..tape.ends[0]] {
                    singular = singular | is_indeterminate(step, &facts.over);
                }
            }
            (mask & huge, mask & singular)
        });
        for lane in (0..LANES).filter(|&lane| (huge | singular).has(lane)) {
            let (old, cutoff) = (batch.values().lo.lane(lane), batch.cutoff.lane(lane));
            // Cells without a bound are split depth first, and one that stays so ends the search.
            let urgent = old == f64::NEG_INFINITY
                && batch.cuts[lane].depth.is_power_of_two()
                && self.failures < 64;
            self.pause = self.pause.saturating_sub(1);
            let Some(mut sides) = batch.cell(lane).filter(|_| self.pause == 0 || urgent) else {
                continue;
            };
            let (bound, narrowed) = match huge.has(lane) {
                true => self.at_infinity(plan, &mut sides, cutoff),
                false => (self.at_pole(plan, &sides, cutoff), false),
            };
            let gained = narrowed
                || bound >= cutoff
                || (bound > old && bound - old >= 0.25 * (cutoff - old));
            self.failures = if gained { self.failures / 2 } else { self.failures + 1 };
            self.pause = self.failures.saturating_mul(self.failures) / 4;
            enter!(L, {
                let only = Mask::from_bits(1 << lane);
                batch.bound(L::splat(bound), only);
                for (axis, &side) in sides.iter().enumerate() {
                    batch.narrow(axis, Pack::splat(side), only);
                }
            });
        }
        std::mem::take(&mut self.work)
    }
}

impl Limits {
    /// Returns a bound, and whether it has cut off the far parts of `sides`.
    fn at_infinity(
        &mut self,
        plan: &Boxes<'_>,
        sides: &mut [Interval],
        cutoff: f64,
    ) -> (f64, bool) {
        let huge = (0..sides.len()).filter(|&axis| sides[axis].magnitude() > HUGE);
        let anchors: Vec<(Slot, f64)> = huge.map(|axis| (axis as Slot, 0.0)).collect();
        let near =
            anchors.iter().map(|anchor| sides[anchor.0 as usize].abs().lo()).fold(0.0, f64::max);
        let mut beyond = |scale: f64| {
            let approach = Approach { anchors: anchors.clone(), power: -UNIT, scale };
            self.lowest(plan, sides, &approach, cutoff)
        };
        let far = beyond(WIDEST_SCALE);
        if near >= WIDEST_SCALE {
            return (far, false);
        }
        if far < cutoff {
            return (if near > 0.0 { beyond(near) } else { f64::NEG_INFINITY }, false);
        }
        let radius = [8.0, 64.0, 1e3, 1e6].into_iter().find(|&radius| beyond(radius) >= cutoff);
        let radius = radius.unwrap_or(WIDEST_SCALE);
        if radius <= near {
            return (cutoff, false);
        }
        for (axis, _) in anchors {
            sides[axis as usize] = sides[axis as usize].intersect(Interval::raw(-radius, radius));
        }
        (f64::NEG_INFINITY, true)
    }

    /// Follows the quantities that vanish, and failing that the variables behind them.
    fn at_pole(&mut self, plan: &Boxes<'_>, sides: &[Interval], cutoff: f64) -> f64 {
        let tape = plan.tape();
        let mut ranges = structure::evaluate(tape, sides.iter().copied());
        for &(slot, sign) in plan.signs() {
            ranges[slot as usize] = ranges[slot as usize].intersect(sign).or_entire();
        }
        let vanishing = structure::vanishing(tape, &ranges);
        let mut used = vec![false; tape.first_step() + tape.ends[0]];
        structure::mark_needed(tape, vanishing.iter().copied(), &mut used);
        let behind = (0..tape.variables).filter(|&axis| used[axis]);
        let by_variables: Vec<_> = behind
            .map(|axis| (axis as Slot, simplest(sides[axis], plan.axes[axis].hull)))
            .collect();
        let mut tries = vec![vanishing.into_iter().map(|slot| (slot, 0.0)).collect(), by_variables];
        tries.dedup();
        let mut bound = f64::NEG_INFINITY;
        for anchors in
            tries.into_iter().filter(|anchors: &Vec<(Slot, f64)>| (1..=16).contains(&anchors.len()))
        {
            let reach = |&(slot, at): &(Slot, f64)| (ranges[slot as usize] - at.into()).magnitude();
            let scale = anchors.iter().map(reach).fold(1.0 / WIDEST_SCALE, f64::max);
            if bound < cutoff && scale.is_finite() {
                let approach = Approach { anchors, power: UNIT, scale };
                let pole = self.bound(
                    plan,
                    &ranges,
                    &approach,
                    &vec![Interval::ZERO; approach.anchors.len()],
                );
                bound = bound.max(pole.min(self.lowest(plan, &ranges, &approach, f64::MIN)));
            }
        }
        bound
    }

    /// The lowest bound over all directions, which are split while theirs is below `target`.
    fn lowest(
        &mut self,
        plan: &Boxes<'_>,
        known: &[Interval],
        approach: &Approach,
        target: f64,
    ) -> f64 {
        let signs = |&(slot, at): &(Slot, f64)| {
            let range = known[slot as usize];
            Interval::raw(-f64::from(range.lo() < at), f64::from(range.hi() > at))
        };
        let cube: Vec<Interval> = approach.anchors.iter().map(signs).collect();
        let mut open = Vec::new();
        for (index, side) in cube.iter().enumerate() {
            for end in [side.lo(), side.hi()].into_iter().filter(|&end| end != 0.0) {
                let mut face = cube.clone();
                face[index] = end.into();
                open.push((face, 0));
            }
        }
        let (mut lowest, mut splits) = (f64::INFINITY, 256);
        while let Some((mut directions, depth)) = open.pop() {
            let bound = self.bound(plan, known, approach, &directions);
            let widest = (0..cube.len())
                .max_by(|&a, &b| directions[a].width().total_cmp(&directions[b].width()))
                .unwrap_or(0);
            let side = directions[widest];
            if bound < target
                && lowest >= target
                && depth < DEEPEST
                && splits > 0
                && side.width() > 0.0
            {
                for half in [side.lo(), side.hi()]
                    .map(|end| Interval::from(end).hull(side.midpoint().into()))
                {
                    directions[widest] = half;
                    open.push((directions.clone(), depth + 1));
                }
                splits -= 1;
                continue;
            }
            lowest = lowest.min(bound);
            if lowest == f64::NEG_INFINITY || plan.settings.expired() {
                return f64::NEG_INFINITY;
            }
        }
        lowest
    }

    /// A bound on the objective in these directions; infinity if they have no feasible point.
    fn bound(
        &mut self,
        plan: &Boxes<'_>,
        known: &[Interval],
        approach: &Approach,
        directions: &[Interval],
    ) -> f64 {
        let (n, mut given) = (plan.layout.variables, Vec::new());
        for (&(slot, at), &direction) in approach.anchors.iter().zip(directions) {
            let series =
                Series::new([(0, at.into()), (approach.power, direction * approach.scale.into())]);
            if series.range().intersect(known[slot as usize]).is_empty() {
                return f64::INFINITY;
            }
            given.push((slot, series));
        }
        let mut expand = |tape: &Tape, known: &[Interval], given: &[(Slot, Series)]| {
            self.work += 40 * tape.section(Order::Value, Order::Value).len() as u64;
            Expansion::of(tape, known, given).ranges
        };
        let (ranges, row) = (expand(plan.tape(), known, &given), plan.tape().objective());
        // The constraints share only the variables with the objective's tape.
        given.retain(|given| (given.0 as usize) < n);
        let infeasible = |tape: &std::sync::Arc<Tape>| {
            let ranges = expand(tape, &known[..n], &given);
            tape.rows.iter().any(|row| {
                ranges[row.value as usize].intersect(plan.problem.allowed(row)).is_empty()
            })
        };
        if ranges[row.defined as usize].is_false()
            || (approach.power < 0 && plan.problem.constraints.iter().any(infeasible))
        {
            return f64::INFINITY;
        }
        ranges[row.value as usize].lo()
    }
}

/// The lanes in which a step has the form `0 / 0`, `∞ / ∞`, `0 · ∞`, `∞ - ∞` or `0⁰`, or divides by
/// a quantity that seems to change its sign.
#[inline(always)]
fn is_indeterminate<L: Lanes>(step: Step, slots: &[Pack<L>]) -> L {
    let (a, b) = (slots[step.a as usize], slots[step.b as usize]);
    let opposed = |a: Pack<L>, b: Pack<L>| a.hi.eq(L::infinity()) & b.lo.eq(-L::infinity());
    match step.op {
        Op::Add => opposed(a, b) | opposed(b, a),
        Op::Sub => opposed(a, -b) | opposed(-b, a),
        Op::Mul => (a.holds_zero() & !b.is_bounded()) | (b.holds_zero() & !a.is_bounded()),
        Op::Div | Op::Recip if step.a == step.b => b.lo.lt(L::zero()) & b.hi.gt(L::zero()),
        Op::Div => (a.holds_zero() & b.holds_zero()) | (!a.is_bounded() & !b.is_bounded()),
        Op::Pow => a.holds_zero() & b.holds_zero(),
        _ => L::zero(),
    }
}

/// The member of a finite `side` that is likeliest to be a pole: a bound, or the shortest binary number.
pub(crate) fn simplest(side: Interval, hull: Interval) -> f64 {
    let short = (0..=52).rev().map(|bits| {
        f64::from_bits(side.magnitude().to_bits() >> bits << bits).copysign(side.midpoint())
    });
    [0.0, hull.lo(), hull.hi()]
        .into_iter()
        .chain(short)
        .find(|&x| side.contains(x))
        .unwrap_or(side.midpoint())
}
