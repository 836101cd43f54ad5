//! The expression graph of [sbb](https://docs.rs/sbb), with its algebra and derivatives.
//!
//! The macros and the library share it. It is a part of sbb, with no stable API of its own.

#![allow(missing_docs)]
#![deny(clippy::wildcard_enum_match_arm)]

mod algebra;
mod graph;
pub mod passes;
pub mod pieces;
mod program;
mod template;

pub use graph::*;
pub use passes::{Relation, Row};
pub use program::Program;
pub use template::{Block, Stage, Template, is_total};
