//! What a path refers to.

use std::rc::Rc;

use quote::ToTokens;
use syn::{ExprPath, Item};

use super::expression::SINGLE_PRECISION;
use super::scope::Binding;
use super::value::{Function, Kind, Place, Value};
use super::{Interpreter, Outcome, Source, math};
use sbb_graph::Op;

/// The words of a path, without a leading `std` or `core`.
pub(super) fn words(path: &syn::Path) -> Vec<String> {
    let words = path.segments.iter().map(|segment| segment.ident.to_string());
    words.skip_while(|word| word == "std" || word == "core").collect()
}

/// By Rust's conventions, the name of a constant or variant starts with a capital.
pub(super) fn is_capitalized(ident: &syn::Ident) -> bool {
    ident.to_string().trim_start_matches('_').starts_with(char::is_uppercase)
}

impl<'a> Interpreter<'a> {
    pub(super) fn path(&mut self, expression: &'a ExprPath) -> Outcome<Value<'a>> {
        let path = &expression.path;
        let first = &path.segments[0].ident;
        if expression.qself.is_none() && path.segments.len() == 1 && path.leading_colon.is_none() {
            self.span = first.span();
            if let Some(binding) = self.look_up(first) {
                return self.bound(binding);
            }
        }
        self.span = path.segments[path.segments.len() - 1].ident.span();
        let words = words(path);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let id = match words[..] {
            ["f32", ..] => return self.refuse(SINGLE_PRECISION),
            ["f64", "consts", name] if math::constant(name).is_some() => {
                self.graph.irrational(name, math::constant(name).unwrap_or_default())
            }
            ["f64", "NAN"] => self.graph.leaf(Op::Undefined, 0),
            ["f64", name @ ("INFINITY" | "NEG_INFINITY")] => {
                self.infinity.get_or_insert(self.span);
                let infinity = self.graph.leaf(Op::Infinity, 0);
                if name == "INFINITY" { infinity } else { self.graph.unary(Op::Neg, infinity) }
            }
            [.., name] if name.starts_with(char::is_lowercase) && expression.qself.is_none() => {
                return Ok(Value::Function(Rc::new(Function::Named(path, self.scope.callee))));
            }
            _ => return Ok(self.outside(expression.to_token_stream())),
        };
        Ok(Value::Scalar(id, Kind::Real))
    }

    pub(super) fn outside(&mut self, path: proc_macro2::TokenStream) -> Value<'a> {
        self.data(Source::Outside(path, self.scope.callee), None)
    }

    pub(super) fn bound(&mut self, binding: Binding<'a>) -> Outcome<Value<'a>> {
        let (ty, expression, scope) = match binding {
            Binding::Value(value) => return Ok(value),
            Binding::Cell(cell) => return self.read(&Place { cell, indexes: Vec::new() }),
            Binding::Item(Item::Fn(function), scope) => {
                return Ok(Value::Function(Rc::new(Function::Item(function, scope))));
            }
            Binding::Item(Item::Const(item), scope) => (&item.ty, &item.expr, scope),
            Binding::Item(Item::Static(item), scope) => (&item.ty, &item.expr, scope),
            Binding::Item(..) => return Ok(Value::Nothing),
        };
        // A table of constants is often read in a loop.
        let address = std::ptr::from_ref(&**expression).addr() as u64;
        if let Some(value) = self.constants.get(&address) {
            return Ok(value.clone());
        }
        self.check_type(ty)?;
        let value = self.within(scope, |this| this.evaluate(expression))?;
        self.constants.insert(address, value.clone());
        Ok(value)
    }
}
