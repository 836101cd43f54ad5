//! A function with its data and constraints, ready to be solved.

use std::fmt;
use std::sync::Arc;

use crate::error::Error;
use crate::function::tape::Tape;

/// A function of `N` variables with its data bound, and any constraints on it.
///
/// `#[objective] fn name(..)` gives `name::objective(data..)`, which returns this. Faulty data is
/// reported when the objective is first used. Cloning is cheap.
#[derive(Clone)]
pub struct Objective<const N: usize> {
    tape: Result<Arc<Tape>, Error>,
    constraints: Vec<Constraint<N>>,
}

/// Conditions on `N` variables, with their data bound.
///
/// `#[constraint] fn name(..)` gives `name::constraint(data..)`, which returns this.
#[derive(Clone)]
pub struct Constraint<const N: usize> {
    tape: Result<Arc<Tape>, Error>,
}

impl<const N: usize> Objective<N> {
    pub(crate) fn new(tape: Result<Tape, Error>) -> Self {
        Self { tape: tape.map(Arc::new), constraints: Vec::new() }
    }

    /// Admits only the points where `constraint` holds, besides any earlier constraints.
    #[must_use]
    pub fn subject_to(mut self, constraint: Constraint<N>) -> Self {
        self.constraints.push(constraint);
        self
    }

    pub(crate) fn tape(&self) -> Result<Arc<Tape>, Error> {
        self.tape.clone()
    }

    pub(crate) fn constraint_tapes(&self) -> Result<Vec<Arc<Tape>>, Error> {
        self.constraints.iter().map(|constraint| constraint.tape.clone()).collect()
    }
}

impl<const N: usize> Constraint<N> {
    pub(crate) fn new(tape: Result<Tape, Error>) -> Self {
        Self { tape: tape.map(Arc::new) }
    }
}

impl<const N: usize> fmt::Debug for Objective<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Objective")
            .field("variables", &N)
            .field("operations", &self.tape.as_ref().map(|tape| tape.ends[0]))
            .field("constraints", &self.constraints)
            .finish()
    }
}

impl<const N: usize> fmt::Debug for Constraint<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Constraint")
            .field("comparisons", &self.tape.as_ref().map(|tape| tape.rows.len()))
            .finish()
    }
}
