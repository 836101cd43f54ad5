//! The signs that a node can have at the points where it is defined.

use super::{Graph, Node, Op};

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    const ANY: Self = Self { negative: true, zero: true, positive: true };
    const NON_NEGATIVE: Self = Self { negative: false, ..Self::ANY };
    pub const POSITIVE: Self = Self { zero: false, ..Self::NON_NEGATIVE };

    fn negated(self) -> Self {
        Self { negative: self.positive, positive: self.negative, ..self }
    }

    fn magnitude(self) -> Self {
        Self { zero: self.zero, ..Self::POSITIVE }
    }

    fn either(self, other: Self) -> Self {
        Self {
            negative: self.negative || other.negative,
            zero: self.zero || other.zero,
            positive: self.positive || other.positive,
        }
    }

    fn plus(self, other: Self) -> Self {
        let cancels = self.negative && other.positive || self.positive && other.negative;
        Self { zero: cancels || self.zero && other.zero, ..self.either(other) }
    }

    fn times(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.positive || self.positive && other.negative,
            zero: self.zero || other.zero,
            positive: self.negative && other.negative || self.positive && other.positive,
        }
    }

    fn larger(self, other: Self) -> Self {
        let both_reach_zero = (self.zero || self.negative) && (other.zero || other.negative);
        Self {
            negative: self.negative && other.negative,
            zero: both_reach_zero && (self.zero || other.zero),
            positive: self.positive || other.positive,
        }
    }

    fn power(self, exponent: i32) -> Self {
        let signs = if exponent % 2 == 0 { self.magnitude() } else { self };
        Self { zero: self.zero && exponent > 0, ..signs }
    }
}

impl Graph {
    pub(super) fn infer_signs(&self, node: Node) -> Signs {
        let a = || self.signs(node.a);
        let b = || self.signs(node.b);
        match node.op {
            Op::Number => {
                let value = node.value();
                Signs { negative: value < 0.0, zero: value == 0.0, positive: value > 0.0 }
            }
            Op::Decimal if node.value() > 0.0 => Signs::POSITIVE,
            Op::Exp | Op::Cosh | Op::Infinity => Signs::POSITIVE,
            Op::Add => a().plus(b()),
            Op::Sub => a().plus(b().negated()),
            Op::Mul => a().times(b()),
            Op::Div => a().times(b().power(-1)),
            Op::Neg => a().negated(),
            Op::Powi => a().power(node.c.cast_signed()),
            Op::Pow if !a().negative => a().magnitude(),
            Op::Sqrt | Op::Abs => a().magnitude(),
            Op::Cbrt | Op::ExpM1 | Op::Ln1p | Op::Asin | Op::Atan | Op::Sinh | Op::Tanh => a(),
            Op::Max => a().larger(b()),
            Op::Min => a().negated().larger(b().negated()).negated(),
            Op::Select => b().either(self.signs(node.c)),
            Op::Sum => Signs { zero: true, ..a() },
            Op::Acos | Op::Index => Signs::NON_NEGATIVE,
            op if op.is_truth() => Signs::NON_NEGATIVE,
            _ => Signs::ANY,
        }
    }
}
