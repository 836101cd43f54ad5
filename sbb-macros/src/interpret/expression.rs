//! Expressions, by their kind.

use syn::spanned::Spanned;
use syn::{Expr, ExprRange, ExprRepeat, RangeLimits, UnOp};

use super::control::Jump;
use super::numbers::assigning;
use super::values::{Operand, Range, Value};
use super::{Interpreter, Outcome};

/// The expression that `link` continues, if it is a link of a chain such as `a + b + c`.
fn chained(link: &Expr) -> Option<&Expr> {
    match link {
        Expr::Binary(binary) if assigning(binary.op).is_none() => Some(&binary.left),
        Expr::MethodCall(call) => Some(&call.receiver),
        Expr::Paren(inner) => Some(&inner.expr),
        Expr::Group(inner) => Some(&inner.expr),
        _ => None,
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn evaluate(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        self.deeper(|this| this.chain(expression))
    }

    pub(super) fn evaluate_all(
        &mut self,
        expressions: impl IntoIterator<Item = &'a Expr>,
    ) -> Outcome<Vec<Value<'a>>> {
        expressions.into_iter().map(|expression| self.evaluate(expression)).collect()
    }

    /// A long chain nests thousands deep on the left, so it is walked without recursion.
    fn chain(&mut self, mut start: &'a Expr) -> Outcome<Value<'a>> {
        let mut links = Vec::new();
        while let Some(before) = chained(start) {
            if !matches!(start, Expr::Paren(_) | Expr::Group(_)) {
                links.push(start);
            }
            start = before;
        }
        self.spend(1 + links.len())?;
        let mut value = match links.last() {
            Some(Expr::MethodCall(call)) => {
                links.pop();
                let is_changed = self.may_mutate(&call.method);
                let receiver = self.operand(start, is_changed)?;
                self.method_call(receiver, call)?
            }
            _ => self.single(start)?,
        };
        while let Some(link) = links.pop() {
            value = match link {
                Expr::Binary(binary) => self.binary(value, binary)?,
                Expr::MethodCall(call) => self.method_call(Operand::Value(value), call)?,
                _ => value,
            };
        }
        Ok(value)
    }

    fn single(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        match expression {
            Expr::Lit(literal) => self.literal(&literal.lit),
            Expr::Path(path) => self.path(path),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.copied_out(expression),
            Expr::Unary(unary) => self.unary(unary),
            Expr::Cast(cast) => self.cast(cast),
            Expr::Binary(binary) => self.compound_assignment(binary),
            Expr::Assign(assignment) => self.assignment(assignment),
            Expr::Index(_) | Expr::Field(_) => self.part_of(expression),
            Expr::Reference(borrow) => self.borrow(borrow),
            Expr::Tuple(tuple) => self.evaluate_all(&tuple.elems).map(Value::tuple),
            Expr::Array(array) => self.evaluate_all(&array.elems).map(|items| self.array(items)),
            Expr::Repeat(repeat) => self.repeated(repeat),
            Expr::Range(range) => self.range(range),
            Expr::Struct(literal) => self.struct_literal(literal),
            Expr::Closure(closure) => self.closure(closure),
            Expr::Call(call) => self.call_expression(call),
            Expr::Macro(invocation) => self.invoke(&invocation.mac),
            _ => self.control(expression),
        }
    }

    fn control(&mut self, expression: &'a Expr) -> Outcome<Value<'a>> {
        match expression {
            Expr::Block(block) => self.labelled_block(block),
            Expr::Const(block) => self.block(&block.block),
            Expr::If(conditional) => self.conditional(conditional),
            Expr::Let(test) => self.let_test(test),
            Expr::Match(choice) => self.choice(choice),
            Expr::Try(attempt) => self.question_mark(attempt),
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
            Expr::Unsafe(block) => {
                self.span = block.unsafe_token.span;
                self.refuse(
                    "sbb cannot take `unsafe`: index with `[]`, as the checks cost nothing here",
                )
            }
            _ => {
                self.span = expression.span();
                self.refuse("sbb cannot take this kind of expression: compute it outside and pass it as data")
            }
        }
    }

    fn repeated(&mut self, repeat: &'a ExprRepeat) -> Outcome<Value<'a>> {
        let (element, length) = (self.evaluate(&repeat.expr)?, self.evaluate(&repeat.len)?);
        self.span = repeat.semi_token.span;
        let length = self.count(&length, "the length of a list")?;
        self.filled(element, length)
    }

    pub(super) fn range(&mut self, range: &'a ExprRange) -> Outcome<Value<'a>> {
        let mut kind = self.kinds.open();
        let mut bound = |bound: Option<&'a Expr>| -> Outcome<_> {
            let Some(bound) = bound else { return Ok(None) };
            let value = self.evaluate(bound)?;
            self.span = match range.limits {
                RangeLimits::HalfOpen(dots) => dots.spans[0],
                RangeLimits::Closed(dots) => dots.spans[0],
            };
            let (id, other) = self.scalar(&value)?;
            kind = self.kinds.unify(kind, other);
            Ok(Some(id))
        };
        let (start, end) = (bound(range.start.as_deref())?, bound(range.end.as_deref())?);
        let is_closed = matches!(range.limits, RangeLimits::Closed(_));
        Ok(Value::Range(Range { start, end, is_closed, kind }))
    }
}
