//! Calls one of the functions that may be meant.
//!
//! sbb does not know where there are shared references, nor which traits are in scope. So several
//! functions may fit. Then all are run, and must give the same: the one that Rust takes is among them.

use super::dispatch::{Attempt, Candidate, Member, Source};
use crate::interpret::values::{Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

impl<'a> Interpreter<'a> {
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

    pub(super) fn fitting(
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
            // Running one would teach a number of an unseen type that it has the parameter's.
            let mut kinds = fitting.iter().filter_map(|(_, parameters)| {
                if let Type::Number(kind) = parameters.get(place)?.peeled() {
                    Some(*kind)
                } else {
                    None
                }
            });
            if kinds
                .next()
                .is_some_and(|first| kinds.any(|other| !self.kinds.may_agree(first, other)))
            {
                return self.refuse(
                    "several `impl` blocks may fit this number: give it its type, as in `n as f64`",
                );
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

    pub(super) fn call_candidate(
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
}
