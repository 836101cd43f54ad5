//! The rows of a constraint, which may rest on how it is solved.

use std::sync::Arc;

use sbb_graph::passes::is_closed;
use sbb_graph::{Graph, Id, Meter};

use super::bind;
use crate::error::Error;
use crate::function::tape::Tape;

#[derive(Clone)]
pub(crate) struct Conditions {
    /// For real variables, with the equalities among alternatives exact.
    pub(crate) tape: Arc<Tape>,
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

    pub(crate) fn tape(
        &self,
        tolerance: f64,
        integers: &[bool],
        meter: &Meter,
    ) -> Result<Arc<Tape>, Error> {
        let matters = |_: &&Arc<[u8]>| self.tape.tolerant || integers.contains(&true);
        let Some(written) = self.written.as_ref().filter(matters) else {
            return Ok(Arc::clone(&self.tape));
        };
        let (graph, roots) =
            Graph::decode_metered(written, integers, meter).ok_or(bind::TOO_MANY_STEPS)?;
        let mut tape = bind::constraint(graph, roots[0], self.tape.variables, tolerance)?;
        tape.compile(self.tape.pieces());
        let Tape { origin, stable_source, .. } = *self.tape;
        Ok(Arc::new(Tape { origin, stable_source, ..tape }))
    }
}
