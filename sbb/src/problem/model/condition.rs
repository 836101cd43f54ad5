//! Comparisons of expressions.

use std::ops::{BitAnd, BitOr, Not};

use sbb_graph::Op;

use super::Expr;

/// A statement about the variables, to [impose](super::Model::subject_to) or to branch on.
///
/// `&`, `|` and `!` work as Rust's `&&`, `||` and `!` do in a
/// [`#[constraint]`](macro@crate::constraint).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Condition(pub(super) Expr);

impl Expr {
    /// `self <= other`.
    pub fn le(&self, other: impl Into<Self>) -> Condition {
        Condition::of(Op::NonNegative, other.into() - self)
    }

    /// `self < other`.
    pub fn lt(&self, other: impl Into<Self>) -> Condition {
        Condition::of(Op::Positive, other.into() - self)
    }

    /// `self >= other`.
    pub fn ge(&self, other: impl Into<Self>) -> Condition {
        other.into().le(self)
    }

    /// `self > other`.
    pub fn gt(&self, other: impl Into<Self>) -> Condition {
        other.into().lt(self)
    }

    /// `self == other`. As a constraint it holds within the solver's equality tolerance.
    pub fn equals(&self, other: impl Into<Self>) -> Condition {
        !Condition::of(Op::NonZero, self - other.into())
    }
}

impl Condition {
    fn of(test: Op, difference: Expr) -> Self {
        Self(Expr::apply(test, [difference], 0))
    }

    /// `if self { then } else { otherwise }`.
    pub fn select(self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
        Expr::apply(Op::Select, [self.0, then.into(), otherwise.into()], 0)
    }
}

impl From<bool> for Condition {
    fn from(holds: bool) -> Self {
        Self(f64::from(holds).into())
    }
}

impl Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        Self::of(Op::Not, self.0)
    }
}

impl BitAnd for Condition {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.select(other.0, 0.0))
    }
}

impl BitOr for Condition {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.select(1.0, other.0))
    }
}
