//! Random functions through the real macro, held to an oracle that knows only their trees.
//!
//! The binary writes a crate of annotated functions, whose `main` calls [`run`]. That makes the
//! same trees again from the seeds, and tries each function on several domains and sets of data.
//! Built as run-time models, the same trees need no compiler.

mod check;
mod domain;
mod generate;
mod meaning;
mod planted;
mod real;
mod report;
mod requirement;
mod tree;

pub use check::{Compiled, Subject};
pub use generate::{PRELUDE, Program};
pub use report::{run, run_planted};
