//! Small dense linear algebra. Matrices are slices in row-major order.

mod active_set;
pub(crate) mod cholesky;
mod dual_simplex;
mod eigenvalue;
mod inverse;
pub(crate) mod lp;
mod program;
mod standard_qp;

pub(crate) use active_set::ActiveSet;
pub(crate) use dual_simplex::DualSimplex;
pub(crate) use eigenvalue::Eigenvalues;
pub(crate) use inverse::{inverse, verified_inverse};
pub(crate) use program::Program;
pub(crate) use standard_qp::StandardQp;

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

/// `target += factor * source`.
#[inline]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
