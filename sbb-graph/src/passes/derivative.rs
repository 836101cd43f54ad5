//! Gradients, in reverse mode. A line of the Hessian is the gradient of a partial derivative.
//!
//! Only a recurrence is differentiated forward: its derivative is another recurrence.

use std::collections::BTreeMap;

use super::partial::weighted;
use crate::graph::{Graph, Id, LoopId, Map, ONE, Op, Recurrence, ZERO};

/// The partial derivatives that are not zero, in the order of the variables.
pub(crate) type Gradient = Vec<(u32, Id)>;

#[derive(Default)]
pub(super) struct Derivatives {
    /// The graph's work at which differentiation gives up.
    pub(super) limit: usize,
    /// The variables that each recurrence depends on.
    variables: Map<u32, Vec<u32>>,
    /// By node and variable.
    tangents: Map<(Id, u32), Id>,
    /// By recurrence and variable.
    recurrences: Map<(u32, u32), u32>,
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
            let own = match node.op {
                _ if adjoint == ZERO || !graph.varies(id) || node.op.is_truth() => continue,
                Op::Variable => vec![(node.c, ONE)],
                Op::Last => self.forward(graph, id, last)?,
                // The adjoint differs from row to row, so it cannot enter a loop beside theirs.
                Op::Sum if scope < context => self.gradient(graph, id, scope, last)?,
                // In intervals `a * (b + c)` is narrower than `a * b + a * c`.
                Op::Add | Op::Sub if graph.varies(adjoint) && slopes_can_cancel(graph, id) => {
                    self.of_small_sum(graph, id, last)?
                }
                _ => {
                    let from = if node.op == Op::Sum { node.c } else { scope };
                    for (place, operand) in node.operands().enumerate() {
                        if graph.varies(operand) && graph.lowest_variable(operand) <= last {
                            let part = weighted(graph, id, place, adjoint);
                            let part = gather(graph, part, from, graph.scope(operand));
                            adjoints.entry(operand).or_default().push(part);
                        }
                    }
                    continue;
                }
            };
            for (variable, slope) in own.into_iter().filter(|&(variable, _)| variable <= last) {
                let part = graph.multiply(adjoint, slope);
                slopes.entry(variable).or_default().push(gather(graph, part, scope, context));
            }
        }
        let slopes = slopes.into_iter().map(|(variable, parts)| (variable, graph.sum(&parts)));
        Some(slopes.filter(|&(_, slope)| slope != ZERO).collect())
    }

    fn of_small_sum(&mut self, graph: &mut Graph, id: Id, last: u32) -> Option<Gradient> {
        if !self.small_sums.contains_key(&(id, last)) {
            let gradient = self.gradient(graph, id, graph.scope(id), last)?;
            self.small_sums.insert((id, last), gradient);
        }
        self.small_sums.get(&(id, last)).cloned()
    }

    fn spend(&self, graph: &mut Graph) -> Option<()> {
        graph.work += 1;
        (graph.work < self.limit).then_some(())
    }

    /// The variables that a `State` or `Last` depends on.
    fn variables(&mut self, graph: &mut Graph, id: Id) -> &[u32] {
        self.variables.entry(graph.node(id).c).or_insert_with(|| {
            graph.work += graph.len() / 16;
            graph.variables(id)
        })
    }

    fn forward(&mut self, graph: &mut Graph, root: Id, last: u32) -> Option<Gradient> {
        let mut order = graph.reachable(&[root]);
        order.retain(|&id| graph.varies(id));
        let mut variables = self.variables(graph, root).to_vec();
        variables.retain(|&variable| variable <= last);
        let mut gradient = Vec::new();
        for variable in variables {
            let mut unfinished = Vec::new();
            for &id in &order {
                self.spend(graph)?;
                if !self.tangents.contains_key(&(id, variable)) {
                    let tangent = self.push_forward(graph, id, variable, &mut unfinished);
                    self.tangents.insert((id, variable), tangent);
                }
            }
            for (original, derived) in unfinished {
                let Recurrence { first, next, .. } = graph.recurrences[original as usize];
                let derived = &mut graph.recurrences[derived as usize];
                derived.first = self.tangent(first, variable);
                derived.next = self.tangent(next, variable);
            }
            gradient.push((variable, self.tangent(root, variable)));
        }
        Some(gradient)
    }

    fn tangent(&self, id: Id, variable: u32) -> Id {
        self.tangents.get(&(id, variable)).copied().unwrap_or(ZERO)
    }

    /// The derivative of a node from those of its operands.
    fn push_forward(
        &mut self,
        graph: &mut Graph,
        id: Id,
        variable: u32,
        unfinished: &mut Vec<(u32, u32)>,
    ) -> Id {
        let node = graph.node(id);
        match node.op {
            Op::Variable => {
                if node.c == variable {
                    ONE
                } else {
                    ZERO
                }
            }
            Op::Sum => graph.sum_over(node.c, self.tangent(node.a, variable)),
            Op::State | Op::Last if !self.variables(graph, id).contains(&variable) => ZERO,
            Op::State | Op::Last => {
                let derived = *self.recurrences.entry((node.c, variable)).or_insert_with(|| {
                    let derived =
                        graph.recurrence(graph.recurrences[node.c as usize].scope, ZERO, true);
                    unfinished.push((node.c, derived));
                    derived
                });
                graph.leaf(node.op, derived)
            }
            _ => {
                let mut parts = Vec::new();
                for (place, operand) in node.operands().enumerate() {
                    match self.tangent(operand, variable) {
                        ZERO => {}
                        tangent => parts.push(weighted(graph, id, place, tangent)),
                    }
                }
                graph.sum(&parts)
            }
        }
    }
}
