//! Long runs: results as text and data, observers, pictures, limits, threads, checkpoints, ranks.
//!
//! The feature `extras` adds the tests of serde, the bar and Ctrl-C, and `mpi` those of ranks.

mod checkpoints;
#[cfg(unix)]
mod child;
#[cfg(unix)]
mod crashes;
mod damage;
mod extremes;
mod findings;
mod limits;
mod observers;
mod pictures;
mod problems;
#[cfg(feature = "mpi")]
mod ranks;
#[cfg(feature = "extras")]
mod serialization;
mod summaries;
#[cfg(all(unix, feature = "extras"))]
mod terminal;
mod text;
mod threads;
