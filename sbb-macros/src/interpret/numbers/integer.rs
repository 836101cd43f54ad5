//! The division, the bits and the methods of integers.

use sbb_graph::{Id, ONE, Op, ZERO};

use super::kind::Width;
use super::{Class, Kind};
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};

pub(super) const BY_ZERO: &str = "a whole number is divided by zero";

impl<'a> Interpreter<'a> {
    /// `a / b` in the type `kind`, where the least value divided by -1 overflows.
    pub(super) fn integer_quotient(&mut self, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        let quotient = self.whole_quotient(a, b)?;
        let is_unsigned =
            matches!(self.kinds.class(kind), Class::Integer(width) if !width.is_signed);
        if is_unsigned || !self.graph.signs(b).negative || self.graph.varies(quotient) {
            self.note_quotient(quotient, a, kind);
            return Ok(quotient);
        }
        self.fit(quotient, kind)
    }

    pub(in crate::interpret) fn whole_quotient(&mut self, a: Id, b: Id) -> Outcome<Id> {
        if !self.graph.varies(b) {
            let divisible = self.graph.unary(Op::NonZero, b);
            self.require(divisible, BY_ZERO)?;
        }
        if let (Some(a), Some(b)) = (self.graph.whole(a), self.graph.whole(b)) {
            return Ok(self.integer(a.checked_div(b).unwrap_or(0)));
        }
        if !self.graph.varies(a) && !self.graph.varies(b) {
            let quotient = self.graph.binary(Op::Div, a, b);
            return Ok(self.graph.unary(Op::Truncate, quotient));
        }
        // With half a unit more, no quotient lies on a jump.
        let (half, [size, divisor]) = (self.graph.number(0.5), [a, b].map(|id| self.magnitude(id)));
        let padded = self.graph.binary(Op::Add, size, half);
        let quotient = self.graph.binary(Op::Div, padded, divisor);
        let quotient = self.graph.unary(Op::Floor, quotient);
        Ok([a, b]
            .into_iter()
            .fold(quotient, |quotient, operand| self.with_sign_of(quotient, operand)))
    }

    fn magnitude(&mut self, id: Id) -> Id {
        self.with_sign_of(id, id)
    }

    /// `id`, negated where the whole number `sign` is negative.
    fn with_sign_of(&mut self, id: Id, sign: Id) -> Id {
        if !self.graph.signs(sign).negative {
            return id;
        }
        let (is_negative, negated) = (self.whole_less(sign, ZERO), self.graph.unary(Op::Neg, id));
        self.graph.select(is_negative, negated, id)
    }

    /// A quotient that depends on the variables is known only to fit its type.
    fn note_quotient(&mut self, quotient: Id, dividend: Id, kind: Kind) {
        if let (Class::Integer(width), true) =
            (self.kinds.class(kind), self.graph.varies(dividend) || self.graph.varies(quotient))
        {
            let (lo, hi) = (self.graph.number(width.range()[0]), self.just_below(width));
            self.note_rounded(quotient, lo, hi);
        }
    }

    pub(super) fn note_remainder(&mut self, rest: Id, divisor: Id, kind: Kind) {
        if self.graph.varies(divisor) {
            self.note_quotient(rest, divisor, kind);
        } else if self.graph.varies(rest) && self.kinds.is_whole(kind) {
            let size = self.graph.unary(Op::Abs, divisor);
            let hi = self.minus(size, ONE);
            let is_unsigned =
                matches!(self.kinds.class(kind), Class::Integer(width) if !width.is_signed);
            let lo = if is_unsigned { ZERO } else { self.graph.unary(Op::Neg, hi) };
            self.note_rounded(rest, lo, hi);
        }
    }

    fn width(&mut self, kind: Kind) -> Outcome<Width> {
        match self.kinds.class(kind) {
            Class::Integer(width) => Ok(width),
            _ => self.refuse("this depends on the integer's width, which sbb cannot see here: give it a type, as in `n as u32`"),
        }
    }

