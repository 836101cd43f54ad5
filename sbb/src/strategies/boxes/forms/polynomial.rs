//! Polynomials in the slots of a tape, with interval coefficients.

use std::collections::BTreeMap;

use crate::arithmetic::Interval;
use crate::function::tape::Slot;

/// Its factors in falling order, so that monomials compare lexicographically.
pub(crate) type Monomial = Vec<Slot>;

/// A product with more terms than this is not multiplied out.
const MOST_TERMS: usize = 20_000;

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

    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        (self.0.len() * other.0.len() <= MOST_TERMS).then(|| {
            let mut product = Self::default();
            other.0.iter().for_each(|(by, &factor)| product.add(self, factor, by));
            product
        })
    }

    /// A quotient in plain floats, and exactly what it leaves. `lead` is a monomial of `divisor`
    /// that no other has a factor of, or else its highest.
    pub(crate) fn divide(&self, divisor: &Self, lead: &Monomial) -> (Self, Self) {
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
            if let Some(by) = without(&monomial, lead) {
                let factor = Interval::from(coefficient.midpoint() / pivot.midpoint());
                quotient.add(&Self::term(Vec::new(), factor), Interval::ONE, &by);
                rest.add(&others, -factor, &by);
                coefficient -= factor * pivot;
            }
            left.add(&Self::term(monomial, coefficient), Interval::ONE, &[]);
        }
        left.add(&rest, Interval::ONE, &[]);
        (quotient, left)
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
