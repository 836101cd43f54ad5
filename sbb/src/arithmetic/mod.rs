//! Outward-rounded interval arithmetic, on one interval or on four at once.
//!
//! The rounding mode is never changed, as Rust does not allow it. [`Interval`] finds the direction
//! of each rounding error and is as tight as f64 permits. [`Pack`] rounds to nearest and widens,
//! which is a little looser and many times faster.

#[cfg(feature = "inari")]
mod inari;
mod interval;
mod lanes;
mod number;
mod pack;
pub(crate) mod rounding;

pub use interval::Interval;
pub(crate) use lanes::{Backend, Job, LANES, Lanes, Sweeps};
pub use number::{Arithmetic, Constant};
pub(crate) use pack::Pack;
