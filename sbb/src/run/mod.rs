//! What surrounds a search: checkpoints, ranks, observers, pictures and text.

#[cfg(feature = "checkpoint")]
pub(crate) mod checkpoint;
#[cfg(feature = "mpi")]
pub(crate) mod ranks;
pub(crate) mod report;
