//! All that a feasible point must meet besides its bounds, with slopes, over one box.

use crate::arithmetic::Interval;
use crate::function::tape::{Order, Row, Tape};
use crate::linear::Meter;
use crate::problem::Problem;

/// Where the function of a condition comes from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// A row of the constraint with this number.
    Row(usize, &'a Row),
    /// The weight of a simplex's vertex: its first variable, its slopes and its offset.
    Facet(usize, &'a [Interval], Interval),
}

pub(super) struct System<'a> {
    /// Each function with the values that it may take. Zero is among them.
    pub(super) conditions: Vec<(Source<'a>, Interval)>,
    /// Each constraint with its slots.
    pub(super) tapes: Vec<(&'a Tape, Vec<Interval>)>,
    /// The box last evaluated.
    pub(super) sides: Vec<Interval>,
}

impl<'a> System<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut conditions = Vec::new();
        for (first, frame) in problem.region.simplices() {
            for (index, form) in frame.weights.iter().enumerate() {
                let allowed =
                    if index < frame.count { Interval::NON_NEGATIVE } else { Interval::ZERO };
                conditions.push((Source::Facet(first, &form.slopes, form.offset), allowed));
            }
        }
        for (number, tape) in problem.constraints.iter().enumerate() {
            let rows = tape.rows.iter();
            conditions.extend(rows.map(|row| (Source::Row(number, row), problem.allowed(row))));
        }
        let tapes = problem.constraints.iter().map(|tape| (&**tape, tape.slots(Order::Gradient)));
        Self { conditions, tapes: tapes.collect(), sides: Vec::new() }
    }

    /// `None` unless every function is defined on all of `sides`, or if the meter stops it.
    pub(super) fn evaluate(
        &mut self,
        sides: &[Interval],
        order: Order,
        meter: &mut Meter<'_>,
    ) -> Option<()> {
        sides.clone_into(&mut self.sides);
        let mut tapes = self.tapes.iter_mut();
        let defined = tapes.all(|(tape, slots)| {
            slots[..sides.len()].copy_from_slice(sides);
            tape.forward(slots, Order::Value, order);
            meter.spend(24 * tape.ends[order as usize] + sides.len())
                && tape.rows.iter().all(|row| slots[row.defined as usize].is_true())
        });
        defined.then_some(())
    }

    pub(super) fn value(&self, index: usize) -> Interval {
        match self.conditions[index].0 {
            Source::Row(tape, row) => self.tapes[tape].1[row.value as usize].or_entire(),
            Source::Facet(first, slopes, offset) => {
                offset + slopes.iter().zip(&self.sides[first..]).map(|(&a, &x)| a * x).sum()
            }
        }
    }

    /// Whether the condition holds on the whole box.
    pub(super) fn holds(&self, index: usize) -> bool {
        self.conditions[index].1.encloses(self.value(index))
    }

    /// Whether the mean value theorem holds with [`System::slopes`].
    pub(super) fn is_continuous(&self, index: usize) -> bool {
        match self.conditions[index].0 {
            Source::Row(tape, row) => self.tapes[tape].1[row.continuous as usize].is_true(),
            Source::Facet(..) => true,
        }
    }

    /// The partial derivatives that may not be zero, by variable.
    pub(super) fn slopes(&self, index: usize) -> Vec<(usize, Interval)> {
        match self.conditions[index].0 {
            Source::Row(tape, row) => {
                let slope = |slot: u32| self.tapes[tape].1[slot as usize].or_entire();
                row.gradient.iter().map(|&(i, slot)| (i as usize, slope(slot))).collect()
            }
            Source::Facet(first, slopes, _) => (first..)
                .zip(slopes.iter().copied())
                .filter(|&(_, a)| a != Interval::ZERO)
                .collect(),
        }
    }
}
