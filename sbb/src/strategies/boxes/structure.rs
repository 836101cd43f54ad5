//! What the tapes show of a problem before the search begins.

use std::collections::{BTreeMap, BTreeSet};

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Order, Slot, Step, Tape};
use crate::problem::domain::Region;

/// The slots of the values over the box `x`.
pub(super) fn evaluate(tape: &Tape, x: impl IntoIterator<Item = Interval>) -> Vec<Interval> {
    let mut slots: Vec<Interval> = tape.slots(Order::Value);
    slots.iter_mut().zip(x).for_each(|(slot, side)| *slot = side);
    tape.forward(&mut slots, Order::Value, Order::Value);
    slots
}

/// Marks the variables that a tape's values depend on.
pub(super) fn mark_used(tape: &Tape, used: &mut [bool]) {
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
pub(super) fn mark_needed(tape: &Tape, roots: impl IntoIterator<Item = Slot>, needed: &mut [bool]) {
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
pub(super) fn value_steps(tape: &Tape) -> impl Iterator<Item = (Slot, Step)> {
    let mut needed = vec![false; tape.first_step() + tape.ends[0]];
    mark_needed(tape, tape.rows.iter().map(|row| row.value), &mut needed);
    let steps = (tape.first_step() as Slot..).zip(tape.steps[..tape.ends[0]].iter().copied());
    steps.filter(move |(slot, _)| needed[*slot as usize])
}

/// The floors and comparisons in the rows' values, in rising order.
pub(super) fn jumps(tape: &Tape) -> Vec<Slot> {
    let is_jump = |step: &Step| matches!(step.op, Op::Floor | Op::NonNegative | Op::Positive);
    if !tape.steps[..tape.ends[0]].iter().any(is_jump) {
        return Vec::new();
    }
    value_steps(tape).filter(|(_, step)| is_jump(step)).map(|(slot, _)| slot).collect()
}

/// By slot: whether it is sure to have a value at every point of the box with these `ranges`.
pub(super) fn defined_throughout(tape: &Tape, ranges: &[Interval]) -> Vec<bool> {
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

/// The factors of the objective's denominators that hold zero in `ranges`, in rising order.
pub(super) fn denominators(tape: &Tape, ranges: &[Interval]) -> Vec<Slot> {
    let denominator = |(_, step): (Slot, Step)| match step.op {
        Op::Div | Op::Recip => Some(step.b),
        Op::Powi if step.c.cast_signed() < 0 => Some(step.a),
        _ => None,
    };
    factors(tape, ranges, value_steps(tape).filter_map(denominator).collect(), false)
}

/// The quantities whose zeros in `ranges` make the objective singular, in rising order.
pub(super) fn vanishing(tape: &Tape, ranges: &[Interval]) -> Vec<Slot> {
    let operand = |(_, step): (Slot, Step)| match step.op {
        Op::Div | Op::Recip => Some(step.b),
        Op::Powi if step.c.cast_signed() < 0 => Some(step.a),
        Op::Pow | Op::Ln if ranges[step.a as usize].magnitude().is_finite() => Some(step.a),
        _ => None,
    };
    factors(tape, ranges, value_steps(tape).filter_map(operand).collect(), true)
}

/// Follows zeros down through products and powers and, with `sums`, through sums without cancellation.
fn factors(tape: &Tape, ranges: &[Interval], mut open: BTreeSet<Slot>, sums: bool) -> Vec<Slot> {
    let mut found = Vec::new();
    while let Some(slot) = open.pop_last() {
        let range = |slot: Slot| ranges[slot as usize];
        if !range(slot).contains(0.0) || tape.constant(slot).is_some() {
            continue;
        }
        let not_negative = |step: Step| range(step.a).lo() >= 0.0 && range(step.b).lo() >= 0.0;
        match tape.step(slot).map(|step| (step.op, step)) {
            Some((Op::Mul | Op::Scale | Op::Neg | Op::Square | Op::Powi | Op::Abs, step)) => {
                open.extend([step.a, step.b])
            }
            Some((Op::Sqrt | Op::Div | Op::Recip, step)) => open.extend([step.a]),
            Some((Op::Add, step)) if sums && not_negative(step) => open.extend([step.a, step.b]),
            _ => found.push(slot),
        }
    }
    found.reverse();
    found
}

/// A set of degrees has a bit each for 0, 1 and 2, and a fourth for anything else.
const CONSTANT: u8 = 1;
pub(super) const VARIABLE: u8 = 2;
/// The largest sets of an affine function and of a quadratic.
pub(super) const AFFINE: u8 = 3;
pub(super) const QUADRATIC: u8 = 7;
const OTHER: u8 = 8;

/// By slot: the degrees that its terms can have in the variables that are `counted`.
pub(super) fn degrees(tape: &Tape, counted: impl Fn(usize) -> bool) -> Vec<u8> {
    let leaf =
        |slot: usize| if slot < tape.variables && counted(slot) { VARIABLE } else { CONSTANT };
    let mut degrees: Vec<u8> = (0..tape.first_step()).map(leaf).collect();
    for step in &tape.steps[..tape.ends[0]] {
        let (a, b) = (degrees[step.a as usize], degrees[step.b as usize]);
        let product = (0..4).filter(|bit| a >> bit & 1 == 1).fold(0, |sum, bit| sum | b << bit);
        let set = match step.op {
            Op::Add | Op::Sub | Op::Neg => a | b,
            Op::Mul | Op::Scale | Op::Square => product,
            Op::Div if b == CONSTANT => a,
            Op::Select if a | b | degrees[step.c as usize] != CONSTANT => OTHER,
            _ if a | b == CONSTANT => CONSTANT,
            _ => OTHER,
        };
        degrees.push(set.min(OTHER));
    }
    degrees
}

/// A slot as `constant + Σ weight · term`.
pub(super) struct Sum {
    pub(super) constant: Interval,
    /// In falling order of their slots, each once.
    pub(super) terms: Vec<(Slot, Interval)>,
}

impl Sum {
    /// Opens sums and constant multiples, except the slots that are `kept`.
    pub(super) fn of(tape: &Tape, slot: Slot, kept: impl Fn(Slot) -> bool) -> Self {
        let mut sum = Self { constant: Interval::ZERO, terms: Vec::new() };
        let mut pending = BTreeMap::from([(slot, Interval::ONE)]);
        while let Some((slot, weight)) = pending.pop_last() {
            let mut add = |slot, weight| *pending.entry(slot).or_insert(Interval::ZERO) += weight;
            let step = tape.step(slot).filter(|_| !kept(slot));
            match step.map(|step| (step.op, step.a, step.b, tape.constant(step.b))) {
                Some((op @ (Op::Add | Op::Sub), a, b, _)) => {
                    add(a, weight);
                    add(b, if op == Op::Add { weight } else { -weight });
                }
                Some((Op::Neg, a, ..)) => add(a, -weight),
                Some((Op::Same, a, ..)) => add(a, weight),
                Some((Op::Scale | Op::Mul, a, _, Some(factor))) => add(a, weight * factor),
                _ => match tape.constant(slot) {
                    Some(value) => sum.constant += weight * value,
                    None => sum.terms.push((slot, weight)),
                },
            }
        }
        sum
    }
}

/// The objective as `factor · numerator / denominator + shift`.
#[derive(Clone, Copy)]
pub(super) struct Ratio {
    pub(super) numerator: Slot,
    pub(super) denominator: Slot,
    pub(super) factor: Interval,
    pub(super) shift: Interval,
}

impl Ratio {
    pub(super) fn of(tape: &Tape) -> Option<Self> {
        let Sum { constant: shift, terms } = Sum::of(tape, tape.objective().value, |_| false);
        let [(slot, factor)] = terms[..] else { return None };
        let step = tape.step(slot)?;
        let over = |numerator: Slot, other: Slot| {
            let inverse =
                tape.step(other).filter(|other| step.op == Op::Mul && other.op == Op::Recip)?;
            Some((numerator, inverse.a))
        };
        let quotient = (step.op == Op::Div).then_some((step.a, step.b));
        let (numerator, denominator) =
            quotient.or(over(step.a, step.b)).or(over(step.b, step.a))?;
        Some(Self { numerator, denominator, factor, shift })
    }
}

/// Whether the objective is smooth everywhere in the domain but on faces of it, where it is not
/// defined, as entropy is. Its points then make a convex set, and a step toward a face that stops
/// short of it stays among them.
pub(super) fn lacks_only_faces(tape: &Tape, region: &Region, over_hull: &[Interval]) -> bool {
    let row = tape.objective();
    let (Some(mut arguments), Some(mut needed)) =
        (positive_parts(tape, row.smooth, over_hull), positive_parts(tape, row.defined, over_hull))
    else {
        return false;
    };
    for slots in [&mut arguments, &mut needed] {
        slots.sort_unstable();
        slots.dedup();
    }
    let degrees = degrees(tape, |_| true);
    let not_negative =
        |slots: &[Interval]| arguments.iter().all(|&slot| slots[slot as usize].lo() >= 0.0);
    let at_vertices = region.simplex.as_ref().map(|frame| {
        (0..frame.count).map(|index| evaluate(tape, frame.vertex(index).iter().map(|&x| x.into())))
    });
    arguments == needed
        && arguments.iter().all(|&slot| degrees[slot as usize] <= AFFINE)
        && (not_negative(over_hull)
            || at_vertices.is_some_and(|mut all| all.all(|slots| not_negative(&slots))))
}

/// The slots that must be above zero, if `condition` asks nothing else that could fail in the hull.
fn positive_parts(tape: &Tape, condition: Slot, over_hull: &[Interval]) -> Option<Vec<Slot>> {
    let mut wanted = vec![false; over_hull.len()];
    wanted[condition as usize] = true;
    let mut parts = Vec::new();
    for slot in (0..=condition).rev() {
        if !wanted[slot as usize] || over_hull[slot as usize].is_true() {
            continue;
        }
        let step = tape.step(slot)?;
        match step.op {
            Op::Min => (wanted[step.a as usize], wanted[step.b as usize]) = (true, true),
            Op::Positive => parts.push(step.a),
            _ => return None,
        }
    }
    Some(parts)
}
