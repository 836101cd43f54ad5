//! Problems and oracles that the tests and benchmarks share.

pub mod instances;
pub mod programs;
pub mod quadratic;
