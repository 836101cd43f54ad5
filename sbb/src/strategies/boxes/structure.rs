//! What the tapes show of a problem before the search begins.

use std::collections::BTreeMap;

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Order, Slot, Tape};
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
