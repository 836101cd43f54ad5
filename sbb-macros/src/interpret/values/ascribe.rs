//! Where the source states the type of a value: there Rust infers and coerces, and so does sbb.

use std::rc::Rc;

use sbb_graph::ZERO;

use super::{Enum, Family, NONE, Operand, Record, SOME, Shape, Type, Value};
use crate::interpret::lists::Elements;
use crate::interpret::names::Cells;
use crate::interpret::numbers::Kind;
use crate::interpret::{Interpreter, Outcome};

pub(in crate::interpret) const UNTYPED: &str = "the macro cannot see which type this has: give it a name and a type, as in `let name: [f64; 4] = ..`";

pub(in crate::interpret) enum Pending<'a> {
    /// `Default::default()`
    Default,
    /// A text or another value that can be carried along, but not read.
    Unread,
    /// What `try_into` holds. If it does not fit, binding the data is an error.
    Fitted(Value<'a>),
    /// `value.into()`
    Into(Value<'a>),
    /// `array::from_fn(function)`, and the mutable variables as they were at the call.
    Array(Value<'a>, Cells<'a>),
    /// The sum or product of no elements, by the name of that method.
    Empty(&'static str),
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn pending(&mut self, pending: Pending<'a>) -> Value<'a> {
        self.keep(Value::Pending(Rc::new(pending)))
    }

    pub(in crate::interpret) fn ascribe(
        &mut self,
        value: Value<'a>,
        ty: &Type<'a>,
    ) -> Outcome<Value<'a>> {
        match (&value, ty) {
            (_, Type::Unknown | Type::Parameter(_)) | (Value::Nothing, _) => Ok(value),
            (_, Type::Single) => self.refuse_single(),
            (&Value::Scalar(id, kind), &Type::Number(other)) => {
                Ok(Value::Scalar(id, self.kinds.unify(kind, other)))
            }
            (Value::Choice(_), _) => {
                self.either(&value, &|this, side| this.ascribe(side.clone(), ty))
            }
            (_, Type::Reference(is_mutable, referent)) => self.coerce(value, *is_mutable, referent),
            (Value::Pending(pending), _) => self.deeper(|this| this.settle(&pending.clone(), ty)),
            (&Value::Data(data), _) => {
                self.refine(data.table, ty);
                Ok(value)
            }
            (_, Type::Foreign(..)) => {
                self.hide_type(&value, 8)?;
                Ok(value)
            }
            (Value::List(_) | Value::Sequence(_), Type::List(list)) => {
                self.ascribe_list(value, &list[0])
            }
            (Value::List(_) | Value::Sequence(_), _) => {
                self.refuse(crate::interpret::lists::OTHER_COLLECTION)
            }
            (Value::Record(record), Type::Tuple(types)) => {
                let fields = record
                    .fields
                    .iter()
                    .zip(types.iter())
                    .map(|(field, ty)| self.ascribe(field.clone(), ty));
                Ok(Value::tuple(fields.collect::<Outcome<_>>()?))
            }
            (Value::Record(record), Type::Adt(adt, arguments)) if !arguments.is_empty() => {
                let Shape::Known(_, known) = &record.shape else { return Ok(value) };
                let better = known
                    .iter()
                    .zip(arguments.iter())
                    .map(|(old, new)| if new.is_unknown() { old } else { new });
                let shape = Shape::Known(
                    *adt,
                    better.chain(known.iter().skip(arguments.len())).cloned().collect(),
                );
                Ok(Value::Record(Rc::new(Record { shape, fields: record.fields.clone() })))
            }
            (Value::Enum(option), Type::Option(inner)) => {
                let mut option = Enum::clone(option);
                for field in option.cases.iter_mut().flat_map(|case| &mut case.fields) {
                    *field = self.ascribe(field.clone(), inner)?;
                }
                Ok(Value::Enum(Rc::new(option)))
            }
            _ => Ok(value),
        }
    }

    fn ascribe_list(&mut self, list: Value<'a>, element: &Type<'a>) -> Outcome<Value<'a>> {
        self.calls.confirm_collected(&list);
        let items = match &list {
            Value::List(items) => &items[..],
            Value::Sequence(sequence) => match &sequence.elements {
                Elements::Repeat(item) => {
                    let item = self.ascribe(item.clone(), element)?;
                    return Ok(self.sequence(sequence.length, Elements::Repeat(item)));
                }
                _ => &[],
            },
            _ => &[],
        };
        // Numbers in one list have been given one type.
        if matches!(element, Type::Number(_))
            && items.iter().all(|item| matches!(item, Value::Scalar(_, Kind::REAL)))
        {
            self.evaluations += items.len() / 32;
            return Ok(list);
        }
        self.spend(items.len() / 2)?;
        let typed = items
            .iter()
            .map(|item| self.ascribe(item.clone(), element))
            .collect::<Outcome<Vec<_>>>()?;
        Ok(if super::all_same(&typed, items) { list } else { Value::list(typed) })
    }

    /// Takes off the references that Rust takes off on the way to `&referent` or `&mut referent`.
    fn coerce(
        &mut self,
        value: Value<'a>,
        is_mutable: bool,
        referent: &Type<'a>,
    ) -> Outcome<Value<'a>> {
        let may_be_reference = referent.is_unknown() || matches!(referent, Type::Reference(..));
        if is_mutable && (may_be_reference || !matches!(value, Value::Reference(_))) {
            return Ok(value);
        }
        let mut operand = self.referent(Operand::Value(value))?;
        let content = self.value_of(&operand)?;
        if !may_be_reference && self.implements(&content, "deref") {
            let own = self.type_of(&content);
            if !self.fits(referent, &own, &mut Vec::new()) {
                operand = self.dereferenced(operand, is_mutable)?;
            }
        }
        let content = self.value_of(&operand)?;
        if let (Value::Data(data), Type::List(_)) = (&content, referent) {
            self.tables.uses[data.table as usize].is_coerced = true;
        }
        let typed = self.ascribe(content.clone(), referent.peeled())?;
        match operand {
            Operand::Place(place) if is_mutable => {
                if matches!(content, Value::Pending(_)) {
                    self.write(&place, typed)?;
                }
                Ok(Value::reference(place))
            }
            _ => Ok(typed),
        }
    }

    /// The type of `value` is one that sbb cannot see, so nothing may rest on Rust's defaults.
    pub(super) fn hide_type(&mut self, value: &Value<'a>, depth: usize) -> Outcome<()> {
        if self.calls.is_unconfirmed(value) {
            return self.refuse(crate::interpret::lists::OTHER_COLLECTION);
        }
        let parts: Vec<&Value<'a>> = match value {
            &Value::Scalar(_, kind) => {
                self.kinds.hide(kind);
                return Ok(());
            }
            Value::List(items) => items.iter().take(2).collect(),
            Value::Record(record) => record.fields.iter().collect(),
            Value::Enum(value) => value.cases.iter().flat_map(|case| &case.fields).collect(),
            _ => return Ok(()),
        };
        self.spend(parts.len())?;
        parts.into_iter().filter(|_| depth > 0).try_for_each(|part| self.hide_type(part, depth - 1))
    }

    fn settle(&mut self, pending: &Pending<'a>, ty: &Type<'a>) -> Outcome<Value<'a>> {
        match (pending, ty) {
            (Pending::Unread, _) => Ok(self.pending(Pending::Unread)),
            (Pending::Fitted(list), Type::List(array)) => {
                let Some(wanted) = self.constant_of(&array[1])? else {
                    return self.refuse(UNTYPED);
                };
                self.take_as_slice(list);
                let length = self.length(list)?;
                let fits = self.same_whole(length, wanted);
                let fits = self.fixed(fits, "the length of an array")?;
                self.require(fits, "`try_into` meets a slice of another length")?;
                let array = self.slice(list, ZERO, wanted);
                self.ascribe(array, ty)
            }
            (Pending::Default, _) => self.default_of(ty),
            (Pending::Into(value), _) => self.converted(value.clone(), ty),
            (Pending::Empty(name), &Type::Number(kind)) => {
                Ok(Value::Scalar(if *name == "sum" { ZERO } else { sbb_graph::ONE }, kind))
            }
            (Pending::Empty(name), _) => {
                let nothing = self.iterate(Value::list(Vec::new()))?;
                self.call_associated(ty, None, name, vec![nothing], &[])
            }
            (Pending::Array(function, cells), Type::List(list)) => {
                let Some(length) = self.constant_of(&list[1])? else { return self.refuse(UNTYPED) };
                let array = self.array_from(function, cells, length)?;
                self.ascribe(array, ty)
            }
            _ => self.refuse(UNTYPED),
        }
    }

    pub(in crate::interpret) fn default_of(&mut self, ty: &Type<'a>) -> Outcome<Value<'a>> {
        match ty {
            &Type::Number(kind) => Ok(Value::Scalar(ZERO, kind)),
            Type::Single => self.refuse_single(),
            Type::Option(_) => Ok(Value::variant(Family::Option, NONE, Vec::new())),
            Type::Tuple(types) => Ok(Value::tuple(
                types.iter().map(|ty| self.default_of(ty)).collect::<Outcome<_>>()?,
            )),
            Type::List(list) if matches!(list[1], Type::Unknown) => Ok(Value::list(Vec::new())),
            Type::List(list) => match self.constant_of(&list[1])? {
                Some(length) => {
                    self.default_of(&list[0]).and_then(|element| self.filled(element, length))
                }
                None => self.refuse(UNTYPED),
            },
            Type::Adt(..) => self.call_associated(ty, None, "default", Vec::new(), &[]),
            _ => Ok(self.pending(Pending::Unread)),
        }
    }

    /// `From::from` into the type `ty`.
    pub(in crate::interpret) fn converted(
        &mut self,
        value: Value<'a>,
        ty: &Type<'a>,
    ) -> Outcome<Value<'a>> {
        let (value, own) = (self.followed(value.clone())?, self.type_of(&value));
        match (&own, ty) {
            (_, Type::Single) => self.refuse_single(),
            (Type::Adt(a, _), Type::Adt(b, _)) if a == b => Ok(value),
            (Type::Adt(..), _) | (_, Type::Adt(..)) => {
                self.call_associated(ty, None, "from", vec![value], &[])
            }
            // It changes no number.
            (_, &Type::Number(kind)) => Ok(Value::Scalar(self.node(&value)?, kind)),
            (Type::List(_), Type::List(_)) => {
                self.frozen(value).and_then(|list| self.ascribe(list, ty))
            }
            (Type::Number(_), Type::Option(inner)) => {
                Ok(Value::variant(Family::Option, SOME, vec![self.ascribe(value, inner)?]))
            }
            _ if matches!(value, Value::Text(_)) => Ok(value),
            _ => self.refuse("sbb does not know this conversion: write it out"),
        }
    }
}
