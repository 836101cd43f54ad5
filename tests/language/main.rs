//! Every construct that `#[objective]` and `#[constraint]` take.

#![allow(clippy::all, reason = "the functions are written in every way that people write them")]

mod adapters;
mod bodies;
mod branches;
mod constraints;
mod data;
mod exactness;
mod functions;
pub mod hygiene;
mod jumps;
mod models;
mod oracle;
mod signatures;
mod traits;
mod variables;
mod visibility;
