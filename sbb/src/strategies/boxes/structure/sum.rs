//! A slot as a sum of terms, or as a ratio.

use std::collections::BinaryHeap;

use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Step, Tape};
use crate::problem::domain::Region;

/// A slot as `constant + Σ weight · term`.
pub(crate) struct Sum {
    pub(crate) constant: Interval,
    /// In falling order of their slots, each once.
    pub(crate) terms: Vec<(Slot, Interval)>,
}

impl Sum {
    /// Opens sums and constant multiples, except the slots that are `kept`.
    pub(crate) fn of(tape: &Tape, slot: Slot, kept: impl Fn(Slot) -> bool) -> Self {
        let mut sum = Self { constant: Interval::ZERO, terms: Vec::new() };
        // Each slot with the place of a weight. It may wait several times.
        let (mut pending, mut weights) = (BinaryHeap::with_capacity(16), Vec::with_capacity(32));
        pending.push((slot, 0));
        weights.push(Interval::ONE);
        while let Some((slot, place)) = pending.pop() {
            let mut weight = weights[place];
            while let Some(&(_, place)) = pending.peek().filter(|next| next.0 == slot) {
                weight += weights[place];
                pending.pop();
            }
            let mut add = |slot: Slot, weight: Interval| {
                pending.push((slot, weights.len()));
                weights.push(weight);
            };
            let step = tape.step(slot).filter(|_| !kept(slot));
            match step.map(|step| (step.op, step.a, step.b, tape.constant(step.b))) {
                Some((op @ (Op::Add | Op::Sub), a, b, _)) => {
                    add(a, weight);
                    add(b, if op == Op::Add { weight } else { -weight });
                }
                Some((Op::Neg, a, ..)) => add(a, -weight),
                Some((Op::Same, a, ..)) => add(a, weight),
                Some((Op::Scale | Op::Mul, a, _, Some(factor))) if weight == Interval::ONE => {
                    add(a, factor)
                }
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

/// Encloses a sum on the region, from the `ranges` of its terms. Those that are variables of a
/// simplex are taken together, at its vertices.
pub(crate) fn range_on(region: &Region, sum: &Sum, ranges: &[Interval]) -> Interval {
    let (mut total, mut left) = (sum.constant, sum.terms.clone());
    for (first, frame) in region.simplices() {
        let own: Vec<_> = left
            .extract_if(.., |term| (first..first + frame.variables).contains(&(term.0 as usize)))
            .collect();
        let at = |vertex: usize| {
            own.iter()
                .map(|&(slot, weight)| weight * frame.vertex(vertex)[slot as usize - first].into())
                .sum()
        };
        total += (0..frame.count).map(at).fold(Interval::EMPTY, Interval::hull);
    }
    total + left.iter().map(|&(slot, weight)| weight * ranges[slot as usize]).sum()
}

/// A product with a reciprocal as a quotient, and any other step as it is.
pub(crate) fn as_quotient(tape: &Tape, step: Step) -> Step {
    let over = |a: Slot, b: Slot| {
        let inverse = tape.step(b).filter(|other| step.op == Op::Mul && other.op == Op::Recip)?;
        Some(Step { op: Op::Div, a, b: inverse.a, c: 0 })
    };
    over(step.a, step.b).or(over(step.b, step.a)).unwrap_or(step)
}

/// The objective as `factor · numerator / denominator + shift`.
#[derive(Clone, Copy)]
pub(crate) struct Ratio {
    pub(crate) numerator: Slot,
    pub(crate) denominator: Slot,
    pub(crate) factor: Interval,
    pub(crate) shift: Interval,
}

impl Ratio {
    pub(crate) fn of(tape: &Tape) -> Option<Self> {
        tape.steps[..tape.ends[0]].iter().find(|step| matches!(step.op, Op::Div | Op::Recip))?;
        let Sum { constant: shift, terms } = Sum::of(tape, tape.objective().value, |_| false);
        let [(slot, factor)] = terms[..] else { return None };
        let step = as_quotient(tape, tape.step(slot)?);
        (step.op == Op::Div).then_some(Self {
            numerator: step.a,
            denominator: step.b,
            factor,
            shift,
        })
    }
}
