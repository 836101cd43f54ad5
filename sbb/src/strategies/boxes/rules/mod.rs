//! The pruning rules. Each says what it needs of the function and why it loses no minimizer.

pub(super) mod centered;
pub(super) mod convexity;
pub(super) mod kuhn_tucker;
pub(super) mod lagrangian;
pub(super) mod least_squares;
pub(super) mod monotonicity;
pub(super) mod newton;
pub(super) mod propagation;
