//! Models that are put together at run time, and the algebra and constraints behind every model.

mod algebra;
mod building;
mod conditions;
mod long_sums;
mod tracing;

use sbb::model::{Model, Solution};
use sbb::{Solver, Status};

fn solver() -> Solver {
    Solver::new().threads(1).cell_limit(200_000)
}

#[track_caller]
fn proves(model: &Model, optimum: f64) -> Solution {
    let solution = solver().solve(model).unwrap();
    let (lo, hi) = (solution.optimum.lo(), solution.optimum.hi());
    let holds = lo <= optimum + 1e-7 && optimum - 1e-7 <= hi;
    assert!(solution.status == Status::Proven && holds, "{solution}\nis not {optimum}");
    solution
}
