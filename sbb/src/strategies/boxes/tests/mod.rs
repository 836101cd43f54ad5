//! Each rule against an oracle that shares none of its reasoning.

mod planted;
mod sampled;
