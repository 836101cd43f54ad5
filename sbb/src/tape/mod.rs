//! A function with its data bound: a flat list of operations, and the sweeps over it.

mod step;

pub(crate) use step::{Op, Slot, Step};
