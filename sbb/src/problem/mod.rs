//! One problem to minimize, without its dimension in the type.

pub(crate) mod domain;
pub mod model;
pub(crate) mod solution;
pub(crate) mod variables;
mod witness;

use std::sync::Arc;

use crate::arithmetic::Interval;
use crate::function::tape::{Relation, Row, Tape};
use crate::problem::domain::Region;
pub(crate) use witness::Witness;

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
