//! An expression, and how one is made from others.

use std::fmt;
use std::panic::Location;

use sbb_graph::{Graph, Id, Node, Op};

use super::arena::Arena;
use crate::arithmetic::{Constant, Digest, Interval};
use crate::error::Error;
use crate::function::link::fold::is_defined;
use crate::function::tape::Step;

/// A real function of a [`Model`](super::Model)'s variables, or a number.
///
/// It has the operators and methods of `f64`, and they mean what they mean in
/// [`#[objective]`](macro@crate::objective). An `f64` stands for exactly the value that it holds.
///
/// It implements [`num_traits::Float`], so a function that is generic over its scalar can be traced
/// by calling it. Such a function cannot branch on the variables: if it compares them with `<` or
/// `==`, or asks for their value, solving gives an error that names the place. Use `min`, `max`,
/// `abs` or [`Condition::select`](super::Condition::select).
#[derive(Clone, Copy)]
#[must_use]
pub struct Expr {
    pub(super) form: Form,
    /// Of the calls that made it. Checkpoints store it, so it rests on nothing that may improve.
    pub(super) digest: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Constant(Constant),
    Node {
        arena: u64,
        id: Id,
    },
    /// The seed of a minimum or maximum.
    Infinite(f64),
    Undefined,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    NotFinite(f64),
    OtherModel,
    Undecided,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let reason = match fault {
            Fault::NotFinite(value) => {
                return Self::NotFinite { item: "a number in the model".to_owned(), value };
            }
            Fault::OtherModel => "an expression has a variable of another model",
            Fault::Undecided => {
                "after rounding, a number may lie outside the domain of its function"
            }
        };
        Self::InvalidArgument { argument: "model", reason: reason.to_owned() }
    }
}

pub(super) fn digest(name: &str, words: impl IntoIterator<Item = u64>) -> u64 {
    Digest::of(name.bytes().map(u64::from).chain(words))
}

impl Form {
    /// Its node in the graph of `arena`.
    pub(super) fn node(self, arena: u64, graph: &mut Graph) -> Result<Id, Fault> {
        Ok(match self {
            Self::Node { arena: own, id } if own == arena => id,
            Self::Node { .. } => return Err(Fault::OtherModel),
            Self::Fault(fault) => return Err(fault),
            Self::Constant(Constant { enclosure, nearest }) if enclosure.width() > 0.0 => {
                graph.inexact([enclosure.lo(), enclosure.hi()], nearest)
            }
            Self::Constant(constant) => graph.number(constant.enclosure.lo()),
            Self::Undefined => graph.leaf(Op::Undefined, 0),
            Self::Infinite(value) => {
                let infinity = graph.leaf(Op::Infinity, 0);
                if value < 0.0 { graph.unary(Op::Neg, infinity) } else { infinity }
            }
        })
    }

    fn apply(op: Op, operands: &[Self], c: u32) -> Result<Self, Fault> {
        if let (Op::Select, [Self::Constant(truth), then, otherwise]) = (op, operands)
            && truth.enclosure.width() == 0.0
        {
            return Ok(if truth.enclosure.is_true() { *then } else { *otherwise });
        }
        let arena = operands.iter().find_map(|form| match *form {
            Self::Node { arena, .. } => Some(arena),
            Self::Constant(_) | Self::Infinite(_) | Self::Undefined | Self::Fault(_) => None,
        });
        let Some(arena) = arena else { return Self::fold(op, operands, c) };
        let build = |graph: &mut Graph| {
            let mut ids = [0, 0, c];
            for (id, form) in ids.iter_mut().zip(operands) {
                *id = form.node(arena, graph)?;
            }
            let [a, b, c] = ids;
            Ok(Self::Node { arena, id: graph.insert(Node { op, a, b, c }) })
        };
        Arena::with(arena, |contents| build(&mut contents.graph)).ok_or(Fault::OtherModel)?
    }

