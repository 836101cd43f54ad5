//! Statements, branches, loops and jumps.

mod carry;
mod checks;
mod flow;
mod looping;
mod open_ended;
mod statement;

pub(super) use carry::{Carried, UNCARRIED};
pub(super) use flow::{Assumption, Jump, Target};
