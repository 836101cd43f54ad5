//! Where to split a side.

use super::curve::{Bend, Curve};
use super::graph::{Column, Term};
use crate::arithmetic::Interval;

/// The operand at whose zero a term has a kink, a pole or an inflection.
pub(super) fn breaks_at_zero(term: Term) -> Option<Column> {
    match term {
        Term::Quotient(_, operand) | Term::Curve(Curve::Abs, operand) => Some(operand),
        Term::Curve(curve @ Curve::Powi(_), operand) => {
            Some(operand).filter(|_| !matches!(curve.bend(Interval::raw(-1.0, 1.0)), Bend::Convex))
        }
        _ => None,
    }
}

/// The ends of two smaller parts that cover `side`, near `value`.
pub(super) fn split(side: Interval, value: f64, whole: bool, at_zero: bool) -> Option<[f64; 2]> {
    let (lo, hi) = (side.lo(), side.hi());
    let nearest = lo.max(0.0_f64.min(hi));
    // A side over many orders of size is cut by order, so that few cuts reach any of them.
    let reach = 10.0 * nearest.abs().max(1.0) * nearest.abs().max(1.0).powf(0.25);
    let at = if lo < 0.0 && hi > 0.0 && (at_zero || hi - lo > 1e9) && lo.abs().min(hi) > 1e-9 {
        0.0
    } else if hi - lo > 1e3 * reach {
        let step = (2.0 * (value - nearest).abs()).max(reach).min(if hi - lo < 1e9 {
            0.5 * (hi - lo)
        } else {
            1e2 * reach
        });
        if hi - nearest > nearest - lo { nearest + step } else { nearest - step }
    } else {
        let pulled = value + 0.5 * (side.midpoint() - value);
        pulled.max(lo + 0.1 * (hi - lo)).min(hi - 0.1 * (hi - lo))
    };
    if whole && at.abs() < 1e15 {
        let below = at.floor().max(lo.ceil()).min(hi.floor() - 1.0);
        return (lo <= below && below + 1.0 <= hi).then_some([below, below + 1.0]);
    }
    (lo < at && at < hi && at.abs() < 1e300 && hi - lo > 1e-13 * at.abs() + 1e-100)
        .then_some([at, at])
}
