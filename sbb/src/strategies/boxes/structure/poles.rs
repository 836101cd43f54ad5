//! Where the objective is singular.

use std::collections::BTreeSet;

use super::{AFFINE, Sum, as_quotient, degrees, evaluate, value_steps};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step, Tape};
use crate::problem::domain::Region;

/// The factors of the objective's denominators that hold zero in `ranges`, in rising order.
pub(crate) fn denominators(tape: &Tape, ranges: &[Interval]) -> Vec<Slot> {
    let denominator = |(_, step): (Slot, Step)| match step.op {
        Op::Div | Op::Recip => Some(step.b),
        Op::Powi if step.c.cast_signed() < 0 => Some(step.a),
        _ => None,
    };
    factors(tape, ranges, value_steps(tape).filter_map(denominator).collect(), false)
}

/// The quantities whose zeros in `ranges` make the objective singular, in rising order.
pub(crate) fn vanishing(tape: &Tape, ranges: &[Interval]) -> Vec<Slot> {
    let operand = |(_, step): (Slot, Step)| match step.op {
        Op::Div | Op::Recip => Some(step.b),
        Op::Powi if step.c.cast_signed() < 0 => Some(step.a),
        Op::Pow | Op::Ln if ranges[step.a as usize].magnitude().is_finite() => Some(step.a),
        _ => None,
    };
    factors(tape, ranges, value_steps(tape).filter_map(operand).collect(), true)
}

/// A denominator that may have either sign in `ranges`, with numerators that must have its sign
/// (1) or the other (-1) wherever the objective is defined, as in `ln(a / s)`.
pub(crate) fn tied_signs(tape: &Tape, ranges: &[Interval]) -> Vec<(Slot, f64)> {
    let (mut open, mut tied) = (BTreeSet::from([tape.objective().defined]), Vec::new());
    let without_sign = |slot: Slot| match Sum::of(tape, slot, |slot| {
        tape.step(slot).is_some_and(|step| matches!(step.op, Op::Add | Op::Sub))
    }) {
        Sum { constant: Interval::ZERO, terms }
            if terms.len() == 1 && !terms[0].1.contains(0.0) =>
        {
            (terms[0].0, terms[0].1.lo().signum())
        }
        _ => (slot, 1.0),
    };
    while let Some(slot) = open.pop_last() {
        let Some(condition) = tape.step(slot) else { continue };
        open.extend([condition.a, condition.b].into_iter().filter(|_| condition.op == Op::Min));
        let (argument, sign) = without_sign(condition.a);
        let quotient = tape
            .step(argument)
            .filter(|_| matches!(condition.op, Op::Positive | Op::NonNegative))
            .map(|step| as_quotient(tape, step));
        let Some(Step { op: Op::Div, a, b, .. }) = quotient else { continue };
        if tied.is_empty() && ranges[b as usize].lo() < 0.0 && ranges[b as usize].hi() > 0.0 {
            tied.push((b, 1.0));
        }
        if tied.first() == Some(&(b, 1.0)) {
            let (numerator, own) = without_sign(a);
            tied.push((numerator, sign * own));
        }
    }
    tied
}

/// Follows zeros down through products and powers and, with `sums`, through sums without cancellation.
fn factors(tape: &Tape, ranges: &[Interval], mut open: BTreeSet<Slot>, sums: bool) -> Vec<Slot> {
    let mut found = Vec::new();
    while let Some(slot) = open.pop_last() {
        let range = |slot: Slot| ranges[slot as usize];
        if !range(slot).contains(0.0) || tape.constant(slot).is_some() {
            continue;
        }
        let agree = |a: Interval, b: Interval| {
            (a.lo() >= 0.0 && b.lo() >= 0.0) || (a.hi() <= 0.0 && b.hi() <= 0.0)
        };
        match tape.step(slot).map(|step| (step.op, step)) {
            Some((Op::Mul | Op::Scale | Op::Neg | Op::Square | Op::Powi | Op::Abs, step)) => {
                open.extend([step.a, step.b])
            }
            Some((Op::Sqrt | Op::Div | Op::Recip, step)) => open.extend([step.a]),
            Some((Op::Add, step)) if sums && agree(range(step.a), range(step.b)) => {
                open.extend([step.a, step.b])
            }
            Some((Op::Sub, step)) if sums && agree(range(step.a), -range(step.b)) => {
                open.extend([step.a, step.b])
            }
            _ => found.push(slot),
        }
    }
    found.reverse();
    found
}

/// Whether the objective is smooth everywhere in the domain but on faces of it, where it is not
/// defined, as entropy is. Its points then make a convex set, and a step toward a face that stops
/// short of it stays among them.
pub(crate) fn lacks_only_faces(tape: &Tape, region: &Region, over_hull: &[Interval]) -> bool {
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

/// The member of a finite `side` that is likeliest to be a pole: a bound, or the shortest binary number.
pub(crate) fn simplest(side: Interval, hull: Interval) -> f64 {
    let short = (0..=52).rev().map(|bits| {
        f64::from_bits(side.magnitude().to_bits() >> bits << bits).copysign(side.midpoint())
    });
    [0.0, hull.lo(), hull.hi()]
        .into_iter()
        .chain(short)
        .find(|&x| side.contains(x))
        .unwrap_or(side.midpoint())
}
