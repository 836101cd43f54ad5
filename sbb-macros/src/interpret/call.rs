//! Calls of closures, nested functions, methods and other annotated functions. All are inlined.

use quote::ToTokens;
use syn::{Expr, ExprCall, FnArg, GenericArgument, Ident, ItemFn, PathArguments, Type};

use super::path::words;
use super::scope::Scope;

use super::value::{Function, Kind, Value};
use super::{Interpreter, Outcome, Stop, iterator, math};
use crate::types;
use sbb_graph::{Id, ZERO};

/// Another annotated function, whose source has been fetched.
pub(crate) struct Callee {
    /// As it is written at the call, without generic arguments.
    pub(crate) path: syn::Path,
    pub(crate) function: ItemFn,
    /// The named constants of its attribute.
    pub(crate) given: Vec<(Ident, i64)>,
}

/// The call, if it is one of `std::array::from_fn`, which takes its length from a type.
pub(super) fn array_from_function(expression: &Expr) -> Option<&ExprCall> {
    let Expr::Call(call) = types::bare(expression) else { return None };
    let Expr::Path(function) = &*call.func else { return None };
    (words(&function.path) == ["array", "from_fn"]).then_some(call)
}

/// What to write in place of a method that sbb does not take.
fn remedy(method: &str) -> &'static str {
    match method {
        "floor" | "ceil" | "round" | "trunc" | "fract" | "rem_euclid" | "div_euclid" => {
            "write out its pieces with `if`"
        }
        "signum" | "copysign" => "write `if x < 0.0 { -1.0 } else { 1.0 }`",
        "asinh" | "acosh" => "write it with `ln` and `sqrt`",
        "is_nan" | "is_finite" | "is_infinite" => {
            "data is checked already, and points where the function is undefined are left out"
        }
        "filter" | "filter_map" | "take_while" | "skip_while" => {
            "use `if` inside `map` or inside a `for` loop"
        }
        "flat_map" | "flatten" | "scan" => "write `for` loops",
        "min_by" | "max_by" => "write `fold(f64::INFINITY, f64::min)` or the like",
        "next" | "nth" | "get" => "index with `[]`",
        "into" => "write `as f64`",
        _ => {
            "write it out, as a nested `fn` or a closure, or compute it outside and pass it as data"
        }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn call_expression(&mut self, call: &'a ExprCall) -> Outcome<Value<'a>> {
        if let Expr::Path(function) = &*call.func
            && words(&function.path) == ["array", "from_fn"]
        {
            return self.build_array(call, None);
        }
        let function = self.evaluate(&call.func)?;
        let span = self.span;
        let arguments = self.evaluate_all(&call.args)?;
        self.span = span;
        self.call(&function, arguments)
    }

    pub(super) fn build_array(
        &mut self,
        call: &'a ExprCall,
        declared: Option<&'a Type>,
    ) -> Outcome<Value<'a>> {
        let span = syn::spanned::Spanned::span(&call.func);
        self.span = span;
        let length = match (declared.map(types::peel), generic_arguments(&call.func).nth(1)) {
            (Some(Type::Array(array)), _) => self.evaluate(&array.len)?,
            (_, Some(GenericArgument::Const(length))) => self.evaluate(length)?,
            _ => return self.refuse("the macro cannot see this array's length: write `let name: [f64; 4] = from_fn(..)`"),
        };
        let (length, arguments) = (self.node(&length)?, self.evaluate_all(&call.args)?);
        self.span = span;
        let function = arguments.into_iter().next().unwrap_or(Value::Nothing);
        let mapped = self.mapped(Value::Range(ZERO, Some(length)), function)?;
        self.collect(mapped)
    }

    /// Calls a function that may run any number of times, and in any order.
    pub(super) fn call_pure(
        &mut self,
        function: &Value<'a>,
        argument: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let writable = std::mem::replace(&mut self.first_writable, self.next_cell);
        let result = self.call(function, vec![argument]);
        self.first_writable = writable;
        result
    }

    pub(super) fn call(
        &mut self,
        function: &Value<'a>,
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let Value::Function(function) = self.dereferenced(function.clone())? else {
            return self.refuse("sbb cannot see what this calls: use a closure or a nested `fn`, and tuples for structs");
        };
        match &*function {
            Function::Closure(closure, scope) => self.within(scope.clone(), |this| {
                for (pattern, argument) in closure.inputs.iter().zip(arguments) {
                    this.bind(pattern, argument)?;
                }
                this.returning(|this| this.evaluate(&closure.body))
            }),
            Function::Item(item, scope) => self.inline(item, scope.clone(), &[], arguments),
            Function::Named(path, caller) => self.call_named(path, *caller, arguments),
        }
    }

    fn inline(
        &mut self,
        function: &'a ItemFn,
        scope: Scope<'a>,
        given: &'a [(Ident, i64)],
        arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let parameters = function.sig.inputs.iter().filter_map(|input| match input {
            FnArg::Typed(typed) => Some(typed),
            FnArg::Receiver(_) => None,
        });
        self.within(scope, |this| {
            this.define_given(given);
            for generic in function.sig.generics.const_params() {
                let mut pairs = parameters.clone().zip(&arguments);
                let length = pairs.find_map(|(typed, value)| this.length_named(&generic.ident, &typed.ty, value).transpose());
                let Some(length) = length else {
                    return this.refuse(format!("sbb takes `{}` from the length of an argument, and none has it: pass it as a parameter", generic.ident));
                };
                this.define(&generic.ident, Value::Scalar(length?, Kind::Integer), false);
            }
            for (typed, argument) in parameters.zip(arguments) {
                this.check_type(&typed.ty)?;
                this.bind(&typed.pat, argument)?;
            }
            this.returning(|this| this.block(&function.block))
        })
    }

    /// The length that `name` stands for in `ty`, the type of `value`.
    fn length_named(&mut self, name: &Ident, ty: &Type, value: &Value<'a>) -> Outcome<Option<Id>> {
        match (types::peel(ty), types::element(ty)) {
            (Type::Array(array), _) if matches!(&array.len, Expr::Path(path) if path.path.is_ident(name)) => {
                self.length(value).map(Some)
            }
            (_, Some(inner)) if types::element(inner).is_some() => {
                let first = self.item(value, ZERO)?;
                self.length_named(name, inner, &first)
            }
            _ => Ok(None),
        }
    }

    fn call_named(
        &mut self,
        path: &'a syn::Path,
        caller: Option<usize>,
        mut arguments: Vec<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let name = &path.segments[path.segments.len() - 1].ident;
        let words = words(path);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let is_number = |word: &str| word == "f64" || types::integer_range(word).is_some();
        self.span = name.span();
        match (&words[..], &arguments[..]) {
            ([target, "from"], [value]) if is_number(target) => return self.convert(value, target),
            (["Vec", "new" | "with_capacity"], _) => return Ok(Value::list(Vec::new())),
            ([owner, _], [_, ..]) if is_number(owner) || matches!(*owner, "iter" | "cmp") => {
                let receiver = arguments.remove(0);
                self.check_method(name)?;
                return self.method(name, receiver, &arguments);
            }
            _ => {}
        }
        let first = &path.segments[0].ident;
        let in_type = words.len() > 1 && words[words.len() - 2].starts_with(char::is_uppercase);
        if in_type || first == "std" || first == "core" || is_number(&first.to_string()) {
            return self.refuse(format!("sbb does not know `{name}`: {}", remedy("")));
        }
        let mut path = path.clone();
        path.segments.iter_mut().for_each(|segment| segment.arguments = PathArguments::None);
        let text = path.to_token_stream().to_string();
        let found = self
            .callees
            .iter()
            .position(|callee| callee.path.to_token_stream().to_string() == text);
        let place = found.ok_or(Stop::Needs(path))?;
        if !self.calls.contains(&(caller, place)) {
            self.calls.push((caller, place));
        }
        let callee = &self.callees[place];
        self.inline(&callee.function, Scope::of_callee(place), &callee.given, arguments)
    }

    /// Refuses an unknown method before its arguments can cause a less helpful error.
    pub(super) fn check_method(&mut self, method: &Ident) -> Outcome<()> {
        let name = method.to_string();
        self.span = method.span();
        if math::is_method(&name) || iterator::is_method(&name) {
            return Ok(());
        }
        self.refuse(format!("sbb does not know the method `{name}`: {}", remedy(&name)))
    }

    pub(super) fn method(
        &mut self,
        method: &Ident,
        receiver: Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        let name = method.to_string();
        self.span = method.span();
        if math::is_method(&name) {
            self.math(&name, &receiver, arguments)
        } else {
            self.list_method(&name, receiver, arguments)
        }
    }
}

fn generic_arguments(function: &Expr) -> impl Iterator<Item = &GenericArgument> {
    let last = if let Expr::Path(path) = function { path.path.segments.last() } else { None };
    let arguments = last.and_then(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    });
    arguments.into_iter().flatten()
}
