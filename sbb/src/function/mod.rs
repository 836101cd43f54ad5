//! A function with its data bound: the tape, its sweeps and the public evaluators.

pub(crate) mod evaluator;
pub(crate) mod link;
pub(crate) mod objective;
pub(crate) mod tape;
