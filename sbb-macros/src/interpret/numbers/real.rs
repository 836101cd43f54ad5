//! The methods of numbers.

use std::f64::consts;

use sbb_graph::{Id, ONE, Op, ZERO};

use super::{Class, Kind};
use crate::interpret::values::Value;
use crate::interpret::{Interpreter, Outcome};
use crate::standard::{INTEGER_METHODS, REAL_METHODS};

/// The methods that are one operation.
const DIRECT: [(&str, Op); 20] = [
    ("sqrt", Op::Sqrt),
    ("cbrt", Op::Cbrt),
    ("exp", Op::Exp),
    ("exp_m1", Op::ExpM1),
    ("ln", Op::Ln),
    ("ln_1p", Op::Ln1p),
    ("sin", Op::Sin),
    ("cos", Op::Cos),
    ("tan", Op::Tan),
    ("asin", Op::Asin),
    ("acos", Op::Acos),
    ("atan", Op::Atan),
    ("sinh", Op::Sinh),
    ("cosh", Op::Cosh),
    ("tanh", Op::Tanh),
    ("asinh", Op::Asinh),
    ("acosh", Op::Acosh),
    ("floor", Op::Floor),
    ("atan2", Op::Atan2),
    ("powf", Op::Pow),
];

impl<'a> Interpreter<'a> {
    /// A method of `f64`, of an integer or of `bool`, if that type has it.
    pub(in crate::interpret) fn number_method(
        &mut self,
        name: &str,
        receiver: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Option<Value<'a>>> {
        if let ("then" | "then_some", [then]) = (name, arguments) {
            let holds = self.typed(receiver, Kind::TRUTH)?;
            return self
                .optional(holds, |this| {
                    if name == "then" { this.call(then, Vec::new()) } else { Ok(then.clone()) }
                })
                .map(Some);
        }
        let (of_reals, of_integers) =
            (REAL_METHODS.contains(&name), INTEGER_METHODS.contains(&name));
        if !of_reals && !of_integers {
            return Ok(None);
        }
        if let Some(answer) = self.ask_data(name, receiver, arguments)? {
            return Ok(Some(answer));
        }
        let (a, mut kind) = self.scalar(receiver)?;
        // A trait could give the method to the other type.
        if let (Class::Like(table, false), true) = (self.kinds.class(kind), of_reals != of_integers)
        {
            self.require_type(
                table,
                of_integers,
                &format!("`{name}` is called on a number whose type does not have it in `std`"),
            )?;
            let shown = if of_reals { Kind::REAL } else { self.kinds.whole() };
            kind = self.kinds.unify(kind, shown);
        }
        let is_whole = self.kinds.is_whole(kind);
        if self.kinds.class(kind) == Class::Truth || !if is_whole { of_integers } else { of_reals }
        {
            return Ok(None);
        }
        if !of_reals {
            return self.integer_method(name, a, kind, arguments);
        }
        let mut rest = Vec::with_capacity(arguments.len());
        for argument in arguments {
            rest.push(self.typed(argument, if name == "powi" { Kind::I32 } else { kind })?);
        }
        let id = match (name, &rest[..]) {
            ("min" | "max", &[b]) => {
                self.extreme(if name == "min" { Op::Min } else { Op::Max }, a, b, kind)?
            }
            ("clamp", &[low, high]) => self.clamp(a, low, high, kind)?,
            ("abs", []) => {
                let size = self.graph.unary(Op::Abs, a);
                self.fit(size, kind)?
            }
            ("signum" | "rem_euclid" | "div_euclid", _)
                if matches!(self.kinds.class(kind), Class::Like(_, false)) =>
            {
                return self.by_type(name, a, kind, arguments).map(Some);
            }
            ("rem_euclid" | "div_euclid", &[b]) => self.euclidean(name, a, b, kind)?,
            ("signum", []) if self.kinds.is_whole(kind) => {
                let (above, below) = (self.whole_less(ZERO, a), self.whole_less(a, ZERO));
                self.graph.binary(Op::Sub, above, below)
            }
            ("signum", []) => self.signed(ONE, receiver)?,
            ("copysign", [_]) => {
                let size = self.graph.unary(Op::Abs, a);
                self.signed(size, &arguments[0])?
            }
            ("is_sign_negative", []) => {
                return self.is_negative(receiver).map(|truth| Some(Value::truth(truth)));
            }
            ("is_sign_positive", []) => {
                return self
                    .is_negative(receiver)
                    .map(|truth| Some(Value::truth(self.graph.not(truth))));
            }
            ("is_nan" | "is_finite" | "is_infinite", []) => {
                return self.refuse(format!("sbb takes `{name}` only on data: the points where the function is undefined are left out"));
            }
            ("total_cmp", [_]) => return self.order(name, receiver, &arguments[0]).map(Some),
            ("sin_cos", []) => {
                let both =
                    [Op::Sin, Op::Cos].map(|op| Value::Scalar(self.graph.unary(op, a), kind));
                return Ok(Some(Value::tuple(both.into())));
            }
            _ => match (DIRECT.iter().find(|&&(known, _)| known == name), &rest[..]) {
                (Some(&(_, op)), []) if op.arity() == 1 => self.graph.unary(op, a),
                (Some(&(_, op)), &[b]) if op.arity() == 2 => self.graph.binary(op, a, b),
                _ => match self.composed(name, a, &rest) {
                    Some(id) => id,
                    None => return Ok(None),
                },
            },
        };
        Ok(Some(Value::Scalar(id, kind)))
    }

