//! The first-order conditions on a simplex.
//!
//! Take a vertex `r` whose weight is above zero on the whole cell, and let `μ[k]` be the derivative
//! along the edge from `r` to corner `k`. Weight can move from `r` to any vertex, so at a minimizer
//! no vertex has `μ[k] < 0`. Weight can move back from any vertex that has some, so `μ[k] > 0` puts
//! the minimizer on facet `k`. The gradient is the sum of `μ[k]` times the gradient of weight `k`,
//! and only facets that the cell touches contribute. Needs the objective continuous, and the
//! gradient's enclosure valid, on a neighbourhood of the cell, and no other constraint active.

use super::monotonicity::Regular;
use crate::arithmetic::{Buffer, Interval, Lanes, Pack, Padded, buffer, enter};
use crate::problem::domain::Frame;
use crate::strategies::boxes::facets::Facet;
use crate::strategies::boxes::{Batch, Boxes, Mask, affine};

/// One simplex of the domain, with the places of its first variable and its first facet.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) frame: &'a Frame,
    pub(super) first: usize,
    pub(super) facet: usize,
}

pub(super) struct KuhnTucker<L> {
    /// The way from the first vertex to `r`.
    reference: Buffer<Pack<L>>,
    /// The facets that some cell touches, with their `μ` at a minimizer.
    multipliers: Buffer<(usize, Pack<L>)>,
    terms: Buffer<Pack<L>>,
}

impl<L: Lanes> KuhnTucker<L> {
    pub(super) fn new(plan: &Boxes<'_>) -> Self {
        let zeros = || buffer(Pack::zero(), plan.facets.len());
        Self {
            reference: zeros(),
            multipliers: Buffer::with_capacity_in(plan.facets.len(), Padded),
            terms: zeros(),
        }
    }

    /// Drops cells or puts them on facets, and sets `batch.stationary`. Returns the work.
    pub(super) fn apply(
        &mut self,
        block @ Block { frame, first, facet }: Block<'_>,
        facets: &[Facet],
        batch: &mut Batch<L>,
        gradient: &[Pack<L>],
        Regular { inside: mask, continuous, smooth }: Regular<L>,
    ) -> u64 {
        enter!(L, {
            let anchored = self.choose_reference(block, batch) & mask;
            self.multipliers.clear();
            let (n, zero) = (frame.variables, L::zero());
            let gradient = &gradient[first..][..n];
            for corner in 0..=n {
                let clear = *batch.clear_of(facet + corner);
                // On a smooth cell the sum below says all that a facet out of reach could.
                if !(batch.alive() & mask & !(clear & smooth)).any() {
                    continue;
                }
                let mut derivative = Pack::zero();
                for (axis, &spoke) in frame.spokes[corner * n..][..n].iter().enumerate() {
                    let step = Pack::splat(spoke) - self.reference[axis];
                    if step.magnitude().gt(zero).any() {
                        derivative = derivative + step * gradient[axis];
                    }
                }
                if corner < frame.count {
                    batch.discard(anchored & derivative.hi.lt(zero));
                    let signed = clear.choose(Pack::zero(), derivative.max(Pack::zero()));
                    derivative =
                        (anchored & !(clear & derivative.lo.gt(zero))).choose(signed, derivative);
                    put_on_facet(batch, facet + corner, derivative, mask, continuous);
                }
                self.multipliers.push((corner, derivative));
            }
            let known = anchored & smooth & batch.alive();
            batch.stationary.gradient[first..][..n].fill(Pack::entire());
            batch.stationary.free[first..][..n].fill(known);
            if known.any() {
                self.combine(block, batch, gradient, known);
            }
            for &(corner, multiplier) in &self.multipliers {
                if corner < frame.count {
                    put_on_facet(batch, facet + corner, multiplier, known, known);
                }
                if let [(axis, _)] = facets[facet + corner].slopes[..] {
                    batch.stationary.free[axis] =
                        batch.stationary.free[axis] & *batch.clear_of(facet + corner);
                } else {
                    batch.stationary.slanted.push((facet + corner, multiplier));
                }
            }
            4 * ((self.multipliers.len() + 1) * n) as u64
        })
    }

    /// Any vertex that each cell is clear of; failing that, any vertex. Returns the lanes with one.
    #[inline(always)]
    fn choose_reference(
        &mut self,
        Block { frame, facet, .. }: Block<'_>,
        batch: &mut Batch<L>,
    ) -> Mask<L> {
        let (n, mut anchored) = (frame.variables, Mask::splat(false));
        self.reference.fill(Pack::zero());
        for vertex in 0..frame.count {
            let chosen = *batch.clear_of(facet + vertex) & !anchored;
            if chosen.any() {
                for (reference, &spoke) in
                    self.reference[..n].iter_mut().zip(&frame.spokes[vertex * n..])
                {
                    *reference = chosen.choose(Pack::splat(spoke), *reference);
                }
                anchored = anchored | chosen;
            }
        }
        anchored
    }

    /// Narrows each `μ` by each entry of the gradient, then encloses the gradient by their sum.
    #[inline(always)]
    fn combine(
        &mut self,
        Block { frame, first, .. }: Block<'_>,
        batch: &mut Batch<L>,
        gradient: &[Pack<L>],
        mask: Mask<L>,
    ) {
        for narrowing in [true, false] {
            let mut changed = false;
            for (axis, &slope) in gradient.iter().enumerate() {
                let factor = |corner: usize| frame.weights[corner].slopes[axis];
                let mut sum = Pack::zero();
                for (term, &(corner, multiplier)) in self.terms.iter_mut().zip(&self.multipliers) {
                    *term = Pack::zero();
                    if factor(corner) != Interval::ZERO {
                        *term = multiplier.times(factor(corner));
                        sum = sum + *term;
                    }
                }
                batch.discard(mask & sum.intersect(slope).is_empty());
                batch.stationary.gradient[first + axis] = mask.choose(sum, Pack::entire());
                if !narrowing {
                    continue;
                }
                let room = affine::room(sum, slope);
                for (&term, (corner, multiplier)) in self.terms.iter().zip(&mut self.multipliers) {
                    if factor(*corner) != Interval::ZERO
                        && let Some(range) = affine::share(term, room, mask & batch.alive())
                    {
                        let narrowed = multiplier.times_reverse(factor(*corner), range);
                        batch.discard(mask & narrowed.is_empty());
                        *multiplier = (mask & batch.alive()).choose(narrowed, *multiplier);
                        changed = true;
                    }
                }
            }
            if !changed {
                return;
            }
        }
    }
}

#[inline(always)]
fn put_on_facet<L: Lanes>(
    batch: &mut Batch<L>,
    corner: usize,
    derivative: Pack<L>,
    mask: Mask<L>,
    continuous: Mask<L>,
) {
    let (on, clear) = (mask & derivative.lo.gt(L::zero()), *batch.clear_of(corner));
    *batch.on(corner) = *batch.on(corner) | (on & continuous);
    batch.discard(on & clear);
}
