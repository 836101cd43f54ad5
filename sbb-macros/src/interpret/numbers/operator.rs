//! Operators.

use sbb_graph::{Id, ONE, Op, ZERO};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprBinary, ExprUnary, UnOp};

use super::{Class, Kind};
use crate::interpret::values::{Operand, Type, Value};
use crate::interpret::{Interpreter, Outcome};
use crate::syntax;

/// The name of the method behind the operator inside a compound assignment.
pub(in crate::interpret) fn assigning(op: BinOp) -> Option<&'static str> {
    Some(match op {
        BinOp::AddAssign(_) => "add",
        BinOp::SubAssign(_) => "sub",
        BinOp::MulAssign(_) => "mul",
        BinOp::DivAssign(_) => "div",
        BinOp::RemAssign(_) => "rem",
        BinOp::BitAndAssign(_) => "bitand",
        BinOp::BitOrAssign(_) => "bitor",
        BinOp::BitXorAssign(_) => "bitxor",
        BinOp::ShlAssign(_) => "shl",
        BinOp::ShrAssign(_) => "shr",
        _ => return None,
    })
}

/// The name of the method behind an operator, and its place. `op.span()` would be slow.
fn described(op: &BinOp) -> (&'static str, proc_macro2::Span) {
    match op {
        BinOp::Add(token) => ("add", token.span),
        BinOp::Sub(token) => ("sub", token.span),
        BinOp::Mul(token) => ("mul", token.span),
        BinOp::Div(token) => ("div", token.span),
        BinOp::Rem(token) => ("rem", token.span),
        BinOp::And(token) => ("&&", token.spans[0]),
        BinOp::Or(token) => ("||", token.spans[0]),
        BinOp::BitAnd(token) => ("bitand", token.span),
        BinOp::BitOr(token) => ("bitor", token.span),
        BinOp::BitXor(token) => ("bitxor", token.span),
        BinOp::Shl(token) => ("shl", token.spans[0]),
        BinOp::Shr(token) => ("shr", token.spans[0]),
        BinOp::Eq(token) => ("eq", token.spans[0]),
        BinOp::Ne(token) => ("ne", token.spans[0]),
        BinOp::Lt(token) => ("lt", token.span),
        BinOp::Le(token) => ("le", token.spans[0]),
        BinOp::Gt(token) => ("gt", token.span),
        BinOp::Ge(token) => ("ge", token.spans[0]),
        BinOp::AddAssign(token) => ("add", token.spans[0]),
        BinOp::SubAssign(token) => ("sub", token.spans[0]),
        BinOp::MulAssign(token) => ("mul", token.spans[0]),
        _ => (assigning(*op).unwrap_or_default(), op.span()),
    }
}

impl<'a> Interpreter<'a> {
    /// Whether the operators of a value are a model's.
    pub(in crate::interpret) fn is_of_model(&mut self, value: &Value<'a>) -> bool {
        !matches!(value, Value::Scalar(..)) && matches!(self.type_of(value), Type::Adt(..))
    }

    pub(in crate::interpret) fn unary(&mut self, unary: &'a ExprUnary) -> Outcome<Value<'a>> {
        let operand = match syntax::bare(&unary.expr) {
            Expr::Lit(literal) => self.unchecked_literal(&literal.lit)?,
            other => self.evaluate(other)?,
        };
        let (name, span) = match unary.op {
            UnOp::Neg(token) => ("neg", token.span),
            op => ("not", op.span()),
        };
        self.span = span;
        self.operate_on(name, operand)
    }

    pub(in crate::interpret) fn operate_on(
        &mut self,
        name: &str,
        operand: Value<'a>,
    ) -> Outcome<Value<'a>> {
        if self.is_of_model(&operand) {
            return self.operator_method(name, vec![operand]);
        }
        let (id, kind) = self.scalar(&operand)?;
        let id = match (name, self.kinds.class(kind)) {
            ("neg", _) => self.graph.unary(Op::Neg, id),
            (_, Class::Truth) => self.graph.not(id),
            (_, Class::Like(table, false)) => {
                self.require_type(table, false, "`!` is applied to an integer")?;
                return Ok(Value::truth(self.graph.not(id)));
            }
            (_, Class::Integer(width)) if width.bits <= 32 || width.is_signed => {
                let all =
                    self.graph.number(if width.is_signed { -1.0 } else { width.range()[1] - 1.0 });
                self.graph.binary(Op::Sub, all, id)
            }
            _ => return self.refuse("sbb cannot invert the bits of this integer: use arithmetic"),
        };
        Ok(Value::Scalar(if name == "neg" { self.fit(id, kind)? } else { id }, kind))
    }

