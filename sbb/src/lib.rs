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
//! A problem whose size comes from its data is put together at run time, as a [`model::Model`].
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

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod arithmetic;
mod attributes;
mod error;
mod function;
mod linear;
#[cfg(any(test, sbb_probe))]
#[doc(hidden)]
pub mod probe;
mod problem;
mod run;
mod search;
mod solver;
mod strategies;

pub use arithmetic::{Interval, math};
pub use attributes::{constraint, model, objective};
pub use error::{CheckpointFault, Error};
pub use function::evaluator::{
    Enclosure, Evaluator, GradientEnclosure, GradientSlopeEnclosure, HessianEnclosure,
    IntervalType, Regularity, SlopeEnclosure,
};
pub use function::objective::{Constraint, Objective};
pub use problem::domain::{
    Bounds, Domain, Factor, Halfspace, Halfspaces, Hyperplane, Product, Simplex, Triangulation,
};
pub use problem::model;
pub use problem::solution::{
    Cluster, Findings, MaxSolution, Obstacle, Progress, SimplicialStats, Solution, Stats, Status,
    Trend,
};
pub use problem::variables::Variables;
#[cfg(feature = "mpi")]
pub use run::ranks::{Ranks, Traffic};
pub use run::report::{Cancel, Recorder};
pub use search::accelerators::{Accelerator, Accelerators};
pub use search::settings::{Goal, Method, Monotonicity};
pub use solver::{Solver, maximize, minimize};
pub use strategies::range;

/// What most programs need: `use sbb::prelude::*;`.
pub mod prelude {
    pub use crate::{Bounds, Domain, Simplex, Solver, Variables as _, constraint, objective};
}
