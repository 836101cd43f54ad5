//! Values as numbers and truths.

use sbb_graph::{Id, ONE, Op, ZERO};

use super::{Type, Value, ascribe};
use crate::interpret::numbers::Kind;
use crate::interpret::{Interpreter, Outcome};

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn integer(&mut self, value: i64) -> Id {
        self.graph.number(value as f64)
    }

    pub(in crate::interpret) fn scalar(&mut self, value: &Value<'a>) -> Outcome<(Id, Kind)> {
        match value {
            &Value::Scalar(id, kind) => Ok((id, kind)),
            &Value::Data(data) => self.load(data),
            Value::Reference(_) => {
                self.followed(value.clone()).and_then(|value| self.scalar(&value))
            }
            Value::Choice(_) => {
                let merged = self.either(value, &|this, side| {
                    this.scalar(side).map(|(id, kind)| Value::Scalar(id, kind))
                })?;
                self.scalar(&merged)
            }
            Value::Function(_) => self.refuse(
                "sbb takes a name in lower case for a function: name a constant in capitals",
            ),
            Value::Pending(_) => self.refuse(ascribe::UNTYPED),
            Value::Text(_) => self
                .refuse("sbb computes with numbers and `bool` only: pass a number as data instead"),
            _ => self.refuse("sbb needs a number here: work on the elements one by one"),
        }
    }

    pub(in crate::interpret) fn node(&mut self, value: &Value<'a>) -> Outcome<Id> {
        Ok(self.scalar(value)?.0)
    }

    /// A number that Rust takes only as the type `kind`.
    pub(in crate::interpret) fn typed(&mut self, value: &Value<'a>, kind: Kind) -> Outcome<Id> {
        let value = match value {
            Value::Pending(_) => self.ascribe(value.clone(), &Type::Number(kind))?,
            _ => value.clone(),
        };
        let (id, other) = self.scalar(&value)?;
        self.kinds.unify(kind, other);
        Ok(id)
    }

    /// A `usize` that does not depend on the variables.
    pub(in crate::interpret) fn count(&mut self, value: &Value<'a>, role: &str) -> Outcome<Id> {
        let id = self.typed(value, Kind::USIZE)?;
        self.fixed(id, role)
    }

    pub(in crate::interpret) fn fixed(&self, id: Id, role: &str) -> Outcome<Id> {
        if self.graph.varies(id) {
            return self.refuse(format!(
                "{role} cannot depend on the variables: bound it with `min`, or go over all of it with an `if` inside"
            ));
        }
        Ok(id)
    }

    /// A number that the macro can see.
    pub(in crate::interpret) fn known(&mut self, id: Id, role: &str) -> Outcome<i64> {
        if let Some(known) = self.graph.whole(id) {
            return Ok(known);
        }
        self.fetch_constants()?;
        self.refuse(format!(
            "{role} must be known to the macro: write a literal, or give a constant's value in \
             the attribute, as in `#[objective(N = 4)]`"
        ))
    }

    /// `a + b`, for numbers that the macro makes itself.
    pub(in crate::interpret) fn plus(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, other) | (other, ZERO) => other,
            _ => self.graph.binary(Op::Add, a, b),
        }
    }

    pub(in crate::interpret) fn minus(&mut self, a: Id, b: Id) -> Id {
        if b == ZERO { a } else { self.graph.binary(Op::Sub, a, b) }
    }

    /// `a && b`, where `b` counts only if `a` holds.
    pub(in crate::interpret) fn both(&mut self, a: Id, b: Id) -> Id {
        self.choose_truth(a, b, ZERO)
    }

    /// `a || b`, likewise.
    pub(in crate::interpret) fn one_of(&mut self, a: Id, b: Id) -> Id {
        self.choose_truth(a, ONE, b)
    }

    pub(in crate::interpret) fn choose_truth(
        &mut self,
        condition: Id,
        then: Id,
        otherwise: Id,
    ) -> Id {
        match (then, otherwise) {
            (ONE, ZERO) => condition,
            (ZERO, ONE) => self.graph.not(condition),
            _ => self.graph.select(condition, then, otherwise),
        }
    }
}