    pub(in crate::interpret) fn binary(
        &mut self,
        left: Value<'a>,
        binary: &'a ExprBinary,
    ) -> Outcome<Value<'a>> {
        let (name, span) = described(&binary.op);
        let right = |this: &mut Self| this.evaluate(&binary.right);
        let settled = |truth: Id| move |_: &mut Self| Ok(Value::truth(truth));
        self.span = span;
        match name {
            "&&" => self
                .typed(&left, Kind::TRUTH)
                .and_then(|left| self.branch(left, right, settled(ZERO))),
            "||" => self
                .typed(&left, Kind::TRUTH)
                .and_then(|left| self.branch(left, settled(ONE), right)),
            _ => {
                let right = right(self)?;
                self.span = span;
                self.operate(name, left, right)
            }
        }
    }

    pub(in crate::interpret) fn compound_assignment(
        &mut self,
        binary: &'a ExprBinary,
    ) -> Outcome<Value<'a>> {
        let (name, span) = described(&binary.op);
        let right = self.evaluate(&binary.right)?;
        self.span = span;
        let place = self.assigned(&binary.left)?;
        let place = self.referent(Operand::Place(place)).map(|operand| self.place_of(operand))?;
        self.span = span;
        let left = self.read(&place)?;
        if self.is_of_model(&left) || self.is_of_model(&right) {
            drop(left);
            return self
                .operator_method(&format!("{name}_assign"), vec![Value::reference(place), right]);
        }
        let result = self.operate(name, left, right)?;
        self.write(&place, result)
    }

    /// The operator whose method is called `name`.
    pub(in crate::interpret) fn operate(
        &mut self,
        name: &str,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Outcome<Value<'a>> {
        if matches!(name, "eq" | "ne" | "lt" | "le" | "gt" | "ge") {
            return self.comparison(name, &left, &right).map(Value::truth);
        }
        if self.is_of_model(&left) || self.is_of_model(&right) {
            return self.operator_method(name, vec![left, right]);
        }
        let (left, right) = match (&left, &right) {
            (Value::Pending(_), _) | (_, Value::Pending(_)) => {
                (self.shaped_like(&left, &right)?, self.shaped_like(&right, &left)?)
            }
            _ => (left, right),
        };
        let ((a, kind), (b, other)) = (self.scalar(&left)?, self.scalar(&right)?);
        let kind = if matches!(name, "shl" | "shr") { kind } else { self.kinds.unify(kind, other) };
        let id = match name {
            "add" => self.graph.binary(Op::Add, a, b),
            "sub" => self.graph.binary(Op::Sub, a, b),
            "mul" => self.graph.binary(Op::Mul, a, b),
            "div" => return self.quotient(a, b, kind).map(|id| Value::Scalar(id, kind)),
            "rem" => return self.remainder(a, b, kind).map(|id| Value::Scalar(id, kind)),
            _ => return self.bitwise(name, a, b, kind).map(|id| Value::Scalar(id, kind)),
        };
        Ok(Value::Scalar(self.fit(id, kind)?, kind))
    }

    fn quotient(&mut self, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        match self.kinds.class(kind) {
            Class::Real | Class::AnyReal => Ok(self.graph.binary(Op::Div, a, b)),
            Class::Open => self.refuse("sbb cannot tell whether these are integers: give one of them its type, as in `sum::<f64>()`"),
            Class::Like(table, false) => {
                let integers = self.is_integer(table);
                let whole = |this: &mut Self| this.integer_quotient(a, b, kind).map(|id| Value::Scalar(id, kind));
                let real = |this: &mut Self| Ok(Value::Scalar(this.graph.binary(Op::Div, a, b), kind));
                self.branch(integers, whole, real).and_then(|quotient| self.node(&quotient))
            }
            _ => self.integer_quotient(a, b, kind),
        }
    }

    fn remainder(&mut self, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        let quotient = if self.kinds.is_whole(kind) {
            self.integer_quotient(a, b, kind)?
        } else {
            if let Class::Like(table, _) = self.kinds.class(kind) {
                let (is_integer, divisible) =
                    (self.is_integer(table), self.graph.unary(Op::NonZero, b));
                let fine = self.graph.select(is_integer, divisible, ONE);
                if !self.graph.varies(fine) {
                    self.require(fine, super::integer::BY_ZERO)?;
                }
            }
            let quotient = self.graph.binary(Op::Div, a, b);
            self.truncated(quotient)
        };
        let multiple = self.graph.binary(Op::Mul, quotient, b);
        let rest = self.graph.binary(Op::Sub, a, multiple);
        self.note_remainder(rest, b, kind);
        Ok(rest)
    }
}
