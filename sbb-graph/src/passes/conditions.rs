//! Where a function is defined, continuous and smooth, as three truth values.
//!
//! They are taken from the graph as written, since simplifying can enlarge the domain. Each
//! operation makes demands on its operands, which count at the points where its value is used.
//! A demand is tested on the simplified operand. That may be wrong where the operand is not
//! defined, but there a demand further down fails.

use std::collections::{BTreeMap, BTreeSet};

use super::simplify::Simplified;
use crate::graph::{Graph, Id, LoopId, Node, ONE, OUTSIDE, Op, ZERO};

/// The conditions of the written node `root`.
pub(super) fn find(graph: &mut Graph, simplified: &Simplified, root: Id) -> Option<[Id; 3]> {
    let mut finder = Finder { graph, simplified, tests: Default::default() };
    finder.visit(root)?;
    let Finder { graph, tests, .. } = finder;
    // Each condition implies the one before, so it is built on it.
    let (mut all, mut included) = (ONE, BTreeSet::new());
    let mut conditions = [ONE; 3];
    for (condition, tests) in conditions.iter_mut().zip(tests) {
        for test in tests {
            graph.meter.spend(1)?;
            if included.insert(test) {
                all = graph.and(all, test);
            }
        }
        *condition = all;
    }
    Some(conditions)
}

struct Finder<'a> {
    graph: &'a mut Graph,
    simplified: &'a Simplified,
    tests: [BTreeSet<Id>; 3],
}

impl Finder<'_> {
    fn visit(&mut self, root: Id) -> Option<()> {
        // The truth of "this node's value is used". All users of a node come after it.
        let mut used = BTreeMap::from([(root, ONE)]);
        while let Some((id, when)) = used.pop_last() {
            self.graph.spend()?;
            let (node, scope) = (self.graph.node(id), self.graph.scope(id));
            let demands = demands(self.graph, node.map(|operand| self.simplified.of(operand)));
            self.require(demands, when, scope);
            for (operand, mut when, mut from) in self.uses(id, when) {
                while from > self.graph.scope(operand) {
                    when = self.graph.any_over(from, when);
                    from = self.graph.parent(from);
                }
                let known = used.entry(operand).or_insert(ZERO);
                *known = self.graph.or(*known, when);
            }
        }
        Some(())
    }

    fn require(&mut self, demands: [Id; 3], when: Id, scope: LoopId) {
        for (level, demand) in demands.into_iter().enumerate() {
            if demand == ONE {
                continue;
            }
            let unused = self.graph.not(when);
            let (mut test, mut from) = (self.graph.or(unused, demand), scope);
            while from > OUTSIDE {
                test = self.graph.all_over(from, test);
                from = self.graph.parent(from);
            }
            self.tests[level].insert(test);
        }
    }

    /// The nodes that `id` uses: each with the truth of its use, and the loop where that is.
    fn uses(&mut self, id: Id, when: Id) -> Vec<(Id, Id, LoopId)> {
        let graph = &mut *self.graph;
        let (node, scope) = (graph.node(id), graph.scope(id));
        if node.op == Op::Select {
            let taken = self.simplified.of(node.a);
            let passed = graph.not(taken);
            let (then, otherwise) = (graph.and(when, taken), graph.and(when, passed));
            return vec![(node.a, when, scope), (node.b, then, scope), (node.c, otherwise, scope)];
        }
        let from = if node.op.is_in_loop() { node.c } else { scope };
        let matters = |&operand: &Id| graph.varies(operand) || graph.is_partial(operand);
        node.operands().filter(matters).map(|operand| (operand, when, from)).collect()
    }
}

