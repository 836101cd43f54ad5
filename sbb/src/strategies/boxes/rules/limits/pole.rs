//! The directions into a pole.

use super::{Anchor, Limits, WIDEST_SCALE};
use crate::arithmetic::Interval;
use crate::function::tape::Slot;
use crate::strategies::boxes::forms::series::{Expansion, UNIT};
use crate::strategies::boxes::structure::simplest;
use crate::strategies::boxes::{Boxes, structure};

impl Limits {
    pub(super) fn at_pole(&mut self, plan: &Boxes<'_>, sides: &[Interval], cutoff: f64) -> f64 {
        let tape = plan.tape();
        let mut ranges = structure::evaluate(tape, sides.iter().copied());
        for &(slot, sign) in plan.signs() {
            ranges[slot as usize] = ranges[slot as usize].intersect(sign).or_entire();
        }
        let tied = structure::tied_signs(tape, &ranges);
        if tied.is_empty() {
            return self.around_zeros(plan, &ranges, cutoff);
        }
        // A bound that is written as a decimal is not quite where a difference with it vanishes.
        let with_sign = |sign: f64| {
            let mut ranges = ranges.clone();
            for &(slot, own) in &tied {
                ranges[slot as usize] =
                    ranges[slot as usize].intersect(Interval::NON_NEGATIVE * (sign * own).into());
            }
            if tied.iter().any(|tie| ranges[tie.0 as usize].is_empty()) {
                return f64::INFINITY;
            }
            self.around_zeros(plan, &Expansion::of(tape, &ranges, &[]).ranges, cutoff)
        };
        [1.0, -1.0].into_iter().map(with_sign).fold(f64::INFINITY, f64::min)
    }

    /// Follows the quantities that vanish, and failing that the variables behind them.
    fn around_zeros(&mut self, plan: &Boxes<'_>, ranges: &[Interval], cutoff: f64) -> f64 {
        let tape = plan.tape();
        let vanishing = structure::vanishing(tape, ranges);
        let mut used = vec![false; tape.first_step() + tape.ends[0]];
        structure::mark_needed(tape, vanishing.iter().copied(), &mut used);
        let behind = (0..tape.variables).filter(|&axis| used[axis]);
        let by_variables: Vec<_> = behind
            .map(|axis| (axis as Slot, simplest(ranges[axis], plan.axes[axis].hull)))
            .collect();
        let mut tries = vec![vanishing.into_iter().map(|slot| (slot, 0.0)).collect(), by_variables];
        tries.dedup();
        let mut bound = ranges[tape.objective().value as usize].lo();
        for anchors in
            tries.into_iter().filter(|anchors: &Vec<(Slot, f64)>| (1..=16).contains(&anchors.len()))
        {
            let reach = |&(slot, at): &(Slot, f64)| (ranges[slot as usize] - at.into()).magnitude();
            let scale = anchors.iter().map(reach).fold(1.0 / WIDEST_SCALE, f64::max);
            if bound < cutoff && scale.is_finite() {
                let anchors: Vec<Anchor> = anchors
                    .into_iter()
                    .map(|(slot, at)| Anchor { slot, at, power: UNIT, scale })
                    .collect();
                let pole = self.bound(plan, ranges, &anchors, &vec![Interval::ZERO; anchors.len()]);
                bound = bound.max(pole.min(self.lowest(plan, ranges, &anchors, f64::MIN)));
            }
        }
        bound
    }
}
