//! Literals, and the types that they get if nothing that sbb has run says otherwise.

use std::collections::HashSet;

use sbb_graph::{ONE, Op, ZERO};
use syn::Lit;

use super::kind::Literal;
use super::{Class, Kind};
use crate::confirm::Assumed;
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome, address};

pub(in crate::interpret) const SINGLE_PRECISION: &str =
    "sbb does not model the rounding of `f32`: use `f64`";

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn literal(&mut self, literal: &'a Lit) -> Outcome<Value<'a>> {
        let value = self.unchecked_literal(literal)?;
        if let (Lit::Int(_), &Value::Scalar(id, kind)) = (literal, &value) {
            self.fit(id, kind)?;
        }
        Ok(value)
    }

    /// One that may be out of range before it is negated.
    pub(super) fn unchecked_literal(&mut self, literal: &'a Lit) -> Outcome<Value<'a>> {
        if let Some(value) = self.constants.get(&address(literal)) {
            return Ok(value.clone());
        }
        self.span = literal.span();
        let (id, class) = match literal {
            _ if literal.suffix() == "f32" => return self.refuse_single(),
            Lit::Bool(truth) => return Ok(Value::truth(if truth.value { ONE } else { ZERO })),
            Lit::Str(text) => return Ok(Value::Text(text)),
            Lit::Float(real) => (self.decimal(real.base10_digits())?, Class::AnyReal),
            Lit::Int(real) if real.suffix() == "f64" => {
                (self.decimal(real.base10_digits())?, Class::AnyReal)
            }
            Lit::Int(integer) => match integer.base10_parse::<i64>() {
                Ok(value) if value.unsigned_abs() <= 1 << 53 => {
                    (self.integer(value), Class::AnyInteger)
                }
                _ => {
                    return self
                        .refuse("this integer is beyond 2^53: write it as an `f64` literal");
                }
            },
            _ => {
                return self.refuse(
                    "sbb computes with numbers and `bool` only: pass a number as data instead",
                );
            }
        };
        let kind = Kind::named(literal.suffix()).unwrap_or_else(|| {
            let kind = self.kinds.fresh(class);
            self.kinds.literals.push(Literal { kind, span: self.span, unit: self.scope.home.unit });
            kind
        });
        self.constants.insert(address(literal), Value::Scalar(id, kind));
        Ok(Value::Scalar(id, kind))
    }

    /// A literal in a pattern, where nothing can be put around it to check its type.
    pub(in crate::interpret) fn in_pattern<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.kinds.literals.len();
        let result = body(self);
        self.kinds.literals.truncate(known);
        result
    }

    fn decimal(&mut self, digits: &str) -> Outcome<sbb_graph::Id> {
        // In a pattern the sign is part of the literal.
        let magnitude = digits.trim_start_matches('-');
        let Some(value) = magnitude.parse().ok().filter(|value: &f64| value.is_finite()) else {
            return self.refuse("this literal is beyond the range of `f64`: scale the problem");
        };
        let id = self.graph.decimal(magnitude, value);
        Ok(if magnitude == digits { id } else { self.graph.unary(Op::Neg, id) })
    }

    /// A literal whose type is still open is an `f64` or an `i32`, unless code that was not run, or
    /// an alias, makes it another. In the function itself rustc checks that.
    pub(in crate::interpret) fn settle_literals(&mut self) -> Outcome<()> {
        let hidden: HashSet<Kind> =
            self.kinds.hidden.clone().into_iter().map(|kind| self.kinds.root(kind)).collect();
        let mut literals = std::mem::take(&mut self.kinds.literals);
        literals.sort_by_key(|literal| literal.unit.is_some());
        let mut settled = HashSet::new();
        for Literal { kind, span, unit } in literals {
            let root = self.kinds.root(kind);
            let (assumed, rivals): (_, &[&str]) =
                match (self.kinds.class(root), self.overflows.needs.get(&root)) {
                    (Class::AnyReal, _) => (Assumed::Real, &["f32"]),
                    (Class::AnyInteger, Some(&(bits, is_signed))) => {
                        (Assumed::Holds(bits, is_signed), &["u8", "i8", "u16", "i16"])
                    }
                    _ => continue,
                };
            if !settled.insert(root) {
                continue;
            }
            let Some(unit) = unit.map(|unit| &self.library.units[unit]) else {
                self.confirmations.assume(span, assumed);
                continue;
            };
            if unit.is_model()
                && (hidden.contains(&root) || rivals.iter().any(|name| unit.mentions(name)))
            {
                self.span = span;
                return self.refuse("sbb cannot tell the type of this literal: give it a suffix, as in `0.5_f64` or `5_i32`");
            }
        }
        self.calls
            .unconfirmed()
            .into_iter()
            .for_each(|span| self.confirmations.assume(span, Assumed::List));
        Ok(())
    }
}
