//! Arrays, slices, vectors and iterators.

mod adapters;
mod consumers;
mod copier;
mod drive;
mod edits;
mod index;
mod iterator;
mod open;
mod reductions;
mod replay;
mod sequence;
mod slices;

pub(super) use consumers::OTHER_COLLECTION;
pub(super) use edits::Change;
pub(super) use iterator::Iter;
pub(super) use sequence::{ENDLESS, Elements, Sequence};
