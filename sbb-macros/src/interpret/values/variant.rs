//! Enums: those of models, `Option`, `Result` and `Ordering`.

use std::rc::Rc;

use sbb_graph::{Id, ONE, ZERO};
use syn::ExprTry;

use super::{Case, Enum, Family, Type, Value};
use crate::interpret::control::Jump;
use crate::interpret::numbers::Kind;
use crate::interpret::{Interpreter, Outcome};

/// Also `Err`.
pub(in crate::interpret) const NONE: usize = 0;
/// Also `Ok`.
pub(in crate::interpret) const SOME: usize = 1;
pub(in crate::interpret) const LESS: usize = 0;
pub(in crate::interpret) const EQUAL: usize = 1;
pub(in crate::interpret) const GREATER: usize = 2;

/// The variant with this name in `std`.
pub(super) fn standard(name: &str) -> Option<(Family, usize)> {
    Some(match name {
        "None" | "Option::None" => (Family::Option, NONE),
        "Some" | "Option::Some" => (Family::Option, SOME),
        "Err" | "Result::Err" => (Family::Result, NONE),
        "Ok" | "Result::Ok" => (Family::Result, SOME),
        "Ordering::Less" => (Family::Ordering, LESS),
        "Ordering::Equal" => (Family::Ordering, EQUAL),
        "Ordering::Greater" => (Family::Ordering, GREATER),
        _ => return None,
    })
}

impl<'a> Enum<'a> {
    pub(in crate::interpret) fn case(&self, number: usize) -> Option<&Case<'a>> {
        self.cases.iter().find(|case| case.number == number)
    }

    pub(in crate::interpret) fn holds(&self, number: usize) -> Id {
        self.case(number).map_or(ZERO, |case| case.holds)
    }

    /// The only field of a variant.
    pub(in crate::interpret) fn payload(&self, number: usize) -> Value<'a> {
        self.case(number).and_then(|case| case.fields.first()).cloned().unwrap_or(Value::Nothing)
    }
}

impl<'a> Value<'a> {
    pub(in crate::interpret) fn variant(family: Family, number: usize, fields: Vec<Self>) -> Self {
        Self::Enum(Rc::new(Enum { family, cases: vec![Case { number, holds: ONE, fields }] }))
    }

    pub(in crate::interpret) fn some(self) -> Self {
        Self::variant(Family::Option, SOME, vec![self])
    }

    pub(in crate::interpret) fn none() -> Self {
        Self::variant(Family::Option, NONE, Vec::new())
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn standard_variant(
        &mut self,
        name: &str,
    ) -> Outcome<Option<Value<'a>>> {
        standard(name)
            .map(|(family, number)| self.constructor(family, number, Vec::new()))
            .transpose()
    }

    /// `Some` of what `value` gives where `holds` is true, and else `None`.
    pub(in crate::interpret) fn optional(
        &mut self,
        holds: Id,
        value: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        self.branch(holds, |this| value(this).map(Value::some), |_| Ok(Value::none()))
    }

    /// The variants of a value that is known to be of `family`.
    pub(in crate::interpret) fn as_enum(
        &mut self,
        value: &Value<'a>,
        family: Family,
    ) -> Outcome<Rc<Enum<'a>>> {
        let value = match (value, family) {
            (Value::Enum(value), _) if value.family == family => return Ok(value.clone()),
            (Value::Nothing, _) => return Ok(Rc::new(Enum { family, cases: Vec::new() })),
            (Value::Reference(_), _) => self.followed(value.clone())?,
            (Value::Choice(_), _) => self.either(value, &|this, side| this.as_enum(side, family).map(Value::Enum))?,
            (Value::Pending(_), Family::Option) => self.ascribe(value.clone(), &Type::Option(Rc::new(Type::Unknown)))?,
            (&Value::Data(data), Family::Adt(adt)) => self.data_variants(data, adt)?,
            (Value::Data(_) | Value::Sequence(_), Family::Option) => {
                // Data of an unseen type is an `Option` or an array alike until here.
                self.take_as_option(value)?;
                let length = self.length(value)?;
                let is_some = self.less(ZERO, length);
                self.optional(is_some, |this| this.item(value, ZERO))?
            }
            _ => return self.refuse("sbb cannot see which variant this is: use `Option`, or an enum in a module with `#[sbb::model]`"),
        };
        self.deeper(|this| this.as_enum(&value, family))
    }

    /// The truth of "it is `Some` or `Ok`", and what that holds.
    pub(in crate::interpret) fn present(&mut self, value: &Value<'a>) -> Outcome<(Id, Value<'a>)> {
        let family = if let Value::Enum(value) = value { value.family } else { Family::Option };
        let value = self.as_enum(value, family)?;
        Ok((value.holds(SOME), value.payload(SOME)))
    }

    pub(in crate::interpret) fn question_mark(
        &mut self,
        attempt: &'a ExprTry,
    ) -> Outcome<Value<'a>> {
        let value = self.evaluate(&attempt.expr)?;
        self.span = attempt.question_token.span;
        let (holds, payload) = self.present(&value)?;
        let failure = match &value {
            // `From` may turn the error into another, so it cannot be read.
            Value::Enum(result) if result.family == Family::Result => {
                Value::variant(Family::Result, NONE, vec![self.pending(super::Pending::Unread)])
            }
            _ => Value::none(),
        };
        self.branch(holds, |_| Ok(payload), |this| this.leave(Jump::Return, None, failure))
    }

    pub(in crate::interpret) fn ordering(&mut self, less: Id, greater: Id) -> Value<'a> {
        let differs = self.one_of(less, greater);
        let truths = [less, self.graph.not(differs), greater];
        let cases = [LESS, EQUAL, GREATER].map(|number| Case {
            number,
            holds: truths[number],
            fields: Vec::new(),
        });
        Value::Enum(Rc::new(Enum { family: Family::Ordering, cases: cases.into() }))
    }

    /// `value as isize`, for an enum without fields.
    pub(in crate::interpret) fn discriminant(
        &mut self,
        value: &Value<'a>,
        family: Family,
    ) -> Outcome<Value<'a>> {
        let value = self.as_enum(value, family)?;
        let mut numbers = Vec::new();
        if let Family::Adt(adt) = family {
            let (adt, mut next) = (self.catalog.adts[adt].clone(), ZERO);
            for variant in &adt.variants {
                if let Some(written) = variant.discriminant {
                    let written = self.within(adt.scope.clone(), |this| this.evaluate(written))?;
                    next = self.node(&written)?;
                }
                numbers.push(next);
                next = self.plus(next, ONE);
            }
        } else {
            numbers.extend([-1, 0, 1].map(|number| self.integer(number)));
        }
        let last = value.cases.last().map_or(ZERO, |case| numbers[case.number]);
        let id = value
            .cases
            .iter()
            .rfold(last, |rest, case| self.graph.select(case.holds, numbers[case.number], rest));
        Ok(Value::Scalar(id, Kind::I128))
    }
}
