//! A node seen as a constant times the rest.

use crate::graph::{Graph, Id, ONE, Op, ZERO};

/// `factor * core`, or its negative. The core of a constant is 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) negative: bool,
    pub(super) factor: Id,
    pub(super) core: Id,
}

impl Term {
    pub(super) fn of_core(core: Id) -> Self {
        Self { negative: false, factor: ONE, core }
    }

    pub(super) fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}

impl Graph {
    pub(super) fn term(&mut self, id: Id) -> Term {
        let node = self.node(id);
        if node.op == Op::Neg {
            self.term(node.a).negated()
        } else if node.op == Op::Number && node.value() < 0.0 {
            Term { negative: true, factor: self.number(-node.value()), core: ONE }
        } else if !self.varies(id) {
            Term { negative: false, factor: id, core: ONE }
        } else if node.op == Op::Mul && !self.varies(node.b) && !self.is_extreme(node.b) {
            Term { negative: false, factor: node.b, core: node.a }
        } else {
            Term::of_core(id)
        }
    }

    /// A literal so large or small that merging it with others could overflow or underflow.
    fn is_extreme(&self, id: Id) -> bool {
        let node = self.node(id);
        matches!(node.op, Op::Number | Op::Inexact) && !(1e-60..1e60).contains(&node.value())
    }

    pub(super) fn build(&mut self, term: Term) -> Id {
        let magnitude = match (term.factor, term.core) {
            (ZERO, _) => return ZERO,
            (ONE, other) | (other, ONE) => other,
            (factor, core) => self.binary(Op::Mul, core, factor),
        };
        if term.negative { self.unary(Op::Neg, magnitude) } else { magnitude }
    }

    /// `term` times the sign and factor of `by`.
    pub(super) fn scaled(&mut self, term: Term, by: Term) -> Term {
        let factor = match (term.factor, by.factor) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            (a, b) if a == b => self.unary_with(Op::Powi, a, 2),
            (a, b) if self.is_reciprocal(a, b) || self.is_reciprocal(b, a) => ONE,
            (a, b) => self.binary(Op::Mul, a.min(b), a.max(b)),
        };
        Term { negative: term.negative != by.negative, factor, core: term.core }
    }

    fn is_reciprocal(&self, a: Id, b: Id) -> bool {
        let node = self.node(a);
        node.op == Op::Powi && node.a == b && node.c.cast_signed() == -1
    }

    pub(crate) fn negate(&mut self, a: Id) -> Id {
        let node = self.node(a);
        if node.op == Op::Neg { node.a } else { self.unary(Op::Neg, a) }
    }
}