/// What an operation needs to be defined, and what more to be continuous and to be smooth.
fn demands(graph: &mut Graph, node: Node) -> [Id; 3] {
    let Node { op, a, b, c } = node;
    let demands = match op {
        Op::Div => [graph.test(Op::NonZero, b), ONE, ONE],
        Op::Powi if c.cast_signed() < 0 => [graph.test(Op::NonZero, a), ONE, ONE],
        Op::Pow => power_demands(graph, a, b),
        Op::Sqrt => closed_domain(graph, a),
        Op::Ln => [graph.test(Op::Positive, a), ONE, ONE],
        Op::Ln1p => {
            let argument = graph.add(a, ONE);
            [graph.test(Op::Positive, argument), ONE, ONE]
        }
        Op::Tan => {
            let cosine = graph.unary(Op::Cos, a);
            [graph.test(Op::NonZero, cosine), ONE, ONE]
        }
        Op::Asin | Op::Acos => {
            let magnitude = graph.unary(Op::Abs, a);
            let room = graph.subtract(ONE, magnitude);
            closed_domain(graph, room)
        }
        Op::Acosh => {
            let room = graph.subtract(a, ONE);
            closed_domain(graph, room)
        }
        Op::Atan2 => {
            let off_axis = graph.test(Op::NonZero, a);
            let (beside, right) = (graph.test(Op::NonZero, b), graph.test(Op::Positive, b));
            [graph.or(off_axis, beside), graph.or(off_axis, right), ONE]
        }
        Op::Cbrt => [ONE, ONE, graph.test(Op::NonZero, a)],
        Op::Abs => [ONE, ONE, off_kink(graph, a)],
        Op::Min | Op::Max => {
            let difference = graph.subtract(a, b);
            [ONE, ONE, off_kink(graph, difference)]
        }
        Op::NonNegative | Op::Positive | Op::NonZero => match graph.comparison(op, a) {
            ZERO | ONE => return [ONE; 3],
            truth => [ONE, graph.test(Op::NonZero, graph.node(truth).a), ONE],
        },
        Op::Floor if graph.is_whole(a) => return [ONE; 3],
        Op::Floor | Op::Whole => {
            let on_step = graph.test(Op::Whole, a);
            [ONE, graph.not(on_step), ONE]
        }
        Op::Add
        | Op::Sub
        | Op::Mul
        | Op::Neg
        | Op::Powi
        | Op::Exp
        | Op::ExpM1
        | Op::Sin
        | Op::Cos => return [ONE; 3],
        Op::Atan | Op::Sinh | Op::Cosh | Op::Tanh | Op::Asinh | Op::Erf | Op::Select => {
            return [ONE; 3];
        }
        Op::Scale | Op::Recip | Op::Square | Op::XLnX | Op::Sign | Op::Same => {
            unreachable!("{op:?} is never written")
        }
        crate::unlinked!() => return [if op == Op::Undefined { ZERO } else { ONE }; 3],
    };
    // A constant is smooth if it exists.
    if node.operands().any(|operand| graph.varies(operand)) {
        demands
    } else {
        [demands[0], ONE, ONE]
    }
}

fn closed_domain(graph: &mut Graph, room: Id) -> [Id; 3] {
    [graph.test(Op::NonNegative, room), ONE, graph.test(Op::Positive, room)]
}

fn off_kink(graph: &mut Graph, difference: Id) -> Id {
    if graph.varies(difference) { graph.test(Op::NonZero, difference) } else { ONE }
}

fn power_demands(graph: &mut Graph, base: Id, exponent: Id) -> [Id; 3] {
    let positive = graph.test(Op::Positive, base);
    let non_negative = graph.test(Op::NonNegative, base);
    let non_zero = graph.test(Op::NonZero, base);
    let rising = graph.test(Op::NonNegative, exponent);
    let whole = graph.test(Op::Whole, exponent);
    let no_pole = graph.or(non_zero, rising);
    let real = graph.or(non_negative, whole);
    let defined = graph.and(no_pole, real);
    if !graph.varies(exponent) {
        return [defined, ONE, graph.or(positive, whole)];
    }
    let vanishing = graph.test(Op::Positive, exponent);
    let at_zero = graph.and(non_negative, vanishing);
    let continuous = graph.or(positive, at_zero);
    [defined, continuous, if graph.varies(base) { positive } else { ONE }]
}
