//! The facets of a simplex as linear constraints on box cells.

use super::affine;
use super::batch::Batch;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::problem::domain::Frame;

/// Where the weight of one corner is zero.
pub(super) struct Facet {
    /// The weight's coefficients that are not zero, by variable.
    pub(super) slopes: Vec<(usize, Interval)>,
    pub(super) offset: Interval,
}

impl Facet {
    pub(super) fn all(frame: &Frame) -> Vec<Self> {
        let facets = frame.weights.iter().map(|form| {
            let slopes = form.slopes.iter().copied().enumerate();
            Self {
                slopes: slopes.filter(|entry| entry.1 != Interval::ZERO).collect(),
                offset: form.offset,
            }
        });
        facets.collect()
    }

    /// A facet across one variable is part of the cell's own bounds.
    #[inline(always)]
    pub(super) fn is_slanted(&self) -> bool {
        self.slopes.len() > 1
    }

    /// Encloses the weight over `x`, and leaves each term in `terms`.
    #[inline(always)]
    pub(super) fn weight<L: Lanes>(&self, x: &[Pack<L>], terms: &mut [Pack<L>]) -> Pack<L> {
        let mut sum = Pack::splat(self.offset);
        for &(axis, slope) in &self.slopes {
            terms[axis] = x[axis].times(slope);
            sum = sum + terms[axis];
        }
        sum
    }
}

/// The values that the weight of a corner can have at a minimizer.
#[inline(always)]
pub(super) fn allowed<L: Lanes>(batch: &mut Batch<L>, facet: usize) -> Pack<L> {
    Pack::new(L::zero(), !*batch.on(facet) & L::infinity())
}

/// Removes points outside the simplex or off a facet on which all minimizers lie, and notes the
/// facets that each cell is clear of. With `narrow` off it removes only whole cells.
pub(super) fn cut<L: Lanes>(
    facets: &[Facet],
    batch: &mut Batch<L>,
    narrow: bool,
    terms: &mut [Pack<L>],
) {
    enter!(L, {
        batch.rule = crate::search::Fate::Infeasible;
        for (index, facet) in facets.iter().enumerate() {
            let near = batch.alive & !*batch.clear_of(index);
            if !near.any() {
                continue;
            }
            let (weight, allowed) = (facet.weight(&batch.sides, terms), allowed(batch, index));
            batch.discard(weight.intersect(allowed).is_empty());
            *batch.clear_of(index) = *batch.clear_of(index) | weight.lo.gt(L::zero());
            let room = affine::room(weight, allowed);
            for &(axis, slope) in &facet.slopes {
                if let Some(range) =
                    affine::share(terms[axis], room, near & batch.alive & L::mask(narrow))
                {
                    batch.narrow(axis, batch.sides[axis].times_reverse(slope, range), near);
                }
            }
        }
    });
}
