//! Gradients, in reverse mode. A line of the Hessian is the gradient of a partial derivative.

use std::collections::BTreeMap;

use super::partial::weighted;
use crate::graph::{Graph, Id, LoopId, Map, ONE, Op, ZERO};

/// The partial derivatives that are not zero, in the order of the variables.
pub(crate) type Gradient = Vec<(u32, Id)>;

#[derive(Default)]
pub(super) struct Derivatives {
    /// The graph's work at which differentiation gives up.
    pub(super) limit: usize,
    /// By node and last variable.
    small_sums: Map<(Id, u32), Gradient>,
}

/// The most nodes of a sum that is differentiated on its own, which keeps the work linear.
const SMALL_SUM: usize = 48;

/// Whether the sum `id` is small, and its two sides share a variable.
fn slopes_can_cancel(graph: &Graph, id: Id) -> bool {
    let nodes_under = |side: Id| {
        let (mut found, mut done) = (vec![side], 0);
        while let Some(&next) = found.get(done).filter(|_| found.len() <= SMALL_SUM) {
            done += 1;
            for operand in graph.node(next).operands() {
                if graph.varies(operand) && !found.contains(&operand) {
                    found.push(operand);
                }
            }
        }
        found
    };
    let (left, right) = (nodes_under(graph.node(id).a), nodes_under(graph.node(id).b));
    let is_shared = |node: &Id| graph.node(*node).op == Op::Variable && right.contains(node);
    left.len() + right.len() <= SMALL_SUM && left.iter().any(is_shared)
}

impl Derivatives {
    /// The gradient of `root` in each pass of the loop `context`, up to the variable `last`.
    pub(super) fn gradient(
        &mut self,
        graph: &mut Graph,
        root: Id,
        context: LoopId,
        last: u32,
    ) -> Option<Gradient> {
        let mut slopes: BTreeMap<u32, Vec<Id>> = BTreeMap::new();
        let mut adjoints = BTreeMap::from([(root, vec![ONE])]);
        // A value used in every pass of a loop collects the adjoints of all passes.
        let gather = |graph: &mut Graph, mut part: Id, mut from: LoopId, to: LoopId| {
            while from > to.max(context) {
                part = graph.sum_over(from, part);
                from = graph.parent(from);
            }
            part
        };
        while let Some((id, parts)) = adjoints.pop_last() {
            self.spend(graph)?;
            let (node, scope, adjoint) = (graph.node(id), graph.scope(id), graph.sum(&parts));
            if adjoint == ZERO || !graph.varies(id) || node.op.is_truth() {
                continue;
            }
            let is_sum = matches!(node.op, Op::Add | Op::Sub);
            let own = if node.op == Op::Variable {
                vec![(node.c, ONE)]
            } else if node.op == Op::Sum && scope < context {
                // The adjoint differs from pass to pass, so it cannot enter a loop beside theirs.
                self.gradient(graph, id, scope, last)?
            } else if is_sum && graph.varies(adjoint) && slopes_can_cancel(graph, id) {
                // In intervals `a * (b + c)` is narrower than `a * b + a * c`.
                self.of_small_sum(graph, id, last)?
            } else {
                let from = if node.op == Op::Sum { node.c } else { scope };
                for (place, operand) in node.operands().enumerate() {
                    if graph.varies(operand) && graph.lowest_variable(operand) <= last {
                        let part = weighted(graph, id, place, adjoint);
                        let part = gather(graph, part, from, graph.scope(operand));
                        adjoints.entry(operand).or_default().push(part);
                    }
                }
                continue;
            };
            for (variable, slope) in own.into_iter().filter(|&(variable, _)| variable <= last) {
                let part = graph.multiply(adjoint, slope);
                slopes.entry(variable).or_default().push(gather(graph, part, scope, context));
            }
        }
        let mut gradient = Vec::with_capacity(slopes.len());
        for (variable, parts) in slopes {
            let slope = graph.sum(&parts);
            graph.meter.spend(parts.len())?;
            gradient.extend((slope != ZERO).then_some((variable, slope)));
        }
        Some(gradient)
    }

    fn of_small_sum(&mut self, graph: &mut Graph, id: Id, last: u32) -> Option<Gradient> {
        if !self.small_sums.contains_key(&(id, last)) {
            let gradient = self.gradient(graph, id, graph.scope(id), last)?;
            self.small_sums.insert((id, last), gradient);
        }
        self.small_sums.get(&(id, last)).cloned()
    }

    fn spend(&self, graph: &mut Graph) -> Option<()> {
        graph.spend()?;
        (graph.work < self.limit).then_some(())
    }
}
