//! Rebuilds the graph as written with the constructors of [`crate::algebra`].

use crate::graph::{Graph, Id, Map, Op, Recurrence, ZERO};

/// The simplified form of each written node.
pub(super) struct Simplified(Vec<Id>);

fn is_additive(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Neg)
}

impl Simplified {
    pub(super) fn new(graph: &mut Graph, roots: &[Id]) -> Option<Self> {
        let order = graph.reachable(roots);
        // A sum whose only use is in another sum is part of that one, and is never built itself.
        let mut uses = vec![0_u8; graph.len()];
        roots.iter().for_each(|&root| uses[root as usize] = 2);
        for &id in &order {
            let weight = if is_additive(graph.node(id).op) { 1 } else { 2 };
            graph
                .needs(id, |used| uses[used as usize] = uses[used as usize].saturating_add(weight));
        }
        let is_part =
            |graph: &Graph, id: Id| uses[id as usize] == 1 && is_additive(graph.node(id).op);

        let mut this = Self(vec![ZERO; graph.len()]);
        let mut recurrences: Map<u32, u32> = Map::default();
        for id in order {
            graph.meter.spend(1)?;
            let node = graph.node(id);
            this.0[id as usize] = if is_part(graph, id) {
                continue;
            } else if is_additive(node.op) {
                this.sum(graph, id, is_part)?
            } else if matches!(node.op, Op::State | Op::Last) {
                // Only recurrences of the data come here.
                let scope = graph.recurrences[node.c as usize].scope;
                let renew = || graph.recurrence(scope, ZERO, false);
                let renewed = *recurrences.entry(node.c).or_insert_with(renew);
                graph.leaf(node.op, renewed)
            } else {
                graph.simplified(node.map(|operand| this.of(operand)))
            };
        }
        for (written, renewed) in recurrences {
            let Recurrence { first, next, .. } = graph.recurrences[written as usize];
            let renewed = &mut graph.recurrences[renewed as usize];
            (renewed.first, renewed.next) = (this.of(first), this.of(next));
        }
        Some(this)
    }

    pub(super) fn of(&self, written: Id) -> Id {
        self.0[written as usize]
    }

    fn sum(&self, graph: &mut Graph, root: Id, is_part: impl Fn(&Graph, Id) -> bool) -> Option<Id> {
        let (mut parts, mut open) = (Vec::new(), vec![(false, root)]);
        while let Some((negative, id)) = open.pop() {
            graph.meter.spend(1)?;
            let node = graph.node(id);
            if id != root && !is_part(graph, id) {
                parts.push(if negative { graph.negate(self.of(id)) } else { self.of(id) });
            } else if node.op == Op::Neg {
                open.push((!negative, node.a));
            } else {
                open.extend([(negative != (node.op == Op::Sub), node.b), (negative, node.a)]);
            }
        }
        Some(graph.sum(&parts))
    }
}
