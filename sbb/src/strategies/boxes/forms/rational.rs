//! The objective multiplied out over its linear denominators, so that terms can cancel.
//!
//! Textbook forms of activity models are sums of quotients that mostly cancel, which no enclosure of
//! the single terms can see. Here the terms over each denominator are collected and divided by it.
//! They cancel only up to the rounding of the data, so what is left is bounded over the domain and
//! kept as an error. The result serves bounds only: its minimizers are not the objective's.

use std::collections::BTreeMap;

use super::polynomial::{Budget, Monomial, Polynomial, without};
use crate::arithmetic::Interval;
use crate::function::tape::{Builder, Op, Slot, Step, Tape};
use crate::problem::Problem;
use crate::strategies::boxes::structure::{self, Sum};

/// Marks a slot in a monomial as standing for its reciprocal.
const INVERSE: Slot = 1 << 30;
/// A coefficient of this relative size is taken for the rounding of the data.
const NOISE: f64 = 1e-11;
/// A longer function is a sum over data, whose denominators all differ.
const MOST_STEPS: usize = 3_000;
/// The most terms to handle in all.
const MOST_WORK: usize = 500_000;

/// A tape with far fewer products and quotients, and an enclosure of the objective minus its value.
pub(crate) fn normal_form(problem: &Problem) -> Option<(Tape, Interval)> {
    let (tape, n) = (&*problem.objective, problem.variables());
    if tape.ends[0] > MOST_STEPS {
        return None;
    }
    let ranges = structure::evaluate(tape, problem.region.hull.iter().copied());
    let mut expander = Expander {
        tape,
        problem,
        ranges,
        denominators: BTreeMap::new(),
        known: BTreeMap::new(),
        work: 0,
        budget: Budget::new(),
    };
    // By the factors that are no variables: the polynomial in the variables that multiplies them.
    let mut groups: BTreeMap<Monomial, Polynomial> = BTreeMap::new();
    for (mut factors, coefficient) in expander.expand(tape.objective().value, 0)?.0 {
        let variables = factors.split_off(factors.partition_point(|&factor| factor as usize >= n));
        groups.entry(factors).or_default().0.insert(variables, coefficient);
    }
    if expander.denominators.is_empty() {
        return None;
    }
    let (mut kept, mut error) = (Vec::new(), Interval::ZERO);
    let noise = NOISE * groups.values().map(Polynomial::largest).fold(0.0, f64::max);
    // A group comes after those that it is a quotient of.
    while let Some((factors, mut numerator)) = groups.pop_last() {
        for inverse in factors.iter().filter(|&&factor| factor >= INVERSE) {
            let divisor = &expander.denominators[inverse].0;
            let lead = divisor
                .0
                .iter()
                .filter(|term| term.0.len() == 1)
                .max_by(|a, b| a.1.magnitude().total_cmp(&b.1.magnitude()))?
                .0;
            // Dividing by a term that another one has as a factor would not end.
            if divisor.0.keys().any(|other| other != lead && other.contains(&lead[0])) {
                continue;
            }
            let (quotient, left) = numerator.divide(divisor, lead, false, &mut expander.budget)?;
            if left.largest() <= noise {
                groups.entry(without(&factors, &[*inverse])?).or_default().add(
                    &quotient,
                    Interval::ONE,
                    &[],
                );
                numerator = left;
                break;
            }
        }
        numerator.0.retain(|monomial, &mut coefficient| {
            let size = monomial
                .iter()
                .chain(&factors)
                .fold(coefficient, |size, &factor| size * expander.range(factor));
            let negligible = coefficient.magnitude() <= noise && size.magnitude() <= 1e3 * noise;
            if negligible {
                error += size;
            }
            !negligible
        });
        kept.extend((!numerator.0.is_empty()).then_some((factors, numerator)));
    }
    let normal = build(tape, &kept);
    (2 * bends(&normal) <= bends(tape)).then_some((normal, error))
}

/// How many steps are not linear.
fn bends(tape: &Tape) -> usize {
    let is_linear = |step: &Step| {
        matches!(step.op, Op::Add | Op::Sub | Op::Neg | Op::Scale)
            || (step.op == Op::Mul && tape.constant(step.b).is_some())
    };
    structure::value_steps(tape).filter(|(_, step)| !is_linear(step)).count()
}

struct Expander<'a> {
    tape: &'a Tape,
    problem: &'a Problem,
    ranges: Vec<Interval>,
    /// By marked slot: the affine function, and the range of its reciprocal on the domain.
    denominators: BTreeMap<Slot, (Polynomial, Interval)>,
    known: BTreeMap<Slot, Polynomial>,
    work: usize,
    budget: Budget,
}

