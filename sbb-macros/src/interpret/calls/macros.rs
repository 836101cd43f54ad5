//! The few macros whose meaning is known: `vec!`, `matches!`, `format!`, assertions and panics.

use std::cell::OnceCell;

use sbb_graph::{Map, ZERO};
use syn::{Expr, ExprPath, Ident, Macro};

use crate::interpret::names::Outside;
use crate::interpret::values::{Pending, Value};
use crate::interpret::{Interpreter, Outcome, address};
use crate::{standard, syntax};

/// Keeps the parsed arguments of macros for as long as the function's own syntax.
#[derive(Default)]
pub(in crate::interpret) struct Arena(OnceCell<Box<(Expr, Arena)>>);

impl Drop for Arena {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take() {
            self.0 = std::mem::take(&mut link.1.0);
        }
    }
}

pub(in crate::interpret) struct Parsed<'a> {
    free: &'a Arena,
    by_address: Map<u64, &'a Expr>,
}

impl<'a> Parsed<'a> {
    pub(in crate::interpret) fn new(free: &'a Arena) -> Self {
        Self { free, by_address: Map::default() }
    }

    /// The expression that `parse` makes of the syntax at `address`.
    fn get(
        &mut self,
        address: u64,
        parse: impl FnOnce() -> syn::Result<Expr>,
    ) -> syn::Result<&'a Expr> {
        if let Some(expression) = self.by_address.get(&address) {
            return Ok(expression);
        }
        let expression = parse()?;
        let (expression, free) =
            &**self.free.0.get_or_init(|| Box::new((expression, Arena::default())));
        self.free = free;
        self.by_address.insert(address, expression);
        Ok(expression)
    }

    /// A name in a pattern, as a path.
    pub(in crate::interpret) fn path(&mut self, name: &'a Ident) -> &'a ExprPath {
        let path = || {
            Ok(Expr::Path(ExprPath { attrs: Vec::new(), qself: None, path: name.clone().into() }))
        };
        match self.get(address(name), path) {
            Ok(Expr::Path(path)) => path,
            _ => unreachable!("a name is a path"),
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(in crate::interpret) fn invoke(&mut self, invocation: &'a Macro) -> Outcome<Value<'a>> {
        let path = &invocation.path;
        let ident = &path.segments[path.segments.len() - 1].ident;
        let (name, tokens) = (self.text(ident), &invocation.tokens);
        self.span = ident.span();
        let is_in_std = path.segments.len() == 1
            || path.segments.len() == 2 && standard::is_root(&path.segments[0].ident);
        if !is_in_std || !standard::MACROS.contains(&&*name) {
            return self.refuse(format!(
                "sbb cannot see what `{name}!` expands to: write it out, or remove it"
            ));
        }
        self.confirm_standard(&Outside {
            words: vec![path.segments[0].ident.clone()],
            is_rooted: path.leading_colon.is_some(),
        });
        if matches!(&*name, "panic" | "unreachable" | "unimplemented" | "todo") {
            return self
                .assert(ZERO, &format!("`{name}!({tokens})` is reached"))
                .map(|()| Value::Nothing);
        }
        let expression =
            self.parsed.get(address(invocation), || syntax::expanded(&name, invocation))?;
        if &*name == "format" {
            return self.ignore(expression).map(|()| self.pending(Pending::Unread));
        } else if name.starts_with("debug_") {
            return self.ignore(expression).map(|()| Value::Nothing);
        }
        let value = self.evaluate(expression)?;
        if name.starts_with("assert") {
            let truth = self.node(&value)?;
            self.span = ident.span();
            if truth != sbb_graph::ONE {
                self.assert(truth, &format!("`{name}!({tokens})` fails"))?;
            }
            return Ok(Value::Nothing);
        }
        Ok(value)
    }
}
