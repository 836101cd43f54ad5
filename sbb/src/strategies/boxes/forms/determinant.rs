//! Recognizes the determinant of a symmetric matrix of affine functions, however it is computed.
//!
//! The affine slots count as unknowns. Cofactors, or a product of pivots, then multiply out to one
//! polynomial in them. A matrix is guessed from its terms, and accepted only if its determinant is
//! exactly that polynomial.

use std::collections::BTreeMap;

use super::polynomial::{Budget, Polynomial, without};
use crate::arithmetic::Interval;
use crate::function::tape::{Op, Slot, Tape};
use crate::strategies::boxes::structure::{self, AFFINE, Sum};

const LARGEST_ORDER: usize = 5;
const MOST_DENOMINATORS: usize = LARGEST_ORDER * LARGEST_ORDER;
/// The most steps to multiply out, and the most matrices to try.
const MOST_STEPS: usize = 400;
const MOST_GUESSES: usize = 2_000;

/// Each entry is a number times an affine slot, or times the affine terms of a slot.
pub(crate) struct Matrix {
    pub(crate) order: usize,
    entries: Vec<(f64, Slot)>,
    /// The size of the product is this times that of the determinant.
    pub(crate) factor: Interval,
    affine_parts: BTreeMap<Slot, Sum>,
}

/// The matrix whose determinant is, but for its sign and a constant factor, the product of `slots`.
pub(crate) fn find(tape: &Tape, slots: &[Slot]) -> Option<Matrix> {
    let mut expander = Expander {
        tape,
        degrees: structure::degrees(tape, |_| true),
        known: BTreeMap::new(),
        affine_parts: BTreeMap::new(),
        steps: 0,
        budget: Budget::new(),
    };
    let mut product = Fraction::whole(Polynomial::term(Vec::new(), Interval::ONE));
    for &slot in slots {
        let slot = tape.step(slot).filter(|step| step.op == Op::Abs).map_or(slot, |step| step.a);
        product = product.times(&expander.expand(slot)?, &mut expander.budget)?;
    }
    let polynomial = Some(product.above).filter(|_| product.below.is_empty())?;
    let order = polynomial.0.keys().next()?.len();
    let mut guesses = MOST_GUESSES;
    let mut diagonals = polynomial
        .0
        .iter()
        .filter(|term| term.0.len() == order && (2..=LARGEST_ORDER).contains(&order));
    let matrix = diagonals.find_map(|(diagonal, &factor)| {
        let mut entries = vec![(0.0, diagonal[0]); order * order];
        (0..order).for_each(|i| entries[i * (order + 1)] = (1.0, diagonal[i]));
        let mut matrix = Matrix { order, entries, factor, affine_parts: BTreeMap::new() };
        let pairs: Vec<_> = (0..order).flat_map(|i| (0..i).map(move |j| (i, j))).collect();
        matrix.complete(&polynomial, diagonal, &pairs, &mut guesses).then_some(matrix)
    })?;
    Some(Matrix { factor: matrix.factor.abs(), affine_parts: expander.affine_parts, ..matrix })
}

impl Matrix {
    /// An entry as a sum of affine slots.
    pub(crate) fn entry(&self, place: usize) -> Sum {
        let (size, slot) = (Interval::from(self.entries[place].0), self.entries[place].1);
        let whole = Sum { constant: Interval::ZERO, terms: vec![(slot, Interval::ONE)] };
        let Sum { constant, terms } = self.affine_parts.get(&slot).unwrap_or(&whole);
        Sum {
            constant: *constant * size,
            terms: terms.iter().map(|&(slot, weight)| (slot, weight * size)).collect(),
        }
    }

    /// Tries entries for `pairs`. The square of one stands in a term with the rest of the diagonal.
    fn complete(
        &mut self,
        polynomial: &Polynomial,
        diagonal: &[Slot],
        pairs: &[(usize, usize)],
        guesses: &mut usize,
    ) -> bool {
        let Some((&(i, j), later)) = pairs.split_first() else {
            *guesses = guesses.saturating_sub(1);
            let mut difference = polynomial.clone();
            difference.add(&self.minor(&(0..self.order).collect::<Vec<_>>()), -self.factor, &[]);
            return difference.0.is_empty();
        };
        let rest = without(diagonal, &[diagonal[i], diagonal[j]]).unwrap_or_default();
        let mut candidates = Vec::new();
        for (monomial, &coefficient) in &polynomial.0 {
            let size = (-coefficient / self.factor).midpoint().sqrt();
            if let Some(&[a, b]) = without(monomial, &rest).as_deref()
                && a == b
                && size > 0.0
            {
                // The signs of the first column can be chosen freely.
                candidates.extend(
                    [size, -size]
                        .into_iter()
                        .take(if j == 0 { 1 } else { 2 })
                        .map(|size| (size, a)),
                );
            }
        }
        candidates.extend(candidates.is_empty().then_some((0.0, diagonal[0])));
        candidates.into_iter().any(|entry| {
            (self.entries[i * self.order + j], self.entries[j * self.order + i]) = (entry, entry);
            *guesses > 0 && self.complete(polynomial, diagonal, later, guesses)
        })
    }