    /// A method that differs between integers and reals, on a number that may be either.
    fn by_type(
        &mut self,
        name: &str,
        a: Id,
        kind: Kind,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        let Class::Like(table, _) = self.kinds.class(kind) else {
            return Ok(Value::Scalar(a, kind));
        };
        let ids =
            arguments.iter().map(|argument| self.node(argument)).collect::<Outcome<Vec<_>>>()?;
        let side = |this: &mut Self, own: Kind| {
            let arguments: Vec<_> = ids.iter().map(|&id| Value::Scalar(id, own)).collect();
            let result = this.number_method(name, &Value::Scalar(a, own), &arguments)?;
            this.node(&result.unwrap_or(Value::Nothing)).map(|id| Value::Scalar(id, kind))
        };
        let (is_integer, whole) =
            (self.is_integer(table), self.kinds.fresh(Class::Like(table, true)));
        self.branch(is_integer, |this| side(this, whole), |this| side(this, Kind::REAL))
    }

    /// `size`, negated where `sign` has its sign bit set.
    fn signed(&mut self, size: Id, sign: &Value<'a>) -> Outcome<Id> {
        let (is_negative, negated) = (self.is_negative(sign)?, self.graph.unary(Op::Neg, size));
        Ok(self.graph.select(is_negative, negated, size))
    }

    /// A real zero has no sign, and counts as positive. Where the data alone would make it `-0.0`,
    /// that could change the function everywhere.
    fn is_negative(&mut self, value: &Value<'a>) -> Outcome<Id> {
        let id = self.node(value)?;
        let node = self.graph.node(id);
        if node.op == Op::Load {
            return self.has_sign_bit(node.c, node.a);
        }
        let is_difference =
            matches!(node.op, Op::Sub | Op::Abs) && node.a != ZERO || node.op == Op::Index;
        if !self.graph.varies(id) && !is_difference && self.infinite(id).is_none() {
            let is_signed = self.graph.unary(Op::NonZero, id);
            let guard = self.data_guard()?;
            let test = self.graph.select(guard, is_signed, ONE);
            if test == ZERO {
                return self.refuse("sbb does not model the sign of zero: compare with `<`");
            }
            self.require(is_signed, "the sign of a zero is taken, which sbb does not model")?;
        }
        Ok(self.compare("lt", id, ZERO, Kind::REAL))
    }

    pub(in crate::interpret) fn extreme(
        &mut self,
        op: Op,
        a: Id,
        b: Id,
        kind: Kind,
    ) -> Outcome<Id> {
        if [a, b].iter().any(|&id| self.graph.node(id).op == Op::Undefined) {
            return self.refuse("sbb reads `f64::NAN` as undefined, which no minimum or maximum skips: start from an infinity");
        }
        if self.kinds.is_whole(kind) {
            self.whole_extreme(op, a, b)
        } else {
            Ok(self.graph.binary(op, a, b))
        }
    }

