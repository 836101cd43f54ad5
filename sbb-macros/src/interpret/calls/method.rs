//! Method calls: of a model if one has the method, and else of `std`.

use syn::{Expr, ExprMethodCall, Ident};

use super::dispatch::{Attempt, Candidate};
use crate::confirm::{self, Receiver};
use crate::interpret::lists::Iter;
use crate::interpret::values::{Family, Operand, Pending, Shape, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::standard::{self, CHANGING_METHODS, LIST_METHODS, OPTION_METHODS};
use crate::syntax;

/// What to write in place of a method that sbb does not take.
fn remedy(method: &str) -> &'static str {
    match method {
        "to_bits" | "from_bits" | "next_up" | "next_down" => {
            "sbb reads numbers as real, without bits"
        }
        "peekable" | "peek" => "index with `[]`",
        "binary_search" | "binary_search_by" => "use `position` or `partition_point`",
        "retain" | "dedup" | "drain" | "partition" => "use `filter` and `collect`",
        "try_into" => "write `as`, or build the array with `std::array::from_fn`",
        _ => {
            "put its `impl` in a module with `#[sbb::model]`, or compute it outside and pass it as data"
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn may_mutate(&mut self, method: &'a Ident) -> bool {
        let name = self.text(method);
        CHANGING_METHODS.contains(&&*name) || self.catalog.mutators.contains(&*name)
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
        self.method(&name, receiver, is_borrowed, &arguments, &generics, is_value)
    }

    /// Skips an expression whose value is not used. It must change nothing.
    pub(super) fn ignore(&mut self, expression: &'a Expr) -> Outcome<()> {
        if self.is_pure(|this| this.evaluate(expression))? {
            return Ok(());
        }
        self.refuse("this changes a variable in a place that sbb skips: move the change to a statement of its own")
    }

    /// With `is_value` the receiver is known to be no reference.
    pub(super) fn method(
        &mut self,
        name: &str,
        receiver: Operand<'a>,
        is_borrowed: bool,
        arguments: &[Value<'a>],
        generics: &[Type<'a>],
        is_value: bool,
    ) -> Outcome<Value<'a>> {
        let builtin = |this: &mut Self| match this.standard_method(
            name,
            receiver.clone(),
            is_borrowed,
            arguments,
            generics,
            is_value,
        )? {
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
                    this.method(name, side, is_borrowed, arguments, generics, is_value)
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
            return self.deeper(|this| this.method(name, inner, false, arguments, generics, false));
        }
        drop(value);
        builtin(self)
    }

    /// The method of `std`, as in `f64::abs(x)`.
    pub(super) fn builtin_method(
        &mut self,
        name: &str,
        receiver: Value<'a>,
        arguments: &[Value<'a>],
        generics: &[Type<'a>],
    ) -> Outcome<Value<'a>> {
        let receiver = Operand::Value(receiver);
        let result = if CHANGING_METHODS.contains(&name) {
            None
        } else {
            self.standard_method(name, receiver.clone(), false, arguments, generics, true)?
        };
        result.map_or_else(|| self.unknown_method(name, &receiver), Ok)
    }

    /// Whether `std` gives this value a method of this name.
    fn has_standard(&mut self, name: &str, value: &Value<'a>) -> bool {
        match (value, self.type_of(value)) {
            (_, Type::Adt(..)) => false,
            (_, Type::Number(kind)) if self.kinds.is_whole(kind) => {
                standard::INTEGER_METHODS.contains(&name)
            }
            (_, Type::Number(_)) => standard::REAL_METHODS.contains(&name),
            (_, Type::List(_)) => LIST_METHODS.contains(&name) || CHANGING_METHODS.contains(&name),
            (_, Type::Option(_)) => OPTION_METHODS.contains(&name),
            (Value::Iterator(_) | Value::Range(_), _) => standard::ITERATOR_METHODS.contains(&name),
            (Value::Data(_), _) => {
                standard::is_method(name) && !standard::ITERATOR_METHODS.contains(&name)
                    || LIST_METHODS.contains(&name)
                    || standard::REAL_METHODS.contains(&name)
            }
            _ => false,
        }
    }

    fn unknown_method<T>(&mut self, name: &str, receiver: &Operand<'a>) -> Outcome<T> {
        let span = self.span;
        if let Value::Data(data) = self.value_of(receiver)?
            && let Type::Foreign(path, scope) = self.tables.declared(data.table).clone()
        {
            self.in_scope(scope, |this| this.type_at(path, path.segments.len(), true))?;
        }
        self.fetch_constants()?;
        self.span = span;
        if standard::is_method(name) {
            return self.refuse(format!("sbb knows `{name}` only for the types and arguments that it has in `std`: put this one in a module with `#[sbb::model]`"));
        }
        self.refuse(format!("sbb does not know the method `{name}`: {}", remedy(name)))
    }

    fn standard_method(
        &mut self,
        name: &str,
        receiver: Operand<'a>,
        is_borrowed: bool,
        arguments: &[Value<'a>],
        generics: &[Type<'a>],
        is_value: bool,
    ) -> Outcome<Option<Value<'a>>> {
        let value = self.value_of(&receiver)?;
        let is_iterator =
            matches!(value, Value::Iterator(_) | Value::Range(_)) || is_iterator_choice(&value);
        match (name, arguments, &value) {
            ("clone" | "to_owned" | "to_string", [], _) => return self.copy(name, value).map(Some),
            ("into", [], _) => return Ok(Some(self.pending(Pending::Into(value)))),
            ("partial_cmp" | "cmp", [other], _) if !is_iterator => {
                return self.order(name, &value, other).map(Some);
            }
            ("eq" | "ne" | "lt" | "le" | "gt" | "ge", [other], _) if !is_iterator => {
                return self.operate(name, value, other.clone()).map(Some);
            }
            ("contains", [item], &Value::Range(range)) => {
                return self.is_in_range(range, item).map(|truth| Some(Value::truth(truth)));
            }
            ("start" | "end", [], Value::Range(_)) => {
                return self.member(&value, &Ident::new(name, self.span).into()).map(Some);
            }
            ("as_ref" | "as_mut", [], Value::Record(_) | Value::Function(_)) => {
                return Ok(Some(if name == "as_mut" {
                    Value::reference(self.place_of(receiver))
                } else {
                    value
                }));
            }
            _ => {}
        }
        let ty = self.type_of(&value);
        if self.scope.home.has_unseen_bound
            && !is_iterator
            && !matches!(name, "iter" | "into_iter" | "len")
        {
            return self.refuse(format!("`{name}` may come from a bound of this function whose trait sbb cannot see: put that trait in a module with `#[sbb::model]`"));
        }
        let (result, class) = match (&value, ty) {
            (Value::Enum(known), _) if known.family == Family::Ordering => {
                (self.ordering_method(name, &value, arguments)?, None)
            }
            (_, Type::Adt(..) | Type::Tuple(_))
            | (Value::Record(_) | Value::Function(_) | Value::Text(_), _) => (None, None),
            (Value::Pending(_), _) => return self.refuse(crate::interpret::values::UNTYPED),
            _ if is_iterator => {
                drop(value);
                (
                    self.iterator_method(name, receiver, is_borrowed, arguments, generics)?,
                    Some(Receiver::Iterator),
                )
            }
            (Value::Enum(_), _) | (_, Type::Option(_)) => {
                (self.option_method(name, receiver, arguments)?, Some(Receiver::Option))
            }
            (_, ty)
                if !matches!(ty, Type::Number(_))
                    && (LIST_METHODS.contains(&name) || CHANGING_METHODS.contains(&name)) =>
            {
                drop(value);
                (self.list_method(name, receiver, is_borrowed, arguments)?, Some(Receiver::List))
            }
            (Value::Data(_) | Value::Sequence(_) | Value::Choice(_), ty)
                if !matches!(ty, Type::Number(_)) && OPTION_METHODS.contains(&name) =>
            {
                (self.option_method(name, receiver, arguments)?, Some(Receiver::Option))
            }
            (_, Type::List(_)) => (None, None),
            _ => match self.number_method(name, &value, arguments)? {
                Some(result) => (Some(result), self.number_receiver(&value).filter(|_| !is_value)),
                None => (self.data_method(name, &value, arguments), None),
            },
        };
        if let Some(class) = class.filter(|_| {
            result.is_some() && self.scope.home.is_own() && !self.catalog.members.contains(name)
        }) {
            let span = self.span;
            self.confirmations.add((name, class), || confirm::method(name, class, span));
        }
        Ok(result)
    }

    fn number_receiver(&mut self, value: &Value<'a>) -> Option<Receiver> {
        let (_, kind) = self.scalar(value).ok()?;
        match self.kinds.class(kind) {
            crate::interpret::numbers::Class::Integer(width) => Some(Receiver::Number(width.name)),
            _ if self.kinds.is_whole(kind) => None,
            _ => Some(Receiver::Number("f64")),
        }
    }

    /// A copy, by `name`: `copied`, or one of the methods that call `Clone`.
    pub(in crate::interpret) fn copy(
        &mut self,
        name: &str,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let value = self.followed(value)?;
        if name == "copied" {
            return self.frozen(value);
        }
        if self.is_of_model(&value) && !self.derives(&value, "Clone") {
            return self.operator_method("clone", vec![value]);
        }
        let may_differ = self.catalog.members.contains("clone");
        match &value {
            Value::Iterator(own) if matches!(**own, Iter::Borrowed(_)) || !self.is_inert(&value)? => {
                self.refuse("sbb cannot copy an iterator whose closure changes a variable: make a new one for each use")
            }
            Value::Record(record) if matches!(record.shape, Shape::Foreign(..)) => {
                self.refuse("sbb cannot see how this type is cloned: put it in a module with `#[sbb::model]`")
            }
            Value::List(items) if may_differ => items.iter().map(|item| self.deeper(|this| this.copy(name, item.clone()))).collect::<Outcome<_>>().map(Value::list),
            Value::Record(record) if may_differ => {
                let mut record = (**record).clone();
                for field in &mut record.fields {
                    *field = self.deeper(|this| this.copy(name, field.clone()))?;
                }
                Ok(Value::Record(record.into()))
            }
            _ => self.frozen(value),
        }
    }

    /// A value that can be copied holds no mutable reference. What looks like one is a shared one.
    pub(in crate::interpret) fn frozen(&mut self, value: Value<'a>) -> Outcome<Value<'a>> {
        if value.stands_alone() {
            return Ok(value);
        }
        self.rebuilt(&value, &mut |this, leaf| match leaf {
            Value::Reference(_) => {
                this.followed(leaf.clone()).and_then(|value| this.deeper(|this| this.frozen(value)))
            }
            _ => Ok(leaf.clone()),
        })
    }
}

fn is_iterator_choice(mut value: &Value<'_>) -> bool {
    while let Value::Choice(choice) = value {
        value = &choice.1;
    }
    matches!(value, Value::Iterator(_) | Value::Range(_))
}
