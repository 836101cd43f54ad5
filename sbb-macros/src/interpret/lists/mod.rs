//! Arrays, slices, vectors and iterators.

mod adapters;
mod consumers;
mod copier;
mod edits;
mod iterator;
mod open;
mod sequence;
mod slices;

pub(super) use consumers::OTHER_COLLECTION;
pub(super) use edits::Change;
pub(super) use iterator::Iter;
pub(super) use sequence::{ENDLESS, Elements, Sequence};
