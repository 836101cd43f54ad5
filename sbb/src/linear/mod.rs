//! Small dense linear algebra. Matrices are slices in row-major order.

mod inverse;

pub(crate) use inverse::{inverse, verified_inverse};

/// In plain floats.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The largest absolute entry.
#[inline]
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}
