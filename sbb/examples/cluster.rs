//! Proves the minimum of Hartmann 6 over a simplex, on all ranks of an MPI job.
//!
//! ```text
//! cargo build --release --example cluster --features mpi
//! mpirun -np 3 target/release/examples/cluster [CHECKPOINT [SECONDS]]
//! ```
//!
//! With a file it saves every minute and resumes. With a number of seconds it stops by then.

use std::process::ExitCode;
use std::time::Duration;

use sbb::prelude::*;
use sbb::{Method, Monotonicity, Ranks};

/// A well's depth, its steepness along each axis, and its centre.
type Well = (f64, [f64; 6], [f64; 6]);

const WELLS: [Well; 4] = [
    (1.0, [10.0, 3.0, 17.0, 3.5, 1.7, 8.0], [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886]),
    (1.2, [0.05, 10.0, 17.0, 0.1, 8.0, 14.0], [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991]),
    (3.0, [3.0, 3.5, 1.7, 10.0, 17.0, 8.0], [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650]),
    (3.2, [17.0, 8.0, 0.05, 10.0, 0.1, 14.0], [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381]),
];

#[objective]
fn hartmann(x: &[f64; 6], wells: &[(f64, [f64; 6], [f64; 6]); 4]) -> f64 {
    let mut sum = 0.0;
    for (depth, steepness, centre) in wells {
        sum -=
            depth * (-(0..6).map(|j| steepness[j] * (x[j] - centre[j]).powi(2)).sum::<f64>()).exp();
    }
    sum
}

/// The instance H6: each vertex rises by a half over the middle of those before it.
fn simplex() -> Result<Simplex<6>, sbb::Error> {
    let first = [-0.006644, -0.099989, 0.268541, 0.108666, 0.186652, 0.573967];
    let rise = |vertex: usize, axis: usize| match vertex.saturating_sub(axis) {
        0 => 0.0,
        1 => 0.5,
        _ => 0.25,
    };
    let vertex = |vertex: usize| std::array::from_fn(|axis| first[axis] + rise(vertex, axis));
    Simplex::new(&std::array::from_fn::<_, 7, _>(vertex))
}

fn solve(ranks: &Ranks) -> Result<sbb::Solution<6>, Box<dyn std::error::Error>> {
    // The default method would be done before the ranks first meet.
    let mut solver = Solver::new().method(Method::Simplicial(Monotonicity::LocalSearch));
    let mut arguments = std::env::args().skip(1);
    if let Some(path) = arguments.next() {
        solver = solver.checkpoint(path, Duration::from_secs(60));
    }
    if let Some(text) = arguments.next() {
        let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        solver = solver.time_limit(limit.ok_or(format!("{text:?} is not a number of seconds"))?);
    }
    Ok(solver.ranks(ranks).minimize(hartmann::objective(&WELLS), &simplex()?)?)
}

fn main() -> Result<ExitCode, sbb::Error> {
    let ranks = Ranks::join()?;
    let result = solve(&ranks);
    match &result {
        _ if ranks.rank() > 0 => {}
        Ok(solution) => {
            println!("H6 on {} ranks: {:?}\n{solution}", ranks.count(), solution.status)
        }
        Err(error) => eprintln!("{error}"),
    }
    Ok(if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
