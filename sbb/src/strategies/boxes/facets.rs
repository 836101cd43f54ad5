//! The facets of a simplex as linear constraints on box cells.

use super::batch::Batch;
use crate::arithmetic::{Interval, Lanes, Pack};
use crate::problem::domain::Region;

/// Where the weight of one corner is zero.
pub(super) struct Facet {
    /// The weight's coefficients that are not zero, by variable.
    pub(super) slopes: Vec<(usize, Interval)>,
    pub(super) offset: Interval,
    /// Whether the corner is an extra one, which has no weight anywhere in the simplex.
    pub(super) is_equality: bool,
}

impl Facet {
    /// Those of each simplex in turn, which has one more than it has variables.
    pub(super) fn all(region: &Region) -> Vec<Self> {
        let facets = region.simplices().flat_map(|(first, frame)| {
            frame.weights.iter().enumerate().map(move |(corner, form)| Self {
                slopes: (first..)
                    .zip(form.slopes.iter().copied())
                    .filter(|entry| entry.1 != Interval::ZERO)
                    .collect(),
                offset: form.offset,
                is_equality: corner >= frame.count,
            })
        });
        facets.collect()
    }

    /// A facet across one variable is part of the cell's own bounds.
    #[inline(always)]
    pub(super) fn is_slanted(&self) -> bool {
        self.slopes.len() > 1
    }

    /// Encloses the weight over `x`.
    #[inline(always)]
    pub(super) fn weight<L: Lanes>(&self, x: &[Pack<L>]) -> Pack<L> {
        let mut sum = Pack::splat(self.offset);
        for &(axis, slope) in &self.slopes {
            sum = sum + x[axis].times(slope);
        }
        sum
    }
}

/// The values that the weight of a corner can have at a minimizer.
#[inline(always)]
pub(super) fn allowed<L: Lanes>(batch: &mut Batch<L>, facet: usize) -> Pack<L> {
    Pack::new(L::zero(), (!*batch.on(facet)).keep(L::infinity()))
}
