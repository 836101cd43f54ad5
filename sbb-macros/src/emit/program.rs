//! What the library gets of a function: its graph, and if possible its program and kernel.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sbb_graph::passes::{analyse, comparisons, is_closed};
use sbb_graph::{Graph, Id, ONE, Op, Relation};

use super::kernel::kernel;
use crate::attribute::Purpose;

/// The work for gradients and for Hessians. A macro runs unoptimized, so more is left to the library.
const WORK: [usize; 2] = [150_000, 250_000];
/// The same limit, for the graph as written.
const NODES: usize = 15_000;

pub(crate) struct Program {
    purpose: Purpose,
    written: Vec<u8>,
    prepared: Option<sbb_graph::Program>,
}

impl Program {
    /// Of the function `result`, whose data must pass `checks`.
    pub(crate) fn new(
        graph: &Graph,
        purpose: Purpose,
        variables: u32,
        result: Id,
        checks: &[Id],
    ) -> Self {
        let written = graph.encode(&[&[result], checks].concat());
        Self { purpose, prepared: prepare(&written, purpose, variables), written }
    }

    /// The fields `written`, `prepared` and `kernel` of `__private::Function`.
    pub(super) fn fields(&self, private: &TokenStream) -> TokenStream {
        let (written, none) =
            (Literal::byte_string(&self.written), quote!(::core::option::Option::None));
        let prepared = self.prepared.as_ref().map_or(none.clone(), |program| {
            let bytes = Literal::byte_string(&program.encode());
            quote!(::core::option::Option::Some(#bytes))
        });
        let program = self.prepared.as_ref().filter(|_| self.purpose == Purpose::Objective);
        let kernel = program.and_then(|program| kernel(program, private)).unwrap_or(none);
        quote!(written: #written, prepared: #prepared, kernel: #kernel)
    }
}

/// The program, unless it is large, or the data decides which operations it has.
fn prepare(written: &[u8], purpose: Purpose, variables: u32) -> Option<sbb_graph::Program> {
    let (mut graph, roots) = Graph::decode(written, &[]);
    let mut reads_data = Vec::with_capacity(graph.len());
    for id in 0..graph.len() as Id {
        let node = graph.node(id);
        reads_data.push(node.op == Op::Load || node.operands().any(|at| reads_data[at as usize]));
        let is_fixed = |id: Id| id > ONE && !graph.varies(id);
        let is_open = node.op == Op::Select
            && (is_fixed(node.a)
                || node.operands().any(|at| is_fixed(at) && graph.node(at).op.is_truth()))
            || node.op == Op::Pow && is_fixed(node.b) && reads_data[node.b as usize];
        if node.op.is_in_loop()
            || node.op == Op::Infinity
            || is_open && graph.varies(id)
            || graph.len() > NODES
        {
            return None;
        }
    }
    let rows = match purpose {
        Purpose::Objective => vec![(Relation::Objective, roots[0])],
        Purpose::Constraint if reads_data[roots[0] as usize] || !is_closed(&graph, roots[0]) => {
            return None;
        }
        Purpose::Constraint => comparisons(&mut graph, roots[0], 0.0).0,
    };
    let rows = analyse(&mut graph, &rows, WORK)?;
    let is_complete = rows.iter().all(|row| row.hessian.is_some());
    is_complete.then(|| sbb_graph::Program::new(&mut graph, variables, rows, &roots[1..]))
}
