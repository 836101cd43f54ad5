//! Upper bounds on the minimum, from points that are proven feasible.

use super::Problem;
use crate::arithmetic::Interval;
use crate::function::tape::{Order, Tape};

/// Proves that points are feasible, and bounds the objective there.
pub(crate) struct Witness<'a> {
    problem: &'a Problem,
    objective: Vec<Interval>,
    constraints: Vec<Vec<Interval>>,
}

impl<'a> Witness<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            objective: problem.objective.slots(Order::Value),
            constraints: problem.constraints.iter().map(|tape| tape.slots(Order::Value)).collect(),
        }
    }

    /// Encloses the objective over the box `x`, if it is defined and every constraint holds at
    /// every point of `x`. Where `x` holds a point of the domain, that bounds the minimum from above.
    pub(crate) fn value(&mut self, x: &[Interval]) -> Option<Interval> {
        let problem = self.problem;
        let holds = |tape: &Tape, slots: &mut [Interval]| {
            slots[..x.len()].copy_from_slice(x);
            tape.forward(slots, Order::Value, Order::Value);
            tape.rows.iter().all(|row| {
                slots[row.defined as usize].is_true()
                    && problem.allowed(row).encloses(slots[row.value as usize])
            })
        };
        let mut constraints = problem.constraints.iter().zip(&mut self.constraints);
        (constraints.all(|(tape, slots)| holds(tape, slots))
            && holds(&problem.objective, &mut self.objective))
        .then(|| self.objective[problem.objective.objective().value as usize])
    }

    /// A narrow box that holds a point of the domain at or near `x`.
    pub(crate) fn place(&self, x: &[f64]) -> Vec<Interval> {
        self.problem.region.place(x)
    }
}
