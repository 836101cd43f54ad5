//! A tree as an expression of a run-time model, which needs no compiler.

use sbb::model::{Condition, Expr};

use super::operation;
use crate::tree::Meaning;

#[derive(Clone)]
pub enum Traced {
    Fixed(f64),
    Number(Expr),
    Truth(Condition),
}

/// A model may refuse a constant such as `asin(0.6 + 0.4)`, which it cannot tell to be defined.
pub fn is_too_close(error: &sbb::Error) -> bool {
    error.to_string().contains("after rounding")
}

impl Traced {
    pub fn expression(&self) -> Expr {
        match self.clone() {
            Self::Fixed(value) => value.into(),
            Self::Number(number) => number,
            Self::Truth(truth) => truth.select(Expr::from(1.0), Expr::from(0.0)),
        }
    }

    pub fn condition(&self) -> Condition {
        match self.clone() {
            Self::Truth(truth) => truth,
            number => number.expression().gt(Expr::from(0.5)),
        }
    }
}

impl Meaning for Traced {
    fn number(value: f64) -> Self {
        Self::Fixed(value)
    }

    fn call(name: &str, operands: &[Self]) -> Self {
        let [a, b, c] = [0, 1, 2].map(|i| operands[i.min(operands.len() - 1)].expression());
        match (name, operands) {
            ("<", _) => Self::Truth(a.lt(b)),
            ("<=", _) => Self::Truth(a.le(b)),
            (">", _) => Self::Truth(a.gt(b)),
            (">=", _) => Self::Truth(a.ge(b)),
            ("==", _) => Self::Truth(a.equals(b)),
            ("!=", _) => Self::Truth(!a.equals(b)),
            ("clamp", _) => Self::Number(a.max(b).min(c)),
            ("mul_add", _) => Self::Number(a.mul_add(b, c)),
            ("powi", &[_, Self::Fixed(power)]) => Self::Number(a.powi(power as i32)),
            ("erf", _) => Self::Number(a.erf()),
            _ => Self::Number(operation!(name, a, b)),
        }
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::Number(self.condition().select(then.expression(), otherwise.expression()))
    }
}
