//! Finds whether a function's loops are sums side by side, whose data can be held in columns.

use super::{has_only_sums, is_closed};
use crate::graph::{Graph, Id, LoopId, Node, OUTSIDE, Op};

/// The table from which [`Shape::abstracted`] loads parameter number `a`.
pub const PARAMETERS: u32 = u32::MAX;

/// How the data enters such a function. The numbers are nodes of the graph as written.
pub struct Shape {
    /// An objective, or what a constraint demands in each pass.
    pub root: Id,
    /// The nodes from the parameters and columns up to the root, in rising order.
    pub order: Vec<Id>,
    /// The data outside the loops, which includes their counts.
    pub parameters: Vec<Id>,
    /// What a loop reads in each pass, by loop.
    pub columns: Vec<Id>,
    pub loops: Vec<LoopId>,
}

impl Shape {
    pub fn of_objective(graph: &Graph, root: Id) -> Option<Self> {
        Self::of(graph, root, None).filter(|shape| !shape.loops.is_empty())
    }

    /// Of a constraint that has the same rows for each sample, and no other loop.
    pub fn of_constraint(graph: &Graph, truth: Id) -> Option<Self> {
        let Node { op, a, c, .. } = graph.node(truth);
        if op != Op::All || !is_closed(graph, a) {
            return None;
        }
        let shape = Self::of(graph, a, Some(graph.loops[c as usize].count))?;
        shape.loops.is_empty().then_some(Self { loops: vec![c], ..shape })
    }

    fn of(graph: &Graph, root: Id, count: Option<Id>) -> Option<Self> {
        if graph.loops.len() == 1 || !has_only_sums(graph, root) {
            return None;
        }
        let mut is_data = Vec::with_capacity(graph.len());
        for node in (0..graph.len() as Id).map(|id| graph.node(id)) {
            let reads = node.op.is_in_loop() || matches!(node.op, Op::Load | Op::IsInteger);
            is_data.push(reads || node.operands().any(|id| is_data[id as usize]));
        }
        let is_parameter =
            |id: Id| graph.scope(id) == OUTSIDE && !graph.varies(id) && is_data[id as usize];
        let is_column = |id: Id| {
            matches!(graph.node(id).op, Op::Load | Op::Index | Op::Truncate | Op::Check)
                && graph.scope(id) != OUTSIDE
                && !graph.varies(id)
        };
        let (mut needed, mut loops) = (vec![false; graph.len()], Vec::new());
        let mut open: Vec<Id> = count.into_iter().chain([root]).collect();
        while let Some(id) = open.pop() {
            if std::mem::replace(&mut needed[id as usize], true)
                || is_parameter(id)
                || is_column(id)
            {
                continue;
            }
            let Node { op, c, .. } = graph.node(id);
            if op == Op::Sum && graph.scope(id) == OUTSIDE {
                loops.push(c);
            } else if op.is_in_loop() || matches!(op, Op::Element | Op::Truncate | Op::Check) {
                return None;
            }
            graph.needs(id, |operand| open.push(operand));
        }
        let order: Vec<Id> = (0..graph.len() as Id).filter(|&id| needed[id as usize]).collect();
        let parameters = order.iter().copied().filter(|&id| is_parameter(id)).collect();
        let mut columns: Vec<Id> = order.iter().copied().filter(|&id| is_column(id)).collect();
        columns.sort_by_key(|&id| graph.scope(id));
        loops.sort_unstable();
        loops.dedup();
        Some(Self { root, order, parameters, columns, loops })
    }

    /// The function and its root with the data left open: in a pass, `Load` from table `c` is the
    /// entry of column `c`. The loops keep their numbers. A constraint is left without its loop, so
    /// that its rows are those of one pass: it loads from the loop's number and not from its index.
    pub fn abstracted(&self, source: &Graph) -> (Graph, Id) {
        let root = self.root;
        let (mut graph, mut moved) = (source.clone(), vec![None; source.len()]);
        for (number, &id) in self.parameters.iter().enumerate() {
            let place = graph.number(number as f64);
            moved[id as usize] = Some(graph.unary_with(Op::Load, place, PARAMETERS));
        }
        for (number, &id) in (0..).zip(&self.columns) {
            let index = match source.scope(root) {
                OUTSIDE => graph.leaf(Op::Index, source.scope(id)),
                scope => graph.number(scope.into()),
            };
            moved[id as usize] = Some(graph.unary_with(Op::Load, index, number));
        }
        for repeat in &mut graph.loops {
            repeat.count = moved[repeat.count as usize].unwrap_or(repeat.count);
        }
        for &id in &self.order {
            if moved[id as usize].is_none() {
                let node =
                    source.node(id).map(|operand| moved[operand as usize].unwrap_or(operand));
                moved[id as usize] = Some(match node {
                    Node { op: Op::Provided, a, b, .. } => graph.provided(a, b),
                    _ => graph.insert(node),
                });
            }
        }
        (graph, moved[root as usize].unwrap_or(root))
    }
}
