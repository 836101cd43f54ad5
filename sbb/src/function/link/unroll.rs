//! The tape with a copy of each loop's body for each sample of the columns.

use sbb_graph::passes::analyse;
use sbb_graph::{Graph, Id, Meter, Node, Op, Relation, Row};

use super::bind::{self, NODES, STEPS_WITH_HESSIANS, TOO_MANY_STEPS, WORK};
use super::columns::Columns;
use super::data::{Column, Data};
use super::loops::{Expansion, Stop};
use super::machine::Mode;
use crate::error::Error;
use crate::function::tape::Tape;

/// At the peak, when the graph, the program and the tape all exist.
const BYTES_OF_A_NODE: usize = 100;
/// The size of a long loop is estimated from this many of its samples.
const TRIED: usize = 256;

/// Why a function is not unrolled.
pub(crate) enum Refusal {
    /// It would take more bytes than it may.
    Memory,
    Error(Error),
}

impl Columns {
    /// Whether this many bytes hold any tape that can be made.
    pub(crate) fn is_ample(bytes: usize) -> bool {
        bytes / BYTES_OF_A_NODE >= NODES
    }

    /// Takes about `bytes` at most. Hessians that do not fit are left out.
    pub(crate) fn unrolled(&self, meter: &Meter, bytes: usize) -> Result<Tape, Refusal> {
        let mut tape = match self.copied(meter, bytes / BYTES_OF_A_NODE) {
            Some(tape) => tape,
            None => self.expanded(meter, bytes)?,
        };
        tape.compile(self.pieces);
        Ok(Tape { origin: self.origin.get(), stable_source: self.stable_source, ..tape })
    }

    /// The tape from the macro's template, unless the data would let much of it fold away.
    pub(super) fn copied(&self, meter: &Meter, most_steps: usize) -> Option<Tape> {
        let numbers = || self.columns.iter().flat_map(|column| column.iter());
        let is_dense =
            || 3 * numbers().filter(|&&number| number == 0.0).count() <= numbers().count();
        let looped = self.looped.as_ref()?;
        let (constants, steps) = (looped.constant_count(), looped.ends()[1]);
        let fits =
            steps.max(constants) <= most_steps && constants <= steps.max(STEPS_WITH_HESSIANS);
        (fits && is_dense()).then(|| looped.tape(self, meter, most_steps))?
    }

    fn expanded(&self, meter: &Meter, bytes: usize) -> Result<Tape, Refusal> {
        let (mut graph, data) = (self.graph.clone(), &Data::new(&[]));
        graph.meter = meter.clone();
        let rows = analyse(&mut graph, &[(Relation::Objective, self.root)], WORK);
        let rows = rows.ok_or(Refusal::Error(TOO_MANY_STEPS))?;
        let most_nodes = NODES.min(bytes / BYTES_OF_A_NODE);
        let refusal = |nodes: usize| match nodes {
            ..=NODES if most_nodes < NODES => Refusal::Memory,
            _ => Refusal::Error(TOO_MANY_STEPS),
        };
        if self.samples.saturating_mul(graph.len()) > most_nodes {
            // The margin is for the estimate's error.
            let nodes = self.estimate(graph.clone(), rows[0].clone(), most_nodes) / 4 * 3;
            if nodes > most_nodes {
                return Err(refusal(nodes));
            }
        }
        let mut expansion = Expansion::new(&graph, Mode::Analysed, data, most_nodes);
        expansion.machine.columns = &self.columns;
        bind::expanded(expansion, rows, self.variables).map_err(|stop| match stop {
            Stop::Nodes => refusal(most_nodes),
            Stop::Fault(_) | Stop::Operations(_) => Refusal::Error(stop.error(data, &[])),
        })
    }

    /// The nodes for the value and gradient, from samples spread over each loop. It errs low.
    fn estimate(&self, mut graph: Graph, mut row: Row, most_nodes: usize) -> usize {
        let counts =
            graph.loops[1..].iter().map(|own| graph.whole(own.count).unwrap_or(0) as usize);
        let counts: Vec<usize> = counts.collect();
        let stride = counts.iter().max().map_or(0, |longest| longest / TRIED);
        let is_plain = |id: Id| {
            let Node { op, a, .. } = graph.node(id);
            op != Op::Load || graph.node(a).op == Op::Index
        };
        if stride < 16 || !(0..graph.len() as Id).all(is_plain) {
            return 0;
        }
        for (own, count) in (1..).zip(counts) {
            graph.loops[own].count = graph.number((count / stride) as f64);
        }
        let thin = |column: &Column| column.iter().copied().step_by(stride).collect();
        let (columns, data) = (self.columns.iter().map(thin).collect::<Vec<_>>(), Data::new(&[]));
        let mut expansion = Expansion::new(&graph, Mode::Analysed, &data, most_nodes);
        expansion.machine.columns = &columns;
        for section in 0..2 {
            _ = row.outputs(section).try_for_each(|id| expansion.node(*id).map(drop));
        }
        // What lies outside the loops is there only once.
        expansion.into_graph().len().saturating_sub(graph.len()).saturating_mul(stride)
    }
}
