//! One operation on values: folded where the data allows it, and else a step.

use super::builder::{Builder, ONE, Value, ZERO};
use crate::arithmetic::{Arithmetic, Constant};
use crate::function::tape::{Op, Step};

/// Whether `Scale` can take it as its factor.
fn is_scale(constant: Constant) -> bool {
    constant.enclosure.lo() > 0.0 && constant.enclosure.hi() < f64::INFINITY
}

/// A value without the sign that it is waiting with.
fn unsigned(value: Value) -> (Value, bool) {
    match value {
        Value::Negated(slot) => (Value::Slot(slot), true),
        _ => (value, false),
    }
}

impl Builder {
    /// The result, if all operands are constants.
    #[inline]
    fn evaluate(&mut self, op: Op, operands: &[Value], exponent: u32) -> Option<Value> {
        let padded = |place: usize| self.known(operands[place.min(operands.len() - 1)]);
        let constants = [padded(0)?, padded(1)?, padded(2)?];
        let c = if op == Op::Select { 2 } else { exponent };
        Some(self.constant(Step { op, a: 0, b: 1, c }.evaluate(&constants)))
    }

    /// One step for an operation that depends on the variables, whatever the constants are.
    #[inline]
    pub(super) fn verbatim(&mut self, op: Op, operands: &[Value], exponent: u32) -> Value {
        if !operands.iter().any(|operand| matches!(operand, Value::Slot(_))) {
            return self.fold(op, operands, exponent);
        }
        let scales = |this: &Self| this.known(operands[1]).is_some_and(is_scale);
        let op = match op {
            Op::Mul | Op::Scale if scales(self) => Op::Scale,
            Op::Scale => {
                // The factor has overflowed or underflowed.
                self.kernel = None;
                Op::Mul
            }
            op => op,
        };
        self.push(op, operands, exponent)
    }

    /// The step for the common operations that have nothing to fold. `b` is `a` for a unary one.
    #[inline(always)]
    pub(super) fn plain(&mut self, op: Op, a: Value, b: Value, exponent: u32) -> Option<Value> {
        let Value::Slot(a) = a else { return None };
        let b = match (op, b) {
            (Op::Neg | Op::Select, _) => return None,
            (_, Value::Slot(b)) if op != Op::Mul || a != b => b,
            (Op::Add | Op::Sub, Value::Constant(_)) if b != ZERO => self.slot(b).ok()?,
            (Op::Scale, _) if b != ONE && is_scale(self.known(b)?) => self.slot(b).ok()?,
            _ => return None,
        };
        Some(self.append(Step { op, a, b, c: exponent }))
    }

    pub(super) fn fold(&mut self, op: Op, operands: &[Value], exponent: u32) -> Value {
        if let Some(constant) = self.evaluate(op, operands, exponent) {
            return constant;
        }
        match (op, operands) {
            (Op::Add, &[a, b]) => self.add(a, b),
            (Op::Sub, &[a, b]) => {
                let negated = self.signed(b, true);
                self.add(a, negated)
            }
            (Op::Neg, &[a]) => self.signed(a, true),
            (Op::Mul | Op::Scale, &[a, b]) => self.multiply(a, b),
            (Op::Div, &[ZERO, _]) | (Op::Select, &[_, ZERO, ZERO]) => self.discarding(ZERO),
            (Op::Select, &[ONE, taken, _] | &[ZERO, _, taken]) => self.discarding(taken),
            (Op::Pow, &[base, exponent]) => self.power(base, exponent),
            (Op::Square | Op::Abs | Op::Cos | Op::Cosh | Op::NonZero, &[Value::Negated(slot)]) => {
                self.push(op, &[Value::Slot(slot)], 0)
            }
            (Op::Min, &[Value::Infinite(1), other] | &[other, Value::Infinite(1)])
            | (Op::Max, &[Value::Infinite(-1), other] | &[other, Value::Infinite(-1)]) => other,
            (Op::NonZero, [Value::Infinite(_)]) => ONE,
            (Op::Positive | Op::NonNegative, &[Value::Infinite(sign)]) => {
                self.exact(f64::from(sign > 0))
            }
            (Op::Sign, &[Value::Infinite(sign)]) => self.exact(sign.into()),
            _ => self.push(op, operands, exponent),
        }
    }

