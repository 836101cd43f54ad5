//! Constructors that simplify what they build.
//!
//! Each rewrite is right wherever its input is defined, and its result is defined there too. It
//! may be defined in more places: [`crate::passes`] takes the domain from the graph as written.
//! The aim is few operations and little overestimation under interval evaluation, so products are
//! never multiplied out. Every search of a subexpression is bounded, which keeps the time linear.

mod entropy;
mod logic;
mod product;
mod reduction;
mod sum;
mod term;

use crate::graph::{Graph, Id, Node, ONE, Op, ZERO};

impl Graph {
    /// Simplifies an operation whose operands are simplified.
    #[expect(clippy::wildcard_enum_match_arm, reason = "the rest have no rewrite")]
    pub(crate) fn simplified(&mut self, node: Node) -> Id {
        let Node { op, a, b, c } = node;
        match op {
            Op::Add => self.add(a, b),
            Op::Sub => self.subtract(a, b),
            Op::Neg => self.negate(a),
            Op::Mul => self.multiply(a, b),
            Op::Div => self.divide(a, b),
            Op::Powi => self.power(a, c.cast_signed()),
            Op::Pow => self.real_power(a, b),
            Op::Abs => self.magnitude(a),
            Op::Min | Op::Max => self.extreme(op, a, b),
            Op::NonNegative | Op::Positive | Op::NonZero => self.comparison(op, a),
            Op::Whole => self.test(op, a),
            Op::Provided => a,
            Op::Not => self.not(a),
            Op::Select => self.choose(a, b, c),
            Op::Sum => self.sum_over(c, a),
            Op::All => self.all_over(c, a),
            Op::Undefined => ZERO,
            Op::Ln if self.node(a).op == Op::Exp => self.node(a).a,
            Op::Ln if a == ONE => ZERO,
            Op::Exp | Op::Cos | Op::Cosh if a == ZERO => ONE,
            Op::Sin if a == ZERO => ZERO,
            Op::Sqrt if self.node(a).op == Op::Powi && self.node(a).c == 2 => {
                self.magnitude(self.node(a).a)
            }
            _ => self.insert(node),
        }
    }

    fn magnitude(&mut self, a: Id) -> Id {
        let signs = self.signs(a);
        match (signs.negative, signs.positive) {
            (false, _) => a,
            (true, false) => self.negate(a),
            (true, true) => self.unary(Op::Abs, a),
        }
    }

    fn extreme(&mut self, op: Op, a: Id, b: Id) -> Id {
        let ordered = |low: Id, high: Id| !self.signs(low).positive && !self.signs(high).negative;
        let (low, high) = match (a == b || ordered(a, b), ordered(b, a)) {
            (true, _) => (a, b),
            (_, true) => (b, a),
            _ => return self.binary(op, a.min(b), a.max(b)),
        };
        if op == Op::Min { low } else { high }
    }
}
