//! Propagation through the alternatives of a constraint.
//!
//! "Either" is a minimum that must be at most zero, and "both" a maximum. Plain propagation learns
//! nothing from a minimum while two alternatives are open. A feasible point meets one of them, so
//! it stays in the hull of what propagation leaves of the cell under each.

use super::Rule;
use super::cases::Union;
use super::propagation::{Sweeps, backward};
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::{Op, Order, Relation, Row, Slot, Tape};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

/// The most minima and maxima to open in one row.
const MOST_CHOICES: usize = 64;

/// Whether a row joins conditions.
pub(super) fn has_choice(tape: &Tape, row: &Row) -> bool {
    let joins = |step: crate::function::tape::Step| matches!(step.op, Op::Min | Op::Max);
    row.relation == Relation::AtMostZero && tape.step(row.value).is_some_and(joins)
}

struct Walk<'a, L> {
    tape: &'a Tape,
    over: &'a [Pack<L>],
    sweeps: &'a mut Sweeps<L>,
    choices: usize,
    work: u64,
}

impl<L: Lanes> Walk<'_, L> {
    /// Keeps the points at which `slot` is at most zero.
    fn require(&mut self, slot: Slot, batch: &mut Batch<L>) {
        let range = self.over[slot as usize];
        let open = enter!(L, {
            batch.discard(range.lo.gt(L::zero()));
            (batch.alive() & range.hi.gt(L::zero())).any()
        });
        let Some(step) = self.tape.step(slot).filter(|_| open) else {
            return self.propagate(slot, batch, open);
        };
        if !matches!(step.op, Op::Min | Op::Max) || self.choices == MOST_CHOICES {
            return self.propagate(slot, batch, open);
        }
        self.choices += 1;
        if step.op == Op::Max {
            return [step.a, step.b].into_iter().for_each(|both| self.require(both, batch));
        }
        let mut union = Union::new(self.tape.variables);
        for either in [step.a, step.b] {
            let mut part = batch.clone();
            self.require(either, &mut part);
            union.add(&part);
        }
        union.apply(batch, batch.alive());
    }

    fn propagate(&mut self, slot: Slot, batch: &mut Batch<L>, open: bool) {
        if open {
            self.work += self.over.len() as u64 / 4 + 50;
            self.sweeps.slots.copy_from_slice(self.over);
            enter!(L, {
                let mut narrowing = self.sweeps.narrowing(self.tape);
                narrowing.request(slot, Pack::splat(-Interval::NON_NEGATIVE), batch.alive().raw());
                backward(narrowing, Order::Value, batch);
            });
        }
    }
}

pub(super) fn by_alternatives<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let sweeps = |tape: &Tape| [(); 2].map(|()| Sweeps::new(tape, Order::Value));
    let mut all: Vec<_> = plan.problem.constraints.iter().map(|tape| sweeps(tape)).collect();
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, _: Mask<L>| {
        let mut work = 0;
        for ([whole, sweeps], tape) in all.iter_mut().zip(&facts.plan.problem.constraints) {
            whole.forward(tape, batch);
            for row in tape.rows.iter().filter(|row| has_choice(tape, row)) {
                let mut walk = Walk { tape, over: &whole.slots, sweeps, choices: 0, work: 0 };
                walk.require(row.value, batch);
                work += walk.work;
            }
        }
        work + facts.plan.costs[0]
    }
}
