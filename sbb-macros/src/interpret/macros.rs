//! The few macros whose meaning is known: `vec!`, assertions and panics.

use std::cell::OnceCell;

use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Expr, Macro, Token};

use super::value::Value;
use super::{Interpreter, Outcome, Stop};
use sbb_graph::{Id, Map, ZERO};

/// Keeps the parsed arguments of macros for as long as the function's own syntax.
#[derive(Default)]
pub(super) struct Arena(OnceCell<Box<(Expr, Arena)>>);

pub(super) struct Parsed<'a> {
    free: &'a Arena,
    by_address: Map<u64, &'a Expr>,
}

impl<'a> Parsed<'a> {
    pub(super) fn new(free: &'a Arena) -> Self {
        Self { free, by_address: Map::default() }
    }

    /// The expression that `parse` makes of `invocation`.
    fn get(
        &mut self,
        invocation: &Macro,
        parse: impl FnOnce() -> syn::Result<Expr>,
    ) -> syn::Result<&'a Expr> {
        let address = std::ptr::from_ref(invocation).addr() as u64;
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
}

impl<'a> Interpreter<'a> {
    pub(super) fn invoke(&mut self, invocation: &'a Macro) -> Outcome<Value<'a>> {
        let name = &invocation.path.segments[invocation.path.segments.len() - 1].ident;
        let tokens = &invocation.tokens;
        self.span = name.span();
        match name.to_string().as_str() {
            "vec" => {
                let array = self.parsed.get(invocation, || syn::parse2(quote!([#tokens])))?;
                self.evaluate(array)
            }
            "debug_assert" | "debug_assert_eq" | "debug_assert_ne" => Ok(Value::Nothing),
            kind @ ("assert" | "assert_eq" | "assert_ne") => {
                let condition = self.parsed.get(invocation, || asserted(kind, invocation))?;
                let truth = self.evaluate(condition).and_then(|truth| self.node(&truth))?;
                self.span = name.span();
                self.assert(truth, &format!("`{name}!({tokens})` fails"))
            }
            "panic" | "unreachable" | "unimplemented" | "todo" => {
                self.assert(ZERO, &format!("`{name}!({tokens})` is reached"))?;
                Err(Stop::Left)
            }
            _ => self.refuse(format!(
                "sbb cannot see what `{name}!` expands to: write it out, or remove it"
            )),
        }
    }

    fn assert(&mut self, truth: Id, fault: &str) -> Outcome<Value<'a>> {
        if self.graph.varies(truth) || truth == ZERO && self.is_reached_by_variables() {
            return self.refuse(
                "whether this panics depends on the variables: state the condition in a \
                 `#[constraint]`, or return `f64::NAN` where the function is not defined",
            );
        }
        self.require(truth, fault)?;
        Ok(Value::Nothing)
    }
}

/// The condition of an assertion.
fn asserted(kind: &str, invocation: &Macro) -> syn::Result<Expr> {
    let arguments = invocation.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
    let (a, b) = (arguments.first(), arguments.get(1));
    syn::parse2(match kind {
        "assert" => quote!(#a),
        "assert_eq" => quote!((#a) == (#b)),
        _ => quote!((#a) != (#b)),
    })
}
