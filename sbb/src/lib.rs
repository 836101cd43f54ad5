//! Proven global minima of plain Rust functions, over simplices and boxes.

mod arithmetic;
mod error;
mod evaluator;
mod objective;
mod tape;

pub use arithmetic::Interval;
pub use error::Error;
pub use evaluator::{
    Enclosure, Evaluator, GradientEnclosure, HessianEnclosure, IntervalType, Regularity,
};
pub use objective::{Constraint, Objective};

/// What generated code needs. Not part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::arithmetic::{Arithmetic, Constant};
    pub use crate::tape::{Compiled, Kernel};
}
