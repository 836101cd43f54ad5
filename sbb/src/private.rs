//! What generated code needs. Not part of the public API.

pub use crate::arithmetic::{Arithmetic, Formula, Kernel, Piece, Run};
pub use crate::function::confirm;
pub use crate::function::link::data::gather::{self, Mapped, Probe};
pub use crate::function::link::data::{
    Data, Description, Opaque, Outside, Reflect, Reflected, Report, Role, Tables, has_sign_bit,
    type_of,
};
pub use crate::function::link::{Function, Plain, contains, interpreted, unchecked};
pub use crate::function::objective::{constraint, objective};
pub use crate::problem::variables::{Flat, rows};
pub use {crate::__sbb_no_source as no_source, sbb_macros::resume};
