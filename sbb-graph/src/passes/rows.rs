//! Turns the truth value of a constraint into rows: real functions that must not exceed zero.
//!
//! A conjunction gives a row for each part. Alternatives give one row, the least of their
//! violations, through which propagation works. A strict comparison of a quantity that changes
//! gradually is taken as its closure. Any other is exact, as equality is then no rare event.

use super::Relation;
use crate::graph::{Graph, Id, Map, Node, ONE, Op, Set, ZERO};

/// A truth value, and what it must be.
type Demand = (Id, bool);

/// The rows that all hold where `truth`, which has no loops, does. An equality among alternatives
/// holds within `tolerance`: the second result says whether there is one. If the graph's meter
/// says stop, rows are missing.
pub fn comparisons(graph: &mut Graph, truth: Id, tolerance: f64) -> (Vec<(Relation, Id)>, bool) {
    let mut violations = Violations { graph, tolerance, is_tolerant: false, known: Map::default() };
    let (mut rows, mut seen, mut open) = (Vec::new(), Set::default(), vec![(truth, true)]);
    while let Some(demand @ (truth, wanted)) = open.pop()
        && violations.graph.meter.spend(1).is_some()
    {
        if truth == Id::from(wanted) || !seen.insert(demand) {
            continue;
        }
        let graph = &mut *violations.graph;
        let Node { op, a, b, c } = graph.node(truth);
        let failed = Id::from(!wanted);
        if op == Op::Not {
            open.push((a, !wanted));
        } else if op == Op::Select && (b == failed || c == failed) {
            open.extend([(if c == failed { b } else { c }, wanted), (a, c == failed)]);
        } else if op == Op::NonZero && !wanted && graph.varies(a) {
            rows.push((Relation::Zero, a));
        } else {
            if let Some(excess) = excess(graph, demand)
                && is_strict(op, wanted)
                && !graph.is_gradual(a)
                && !graph.is_whole(a)
            {
                // The exact test says nothing to a relaxation.
                rows.push((Relation::AtMostZero, excess));
            }
            rows.push((Relation::AtMostZero, violations.of(demand)));
        }
    }
    (rows, violations.is_tolerant)
}

/// Whether `truth` is a conjunction of `<=`, `>=` and `==` with no comparison inside them. Its rows
/// are then the same whatever the tolerance, and whichever variables are whole.
pub fn is_closed(graph: &Graph, truth: Id) -> bool {
    let (mut sides, mut seen, mut open) = (Vec::new(), Set::default(), vec![truth]);
    while let Some(id) = open.pop() {
        let Node { op, a, b, c } = graph.node(id);
        match (op, c) {
            _ if id <= ONE || !seen.insert(id) => {}
            (Op::Select, ZERO) => open.extend([a, b]),
            (Op::NonNegative, _) if graph.varies(a) => sides.push(a),
            (Op::Not, _)
                if graph.varies(a) && matches!(graph.node(a).op, Op::Positive | Op::NonZero) =>
            {
                sides.push(graph.node(a).a);
            }
            _ => return false,
        }
    }
    graph.reachable(&sides).into_iter().all(|id| !graph.node(id).op.is_truth())
}

fn is_strict(op: Op, wanted: bool) -> bool {
    (op == Op::Positive) == wanted
}

/// By how much the closure of an inequality fails.
fn excess(graph: &mut Graph, (truth, wanted): Demand) -> Option<Id> {
    let Node { op, a, .. } = graph.node(truth);
    let compares = matches!(op, Op::NonNegative | Op::Positive) && graph.varies(a);
    compares.then(|| if wanted { graph.unary(Op::Neg, a) } else { a })
}

/// For each demand, a value that is defined where its truth is, and at most zero where it is met.
struct Violations<'a> {
    graph: &'a mut Graph,
    tolerance: f64,
    is_tolerant: bool,
    known: Map<Demand, Id>,
}

impl Violations<'_> {
    fn of(&mut self, root: Demand) -> Id {
        // Chains are too long for recursion.
        let mut open = vec![root];
        while let Some(&demand) = open.last() {
            if self.graph.meter.spend(1).is_none() {
                return ZERO;
            }
            match self.attempt(demand) {
                Ok(violation) => drop((self.known.insert(demand, violation), open.pop())),
                Err(needed) => open.push(needed),
            }
        }
        self.known[&root]
    }

    fn part(&self, truth: Id, wanted: bool) -> Result<Id, Demand> {
        self.known.get(&(truth, wanted)).copied().ok_or((truth, wanted))
    }

    /// The violation, or a part that it waits for.
    fn attempt(&mut self, demand @ (truth, wanted): Demand) -> Result<Id, Demand> {
        let Node { op, a, b, c } = self.graph.node(truth);
        let (met, failed) = (Id::from(wanted), Id::from(!wanted));
        Ok(match (op, b, c) {
            _ if !self.graph.varies(truth) => self.graph.select(truth, failed, met),
            (Op::Not, ..) => self.part(a, !wanted)?,
            (Op::Provided, ..) => self.graph.provided(self.part(a, wanted)?, b),
            (Op::Select, ZERO | ONE, rest) | (Op::Select, rest, ZERO | ONE) => {
                let is_then = b <= ONE;
                let is_choice = met == if is_then { b } else { c };
                let first = (a, is_then == is_choice);
                if rest <= ONE {
                    self.part(first.0, first.1)?
                } else {
                    self.join(is_choice, first, (rest, wanted))?
                }
            }
            (Op::Select, ..) => {
                let then = self.join(false, (a, true), (b, wanted))?;
                let otherwise = self.join(false, (a, false), (c, wanted))?;
                self.graph.binary(Op::Min, then, otherwise)
            }
            (Op::NonZero, ..) if !wanted => {
                self.is_tolerant = true;
                let distance = self.graph.unary(Op::Abs, a);
                let tolerance = self.graph.number(self.tolerance);
                self.graph.binary(Op::Sub, distance, tolerance)
            }
            _ => self.comparison(demand),
        })
    }

    fn comparison(&mut self, demand @ (truth, wanted): Demand) -> Id {
        let graph = &mut *self.graph;
        let Node { op, a, .. } = graph.node(truth);
        match excess(graph, demand) {
            Some(excess) if !is_strict(op, wanted) || graph.is_gradual(a) => excess,
            Some(excess) if graph.is_whole(a) => graph.binary(Op::Add, excess, ONE),
            None if op == Op::NonZero && graph.is_whole(a) => {
                let distance = graph.unary(Op::Abs, a);
                graph.binary(Op::Sub, ONE, distance)
            }
            _ => {
                let below = graph.number(-1.0);
                if wanted {
                    graph.select(truth, below, ONE)
                } else {
                    graph.select(truth, ONE, below)
                }
            }
        }
    }

    /// "Or" if `is_choice`, else "and". The second need be defined only where Rust reaches it, which
    /// the exact test decides and not its closure.
    fn join(
        &mut self,
        is_choice: bool,
        (truth, wanted): Demand,
        second: Demand,
    ) -> Result<Id, Demand> {
        let (first, second) = (self.part(truth, wanted)?, self.part(second.0, second.1)?);
        let graph = &mut *self.graph;
        let joined = graph.binary(if is_choice { Op::Min } else { Op::Max }, first, second);
        if !graph.is_partial(second) {
            return Ok(joined);
        }
        let (met, failed) = if is_choice { (first, joined) } else { (joined, ONE) };
        Ok(if wanted { graph.select(truth, met, failed) } else { graph.select(truth, failed, met) })
    }
}
