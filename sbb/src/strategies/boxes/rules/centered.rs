//! Centered forms: `f(x)` lies in `f(c) + s · (x - c)`, with `s` a gradient or slope over the cell.
//!
//! That is the mean value theorem, for any centre `c` in the cell. It needs the objective
//! continuous on the cell, and the second-order forms need it smooth.

use crate::arithmetic::{Lanes, Pack};
use crate::strategies::boxes::expansion::Expansion;

/// Where a first-order form is centred.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::strategies::boxes) enum Centre {
    Middle,
    /// Baumann's centre, which gives the highest lower bound.
    Lowest,
    /// The corner that the gradient mostly points away from.
    Corner,
}

/// A member of `side`, for a form with this `slope`.
#[inline(always)]
pub(in crate::strategies::boxes) fn centre<L: Lanes>(
    kind: Centre,
    side: Pack<L>,
    slope: Pack<L>,
) -> L {
    let (fall, rise) = ((-slope.lo).max(L::zero()), slope.hi.max(L::zero()));
    let middle = side.midpoint();
    let centre = match kind {
        Centre::Middle => middle,
        Centre::Corner => rise.le(fall).select(side.hi, side.lo),
        Centre::Lowest => {
            let share = fall / (fall + rise);
            let lowest = share.mul_add(side.hi, (L::splat(1.0) - share) * side.lo);
            lowest.is_finite().select(lowest.max(side.lo).min(side.hi), middle)
        }
    };
    // With a slope unbounded on one side, only one end gives a finite bound.
    let (falls, rises) = (fall.is_finite(), rise.is_finite());
    (falls & !rises).select(side.lo, (rises & !falls).select(side.hi, centre))
}

/// The slope of the highest line below `slope * offset`, or zero. It only suggests.
#[inline(always)]
pub(in crate::strategies::boxes) fn secant<L: Lanes>(slope: Pack<L>, offset: Pack<L>) -> L {
    let right = offset.hi.gt(L::zero()) & (slope.lo * offset.hi);
    let left = offset.lo.lt(L::zero()) & (slope.hi * offset.lo);
    ((right - left) / offset.width()).finite_or_zero()
}

/// With `linear` the gradient at the centre: cuts the gradient to `linear + hessian · offsets`.
#[inline(always)]
pub(in crate::strategies::boxes) fn update_gradient<L: Lanes>(
    objective: &mut Expansion<'_, L>,
    smooth: L,
) {
    let n = objective.offsets.len();
    for i in 0..n {
        let mut sum = objective.linear[i];
        for j in 0..n {
            sum = sum + objective.hessian[i * n + j] * objective.offsets[j];
        }
        objective.gradient[i] =
            objective.gradient[i].intersect(sum).when(smooth, objective.gradient[i]);
    }
}

/// With `linear` the gradient at the centre: `value + (linear + hessian · offsets / 2) · offsets`.
/// The half is right for slopes of the gradient too, as they are averaged along the way from `c`.
#[inline(always)]
pub(in crate::strategies::boxes) fn second_order<L: Lanes>(
    objective: &Expansion<'_, L>,
    value: Pack<L>,
) -> Pack<L> {
    let (n, half) = (objective.offsets.len(), Pack::point(L::splat(0.5)));
    let mut form = value;
    for (i, &offset) in objective.offsets.iter().enumerate() {
        let mut across = Pack::zero();
        for j in 0..i {
            across = across
                + (objective.hessian[i * n + j] + objective.hessian[j * n + i])
                    * objective.offsets[j];
        }
        let bend = objective.hessian[i * n + i] * offset.square();
        form = form + (objective.linear[i] + across.scale(half)) * offset + bend.scale(half);
    }
    form
}
