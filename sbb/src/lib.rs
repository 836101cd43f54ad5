//! Proven global minima of plain Rust functions, over simplices and boxes.

mod accelerators;
mod arithmetic;
mod boxes;
mod domain;
mod error;
mod evaluator;
mod linear;
mod local;
mod objective;
#[cfg(any(test, sbb_probe))]
#[doc(hidden)]
pub mod probe;
mod problem;
pub mod range;
mod report;
mod route;
mod search;
mod settings;
mod simplicial;
mod solution;
mod solver;
mod tape;

pub use accelerators::{Accelerator, Accelerators};
pub use arithmetic::Interval;
pub use domain::{Bounds, Domain, Halfspace, Halfspaces, Hyperplane, Simplex, Triangulation};
pub use error::Error;
pub use evaluator::{
    Enclosure, Evaluator, GradientEnclosure, GradientSlopeEnclosure, HessianEnclosure,
    IntervalType, Regularity, SlopeEnclosure,
};
pub use objective::{Constraint, Objective};
pub use settings::{Goal, Method, Monotonicity};
pub use solution::{Cluster, MaxSolution, SimplicialStats, Solution, Stats, Status};
pub use solver::{Solver, maximize, minimize};

/// What most programs need: `use sbb::prelude::*;`.
pub mod prelude {
    pub use crate::{Bounds, Domain, Simplex, Solver};
}

/// What generated code needs. Not part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::arithmetic::{Arithmetic, Constant};
    pub use crate::tape::{Compiled, Kernel};
}
