//! Proven global minima of plain Rust functions, over simplices and boxes.
//!
//! Put [`#[objective]`](macro@objective) on a function, pick a [`Simplex`] or [`Bounds`], and call
//! [`minimize`] or set up a [`Solver`]. The [`Solution`] encloses the global minimum, whether the
//! search ends in a proof or at a limit.
//!
//! ```
//! use sbb::prelude::*;
//!
//! #[objective]
//! fn risk(x: &[f64; 3], variance: &[f64; 3]) -> f64 {
//!     (0..3).map(|i| variance[i] * x[i] * x[i]).sum()
//! }
//!
//! #[constraint]
//! fn spread(x: &[f64; 3]) -> bool {
//!     x[0] <= 0.25
//! }
//!
//! let problem = risk::objective(&[1.0, 2.0, 2.0]).subject_to(spread::constraint());
//! let solution = sbb::minimize(problem, &Simplex::standard())?;
//! assert_eq!(solution.status, sbb::Status::Proven);
//! assert!(solution.minimum.contains(0.625));
//! # Ok::<(), sbb::Error>(())
//! ```
//!
//! [`Evaluator`] gives the enclosures of values and derivatives on their own, and [`range`] bounds
//! a function over a simplex.
//!
//! | Feature | Adds |
//! |---|---|
//! | `checkpoint` | Stopping and resuming through a file |
//! | `ctrl-c` | A [`Cancel`] that Ctrl-C sets off |
//! | `indicatif` | A progress bar |
//! | `inari` | The evaluators on `inari::Interval` |
//! | `mpi` | One search over many machines |
//! | `serde` | Results that serialize with every bit |

// Generated code names this crate, also in its own tests.
#[cfg(test)]
extern crate self as sbb;

mod accelerators;
mod arithmetic;
mod attributes;
mod boxes;
#[cfg(feature = "checkpoint")]
mod checkpoint;
mod domain;
mod error;
mod evaluator;
mod faces;
mod fingerprint;
mod linear;
mod link;
mod local;
mod objective;
#[cfg(any(test, sbb_probe))]
#[doc(hidden)]
pub mod probe;
mod problem;
pub mod range;
#[cfg(feature = "mpi")]
mod ranks;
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
pub use attributes::{constraint, objective};
pub use domain::{Bounds, Domain, Halfspace, Halfspaces, Hyperplane, Simplex, Triangulation};
pub use error::{CheckpointFault, Error};
pub use evaluator::{
    Enclosure, Evaluator, GradientEnclosure, GradientSlopeEnclosure, HessianEnclosure,
    IntervalType, Regularity, SlopeEnclosure,
};
pub use objective::{Constraint, Objective};
#[cfg(feature = "mpi")]
pub use ranks::{Ranks, Traffic};
pub use report::{Cancel, Recorder};

pub use settings::{Goal, Method, Monotonicity};
pub use solution::{Cluster, MaxSolution, Progress, SimplicialStats, Solution, Stats, Status};
pub use solver::{Solver, maximize, minimize};

/// What most programs need: `use sbb::prelude::*;`.
pub mod prelude {
    pub use crate::{Bounds, Domain, Simplex, Solver, constraint, objective};
}

/// What generated code needs. Not part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::arithmetic::{Arithmetic, Constant};
    pub use crate::link::{Data, Description, Listed, constraint, contains, objective};
    pub use crate::tape::{Compiled, Kernel};
    pub use {crate::__sbb_no_source as no_source, sbb_macros::resume};
}
