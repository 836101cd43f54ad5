//! What generated code needs. Not part of the public API.

pub use crate::arithmetic::{Arithmetic, Compiled, Constant, Kernel};
pub use crate::function::link::{Data, Description, Function, Listed, Plain, contains, unchecked};
pub use crate::function::objective::{constraint, objective};
pub use {crate::__sbb_no_source as no_source, sbb_macros::resume};
