//! Confirms the sign of the slope along `d = Σ w_j (v_j - tail)`, between a cell's true vertices.
//!
//! Any weights in `[0, 1]` make `d` a multiple of a step from the tail to a point of the cell. On
//! each axis, `d` is computed from `k` stored vertices with an error below `(k + 1) u Σ |v_j - tail|`,
//! and the true ones add at most `2 k radius`. The `n` products with the gradient and their sum err
//! by less than `(n + 1) u` times the sum of their sizes. Twice the rounding errors are allowed.

use super::Slopes;
use crate::arithmetic::{LANES, Lanes};
use crate::strategies::simplicial::cell::Cell;
use crate::strategies::simplicial::unroll::{axes, total, unrolled};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Falling,
    Rising,
}

/// Whether every gradient in `slopes` has this sign along the direction. Weights are cut to
/// `[0, 1]`.
pub(super) fn holds<L: Lanes>(
    cell: Cell<'_>,
    slopes: Slopes<'_, L>,
    tail: usize,
    weights: &[f64],
    sign: Sign,
) -> bool {
    unrolled!(L, n = slopes.ends.len(), {
        let (count, zero) = (f64::from(weights.len() as u32), L::zero());
        let (ends, radii, lane) = (&slopes.ends[..n], &slopes.radius[..n], slopes.lane % LANES);
        let points = &cell.points()[..weights.len() * n];
        let factor = L::splat(if sign == Sign::Falling { 1.0 } else { -1.0 });
        let (mut highest, mut size, mut finite) = (zero, zero, L::mask(true));
        for block in 0..n.div_ceil(LANES) {
            let from: L = axes(n, block, |i| f64::from_bits(points[tail * n..][..n][i]));
            let (mut step, mut length) = (zero, zero);
            for (&weight, row) in weights.iter().zip(points.chunks_exact(n)) {
                let weight = L::splat(weight).max(zero).min(L::splat(1.0));
                let edge = axes::<L>(n, block, |i| f64::from_bits(row[i])) - from;
                let edge = edge & weight.gt(zero);
                (step, length) = (weight.mul_add(edge, step), length + edge.abs());
            }
            let lo: L = axes(n, block, |i| ends[i].lo.lane(lane));
            let hi: L = axes(n, block, |i| ends[i].hi.lane(lane));
            let radius: L = axes(n, block, |i| radii[i].lane(lane));
            let rounding = L::splat((count + 2.0) * f64::EPSILON) * length;
            let error = rounding + L::splat(2.0 * count) * radius;
            let (step, tiny) = (step * factor, L::splat(f64::MIN_POSITIVE));
            let (short, long) = (step - error - tiny, step + error + tiny);
            finite = finite & short.is_finite() & long.is_finite();
            // The chain passes over the NaN of `0 * ∞`. The zero that it stands for is then also the
            // product with the other end of the slope, or lies below an infinite one.
            let moves = !(length.eq(zero) & radius.eq(zero));
            let (lo, hi) = (lo & moves, hi & moves);
            let term = (long * hi).max(-L::infinity());
            let term = (short * lo).max((short * hi).max((long * lo).max(term)));
            (highest, size) = (highest + term, size + term.abs());
        }
        let error = f64::from(n as u32 + 2) * f64::EPSILON * total(size);
        finite.all() && total(highest) + error < -f64::MIN_POSITIVE
    })
}
