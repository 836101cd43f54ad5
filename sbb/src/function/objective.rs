//! A function with its data and constraints, ready to be solved.

use std::fmt;
use std::sync::Arc;

use sbb_graph::{Graph, Meter};

use crate::error::Error;
use crate::function::link::{Bound, Conditions, Data, Function, Plain, bind};
use crate::function::sums::Sums;
use crate::function::tape::Tape;

/// A function of `N` variables with its data bound, and any constraints on it.
///
/// `#[objective] fn name(..)` gives `name::objective(data..)`, which returns this. Faulty data is
/// reported when the objective is first used. Cloning is cheap.
#[derive(Clone)]
pub struct Objective<const N: usize> {
    body: Result<Body, Error>,
    constraints: Vec<Constraint<N>>,
    /// Of the variables, if they have any.
    pub(crate) names: &'static [&'static str],
}

#[derive(Clone)]
enum Body {
    Tape(Arc<Tape>),
    Sums(Arc<Sums>),
}

/// Conditions on `N` variables, with their data bound.
///
/// `#[constraint] fn name(..)` gives `name::constraint(data..)`, which returns this.
#[derive(Clone)]
pub struct Constraint<const N: usize> {
    conditions: Result<Conditions, Error>,
}

/// Binds an objective to its data.
#[must_use]
pub fn objective<const N: usize>(
    function: &Function<'_>,
    data: &Data,
    plain: Plain<'_>,
) -> Objective<N> {
    let body = data.explain(function.objective(N, data, plain)).map(|bound| match bound {
        Bound::Tape(tape) => Body::Tape(Arc::new(tape)),
        Bound::Columns(columns) => Body::Sums(Arc::new(Sums::new(columns))),
    });
    Objective { body, constraints: Vec::new(), names: function.names }
}

/// Binds a constraint to its data.
#[must_use]
pub fn constraint<const N: usize>(
    function: &Function<'_>,
    data: &Data,
    plain: Plain<'_>,
) -> Constraint<N> {
    Constraint::new(data.explain(function.constraint(N, data, plain)))
}

impl<const N: usize> Objective<N> {
    pub(crate) fn new(tape: Result<Tape, Error>) -> Self {
        Self {
            body: tape.map(|tape| Body::Tape(Arc::new(tape))),
            constraints: Vec::new(),
            names: &[],
        }
    }

    /// The constant 0. With constraints, solving finds a point that meets them or proves that there
    /// is none.
    #[must_use]
    pub fn none() -> Self {
        Self::new(bind::objective(Graph::new(), sbb_graph::ZERO, N))
    }

    /// Admits only the points where `constraint` holds, besides any earlier constraints.
    #[must_use]
    pub fn subject_to(mut self, constraint: Constraint<N>) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Whether most steps of the function's value and gradient run as code that the macro compiled,
    /// and are not interpreted. That takes a build without debug assertions.
    #[must_use]
    pub fn is_compiled(&self) -> bool {
        self.body.as_ref().is_ok_and(|body| match body {
            Body::Tape(tape) => tape.is_compiled(),
            Body::Sums(sums) => {
                sums.columns.looped.as_ref().is_some_and(|looped| looped.is_compiled())
            }
        })
    }

    /// Any long sums are unrolled for this.
    pub(crate) fn tape(&self) -> Result<Arc<Tape>, Error> {
        match self.body.clone()? {
            Body::Tape(tape) => Ok(tape),
            Body::Sums(sums) => sums.unrolled(),
        }
    }

    pub(crate) fn sums(&self) -> Option<&Arc<Sums>> {
        if let Ok(Body::Sums(sums)) = &self.body { Some(sums) } else { None }
    }

    /// For equalities within `tolerance`, and the variables that `integers` says are whole.
    pub(crate) fn constraints(
        &self,
        tolerance: f64,
        integers: &[bool],
        meter: &Meter,
    ) -> Result<Vec<Arc<Tape>>, Error> {
        let tape = |one: &Constraint<N>| one.conditions.clone()?.tape(tolerance, integers, meter);
        self.constraints.iter().map(tape).collect()
    }

    #[cfg(test)]
    pub(crate) fn constraint_tapes(
        &self,
        tolerance: f64,
        integers: &[bool],
    ) -> Result<Vec<Arc<Tape>>, Error> {
        self.constraints(tolerance, integers, &Meter::default())
    }
}

impl<const N: usize> Constraint<N> {
    pub(crate) fn new(conditions: Result<Conditions, Error>) -> Self {
        Self { conditions }
    }

    /// As [`Objective::is_compiled`].
    #[must_use]
    pub fn is_compiled(&self) -> bool {
        self.conditions.as_ref().is_ok_and(|conditions| conditions.tape.is_compiled())
    }
}

impl<const N: usize> fmt::Debug for Objective<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.body.as_ref().map(|body| match body {
            Body::Tape(tape) => tape.ends[0],
            Body::Sums(sums) => sums.columns.graph.len(),
        });
        f.debug_struct("Objective")
            .field("variables", &N)
            .field("operations", &size)
            .field("constraints", &self.constraints)
            .finish()
    }
}

impl<const N: usize> fmt::Debug for Constraint<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Constraint")
            .field("comparisons", &self.conditions.as_ref().map(|all| all.tape.rows.len()))
            .finish()
    }
}
