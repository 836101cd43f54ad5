//! What a name or a path refers to: in the function, in a model, or outside both.

mod catalog;
mod outside;
mod path;
mod resolve;
mod scope;

pub(super) use catalog::{AdtId, Catalog, Variant};
pub(crate) use catalog::{Reached, Reliance};
pub(super) use outside::Outside;
pub(super) use resolve::{Named, Space};
pub(super) use scope::{Binding, Cell, Cells, Names, Scope};
