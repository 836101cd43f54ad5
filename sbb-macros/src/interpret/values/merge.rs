//! One value for two, between which a run-time condition chooses.

use std::rc::Rc;

use sbb_graph::{Id, ONE, ZERO};

use super::{Case, Data, Enum, Pending, Place, Record, Value};
use crate::interpret::lists::Iter;
use crate::interpret::numbers::Kind;
use crate::interpret::{Interpreter, Outcome};

impl<'a> Interpreter<'a> {
    /// `then` where `condition` holds, and else `otherwise`.
    pub(in crate::interpret) fn merge(
        &mut self,
        condition: Id,
        then: &Value<'a>,
        otherwise: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        Ok(match (then, otherwise) {
            (&Value::Scalar(a, kind), &Value::Scalar(b, other)) => {
                let kind = self.kinds.unify(kind, other);
                let id = if kind == Kind::TRUTH {
                    self.choose_truth(condition, a, b)
                } else {
                    self.graph.select(condition, a, b)
                };
                Value::Scalar(id, kind)
            }
            _ if condition == ONE || then.is(otherwise) => then.clone(),
            _ if condition == ZERO => otherwise.clone(),
            (Value::Nothing, value) | (value, Value::Nothing) => value.clone(),
            (Value::Pending(unread), _) | (_, Value::Pending(unread))
                if matches!(**unread, Pending::Unread) =>
            {
                Value::Pending(unread.clone())
            }
            (Value::Data(a), Value::Data(b))
                if a.table == b.table
                    && !(self.is_number(then) && self.graph.varies(condition)) =>
            {
                let position = self.graph.select(condition, a.position, b.position);
                Value::Data(Data { position, ..*a })
            }
            (Value::Reference(a), Value::Reference(b)) => {
                self.keep(Value::reference(Place::either(condition, a.clone(), b.clone())))
            }
            _ => {
                self.spend(1)?;
                match self.deeper(|this| this.merge_parts(condition, then, otherwise))? {
                    Some(merged) => merged,
                    None => self.keep(Value::Choice(Rc::new((
                        condition,
                        then.clone(),
                        otherwise.clone(),
                    )))),
                }
            }
        })
    }

    fn merge_parts(
        &mut self,
        condition: Id,
        then: &Value<'a>,
        otherwise: &Value<'a>,
    ) -> Outcome<Option<Value<'a>>> {
        let (then, otherwise) =
            (self.shaped_like(then, otherwise)?, self.shaped_like(otherwise, then)?);
        Ok(Some(match (&then, &otherwise) {
            (Value::Scalar(..), Value::Scalar(..)) => self.merge(condition, &then, &otherwise)?,
            (Value::List(a), Value::List(b)) if a.len() == b.len() => {
                Value::list(self.merge_all(condition, a, b)?)
            }
            (Value::Record(a), Value::Record(b)) if a.shape.is(&b.shape) => {
                let fields = self.merge_all(condition, &a.fields, &b.fields)?;
                Value::Record(Rc::new(Record { shape: a.shape.clone(), fields }))
            }
            (Value::Enum(a), Value::Enum(b)) if a.family == b.family => {
                let mut cases = Vec::new();
                for [a, b] in Enum::aligned(a, b) {
                    let holds = self.choose_truth(condition, a.holds, b.holds);
                    cases.push(Case {
                        holds,
                        fields: self.merge_all(condition, &a.fields, &b.fields)?,
                        ..a
                    });
                }
                Value::Enum(Rc::new(Enum { family: a.family, cases }))
            }
            (Value::Iterator(a), Value::Iterator(b)) => match (&**a, &**b) {
                (Iter::Indexed(list, a, b), Iter::Indexed(other, c, d)) if list.is(other) => {
                    let (start, end) = (
                        self.graph.select(condition, *a, *c),
                        self.graph.select(condition, *b, *d),
                    );
                    self.iterator(Iter::Indexed(list.clone(), start, end))
                }
                _ => return Ok(None),
            },
            _ => return self.merge_edits(condition, &then, &otherwise),
        }))
    }

    fn merge_all(
        &mut self,
        condition: Id,
        a: &[Value<'a>],
        b: &[Value<'a>],
    ) -> Outcome<Vec<Value<'a>>> {
        self.spend(a.len() / 4)?;
        a.iter().zip(b).map(|(a, b)| self.merge(condition, a, b)).collect()
    }

    /// `value` in the form of `other`, which has the same type and may show more of it.
    pub(in crate::interpret) fn shaped_like(
        &mut self,
        value: &Value<'a>,
        other: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        let is_opaque = matches!(value, Value::Data(_) | Value::Choice(_));
        Ok(match (value, other) {
            (Value::Pending(_), Value::Pending(_)) => value.clone(),
            (Value::Pending(_), _) => {
                let ty = self.type_of(other);
                self.ascribe(value.clone(), &ty)?
            }
            _ if is_opaque && (self.is_number(value) || self.is_number(other)) => {
                let (id, kind) = self.scalar(value)?;
                Value::Scalar(id, kind)
            }
            (Value::Data(_) | Value::Choice(_) | Value::Record(_), Value::Record(record)) => {
                self.as_record(value, record)?
            }
            (_, Value::Enum(known)) if is_opaque || matches!(value, Value::Sequence(_)) => {
                Value::Enum(self.as_enum(value, known.family)?)
            }
            (Value::Data(_) | Value::Sequence(_), Value::List(items)) if !self.is_edited(value) => {
                let length = self.length(value)?;
                let is_as_long = self.graph.whole(length) == Some(items.len() as i64);
                let elements = if is_as_long { self.elements(value)? } else { None };
                elements.map_or_else(|| value.clone(), Value::List)
            }
            (Value::Range(_), Value::Iterator(_)) => self.iterate(value.clone())?,
            _ => value.clone(),
        })
    }

    /// Whether the value is known to be a number or a `bool`.
    pub(in crate::interpret) fn is_number(&self, value: &Value<'a>) -> bool {
        match value {
            Value::Scalar(..) => true,
            Value::Data(data) => self.tables.is_number(data.table),
            _ => false,
        }
    }

    /// `apply` on the value, or on each side of a choice.
    pub(in crate::interpret) fn either(
        &mut self,
        value: &Value<'a>,
        apply: &dyn Fn(&mut Self, &Value<'a>) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let Value::Choice(choice) = value else { return apply(self, value) };
        let (condition, then, otherwise) = &**choice;
        self.spend(1)?;
        self.deeper(|this| {
            this.branch(
                *condition,
                |this| this.either(then, apply),
                |this| this.either(otherwise, apply),
            )
        })
    }
}

impl<'a> Enum<'a> {
    /// The cases of both, side by side. One that a value lacks never holds and has no fields set.
    pub(in crate::interpret) fn aligned(a: &Self, b: &Self) -> Vec<[Case<'a>; 2]> {
        let mut all: Vec<&Case<'a>> = a.cases.iter().chain(&b.cases).collect();
        all.sort_by_key(|case| case.number);
        all.dedup_by_key(|case| case.number);
        let pair = |wanted: &Case<'a>| {
            [a, b].map(|value| {
                let absent = || Case {
                    holds: ZERO,
                    fields: vec![Value::Nothing; wanted.fields.len()],
                    ..*wanted
                };
                value.case(wanted.number).cloned().unwrap_or_else(absent)
            })
        };
        all.into_iter().map(pair).collect()
    }
}