    /// An operation that involves no variable.
    fn fold(op: Op, operands: &[Self], c: u32) -> Result<Self, Fault> {
        let mut known = [Constant::exact(0.0); 3];
        for (place, &form) in operands.iter().enumerate() {
            known[place] = match (form, op) {
                (Self::Constant(constant), _) => constant,
                (Self::Fault(fault), _) => return Err(fault),
                (Self::Infinite(value), Op::Neg) => return Ok(Self::Infinite(-value)),
                (Self::Infinite(value), Op::Min | Op::Max) if (value > 0.0) == (op == Op::Min) => {
                    return Ok(operands[1 - place]);
                }
                (Self::Infinite(value), _) => return Err(Fault::NotFinite(value)),
                (Self::Undefined | Self::Node { .. }, _) => return Ok(Self::Undefined),
            };
        }
        if op == Op::Not {
            return Self::fold(Op::Sub, &[Self::Constant(Constant::exact(1.0)), operands[0]], 0);
        }
        let [a, b, _] = known.map(|constant| constant.enclosure);
        if is_defined(Node { op, a: 0, b: 0, c }, a, b) {
            let step = Step { op, a: 0, b: 1, c: if op == Op::Select { 2 } else { c } };
            Ok(Self::Constant(step.evaluate(&known)))
        } else if a.width() + b.width() == 0.0 {
            Ok(Self::Undefined)
        } else {
            Err(Fault::Undecided)
        }
    }
}

impl Expr {
    /// `c` is the exponent of `Powi`.
    pub(super) fn apply<const N: usize>(op: Op, operands: [Self; N], c: u32) -> Self {
        let form = Form::apply(op, &operands.map(|operand| operand.form), c);
        let words = operands.iter().map(|operand| operand.digest).chain([u64::from(c)]);
        Self {
            form: form.unwrap_or_else(Form::Fault),
            digest: digest(op.method().unwrap_or("not"), words),
        }
    }

    /// Known by the function that was called, however that is put together.
    pub(super) fn called<const N: usize>(self, name: &str, operands: [Self; N]) -> Self {
        Self { digest: digest(name, operands.map(|operand| operand.digest)), ..self }
    }

    /// The constant of mathematics that rounds to `nearest`.
    pub(super) fn irrational(nearest: f64) -> Self {
        let enclosure = Interval::raw(nearest.next_down(), nearest.next_up());
        Self {
            form: Form::Constant(Constant { enclosure, nearest }),
            digest: digest("near", [nearest.to_bits()]),
        }
    }

    /// No value, like `f64::NAN` in an objective. A search leaves out the points that use it.
    pub fn undefined() -> Self {
        Self { form: Form::Undefined, digest: digest("undefined", []) }
    }

    /// What plain floats give. If that depends on the variables, the model is spoilt and it is NaN.
    #[track_caller]
    pub(super) fn peek(self) -> f64 {
        let caller = Location::caller();
        match self.form {
            Form::Constant(constant) => constant.nearest,
            Form::Infinite(value) => value,
            Form::Undefined | Form::Fault(_) => f64::NAN,
            Form::Node { arena, .. } => {
                Arena::with(arena, |contents| _ = contents.peek.get_or_insert(caller));
                f64::NAN
            }
        }
    }
}

/// NaN is an error when the model is solved. So is an infinity, unless it starts a minimum or maximum.
impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        let form = match value {
            _ if value.is_finite() => Form::Constant(Constant::exact(value)),
            _ if value.is_nan() => Form::Fault(Fault::NotFinite(value)),
            _ => Form::Infinite(value),
        };
        Self { form, digest: digest("number", [value.to_bits()]) }
    }
}

impl From<&f64> for Expr {
    fn from(value: &f64) -> Self {
        Self::from(*value)
    }
}

impl From<&Self> for Expr {
    fn from(expr: &Self) -> Self {
        *expr
    }
}

impl Default for Expr {
    fn default() -> Self {
        Self::from(0.0)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.form {
            Form::Constant(Constant { nearest: value, .. })
            | Form::Infinite(value)
            | Form::Fault(Fault::NotFinite(value)) => write!(f, "Expr({value:?})"),
            Form::Node { id, .. } => write!(f, "Expr(#{id})"),
            Form::Undefined | Form::Fault(_) => f.write_str("Expr(undefined)"),
        }
    }
}
