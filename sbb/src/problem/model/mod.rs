//! Models that are put together at run time, when their size comes from the data.
//!
//! They get the same algebra and the same searches as [`#[objective]`](macro@crate::objective).
//!
//! ```
//! use sbb::model::{Expr, Model};
//!
//! let targets = [1.5, -2.0, 0.25];
//! let mut model = Model::new();
//! let x: Vec<Expr> = (0..targets.len()).map(|i| model.variable(format!("x{i}"), -3.0..=3.0)).collect();
//! model.minimize(x.iter().zip(targets).map(|(x, target)| (x - target).powi(2)).sum::<Expr>());
//! model.subject_to(x[0].le(1.0) | x[0].ge(3.0));
//!
//! let solution = sbb::Solver::new().solve(&model)?;
//! assert!(solution.optimum.contains(0.25));
//! # Ok::<(), sbb::Error>(())
//! ```

mod arena;
mod builder;
mod condition;
mod evaluator;
mod expr;
mod functions;
mod scalar;
mod solution;

pub use builder::Model;
pub use condition::Condition;
pub use evaluator::Evaluator;
pub use expr::Expr;
pub use solution::{Cluster, Solution};
