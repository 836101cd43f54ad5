//! Opens the crate's private parts to the checks in `soundness/`.
//!
//! It exists only in unit tests and under `--cfg sbb_probe`, so it is no part of the API.

#![allow(missing_docs)]

mod function;
mod operation;
#[cfg(test)]
mod samples;
#[cfg(test)]
mod tests;

#[cfg(test)]
use crate::Interval;
pub use function::{Claims, Function, Question};
pub use operation::{Kind, apply};
