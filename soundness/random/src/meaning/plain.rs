//! The value of a tree in plain floats, which guides the search for low points.

use super::operation;
use crate::tree::Meaning;

impl Meaning for f64 {
    fn number(value: f64) -> Self {
        value
    }

    fn call(name: &str, operands: &[Self]) -> Self {
        let [a, b, c] = [0, 1, 2].map(|i| operands[i.min(operands.len() - 1)]);
        match name {
            _ if operands.iter().any(|x| x.is_nan()) => f64::NAN,
            "<" => (a < b).into(),
            "<=" => (a <= b).into(),
            ">" => (a > b).into(),
            ">=" => (a >= b).into(),
            "==" => (a == b).into(),
            "!=" => (a != b).into(),
            "clamp" => a.max(b).min(c),
            "mul_add" => a.mul_add(b, c),
            "powi" => a.powi(b as i32),
            "erf" => sbb::math::erf(a),
            _ => operation!(name, a, b),
        }
    }

    fn choose(self, then: Self, otherwise: Self) -> Self {
        if self.is_nan() {
            self
        } else if self > 0.0 {
            then
        } else {
            otherwise
        }
    }
}
