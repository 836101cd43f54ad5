//! Building structs and variants.

use std::rc::Rc;

use syn::{ExprStruct, Fields, Member};

use super::record::{UNSEEN_TYPE, sorted};
use super::{Family, Function, Record, Shape, Type, Value};
use crate::interpret::names::{AdtId, Binding, Named, Space};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax::{self};

impl<'a> Interpreter<'a> {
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
