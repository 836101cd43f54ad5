//! Keeps long sums over data as loops, with their numbers in columns.

use std::sync::Arc;

use sbb_graph::passes::Shape;
use sbb_graph::{Graph, Id, OUTSIDE, Op, Program, Template};

use super::bind::Written;
use super::data::{Column, Origin};
use super::fold;
use super::looped::{Looped, has_choices};
use super::loops::Expansion;
use super::machine::{Mode, Value, ZERO};
use crate::arithmetic::{Kernel, Piece};

/// Sums stay loops from this many samples on, or from this many operations. Others get their tape
/// at once.
const LONG: [usize; 2] = [5_000, 100_000];
/// Each takes 8 bytes.
const MOST_NUMBERS: usize = 1 << 28;

/// A function whose only loops are sums side by side, and whose only data are columns: in a pass,
/// `Load` from table `c` is the entry of column `c`.
pub(crate) struct Columns {
    pub(crate) graph: Graph,
    pub(crate) root: Id,
    pub(crate) variables: usize,
    pub(crate) columns: Vec<Column>,
    /// The passes of all loops.
    pub(crate) samples: usize,
    /// The macro's template for it.
    pub(crate) looped: Option<Arc<Looped>>,
    pub(crate) pieces: Option<&'static [Piece]>,
    pub(crate) is_long: bool,
    pub(crate) origin: Origin,
    pub(crate) stable_source: Option<u64>,
}

impl Written<'_> {
    /// `None` on any fault: unrolling then finds it again.
    /// Short sums are worth their columns only for the macro's `template`.
    pub(super) fn columns(
        &self,
        shape: Shape,
        template: Option<&[u8]>,
        kernel: Option<Kernel>,
    ) -> Option<Columns> {
        let source = &self.graph;
        let Shape { root, order, parameters, columns: wanted, loops: scopes } = shape;
        let mut expansion = Expansion::new(source, Mode::Written, self.data, usize::MAX);

        let (mut loops, mut counts) = (vec![None; source.loops.len()], vec![0; source.loops.len()]);
        for scope in scopes.iter().map(|&scope| scope as usize) {
            let count = fold::whole(expansion.constant(source.loops[scope].count)?).ok()?;
            let graph = &mut expansion.machine.graph;
            let passes = graph.number(count);
            counts[scope] = count as usize;
            loops[scope] = Some(graph.repeat(OUTSIDE, passes));
        }
        let samples = counts.iter().copied().fold(0, usize::saturating_add);
        counts[OUTSIDE as usize] = 1;
        let is_long = samples >= LONG[0] || samples * order.len() >= LONG[1];
        let program = template.map(Program::decode).filter(|program| {
            scopes.iter().all(|&scope| counts[scope as usize] > 0)
                && (is_long || !has_choices(program))
        });
        if !is_long && program.is_none()
            || samples.saturating_mul(wanted.len().max(1)) > MOST_NUMBERS
        {
            return None;
        }
        self.checks.iter().try_for_each(|&check| expansion.node(check).ok().map(drop))?;

        let (mut values, mut columns) = (vec![ZERO; source.len()], Vec::new());
        for (scope, (&own, &count)) in (0..).zip(loops.iter().zip(&counts)) {
            let Some(own) = own else { continue };
            let ids: Vec<Id> =
                wanted.iter().copied().filter(|&id| source.scope(id) == scope).collect();
            for (&id, column) in ids.iter().zip(self.gather(&mut expansion, scope, &ids, count)?) {
                let graph = &mut expansion.machine.graph;
                let index = graph.leaf(Op::Index, own);
                values[id as usize] =
                    Value::Node(graph.unary_with(Op::Load, index, columns.len() as u32));
                columns.push(column);
            }
        }
        for id in order {
            let node = source.node(id);
            values[id as usize] = if source.scope(id) == OUTSIDE && !source.varies(id) {
                expansion.value(id).ok()?
            } else if matches!(node.op, Op::Load | Op::Index | Op::Truncate | Op::Check) {
                continue;
            } else if node.op == Op::Sum {
                let (own, count) = (loops[node.c as usize]?, counts[node.c as usize]);
                let body = expansion.machine.node(values[node.a as usize]).ok()?;
                let graph = &mut expansion.machine.graph;
                if count == 0 { ZERO } else { Value::Node(graph.unary_with(Op::Sum, body, own)) }
            } else {
                let mut operands = [ZERO; 3];
                operands
                    .iter_mut()
                    .zip(node.operands())
                    .for_each(|(own, id)| *own = values[id as usize]);
                expansion.machine.run(node, operands)
            };
        }
        let root = expansion.machine.node(values[root as usize]).ok()?;
        let looped = program.and_then(|program| {
            let parameters =
                parameters.iter().map(|&id| expansion.constant(id)).collect::<Option<_>>()?;
            Some(Arc::new(Looped { template: Template::new(program), counts, parameters, kernel }))
        });
        let (graph, roots) = Graph::decode(&expansion.into_graph().encode(&[root]), &[]);
        let is_left = |id: Id| matches!(graph.node(id).op, Op::Infinity | Op::Truncate);
        let (root, variables) = (roots[0], self.variables);
        (!(0..graph.len() as Id).any(is_left)).then_some(Columns {
            graph,
            root,
            variables,
            columns,
            samples,
            looped,
            pieces: kernel.map(|kernel| kernel.pieces),
            is_long,
            origin: Origin::default(),
            stable_source: None,
        })
    }
}

/// `roots` and their operands in rising order, without looking below the nodes that are leaves.
pub(crate) fn cone(graph: &Graph, roots: &[Id], is_leaf: impl Fn(Id) -> bool) -> Vec<Id> {
    let mut needed = vec![false; graph.len()];
    roots.iter().for_each(|&root| needed[root as usize] = true);
    for id in (0..graph.len() as Id).rev() {
        if needed[id as usize] && !is_leaf(id) {
            graph.node(id).operands().for_each(|operand| needed[operand as usize] = true);
        }
    }
    (0..graph.len() as Id).filter(|&id| needed[id as usize]).collect()
}
