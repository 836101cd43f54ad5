//! Bounds a sum of squares by one combination of its residuals, and narrows the cell.
//!
//! For any vector `y`, `|r|² = 2 y·r - |y|² + |r - y|²`. The Taylor models enclose `y·r` as one
//! polynomial, so its terms cancel before they are bounded, and the linear variables are bounded
//! exactly. That gives a lower bound `L` on the first two terms. At a point below the cutoff `U`,
//! then `|r - y|² <= U - L`, and so `|w·(r - y)| <= |w| √(U - L)` for any `w`: an equation in which
//! one variable can be isolated. A residual that is left out of `y` and `w` adds its own least
//! square. The models hold wherever the objective is defined, so nothing is asked of it.

use super::monomials::{exponent, is_even};
use super::residuals::{Expansion, Residuals, dot};
use super::taylor::{HUGE, TINY, UP, rounding};
use crate::arithmetic::{Lanes, Pack, enter};

pub(super) struct Dual<L> {
    /// By component: the centre, the radius and the range of its factor.
    pub(super) factors: Vec<(L, L, Pack<L>)>,
    /// By residual: how far it may be from its polynomial, and the mask of those that are combined.
    pub(super) remainders: Vec<L>,
    pub(super) used: Vec<L>,
    /// A lower bound on the objective less the squares of the residuals that are combined, and one
    /// on the whole objective.
    pub(super) rest: L,
    pub(super) natural: L,
    /// Of the last combination: each column, and each term's coefficient.
    combined: Vec<L>,
    terms: Vec<Pack<L>>,
    sizes: Vec<L>,
    /// By nonlinear variable: about what its higher terms took from the root of the last bound.
    pub(super) losses: Vec<L>,
}

/// A combination `y`, after scaling it: `y·r` is bounded, and so is the distance of `r` from it.
#[derive(Clone, Copy)]
pub(super) struct Level<L> {
    pub(super) bound: L,
    pub(super) scale: L,
}

impl<L: Lanes> Dual<L> {
    pub(super) fn new(expansion: &Expansion) -> Self {
        let (zeros, one) = (|count: usize| vec![L::zero(); count], L::splat(1.0));
        Self {
            factors: vec![(one, L::zero(), Pack::point(one)); expansion.components.len()],
            remainders: zeros(expansion.rows()),
            used: zeros(expansion.rows()),
            rest: L::zero(),
            natural: L::zero(),
            combined: zeros(expansion.columns()),
            terms: vec![Pack::zero(); expansion.terms.len()],
            sizes: zeros(expansion.rows()),
            losses: zeros(expansion.separation.nonlinear.len()),
        }
    }

    /// Takes the sides of the linear variables, and sets aside the residuals that their ranges
    /// enclose better than their models.
    pub(super) fn prepare(
        &mut self,
        expansion: &Expansion,
        residuals: &Residuals<L>,
        sides: &[Pack<L>],
    ) {
        enter!(L, {
            for (factor, &axis) in self.factors[1..].iter_mut().zip(&expansion.separation.linear) {
                let centre = sides[axis].midpoint();
                *factor = (centre, sides[axis].radius(centre) + L::splat(TINY), sides[axis]);
            }
            let constant = Pack::point(L::splat(expansion.separation.constant));
            let (mut rest, mut natural) = (constant, constant);
            for row in 0..residuals.rows {
                let (mut range, mut remainder, mut known) =
                    (Pack::zero(), L::zero(), L::mask(true));
                for (component, &(.., factor)) in self.factors.iter().enumerate() {
                    let at = component * residuals.rows + row;
                    range = range + factor * residuals.ranges[at];
                    remainder = factor.magnitude().mul_add(residuals.remainders[at], remainder);
                    known = known & residuals.remainders[at].lt(L::splat(HUGE));
                }
                let used = known & (remainder * L::splat(2.5)).le(range.width());
                let least = Pack::point(range.square().lo);
                (rest, natural) = (rest + Pack::zero().when(used, least), natural + least);
                (self.remainders[row], self.used[row]) = (remainder.min(L::splat(HUGE)), used);
            }
            (self.rest, self.natural) = (rest.lo, natural.lo);
        });
    }

    /// Makes a suggested combination safe to use.
    #[inline(always)]
    pub(super) fn admit(&self, weights: &mut [L]) {
        for (weight, &used) in weights.iter_mut().zip(&self.used) {
            *weight = *weight
                & used
                & weight.abs().lt(L::splat(HUGE))
                & weight.abs().gt(L::splat(1e-100));
        }
    }

