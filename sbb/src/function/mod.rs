//! A function with its data bound: the tape, its sweeps and the public evaluators.

#![deny(clippy::wildcard_enum_match_arm)]

pub mod confirm;
pub(crate) mod evaluator;
pub(crate) mod link;
pub(crate) mod objective;
pub(crate) mod sums;
pub(crate) mod tape;
#[cfg(test)]
mod tests;