    /// The determinant of the last rows and these columns.
    fn minor(&self, columns: &[usize]) -> Polynomial {
        let mut sum = Polynomial::term(Vec::new(), f64::from(columns.is_empty()).into());
        for (place, &column) in columns.iter().enumerate() {
            let (size, slot) = self.entries[(self.order - columns.len()) * self.order + column];
            let minor = self.minor(&[&columns[..place], &columns[place + 1..]].concat());
            sum.add(&minor, if place % 2 == 0 { size } else { -size }.into(), &[slot]);
        }
        sum
    }
}

#[derive(Clone)]
struct Fraction {
    above: Polynomial,
    below: Vec<Polynomial>,
}

impl Fraction {
    fn whole(above: Polynomial) -> Self {
        Self { above, below: Vec::new() }
    }

    fn reduced(mut self, budget: &mut Budget) -> Self {
        self.below.retain(|factor| {
            let lead = factor.0.keys().next_back();
            let divided = lead.and_then(|lead| self.above.divide(factor, lead, true, budget));
            divided.map(|(quotient, _)| self.above = quotient).is_none()
        });
        self
    }

    fn times(&self, other: &Self, budget: &mut Budget) -> Option<Self> {
        Some(
            Self {
                above: self.above.times(&other.above, budget)?,
                below: [&self.below[..], &other.below].concat(),
            }
            .reduced(budget),
        )
    }

    fn inverse(self, budget: &mut Budget) -> Option<Self> {
        let above = self
            .below
            .iter()
            .try_fold(Polynomial::term(Vec::new(), Interval::ONE), |all, factor| {
                all.times(factor, budget)
            })?;
        Some(Self { above, below: vec![self.above] })
    }

    fn plus(mut self, mut other: Self, weight: Interval, budget: &mut Budget) -> Option<Self> {
        for factor in &self.below {
            // Only exact coefficients show that two factors are the same.
            match other
                .below
                .iter()
                .position(|own| own == factor && own.0.values().all(|c| c.width() == 0.0))
            {
                Some(place) => drop(other.below.remove(place)),
                None => other.above = other.above.times(factor, budget)?,
            }
        }
        self.above =
            other.below.iter().try_fold(self.above, |all, factor| all.times(factor, budget))?;
        self.above.add(&other.above, weight, &[]);
        self.below.extend(other.below);
        // Pivots have few denominators, and a sum over data has one for each sample.
        (self.below.len() <= MOST_DENOMINATORS).then(|| self.reduced(budget))
    }
}

struct Expander<'a> {
    tape: &'a Tape,
    degrees: Vec<u8>,
    known: BTreeMap<Slot, Fraction>,
    affine_parts: BTreeMap<Slot, Sum>,
    steps: usize,
    budget: Budget,
}

impl Expander<'_> {
    fn expand(&mut self, slot: Slot) -> Option<Fraction> {
        if let Some(known) = self.known.get(&slot) {
            return Some(known.clone());
        }
        let (tape, degrees) = (self.tape, &self.degrees);
        let is_entry = |slot: Slot| {
            degrees[slot as usize] <= AFFINE
                && tape.step(slot).is_none_or(|step| matches!(step.op, Op::Add | Op::Sub))
        };
        let Sum { constant, terms } = Sum::of(tape, slot, is_entry);
        let mut terms: Vec<_> =
            terms.into_iter().map(|(term, weight)| (term, weight, is_entry(term))).collect();
        let mut sum = Fraction::whole(Polynomial::term(Vec::new(), constant));
        // An entry that is used once has become some of the terms of a longer sum.
        if terms.iter().filter(|term| term.2).count() + usize::from(constant != Interval::ZERO) > 1
        {
            let terms = terms.extract_if(.., |term| term.2).map(|term| (term.0, term.1)).collect();
            self.affine_parts.insert(slot, Sum { constant, terms });
            sum = Fraction::whole(Polynomial::term(vec![slot], Interval::ONE));
        }
        for (term, weight, is_entry) in terms {
            self.steps += 1;
            let product = if is_entry {
                Fraction::whole(Polynomial::term(vec![term], Interval::ONE))
            } else {
                self.product(term)?
            };
            sum = sum
                .plus(product, weight, &mut self.budget)
                .filter(|sum| sum.above.0.len() <= 500)?;
        }
        self.known.insert(slot, sum.clone());
        Some(sum)
    }

    fn product(&mut self, slot: Slot) -> Option<Fraction> {
        let step = self.tape.step(slot).filter(|_| self.steps < MOST_STEPS)?;
        let power = match step.op {
            Op::Mul => return self.expand(step.a)?.times(&self.expand(step.b)?, &mut self.budget),
            Op::Div => {
                return self
                    .expand(step.a)?
                    .times(&self.expand(step.b)?.inverse(&mut self.budget)?, &mut self.budget);
            }
            Op::Square => 2,
            Op::Recip => -1,
            Op::Powi if step.c.cast_signed().unsigned_abs() <= 5 => step.c.cast_signed(),
            _ => return None,
        };
        let base = if power < 0 {
            self.expand(step.a)?.inverse(&mut self.budget)?
        } else {
            self.expand(step.a)?
        };
        (1..power.abs())
            .try_fold(base.clone(), |product, _| product.times(&base, &mut self.budget))
            .filter(|_| power != 0)
    }
}
