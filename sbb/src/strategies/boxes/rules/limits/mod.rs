//! Bounds on a cell that reaches a pole or infinity, from the [series](crate::strategies::boxes::forms::series)
//! of the objective there.
//!
//! Some quantities vanish at the pole, or are unbounded. At each point one of them is the largest in
//! size, which sets the parameter `t`, and the others are multiples of it from -1 to 1. So the faces
//! of a cube of directions cover the cell, but for the pole itself, which is evaluated on its own.
//! The lowest bound of all these is one on the cell. It needs nothing of the function.

mod infinity;
mod pole;

use super::Rule;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Op, Order, Slot, Step, Tape};
use crate::strategies::boxes::forms::series::{Expansion, Series};
use crate::strategies::boxes::{Batch, Boxes, Facts, HUGE, Mask};

/// Scales stay within this factor of 1, so that coefficients do not overflow.
const WIDEST_SCALE: f64 = 1e12;
/// The most times that a face of directions is halved.
const DEEPEST: u32 = 12;

/// One of the quantities that set `t`: the slot minus `at` is `scale · t^power` times its direction.
#[derive(Clone, Copy, PartialEq)]
struct Anchor {
    slot: Slot,
    at: f64,
    power: i32,
    scale: f64,
}

/// Tries less often while it fails, as each try costs as much as hundreds of cells.
#[derive(Default)]
pub(super) struct Limits {
    failures: u32,
    pause: u32,
    last_chances: u32,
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
            // Depth doubles on the way into a pole. A cell that ends there with its bound ends the search.
            let is_last = || {
                batch.sides().iter().all(|side| {
                    side.width().lane(lane) <= 1e-300 + 1e-15 * side.magnitude().lane(lane)
                })
            };
            let milestone = old == f64::NEG_INFINITY && batch.cuts[lane].depth.is_power_of_two();
            let last = self.pause > 1 && self.last_chances < 16 && is_last();
            self.last_chances += u32::from(last);
            let urgent = last || (milestone && self.failures < 64);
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
            self.last_chances -= u32::from(last && gained);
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
    /// The lowest bound over all directions, which are split while theirs is below `target`.
    fn lowest(
        &mut self,
        plan: &Boxes<'_>,
        known: &[Interval],
        anchors: &[Anchor],
        target: f64,
    ) -> f64 {
        let signs = |&Anchor { slot, at, .. }: &Anchor| {
            let range = known[slot as usize];
            Interval::raw(-f64::from(range.lo() < at), f64::from(range.hi() > at))
        };
        let cube: Vec<Interval> = anchors.iter().map(signs).collect();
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
            let bound = self.bound(plan, known, anchors, &directions);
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
        anchors: &[Anchor],
        directions: &[Interval],
    ) -> f64 {
        let (n, mut given) = (plan.layout.variables, Vec::new());
        for (&Anchor { slot, at, power, scale }, &direction) in anchors.iter().zip(directions) {
            let series = Series::new([(0, at.into()), (power, direction * scale.into())]);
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
            || (anchors[0].power < 0 && plan.problem.constraints.iter().any(infeasible))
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
