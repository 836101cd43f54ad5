//! Every construct that `#[objective]` and `#[constraint]` take.

#![allow(clippy::all, reason = "the functions are written in every way that people write them")]

mod bodies;
mod data;
mod oracle;
