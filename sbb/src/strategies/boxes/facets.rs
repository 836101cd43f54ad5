//! The facets of a simplex as linear constraints on box cells.

use super::batch::Batch;
use super::structure::Sum;
use crate::arithmetic::{Interval, Lanes, Pack};
use crate::function::tape::Slot;
use crate::problem::Problem;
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

/// A slanted facet or a linear constraint: `Σ slope · variable` lies in `allowed`.
pub(crate) struct Linear {
    pub(super) slopes: Vec<(Slot, Interval)>,
    pub(super) allowed: Interval,
    pub(super) is_facet: bool,
}

impl Linear {
    pub(super) fn all(problem: &Problem, facets: &[Facet]) -> Vec<Self> {
        let facets = facets.iter().filter(|facet| facet.is_slanted()).map(|facet| Self {
            slopes: facet.slopes.iter().map(|&(axis, slope)| (axis as Slot, slope)).collect(),
            allowed: if facet.is_equality { Interval::ZERO } else { Interval::NON_NEGATIVE }
                - facet.offset,
            is_facet: true,
        });
        let rows = problem
            .constraints
            .iter()
            .flat_map(|tape| tape.rows.iter().map(move |row| (tape, row)));
        let constraints = rows.filter_map(|(tape, row)| {
            let Sum { constant, terms } = Sum::of(tape, row.value, |_| false);
            let is_linear =
                terms.len() > 1 && terms.iter().all(|term| (term.0 as usize) < tape.variables);
            is_linear.then(|| Self {
                slopes: terms,
                allowed: problem.allowed(row) - constant,
                is_facet: false,
            })
        });
        facets.chain(constraints).collect()
    }
}
