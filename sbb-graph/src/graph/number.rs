//! Literals, and the arithmetic on them that has no rounding error.

use std::cmp::Ordering;

use super::{Graph, Id, Node, Op};

/// The bits of a decimal's `a` that say where the true number may lie, seen from its f64.
const BELOW: u32 = 1;
const ABOVE: u32 = 2;

impl Node {
    fn literal(op: Op, a: u32, value: f64) -> Self {
        let bits = value.to_bits();
        Self { op, a, b: bits as u32, c: (bits >> 32) as u32 }
    }

    /// The f64 of a `Number` or `Decimal`.
    pub fn value(self) -> f64 {
        f64::from_bits(u64::from(self.c) << 32 | u64::from(self.b))
    }
}

/// The power of ten just above the leading digit, and the digits without outer zeros.
fn scientific(text: &str) -> (i64, String) {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let significant = digits.trim_start_matches('0');
    if significant.is_empty() {
        return (i64::MIN, String::new());
    }
    // An exponent too long to parse belongs to a number that underflows.
    let exponent = i64::from(exponent.parse().unwrap_or(i32::MIN));
    let power = exponent + significant.len() as i64 - fraction.len() as i64;
    (power, significant.trim_end_matches('0').to_owned())
}

impl Graph {
    pub fn number(&mut self, value: f64) -> Id {
        // Adding zero turns -0 into 0.
        self.intern(Node::literal(Op::Number, 0, value + 0.0))
    }

    /// The literal without a sign that is written `text` and rounds to the finite `value`.
    pub fn decimal(&mut self, text: &str, value: f64) -> Id {
        let written = scientific(text);
        // No f64 has more than 767 significant digits.
        let side = match written.cmp(&scientific(&format!("{value:.767e}"))) {
            Ordering::Equal => return self.number(value),
            Ordering::Less => BELOW,
            Ordering::Greater => ABOVE,
        };
        self.inexact(format!("{written:?}"), side, value)
    }

    /// The positive constant of mathematics called `name`, which rounds to `value`.
    pub fn irrational(&mut self, name: &str, value: f64) -> Id {
        self.inexact(name.to_owned(), BELOW | ABOVE, value)
    }

    fn inexact(&mut self, name: String, side: u32, value: f64) -> Id {
        let next = self.decimals.len() as u32;
        let identity = *self.decimals.entry(name).or_insert(next);
        self.intern(Node::literal(Op::Decimal, identity << 2 | side, value))
    }

    /// The value of a node that is exactly an f64.
    pub fn exact(&self, id: Id) -> Option<f64> {
        let node = self.node(id);
        if let Op::Number = node.op { Some(node.value()) } else { None }
    }

    /// The value of a node that is a whole number.
    pub fn whole(&self, id: Id) -> Option<i64> {
        let value = self.exact(id)?;
        (value.fract() == 0.0 && value.abs() <= 2f64.powi(53)).then_some(value as i64)
    }
}

pub fn exact_sum(a: f64, b: f64) -> Option<f64> {
    let sum = a + b;
    // The difference from the larger operand is computed exactly, so it shows any rounding.
    (sum - a == b && sum - b == a).then_some(sum)
}

fn exact_product(a: f64, b: f64) -> Option<f64> {
    let product = a * b;
    // The fused residual can itself underflow when the product is tiny.
    let exact = product.abs() > 1e-250 && a.mul_add(b, -product) == 0.0;
    (exact || a == 0.0 || b == 0.0).then_some(product)
}

fn exact_quotient(a: f64, b: f64) -> Option<f64> {
    (b != 0.0 && exact_product(a / b, b) == Some(a)).then_some(a / b)
}

fn exact_power(base: f64, exponent: i32) -> Option<f64> {
    if exponent.unsigned_abs() > 64 {
        return None;
    }
    let power = (0..exponent.abs()).try_fold(1.0, |power, _| exact_product(power, base))?;
    if exponent < 0 { exact_quotient(1.0, power) } else { Some(power) }
}

/// The result of `node` on the operands `a` and `b`, if it is defined and exactly an f64.
pub(super) fn fold(node: Node, a: f64, b: f64) -> Option<f64> {
    match node.op {
        Op::Add => exact_sum(a, b),
        Op::Sub => exact_sum(a, -b),
        Op::Mul => exact_product(a, b),
        Op::Div => exact_quotient(a, b),
        Op::Powi => exact_power(a, node.c.cast_signed()),
        Op::Sqrt => Some(a.sqrt()).filter(|&root| exact_product(root, root) == Some(a)),
        Op::Neg => Some(-a),
        Op::Abs => Some(a.abs()),
        Op::Min => Some(a.min(b)),
        Op::Max => Some(a.max(b)),
        Op::Truncate => Some(a.trunc()),
        Op::NonNegative => Some(f64::from(a >= 0.0)),
        Op::Positive => Some(f64::from(a > 0.0)),
        Op::NonZero => Some(f64::from(a != 0.0)),
        Op::Whole => Some(f64::from(a.fract() == 0.0)),
        Op::Not => Some(1.0 - a),
        Op::Check if b == 1.0 => Some(a),
        _ => None,
    }
}