    /// Finds the terms of `weights · r`. Returns how far it may be from their sum, and its range
    /// by one enclosure for each component, which keeps the signs of the linear variables.
    fn combine(
        &mut self,
        expansion: &Expansion,
        residuals: &Residuals<L>,
        weights: &[L],
    ) -> (L, Pack<L>) {
        enter!(L, {
            self.sizes.iter_mut().zip(weights).for_each(|(size, weight)| *size = weight.abs());
            let (rows, mut error, mut range) = (residuals.rows, L::zero(), Pack::zero());
            for (component, (first, support)) in expansion.components.iter().enumerate() {
                let remainder = dot(&self.sizes, &residuals.remainders[component * rows..]);
                let remainder = remainder.mul_add(L::splat(UP) + rounding(rows), L::splat(TINY));
                let mut sum = Pack::new(-remainder, remainder);
                for (column, &monomial) in (*first..).zip(support.iter()) {
                    self.combined[column] = dot(weights, residuals.column(column));
                    sum = sum + spanned(Pack::point(self.combined[column]), monomial, false);
                }
                let factor = self.factors[component].2;
                (error, range) =
                    (factor.magnitude().mul_add(remainder, error), range + factor * sum);
            }
            for (coefficient, term) in self.terms.iter_mut().zip(&expansion.terms) {
                *coefficient = Pack::zero();
                for &(column, component) in &term.columns {
                    let (centre, radius, _) = self.factors[component];
                    let factor = if term.component == 0 { centre } else { radius };
                    *coefficient =
                        *coefficient + Pack::point(factor) * Pack::point(self.combined[column]);
                }
            }
            (error.mul_add(L::splat(UP), L::splat(TINY)), range)
        })
    }

    /// Encloses the last combination without the term at `skipped`.
    #[inline(always)]
    fn sum_without(&self, expansion: &Expansion, error: L, skipped: usize) -> Pack<L> {
        let mut sum = Pack::new(-error, error);
        for (index, (&coefficient, term)) in self.terms.iter().zip(&expansion.terms).enumerate() {
            if index != skipped {
                sum = sum + spanned(coefficient, term.monomial, term.component > 0);
            }
        }
        sum
    }

    /// The bound from the best multiple of `y`, which is admitted.
    pub(super) fn bound(
        &mut self,
        expansion: &Expansion,
        residuals: &Residuals<L>,
        y: &[L],
    ) -> Level<L> {
        enter!(L, {
            let (error, range) = self.combine(expansion, residuals, y);
            let least = range.lo.max(self.sum_without(expansion, error, usize::MAX).lo);
            let square = squared_length(y);
            self.losses.fill(L::zero());
            let inverse = (L::splat(1.0) / square.sqrt()).finite_or_zero();
            for (coefficient, term) in
                self.terms.iter().zip(&expansion.terms).filter(|(_, term)| term.degree() > 1)
            {
                for (variable, loss) in self.losses.iter_mut().enumerate() {
                    let share = inverse * L::splat(exponent(term.monomial, variable) as f64);
                    *loss = coefficient.magnitude().mul_add(share, *loss);
                }
            }
            let scale = least / square;
            let scale = scale & scale.gt(L::zero()) & scale.lt(L::splat(HUGE));
            let (times, least) = (Pack::point(scale), Pack::point(least & scale.gt(L::zero())));
            let gain = times * (least + least - times * Pack::point(square));
            Level { bound: (gain + Pack::point(self.rest)).lo, scale }
        })
    }

    /// Encloses the first-order term at `index`, on its scale of `[-1, 1]`, at the points with a
    /// value up to `cutoff`. `level` is that of `y`, and `w` is admitted.
    pub(super) fn isolate(
        &mut self,
        (expansion, residuals): (&Expansion, &Residuals<L>),
        (y, level, cutoff): (&[L], Level<L>, L),
        w: &[L],
        index: usize,
    ) -> Pack<L> {
        enter!(L, {
            let (error, _) = self.combine(expansion, residuals, w);
            let room = Pack::new(L::zero(), Pack::up(cutoff - level.bound).max(L::zero()));
            let length = Pack::new(L::zero(), squared_length(w));
            let reach = (length * room).sqrt().hi;
            // By Cauchy and Schwarz the sizes of the products add up to no more than this root.
            let slip = (length * Pack::point(squared_length(y)))
                .sqrt()
                .hi
                .mul_add(rounding(w.len() + 6), L::splat(TINY));
            let along =
                (Pack::point(dot(w, y)) + Pack::new(-slip, slip)) * Pack::point(level.scale);
            let target =
                along + Pack::new(-reach, reach) - self.sum_without(expansion, error, index);
            (target / self.terms[index]).when(!self.terms[index].holds_zero(), Pack::entire())
        })
    }
}

/// The range of a coefficient times its monomial, and if `signed` times a number in `[-1, 1]`.
#[inline(always)]
fn spanned<L: Lanes>(coefficient: Pack<L>, monomial: u64, signed: bool) -> Pack<L> {
    if signed || !is_even(monomial) {
        Pack::new(-coefficient.magnitude(), coefficient.magnitude())
    } else if monomial == 0 {
        coefficient
    } else {
        coefficient.hull(Pack::zero())
    }
}

/// A bound above it, for entries that are admitted.
#[inline(always)]
fn squared_length<L: Lanes>(vector: &[L]) -> L {
    dot(vector, vector) * (L::splat(1.0) + rounding(vector.len() + 6))
}