    pub(super) fn bitwise(&mut self, name: &str, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        let class = self.kinds.class(kind);
        if matches!(name, "shl" | "shr") {
            return self.shifted(name, a, b, kind);
        }
        if let Class::Like(table, false) = class {
            self.require_type(
                table,
                false,
                "a bit operation is applied to an integer of the data",
            )?;
        }
        if matches!(class, Class::Truth | Class::Like(_, false)) {
            // Both sides are evaluated, but one that does not matter is not used.
            return Ok(match name {
                "bitand" => self.both(a, b),
                "bitor" => self.one_of(a, b),
                _ => self.compare("ne", a, b, Kind::TRUTH),
            });
        }
        let is_mask =
            |id: Id| self.graph.whole(id).is_some_and(|mask| mask > 0 && mask & (mask + 1) == 0);
        if name == "bitand" && is_mask(b) && self.graph.whole(a).is_none() {
            let period = self.plus(b, ONE);
            return self.euclidean("rem_euclid", a, period, kind);
        }
        let role = "an operand of a bit operation";
        let (a, b) = (self.known(a, role)?, self.known(b, role)?);
        Ok(self.integer(match name {
            "bitand" => a & b,
            "bitor" => a | b,
            _ => a ^ b,
        }))
    }

    fn shifted(&mut self, name: &str, a: Id, by: Id, kind: Kind) -> Outcome<Id> {
        let (by, two) = (self.fixed(by, "a shift")?, self.graph.number(2.0));
        let factor = match self.graph.whole(by) {
            Some(by @ 0..128) => self.graph.number(2f64.powi(by as i32)),
            _ => self.graph.binary(Op::Pow, two, by),
        };
        let is_forward = self.at_most(ZERO, by);
        self.require(is_forward, "a shift is negative")?;
        match self.kinds.class(kind) {
            Class::Integer(width) => {
                let bits = self.integer(width.bits.into());
                let is_short = self.less(by, bits);
                self.require(is_short, "a shift is as long as its integer")?;
            }
            _ => {
                let half = self.graph.binary(Op::Div, factor, two);
                self.fit(half, kind)?;
            }
        }
        if name == "shr" {
            return self.euclidean("div_euclid", a, factor, kind);
        }
        let product = self.graph.binary(Op::Mul, a, factor);
        match self.kinds.class(kind) {
            Class::Integer(width) => self.wrapped(product, width),
            _ if self.graph.varies(product) => self.width(kind).map(|_| product),
            _ => self.fit(product, kind),
        }
    }

    /// `div_euclid` or `rem_euclid`, of integers or of real numbers.
    pub(super) fn euclidean(&mut self, name: &str, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        let (is_whole, mut dividend) = (self.kinds.is_whole(kind), a);
        if is_whole && !self.graph.varies(b) {
            let divisible = self.graph.unary(Op::NonZero, b);
            self.require(divisible, BY_ZERO)?;
        }
        if is_whole && self.graph.varies(a) {
            let half = self.graph.number(0.5);
            dividend = self.graph.binary(Op::Add, a, half);
        }
        let size = if self.graph.signs(b).negative { self.graph.unary(Op::Abs, b) } else { b };
        let turns = match (self.graph.whole(a), self.graph.whole(size)) {
            (Some(a), Some(size @ 1..)) => self.integer(a.div_euclid(size)),
            _ => {
                let quotient = self.graph.binary(Op::Div, dividend, size);
                self.graph.unary(Op::Floor, quotient)
            }
        };
        if name == "div_euclid" {
            let (is_negative, negated) = (self.less(b, ZERO), self.graph.unary(Op::Neg, turns));
            let quotient = self.graph.select(is_negative, negated, turns);
            self.note_quotient(quotient, a, kind);
            return if is_negative == ZERO { Ok(quotient) } else { self.fit(quotient, kind) };
        }
        let multiple = self.graph.binary(Op::Mul, turns, size);
        let rest = self.graph.binary(Op::Sub, a, multiple);
        self.note_remainder(rest, b, kind);
        Ok(rest)
    }

