//! Operators and casts.

use syn::spanned::Spanned;
use syn::{BinOp, ExprBinary, ExprCast, ExprUnary, UnOp};

use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use crate::types;
use sbb_graph::{Id, ONE, Op, ZERO};

/// The operator inside a compound assignment.
pub(super) fn assigning(op: BinOp) -> Option<BinOp> {
    Some(match op {
        BinOp::AddAssign(_) => BinOp::Add(Default::default()),
        BinOp::SubAssign(_) => BinOp::Sub(Default::default()),
        BinOp::MulAssign(_) => BinOp::Mul(Default::default()),
        BinOp::DivAssign(_) => BinOp::Div(Default::default()),
        BinOp::RemAssign(_) => BinOp::Rem(Default::default()),
        BinOp::BitAndAssign(_) => BinOp::BitAnd(Default::default()),
        BinOp::BitOrAssign(_) => BinOp::BitOr(Default::default()),
        BinOp::BitXorAssign(_) => BinOp::BitXor(Default::default()),
        BinOp::ShlAssign(_) => BinOp::Shl(Default::default()),
        BinOp::ShrAssign(_) => BinOp::Shr(Default::default()),
        _ => return None,
    })
}

/// The same as `op.span()`, which is slow, for the most common operators.
fn span_of(op: &BinOp) -> proc_macro2::Span {
    match op {
        BinOp::Add(token) => token.span,
        BinOp::Sub(token) => token.span,
        BinOp::Mul(token) => token.span,
        BinOp::Div(token) => token.span,
        BinOp::AddAssign(token) => token.spans[0],
        _ => op.span(),
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn unary(&mut self, unary: &'a ExprUnary) -> Outcome<Value<'a>> {
        let operand = self.evaluate(&unary.expr)?;
        if let UnOp::Deref(_) = unary.op {
            return self.dereferenced(operand);
        }
        self.span = unary.op.span();
        match (unary.op, self.scalar(&operand)?) {
            (UnOp::Neg(_), (id, kind)) => Ok(Value::Scalar(self.graph.unary(Op::Neg, id), kind)),
            (_, (id, Kind::Truth)) => Ok(Value::Scalar(self.graph.not(id), Kind::Truth)),
            (_, (id, Kind::Like(table))) => {
                let integer = self.graph.leaf(Op::IsInteger, table);
                let truth = self.graph.not(integer);
                self.require(truth, "`!` is applied to an integer")?;
                Ok(Value::Scalar(self.graph.not(id), Kind::Truth))
            }
            _ => self.refuse("sbb cannot invert the bits of an integer: use arithmetic"),
        }
    }

    pub(super) fn binary(
        &mut self,
        left: &Value<'a>,
        binary: &'a ExprBinary,
    ) -> Outcome<Value<'a>> {
        let span = span_of(&binary.op);
        let right = |this: &mut Self| this.evaluate(&binary.right);
        let settled = |truth: Id| move |_: &mut Self| Ok(Value::Scalar(truth, Kind::Truth));
        self.span = span;
        let result = match binary.op {
            BinOp::And(_) => {
                self.node(left).and_then(|left| self.branch(left, right, settled(ZERO)))?
            }
            BinOp::Or(_) => {
                self.node(left).and_then(|left| self.branch(left, settled(ONE), right))?
            }
            op => {
                let right = right(self)?;
                self.span = span;
                self.operate(op, left, &right)?
            }
        };
        Ok(result)
    }

    pub(super) fn compound_assignment(&mut self, binary: &'a ExprBinary) -> Outcome<Value<'a>> {
        let right = self.evaluate(&binary.right)?;
        let place = self.place(&binary.left)?;
        self.span = span_of(&binary.op);
        let left = self.read(&place)?;
        let result = self.operate(assigning(binary.op).unwrap_or(binary.op), &left, &right)?;
        self.write(&place, result)
    }

    fn operate(&mut self, op: BinOp, left: &Value<'a>, right: &Value<'a>) -> Outcome<Value<'a>> {
        let ((a, kind), (b, other)) = (self.scalar(left)?, self.scalar(right)?);
        let kind = kind.unify(other);
        let id = match op {
            BinOp::Add(_) => self.graph.binary(Op::Add, a, b),
            BinOp::Sub(_) => self.graph.binary(Op::Sub, a, b),
            BinOp::Mul(_) => self.graph.binary(Op::Mul, a, b),
            BinOp::Div(_) => self.quotient(a, b, kind)?,
            BinOp::Rem(_) => {
                let quotient = self.whole_quotient(a, b)?;
                let multiple = self.graph.binary(Op::Mul, quotient, b);
                self.graph.binary(Op::Sub, a, multiple)
            }
            BinOp::BitAnd(_) if kind == Kind::Truth => self.both(a, b),
            BinOp::BitOr(_) if kind == Kind::Truth => self.graph.select(a, ONE, b),
            BinOp::BitAnd(_)
            | BinOp::BitOr(_)
            | BinOp::BitXor(_)
            | BinOp::Shl(_)
            | BinOp::Shr(_) => self.bitwise(op, a, b)?,
            _ => return Ok(Value::Scalar(self.compare(op, a, b, kind), Kind::Truth)),
        };
        Ok(Value::Scalar(id, kind))
    }

    fn compare(&mut self, op: BinOp, a: Id, b: Id, kind: Kind) -> Id {
        // Against an infinity, a number compares as 0 does against ±1.
        let (a, b) = match (self.infinite(a), self.infinite(b)) {
            (None, None) => (a, b),
            (a, b) => (self.integer(a.unwrap_or(0)), self.integer(b.unwrap_or(0))),
        };
        match op {
            BinOp::Lt(_) => self.less(a, b),
            BinOp::Le(_) => self.at_most(a, b),
            BinOp::Gt(_) => self.less(b, a),
            BinOp::Ge(_) => self.at_most(b, a),
            _ => {
                let equal = if kind == Kind::Truth {
                    let opposite = self.graph.not(b);
                    self.graph.select(a, b, opposite)
                } else {
                    self.equal(a, b)
                };
                if let BinOp::Eq(_) = op { equal } else { self.graph.not(equal) }
            }
        }
    }

    /// The sign of an infinity.
    pub(super) fn infinite(&self, id: Id) -> Option<i64> {
        let node = self.graph.node(id);
        match node.op {
            Op::Infinity => Some(1),
            Op::Neg if self.graph.node(node.a).op == Op::Infinity => Some(-1),
            _ => None,
        }
    }

    fn quotient(&mut self, a: Id, b: Id, kind: Kind) -> Outcome<Id> {
        match kind {
            Kind::Real | Kind::Open => Ok(self.graph.binary(Op::Div, a, b)),
            Kind::Like(table) => {
                let integers = self.graph.leaf(Op::IsInteger, table);
                let divide = |kind| {
                    move |this: &mut Self| Ok(Value::Scalar(this.quotient(a, b, kind)?, kind))
                };
                let quotient = self.branch(integers, divide(Kind::Integer), divide(Kind::Real))?;
                self.node(&quotient)
            }
            _ => self.whole_quotient(a, b),
        }
    }

    pub(super) fn whole_quotient(&mut self, a: Id, b: Id) -> Outcome<Id> {
        if self.graph.varies(a) || self.graph.varies(b) {
            return self.refuse(
                "sbb cannot take a remainder or a whole quotient that depends on the variables: \
                 write out its pieces with `if`",
            );
        }
        let divisible = self.graph.unary(Op::NonZero, b);
        self.require(divisible, "a whole number is divided by zero")?;
        if let (Some(a), Some(b)) = (self.graph.whole(a), self.graph.whole(b)) {
            return Ok(self.integer(a.checked_div(b).unwrap_or(0)));
        }
        let quotient = self.graph.binary(Op::Div, a, b);
        Ok(self.graph.unary(Op::Truncate, quotient))
    }

    fn bitwise(&mut self, op: BinOp, a: Id, b: Id) -> Outcome<Id> {
        let role = "an operand of a bit operation";
        let result = match (op, self.known(a, role)?, self.known(b, role)?) {
            (BinOp::BitAnd(_), a, b) => a & b,
            (BinOp::BitOr(_), a, b) => a | b,
            (BinOp::BitXor(_), a, b) => a ^ b,
            (BinOp::Shr(_), a, b @ 0..64) => a >> b,
            (BinOp::Shl(_), 1, b @ 0..31) => 1 << b,
            _ => {
                return self
                    .refuse("this shift depends on the integer's width: multiply by a power of 2");
            }
        };
        Ok(self.integer(result))
    }

    pub(super) fn cast(&mut self, cast: &'a ExprCast) -> Outcome<Value<'a>> {
        let value = self.evaluate(&cast.expr)?;
        self.check_type(&cast.ty)?;
        self.span = cast.as_token.span;
        self.convert(&value, &types::name(&cast.ty).unwrap_or_default())
    }

    pub(super) fn convert(&mut self, value: &Value<'a>, target: &str) -> Outcome<Value<'a>> {
        let (mut id, kind) = self.scalar(value)?;
        if target == "f64" {
            return Ok(Value::Scalar(id, Kind::Real));
        }
        let Some((least, beyond)) = types::integer_range(target) else {
            return self.refuse(
                "sbb cannot see what this type is: cast to `f64` or an integer type by its name",
            );
        };
        if kind != Kind::Truth {
            if self.graph.varies(id) {
                return self.refuse(
                    "sbb cannot round a value that depends on the variables: keep it an `f64`",
                );
            }
            if kind != Kind::Integer {
                id = self.graph.unary(Op::Truncate, id);
            }
            let (least, beyond) = (self.graph.number(least), self.graph.number(beyond));
            let inside = self.is_between(least, id, beyond);
            self.require(inside, &format!("a value does not fit `{target}`"))?;
        }
        Ok(Value::Scalar(id, Kind::Integer))
    }

    /// The truth of `least <= value < beyond`.
    pub(super) fn is_between(&mut self, least: Id, value: Id, beyond: Id) -> Id {
        if let [Some(least), Some(value), Some(beyond)] =
            [least, value, beyond].map(|id| self.graph.exact(id))
        {
            return if (least..beyond).contains(&value) { ONE } else { ZERO };
        }
        let (above, below) = (self.at_most(least, value), self.less(value, beyond));
        self.both(above, below)
    }
}
