//! Types, as far as the source shows them.

use std::rc::Rc;

use sbb_graph::Id;
use syn::{Expr, GenericArgument, Item, PathArguments, ReturnType};

use super::{Family, Shape, Value};
use crate::interpret::names::{AdtId, Binding, Named, Outside, Scope, Space};
use crate::interpret::numbers::{Kind, SINGLE_PRECISION};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

#[derive(Clone)]
pub(in crate::interpret) enum Type<'a> {
    Unknown,
    Number(Kind),
    Single,
    /// Whether it is mutable, and its referent.
    Reference(bool, Rc<Type<'a>>),
    /// The element and the length, which is `Unknown` for a slice or a vector.
    List(Rc<[Type<'a>; 2]>),
    Tuple(Rc<[Type<'a>]>),
    Option(Rc<Type<'a>>),
    Adt(AdtId, Rc<[Type<'a>]>),
    /// A length or another const argument.
    Constant(Id),
    /// One that is left until it is needed, as it reads outside constants.
    Unevaluated(&'a Expr, Scope<'a>),
    /// A generic parameter that is to be inferred, by its number.
    Parameter(usize),
    /// A name that leads to no source. It may be an alias of anything.
    Foreign(&'a syn::Path, Scope<'a>),
}

impl Type<'_> {
    pub(in crate::interpret) fn peeled(&self) -> &Self {
        if let Self::Reference(_, inner) = self { inner.peeled() } else { self }
    }

    pub(in crate::interpret) fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown | Self::Foreign(..) | Self::Parameter(_))
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn ty(&mut self, written: &'a syn::Type) -> Outcome<Type<'a>> {
        self.evaluations += 1;
        Ok(match written {
            syn::Type::Paren(inner) => self.ty(&inner.elem)?,
            syn::Type::Group(inner) => self.ty(&inner.elem)?,
            syn::Type::Reference(to) => {
                Type::Reference(to.mutability.is_some(), Rc::new(self.ty(&to.elem)?))
            }
            syn::Type::Slice(slice) => Type::List(Rc::new([self.ty(&slice.elem)?, Type::Unknown])),
            syn::Type::Array(array) => {
                Type::List(Rc::new([self.ty(&array.elem)?, self.constant_argument(&array.len)?]))
            }
            syn::Type::Tuple(tuple) => {
                Type::Tuple(tuple.elems.iter().map(|part| self.ty(part)).collect::<Outcome<_>>()?)
            }
            syn::Type::Path(path) if path.qself.is_none() => {
                self.deeper(|this| this.type_at(&path.path, path.path.segments.len(), false))?
            }
            _ => Type::Unknown,
        })
    }

    pub(in crate::interpret) fn result_type(
        &mut self,
        output: &'a ReturnType,
    ) -> Outcome<Type<'a>> {
        if let ReturnType::Type(_, ty) = output { self.ty(ty) } else { Ok(Type::Unknown) }
    }

    /// The type that the first `length` segments of `path` name.
    pub(in crate::interpret) fn type_at(
        &mut self,
        path: &'a syn::Path,
        length: usize,
        is_needed: bool,
    ) -> Outcome<Type<'a>> {
        let (named, left) = self.resolve(path, length, Space::Type, is_needed)?;
        let written = &path.segments[length - 1].arguments;
        Ok(match (named, left) {
            (Named::Local(Binding::Type(ty)), 0) => ty,
            (Named::Local(Binding::Type(ty)), 1) => {
                self.associated_type(&ty, &path.segments[length - 1].ident)?
            }
            (Named::Local(Binding::Constant(Value::Scalar(id, _))), 0) => Type::Constant(id),
            (Named::Adt(adt), 0) => Type::Adt(adt, self.generic_arguments(written)?.into()),
            (Named::Item(item @ Item::Type(alias), scope), 0) => {
                if scope.home.module.is_some() {
                    self.catalog.reach(item);
                }
                let arguments = self.generic_arguments(written)?;
                self.in_scope(scope, |this| {
                    this.bind_generics(&alias.generics, &arguments);
                    this.ty(&alias.ty)
                })?
            }
            (Named::Outside(outside), _) => self.outside_type(path, &outside, written)?,
            _ => Type::Unknown,
        })
    }

    fn outside_type(
        &mut self,
        path: &'a syn::Path,
        outside: &Outside,
        written: &'a PathArguments,
    ) -> Outcome<Type<'a>> {
        let foreign = Type::Foreign(path, self.scope.clone());
        let Some(name) = outside.standard() else { return Ok(foreign) };
        let ty = match (&*name, self.generic_arguments(written)?.first().cloned()) {
            ("f32", _) => Type::Single,
            ("Vec", Some(element)) => Type::List(Rc::new([element, Type::Unknown])),
            ("Option", Some(inner)) => Type::Option(Rc::new(inner)),
            ("Box" | "Rc" | "Arc", Some(inner)) => inner,
            _ => match Kind::named(&name) {
                Some(kind) => Type::Number(kind),
                None => return Ok(foreign),
            },
        };
        self.confirm_standard(outside);
        Ok(ty)
    }

    pub(in crate::interpret) fn generic_arguments(
        &mut self,
        arguments: &'a PathArguments,
    ) -> Outcome<Vec<Type<'a>>> {
        let PathArguments::AngleBracketed(list) = arguments else { return Ok(Vec::new()) };
        self.listed_arguments(list)
    }

    pub(in crate::interpret) fn listed_arguments(
        &mut self,
        list: &'a syn::AngleBracketedGenericArguments,
    ) -> Outcome<Vec<Type<'a>>> {
        let mut types = Vec::new();
        for argument in &list.args {
            match argument {
                GenericArgument::Const(value) => types.push(self.constant_argument(value)?),
                GenericArgument::Type(ty) => types.push(match self.named_constant(ty)? {
                    Some(id) => Type::Constant(id),
                    None => self.ty(ty)?,
                }),
                _ => {}
            }
        }
        Ok(types)
    }

    /// The parser takes the `N` of `f::<N>` for a type, also if it is a constant.
    fn named_constant(&mut self, ty: &'a syn::Type) -> Outcome<Option<Id>> {
        let syn::Type::Path(syn::TypePath { qself: None, path }) = ty else { return Ok(None) };
        if !path.get_ident().is_some_and(syntax::is_screaming) {
            return Ok(None);
        }
        match self.resolve(path, 1, Space::Value, false)? {
            (Named::Item(item @ Item::Const(_), scope), 0) => {
                let value = self.probe(|this| this.item_value(item, scope.clone(), Vec::new()))?;
                let Some(Value::Scalar(..)) = value else { return Ok(None) };
                self.item_value(item, scope, Vec::new())
                    .and_then(|value| self.node(&value))
                    .map(Some)
            }
            _ => Ok(None),
        }
    }

    fn constant_argument(&mut self, expression: &'a Expr) -> Outcome<Type<'a>> {
        let is_known = match syntax::bare(expression) {
            Expr::Lit(_) => true,
            Expr::Infer(_) => return Ok(Type::Unknown),
            other => {
                if let Expr::Path(path) = other
                    && path.qself.is_none()
                    && let (Named::Local(Binding::Type(ty)), 0) =
                        self.resolve(&path.path, path.path.segments.len(), Space::Value, false)?
                {
                    return Ok(ty);
                }
                let value = self.probe(|this| this.evaluate(expression))?;
                matches!(value, Some(Value::Scalar(id, _)) if self.graph.whole(id).is_some())
            }
        };
        if !is_known {
            return Ok(Type::Unevaluated(expression, self.scope.clone()));
        }
        Ok(match self.evaluate(expression)? {
            Value::Scalar(id, _) => Type::Constant(id),
            _ => Type::Unknown,
        })
    }

    /// The value of a length or another const argument.
    pub(in crate::interpret) fn constant_of(&mut self, ty: &Type<'a>) -> Outcome<Option<Id>> {
        match ty {
            &Type::Constant(id) => Ok(Some(id)),
            Type::Unevaluated(expression, scope) => {
                let value = self.within(scope.clone(), |this| this.evaluate(expression))?;
                self.node(&value).map(Some)
            }
            Type::Foreign(path, scope) => self.in_scope(scope.clone(), |this| {
                match this.resolve(path, path.segments.len(), Space::Value, false)? {
                    (Named::Outside(outside), _) if syntax::is_screaming(outside.last()) => {
                        let value = this.outside_value(quote::quote!(#path), path, outside);
                        this.node(&value).map(Some)
                    }
                    _ => Ok(None),
                }
            }),
            _ => Ok(None),
        }
    }

    pub(in crate::interpret) fn refuse_single<T>(&self) -> Outcome<T> {
        self.refuse(SINGLE_PRECISION)
    }

    /// The type of a value, without references. It reads no data.
    pub(in crate::interpret) fn type_of(&mut self, value: &Value<'a>) -> Type<'a> {
        self.type_within(value, 8)
    }

    fn type_within(&mut self, value: &Value<'a>, depth: usize) -> Type<'a> {
        let Some(depth) = depth.checked_sub(1) else { return Type::Unknown };
        self.evaluations += 1;
        let first = |this: &mut Self, values: &[Value<'a>]| {
            values.first().map_or(Type::Unknown, |first| this.type_within(first, depth))
        };
        match value {
            &Value::Scalar(_, kind) => Type::Number(kind),
            Value::Data(data) => self.tables.declared(data.table).clone(),
            Value::List(items) => Type::List(Rc::new([
                first(self, items),
                Type::Constant(self.integer(items.len() as i64)),
            ])),
            Value::Sequence(_) => Type::List(Rc::new([Type::Unknown, Type::Unknown])),
            Value::Record(record) => match &record.shape {
                Shape::Tuple => Type::Tuple(
                    record.fields.iter().map(|field| self.type_within(field, depth)).collect(),
                ),
                Shape::Known(adt, arguments) => Type::Adt(*adt, arguments.clone()),
                Shape::Foreign(..) => Type::Unknown,
            },
            Value::Enum(value) => match (value.family, value.case(super::SOME)) {
                (Family::Adt(adt), _) => Type::Adt(adt, Rc::new([])),
                (Family::Option, some) => {
                    Type::Option(Rc::new(first(self, some.map_or(&[], |some| &some.fields))))
                }
                _ => Type::Unknown,
            },
            Value::Reference(place) => {
                self.read(place).map_or(Type::Unknown, |value| self.type_within(&value, depth))
            }
            Value::Choice(choice) => {
                match (self.type_within(&choice.1, depth), self.type_within(&choice.2, depth)) {
                    // Behind a `dyn`, the sides can differ.
                    (Type::Adt(a, _), Type::Adt(b, _)) if a != b => Type::Unknown,
                    (Type::List(list), _) => Type::List(Rc::new([list[0].clone(), Type::Unknown])),
                    (first, second) => {
                        if first.is_unknown() {
                            second
                        } else {
                            first
                        }
                    }
                }
            }
            _ => Type::Unknown,
        }
    }
}
