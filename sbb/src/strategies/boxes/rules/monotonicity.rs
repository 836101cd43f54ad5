//! The first-order conditions on a box, and the second-order one along each axis.
//!
//! Where the objective rises with a variable and a small step down stays feasible, no point is a
//! minimizer unless that variable is at the domain's lower bound. The test is against the domain's
//! border, never the cell's, so it does not count on a neighbour that narrowing may have removed.
//! Needs the objective continuous, and the gradient's enclosure valid, on a neighbourhood of the
//! cell within the domain.
//!
//! An integer takes no small steps, but a whole one within the cell lowers the objective too. So its
//! side shrinks to an end, and nothing is known of its derivative at a minimizer.
//!
//! An infinite bound stands for every finite one beyond the floats. The infimum is the limit of the
//! minima within those, and the rules keep the minimizers for all of them at once.

use super::Rule;
use super::kuhn_tucker::{Block, KuhnTucker};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask};

/// The lanes in which first-order conditions apply, each set within the one before.
#[derive(Clone, Copy)]
pub(super) struct Regular<L> {
    /// The objective is continuous but for faces of the domain on which it has no value. A cell
    /// can be dropped, but not reduced to such a face: its infimum would be lost there.
    pub(super) inside: Mask<L>,
    pub(super) continuous: Mask<L>,
    pub(super) smooth: Mask<L>,
}

pub(super) struct Monotonicity<L>(KuhnTucker<L>);

impl<L: Lanes> Rule<L> for Monotonicity<L> {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, inside: Mask<L>) -> u64 {
        enter!(L, {
            let (continuous, smooth) = (inside & facts.continuous(), inside & facts.smooth());
            let (regular, blocked) =
                (Regular { inside, continuous, smooth }, &facts.constraints.blocked);
            self.test(facts.plan, batch, &facts.gradient, Some(blocked), regular)
        })
    }
}

impl<L: Lanes> Monotonicity<L> {
    pub(crate) fn new(plan: &Boxes<'_>) -> Self {
        Self(KuhnTucker::new(plan))
    }

    /// Drops or reduces cells, and sets `batch.stationary`. `blocked` has the directions that may
    /// break a constraint. Returns the work.
    #[inline(always)]
    pub(super) fn test(
        &mut self,
        plan: &Boxes<'_>,
        batch: &mut Batch<L>,
        gradient: &[Pack<L>],
        blocked: Option<&[[Mask<L>; 2]]>,
        regular: Regular<L>,
    ) -> u64 {
        batch.stationary.known = regular.smooth;
        batch.stationary.slanted.clear();
        let (mut work, mut facet) = (0, 0);
        for (first, frame) in plan.problem.region.simplices() {
            let regular = Regular { inside: regular.inside & batch.unconstrained(), ..regular };
            work +=
                self.0.apply(Block { frame, first, facet }, &plan.facets, batch, gradient, regular);
            facet += frame.weights.len();
        }
        for (axis, &slope) in gradient.iter().enumerate() {
            let own = &plan.axes[axis];
            if own.coupled {
                continue;
            }
            let (border, zero) =
                (if own.integer { batch.sides()[axis] } else { Pack::splat(own.hull) }, L::zero());
            let [down, up] = match blocked {
                Some(blocked) => {
                    [regular.inside & !blocked[axis][0], regular.inside & !blocked[axis][1]]
                }
                // After a backward sweep the gradient does not hold along a whole step.
                None => [regular.inside & Mask::splat(!own.integer); 2],
            };
            let (rises, falls) = (down & slope.lo.gt(zero), up & slope.hi.lt(zero));
            let end = rises.select(border.lo, border.hi);
            let end = between(end, end);
            batch.discard((rises | falls) & batch.sides()[axis].intersect(end).is_empty());
            batch.narrow(axis, end, (rises | falls) & regular.continuous);
            let side = batch.sides()[axis];
            let free = Mask::splat(!own.integer);
            let (down, up) =
                (free & down & side.lo.gt(border.lo), free & up & side.hi.lt(border.hi));
            batch.stationary.gradient[axis] =
                Pack::new((!up).keep(-L::infinity()), (!down).keep(L::infinity()));
            batch.stationary.free[axis] = down & up;
        }
        work
    }
}

/// A variable along which the objective is strictly concave is at one of its bounds in every
/// minimizer. Needs the Hessian itself on a smooth cell without constraints.
pub(super) fn concavity<L: Lanes>(
    facts: &Facts<'_, L>,
    batch: &mut Batch<L>,
    mask: Mask<L>,
) -> u64 {
    enter!(L, {
        let axes = &facts.plan.axes;
        for (axis, own) in axes.iter().enumerate() {
            if own.integer || own.coupled || facts.plan.by_slopes() {
                continue;
            }
            let (border, side) = (Pack::<L>::splat(own.hull), batch.sides()[axis]);
            let ends = between(
                side.lo.le(border.lo).select(border.lo, border.hi),
                side.hi.ge(border.hi).select(border.hi, border.lo),
            );
            let concave = facts.hessian[axis * (axes.len() + 1)].hi.lt(L::zero());
            batch.narrow(axis, ends, mask & concave);
        }
    });
    0
}

/// From one bound to another. An infinite one lies somewhere beyond the floats.
#[inline(always)]
fn between<L: Lanes>(lo: L, hi: L) -> Pack<L> {
    Pack::new(lo.min(L::splat(f64::MAX)), hi.max(L::splat(f64::MIN)))
}
