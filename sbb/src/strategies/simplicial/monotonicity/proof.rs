//! Confirms the sign of the slope along `d = Σ w_j (v_j - tail)`, between a cell's true vertices.
//!
//! Any weights in `[0, 1]` make `d` a multiple of a step from the tail to a point of the cell. On
//! each axis, `d` is computed from `k` stored vertices with an error below `(k + 1) u Σ |v_j - tail|`,
//! and the true ones add at most `2 k radius`. The `n` products with the gradient and their sum err
//! by less than `(n + 1) u` times the sum of their sizes. Twice the rounding errors are allowed.

use crate::strategies::simplicial::cell::Cell;

/// What is known along one axis of a cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Slope {
    /// The ends of the partial derivative's enclosure, perhaps infinite.
    pub(super) lo: f64,
    pub(super) hi: f64,
    /// How far a true coordinate may lie from the stored one.
    pub(super) radius: f64,
    /// The vertices agree on this axis, and the enclosure has been set to zero.
    pub(super) flat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Falling,
    Rising,
}

/// Whether every gradient in `slopes` has this sign along the direction. Weights are cut to
/// `[0, 1]`.
pub(super) fn holds(
    cell: Cell<'_>,
    slopes: &[Slope],
    tail: usize,
    weights: &[f64],
    sign: Sign,
) -> bool {
    let count = f64::from(weights.len() as u32);
    let (mut highest, mut size) = (0.0, 0.0);
    for (axis, slope) in slopes.iter().enumerate() {
        let from = cell.coordinate(tail, axis);
        let (mut step, mut length) = (0.0, 0.0);
        for (j, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            let edge = cell.coordinate(j, axis) - from;
            step += weight.min(1.0) * edge;
            length += edge.abs();
        }
        if length == 0.0 && slope.radius == 0.0 {
            continue;
        }
        let step = if sign == Sign::Falling { step } else { -step };
        let error = (count + 2.0) * f64::EPSILON * length + 2.0 * count * slope.radius;
        let (short, long) = (step - error - f64::MIN_POSITIVE, step + error + f64::MIN_POSITIVE);
        if !(short.is_finite() && long.is_finite()) {
            return false;
        }
        // `max` passes over the NaN of `0 * ∞`. The zero that it stands for is then also the
        // product with the other end of the slope, or lies below an infinite one.
        let term =
            (short * slope.lo).max(short * slope.hi).max(long * slope.lo).max(long * slope.hi);
        highest += term;
        size += term.abs();
    }
    highest + f64::from(slopes.len() as u32 + 2) * f64::EPSILON * size < -f64::MIN_POSITIVE
}
