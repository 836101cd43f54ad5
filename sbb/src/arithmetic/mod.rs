//! Outward-rounded interval arithmetic, on one interval or on four at once.
//!
//! The rounding mode is never changed, as Rust does not allow it. [`Interval`] finds the direction
//! of each rounding error and is as tight as f64 permits. [`Pack`] rounds to nearest and widens,
//! which is a little looser and many times faster.

// The x87 unit rounds twice, which breaks the exact error terms.
#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("sbb needs IEEE 754 double arithmetic: on 32-bit x86, use a target with SSE2");

mod buffer;
mod digest;
#[cfg(feature = "serde")]
pub(crate) mod exact;
#[cfg(feature = "inari")]
mod inari;
mod interval;
mod kernel;
mod lanes;
pub mod math;
mod number;
mod pack;
pub(crate) mod rounding;
pub(crate) mod work;

pub(crate) use buffer::{Buffer, Padded, buffer};
pub(crate) use digest::Digest;
pub use interval::Interval;
pub(crate) use kernel::AtPoint;
pub use kernel::{Formula, Kernel, Piece, Run};
#[cfg(test)]
pub(crate) use lanes::on_all_lanes;
pub(crate) use lanes::{Backend, Job, LANES, Lanes, SINGLES, Singles, enter, prefetch};
pub use number::Arithmetic;
pub(crate) use number::Constant;
pub(crate) use pack::Pack;
