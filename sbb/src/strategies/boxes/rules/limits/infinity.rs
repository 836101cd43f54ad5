//! The directions to infinity.

use super::{Anchor, HUGE, Limits, WIDEST_SCALE};
use crate::arithmetic::Interval;
use crate::function::tape::Slot;
use crate::strategies::boxes::Boxes;
use crate::strategies::boxes::forms::series::{Expansion, Series, UNIT};

impl Limits {
    /// Returns a bound, and whether it has cut off the far parts of `sides`.
    pub(super) fn at_infinity(
        &mut self,
        plan: &Boxes<'_>,
        sides: &mut [Interval],
        cutoff: f64,
    ) -> (f64, bool) {
        let huge = (0..sides.len()).filter(|&axis| sides[axis].magnitude() > HUGE);
        let even: Vec<Anchor> = huge
            .map(|axis| Anchor { slot: axis as Slot, at: 0.0, power: -UNIT, scale: WIDEST_SCALE })
            .collect();
        let (bound, narrowed) = self.beyond(plan, sides, &even, cutoff);
        if narrowed || bound >= cutoff || !(2..=8).contains(&even.len()) {
            return (bound, narrowed);
        }
        // Each variable grows so fast that its own highest term keeps up with the others'.
        let degree = |anchor: &Anchor| {
            let finite =
                |side: &Interval| if side.magnitude() > HUGE { Interval::ONE } else { *side };
            let mut known: Vec<Interval> = sides.iter().map(finite).collect();
            known[anchor.slot as usize] = Interval::ENTIRE;
            let alone = Expansion::of(
                plan.tape(),
                &known,
                &[(anchor.slot, Series::new([(-UNIT, Interval::ONE)]))],
            );
            (-alone.series[plan.tape().objective().value as usize].leading().0)
                .clamp(UNIT, 12 * UNIT)
        };
        let degrees: Vec<i32> = even.iter().map(degree).collect();
        let highest = degrees.iter().copied().max().unwrap_or(UNIT);
        let weighted: Vec<Anchor> = even
            .iter()
            .zip(degrees)
            .map(|(&anchor, degree)| Anchor { power: -UNIT * highest / degree, ..anchor })
            .collect();
        let (other, narrowed) = if weighted == even {
            (bound, false)
        } else {
            self.beyond(plan, sides, &weighted, cutoff)
        };
        (bound.max(other), narrowed)
    }

    /// [`Limits::at_infinity`] with the powers of `anchors`.
    fn beyond(
        &mut self,
        plan: &Boxes<'_>,
        sides: &mut [Interval],
        anchors: &[Anchor],
        cutoff: f64,
    ) -> (f64, bool) {
        let fastest = f64::from(anchors.iter().map(|anchor| anchor.power).min().unwrap_or(-UNIT));
        // Each covers the points at which some variable is at least as large as its scale.
        let scaled = |radius: f64| -> Vec<Anchor> {
            anchors
                .iter()
                .map(|&anchor| Anchor {
                    scale: radius.powf(f64::from(anchor.power) / fastest),
                    ..anchor
                })
                .collect()
        };
        let covers = |radius: &f64| {
            scaled(*radius)
                .iter()
                .any(|anchor| sides[anchor.slot as usize].abs().lo() >= anchor.scale)
        };
        let (radii, far) = (
            [1.0, 8.0, 64.0, 1e3, 1e6, WIDEST_SCALE],
            self.lowest(plan, sides, &scaled(WIDEST_SCALE), cutoff),
        );
        let mut bound_from = |radius: f64| {
            if radius == WIDEST_SCALE {
                far
            } else {
                self.lowest(plan, sides, &scaled(radius), cutoff)
            }
        };
        if far < cutoff {
            return (
                radii
                    .into_iter()
                    .rfind(covers)
                    .filter(|_| far > f64::NEG_INFINITY)
                    .map_or(f64::NEG_INFINITY, bound_from),
                false,
            );
        }
        let radius = radii[1..]
            .iter()
            .copied()
            .find(|&radius| bound_from(radius) >= cutoff)
            .unwrap_or(WIDEST_SCALE);
        if covers(&radius) {
            return (cutoff, false);
        }
        for Anchor { slot, scale, .. } in scaled(radius) {
            sides[slot as usize] = sides[slot as usize].intersect(Interval::raw(-scale, scale));
        }
        (f64::NEG_INFINITY, true)
    }
}
