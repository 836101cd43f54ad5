//! What the tapes show of a problem before the search begins.

pub(super) mod convex;
mod norms;
mod parts;
mod poles;
mod squares;
mod sum;

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Order, Slot, Step, Tape};
pub(crate) use parts::Parts;
pub(crate) use poles::{denominators, lacks_only_faces, simplest, tied_signs, vanishing};
pub(crate) use squares::Squares;
pub(crate) use sum::{Ratio, Sum, as_quotient, range_on};

/// The slots of the values over the box `x`.
pub(crate) fn evaluate(tape: &Tape, x: impl IntoIterator<Item = Interval>) -> Vec<Interval> {
    let mut slots: Vec<Interval> = tape.slots(Order::Value);
    slots.iter_mut().zip(x).for_each(|(slot, side)| *slot = side);
    tape.forward(&mut slots, Order::Value, Order::Value);
    slots
}

/// Marks the variables that a tape's values depend on.
pub(crate) fn mark_used(tape: &Tape, used: &mut [bool]) {
    let steps = tape.steps[..tape.ends[0]].iter();
    let operands = steps
        .flat_map(|step| [step.a, step.b, if step.op == Op::Select { step.c } else { step.a }]);
    for slot in operands.chain(tape.rows.iter().map(|row| row.value)) {
        if let Some(used) = used.get_mut(slot as usize) {
            *used = true;
        }
    }
}

/// Marks `roots` and the slots that they are computed from.
pub(crate) fn mark_needed(tape: &Tape, roots: impl IntoIterator<Item = Slot>, needed: &mut [bool]) {
    roots.into_iter().for_each(|slot| needed[slot as usize] = true);
    for (index, step) in tape.steps[..tape.ends[0]].iter().enumerate().rev() {
        if needed[tape.first_step() + index] {
            for slot in [step.a, step.b, if step.op == Op::Select { step.c } else { step.a }] {
                needed[slot as usize] = true;
            }
        }
    }
}

/// The steps of the rows' values, each with its slot.
pub(crate) fn value_steps(tape: &Tape) -> impl Iterator<Item = (Slot, Step)> {
    let mut needed = vec![false; tape.first_step() + tape.ends[0]];
    mark_needed(tape, tape.rows.iter().map(|row| row.value), &mut needed);
    let steps = (tape.first_step() as Slot..).zip(tape.steps[..tape.ends[0]].iter().copied());
    steps.filter(move |(slot, _)| needed[*slot as usize])
}

/// The floors and comparisons in the rows' values, in rising order.
pub(crate) fn jumps(tape: &Tape) -> Vec<Slot> {
    let is_jump = |step: &Step| matches!(step.op, Op::Floor | Op::NonNegative | Op::Positive);
    if !tape.steps[..tape.ends[0]].iter().any(is_jump) {
        return Vec::new();
    }
    value_steps(tape).filter(|(_, step)| is_jump(step)).map(|(slot, _)| slot).collect()
}

/// By slot: whether it is sure to have a value at every point of the box with these `ranges`.
pub(crate) fn defined_throughout(tape: &Tape, ranges: &[Interval]) -> Vec<bool> {
    let mut defined = vec![true; tape.first_step()];
    for step in &tape.steps[..tape.ends[0]] {
        let (a, b) = (ranges[step.a as usize], ranges[step.b as usize]);
        let own = match step.op {
            Op::Div | Op::Recip => !b.contains(0.0),
            Op::Powi => step.c.cast_signed() >= 0 || !a.contains(0.0),
            Op::Sqrt | Op::XLnX => a.lo() >= 0.0,
            Op::Pow | Op::Ln | Op::Ln1p => a.lo() > 0.0,
            Op::Select => defined[step.c as usize],
            op => is_total(op),
        };
        defined.push(own && defined[step.a as usize] && defined[step.b as usize]);
    }
    defined
}

/// Whether the operation is known to be defined for all operands.
fn is_total(op: Op) -> bool {
    use Op::*;
    let smooth = [Add, Sub, Neg, Mul, Scale, Square, Exp, ExpM1, Sin, Cos, Atan, Sinh, Cosh, Tanh];
    smooth.contains(&op)
        || [Cbrt, Abs, Min, Max, Floor, NonNegative, Positive, NonZero].contains(&op)
}

/// A set of degrees has a bit each for 0, 1 and 2, and a fourth for anything else.
const CONSTANT: u8 = 1;
pub(crate) const VARIABLE: u8 = 2;
/// The largest sets of an affine function and of a quadratic.
pub(crate) const AFFINE: u8 = 3;
pub(crate) const QUADRATIC: u8 = 7;
const OTHER: u8 = 8;

/// By slot: the degrees that its terms can have in the variables that are `counted`.
pub(crate) fn degrees(tape: &Tape, counted: impl Fn(usize) -> bool) -> Vec<u8> {
    let leaf =
        |slot: usize| if slot < tape.variables && counted(slot) { VARIABLE } else { CONSTANT };
    let mut degrees: Vec<u8> = (0..tape.first_step()).map(leaf).collect();
    for step in &tape.steps[..tape.ends[0]] {
        let (a, b) = (degrees[step.a as usize], degrees[step.b as usize]);
        let set = match step.op {
            Op::Add | Op::Sub | Op::Neg => a | b,
            Op::Mul | Op::Scale | Op::Square => {
                [1, 2, 4, 8].iter().fold(0, |set, bit| set | ((a & bit) * b))
            }
            Op::Div if b == CONSTANT => a,
            Op::Select if a | b | degrees[step.c as usize] != CONSTANT => OTHER,
            _ if a | b == CONSTANT => CONSTANT,
            _ => OTHER,
        };
        degrees.push(set.min(OTHER));
    }
    degrees
}
