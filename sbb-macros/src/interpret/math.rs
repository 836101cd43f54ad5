//! The methods of numbers.

use std::f64::consts;

use super::value::{Kind, Value};
use super::{Interpreter, Outcome};
use sbb_graph::{Id, ONE, Op, ZERO};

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
    ("abs", Op::Abs),
    ("atan2", Op::Atan2),
    ("powf", Op::Pow),
    ("min", Op::Min),
    ("max", Op::Max),
];

const COMPOSED: [&str; 15] = [
    "powi",
    "pow",
    "recip",
    "exp2",
    "log",
    "log2",
    "log10",
    "hypot",
    "mul_add",
    "clamp",
    "to_radians",
    "to_degrees",
    "sin_cos",
    "abs_diff",
    "atanh",
];

pub(super) fn is_method(name: &str) -> bool {
    DIRECT.iter().any(|&(known, _)| known == name) || COMPOSED.contains(&name)
}

/// The f64 of a constant in `std::f64::consts`.
pub(super) fn constant(name: &str) -> Option<f64> {
    macro_rules! by_name {
        ($($known:ident)*) => { [$((stringify!($known), consts::$known)),*] };
    }
    let known = by_name!(PI TAU E SQRT_2 LN_2 LN_10 LOG2_E LOG2_10 LOG10_E LOG10_2 FRAC_1_PI FRAC_2_PI
        FRAC_2_SQRT_PI FRAC_1_SQRT_2 FRAC_PI_2 FRAC_PI_3 FRAC_PI_4 FRAC_PI_6 FRAC_PI_8);
    known.into_iter().find(|&(known, _)| known == name).map(|(_, value)| value)
}

impl<'a> Interpreter<'a> {
    pub(super) fn math(
        &mut self,
        name: &str,
        receiver: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        if matches!(name, "min" | "max") && arguments.is_empty() {
            return self.refuse(format!(
                "sbb cannot take the `{name}` of an iterator: write it with `fold`"
            ));
        }
        let (a, mut kind) = self.scalar(receiver)?;
        let mut rest = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let (id, other) = self.scalar(argument)?;
            rest.push(id);
            kind = if name == "pow" { Kind::Integer } else { kind.unify(other) };
        }
        if !matches!(name, "abs" | "min" | "max" | "clamp" | "pow" | "abs_diff") {
            kind = Kind::Real;
        }
        let is_undefined = |&id: &Id| self.graph.node(id).op == Op::Undefined;
        if matches!(name, "min" | "max") && (is_undefined(&a) || rest.iter().any(is_undefined)) {
            return self.refuse("sbb reads `f64::NAN` as undefined, which no minimum or maximum skips: start from an infinity");
        }
        let id = match (DIRECT.iter().find(|&&(known, _)| known == name), &rest[..]) {
            (Some(&(_, op @ (Op::Min | Op::Max))), &[b]) => self.extreme(op, a, b),
            (Some(&(_, op)), []) if op.arity() == 1 => self.graph.unary(op, a),
            (Some(&(_, op)), &[b]) if op.arity() == 2 => self.graph.binary(op, a, b),
            (_, []) if name == "sin_cos" => {
                let both =
                    [Op::Sin, Op::Cos].map(|op| Value::Scalar(self.graph.unary(op, a), kind));
                return Ok(Value::list(both.into()));
            }
            _ => self.composed(name, a, &rest)?,
        };
        Ok(Value::Scalar(id, kind))
    }

    fn extreme(&mut self, op: Op, a: Id, b: Id) -> Id {
        let neutral = Some(if op == Op::Min { 1 } else { -1 });
        match (self.infinite(a) == neutral, self.infinite(b) == neutral) {
            (true, _) => b,
            (_, true) => a,
            _ => self.graph.binary(op, a, b),
        }
    }

    fn composed(&mut self, name: &str, a: Id, rest: &[Id]) -> Outcome<Id> {
        let graph = &mut self.graph;
        Ok(match (name, rest) {
            ("powi" | "pow", &[b]) => match graph.whole(b).and_then(|b| i32::try_from(b).ok()) {
                Some(exponent) => graph.unary_with(Op::Powi, a, exponent.cast_unsigned()),
                None => graph.binary(Op::Pow, a, b),
            },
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
            ("clamp", &[low, high]) => self.clamp(a, low, high)?,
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
            ("abs_diff", &[b]) => {
                let difference = graph.binary(Op::Sub, a, b);
                graph.unary(Op::Abs, difference)
            }
            _ => return self.wrong_arguments(name),
        })
    }

    /// Where the bounds are reversed, `clamp` panics.
    fn clamp(&mut self, a: Id, low: Id, high: Id) -> Outcome<Id> {
        let raised = self.extreme(Op::Max, a, low);
        let clamped = self.extreme(Op::Min, raised, high);
        if self.infinite(low).is_some() || self.infinite(high).is_some() {
            return Ok(clamped);
        }
        let ordered = self.at_most(low, high);
        if self.graph.varies(ordered) {
            let undefined = self.graph.leaf(Op::Undefined, ZERO);
            return Ok(self.graph.select(ordered, clamped, undefined));
        }
        self.require(ordered, "the bounds of `clamp` are reversed")?;
        Ok(clamped)
    }
}
