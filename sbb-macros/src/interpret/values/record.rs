//! Structs and tuples.

use std::rc::Rc;

use syn::{ExprStruct, Fields, Member};

use super::{Family, Function, Record, Shape, Type, Value};
use crate::interpret::names::{AdtId, Binding, Named, Space};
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

    /// The variant or struct that `path` names in a literal or a pattern, if a model has it.
    pub(super) fn variant_at(
        &mut self,
        path: &'a syn::Path,
        space: Space,
        is_needed: bool,
    ) -> Outcome<Option<(Family, usize, Vec<Type<'a>>)>> {
        let (length, last) = (path.segments.len(), &path.segments[path.segments.len() - 1].ident);
        let (named, left) = self.resolve(path, length, space, is_needed)?;
        let owner = match (named, left) {
            (Named::Variant(adt, number), _) => {
                return Ok(Some((Family::Adt(adt), number, Vec::new())));
            }
            (Named::Outside(outside), _) => {
                let found = outside.standard().and_then(|name| super::variant::standard(&name));
                found.inspect(|_| self.confirm_standard(&outside));
                return Ok(found.map(|(family, number)| (family, number, Vec::new())));
            }
            (
                Named::Local(Binding::Type(_)) | Named::Adt(_) | Named::Item(syn::Item::Type(_), _),
                0 | 1,
            ) => self.type_at(path, length - left, is_needed)?,
            _ => return Ok(None),
        };
        let Type::Adt(adt, arguments) = owner else { return Ok(None) };
        Ok(match (left, self.variant_named(adt, last)) {
            (0, _) => Some((Family::Adt(adt), 0, arguments.to_vec())),
            (_, Some(Named::Variant(_, number))) => {
                Some((Family::Adt(adt), number, arguments.to_vec()))
            }
            _ => None,
        })
    }

    pub(in crate::interpret) fn struct_literal(
        &mut self,
        literal: &'a ExprStruct,
    ) -> Outcome<Value<'a>> {
        let (path, span) =
            (&literal.path, literal.path.segments[literal.path.segments.len() - 1].ident.span());
        self.span = span;
        let known = self.variant_at(path, Space::Type, true)?;
        let mut members: Vec<Member> =
            literal.fields.iter().map(|field| field.member.clone()).collect();
        let mut fields = self.evaluate_all(literal.fields.iter().map(|field| &field.expr))?;
        let rest = literal.rest.as_deref().map(|rest| self.evaluate(rest)).transpose()?;
        self.span = span;
        if let Some((Family::Adt(adt), number, arguments)) = known {
            let rest = rest
                .map(|rest| self.ascribe(rest, &Type::Adt(adt, arguments.clone().into())))
                .transpose()?;
            let declared = self.catalog.adts[adt].variants[number].fields.members().map(|member| {
                match (members.iter().position(|own| syntax::same_member(own, &member)), &rest) {
                    (Some(place), _) => Ok(fields[place].clone()),
                    (None, rest) => self.member(rest.as_ref().unwrap_or(&Value::Nothing), &member),
                }
            });
            let fields = declared.collect::<Outcome<_>>()?;
            return self.construct(adt, number, fields, arguments);
        }
        let words = || path.segments.iter().map(|segment| &segment.ident);
        if known.is_some() || syntax::owner_length(words()) < path.segments.len() {
            return self.refuse(UNSEEN_TYPE);
        }
        fields.iter().try_for_each(|field| self.hide_type(field, 8))?;
        let data = match rest {
            None => None,
            Some(Value::Data(data)) => Some(data),
            Some(Value::Record(rest)) => {
                let Shape::Foreign(_, others, data) = &rest.shape else {
                    return self.refuse(UNSEEN_TYPE);
                };
                for (member, field) in others.iter().zip(&rest.fields) {
                    if !members.contains(member) {
                        members.push(member.clone());
                        fields.push(field.clone());
                    }
                }
                *data
            }
            Some(_) => return self.refuse(UNSEEN_TYPE),
        };
        let shape = Shape::Foreign(words().next_back().filter(|_| data.is_none()), members, data);
        Ok(sorted(Value::Record(Rc::new(Record { shape, fields }))))
    }

    /// A struct or variant as a value: a function, unless it has no fields.
    pub(in crate::interpret) fn constructor(
        &mut self,
        family: Family,
        number: usize,
        arguments: Vec<Type<'a>>,
    ) -> Outcome<Value<'a>> {
        match family {
            Family::Adt(adt)
                if matches!(self.catalog.adts[adt].variants[number].fields, Fields::Unit) =>
            {
                self.construct(adt, number, Vec::new(), arguments)
            }
            Family::Ordering => Ok(Value::variant(family, number, Vec::new())),
            Family::Option if number == super::NONE => {
                Ok(Value::variant(family, number, Vec::new()))
            }
            _ => Ok(self.function(Function::Constructor(family, number, arguments))),
        }
    }

    /// A value of a model's type, from its fields in the order declared.
    pub(in crate::interpret) fn construct(
        &mut self,
        id: AdtId,
        number: usize,
        mut fields: Vec<Value<'a>>,
        mut arguments: Vec<Type<'a>>,
    ) -> Outcome<Value<'a>> {
        let adt = self.catalog.adts[id].clone();
        let count = syntax::generic_names(adt.generics).count();
        arguments.resize(count, Type::Unknown);
        if count > 0 {
            let open: Vec<_> = (0..count).map(Type::Parameter).collect();
            for (ty, field) in self.field_types(id, number, &open)?.iter().zip(&fields) {
                self.infer(ty, field, &mut arguments)?;
            }
        }
        for (ty, field) in self.field_types(id, number, &arguments)?.iter().zip(&mut fields) {
            *field = self.ascribe(field.clone(), ty)?;
        }
        let value = if adt.is_enum() {
            Value::variant(Family::Adt(id), number, fields)
        } else {
            Value::Record(Rc::new(Record { shape: Shape::Known(id, arguments.into()), fields }))
        };
        if self.implements(&value, "drop") {
            return self.refuse(
                "sbb cannot follow when `Drop` runs: build this value outside and pass it as data",
            );
        }
        // Through a box it can hold one like it.
        Ok(if value.stands_alone() { value } else { self.keep(value) })
    }

    pub(in crate::interpret) fn field_types(
        &mut self,
        id: AdtId,
        number: usize,
        arguments: &[Type<'a>],
    ) -> Outcome<Vec<Type<'a>>> {
        let adt = self.catalog.adts[id].clone();
        self.catalog.reach(adt.item);
        for variant in &adt.variants {
            let attributes =
                variant.fields.iter().map(|field| &field.attrs[..]).chain([variant.attributes]);
            self.unconditional(attributes.filter_map(syntax::condition).next())?;
        }
        self.in_scope(adt.scope.clone(), |this| {
            this.bind_keyword("Self", Binding::Type(Type::Adt(id, arguments.into())));
            this.bind_generics(adt.generics, arguments);
            adt.variants[number].fields.iter().map(|field| this.ty(&field.ty)).collect()
        })
    }
}

/// A foreign record with its fields in one order, so that it can be merged with another.
fn sorted(value: Value<'_>) -> Value<'_> {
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
