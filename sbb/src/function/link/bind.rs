//! From a function as written, and its data, to a tape.
//!
//! As a rule the data goes in first, so that it gets the same algebra as literals. That takes some
//! microseconds an operation, so a long sum over data is simplified and differentiated as a loop,
//! once, and then copied for each pass.

use sbb_graph::passes::{analyse, comparisons, has_only_sums};
use sbb_graph::{Graph, Id, Op, Program, Relation, Row};

use super::data::Data;
use super::fold::Fault;
use super::load::load;
use super::loops::{Expansion, Stop};
use super::machine::Mode;
use crate::error::Error;
use crate::function::tape::Tape;

/// Steps for values and gradients. Each takes 64 bytes in every thread of a search.
pub(super) const STEPS: usize = 4_000_000;
/// The nodes for those. Constants are nodes too.
pub(super) const NODES: usize = STEPS + STEPS / 2;
/// A tape that would have more steps than this goes without Hessians.
pub(super) const STEPS_WITH_HESSIANS: usize = 2_000_000;
/// Loops that come to more operations than this stay loops for the algebra, if they can.
pub(super) const UNROLLED: usize = 1_000;
/// The work for gradients and for Hessians, in nodes asked of the graph or visited.
pub(crate) const WORK: [usize; 2] = [100_000_000, 10_000_000];

pub(crate) const TOO_MANY_STEPS: Error =
    Error::TooLarge { what: "steps for the value and gradient", limit: STEPS };

/// A function as written, and the assertions that its data must pass.
pub(super) struct Written<'a> {
    pub(super) graph: Graph,
    pub(super) root: Id,
    pub(super) checks: Vec<Id>,
    pub(super) variables: usize,
    pub(super) data: &'a Data<'a>,
    pub(super) messages: &'a [&'a str],
}

impl Stop {
    pub(super) fn error(self, data: &Data, messages: &[&str]) -> Error {
        match self {
            Self::Fault(fault) => fault.error(data, messages),
            Self::Nodes => TOO_MANY_STEPS,
            Self::Operations(limit) => Error::TooLarge { what: "operations on the data", limit },
        }
    }
}

impl Written<'_> {
    fn error(&self, stop: Stop) -> Error {
        stop.error(self.data, self.messages)
    }

    /// The function without loops or data.
    pub(super) fn unrolled(&self) -> Result<(Graph, Id), Error> {
        self.unrolled_within(STEPS).map_err(|stop| self.error(stop))
    }

    fn unrolled_within(&self, nodes: usize) -> Result<(Graph, Id), Stop> {
        let mut expansion = Expansion::new(&self.graph, Mode::Written, self.data, nodes);
        self.checks.iter().try_for_each(|&check| expansion.node(check).map(drop))?;
        let root = expansion.node(self.root)?;
        let graph = expansion.into_graph();
        // The algebra could make it vanish.
        if graph.reachable(&[root]).into_iter().any(|id| graph.node(id).op == Op::Infinity) {
            return Err(Stop::Fault(Fault::EmptyExtreme));
        }
        Ok((graph, root))
    }

    pub(super) fn objective(&self) -> Result<Tape, Error> {
        let is_sum = self.graph.loops.len() > 1 && has_only_sums(&self.graph, self.root);
        match self.unrolled_within(if is_sum { UNROLLED.max(self.graph.len()) } else { STEPS }) {
            Ok((graph, root)) => objective(graph, root, self.variables),
            Err(Stop::Nodes) if is_sum => match self.long_sum() {
                // The algebra knows what to do with an infinity only where it sees one.
                Err(Stop::Fault(Fault::EmptyExtreme)) => {
                    self.unrolled().and_then(|(graph, root)| objective(graph, root, self.variables))
                }
                other => other.map_err(|stop| self.error(stop)),
            },
            Err(stop) => Err(self.error(stop)),
        }
    }

    fn long_sum(&self) -> Result<Tape, Stop> {
        let mut graph = self.graph.clone();
        let written = [(Relation::Objective, self.root)];
        let rows = analyse(&mut graph, &written, WORK).ok_or(Stop::Nodes)?;
        let mut expansion = Expansion::new(&graph, Mode::Analysed, self.data, NODES);
        self.checks.iter().try_for_each(|&check| expansion.node(check).map(drop))?;
        expanded(expansion, rows, self.variables)
    }
}

/// The tape of an objective's `rows` that were analysed with their loops in place.
pub(super) fn expanded(
    mut expansion: Expansion<'_>,
    mut rows: Vec<Row>,
    variables: usize,
) -> Result<Tape, Stop> {
    let row = &mut rows[0];
    for section in 0..3 {
        if section == 2 {
            expansion.most_nodes = expansion.most_nodes.min(STEPS_WITH_HESSIANS);
        }
        let copy = |id: &mut Id| expansion.node(*id).map(|new| *id = new);
        let copied = row.outputs(section).try_for_each(copy);
        match copied {
            Err(Stop::Nodes | Stop::Operations(_)) if section == 2 => row.hessian = None,
            other => other?,
        }
    }
    row.drop_zeros();
    tape(expansion.into_graph(), rows, variables)
}

/// The tape of an objective without loops or data.
pub(crate) fn objective(graph: Graph, root: Id, variables: usize) -> Result<Tape, Error> {
    analysed(graph, &[(Relation::Objective, root)], variables)
}

/// The tape of a constraint without loops or data.
pub(crate) fn constraint(
    mut graph: Graph,
    truth: Id,
    variables: usize,
    tolerance: f64,
) -> Result<Tape, Error> {
    let (written, tolerant) = comparisons(&mut graph, truth, tolerance);
    Ok(Tape { tolerant, ..analysed(graph, &written, variables)? })
}

fn analysed(mut graph: Graph, written: &[(Relation, Id)], variables: usize) -> Result<Tape, Error> {
    let rows = analyse(&mut graph, written, WORK).ok_or(TOO_MANY_STEPS)?;
    tape(graph, rows, variables).map_err(|stop| stop.error(&Data::new(&[]), &[]))
}

fn tape(mut graph: Graph, rows: Vec<Row>, variables: usize) -> Result<Tape, Stop> {
    graph.meter.spend(0).ok_or(Stop::Nodes)?;
    let mut program = Program::new(&mut graph, variables as u32, rows, &[]);
    graph.meter.spend(0).ok_or(Stop::Nodes)?;
    drop(graph);
    if program.ends[1] > STEPS {
        return Err(Stop::Nodes);
    }
    if program.ends[2] > STEPS_WITH_HESSIANS.max(program.ends[1]) {
        program.ends[2] = program.ends[1];
        program.steps.truncate(program.ends[1]);
        program.rows.iter_mut().for_each(|row| row.hessian = None);
    }
    Ok(load(program, &Data::new(&[])).map_err(Stop::Fault)?.0)
}
