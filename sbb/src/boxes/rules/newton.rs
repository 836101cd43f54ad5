//! The interval Newton method, by one preconditioned Gauss-Seidel sweep.
//!
//! On a smooth cell the gradient at `c + d` is `g + H d` for some `H` in the enclosure of the Hessian
//! or of the gradient's slopes. At a minimizer its entry is zero for each variable that is away from
//! the border, apart from the multiples of slanted facets that the cell touches. Any combination of
//! these equations holds too. The approximate inverse of `H` picks combinations that each pin one
//! variable; variables at the border stay in them as intervals.

use super::convexity::rounding;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::boxes::batch::Batch;
use crate::boxes::expansion::Expansion;
use crate::search::Fate;

pub(in crate::boxes) struct Newton<L> {
    n: usize,
    inverse: Vec<L>,
    middles: Vec<L>,
    /// The radii of `H`, plus the rounding error of a product with its middle.
    radii: Vec<L>,
    /// By variable: the lanes in which its equation holds.
    pub(in crate::boxes) free: Vec<L>,
}

impl<L: Lanes> Newton<L> {
    pub(in crate::boxes) fn new(n: usize) -> Self {
        let matrix = || vec![L::zero(); n * n];
        Self { n, inverse: matrix(), middles: matrix(), radii: matrix(), free: vec![L::zero(); n] }
    }

    /// Narrows the cells of `mask`, given `free`, the gradient at the centre in `objective.linear`,
    /// and the normal and multiplier of each slanted facet in reach.
    pub(in crate::boxes) fn apply(
        &mut self,
        batch: &mut Batch<L>,
        objective: &mut Expansion<'_, L>,
        facets: &[(&[Interval], Pack<L>)],
        mask: L,
    ) {
        enter!(L, {
            let n = self.n;
            let mask = mask & self.precondition(&objective.hessian);
            batch.rule = Fate::Newton;
            for i in 0..n {
                let mask = mask & self.free[i] & batch.alive;
                if !mask.any() {
                    continue;
                }
                let weights = &self.inverse[i * n..][..n];
                let (mut rest, mut diagonal) = (Pack::zero(), Pack::zero());
                for j in 0..n {
                    let (mut middle, mut radius) = (L::zero(), L::splat(1e-300));
                    for (k, &weight) in weights.iter().enumerate() {
                        middle = weight.mul_add(self.middles[j * n + k], middle);
                        radius = weight.abs().mul_add(self.radii[j * n + k], radius);
                    }
                    let radius = radius * L::splat(1.0 + rounding(n));
                    let entry = Pack::new(Pack::down(middle - radius), Pack::up(middle + radius));
                    let entry = entry.when((middle + radius).is_finite(), Pack::entire());
                    rest = rest + Pack::point(weights[j]) * objective.linear[j];
                    if j == i {
                        diagonal = entry
                    } else {
                        rest = rest + entry * objective.offsets[j]
                    }
                }
                for &(normal, multiplier) in facets {
                    let mut across = Pack::zero();
                    for (&weight, &slope) in weights.iter().zip(normal) {
                        across = across + Pack::point(weight).times(slope);
                    }
                    rest = rest - across * multiplier;
                }
                let narrowed = objective.offsets[i].mul_reverse(diagonal, -rest);
                batch.discard(mask & narrowed.is_empty());
                objective.offsets[i] = narrowed.when(mask & batch.alive, objective.offsets[i]);
            }
            objective.apply_offsets(batch, mask);
        });
    }

    /// Inverts the middle of the free part of `hessian` in plain floats, with zero weight on every
    /// other equation. Stores the transposed middles and radii. Returns the lanes where it went well.
    #[inline(always)]
    fn precondition(&mut self, hessian: &[Pack<L>]) -> L {
        let (n, one) = (self.n, L::splat(1.0));
        for i in 0..n {
            for j in 0..n {
                let middle = hessian[i * n + j].midpoint() & self.free[i];
                let radius = hessian[i * n + j].radius(middle) & self.free[i];
                self.middles[j * n + i] = middle;
                self.radii[j * n + i] = middle.abs().mul_add(L::splat(rounding(n)), radius);
                self.inverse[i * n + j] =
                    (self.free[i] & self.free[j]).select(middle, L::mask(i == j) & one);
            }
        }
        // Without pivoting, so that the lanes stay in step: near a minimizer none is needed.
        for k in 0..n {
            let pivot = one / std::mem::replace(&mut self.inverse[k * n + k], one);
            let pivot = pivot.is_finite().select(pivot, one);
            for entry in &mut self.inverse[k * n..][..n] {
                *entry = *entry * pivot;
            }
            for i in 0..n {
                if i != k {
                    let factor = -std::mem::replace(&mut self.inverse[i * n + k], L::zero());
                    for j in 0..n {
                        self.inverse[i * n + j] =
                            factor.mul_add(self.inverse[k * n + j], self.inverse[i * n + j]);
                    }
                }
            }
        }
        let mut finite = L::mask(true);
        for i in 0..n {
            for j in 0..n {
                finite = finite & self.inverse[i * n + j].is_finite();
                self.inverse[i * n + j] = self.inverse[i * n + j].finite_or_zero() & self.free[j];
            }
        }
        finite
    }
}