impl Expander<'_> {
    fn range(&self, factor: Slot) -> Interval {
        self.denominators
            .get(&factor)
            .map_or_else(|| self.ranges[factor as usize], |denominator| denominator.1)
    }

    fn expand(&mut self, slot: Slot, depth: usize) -> Option<Polynomial> {
        if let Some(known) = self.known.get(&slot) {
            return Some(known.clone());
        }
        let Sum { constant, terms } = Sum::of(self.tape, slot, |_| false);
        let mut sum = Polynomial::term(Vec::new(), constant);
        for (term, weight) in terms {
            let product = self.product(term, depth + 1)?;
            self.work += product.0.len() + 1;
            sum.add(&product, weight, &[]);
        }
        self.known.insert(slot, sum.clone());
        (self.work < MOST_WORK).then_some(sum)
    }

    fn product(&mut self, slot: Slot, depth: usize) -> Option<Polynomial> {
        let atom = Polynomial::term(vec![slot], Interval::ONE);
        let Some(step) = self.tape.step(slot).filter(|_| depth < 16 && self.work < MOST_WORK)
        else {
            return Some(atom);
        };
        let (above, below): (&[Slot], &[Slot]) = match (step.op, step.c.cast_signed()) {
            (Op::Mul, _) => (&[step.a, step.b], &[]),
            (Op::Div, _) => (&[step.a], &[step.b]),
            (Op::Recip, _) => (&[], &[step.a]),
            (Op::Powi, -2) => (&[], &[step.a, step.a]),
            _ => return Some(atom),
        };
        let Some(inverses) =
            below.iter().map(|&slot| self.inverse(slot)).collect::<Option<Vec<_>>>()
        else {
            return Some(atom);
        };
        above
            .iter()
            .try_fold(Polynomial::term(inverses.concat(), Interval::ONE), |product, &factor| {
                product.times(&self.expand(factor, depth)?, &mut self.budget)
            })
    }

    /// The factors of the reciprocal of a slot, if that is affine or the square of such.
    fn inverse(&mut self, slot: Slot) -> Option<Monomial> {
        if let Some(square) = self.tape.step(slot).filter(|step| step.op == Op::Square) {
            return Some(self.inverse(square.a).filter(|root| root.len() == 1)?.repeat(2));
        }
        let sum = Sum::of(self.tape, slot, |_| false);
        if sum.terms.is_empty()
            || sum.terms.iter().any(|term| term.0 as usize >= self.tape.variables)
        {
            return None;
        }
        let mut affine = Polynomial::term(Vec::new(), sum.constant);
        affine.0.extend(sum.terms.iter().map(|&(variable, weight)| (vec![variable], weight)));
        let range =
            structure::range_on(&self.problem.region, &sum, &self.ranges).recip().or_entire();
        self.denominators.insert(slot | INVERSE, (affine, range));
        Some(vec![slot | INVERSE])
    }
}

fn build(tape: &Tape, groups: &[(Monomial, Polynomial)]) -> Tape {
    let (mut builder, mut needed) =
        (Builder::new(tape.variables), vec![false; tape.first_step() + tape.ends[0]]);
    structure::mark_needed(
        tape,
        groups.iter().flat_map(|group| &group.0).map(|factor| factor & !INVERSE),
        &mut needed,
    );
    let mut moved = vec![0; needed.len()];
    for slot in (0..needed.len()).filter(|&slot| needed[slot]) {
        moved[slot] = builder.copy(tape, slot as Slot, |operand| moved[operand as usize]);
    }
    let term = |(factors, numerator): &(Monomial, Polynomial)| {
        let product = factors.iter().rev().fold(
            horner(&mut builder, numerator.clone()),
            |product, &factor| {
                builder.push(
                    if factor >= INVERSE { Op::Div } else { Op::Mul },
                    product,
                    moved[(factor & !INVERSE) as usize],
                )
            },
        );
        (product, Interval::ONE)
    };
    let terms: Vec<_> = groups.iter().map(term).collect();
    let value = builder.sum(Interval::ZERO, terms);
    builder.finish_value(value)
}

/// Takes the commonest variable out of the terms that are not linear, again and again.
fn horner(builder: &mut Builder, mut polynomial: Polynomial) -> Slot {
    let mut terms = Vec::new();
    loop {
        let mut counts: BTreeMap<Slot, usize> = BTreeMap::new();
        polynomial
            .0
            .keys()
            .filter(|monomial| monomial.len() > 1)
            .flatten()
            .for_each(|&factor| *counts.entry(factor).or_default() += 1);
        let Some((common, _)) = counts.into_iter().max_by_key(|entry| entry.1) else { break };
        let mut cofactor = Polynomial::default();
        polynomial.0.retain(|monomial, &mut coefficient| {
            without(monomial, &[common]).map(|rest| cofactor.0.insert(rest, coefficient)).is_none()
        });
        let cofactor = horner(builder, cofactor);
        terms.push((builder.push(Op::Mul, common, cofactor), Interval::ONE));
    }
    let constant = polynomial.0.remove(&Vec::new()).unwrap_or(Interval::ZERO);
    builder.sum(
        constant,
        polynomial.0.into_iter().map(|(monomial, weight)| (monomial[0], weight)).chain(terms),
    )
}
