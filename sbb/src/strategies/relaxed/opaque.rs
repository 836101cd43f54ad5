//! Operations that have no relaxation, or that stand where they may be undefined.

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Step};

/// Encloses `step` on the slots 0, 1 and 2, as a function that is 0 outside its domain. A tape's
/// value may be anything there, so this choice changes no result that counts.
pub(super) fn enclosure(step: Step, operands: [Interval; 3]) -> Interval {
    let [a, b, _] = operands;
    let value = step.evaluate(&operands);
    let defined = match step.op {
        Op::Div => !b.contains(0.0),
        Op::Recip => !a.contains(0.0),
        Op::Powi => step.c.cast_signed() >= 0 || !a.contains(0.0),
        Op::Pow | Op::Ln => a.lo() > 0.0,
        Op::Sqrt | Op::XLnX => a.lo() >= 0.0,
        Op::Ln1p => a.lo() > -1.0,
        Op::Asin | Op::Acos => a.magnitude() <= 1.0,
        Op::Acosh => a.lo() >= 1.0,
        Op::Atan2 => !(a.contains(0.0) && b.contains(0.0)),
        // At a pole the enclosure is the whole line.
        Op::Tan => true,
        Op::Add
        | Op::Sub
        | Op::Mul
        | Op::Scale
        | Op::Neg
        | Op::Square
        | Op::Cbrt
        | Op::Exp
        | Op::ExpM1
        | Op::Sin
        | Op::Cos
        | Op::Atan
        | Op::Sinh
        | Op::Cosh
        | Op::Tanh
        | Op::Abs
        | Op::Min
        | Op::Max
        | Op::Select
        | Op::Asinh
        | Op::Erf
        | sbb_graph::stepwise!() => true,
        Op::Same | sbb_graph::unlinked!() => false,
    };
    if defined { value } else { value.hull(Interval::ZERO) }
}
