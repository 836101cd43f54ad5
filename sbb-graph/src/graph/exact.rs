//! The constructor for a node as written: it folds only what keeps both value and domain.

use super::{Graph, Id, Node, ONE, Op, ZERO};

impl Graph {
    /// The node as written, or its value if that is exact.
    pub fn insert(&mut self, node: Node) -> Id {
        let Node { op, a, b, c } = node;
        if op.arity() == 0 || op.is_in_loop() {
            return self.intern(node);
        }
        if let Some(lifted) = self.lift_proviso(node) {
            return lifted;
        }
        let folded = if op == Op::Select {
            [(a == ZERO, c), (a == ONE || b == c, b)].into_iter().find(|arm| arm.0).map(|arm| arm.1)
        } else if op == Op::Floor && self.is_whole(a) {
            Some(a)
        } else if let Some(first) = self.exact(a)
            && let Some(second) = if op.arity() == 2 { self.exact(b) } else { Some(first) }
        {
            fold(node, first, second).map(|value| self.number(value))
        } else {
            self.fold_infinite(node)
        };
        folded.unwrap_or_else(|| self.intern(node))
    }

    /// `value`, at the points where `operand` is defined.
    pub fn provided(&mut self, value: Id, operand: Id) -> Id {
        if value == operand || !self.is_partial(operand) {
            return value;
        }
        let inner = self.node(value);
        if inner.op == Op::Provided {
            // One level, so that a constant stays in sight.
            let both = self.intern(Node { op: Op::Provided, a: inner.b, b: operand, c: 0 });
            return self.intern(Node { b: both, ..inner });
        }
        self.intern(Node { op: Op::Provided, a: value, b: operand, c: 0 })
    }

    /// Moves the proviso of a known operand outward, so that the operation can fold.
    fn lift_proviso(&mut self, node: Node) -> Option<Id> {
        let used = if node.op == Op::Select { 1 } else { node.op.arity() };
        let held = node.operands().take(used).find(|&operand| {
            let Node { op, a, .. } = self.node(operand);
            op == Op::Provided && (self.exact(a).is_some() || self.infinite(a).is_some())
        })?;
        let Node { a: known, b: proviso, .. } = self.node(held);
        let value = self.insert(node.map(|operand| if operand == held { known } else { operand }));
        Some(self.provided(value, proviso))
    }

    /// The sign of an infinity.
    fn infinite(&self, id: Id) -> Option<f64> {
        let node = self.node(id);
        let is_negated = node.op == Op::Neg;
        let magnitude = if is_negated { self.node(node.a) } else { node };
        (magnitude.op == Op::Infinity).then_some(if is_negated { -1.0 } else { 1.0 })
    }

    /// What is done with the seed of a minimum or maximum.
    fn fold_infinite(&mut self, node: Node) -> Option<Id> {
        let Node { op, a, b, .. } = node;
        let second = if op.arity() == 2 { self.infinite(b) } else { None };
        let (sign, other) = match (self.infinite(a), second) {
            (None, None) => return None,
            (Some(sign), _) if op == Op::Neg => return (sign < 0.0).then(|| self.node(a).a),
            (Some(sign), _) if matches!(op, Op::NonNegative | Op::Positive | Op::NonZero) => {
                return fold(node, sign, sign).map(|truth| self.number(truth));
            }
            (Some(sign), _) => (sign, b),
            (None, Some(sign)) => (if op == Op::Sub { -sign } else { sign }, a),
        };
        if op == if sign > 0.0 { Op::Min } else { Op::Max } {
            return Some(other);
        }
        if !matches!(op, Op::Add | Op::Sub) || self.infinite(other).is_some() {
            return None;
        }
        let infinity = self.leaf(Op::Infinity, 0);
        let infinity = if sign < 0.0 { self.unary(Op::Neg, infinity) } else { infinity };
        Some(self.provided(infinity, other))
    }
}

pub(crate) fn exact_sum(a: f64, b: f64) -> Option<f64> {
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
#[expect(clippy::wildcard_enum_match_arm, reason = "the rest stay as they are written")]
fn fold(node: Node, a: f64, b: f64) -> Option<f64> {
    use Op::*;
    match node.op {
        Add => exact_sum(a, b),
        Sub => exact_sum(a, -b),
        Mul => exact_product(a, b),
        Div => exact_quotient(a, b),
        Powi => exact_power(a, node.c.cast_signed()),
        Sqrt => Some(a.sqrt()).filter(|&root| exact_product(root, root) == Some(a)),
        Neg => Some(-a),
        Abs => Some(a.abs()),
        Min => Some(a.min(b)),
        Max => Some(a.max(b)),
        Floor => Some(a.floor()),
        Truncate => Some(a.trunc()),
        NonNegative => Some(f64::from(a >= 0.0)),
        Positive => Some(f64::from(a > 0.0)),
        NonZero => Some(f64::from(a != 0.0)),
        Whole => Some(f64::from(a.fract() == 0.0)),
        Not => Some(1.0 - a),
        Check if b == 1.0 => Some(a),
        _ => None,
    }
}
