//! Shows that a condition follows from equations, as a redundant equality does, or one of the pair
//! `g <= 0`, `g >= 0`.
//!
//! Where the equations `f` hold, `k g = k g - Σ c f` for any numbers `k` and `c`. The right side is
//! written as a sum of terms, in which equal terms cancel, and the rest is enclosed over the box.
//! Two terms are equal if they are the same operation on equal operands. A constant that is not
//! exact equals only itself: two different numbers may have the same enclosure.

use std::collections::{BTreeMap, HashMap};

use super::system::{Source, System};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot};
use crate::linear::Meter;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Term {
    Variable(usize),
    Number(u64),
    /// By its tape and slot.
    Inexact(usize, usize),
    Operation(Op, [usize; 3]),
}

pub(super) struct Combinations<'a> {
    system: &'a System<'a>,
    terms: HashMap<Term, usize>,
    /// By tape and slot: the number of its term. Empty until needed.
    numbers: Vec<Vec<usize>>,
}

/// By the number of each term, its coefficient and its enclosure; and a constant.
struct Sum(BTreeMap<usize, (Interval, Interval)>, Interval);

impl<'a> Combinations<'a> {
    pub(super) fn new(system: &'a System<'a>) -> Self {
        Self { system, terms: HashMap::new(), numbers: vec![Vec::new(); system.tapes.len()] }
    }

    /// Whether condition `index` holds at the points of the box where the equations do. `multiples`
    /// suggests the numbers `c` for `k = 1`.
    pub(super) fn implies(
        &mut self,
        multiples: &[(usize, f64)],
        index: usize,
        meter: &mut Meter<'_>,
    ) -> bool {
        // Only exact products cancel, so it takes a small `k` that leaves each `c` few bits.
        let largest = multiples.iter().fold(0.0, |largest, (_, c)| c.abs().max(largest));
        let used = || multiples.iter().filter(|(_, c)| c.abs() > 1e-9 * largest);
        let short = |c: f64| f64::from_bits(c.to_bits().saturating_add(1 << 31) >> 32 << 32);
        let fits =
            |k: &f64| used().all(|(_, c)| (short(k * c) - k * c).abs() <= 1e-11 * (k * c).abs());
        let Some(k) = (1..128).step_by(2).map(f64::from).find(fits) else { return false };
        let mut sum = Sum(BTreeMap::new(), Interval::ZERO);
        for (other, weight) in used().map(|&(other, c)| (other, -short(k * c))).chain([(index, k)])
        {
            if !(weight.is_finite() && self.add(&mut sum, other, weight.into(), meter)) {
                return false;
            }
        }
        let rest: Interval = sum.0.values().map(|&(weight, value)| weight * value).sum();
        self.system.conditions[index].1.encloses(((sum.1 + rest) / k.into()).or_entire())
    }

    fn number(&mut self, term: Term) -> usize {
        let next = self.terms.len();
        *self.terms.entry(term).or_insert(next)
    }

    fn number_slots(&mut self, tape: usize) {
        let (steps, slots) = &self.system.tapes[tape];
        let mut numbers: Vec<usize> = Vec::new();
        for (slot, value) in slots[..steps.first_step() + steps.ends[0]].iter().enumerate() {
            let operand = |slot: Slot| numbers[slot as usize];
            let term = if value.lo() == value.hi() {
                Term::Number(value.lo().to_bits())
            } else if slot < steps.variables {
                Term::Variable(slot)
            } else if let Some(step) = steps.step(slot as Slot) {
                let (a, b) = (operand(step.a), operand(step.b));
                let c = if step.op == Op::Select { operand(step.c) } else { step.c as usize };
                let swap = step.op == Op::Mul && a > b;
                Term::Operation(step.op, if swap { [b, a, c] } else { [a, b, c] })
            } else {
                Term::Inexact(tape, slot)
            };
            numbers.push(self.number(term));
        }
        self.numbers[tape] = numbers;
    }

    /// Adds `weight` times a condition's function. Returns false if the meter stops it.
    fn add(
        &mut self,
        sum: &mut Sum,
        index: usize,
        weight: Interval,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (tape, row) = match self.system.conditions[index].0 {
            Source::Row(tape, row) => (tape, row),
            Source::Facet(first, slopes, offset) => {
                sum.1 += weight * offset;
                for (i, &slope) in (first..).zip(slopes) {
                    sum.add(self.number(Term::Variable(i)), weight * slope, self.system.sides[i]);
                }
                return meter.spend(50 * slopes.len());
            }
        };
        if self.numbers[tape].is_empty() {
            self.number_slots(tape);
        }
        let (steps, slots) = &self.system.tapes[tape];
        let exact = |slot: Slot| Some(slots[slot as usize]).filter(|x| x.lo() == x.hi());
        // The last slot goes first, so that each is opened once, with its whole weight.
        let mut pending = BTreeMap::from([(row.value, weight)]);
        while let Some((slot, weight)) = pending.pop_last() {
            let mut pass = |slot: Slot, weight: Interval| {
                *pending.entry(slot).or_insert(Interval::ZERO) += weight
            };
            let step = steps.step(slot).filter(|_| exact(slot).is_none());
            let product = step.filter(|step| step.op == Op::Mul || step.op == Op::Scale);
            if let Some(step) = step.filter(|step| step.op == Op::Add || step.op == Op::Sub) {
                pass(step.a, weight);
                pass(step.b, if step.op == Op::Add { weight } else { -weight });
            } else if let Some(step) = step.filter(|step| step.op == Op::Neg) {
                pass(step.a, -weight);
            } else if let Some((other, factor)) = product.and_then(|step| {
                exact(step.b).map(|b| (step.a, b)).or(exact(step.a).map(|a| (step.b, a)))
            }) {
                pass(other, weight * factor);
            } else {
                sum.add(self.numbers[tape][slot as usize], weight, slots[slot as usize]);
            }
            if !meter.spend(100) {
                return false;
            }
        }
        true
    }
}

impl Sum {
    fn add(&mut self, term: usize, weight: Interval, value: Interval) {
        self.0.entry(term).or_insert((Interval::ZERO, value.or_entire())).0 += weight;
    }
}
