//! The first-order conditions on a box.
//!
//! Where the objective rises with a variable and a small step down stays feasible, no point is a
//! minimizer unless that variable is at the domain's lower bound. The test is against the domain's
//! border, never the cell's, so it does not count on a neighbour that narrowing may have removed.
//! Needs the objective continuous, and the gradient's enclosure valid, on a neighbourhood of the
//! cell within the domain.

use crate::arithmetic::{Interval, Lanes, Pack};
use crate::search::Fate;
use crate::strategies::boxes::batch::Batch;

/// The lanes in which first-order conditions apply, each set within the one before.
#[derive(Clone, Copy)]
pub(in crate::strategies::boxes) struct Regular<L> {
    /// The objective is continuous but for faces of the domain on which it has no value. A cell
    /// can be dropped, but not reduced to such a face: its infimum would be lost there.
    pub(in crate::strategies::boxes) inside: L,
    pub(in crate::strategies::boxes) continuous: L,
    pub(in crate::strategies::boxes) smooth: L,
}

impl<L: Lanes> Regular<L> {
    #[inline(always)]
    pub(in crate::strategies::boxes) fn smooth(smooth: L) -> Self {
        Self { inside: smooth, continuous: smooth, smooth }
    }
}

/// Drops or reduces cells, then sets `stationary` to what the gradient can be at a minimizer where
/// the objective is smooth. `blocked` has the directions that may break a constraint.
#[inline(always)]
pub(in crate::strategies::boxes) fn apply<L: Lanes>(
    batch: &mut Batch<L>,
    domain: &[Interval],
    gradient: &[Pack<L>],
    blocked: Option<&[[L; 2]]>,
    Regular { inside: mask, continuous, .. }: Regular<L>,
    stationary: &mut [Pack<L>],
) {
    batch.rule = Fate::Monotone;
    for (axis, &slope) in gradient.iter().enumerate() {
        let (border, zero) = (Pack::<L>::splat(domain[axis]), L::zero());
        let [down, up] = match blocked {
            Some(blocked) => [mask & !blocked[axis][0], mask & !blocked[axis][1]],
            None => [mask, mask],
        };
        let (rises, falls) = (down & slope.lo.gt(zero), up & slope.hi.lt(zero));
        let end = Pack::point(rises.select(border.lo, border.hi));
        batch.discard((rises | falls) & batch.sides[axis].intersect(end).is_empty());
        batch.narrow(axis, end, (rises | falls) & continuous);
        let side = batch.sides[axis];
        stationary[axis] = Pack::new(
            !(up & side.hi.lt(border.hi)) & -L::infinity(),
            !(down & side.lo.gt(border.lo)) & L::infinity(),
        );
    }
}

/// A variable along which the objective is strictly concave is at one of its bounds in every
/// minimizer. Needs the Hessian itself on a smooth cell without constraints.
#[inline(always)]
pub(in crate::strategies::boxes) fn apply_concavity<L: Lanes>(
    batch: &mut Batch<L>,
    domain: &[Interval],
    hessian: &[Pack<L>],
    mask: L,
) {
    batch.rule = Fate::Curvature;
    for (axis, &border) in domain.iter().enumerate() {
        let (border, side) = (Pack::<L>::splat(border), batch.sides[axis]);
        let ends = Pack::new(
            side.lo.le(border.lo).select(border.lo, border.hi),
            side.hi.ge(border.hi).select(border.hi, border.lo),
        );
        batch.narrow(axis, ends, mask & hessian[axis * (domain.len() + 1)].hi.lt(L::zero()));
    }
}
