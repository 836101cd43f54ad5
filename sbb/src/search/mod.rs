//! The branch and bound that serves every kind of cell. `driver` has the loop.

pub(crate) mod accelerators;
mod cluster;
mod context;
mod driver;
pub(crate) mod fingerprint;
pub(crate) mod form;
mod frontier;
mod history;
mod hooks;
mod incumbent;
mod memory;
mod monitor;
mod peers;
mod pool;
pub(crate) mod preparation;
mod race;
mod record;
pub(crate) mod settings;
mod storage;
mod strategy;
mod summary;
mod termination;
mod threads;
mod trace;
mod watch;

pub(crate) use context::Context;
pub(crate) use driver::{Route, run};
pub(crate) use frontier::Frontier;
pub(crate) use hooks::Hooks;
pub(crate) use incumbent::Incumbent;
#[cfg(feature = "mpi")]
pub(crate) use peers::Communicator;
pub(crate) use peers::World;
pub(crate) use race::Race;
pub(crate) use record::{Rank, Record};
pub(crate) use storage::{Archive, Backlog, Storage};
#[cfg(feature = "checkpoint")]
pub(crate) use storage::{Saved, SavedCells, State};
pub(crate) use strategy::{Layout, Strategy, Worker};
pub(crate) use trace::{Direction, Fate, Shape, Trace};
pub(crate) use watch::{Watch, Watcher};
