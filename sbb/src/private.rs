//! What generated code needs. Not part of the public API.

pub use crate::arithmetic::{Arithmetic, Constant};
pub use crate::function::link::{
    Data, Description, Function, Listed, Plain, constraint, contains, objective, unchecked,
};
pub use crate::function::tape::{Compiled, Kernel};
pub use {crate::__sbb_no_source as no_source, sbb_macros::resume};
