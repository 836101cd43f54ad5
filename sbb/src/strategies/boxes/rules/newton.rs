//! The interval Newton method, by one preconditioned Gauss-Seidel sweep.
//!
//! On a smooth cell the gradient at `c + d` is `g + H d` for some `H` in the enclosure of the Hessian
//! or of the gradient's slopes. At a minimizer its entry is zero for each variable that is away from
//! the border, apart from the multiples of slanted facets that the cell touches. Any combination of
//! these equations holds too. The approximate inverse of `H` picks combinations that each pin one
//! variable; variables at the border stay in them as intervals.

use super::Rule;
use crate::arithmetic::{Lanes, Pack, buffer, enter};
use crate::strategies::boxes::equations::{Matrix, invert};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

pub(super) fn newton<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let n = plan.layout.variables;
    // The equations hold `H`, then `g`. `free` has, by variable, the lanes in which its own holds.
    let (mut equations, mut inverse) = (Matrix::new(n, n + 1), buffer(L::zero(), n * n));
    let mut free = buffer(Mask::splat(false), n);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        enter!(L, {
            let mut any = Mask::splat(false);
            for (free, &stationary) in free.iter_mut().zip(&batch.stationary.free) {
                *free = mask & batch.stationary.known & stationary;
                any = any | *free;
            }
            if !any.any() {
                return;
            }
            for i in 0..n {
                for j in 0..n {
                    equations.set(i, j, facts.hessian[i * n + j], free[i]);
                    let (both, unit) = (free[i] & free[j], L::splat(f64::from(i == j)));
                    inverse[i * n + j] = both.select(equations.middles(j)[i], unit);
                }
                equations.set(i, n, facts.linear[i], free[i]);
            }
            invert(&mut inverse, n);
            for (axis, weights) in inverse.chunks_exact_mut(n).enumerate() {
                let mask = free[axis] & batch.alive();
                if !mask.any() {
                    continue;
                }
                for (weight, &free) in weights.iter_mut().zip(&free) {
                    *weight = free.keep(weight.finite_or_zero());
                }
                let mut target = Pack::zero();
                for &(facet, multiplier) in &batch.stationary.slanted {
                    let mut across = Pack::zero();
                    for &(variable, slope) in &facts.plan.facets[facet].slopes {
                        across = across + Pack::point(weights[variable]).times(slope);
                    }
                    target = target + across * multiplier;
                }
                let narrowed = equations.solve_for(axis, weights, batch.offsets(), target);
                batch.narrow_offset(axis, narrowed, mask);
            }
        });
        0
    }
}
