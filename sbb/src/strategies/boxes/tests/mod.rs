//! Each rule against an oracle that shares none of its reasoning.

mod cells;
mod convexity;
mod forms;
mod formulas;
mod planted;
mod sampled;
mod structures;
mod symmetry;
mod traps;
mod trial;
