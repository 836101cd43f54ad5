//! Expressions, by their kind.

use std::rc::Rc;

use syn::spanned::Spanned;
use syn::{Expr, ExprClosure, ExprMethodCall, ExprRange, ExprRepeat, Lit, RangeLimits};

use super::flow::Jump;
use super::operator::assigning;
use super::place::{PARTLY_CONSUMED, mutates};
use super::value::{Function, Kind, Value};
use super::{Interpreter, Outcome};
use crate::{limits, types};
use sbb_graph::{ONE, Op, ZERO};

pub(super) const SINGLE_PRECISION: &str = "sbb does not model the rounding of `f32`: use `f64`";

/// The expression that `link` continues, if it is a link of a chain such as `a + b + c`.
fn chained(link: &Expr) -> Option<&Expr> {
    match link {
        Expr::Binary(binary) if assigning(binary.op).is_none() => Some(&binary.left),
        Expr::MethodCall(call) if !mutates(&call.method) && call.method != "contains" => {
            Some(&call.receiver)
        }
        Expr::Paren(inner) => Some(&inner.expr),
        Expr::Group(inner) => Some(&inner.expr),
        _ => None,
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn evaluate(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        self.deeper(|this| this.chain(expression))
    }

    /// Guards a step of recursion, so that the compiler's stack cannot overflow.
    pub(super) fn deeper(
        &mut self,
        step: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        if self.depth >= limits::DEPTH {
            return self.refuse(format!(
                "expressions and calls nest more than {} deep here: write the recursion as a loop, \
                 with a bound that the macro can see",
                limits::DEPTH
            ));
        }
        self.depth += 1;
        let value = step(self);
        self.depth -= 1;
        value
    }

    /// Counts work against the limits.
    pub(super) fn spend(&mut self, evaluations: usize) -> Outcome<()> {
        self.evaluations += evaluations;
        if self.evaluations > limits::EVALUATIONS || self.graph.len() > limits::OPERATIONS {
            return self.refuse(format!(
                "unrolled, this function takes more than {} steps or {} operations: pass the \
                 bounds of its long loops as data, so that they are not unrolled",
                limits::EVALUATIONS,
                limits::OPERATIONS
            ));
        }
        Ok(())
    }

    /// A long chain nests thousands deep on the left, so it is walked without recursion.
    fn chain(&mut self, mut start: &'a Expr) -> Outcome<Value<'a>> {
        let mut links = Vec::new();
        while let Some(before) = chained(start) {
            links.push(start);
            start = before;
        }
        self.spend(1 + links.len())?;
        let mut value = self.single(start)?;
        while let Some(link) = links.pop() {
            value = match link {
                Expr::Binary(binary) => self.binary(&value, binary)?,
                Expr::MethodCall(call) => {
                    self.check_method(&call.method)?;
                    let advances = call.method == "all" || call.method == "any";
                    if advances && matches!(types::bare(&call.receiver), Expr::Path(_)) {
                        return self.refuse(PARTLY_CONSUMED);
                    }
                    // The argument of `expect` is a message.
                    let arguments =
                        self.evaluate_all(call.args.iter().filter(|_| call.method != "expect"))?;
                    self.method(&call.method, value, &arguments)?
                }
                _ => value,
            };
        }
        Ok(value)
    }

    pub(super) fn evaluate_all(
        &mut self,
        expressions: impl IntoIterator<Item = &'a Expr>,
    ) -> Outcome<Vec<Value<'a>>> {
        expressions.into_iter().map(|expression| self.evaluate(expression)).collect()
    }

    fn single(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        match expression {
            Expr::Lit(literal) => self.literal(&literal.lit),
            Expr::Path(path) => self.path(path),
            Expr::Unary(unary) => self.unary(unary),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Binary(binary) => self.compound_assignment(binary),
            Expr::Assign(assignment) => self.assignment(assignment),
            Expr::Index(index) => self.index(index),
            Expr::Field(field) => self.field(field),
            Expr::Reference(to) if to.mutability.is_some() => self.borrow_mutably(to),
            Expr::Reference(to) => self.evaluate(&to.expr),
            Expr::Tuple(tuple) if tuple.elems.is_empty() => Ok(Value::Nothing),
            Expr::Tuple(tuple) => self.evaluate_all(&tuple.elems).map(Value::list),
            Expr::Array(array) => self.evaluate_all(&array.elems).map(Value::list),
            Expr::Repeat(repeat) => self.repeated(repeat),
            Expr::Range(range) => self.range(range),
            Expr::Closure(closure) => Ok(self.closure(closure)),
            Expr::Call(call) => self.call_expression(call),
            Expr::MethodCall(call) if call.method == "contains" => self.contains(call),
            Expr::MethodCall(call) => self.mutating_method(call),
            Expr::Macro(invocation) => self.invoke(&invocation.mac),
            Expr::Block(block) => self.labelled_block(block),
            Expr::Const(block) => self.block(&block.block),
            Expr::If(conditional) => self.conditional(conditional),
            Expr::Match(choice) => self.choice(choice),
            Expr::ForLoop(repeat) => self.for_loop(repeat),
            Expr::While(w) => {
                self.while_loop(w.while_token.span, w.label.as_ref(), Some(&w.cond), &w.body)
            }
            Expr::Loop(l) => self.while_loop(l.loop_token.span, l.label.as_ref(), None, &l.body),
            Expr::Return(r) => {
                self.jump(r.return_token.span, Jump::Return, None, r.expr.as_deref())
            }
            Expr::Break(b) => {
                self.jump(b.break_token.span, Jump::Break, b.label.as_ref(), b.expr.as_deref())
            }
            Expr::Continue(c) => {
                self.jump(c.continue_token.span, Jump::Continue, c.label.as_ref(), None)
            }
            _ => Err(unsupported(expression).into()),
        }
    }

    pub(super) fn literal(&mut self, literal: &Lit) -> Outcome<Value<'a>> {
        self.span = literal.span();
        let digits = match literal {
            _ if literal.suffix() == "f32" => return self.refuse(SINGLE_PRECISION),
            Lit::Bool(truth) => {
                return Ok(Value::Scalar(if truth.value { ONE } else { ZERO }, Kind::Truth));
            }
            Lit::Float(real) => real.base10_digits(),
            Lit::Int(real) if real.suffix() == "f64" => real.base10_digits(),
            Lit::Int(integer) => {
                return match integer.base10_parse::<i64>() {
                    Ok(value) if value.unsigned_abs() <= 1 << 53 => {
                        Ok(Value::Scalar(self.integer(value), Kind::Integer))
                    }
                    _ => self.refuse("this integer is beyond 2^53: write it as an `f64` literal"),
                };
            }
            _ => {
                return self.refuse(
                    "sbb computes with numbers and `bool` only: pass a number as data instead",
                );
            }
        };
        // In a pattern the sign is part of the literal.
        let magnitude = digits.trim_start_matches('-');
        let Some(value) = magnitude.parse().ok().filter(|value: &f64| value.is_finite()) else {
            return self.refuse("this literal is beyond the range of `f64`: scale the problem");
        };
        let id = self.graph.decimal(magnitude, value);
        let id = if magnitude == digits { id } else { self.graph.unary(Op::Neg, id) };
        Ok(Value::Scalar(id, Kind::Real))
    }

    pub(super) fn repeated(&mut self, repeat: &'a ExprRepeat) -> Outcome<Value<'a>> {
        let (element, length) = (self.evaluate(&repeat.expr)?, self.evaluate(&repeat.len)?);
        self.span = repeat.len.span();
        let length = self.node(&length)?;
        Ok(Value::list(vec![element; self.array_length(length)?]))
    }

    pub(super) fn range(&mut self, range: &'a ExprRange) -> Outcome<Value<'a>> {
        let mut bound = |bound: Option<&'a Expr>| -> Outcome<_> {
            let Some(bound) = bound else { return Ok(None) };
            let value = self.evaluate(bound)?;
            self.span = range.limits.span();
            self.node(&value).map(Some)
        };
        let (start, end) = (bound(range.start.as_deref())?, bound(range.end.as_deref())?);
        if [start, end].into_iter().flatten().any(|bound| self.graph.varies(bound)) {
            return self.refuse(
                "a range cannot depend on the variables: loop over all of it, with an `if` inside",
            );
        }
        let closed = matches!(range.limits, RangeLimits::Closed(_));
        let end = end.map(|end| if closed { self.graph.binary(Op::Add, end, ONE) } else { end });
        Ok(Value::Range(start.unwrap_or(ZERO), end))
    }

    fn contains(&mut self, call: &'a ExprMethodCall) -> Outcome<Value<'a>> {
        self.span = call.method.span();
        let (Expr::Range(range), Some(item)) = (types::bare(&call.receiver), call.args.first())
        else {
            return self.refuse(
                "sbb takes `contains` only on a range that is written in place: compare with `<=`",
            );
        };
        let item = self.evaluate(item)?;
        let truth = Value::Scalar(self.is_in_range(range, &item)?, Kind::Truth);
        Ok(truth)
    }

    fn closure(&mut self, closure: &'a ExprClosure) -> Value<'a> {
        let scope = if closure.capture.is_some() { self.moved_scope() } else { self.scope.clone() };
        Value::Function(Rc::new(Function::Closure(closure, scope)))
    }

    /// Refuses a type annotation that would make a literal an `f32`.
    pub(super) fn check_type(&mut self, ty: &syn::Type) -> Outcome<()> {
        if let syn::Type::Tuple(tuple) = types::peel(ty) {
            return tuple.elems.iter().try_for_each(|ty| self.check_type(ty));
        }
        match types::element(ty) {
            Some(element) => self.check_type(element),
            None if types::name(ty).is_some_and(|name| name == "f32") => {
                Err(syn::Error::new_spanned(ty, SINGLE_PRECISION).into())
            }
            None => Ok(()),
        }
    }
}

fn unsupported(expression: &Expr) -> syn::Error {
    let (span, message) = match expression {
        Expr::Let(test) => (
            test.let_token.span,
            "sbb cannot take `if let` or `while let`: use `match` or a comparison",
        ),
        Expr::Struct(literal) => (
            literal.path.span(),
            "sbb cannot build a struct here: use a tuple, or pass the struct as data",
        ),
        Expr::Try(attempt) => (
            attempt.question_token.span,
            "sbb cannot take `?`: check the data before it is passed in",
        ),
        Expr::Unsafe(block) => (
            block.unsafe_token.span,
            "sbb cannot take `unsafe`: index with `[]`, as the checks cost nothing here",
        ),
        _ => (
            expression.span(),
            "sbb cannot take this kind of expression: compute it outside and pass it as data",
        ),
    };
    syn::Error::new(span, message)
}