    pub(in crate::interpret) fn whole_extreme(&mut self, op: Op, a: Id, b: Id) -> Outcome<Id> {
        if !self.graph.varies(a) && !self.graph.varies(b) {
            return Ok(self.graph.binary(op, a, b));
        }
        // Unlike `Min`, this has no kink where the two are equal.
        let is_first = if op == Op::Min { self.whole_less(a, b) } else { self.whole_less(b, a) };
        let extreme = self.graph.select(is_first, a, b);
        self.note_extreme(extreme, op, a, b)?;
        Ok(extreme)
    }

    /// The methods that only integers have.
    pub(super) fn integer_method(
        &mut self,
        name: &str,
        a: Id,
        kind: Kind,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        let (policy, operation) = name.split_once('_').unwrap_or_default();
        let is_power = name == "pow" || operation == "pow";
        let b = match arguments {
            [] => None,
            [other] => Some(self.typed(other, if is_power { Kind::U32 } else { kind })?),
            _ => return Ok(None),
        };
        let exact = |this: &mut Self, operation: &str, b: Id| match operation {
            "add" => Some(this.graph.binary(Op::Add, a, b)),
            "sub" => Some(this.graph.binary(Op::Sub, a, b)),
            "mul" => Some(this.graph.binary(Op::Mul, a, b)),
            "pow" => Some(this.power(a, b)),
            _ => None,
        };
        let id = match (name, b) {
            ("pow", Some(b)) => {
                let power = self.power(a, b);
                self.fit(power, kind)?
            }
            ("is_positive", None) => return Ok(Some(Value::truth(self.whole_less(ZERO, a)))),
            ("is_negative", None) => return Ok(Some(Value::truth(self.whole_less(a, ZERO)))),
            ("abs_diff", Some(_)) | ("unsigned_abs", None) => {
                let difference = self.minus(a, b.unwrap_or(ZERO));
                let unsigned = match self.kinds.class(kind) {
                    Class::Integer(width) => Kind::named(&format!("u{}", &width.name[1..])),
                    _ => None,
                };
                let size = self.graph.unary(Op::Abs, difference);
                // Of a type that sbb cannot see, a copy stands for the unsigned twin. It holds less.
                let kind = unsigned.unwrap_or_else(|| {
                    let class = self.kinds.class(kind);
                    self.kinds.fresh(class)
                });
                return Ok(Some(Value::Scalar(size, kind)));
            }
            ("div_ceil", Some(b)) => {
                let spare = self.minus(b, ONE);
                let padded = self.plus(a, spare);
                self.integer_quotient(padded, b, kind)?
            }
            ("is_multiple_of", Some(b)) => {
                let is_zero = self.same_whole(b, ZERO);
                let divided = |this: &mut Self| {
                    this.euclidean("rem_euclid", a, b, kind).map(|rest| Value::Scalar(rest, kind))
                };
                let rest = self.branch(is_zero, |_| Ok(Value::Scalar(a, kind)), divided)?;
                return self
                    .node(&rest)
                    .map(|rest| Some(Value::truth(self.same_whole(rest, ZERO))));
            }
            (_, Some(b)) if matches!(policy, "wrapping" | "saturating" | "checked") => {
                let Some(result) = exact(self, operation, b) else { return Ok(None) };
                if policy == "wrapping" {
                    self.width(kind).and_then(|width| self.wrapped(result, width))?
                } else {
                    let [least, beyond] = match self.kinds.class(kind) {
                        Class::Like(table, _) => self.limits_of(table),
                        _ => self.width(kind)?.range().map(|end| self.graph.number(end)),
                    };
                    let (is_low, is_inside) =
                        (self.whole_less(result, least), self.whole_less(result, beyond));
                    if policy == "checked" {
                        let fits = self.choose_truth(is_low, ZERO, is_inside);
                        return self.optional(fits, |_| Ok(Value::Scalar(result, kind))).map(Some);
                    }
                    let most = self.minus(beyond, ONE);
                    let capped = self.graph.select(is_inside, result, most);
                    let clamped = self.graph.select(is_low, least, capped);
                    self.note_quotient(clamped, result, kind);
                    clamped
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::Scalar(id, kind)))
    }
}
