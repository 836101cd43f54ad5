//! One problem to minimize, without its dimension in the type.

pub(crate) mod domain;
pub(crate) mod solution;

use std::sync::Arc;

use crate::arithmetic::Interval;
use crate::function::tape::{Order, Relation, Row, Tape};
use crate::problem::domain::Region;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) objective: Arc<Tape>,
    pub(crate) constraints: Vec<Arc<Tape>>,
    pub(crate) region: Region,
    /// How far from zero an equality's residual may be.
    pub(crate) equality_tolerance: f64,
}

impl Problem {
    pub(crate) fn variables(&self) -> usize {
        self.objective.variables
    }

    /// The values that a constraint's row may take.
    pub(crate) fn allowed(&self, row: &Row) -> Interval {
        match row.relation {
            Relation::Objective => Interval::ENTIRE,
            Relation::AtMostZero => -Interval::NON_NEGATIVE,
            Relation::Zero => Interval::raw(-self.equality_tolerance, self.equality_tolerance),
        }
    }
}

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
        let region = &self.problem.region;
        if let Some(frame) = &region.simplex {
            return frame.enclose(&frame.weights_of(x));
        }
        x.iter().zip(&region.hull).map(|(x, side)| x.max(side.lo()).min(side.hi()).into()).collect()
    }
}
