//! Keeps long sums over data as loops, with their numbers in columns.

use sbb_graph::passes::has_only_sums;
use sbb_graph::{Graph, Id, Node, OUTSIDE, Op};

use super::bind::Written;
use super::data::{Column, Origin};
use super::fold;
use super::loops::Expansion;
use super::machine::{Mode, Value, ZERO};

/// Fewer samples are unrolled at once.
const LONG: usize = 5_000;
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
    pub(crate) origin: Origin,
    pub(crate) stable_source: Option<u64>,
}

impl Written<'_> {
    /// `None` if the function has another form, or on any fault: unrolling then finds it again.
    pub(super) fn columns(&self) -> Option<Columns> {
        let source = &self.graph;
        if source.loops.len() == 1 || !has_only_sums(source, self.root) {
            return None;
        }
        let is_outside = |id: Id| source.scope(id) == OUTSIDE && !source.varies(id);
        let is_column = |id: Id| matches!(source.node(id).op, Op::Load | Op::Index | Op::Truncate);
        let order = cone(source, &[self.root], |id| is_outside(id) || is_column(id));
        let mut expansion = Expansion::new(source, Mode::Written, self.data, usize::MAX);

        let (mut loops, mut samples) = (vec![None; source.loops.len()], 0_usize);
        for &id in order.iter().filter(|&&id| !is_outside(id) && !is_column(id)) {
            let Node { op, c, .. } = source.node(id);
            if op.is_in_loop() && (op != Op::Sum || source.scope(id) != OUTSIDE) {
                return None;
            }
            if op == Op::Sum && loops[c as usize].is_none() {
                let count =
                    fold::whole(expansion.constant(source.loops[c as usize].count)?).ok()?;
                let graph = &mut expansion.machine.graph;
                let passes = graph.number(count);
                loops[c as usize] = Some((graph.repeat(OUTSIDE, passes), count as usize));
                samples = samples.saturating_add(count as usize);
            }
        }
        let wanted: Vec<Id> =
            order.iter().copied().filter(|&id| !is_outside(id) && is_column(id)).collect();
        if samples < LONG || samples.saturating_mul(wanted.len().max(1)) > MOST_NUMBERS {
            return None;
        }
        self.checks.iter().try_for_each(|&check| expansion.node(check).ok().map(drop))?;

        let (mut values, mut columns) = (vec![ZERO; source.len()], Vec::new());
        for (scope, &(own, count)) in
            (0..).zip(&loops).filter_map(|(scope, own)| Some((scope, own.as_ref()?)))
        {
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
            values[id as usize] = if is_outside(id) {
                expansion.value(id).ok()?
            } else if is_column(id) {
                continue;
            } else if node.op == Op::Sum {
                let (own, count) = loops[node.c as usize]?;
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
        let root = expansion.machine.node(values[self.root as usize]).ok()?;
        let (graph, roots) = Graph::decode(&expansion.into_graph().encode(&[root]), &[]);
        let is_left = |id: Id| matches!(graph.node(id).op, Op::Infinity | Op::Truncate);
        let (root, variables) = (roots[0], self.variables);
        (!(0..graph.len() as Id).any(is_left)).then_some(Columns {
            graph,
            root,
            variables,
            columns,
            samples,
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
