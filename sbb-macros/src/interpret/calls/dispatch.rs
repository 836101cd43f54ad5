//! Finds the `impl` block of a model that a call means.
//!
//! sbb does not know where there are shared references, nor which traits are in scope. So several
//! functions may fit. Then all are run, and must give the same: the one that Rust takes is among them.

use syn::{Ident, ImplItem, Item, TraitItem};

use super::function::{Body, Owner};
use crate::interpret::names::{Named, Scope, Space};
use crate::interpret::values::{Function, Pending, Type, Value};
use crate::interpret::{Interpreter, Outcome, address};
use crate::{standard, syntax};

#[derive(Clone)]
enum Member<'a> {
    Function(Body<'a>),
    Constant(&'a syn::Type, &'a syn::Expr, Scope<'a>),
}

#[derive(Clone)]
pub(super) struct Candidate<'a> {
    member: Member<'a>,
    source: Source<'a>,
    owner: Owner<'a>,
    /// The type of its block.
    header: Type<'a>,
    is_inherent: bool,
}

#[derive(Clone, Copy)]
enum Source<'a> {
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

    pub(in crate::interpret) fn derives(&mut self, value: &Value<'a>, name: &str) -> bool {
        matches!(self.type_of(value), Type::Adt(adt, _) if syntax::derives(self.catalog.adts[adt].item, name))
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

    /// Calls what fits the arguments. `builtin` is what `std` has under the name.
    pub(super) fn call_one_of(
        &mut self,
        found: Vec<Candidate<'a>>,
        arguments: &[Value<'a>],
        generics: &[Type<'a>],
        builtin: Option<Attempt<'_, 'a>>,
    ) -> Outcome<Option<Value<'a>>> {
        let found = self.fitting(found, arguments)?;
        if found.is_empty() {
            return Ok(None);
        }
        let attempt = |candidate: Candidate<'a>| {
            Box::new(move |this: &mut Self| this.call_candidate(&candidate, arguments, generics))
                as Attempt
        };
        let attempts: Vec<Attempt> = found.into_iter().map(attempt).chain(builtin).collect();
        let mut others = Vec::new();
        for attempt in &attempts[1..] {
            others.push(self.probe(|this| Ok((attempt(this)?, this.cells.clone())))?);
        }
        let (first_own, span) = (self.next_cell, self.span);
        let value = attempts[0](self)?;
        let agrees = |(other, cells): &(Value<'a>, crate::interpret::names::Cells<'a>)| {
            other.equals(&value)
                && self
                    .cells
                    .range(..first_own)
                    .all(|(cell, now)| cells.get(cell).is_some_and(|then| then.equals(now)))
        };
        if !others.iter().all(|other| other.as_ref().is_some_and(agrees)) {
            self.span = span;
            return self.refuse("several `impl` blocks may fit here, and they differ: name one, as in `Trait::method(&value)`, or give the data its type");
        }
        Ok(Some(value))
    }

    fn fitting(
        &mut self,
        found: Vec<Candidate<'a>>,
        arguments: &[Value<'a>],
    ) -> Outcome<Vec<Candidate<'a>>> {
        let types: Vec<Type<'a>> =
            arguments.iter().map(|argument| self.type_of(argument)).collect();
        let mut fitting = Vec::new();
        for candidate in found {
            let Member::Function(body) = &candidate.member else {
                fitting.push((candidate, Vec::new()));
                continue;
            };
            let count = syntax::generic_names(candidate.owner.generics).count()
                + syntax::generic_names(&body.signature.generics).count();
            let open: Vec<_> = (0..count).map(Type::Parameter).collect();
            let parameters = self.in_scope(body.scope.clone(), |this| {
                this.enter(body.signature, Some(&candidate.owner), &open)?;
                body.signature
                    .inputs
                    .iter()
                    .map(|input| this.parameter_type(input))
                    .collect::<Outcome<Vec<_>>>()
            })?;
            // An argument may be coerced, so only the traits of operators and `From` are told apart by it.
            let is_overloaded = !candidate.is_inherent;
            let fits = parameters
                .iter()
                .zip(&types)
                .all(|(parameter, ty)| !is_overloaded || self.fits(parameter, ty, &mut Vec::new()));
            if fits && parameters.len() == arguments.len() {
                fitting.push((candidate, parameters));
            }
        }
        // Data of an unseen type is a number if it can be. Reading it as one makes rustc confirm that.
        for (place, argument) in arguments.iter().enumerate() {
            let takes_number = |(_, parameters): &(Candidate, Vec<Type>)| {
                matches!(parameters.get(place).map(Type::peeled), Some(Type::Number(_)))
            };
            if types[place].is_unknown()
                && matches!(argument, Value::Data(_))
                && fitting.len() > 1
                && fitting.iter().any(takes_number)
            {
                self.scalar(argument)?;
                fitting.retain(takes_number);
            }
        }
        let mut fitting: Vec<Candidate<'a>> =
            fitting.into_iter().map(|(candidate, _)| candidate).collect();
        // A function that led to itself with the same arguments would never end.
        let is_active = |candidate: &Candidate<'a>| {
            let Member::Function(body) = &candidate.member else { return false };
            let same = |others: &[Value<'a>]| {
                others
                    .iter()
                    .zip(arguments)
                    .all(|(a, b)| a.equals(b) && !matches!(a, Value::Reference(_)) || a.is(b))
            };
            self.calls
                .active
                .iter()
                .any(|(block, others)| std::ptr::eq(*block, body.block) && same(others))
        };
        if !fitting.iter().all(is_active) {
            fitting.retain(|candidate| !is_active(candidate));
        }
        let form = |candidate: &Candidate| {
            candidate
                .receiver()
                .map(|receiver| (receiver.reference.is_some(), syntax::borrows_mutably(receiver)))
        };
        if let Some(inherent) = fitting.iter().find(|candidate| candidate.is_inherent).map(form)
            && !self.scope.home.is_generic
        {
            fitting.retain(|candidate| candidate.is_inherent || form(candidate) != inherent);
        }
        Ok(fitting)
    }

    fn call_candidate(
        &mut self,
        candidate: &Candidate<'a>,
        arguments: &[Value<'a>],
        generics: &[Type<'a>],
    ) -> Outcome<Value<'a>> {
        match candidate.source {
            Source::Impl(member) => self.reach(member)?,
            Source::Trait(member) => self.reach(member)?,
        }
        let body = match &candidate.member {
            Member::Function(body) => body,
            Member::Constant(ty, expression, scope) => {
                let scope = self.in_scope(scope.clone(), |this| {
                    this.enter_owner(&candidate.owner, &candidate.owner.arguments)
                        .map(|()| this.scope.clone())
                })?;
                return self.constant(ty, expression, scope);
            }
        };
        let mut arguments = arguments.to_vec();
        if let (Some(receiver), Some(first)) = (body.signature.receiver(), arguments.first_mut()) {
            let is_for_reference = matches!(candidate.header, Type::Reference(true, _));
            let value = self.followed(first.clone())?;
            if let (Value::Data(data), &Type::Adt(adt, _)) = (&value, candidate.header.peeled())
                && self.type_of(&value).is_unknown()
            {
                self.tables.uses[data.table as usize].guessed = Some(self.catalog.adts[adt].tag);
            }
            if !syntax::borrows_mutably(receiver) && !is_for_reference {
                *first = value;
            }
        }
        // Held as they are, they would make each change to a list copy it.
        let remembered = if candidate.is_inherent { Vec::new() } else { arguments.clone() };
        self.calls.active.push((body.block, remembered));
        let result =
            self.deeper(|this| this.inline(body, Some(&candidate.owner), generics, arguments));
        self.calls.active.pop();
        result
    }

    /// What a derive or `std` gives a type.
    pub(super) fn derived_default(&mut self, ty: &Type<'a>) -> Outcome<Value<'a>> {
        let &Type::Adt(id, ref arguments) = ty else {
            return if ty.is_unknown() {
                Ok(self.pending(Pending::Default))
            } else {
                self.default_of(ty)
            };
        };
        let adt = self.catalog.adts[id].clone();
        let is_default = |variant: &crate::interpret::names::Variant| {
            !adt.is_enum()
                || variant.attributes.iter().any(|attribute| attribute.path().is_ident("default"))
        };
        let Some(number) = adt
            .variants
            .iter()
            .position(is_default)
            .filter(|_| syntax::derives(adt.item, "Default"))
        else {
            return self.refuse("sbb cannot see an `impl Default` for this type: put it in its module with `#[sbb::model]`");
        };
        let fields = self
            .field_types(id, number, arguments)?
            .iter()
            .map(|ty| self.deeper(|this| this.default_of(ty)))
            .collect::<Outcome<_>>()?;
        self.construct(id, number, fields, arguments.to_vec())
    }
}
