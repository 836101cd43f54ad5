//! The first-order conditions on a simplex.
//!
//! Take a vertex `r` whose weight is above zero on the whole cell, and let `μ[k]` be the derivative
//! along the edge from `r` to corner `k`. Weight can move from `r` to any vertex, so at a minimizer
//! no vertex has `μ[k] < 0`. Weight can move back from any vertex that has some, so `μ[k] > 0` puts
//! the minimizer on facet `k`. The gradient is the sum of `μ[k]` times the gradient of weight `k`,
//! and only facets that the cell touches contribute. Needs the objective continuous, and the
//! gradient's enclosure valid, on a neighbourhood of the cell, and no other constraint active.

use super::monotonicity::Regular;
use crate::arithmetic::{Lanes, Pack, enter};
use crate::problem::domain::Frame;
use crate::search::Fate;
use crate::strategies::boxes::affine;
use crate::strategies::boxes::batch::Batch;
use crate::strategies::boxes::facets::Facet;

pub(in crate::strategies::boxes) struct KuhnTucker<'a, L> {
    frame: &'a Frame,
    facets: &'a [Facet],
    /// The way from the first vertex to `r`.
    reference: Vec<Pack<L>>,
    /// The facets that some cell touches, with their `μ` at a minimizer.
    pub(in crate::strategies::boxes) multipliers: Vec<(usize, Pack<L>)>,
    terms: Vec<Pack<L>>,
    /// The lanes of the last call that have a vertex `r`, and so `multipliers`.
    pub(in crate::strategies::boxes) anchored: L,
}

impl<'a, L: Lanes> KuhnTucker<'a, L> {
    pub(in crate::strategies::boxes) fn new(frame: &'a Frame, facets: &'a [Facet]) -> Self {
        Self {
            frame,
            facets,
            reference: vec![Pack::zero(); frame.variables],
            multipliers: Vec::new(),
            terms: vec![Pack::zero(); facets.len()],
            anchored: L::zero(),
        }
    }

    /// Drops cells or puts them on facets. Sets `stationary` to what the gradient can be
    /// at a minimizer, in the smooth lanes.
    pub(in crate::strategies::boxes) fn apply(
        &mut self,
        batch: &mut Batch<L>,
        gradient: &[Pack<L>],
        Regular { inside: mask, continuous, smooth }: Regular<L>,
        stationary: &mut [Pack<L>],
    ) {
        enter!(L, {
            batch.rule = Fate::Monotone;
            self.choose_reference(batch);
            self.anchored = self.anchored & mask;
            self.multipliers.clear();
            let (n, zero) = (self.frame.variables, L::zero());
            for corner in 0..self.facets.len() {
                let clear = *batch.clear_of(corner);
                // On a smooth cell the sum below says all that a facet out of reach could.
                if !(batch.alive & mask & !(clear & smooth)).any() {
                    continue;
                }
                let mut derivative = Pack::zero();
                for (axis, &spoke) in self.frame.spokes[corner * n..][..n].iter().enumerate() {
                    derivative =
                        derivative + (Pack::splat(spoke) - self.reference[axis]) * gradient[axis];
                }
                if corner < self.frame.count {
                    batch.discard(self.anchored & derivative.hi.lt(zero));
                    derivative = Pack::new(
                        derivative.lo.max(zero) & !clear,
                        derivative.hi.max(zero) & !clear,
                    )
                    .when(self.anchored & !(clear & derivative.lo.gt(zero)), derivative);
                    put_on_facet(batch, corner, derivative, mask, continuous);
                }
                self.multipliers.push((corner, derivative));
            }
            self.anchored = self.anchored & smooth;
            self.combine(batch, gradient, stationary);
        });
    }

    /// Any vertex that each cell is clear of; failing that, any vertex.
    #[inline(always)]
    fn choose_reference(&mut self, batch: &mut Batch<L>) {
        let n = self.frame.variables;
        self.reference.fill(Pack::zero());
        self.anchored = L::zero();
        for vertex in 0..self.frame.count {
            let chosen = *batch.clear_of(vertex) & !self.anchored;
            if chosen.any() {
                for (reference, &spoke) in
                    self.reference.iter_mut().zip(&self.frame.spokes[vertex * n..])
                {
                    *reference = Pack::splat(spoke).when(chosen, *reference);
                }
                self.anchored = self.anchored | chosen;
            }
        }
    }

    /// Narrows each `μ` by each entry of the gradient, then encloses the gradient by their sum.
    #[inline(always)]
    fn combine(&mut self, batch: &mut Batch<L>, gradient: &[Pack<L>], stationary: &mut [Pack<L>]) {
        let mask = self.anchored & batch.alive;
        stationary.fill(Pack::entire());
        if !mask.any() {
            return;
        }
        for narrowing in [true, false] {
            for (axis, &slope) in gradient.iter().enumerate() {
                let mut sum = Pack::zero();
                for (place, &(corner, multiplier)) in self.multipliers.iter().enumerate() {
                    self.terms[place] = multiplier.times(self.frame.weights[corner].slopes[axis]);
                    sum = sum + self.terms[place];
                }
                batch.discard(mask & sum.intersect(slope).is_empty());
                stationary[axis] = sum.when(mask, stationary[axis]);
                let room = affine::room(sum, slope);
                for (place, (corner, multiplier)) in
                    self.multipliers.iter_mut().enumerate().filter(|_| narrowing)
                {
                    if let Some(range) = affine::share(self.terms[place], room, mask & batch.alive)
                    {
                        let factor = self.frame.weights[*corner].slopes[axis];
                        let narrowed = multiplier.times_reverse(factor, range);
                        batch.discard(mask & narrowed.is_empty());
                        *multiplier = narrowed.when(mask & batch.alive, *multiplier);
                    }
                }
            }
        }
        for place in 0..self.multipliers.len() {
            let (corner, multiplier) = self.multipliers[place];
            if corner < self.frame.count {
                put_on_facet(batch, corner, multiplier, mask, mask);
            }
        }
    }
}

#[inline(always)]
fn put_on_facet<L: Lanes>(
    batch: &mut Batch<L>,
    corner: usize,
    derivative: Pack<L>,
    mask: L,
    continuous: L,
) {
    let (on, clear) = (mask & derivative.lo.gt(L::zero()), *batch.clear_of(corner));
    *batch.on(corner) = *batch.on(corner) | (on & continuous);
    batch.discard(on & clear);
}
