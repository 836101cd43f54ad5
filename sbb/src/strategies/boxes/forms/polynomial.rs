//! Polynomials in the slots of a tape, with interval coefficients.

use std::collections::BTreeMap;

use crate::arithmetic::{Interval, work};
use crate::function::tape::Slot;

/// Its factors in falling order, so that monomials compare lexicographically.
pub(crate) type Monomial = Vec<Slot>;

/// A product with more terms than this is not multiplied out.
const MOST_TERMS: usize = 20_000;

/// What is left for the products and quotients of one analysis, which no limit can interrupt.
pub(crate) struct Budget(usize);

impl Budget {
    /// Some hundredths of a second.
    pub(crate) fn new() -> Self {
        Self(4_000_000)
    }

    /// For making `terms` terms of about the degree of `like`.
    fn spend(&mut self, terms: usize, like: &[Slot]) -> Option<()> {
        let cost = terms * (16 + like.len());
        work::count(cost);
        self.0 = self.0.checked_sub(cost)?;
        Some(())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial(pub(crate) BTreeMap<Monomial, Interval>);

impl Polynomial {
    pub(crate) fn term(mut factors: Monomial, coefficient: Interval) -> Self {
        factors.sort_unstable_by(|a, b| b.cmp(a));
        Self(
            (coefficient != Interval::ZERO).then_some((factors, coefficient)).into_iter().collect(),
        )
    }

    /// Adds `other` times `factor` and the monomial `by`.
    pub(crate) fn add(&mut self, other: &Self, factor: Interval, by: &[Slot]) {
        for (monomial, &coefficient) in &other.0 {
            let mut product = [monomial, by].concat();
            product.sort_unstable_by(|a, b| b.cmp(a));
            let sum = self.0.remove(&product).unwrap_or(Interval::ZERO) + coefficient * factor;
            self.0.extend((sum != Interval::ZERO).then_some((product, sum)));
        }
    }

    pub(crate) fn times(&self, other: &Self, budget: &mut Budget) -> Option<Self> {
        let terms = Some(self.0.len() * other.0.len()).filter(|&terms| terms <= MOST_TERMS)?;
        budget.spend(terms, self.0.keys().next_back().map_or(&[], Vec::as_slice))?;
        let mut product = Self::default();
        other.0.iter().for_each(|(by, &factor)| product.add(self, factor, by));
        Some(product)
    }

    /// A quotient in plain floats, and exactly what it leaves. `lead` is a monomial of `divisor`
    /// that no other has a factor of, or else its highest. If it `must_be_exact`, there is none as soon
    /// as something is left.
    pub(crate) fn divide(
        &self,
        divisor: &Self,
        lead: &Monomial,
        must_be_exact: bool,
        budget: &mut Budget,
    ) -> Option<(Self, Self)> {
        budget.spend(self.0.len() / 4, lead)?;
        let (mut quotient, mut rest, mut left) = (Self::default(), self.clone(), Self::default());
        let (mut others, pivot) = (divisor.clone(), divisor.0[lead]);
        others.0.remove(lead);
        let multiplicity = |monomial: &Monomial| {
            monomial.iter().filter(|factor| lead.len() == 1 && lead[0] == **factor).count()
        };
        for _ in 0..MOST_TERMS {
            let highest = if lead.len() == 1 {
                rest.0.keys().max_by_key(|monomial| multiplicity(monomial))
            } else {
                rest.0.keys().next_back()
            };
            let Some((monomial, mut coefficient)) =
                highest.cloned().and_then(|key| rest.0.remove_entry(&key))
            else {
                break;
            };
            budget.spend(divisor.0.len() + rest.0.len() / 16, &monomial)?;
            if let Some(by) = without(&monomial, lead) {
                let factor = Interval::from(coefficient.midpoint() / pivot.midpoint());
                quotient.add(&Self::term(Vec::new(), factor), Interval::ONE, &by);
                rest.add(&others, -factor, &by);
                coefficient -= factor * pivot;
            }
            left.add(&Self::term(monomial, coefficient), Interval::ONE, &[]);
            if must_be_exact && !left.0.is_empty() {
                return None;
            }
        }
        left.add(&rest, Interval::ONE, &[]);
        (!must_be_exact || left.0.is_empty()).then_some((quotient, left))
    }

    pub(crate) fn largest(&self) -> f64 {
        self.0.values().map(|coefficient| coefficient.magnitude()).fold(0.0, f64::max)
    }
}

/// The quotient of two monomials, if it is one.
pub(crate) fn without(monomial: &[Slot], factors: &[Slot]) -> Option<Monomial> {
    let mut rest = monomial.to_vec();
    for factor in factors {
        rest.remove(rest.iter().position(|own| own == factor)?);
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_division_ends_with_its_budget_or_its_first_remainder() {
        let mut divisor = Polynomial::term(vec![9, 9], Interval::ONE);
        (0..8).for_each(|slot| {
            divisor.add(&Polynomial::term(vec![9, slot], 0.1.into()), Interval::ONE, &[])
        });
        let power = Polynomial::term(vec![9; 40], 0.3.into());
        for must_be_exact in [false, true] {
            let divide = || power.divide(&divisor, &vec![9, 9], must_be_exact, &mut Budget::new());
            let (divided, counts) = work::within(usize::MAX, divide);
            assert!(divided.is_none() && counts.total <= 2 * Budget::new().0, "{counts:?}");
        }
    }
}