    pub(super) fn power(&mut self, a: Id, exponent: Id) -> Id {
        match self.graph.whole(exponent).and_then(|exponent| i32::try_from(exponent).ok()) {
            Some(exponent) => self.graph.unary_with(Op::Powi, a, exponent.cast_unsigned()),
            None => self.graph.binary(Op::Pow, a, exponent),
        }
    }

    fn ceiling(&mut self, a: Id) -> Id {
        let negated = self.graph.unary(Op::Neg, a);
        let floor = self.graph.unary(Op::Floor, negated);
        self.graph.unary(Op::Neg, floor)
    }

    /// Rounded toward zero.
    pub(super) fn truncated(&mut self, a: Id) -> Id {
        if !self.graph.varies(a) {
            return self.graph.unary(Op::Truncate, a);
        }
        let (floor, ceiling) = (self.graph.unary(Op::Floor, a), self.ceiling(a));
        let is_negative =
            if self.graph.signs(a).negative { self.whole_less(floor, ZERO) } else { ZERO };
        self.graph.select(is_negative, ceiling, floor)
    }

    fn composed(&mut self, name: &str, a: Id, rest: &[Id]) -> Option<Id> {
        let graph = &mut self.graph;
        Some(match (name, rest) {
            ("powi", &[b]) => self.power(a, b),
            ("recip", []) => graph.binary(Op::Div, ONE, a),
            ("exp2", []) => {
                let two = graph.number(2.0);
                graph.binary(Op::Pow, two, a)
            }
            ("log", &[base]) => {
                let (above, below) = (graph.unary(Op::Ln, a), graph.unary(Op::Ln, base));
                graph.binary(Op::Div, above, below)
            }
            ("log2" | "log10", []) => {
                let base = graph.number(if name == "log2" { 2.0 } else { 10.0 });
                self.composed("log", a, &[base])?
            }
            ("hypot", &[b]) => {
                let [a, b] = [a, b].map(|side| graph.unary_with(Op::Powi, side, 2));
                let sum = graph.binary(Op::Add, a, b);
                graph.unary(Op::Sqrt, sum)
            }
            ("mul_add", &[b, c]) => {
                let product = graph.binary(Op::Mul, a, b);
                graph.binary(Op::Add, product, c)
            }
            ("midpoint", &[b]) => {
                let (sum, two) = (graph.binary(Op::Add, a, b), graph.number(2.0));
                graph.binary(Op::Div, sum, two)
            }
            ("to_radians" | "to_degrees", []) => {
                let (pi, half_turn) = (graph.irrational("PI", consts::PI), graph.number(180.0));
                let degree = graph.binary(Op::Div, pi, half_turn);
                graph.binary(if name == "to_radians" { Op::Mul } else { Op::Div }, a, degree)
            }
            ("atanh", []) => {
                let (negated, two) = (graph.unary(Op::Neg, a), graph.number(2.0));
                let [above, below] = [a, negated].map(|a| graph.unary(Op::Ln1p, a));
                let difference = graph.binary(Op::Sub, above, below);
                graph.binary(Op::Div, difference, two)
            }
            ("ceil", []) => self.ceiling(a),
            ("trunc", []) => self.truncated(a),
            ("fract", []) => {
                let whole = self.truncated(a);
                self.graph.binary(Op::Sub, a, whole)
            }
            // Halves go away from zero.
            ("round", []) => {
                let half = graph.number(0.5);
                let (raised, lowered) =
                    (graph.binary(Op::Add, a, half), graph.binary(Op::Sub, a, half));
                let (up, down) = (graph.unary(Op::Floor, raised), self.ceiling(lowered));
                let is_positive =
                    if self.graph.signs(a).negative { self.whole_less(ZERO, up) } else { ONE };
                self.graph.select(is_positive, up, down)
            }
            _ => return None,
        })
    }

    /// Where the bounds are reversed, `clamp` panics.
    fn clamp(&mut self, a: Id, low: Id, high: Id, kind: Kind) -> Outcome<Id> {
        let raised = self.extreme(Op::Max, a, low, kind)?;
        let clamped = self.extreme(Op::Min, raised, high, kind)?;
        let ordered = self.compare("le", low, high, kind);
        if self.graph.varies(ordered) {
            let undefined = self.graph.leaf(Op::Undefined, ZERO);
            return Ok(self.graph.select(ordered, clamped, undefined));
        }
        self.require(ordered, "the bounds of `clamp` are reversed")?;
        Ok(clamped)
    }
}
