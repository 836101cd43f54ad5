//! Many boxes at once, in SIMD lanes.

use super::{Evaluator, GradientEnclosure, Source, neighbourhood};
use crate::arithmetic::{Backend, Interval, Job, LANES, Lanes, Pack};
use crate::function::tape::{Order, Tape};

impl<const N: usize> Evaluator<N> {
    /// [`enclose_gradient`](Self::enclose_gradient) for each box, several at a time in SIMD lanes
    /// as the solver does it. Many times faster, and a few ulps wider for each operation.
    #[must_use]
    pub fn enclose_gradients(&self, boxes: &[[Interval; N]]) -> Vec<GradientEnclosure<N>> {
        let Source::Tape(tape) = &self.0.source else {
            // The samples fill the lanes.
            let mut evaluator = self.clone();
            return boxes.iter().map(|sides| evaluator.enclose_gradient(sides)).collect();
        };
        let mut found = Backend::fastest().run(Batch { tape, boxes });
        let singular = boxes.iter().zip(&found).filter(|(_, found)| found.is_singular());
        let around: Vec<_> = singular.map(|(sides, _)| sides.map(neighbourhood)).collect();
        if !around.is_empty() {
            let wider = Backend::fastest().run(Batch { tape, boxes: &around });
            let singular = found.iter_mut().filter(|found| found.is_singular());
            singular.zip(wider).for_each(|(found, wider)| found.gradient = wider.gradient);
        }
        found
    }
}

struct Batch<'a, const N: usize> {
    tape: &'a Tape,
    boxes: &'a [[Interval; N]],
}

impl<const N: usize> Job for Batch<'_, N> {
    type Output = Vec<GradientEnclosure<N>>;

    fn run<L: Lanes>(self) -> Self::Output {
        let mut slots: Vec<Pack<L>> = self.tape.slots(Order::Gradient);
        let mut results = Vec::with_capacity(self.boxes.len());
        L::enter(
            #[inline(always)]
            || {
                for group in self.boxes.chunks(LANES) {
                    for variable in 0..N {
                        let side = |lane: usize| group[lane.min(group.len() - 1)][variable];
                        slots[variable] = Pack::from_array([side(0), side(1), side(2), side(3)]);
                    }
                    self.tape.forward_lanes(&mut slots, Order::Value, Order::Gradient);
                    for (lane, sides) in group.iter().enumerate() {
                        results.push(if sides.iter().any(|side| side.is_empty()) {
                            GradientEnclosure::undefined()
                        } else {
                            GradientEnclosure::read(self.tape.objective(), |slot| {
                                slots[slot as usize].lane(lane)
                            })
                        });
                    }
                }
            },
        );
        results
    }
}
