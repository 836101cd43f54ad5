//! Polynomials of degree at most two in the columns, with enclosed coefficients.

use super::super::graph::Column;
use crate::arithmetic::Interval;

/// Two columns in rising order. A missing factor is [`NONE`].
pub(super) type Key = (Column, Column);

pub(super) const NONE: Column = Column::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Polynomial {
    /// After [`Polynomial::merged`]: sorted, with no key twice and no zero.
    pub(super) terms: Vec<(Key, Interval)>,
}

impl Polynomial {
    pub(super) fn constant(value: Interval) -> Self {
        Self { terms: vec![((NONE, NONE), value)] }.merged()
    }

    pub(super) fn column(column: Column) -> Self {
        Self { terms: vec![((column, NONE), Interval::ONE)] }
    }

    pub(super) fn product(a: Column, b: Column) -> Self {
        Self { terms: vec![((a.min(b), a.max(b)), Interval::ONE)] }
    }

    pub(super) fn push(&mut self, column: Column, coefficient: Interval) {
        self.terms.push(((column, NONE), coefficient));
    }

    pub(super) fn add_multiple(&mut self, factor: Interval, other: &Self) {
        self.terms
            .extend(other.terms.iter().map(|&(key, coefficient)| (key, factor * coefficient)));
    }

    pub(super) fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.add_multiple(factor.into(), other);
        self.merged()
    }

    pub(super) fn scaled(mut self, factor: Interval) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = factor * term.1);
        self.merged()
    }

    /// The product of two linear forms.
    pub(super) fn times(&self, other: &Self) -> Self {
        let pairs = self.terms.iter().flat_map(|&((a, _), first)| {
            other.terms.iter().map(move |&((b, _), second)| ((a.min(b), a.max(b)), first * second))
        });
        Self { terms: pairs.collect() }.merged()
    }

    pub(super) fn merged(mut self) -> Self {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|later, first| {
            if later.0 == first.0 {
                first.1 += later.1;
            }
            later.0 == first.0
        });
        self.terms.retain(|term| term.1 != Interval::ZERO);
        self
    }

    /// The terms with a column, and the constant.
    pub(super) fn parts(&self) -> (&[(Key, Interval)], Interval) {
        match self.terms.split_last() {
            Some((&((NONE, _), constant), rest)) => (rest, constant),
            _ => (&self.terms, Interval::ZERO),
        }
    }

    pub(super) fn as_constant(&self) -> Option<Interval> {
        let (varying, constant) = self.parts();
        varying.is_empty().then_some(constant)
    }

    pub(super) fn coefficient(&self, key: Key) -> Option<Interval> {
        self.terms.binary_search_by_key(&key, |term| term.0).ok().map(|at| self.terms[at].1)
    }

    pub(super) fn is_linear(&self) -> bool {
        self.terms.iter().all(|term| term.0.1 == NONE)
    }

    pub(super) fn enclosure(&self, sides: &[Interval]) -> Interval {
        let side = |column: Column| sides.get(column as usize).copied().unwrap_or(Interval::ONE);
        let term = |&((a, b), coefficient): &(Key, Interval)| {
            coefficient * if a == b { side(a).square() } else { side(a) * side(b) }
        };
        self.terms.iter().map(term).sum()
    }
}
