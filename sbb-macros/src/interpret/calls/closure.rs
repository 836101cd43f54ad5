//! Closures.
//!
//! One without `move` uses the variables around it, which nothing else can change while it lives.
//! One with `move` holds its own copies, so a copy of the closure has its own too.

use std::rc::Rc;

use quote::ToTokens;
use syn::ExprClosure;

use crate::interpret::names::{Cell, Scope};
use crate::interpret::values::{Function, Place, Value};
use crate::interpret::{Interpreter, Outcome, address};

#[derive(Clone)]
pub(in crate::interpret) struct Closure<'a> {
    expression: &'a ExprClosure,
    scope: Scope<'a>,
    /// Its own variables, which exist as cells only while it runs.
    captured: Vec<(Cell, Value<'a>)>,
    /// The mutable variables around it that it mentions.
    borrowed: Rc<[Cell]>,
    /// When it was made or last called.
    seen: std::cell::Cell<u64>,
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn closure(
        &mut self,
        expression: &'a ExprClosure,
    ) -> Outcome<Value<'a>> {
        let (mut scope, mut captured, mut borrowed) = (self.scope.clone(), Vec::new(), Vec::new());
        if self.effects.are_possible {
            let words = self
                .calls
                .mentions
                .entry(address(expression))
                .or_insert_with(|| Rc::new(crate::tokens::words(expression.body.to_token_stream())))
                .clone();
            let mentions = |name: &str| words.contains(name);
            match expression.capture {
                Some(_) => (scope, captured) = self.moved_scope(&mentions),
                None => borrowed = self.mentioned_cells(&mentions),
            }
        }
        let seen = self.calls.clock.into();
        Ok(self.function(Function::Closure(Closure {
            expression,
            scope,
            captured,
            borrowed: borrowed.into(),
            seen,
        })))
    }

    /// A function that is called again and again. If it has a state, that is kept in a variable.
    pub(in crate::interpret) fn held(&mut self, function: &Value<'a>) -> Value<'a> {
        match function {
            Value::Function(own) if matches!(&**own, Function::Closure(closure) if !closure.captured.is_empty()) => {
                Value::reference(self.temporary(function.clone()))
            }
            _ => function.clone(),
        }
    }

    /// `place` is where the closure is, if its state is to be kept.
    pub(super) fn call_closure(
        &mut self,
        closure: &Closure<'a>,
        place: Option<&Place>,
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let Closure { expression, scope, captured, borrowed, seen } = closure;
        // Rust allows that only if the closure has taken the old value for itself.
        if borrowed
            .iter()
            .any(|cell| self.calls.assignments.get(cell).is_some_and(|&time| time > seen.get()))
        {
            self.span = expression.or1_token.span;
            return self.refuse("a variable is assigned while this closure holds its old value: write `move` before the closure");
        }
        let outer: Vec<_> =
            captured.iter().map(|(cell, value)| self.cells.insert(*cell, value.clone())).collect();
        let result = self.within(scope.clone(), |this| {
            for (pattern, argument) in expression.inputs.iter().zip(arguments) {
                this.bind(pattern, argument)?;
            }
            let ty = this.result_type(&expression.output)?;
            this.returning(&ty, |this| this.evaluate(&expression.body))
        })?;
        seen.set(self.calls.clock);
        let mut changed = closure.clone();
        for ((cell, value), outer) in changed.captured.iter_mut().zip(outer) {
            *value = self.cells.get(cell).unwrap_or(value).clone();
            match outer {
                Some(outer) => drop(self.cells.insert(*cell, outer)),
                // An iterator that it returns may still read them.
                None if result.stands_alone() => drop(self.cells.remove(cell)),
                None => {}
            }
        }
        if let Some(place) = place
            .filter(|_| changed.captured.iter().zip(captured).any(|(new, old)| !new.1.is(&old.1)))
        {
            let changed = self.function(Function::Closure(changed));
            self.write(place, changed)?;
        }
        Ok(result)
    }
}
