//! The expression graph of [sbb](https://docs.rs/sbb), with its algebra and derivatives.
//!
//! The macros and the library share it. It is a part of sbb, with no stable API of its own.

#![allow(missing_docs)]

mod algebra;
mod graph;
pub mod passes;

pub use graph::*;
