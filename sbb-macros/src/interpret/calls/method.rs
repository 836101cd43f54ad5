//! Method calls: of a model if one has the method, and else of `std`.

use syn::{Expr, ExprMethodCall, Ident};

use super::dispatch::{Attempt, Candidate};
use crate::interpret::values::{Operand, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::standard::{self, ADVANCING_METHODS, CHANGING_METHODS};
use crate::syntax;

/// A call of a method, but for its receiver.
#[derive(Clone, Copy)]
pub(in crate::interpret) struct Call<'b, 'a> {
    pub(in crate::interpret) name: &'b str,
    pub(in crate::interpret) arguments: &'b [Value<'a>],
    pub(in crate::interpret) generics: &'b [Type<'a>],
    /// The receiver is a mutable reference.
    pub(in crate::interpret) is_borrowed: bool,
    /// The receiver is known to be no reference.
    pub(super) is_value: bool,
}

impl<'b, 'a> Call<'b, 'a> {
    /// One by a path, as in `f64::abs(x)`.
    pub(super) fn by_path(
        name: &'b str,
        arguments: &'b [Value<'a>],
        generics: &'b [Type<'a>],
    ) -> Self {
        Self { name, arguments, generics, is_borrowed: false, is_value: true }
    }
}

/// What to write in place of a method that sbb does not take.
fn remedy(method: &str) -> &'static str {
    match method {
        "to_bits" | "from_bits" | "next_up" | "next_down" => {
            "sbb reads numbers as real, without bits"
        }
        "peekable" | "peek" => "index with `[]`",
        "binary_search" | "binary_search_by" => "use `position` or `partition_point`",
        "dedup" | "drain" | "partition" => "use `filter` and `collect`",
        _ => {
            "compute it outside and pass the numbers, or put its `impl` and the objective in a module with `#[sbb::model]`"
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn may_mutate(&mut self, method: &'a Ident) -> bool {
        let name = self.text(method);
        CHANGING_METHODS.contains(&&*name)
            || self.catalog.mutators.contains(&*name)
            || ADVANCING_METHODS.contains(&&*name)
            || matches!(&*name, "take" | "replace" | "as_mut")
    }

    pub(in crate::interpret) fn method_call(
        &mut self,
        receiver: Operand<'a>,
        call: &'a ExprMethodCall,
    ) -> Outcome<Value<'a>> {
        let (name, span) = (self.text(&call.method), call.method.span());
        self.span = span;
        let is_borrowed = matches!(self.value_of(&receiver)?, Value::Reference(_));
        let mut receiver = self.referent(receiver)?;
        // A number is copied before the arguments can change its variable.
        if let value @ Value::Scalar(..) = self.value_of(&receiver)?
            && !self.catalog.mutators.contains(&*name)
        {
            receiver = Operand::Value(value);
        }
        let before = self.value_of(&receiver)?;
        let before = (!self.may_mutate(&call.method)
            && !matches!(before, Value::Iterator(_) | Value::Range(_)))
        .then_some(before);
        let arguments = match (&*name, call.args.first()) {
            // It is a message, of any type.
            ("expect", Some(message)) if !self.catalog.members.contains("expect") => {
                self.ignore(message).map(|()| vec![Value::Nothing])?
            }
            _ if !standard::is_method(&name)
                && !self.catalog.members.contains(&*name)
                && !call.args.is_empty() =>
            {
                return self.unknown_method(&name, &receiver);
            }
            _ => self.evaluate_all(&call.args)?,
        };
        if let Some(before) = before
            && !before.is(&self.value_of(&receiver)?)
        {
            receiver = Operand::Value(before);
        }
        let generics =
            call.turbofish.as_ref().map_or(Ok(Vec::new()), |list| self.listed_arguments(list))?;
        self.span = span;
        let is_value = matches!(
            syntax::bare(&call.receiver),
            Expr::Binary(_) | Expr::Lit(_) | Expr::Cast(_) | Expr::Index(_)
        );
        let (name, arguments, generics) = (&*name, &arguments[..], &generics[..]);
        self.method(receiver, Call { name, arguments, generics, is_borrowed, is_value })
    }

    /// Skips an expression whose value is not used. It must change nothing.
    pub(super) fn ignore(&mut self, expression: &'a Expr) -> Outcome<()> {
        if self.is_pure(|this| this.evaluate(expression))? {
            return Ok(());
        }
        self.refuse("this changes a variable in a place that sbb skips: move the change to a statement of its own")
    }

    pub(super) fn method(
        &mut self,
        receiver: Operand<'a>,
        call: Call<'_, 'a>,
    ) -> Outcome<Value<'a>> {
        let Call { name, arguments, generics, is_borrowed, .. } = call;
        let builtin = |this: &mut Self| match this.standard_method(receiver.clone(), call)? {
            Some(value) => Ok(value),
            None => this.unknown_method(name, &receiver),
        };
        if self.catalog.members.contains(name) {
            let value = self.value_of(&receiver)?;
            if let (Value::Choice(_), Type::Unknown) = (&value, self.type_of(&value)) {
                return self.either(&value, &|this, side| {
                    let side = this.referent(Operand::Value(side.clone()))?;
                    if this.catalog.mutators.contains(name) && matches!(side, Operand::Value(_)) {
                        return this.refuse("sbb cannot tell which value this changes: call it in each arm of the condition");
                    }
                    this.method(side, call)
                });
            }
            let (ty, is_standard) = (self.type_of(&value), self.has_standard(name, &value));
            if ty.is_unknown() && !is_standard {
                self.fetch_constants()?;
            }
            let mut found = self.candidates(&ty, None, name)?;
            found.retain(|candidate| candidate.receiver().is_some());
            // Only data and what a model builds can be of a model's type. rustc confirms what data is taken for.
            if is_standard || ty.is_unknown() && !matches!(value, Value::Data(_)) {
                found.retain(|candidate| !candidate.is_for_model());
            }
            drop(value);
            if !found.is_empty() {
                let changes =
                    found.iter().filter_map(Candidate::receiver).any(syntax::borrows_mutably)
                        || is_borrowed;
                let first = if changes {
                    Value::reference(self.place_of(receiver.clone()))
                } else {
                    self.value_of(&receiver)?
                };
                let all = [&[first], arguments].concat();
                if let Some(value) = self.call_one_of(
                    found,
                    &all,
                    generics,
                    is_standard.then(|| Box::new(builtin) as Attempt),
                )? {
                    return Ok(value);
                }
            }
        }
        let value = self.value_of(&receiver)?;
        if self.implements(&value, "deref") && !matches!(name, "clone" | "into" | "to_owned") {
            drop(value);
            let inner = self.dereferenced(
                receiver,
                CHANGING_METHODS.contains(&name) || self.catalog.mutators.contains(name),
            )?;
            let call = Call { is_borrowed: false, is_value: false, ..call };
            return self.deeper(|this| this.method(inner, call));
        }
        drop(value);
        builtin(self)
    }

    pub(super) fn unknown_method<T>(&mut self, name: &str, receiver: &Operand<'a>) -> Outcome<T> {
        let span = self.span;
        if let Value::Data(data) = self.value_of(receiver)?
            && let Type::Foreign(path, scope) = self.tables.declared(data.table).clone()
        {
            self.in_scope(scope, |this| this.type_at(path, path.segments.len(), true))?;
        }
        self.fetch_constants()?;
        self.fetch_method(name)?;
        self.span = span;
        if standard::is_method(name) {
            return self.refuse(format!("sbb knows `{name}` only for the types and arguments that it has in `std`: put this one in a module with `#[sbb::model]`"));
        }
        self.refuse(format!("sbb does not know the method `{name}`: {}", remedy(name)))
    }
}
