//! A function as it might be once its data is in: each loop runs a few times, and each choice that
//! the data makes is guessed. Its runs of steps are the ones to compile. Nothing is proven of it.

use sbb_graph::{Graph, Id, Map, Node, ONE, OUTSIDE, Op, Recurrence, ZERO};

/// Of a loop whose count rests on the data.
const PASSES: usize = 8;
/// It gives up past this many nodes, or operands this deep.
const NODES: usize = 6_000;
const DEPTH: usize = 400;

pub(super) struct Sampler<'a> {
    source: &'a Graph,
    graph: Graph,
    /// By loop, the pass that it is in.
    passes: Vec<usize>,
    /// By node and the passes of the loops that it is in.
    known: Map<(Id, Vec<usize>), Id>,
    depth: usize,
    /// Whether `source` is simplified and differentiated already, so that zeros and ones drop out.
    is_analysed: bool,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(source: &'a Graph, is_analysed: bool) -> Self {
        let (graph, passes) = (Graph::new(), vec![0; source.loops.len()]);
        Self { source, graph, passes, known: Map::default(), depth: 0, is_analysed }
    }

    pub(super) fn into_graph(self) -> Graph {
        self.graph
    }

    /// The node of the new graph for `id` in the current passes.
    pub(super) fn copy(&mut self, id: Id) -> Option<Id> {
        let scopes = std::iter::successors(Some(self.source.scope(id)), |&scope| {
            (scope != OUTSIDE).then(|| self.source.parent(scope))
        });
        let key = (id, scopes.map(|scope| self.passes[scope as usize]).collect());
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        if self.known.len() > 10 * NODES || self.graph.len() > NODES || self.depth > DEPTH {
            return None;
        }
        self.depth += 1;
        let new = self.build(self.source.node(id))?;
        self.depth -= 1;
        self.known.insert(key, new);
        Some(new)
    }

    fn build(&mut self, node: Node) -> Option<Id> {
        let Node { op, a, b, c } = node;
        Some(match op {
            Op::Index => self.graph.number(self.passes[c as usize] as f64),
            Op::Inexact => self.graph.inexact(self.source.enclosure(node), node.value()),
            Op::Sum | Op::All => {
                let passes = (0..self.count(c)).map(|pass| self.in_pass(c, pass, a));
                let mut terms: Vec<Id> = passes.collect::<Option<_>>()?;
                while terms.len() > 1 {
                    terms = terms.chunks(2).map(|pair| self.combine(op, pair)).collect();
                }
                terms.first().copied().unwrap_or(Id::from(op == Op::All))
            }
            Op::State | Op::Last => {
                let Recurrence { scope, first, next, .. } = self.source.recurrences[c as usize];
                let done =
                    if op == Op::Last { self.count(scope) } else { self.passes[scope as usize] };
                match done.checked_sub(1) {
                    Some(last) => self.in_pass(scope, last, next)?,
                    None => self.copy(first)?,
                }
            }
            Op::Check => self.copy(a)?,
            Op::Select => {
                let condition = self.copy(a)?;
                if self.graph.varies(condition) {
                    let (then, otherwise) = (self.copy(b)?, self.copy(c)?);
                    return Some(self.graph.select(condition, then, otherwise));
                }
                // The later node is mostly the one that does more.
                let takes_then = if condition <= ONE { condition == ONE } else { b > c };
                self.copy(if takes_then { b } else { c })?
            }
            _ => {
                let operands: Vec<Id> =
                    node.operands().map(|id| self.copy(id)).collect::<Option<_>>()?;
                let mut operands = operands.into_iter();
                self.insert(node.map(|_| operands.next().unwrap_or(ZERO)))
            }
        })
    }

    fn insert(&mut self, node: Node) -> Id {
        match (node.op, node.a, node.b) {
            (Op::Provided, a, b) => self.graph.provided(a, b),
            _ if !self.is_analysed => self.graph.insert(node),
            (Op::Mul | Op::And, ZERO, _) | (Op::Mul | Op::And, _, ZERO) => ZERO,
            (Op::Mul | Op::And, ONE, other) | (Op::Add | Op::Or, ZERO, other) => other,
            (Op::Mul | Op::And, other, ONE) | (Op::Add | Op::Sub | Op::Or, other, ZERO) => other,
            _ => self.graph.insert(node),
        }
    }

    fn combine(&mut self, total: Op, pair: &[Id]) -> Id {
        let &[a, b] = pair else { return pair[0] };
        let op = match total {
            Op::Sum => Op::Add,
            _ if self.is_analysed => Op::And,
            _ => Op::Select,
        };
        self.insert(Node { op, a, b, c: ZERO })
    }

    /// A count that is limited by a number, as where data is zipped with the variables, is taken
    /// to reach it.
    fn count(&self, scope: u32) -> usize {
        let count = self.source.loops[scope as usize].count;
        let Node { op, a, b, .. } = self.source.node(count);
        let limits = if op == Op::Min { [a, b] } else { [count; 2] };
        let limit = limits.into_iter().find_map(|id| self.source.whole(id));
        limit.filter(|&limit| limit <= 64).map_or(PASSES, |limit| limit as usize)
    }

    fn in_pass(&mut self, scope: u32, pass: usize, id: Id) -> Option<Id> {
        let before = std::mem::replace(&mut self.passes[scope as usize], pass);
        let new = self.copy(id);
        self.passes[scope as usize] = before;
        new
    }
}
