//! What the library gets of a function: its graph, and if possible its program and kernel.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use sbb_graph::passes::{Shape, analyse, comparisons, has_only_sums, is_closed};
use sbb_graph::{Graph, Id, ONE, Op, Relation, Row, Template};

use super::kernel::kernel;
use super::sample::Sampler;
use crate::attribute::Purpose;

/// The work for gradients and for Hessians. A macro runs unoptimized, so more is left to the library.
const WORK: [usize; 2] = [150_000, 250_000];
/// The same limit, for the graph as written.
const NODES: usize = 15_000;

/// What a program that the macro has made is to the function.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// Its tape, once the constants are computed.
    Prepared,
    /// The same, with its sums as loops over columns.
    Looped,
    /// Only like its tape, which is enough to choose what to compile.
    Sample,
}

pub(crate) struct Program {
    purpose: Purpose,
    written: Vec<u8>,
    made: Option<(Standing, Template)>,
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
        // The library finds the same numbers of nodes in it.
        let (graph, roots) = Graph::decode(&written, &[]);
        let maker = Maker { graph, root: roots[0], purpose, variables };
        let made = (maker.graph.len() <= NODES).then(|| maker.make(&roots[1..])).flatten();
        Self { purpose, written, made }
    }

    /// The fields `written`, `prepared`, `looped` and `kernel` of `__private::Function`.
    pub(super) fn fields(&self) -> TokenStream {
        let (written, none) =
            (Literal::byte_string(&self.written), quote!(::core::option::Option::None));
        let [prepared, looped] = [Standing::Prepared, Standing::Looped].map(|wanted| {
            let made = self.made.as_ref().filter(|made| made.0 == wanted);
            made.map_or(none.clone(), |(_, template)| {
                let bytes = Literal::byte_string(&template.program.encode());
                quote!(::core::option::Option::Some(#bytes))
            })
        });
        let kernel = self.made.as_ref().map_or(none, |(standing, template)| {
            kernel(template, self.purpose == Purpose::Objective && *standing != Standing::Sample)
        });
        quote!(written: #written, prepared: #prepared, looped: #looped, kernel: #kernel)
    }
}

struct Maker {
    graph: Graph,
    root: Id,
    purpose: Purpose,
    variables: u32,
}

impl Maker {
    fn make(&self, checks: &[Id]) -> Option<(Standing, Template)> {
        let (source, is_objective) = (&self.graph, self.purpose == Purpose::Objective);
        let shape = if is_objective { Shape::of_objective } else { Shape::of_constraint };
        let is_finite =
            |shape: &Shape| shape.order.iter().all(|&id| source.node(id).op != Op::Infinity);
        let (standing, (mut graph, root), checks) = if is_fixed(source)
            && (is_objective || is_closed(source, self.root))
        {
            (Standing::Prepared, (source.clone(), self.root), checks)
        } else if let Some(shape) = shape(source, self.root).filter(is_finite) {
            (Standing::Looped, shape.abstracted(source), &[][..])
        } else {
            return self.sample().map(|program| (Standing::Sample, Template::straight(program)));
        };
        let rows = self.rows(&mut graph, root, WORK)?;
        let is_complete = rows.iter().all(|row| row.hessian.is_some());
        let program = sbb_graph::Program::new(&mut graph, self.variables, rows, checks);
        let template =
            if standing == Standing::Looped { Template::new } else { Template::straight };
        Some((if is_complete { standing } else { Standing::Sample }, template(program)))
    }

    fn rows(&self, graph: &mut Graph, root: Id, work: [usize; 2]) -> Option<Vec<Row>> {
        let written = match self.purpose {
            Purpose::Objective => vec![(Relation::Objective, root)],
            Purpose::Constraint => comparisons(graph, root, 0.0).0,
        };
        analyse(graph, &written, work)
    }

    /// As the library does, it differentiates sums before it unrolls them, and other loops after.
    fn sample(&self) -> Option<sbb_graph::Program> {
        let (mut source, work) = (self.graph.clone(), [WORK[0], 0]);
        let is_sum = self.purpose == Purpose::Objective
            && source.loops.len() > 1
            && has_only_sums(&source, self.root);
        let (mut graph, rows);
        if is_sum {
            let mut looped = self.rows(&mut source, self.root, work)?;
            let mut sampler = Sampler::new(&source, true);
            looped[0].hessian = None;
            for section in 0..2 {
                for id in looped[0].outputs(section) {
                    *id = sampler.copy(*id)?;
                }
            }
            (graph, rows) = (sampler.into_graph(), looped);
        } else {
            let mut sampler = Sampler::new(&source, false);
            let root = sampler.copy(self.root)?;
            graph = sampler.into_graph();
            rows = self.rows(&mut graph, root, work)?;
        }
        let program = sbb_graph::Program::new(&mut graph, self.variables, rows, &[]);
        program.steps.iter().all(|step| step.op.method().is_some()).then_some(program)
    }
}

/// Whether the function has no loop, and the data does not decide which operations it has.
fn is_fixed(graph: &Graph) -> bool {
    let mut reads_data = Vec::with_capacity(graph.len());
    (0..graph.len() as Id).all(|id| {
        let node = graph.node(id);
        reads_data.push(node.op == Op::Load || node.operands().any(|at| reads_data[at as usize]));
        let is_constant = |id: Id| id > ONE && !graph.varies(id);
        let is_open = node.op == Op::Select
            && (is_constant(node.a)
                || node.operands().any(|at| is_constant(at) && graph.node(at).op.is_truth()))
            || node.op == Op::Pow && is_constant(node.b) && reads_data[node.b as usize];
        !(node.op.is_in_loop() || node.op == Op::Infinity || is_open && graph.varies(id))
    })
}
