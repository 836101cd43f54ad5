//! What generated code needs. Not part of the public API.

pub use crate::arithmetic::{Arithmetic, Constant};
pub use crate::function::link::{Data, Description, Listed, constraint, contains, objective};
pub use crate::function::tape::{Compiled, Kernel};
pub use {crate::__sbb_no_source as no_source, sbb_macros::resume};