    /// "And" or "or", whichever `decisive` settles.
    pub(super) fn connect(&mut self, decisive: Value, a: Value, b: Value) -> Value {
        match (a, b) {
            _ if a == decisive || b == decisive => self.discarding(decisive),
            (ZERO | ONE, other) | (other, ZERO | ONE) => other,
            _ if a == b => a,
            _ => self.fold(if decisive == ZERO { Op::Min } else { Op::Max }, &[a, b], 0),
        }
    }

    /// `result`, for which an operand is not needed after all.
    fn discarding(&mut self, result: Value) -> Value {
        self.has_dead_steps = true;
        result
    }

    fn signed(&mut self, value: Value, flip: bool) -> Value {
        match (value, self.known(value)) {
            _ if !flip => value,
            (Value::Slot(slot), _) => Value::Negated(slot),
            (Value::Negated(slot), _) => Value::Slot(slot),
            (Value::Infinite(sign), _) => Value::Infinite(-sign),
            (_, Some(constant)) => self.constant(Constant::neg(constant)),
            _ => value,
        }
    }

    fn add(&mut self, a: Value, b: Value) -> Value {
        let is_finite = |value| !matches!(value, Value::Infinite(_) | Value::Fault(_));
        match (a, b) {
            (ZERO, other) | (other, ZERO) => other,
            (Value::Infinite(sign), other) | (other, Value::Infinite(sign)) if is_finite(other) => {
                self.discarding(Value::Infinite(sign))
            }
            _ => match (unsigned(a), unsigned(b)) {
                ((a, false), (b, true)) | ((b, true), (a, false)) => self.push(Op::Sub, &[a, b], 0),
                ((a, negated), (b, _)) => {
                    let sum = self.push(Op::Add, &[a, b], 0);
                    self.signed(sum, negated)
                }
            },
        }
    }

    fn multiply(&mut self, a: Value, b: Value) -> Value {
        // Zero wins over a fault too: it is the weight of an arm that is not taken.
        if a == ZERO || b == ZERO {
            return self.discarding(ZERO);
        }
        let (a, b) = if let Value::Constant(_) = a { (b, a) } else { (a, b) };
        let ((a, first), (mut b, mut second)) = (unsigned(a), unsigned(b));
        if self.known(b).is_some_and(|constant| constant.enclosure.hi() < 0.0) {
            (b, second) = (self.signed(b, true), true);
        }
        let product = match self.known(b) {
            _ if b == ONE => a,
            Some(constant) if is_scale(constant) => self.push(Op::Scale, &[a, b], 0),
            _ if a == b => self.push(Op::Square, &[a], 0),
            _ => self.push(Op::Mul, &[a, b], 0),
        };
        self.signed(product, first != second)
    }

    fn power(&mut self, base: Value, exponent: Value) -> Value {
        let exact = self
            .known(exponent)
            .filter(|constant| constant.enclosure.lo() == constant.enclosure.hi());
        match exact.map(|constant| constant.enclosure.lo()) {
            Some(0.0) => self.discarding(ONE),
            Some(1.0) => base,
            Some(2.0) => self.fold(Op::Square, &[base], 0),
            Some(-1.0) => self.push(Op::Recip, &[base], 0),
            Some(0.5) => self.push(Op::Sqrt, &[base], 0),
            Some(whole) if f64::from(whole as i32) == whole => {
                self.push(Op::Powi, &[base], (whole as i32).cast_unsigned())
            }
            _ => self.push(Op::Pow, &[base, exponent], 0),
        }
    }
}
