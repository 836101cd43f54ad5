//! The interval Newton method, by one preconditioned Gauss-Seidel sweep.
//!
//! On a smooth cell the gradient at `c + d` is `g + H d` for some `H` in the enclosure of the Hessian
//! or of the gradient's slopes. At a minimizer its entry is zero for each variable that is away from
//! the border, apart from the multiples of slanted facets that the cell touches. Any combination of
//! these equations holds too. The approximate inverse of `H` picks combinations that each pin one
//! variable; variables at the border stay in them as intervals.

use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::search::Fate;
use crate::strategies::boxes::batch::Batch;
use crate::strategies::boxes::equations::{Matrix, invert};
use crate::strategies::boxes::expansion::Expansion;

pub(in crate::strategies::boxes) struct Newton<L> {
    /// `H`, then `g`.
    equations: Matrix<L>,
    inverse: Vec<L>,
    /// By variable: the lanes in which its equation holds.
    pub(in crate::strategies::boxes) free: Vec<L>,
}

impl<L: Lanes> Newton<L> {
    pub(in crate::strategies::boxes) fn new(n: usize) -> Self {
        Self {
            equations: Matrix::new(n, n + 1),
            inverse: vec![L::zero(); n * n],
            free: vec![L::zero(); n],
        }
    }

    /// Narrows the cells of `mask`, given `free`, the gradient at the centre in `objective.linear`,
    /// and the normal and multiplier of each slanted facet in reach.
    pub(in crate::strategies::boxes) fn apply(
        &mut self,
        batch: &mut Batch<L>,
        objective: &mut Expansion<'_, L>,
        facets: &[(&[Interval], Pack<L>)],
        mask: L,
    ) {
        enter!(L, {
            let n = self.free.len();
            for i in 0..n {
                for j in 0..n {
                    self.equations.set(i, j, objective.hessian[i * n + j], self.free[i]);
                    let (both, unit) = (self.free[i] & self.free[j], L::splat(f64::from(i == j)));
                    self.inverse[i * n + j] = both.select(self.equations.middles(j)[i], unit);
                }
                self.equations.set(i, n, objective.linear[i], self.free[i]);
            }
            invert(&mut self.inverse, n);
            batch.rule = Fate::Newton;
            for (axis, weights) in self.inverse.chunks_exact_mut(n.max(1)).enumerate() {
                let mask = mask & self.free[axis] & batch.alive;
                if !mask.any() {
                    continue;
                }
                for (weight, &free) in weights.iter_mut().zip(&self.free) {
                    *weight = weight.finite_or_zero() & free;
                }
                let mut target = Pack::zero();
                for &(normal, multiplier) in facets {
                    let mut across = Pack::zero();
                    for (&weight, &slope) in weights.iter().zip(normal) {
                        across = across + Pack::point(weight).times(slope);
                    }
                    target = target + across * multiplier;
                }
                let narrowed = self.equations.solve_for(axis, weights, &objective.offsets, target);
                objective.narrow_offset(batch, axis, narrowed, mask);
            }
        });
    }
}
