//! The kinds of cell, each with its bounds and pruning rules, and the local search.

pub(crate) mod boxes;
pub(crate) mod faces;
pub(crate) mod fit;
pub(crate) mod local;
pub mod range;
pub(crate) mod relaxed;
pub(crate) mod simplicial;
