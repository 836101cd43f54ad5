//! Random Rust programs through the real macro, with rustc's own result as the oracle.
//!
//! The binary writes programs and compiles them in batches, whose `main` calls [`run`].

mod check;
pub mod given;

pub use check::{COMPILED, Function, Subject, run};
