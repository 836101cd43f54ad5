//! Finds the `impl` block of a model that a call means.

use syn::{Ident, ImplItem, Item, TraitItem};

use super::function::{Body, Owner};
use crate::interpret::names::{Named, Scope, Space};
use crate::interpret::values::{Function, Type, Value};
use crate::interpret::{Interpreter, Outcome, address};
use crate::{standard, syntax};

#[derive(Clone)]
pub(super) enum Member<'a> {
    Function(Body<'a>),
    Constant(&'a syn::Type, &'a syn::Expr, Scope<'a>),
}

#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub(super) member: Member<'a>,
    pub(super) source: Source<'a>,
    pub(super) owner: Owner<'a>,
    /// The type of its block.
    pub(super) header: Type<'a>,
    pub(super) is_inherent: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Impl(&'a ImplItem),
    Trait(&'a TraitItem),
}

impl Candidate<'_> {
    pub(super) fn receiver(&self) -> Option<&syn::Receiver> {
        if let Member::Function(body) = &self.member { body.signature.receiver() } else { None }
    }

    pub(super) fn is_for_model(&self) -> bool {
        matches!(self.header.peeled(), Type::Adt(..))
    }
}

/// One of the things that a call may mean.
pub(super) type Attempt<'b, 'a> = Box<dyn Fn(&mut Interpreter<'a>) -> Outcome<Value<'a>> + 'b>;

impl<'a> Interpreter<'a> {
    /// The members called `name` that the type `owner` may have, from the trait `bound` or any.
    pub(super) fn candidates(
        &mut self,
        owner: &Type<'a>,
        bound: Option<&str>,
        name: &str,
    ) -> Outcome<Vec<Candidate<'a>>> {
        let mut found = Vec::new();
        let blocks = if self.catalog.members.contains(name) { self.catalog.impls.len() } else { 0 };
        self.spend(blocks)?;
        for place in 0..blocks {
            let (block, module) = self.catalog.impls[place];
            let own = block.items.iter().find(|member| {
                syntax::impl_member(member).is_some_and(|own| syntax::is_named(own, name))
            });
            let path = block.trait_.as_ref().map(|(_, path, _)| path);
            let is_bound = bound.is_none_or(|bound| {
                path.and_then(|path| path.segments.last()).is_some_and(|last| last.ident == bound)
            });
            let Some(scope) = self
                .catalog
                .scope_of(block)
                .filter(|_| is_bound && (own.is_some() || path.is_some()))
            else {
                continue;
            };
            let (header, mut arguments) = (self.header(block, &scope)?, Vec::new());
            if !self.fits(&header, owner, &mut arguments) {
                continue;
            }
            let ty = if owner.is_unknown() { header.clone() } else { owner.clone() };
            let (source, owner) = match (own, path) {
                (Some(member), _) => (
                    Source::Impl(member),
                    Owner {
                        generics: &block.generics,
                        arguments,
                        written: Some(&block.self_ty),
                        ty,
                    },
                ),
                (None, Some(path)) => {
                    let named = self.in_scope(scope, |this| {
                        this.resolve(path, path.segments.len(), Space::Type, false)
                    })?;
                    let (Named::Item(Item::Trait(declared), _), 0) = named else { continue };
                    let default = declared.items.iter().find(|member| {
                        syntax::trait_member(member).is_some_and(|own| syntax::is_named(own, name))
                    });
                    let Some(member) = default else { continue };
                    if block.items.iter().any(|own| matches!(own, ImplItem::Macro(_))) {
                        return self.refuse("a macro in the `impl` of this type may define it: write the `impl` out");
                    }
                    (
                        Source::Trait(member),
                        Owner {
                            generics: &declared.generics,
                            arguments: Vec::new(),
                            written: None,
                            ty,
                        },
                    )
                }
                _ => continue,
            };
            self.unconditional(
                syntax::condition(&block.attrs).or(self.catalog.condition_around(module)),
            )?;
            if let Some(member) = self.member_of(source) {
                found.push(Candidate {
                    member,
                    source,
                    owner,
                    header,
                    is_inherent: path.is_none(),
                });
            }
        }
        Ok(found)
    }

    fn member_of(&self, source: Source<'a>) -> Option<Member<'a>> {
        let (scope, function, constant) = match source {
            Source::Impl(member @ ImplItem::Fn(own)) => {
                (self.catalog.scope_of(member)?, Some((&own.sig, &own.block, &own.attrs)), None)
            }
            Source::Impl(member @ ImplItem::Const(own)) => {
                (self.catalog.scope_of(member)?, None, Some((&own.ty, &own.expr)))
            }
            Source::Trait(member @ TraitItem::Fn(own)) => (
                self.catalog.scope_of(member)?,
                Some((&own.sig, own.default.as_ref()?, &own.attrs)),
                None,
            ),
            Source::Trait(member @ TraitItem::Const(own)) => {
                (self.catalog.scope_of(member)?, None, Some((&own.ty, &own.default.as_ref()?.1)))
            }
            _ => return None,
        };
        match (function, constant) {
            (Some((signature, block, attributes)), _) => {
                Some(Member::Function(Body { signature, block, attributes, scope }))
            }
            (_, constant) => {
                constant.map(|(ty, expression)| Member::Constant(ty, expression, scope))
            }
        }
    }

    /// The type that a block is for, with its generic parameters open.
    fn header(&mut self, block: &'a syn::ItemImpl, scope: &Scope<'a>) -> Outcome<Type<'a>> {
        if let Some(header) = self.calls.headers.get(&address(block)) {
            return Ok(header.clone());
        }
        let open: Vec<_> =
            (0..syntax::generic_names(&block.generics).count()).map(Type::Parameter).collect();
        let header = self.in_scope(scope.clone(), |this| {
            this.bind_generics(&block.generics, &open);
            this.ty(&block.self_ty)
        })?;
        self.calls.headers.insert(address(block), header.clone());
        Ok(header)
    }

    /// Whether a model implements the operator method `name` for the type of `value`.
    pub(in crate::interpret) fn implements(&mut self, value: &Value<'a>, name: &str) -> bool {
        if !self.catalog.members.contains(name) {
            return false;
        }
        // A block that cannot be read counts, so that the call meets the cause.
        let ty = self.type_of(value);
        matches!(ty, Type::Adt(..))
            && self
                .candidates(&ty, standard::trait_of(name), name)
                .map_or(true, |found| found.iter().any(Candidate::is_for_model))
    }

    /// The method of the trait behind an operator.
    pub(in crate::interpret) fn operator_method(
        &mut self,
        name: &str,
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let (owner, bound) = (self.type_of(&arguments[0]), standard::trait_of(name));
        let found = self.candidates(&owner, bound, name)?;
        match self.call_one_of(found, &arguments, &[], None)? {
            Some(value) => Ok(value),
            None => self.refuse(format!("sbb cannot see an `impl {}` for these types: put it in their module with `#[sbb::model]`", bound.unwrap_or(name))),
        }
    }

    /// `Type::name` or `Trait::name` as a value.
    pub(in crate::interpret) fn associated(
        &mut self,
        owner: Type<'a>,
        bound: Option<&'a Ident>,
        name: &'a Ident,
        generics: Vec<Type<'a>>,
    ) -> Outcome<Value<'a>> {
        if let Type::Adt(adt, arguments) = &owner
            && let Some(Named::Variant(adt, number)) = self.variant_named(*adt, name)
        {
            return self.constructor(
                crate::interpret::values::Family::Adt(adt),
                number,
                arguments.to_vec(),
            );
        }
        let (text, trait_name) = (self.text(name), bound.map(Ident::to_string));
        let mut found = self.candidates(&owner, trait_name.as_deref(), &text)?;
        found.retain(|candidate| matches!(candidate.member, Member::Constant(..)));
        if found.is_empty() && !syntax::is_capitalized(name) {
            return Ok(self.function(Function::Associated { owner, bound, name, generics }));
        }
        if owner.is_unknown() || found.is_empty() {
            return self.refuse(format!("sbb cannot see the value of `{name}` for this type: put its `impl` in a module with `#[sbb::model]`, and name the type"));
        }
        Ok(self.call_one_of(found, &[], &[], None)?.unwrap_or(Value::Nothing))
    }

    /// `Self::Output` and the like.
    pub(in crate::interpret) fn associated_type(
        &mut self,
        owner: &Type<'a>,
        name: &'a Ident,
    ) -> Outcome<Type<'a>> {
        let mut found = Vec::new();
        for (block, _) in self.catalog.impls.clone() {
            let own = block.items.iter().find_map(|member| {
                if let ImplItem::Type(own) = member {
                    Some(own).filter(|own| own.ident == *name)
                } else {
                    None
                }
            });
            let (Some(own), Some(scope), false) =
                (own, self.catalog.scope_of(block), owner.is_unknown())
            else {
                continue;
            };
            let (header, mut arguments) = (self.header(block, &scope)?, Vec::new());
            if self.fits(&header, owner, &mut arguments) {
                found.push((
                    own,
                    scope,
                    Owner {
                        generics: &block.generics,
                        arguments,
                        written: Some(&block.self_ty),
                        ty: owner.clone(),
                    },
                ));
            }
        }
        let [(own, scope, owner)] = &found[..] else { return Ok(Type::Unknown) };
        self.in_scope(scope.clone(), |this| {
            this.enter_owner(owner, &owner.arguments).and_then(|()| this.ty(&own.ty))
        })
    }

    pub(in crate::interpret) fn call_associated(
        &mut self,
        owner: &Type<'a>,
        bound: Option<&'a Ident>,
        name: &str,
        arguments: Vec<Value<'a>>,
        generics: &[Type<'a>],
    ) -> Outcome<Value<'a>> {
        let bound = bound.map(Ident::to_string);
        let mut found = self.candidates(owner, bound.as_deref(), name)?;
        if owner.is_unknown() {
            // Only a receiver can show the type.
            found.retain(|candidate| candidate.receiver().is_some());
        }
        let is_standard = !matches!(owner.peeled(), Type::Adt(..))
            && standard::is_method(name)
            && bound.is_none();
        if is_standard && !self.scope.home.is_generic {
            found.clear();
        }
        let builtin =
            |this: &mut Self| this.standard_associated(owner, name, generics, arguments.clone());
        match self.call_one_of(
            found,
            &arguments,
            generics,
            is_standard.then(|| Box::new(builtin) as Attempt),
        )? {
            Some(value) => Ok(value),
            None => builtin(self),
        }
    }
}
