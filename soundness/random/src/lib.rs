//! Random functions through the real macro, held to an oracle that knows only their trees.
//!
//! The binary writes a crate of annotated functions, whose `main` calls [`run`]. That makes the
//! same trees again from the seeds, and tries each function on several domains and sets of data.

mod check;
mod domain;
mod generate;
mod real;
mod report;
mod tree;

pub use check::{Compiled, Subject};
pub use generate::{PRELUDE, Program};
pub use report::run;
