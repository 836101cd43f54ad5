//! Problems and oracles that the tests and benchmarks share.

pub mod instances;
pub mod programs;
pub mod quadratic;

/// The manual's programs run as doc tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/tutorial.md")]
#[doc = include_str!("../../docs/constraints.md")]
#[doc = include_str!("../../docs/models.md")]
struct Manual;
