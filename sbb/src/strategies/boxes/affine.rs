//! Narrowing by one affine condition with interval coefficients.

use super::Mask;
use crate::arithmetic::{Lanes, Pack};

/// Encloses `offset + slopes · x`.
#[inline(always)]
pub(super) fn range<L: Lanes>(mut offset: Pack<L>, slopes: &[Pack<L>], x: &[Pack<L>]) -> Pack<L> {
    for (&slope, &x) in slopes.iter().zip(x) {
        offset = offset + slope * x;
    }
    offset
}

/// Encloses `offset + slopes · x` and narrows `x` to where that can lie in `allowed`, in the lanes
/// of `mask`. `terms` is work space. A side may become empty.
///
/// The other terms of the sum are at least its lower end minus this term's, which bounds this term
/// from above, and likewise from below.
#[inline(always)]
pub(super) fn narrow<L: Lanes>(
    offset: Pack<L>,
    slopes: &[Pack<L>],
    x: &mut [Pack<L>],
    allowed: Pack<L>,
    mask: Mask<L>,
    terms: &mut [Pack<L>],
) -> Pack<L> {
    let mut sum = offset;
    for (i, &slope) in slopes.iter().enumerate() {
        terms[i] = slope * x[i];
        sum = sum + terms[i];
    }
    let room = room(sum, allowed);
    for (i, &slope) in slopes.iter().enumerate() {
        if let Some(range) = share(terms[i], room, mask) {
            x[i] = mask.choose(x[i].mul_reverse(slope, range), x[i]);
        }
    }
    sum
}

/// How far a term may fall from its upper end, and rise from its lower end.
#[inline(always)]
pub(super) fn room<L: Lanes>(sum: Pack<L>, allowed: Pack<L>) -> (L, L) {
    (Pack::up(sum.hi - allowed.lo), Pack::up(allowed.hi - sum.lo))
}

/// The range left to a term, unless that is all of it in every lane of `mask`.
#[inline(always)]
pub(super) fn share<L: Lanes>(
    term: Pack<L>,
    (fall, rise): (L, L),
    mask: Mask<L>,
) -> Option<Pack<L>> {
    let (below, above) = (fall.lt(term.width()), rise.lt(term.width()));
    if !(mask & (below | above)).any() {
        return None;
    }
    Some(Pack::new(
        below.select(Pack::down(term.hi - fall), -L::infinity()),
        above.select(Pack::up(term.lo + rise), L::infinity()),
    ))
}
