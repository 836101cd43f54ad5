//! Every construct that `#[objective]` and `#[constraint]` take.

#![allow(clippy::all, reason = "the functions are written in every way that people write them")]

mod bodies;
mod branches;
mod constraints;
mod data;
mod functions;
pub mod hygiene;
mod oracle;
mod signatures;
