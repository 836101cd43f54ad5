//! Truth values. A test that the signs decide is dropped.

use crate::graph::{Graph, Id, ONE, Op, Signs, ZERO};

impl Graph {
    pub fn is_positive(&self, id: Id) -> bool {
        self.signs(id) == Signs::POSITIVE
    }

    /// The truth of `NonNegative`, `Positive`, `NonZero` or `Whole`.
    pub fn test(&mut self, op: Op, mut a: Id) -> Id {
        loop {
            let (node, Signs { negative, zero, positive }) = (self.node(a), self.signs(a));
            let (can_hold, can_fail) = match (op, node.op) {
                (Op::NonNegative, _) => (zero || positive, negative),
                (Op::Positive, _) => (positive, negative || zero),
                (Op::NonZero, _) => (negative || positive, zero),
                (_, Op::Inexact) => {
                    let [lo, hi] = self.enclosure(node);
                    (lo.ceil() <= hi, true)
                }
                _ => (true, true),
            };
            if !can_hold || !can_fail {
                return if can_hold { ONE } else { ZERO };
            }
            // Tests look through what keeps the sign, so that more of them are equal, and so that
            // an underflow cannot leave them undecided.
            a = match (op, node.op) {
                (Op::Whole, _) => break,
                (_, Op::Mul) if self.is_positive(node.b) => node.a,
                (_, Op::Sqrt) | (Op::NonZero, Op::Neg | Op::Abs | Op::Powi) => node.a,
                (Op::Positive, Op::Abs) => return self.test(Op::NonZero, node.a),
                (Op::NonZero, _) if !negative => return self.unary(Op::Positive, a),
                _ => break,
            };
        }
        self.unary(op, a)
    }

    /// A test that was written. One of a whole number is made halfway to the next, where the
    /// widening of intervals cannot leave it undecided.
    pub(crate) fn comparison(&mut self, op: Op, a: Id) -> Id {
        let truth = self.test(op, a);
        if truth <= ONE || !self.varies(a) || !self.is_whole(a) {
            return truth;
        }
        let shift = self.number(if op == Op::NonNegative { 0.5 } else { -0.5 });
        let a = if op == Op::NonZero { self.magnitude(a) } else { a };
        let shifted = self.add(a, shift);
        self.unary(Op::Positive, shifted)
    }

    pub fn not(&mut self, a: Id) -> Id {
        let node = self.node(a);
        if node.op == Op::Not { node.a } else { self.unary(Op::Not, a) }
    }

    pub fn and(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::And, ZERO, a, b)
    }

    pub fn or(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::Or, ONE, a, b)
    }

    fn connect(&mut self, op: Op, decisive: Id, a: Id, b: Id) -> Id {
        let (low, high) = (a.min(b), a.max(b));
        let opposite = self.node(high).op == Op::Not && self.node(high).a == low;
        if a == decisive || b == decisive || opposite {
            decisive
        } else if low <= ONE || low == high {
            high
        } else {
            self.binary(op, low, high)
        }
    }

    pub fn choose(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let node = self.node(condition);
        let is_truth = |id: Id| id <= ONE || self.node(id).op.is_truth();
        match (then, otherwise) {
            _ if node.op == Op::Not => self.choose(node.a, otherwise, then),
            (_, ZERO) if is_truth(then) => self.and(condition, then),
            (ONE, _) if is_truth(otherwise) => self.or(condition, otherwise),
            _ => self.select(condition, then, otherwise),
        }
    }
}
