//! A function with its data and constraints, ready to be solved.

use std::fmt;
use std::sync::Arc;

use sbb_graph::passes::is_closed;
use sbb_graph::{Graph, Id};

use crate::error::Error;
use crate::function::link::bind;
use crate::function::tape::Tape;

/// A function of `N` variables with its data bound, and any constraints on it.
///
/// `#[objective] fn name(..)` gives `name::objective(data..)`, which returns this. Faulty data is
/// reported when the objective is first used. Cloning is cheap.
#[derive(Clone)]
pub struct Objective<const N: usize> {
    tape: Result<Arc<Tape>, Error>,
    constraints: Vec<Constraint<N>>,
    /// Of the variables, if they have any.
    pub(crate) names: &'static [&'static str],
}

/// Conditions on `N` variables, with their data bound.
///
/// `#[constraint] fn name(..)` gives `name::constraint(data..)`, which returns this.
#[derive(Clone)]
pub struct Constraint<const N: usize> {
    conditions: Result<Conditions, Error>,
}

/// The rows of a constraint.
#[derive(Clone)]
pub(crate) struct Conditions {
    /// For real variables, with the equalities among alternatives exact.
    tape: Arc<Tape>,
    /// The graph as written, if the rows rest on the domain or on the tolerance.
    written: Option<Arc<[u8]>>,
}

impl Conditions {
    pub(crate) fn fixed(tape: Tape) -> Self {
        Self { tape: Arc::new(tape), written: None }
    }

    /// Of a graph without loops or data.
    pub(crate) fn new(
        graph: Graph,
        truth: Id,
        variables: usize,
        finish: impl FnOnce(Tape) -> Result<Tape, Error>,
    ) -> Result<Self, Error> {
        let written = (!is_closed(&graph, truth)).then(|| graph.encode(&[truth]).into());
        Ok(Self {
            tape: Arc::new(finish(bind::constraint(graph, truth, variables, 0.0)?)?),
            written,
        })
    }

    fn tape(&self, tolerance: f64, integers: &[bool]) -> Result<Arc<Tape>, Error> {
        let matters = |_: &&Arc<[u8]>| self.tape.tolerant || integers.contains(&true);
        let Some(written) = self.written.as_ref().filter(matters) else {
            return Ok(Arc::clone(&self.tape));
        };
        let (graph, roots) = Graph::decode(written, integers);
        let tape = bind::constraint(graph, roots[0], self.tape.variables, tolerance)?;
        Ok(Arc::new(Tape { origin: self.tape.origin, ..tape }))
    }
}

impl<const N: usize> Objective<N> {
    pub(crate) fn new(tape: Result<Tape, Error>, names: &'static [&'static str]) -> Self {
        Self { tape: tape.map(Arc::new), constraints: Vec::new(), names }
    }

    /// The constant 0. With constraints, solving finds a point that meets them or proves that there
    /// is none.
    #[must_use]
    pub fn none() -> Self {
        Self::new(bind::objective(Graph::new(), sbb_graph::ZERO, N), &[])
    }

    /// Admits only the points where `constraint` holds, besides any earlier constraints.
    #[must_use]
    pub fn subject_to(mut self, constraint: Constraint<N>) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Whether the function runs as straight-line code from the macro, and is not interpreted. That
    /// takes a build without debug assertions, and a small function with no loop over data.
    #[must_use]
    pub fn is_compiled(&self) -> bool {
        self.tape.as_ref().is_ok_and(|tape| tape.compiled.is_some())
    }

    pub(crate) fn tape(&self) -> Result<Arc<Tape>, Error> {
        self.tape.clone()
    }

    /// For equalities within `tolerance`, and the variables that `integers` says are whole.
    pub(crate) fn constraint_tapes(
        &self,
        tolerance: f64,
        integers: &[bool],
    ) -> Result<Vec<Arc<Tape>>, Error> {
        let tape = |one: &Constraint<N>| one.conditions.clone()?.tape(tolerance, integers);
        self.constraints.iter().map(tape).collect()
    }
}

impl<const N: usize> Constraint<N> {
    pub(crate) fn new(conditions: Result<Conditions, Error>) -> Self {
        Self { conditions }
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
            .field("comparisons", &self.conditions.as_ref().map(|all| all.tape.rows.len()))
            .finish()
    }
}
