//! Operations on constants, in interval arithmetic, and what can go wrong with them.

use sbb_graph::{Node, Op, stepwise, unlinked};

use super::data::Data;
use crate::arithmetic::{Constant, Interval};
use crate::error::Error;
use crate::function::tape::Step;

/// Why a node has no value. It becomes an error only if the function needs that value.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// An infinity is left over.
    EmptyExtreme,
    OutOfRange {
        table: u32,
        position: usize,
        index: f64,
    },
    NotFinite {
        table: u32,
        position: usize,
    },
    Undecided,
    Message(u32),
}

impl Fault {
    pub(super) fn error(self, data: &Data, messages: &[&str]) -> Error {
        let reason = match self {
            Self::EmptyExtreme => {
                "a minimum or maximum is taken of no numbers, or an infinity is used as a number"
                    .to_owned()
            }
            Self::Undecided => {
                "an index, a length or an assertion is too close to call after rounding".to_owned()
            }
            Self::Message(message) => messages[message as usize].to_owned(),
            Self::OutOfRange { table, position, index } => {
                data.out_of_range(table, position, index)
            }
            Self::NotFinite { table, position } => {
                format!("`{}` is used where it is not finite", data.name(table, position))
            }
        };
        Error::InvalidData { reason }
    }
}

/// An index or a length.
#[inline]
pub(super) fn whole(constant: Constant) -> Result<f64, Fault> {
    let (lo, hi) = (constant.enclosure.lo(), constant.enclosure.hi());
    if lo == hi { Ok(lo) } else { Err(Fault::Undecided) }
}

/// The operands of `node` among `values`, filled up with zeros.
#[inline]
pub(super) fn operands(node: Node, values: &[Constant]) -> [Constant; 3] {
    let mut operands = [Constant::exact(0.0); 3];
    operands.iter_mut().zip(node.operands()).for_each(|(own, at)| *own = values[at as usize]);
    operands
}

/// The value of `node`, which is no variable and no part of a loop, from its operands. Like a step
/// it is total: see [`is_defined`].
#[inline]
pub(super) fn evaluate(
    node: Node,
    operands: &[Constant; 3],
    enclosures: &[[f64; 2]],
    data: &Data,
) -> Result<Constant, Fault> {
    let Node { op, c, .. } = node;
    let [a, b, _] = *operands;
    let step = |op: Op, operands: &[Constant]| {
        Step { op, a: 0, b: 1, c: if op == Op::Select { 2 } else { c } }.evaluate(operands)
    };
    if op.method().is_some() {
        return Ok(step(op, operands));
    }
    #[expect(clippy::wildcard_enum_match_arm, reason = "the steps are done")]
    Ok(match op {
        Op::Number => Constant::exact(node.value()),
        Op::Inexact => {
            let [lo, hi] = enclosures[node.a as usize];
            Constant { enclosure: Interval::raw(lo, hi), nearest: node.value() }
        }
        Op::And => step(Op::Min, operands),
        Op::Or => step(Op::Max, operands),
        Op::Not => step(Op::Sub, &[Constant::exact(1.0), a]),
        Op::Provided => a,
        Op::Truncate => {
            let enclosure = Interval::raw(a.enclosure.lo().trunc(), a.enclosure.hi().trunc());
            Constant { enclosure, nearest: a.nearest.trunc() }
        }
        Op::IsInteger => Constant::exact(data.is_integer(c).into()),
        Op::Load => {
            let position = whole(a)? as usize;
            data.load(c, position).ok_or(Fault::NotFinite { table: c, position })?
        }
        Op::Element => {
            let (position, index) = (whole(a)? as usize, whole(b)?);
            let element = data.element(c, position, index);
            Constant::exact(element.ok_or(Fault::OutOfRange { table: c, position, index })? as f64)
        }
        Op::Check if whole(b)? == 1.0 => a,
        Op::Check => return Err(Fault::Message(c)),
        Op::Infinity => return Err(Fault::EmptyExtreme),
        _ => unreachable!("{op:?} is no constant"),
    })
}

/// Whether `node` is certainly defined on these operands, so that its value can take its place.
#[inline]
pub(crate) fn is_defined(node: Node, a: Interval, b: Interval) -> bool {
    use Op::*;
    match node.op {
        Div => !b.contains(0.0),
        Recip => !a.contains(0.0),
        Powi => node.c.cast_signed() >= 0 || !a.contains(0.0),
        Pow => (a.lo() >= 0.0 || b.whole().is_true()) && (b.lo() >= 0.0 || !a.contains(0.0)),
        Sqrt | XLnX => a.lo() >= 0.0,
        Ln => a.lo() > 0.0,
        Ln1p => a.lo() > -1.0,
        Tan => !a.cos().contains(0.0),
        Asin | Acos => a.magnitude() <= 1.0,
        Acosh => a.lo() >= 1.0,
        Atan2 => !a.contains(0.0) || !b.contains(0.0),
        Add | Sub | Mul | Scale | Neg | Square | Cbrt | Exp | ExpM1 | Sin | Cos | Atan => true,
        Sinh | Cosh | Tanh | Asinh | Erf | Abs | Min | Max | Select | Same | stepwise!() => true,
        unlinked!() => !matches!(node.op, Undefined | Infinity | Variable),
    }
}
