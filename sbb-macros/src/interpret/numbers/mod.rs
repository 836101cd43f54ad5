//! Numbers and truth values: their types, operators and methods.

mod bounds;
mod cast;
mod compare;
mod integer;
mod kind;
mod literal;
mod operator;
mod overflow;
mod real;

pub(super) use kind::{Class, Kind, Kinds};
pub(super) use literal::SINGLE_PRECISION;
pub(super) use operator::assigning;
pub(super) use overflow::Overflows;
