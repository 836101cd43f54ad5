//! Small dense linear algebra. Matrices are slices in row-major order.

mod active_set;
pub(crate) mod cholesky;
mod dual_simplex;
mod eigenvalue;
mod inverse;
pub(crate) mod lp;
mod meter;
mod program;
mod standard_qp;
mod vector;

pub(crate) use active_set::{ActiveSet, Elastic};
pub(crate) use dual_simplex::DualSimplex;
pub(crate) use eigenvalue::Eigenvalues;
pub(crate) use inverse::{inverse, metered_inverse, verified_inverse};
pub(crate) use meter::Meter;
pub(crate) use program::Program;
pub(crate) use standard_qp::StandardQp;
pub(crate) use vector::{add_multiple, dot, largest};
