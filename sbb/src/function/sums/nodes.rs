//! Copies and encloses the nodes of a term.

use sbb_graph::{Graph, Id, Node, Op, ZERO};

use crate::arithmetic::Interval;
use crate::function::link::fold::is_defined;
use crate::function::tape::Step;

/// Copies the nodes `order` of `source`, of which the last is the root. `replace` may give another
/// for any, and sees the copies so far in `ids`, which has a place for each node of `source`.
pub(super) fn copy(
    source: &Graph,
    order: &[Id],
    ids: &mut [Id],
    target: &mut Graph,
    mut replace: impl FnMut(&mut Graph, Id, &[Id]) -> Option<Id>,
) -> Id {
    let mut last = ZERO;
    for &id in order {
        last = replace(target, id, ids).unwrap_or_else(|| {
            let node = source.node(id);
            if node.op == Op::Inexact {
                return target.inexact(source.enclosures()[node.a as usize], node.value());
            }
            // Two operations of the algebra are never written.
            let node = node.map(|operand| ids[operand as usize]);
            let (op, other) = match (node.op, node.a) {
                (Op::XLnX, _) => (Op::Mul, Op::Ln),
                (Op::Sign, _) => (Op::Div, Op::Abs),
                _ => return target.insert(node),
            };
            let other = target.unary(other, node.a);
            target.binary(op, node.a, other)
        });
        ids[id as usize] = last;
    }
    last
}

/// Encloses the nodes `order` in `slots`, given by `leaf` the variable or the column with a number.
/// A node that is not certainly defined is left empty.
pub(super) fn enclose(
    graph: &Graph,
    order: &[Id],
    slots: &mut [Interval],
    leaf: impl Fn(usize) -> Interval,
) {
    for &id in order {
        let node @ Node { op, a, b, c } = graph.node(id);
        let at = |id: Id| slots[id as usize];
        #[expect(clippy::wildcard_enum_match_arm, reason = "the rest are steps, or left empty")]
        let value = match op {
            Op::Variable | Op::Load => leaf(c as usize),
            Op::Number => node.value().into(),
            Op::Inexact => {
                let [lo, hi] = graph.enclosures()[a as usize];
                Interval::raw(lo, hi)
            }
            Op::Select if at(a) == Interval::ONE => at(b),
            Op::Select if at(a) == Interval::ZERO => at(c),
            _ if node.operands().any(|operand| at(operand).is_empty()) => Interval::EMPTY,
            Op::Provided => at(a),
            Op::Not => Interval::ONE - at(a),
            Op::And => Step { op: Op::Min, a, b, c }.evaluate(slots),
            Op::Or => Step { op: Op::Max, a, b, c }.evaluate(slots),
            _ if op.method().is_some() && is_defined(node, at(a), at(b)) => {
                Step { op, a, b, c }.evaluate(slots)
            }
            _ => Interval::EMPTY,
        };
        slots[id as usize] = value;
    }
}
