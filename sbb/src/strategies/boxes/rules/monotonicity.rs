//! The first-order conditions on a box, and the second-order one along each axis.
//!
//! Where the objective rises with a variable and a small step down stays feasible, no point is a
//! minimizer unless that variable is at the domain's lower bound. The test is against the domain's
//! border, never the cell's, so it does not count on a neighbour that narrowing may have removed.
//! Needs the objective continuous, and the gradient's enclosure valid, on a neighbourhood of the
//! cell within the domain.

use super::Rule;
use super::kuhn_tucker::KuhnTucker;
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
        if let Some(frame) = &plan.problem.region.simplex {
            let inside = regular.inside & batch.unconstrained();
            return self.0.apply(
                frame,
                &plan.facets,
                batch,
                gradient,
                Regular { inside, ..regular },
            );
        }
        for (axis, &slope) in gradient.iter().enumerate() {
            let (border, zero) = (Pack::<L>::splat(plan.problem.region.hull[axis]), L::zero());
            let [down, up] = match blocked {
                Some(blocked) => {
                    [regular.inside & !blocked[axis][0], regular.inside & !blocked[axis][1]]
                }
                None => [regular.inside; 2],
            };
            let (rises, falls) = (down & slope.lo.gt(zero), up & slope.hi.lt(zero));
            let end = Pack::point(rises.select(border.lo, border.hi));
            batch.discard((rises | falls) & batch.sides()[axis].intersect(end).is_empty());
            batch.narrow(axis, end, (rises | falls) & regular.continuous);
            let side = batch.sides()[axis];
            let (down, up) = (down & side.lo.gt(border.lo), up & side.hi.lt(border.hi));
            batch.stationary.gradient[axis] =
                Pack::new((!up).keep(-L::infinity()), (!down).keep(L::infinity()));
            batch.stationary.free[axis] = down & up;
        }
        0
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
        let domain = &facts.plan.problem.region.hull;
        for (axis, &border) in domain.iter().enumerate().filter(|_| !facts.plan.by_slopes()) {
            let (border, side) = (Pack::<L>::splat(border), batch.sides()[axis]);
            let ends = Pack::new(
                side.lo.le(border.lo).select(border.lo, border.hi),
                side.hi.ge(border.hi).select(border.hi, border.lo),
            );
            let concave = facts.hessian[axis * (domain.len() + 1)].hi.lt(L::zero());
            batch.narrow(axis, ends, mask & concave);
        }
    });
    0
}
