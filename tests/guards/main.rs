//! Problems on which an answer goes wrong if one guard of one rule is missing. Random functions
//! seldom meet them; `soundness/mutants` lists the guards.

mod algebra;
mod bookkeeping;
mod constraints;
mod domain;
mod jumps;
mod linearized;
mod rounding;

use sbb::{Accelerator, Accelerators, Method};

/// Seeded sets of accelerators. Local search is off, as it would find the minimum that a rule lost.
fn box_methods() -> impl Iterator<Item = Method> {
    let mut rng = fastrand::Rng::with_seed(9);
    let tools = Accelerators::ALL.without(Accelerator::LocalSearch);
    (0..60).map(move |_| Method::Boxes(tools.iter().filter(|_| rng.bool()).collect()))
}
