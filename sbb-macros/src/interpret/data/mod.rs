//! The function's inputs: its variables, its data, and outside constants.

mod access;
mod lists;
mod lookup;
mod tables;
mod variables;

pub(super) use tables::Tables;
pub(crate) use tables::{Key, Payload, Source, Table, TableId, Uses};
pub(crate) use variables::Variables;
