//! The facets of a simplex as linear constraints on box cells.

use super::batch::Batch;
use crate::arithmetic::{Interval, Lanes, Pack};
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
