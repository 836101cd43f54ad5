//! Structs and tuples.

use std::rc::Rc;

use syn::Member;

use super::{Record, Shape, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax::{self, position};

impl<'a> Interpreter<'a> {
    fn place_in(&self, record: &Record<'a>, member: &Member) -> Option<usize> {
        match (&record.shape, member) {
            (Shape::Tuple, Member::Unnamed(place)) => {
                Some(place.index as usize).filter(|&place| place < record.fields.len())
            }
            (Shape::Tuple, _) => None,
            (Shape::Known(adt, _), _) => {
                position(self.catalog.adts[*adt].variants[0].fields, member)
            }
            (Shape::Foreign(_, members, _), _) => {
                members.iter().position(|own| syntax::same_member(own, member))
            }
        }
    }

    /// Whether `value` is of a model's type that has `member` only through `Deref`.
    pub(super) fn lacks_field(&mut self, value: &Value<'a>, member: &Member) -> bool {
        self.implements(value, "deref")
            && matches!(self.type_of(value), Type::Adt(adt, _)
                if position(self.catalog.adts[adt].variants[0].fields, member).is_none())
    }

    pub(in crate::interpret) fn member(
        &mut self,
        whole: &Value<'a>,
        member: &Member,
    ) -> Outcome<Value<'a>> {
        match whole {
            &Value::Data(data) => self.data_field(data, member),
            Value::Choice(_) => self.either(whole, &|this, side| this.member(side, member)),
            Value::Record(record) => match (self.place_in(record, member), &record.shape) {
                (Some(place), _) => Ok(record.fields[place].clone()),
                (None, &Shape::Foreign(_, _, Some(data))) => self.data_field(data, member),
                _ => self.refuse(NO_FIELD),
            },
            Value::Range(range) => {
                let bound =
                    if *member == syn::parse_quote!(start) { range.start } else { range.end };
                bound.map_or_else(|| self.refuse(NO_FIELD), |id| Ok(Value::Scalar(id, range.kind)))
            }
            // The payload of a variant that does not hold.
            Value::Nothing => Ok(Value::Nothing),
            Value::Pending(_) => self.refuse(super::ascribe::UNTYPED),
            _ => self.refuse(NO_FIELD),
        }
    }

    /// `value` as a record in which `member` can be changed, and the place of that.
    pub(super) fn opened(
        &mut self,
        value: Value<'a>,
        member: &Member,
    ) -> Outcome<(Rc<Record<'a>>, usize)> {
        let mut record = match value {
            Value::Record(record) => record,
            _ => match (self.spread(&value)?, &value) {
                (Some(record), _) => Rc::new(record),
                (None, &Value::Data(data)) => Rc::new(Record {
                    shape: Shape::Foreign(None, Vec::new(), Some(data)),
                    fields: Vec::new(),
                }),
                _ => return self.refuse(NO_FIELD),
            },
        };
        if let Some(place) = self.place_in(&record, member) {
            return Ok((record, place));
        }
        let field = self.member(&Value::Record(record.clone()), member)?;
        let Record { shape: Shape::Foreign(_, members, _), fields } = Rc::make_mut(&mut record)
        else {
            return self.refuse(NO_FIELD);
        };
        members.push(member.clone());
        fields.push(field);
        let place = fields.len() - 1;
        Ok((record, place))
    }

    /// All fields of a tuple or of a model's struct.
    pub(in crate::interpret) fn spread(
        &mut self,
        value: &Value<'a>,
    ) -> Outcome<Option<Record<'a>>> {
        let (shape, members): (_, Vec<Member>) = match self.type_of(value) {
            Type::Tuple(types) => (Shape::Tuple, (0..types.len()).map(Member::from).collect()),
            Type::Adt(adt, arguments) if !self.catalog.adts[adt].is_enum() => (
                Shape::Known(adt, arguments),
                self.catalog.adts[adt].variants[0].fields.members().collect(),
            ),
            _ => return Ok(None),
        };
        let fields =
            members.iter().map(|member| self.member(value, member)).collect::<Outcome<_>>()?;
        Ok(Some(Record { shape, fields }))
    }

    /// `value` with the fields of `model`, which has the same type, and with its own.
    pub(super) fn as_record(
        &mut self,
        value: &Value<'a>,
        model: &Record<'a>,
    ) -> Outcome<Value<'a>> {
        let members: Vec<Member> = match (&model.shape, value) {
            (Shape::Foreign(_, members, Some(_)), Value::Data(_) | Value::Record(_)) => {
                let mut value = value.clone();
                for member in members {
                    value = Value::Record(self.opened(value, member)?.0);
                }
                return Ok(sorted(value));
            }
            (_, Value::Record(_)) => return Ok(sorted(value.clone())),
            (Shape::Tuple, _) => (0..model.fields.len()).map(Member::from).collect(),
            (Shape::Known(adt, arguments), _) => {
                if let Value::Data(data) = value {
                    self.refine(data.table, &Type::Adt(*adt, arguments.clone()));
                }
                if !matches!(self.type_of(value), Type::Adt(own, _) if own == *adt) {
                    return Ok(value.clone());
                }
                self.catalog.adts[*adt].variants[0].fields.members().collect()
            }
            (Shape::Foreign(_, members, _), _) => members.clone(),
        };
        let fields =
            members.iter().map(|member| self.member(value, member)).collect::<Outcome<_>>()?;
        Ok(sorted(Value::Record(Rc::new(Record { shape: model.shape.clone(), fields }))))
    }
}

/// A foreign record with its fields in one order, so that it can be merged with another.
pub(super) fn sorted(value: Value<'_>) -> Value<'_> {
    let Value::Record(record) = &value else { return value };
    let Shape::Foreign(name, members, data) = &record.shape else { return value };
    let mut pairs: Vec<_> = members.iter().cloned().zip(record.fields.iter().cloned()).collect();
    pairs.sort_by_cached_key(|(member, _)| quote::ToTokens::to_token_stream(member).to_string());
    let (members, fields) = pairs.into_iter().unzip();
    Value::Record(Rc::new(Record { shape: Shape::Foreign(*name, members, *data), fields }))
}

const NO_FIELD: &str =
    "sbb cannot find this field: put its struct in a module with `#[sbb::model]`";
pub(super) const UNSEEN_TYPE: &str =
    "sbb cannot see the source of this type: put it in a module with `#[sbb::model]`";
