//! `Method::Auto` and `Method::Boxes`, end to end.

mod constrained;
mod domains;
mod feasibility;
mod input;
mod instances;
mod minimizers;
mod portfolios;
mod quadratics;
mod stalls;
mod structure;
mod switches;
mod traps;

use sbb::{Domain, Objective, Solver, Status};

/// One thread, and a limit that turns an endless search into a failure.
fn solver() -> Solver {
    Solver::new().threads(1).cell_limit(2_000_000)
}

/// Returns the best point. `minimum` is right to a few ulps.
#[track_caller]
fn assert_proves<const N: usize>(
    objective: &Objective<N>,
    domain: &impl Domain<N>,
    minimum: f64,
) -> [f64; N] {
    assert_proves_within(objective, domain, minimum, 1e-14 * minimum.abs())
}

#[track_caller]
fn assert_proves_within<const N: usize>(
    objective: &Objective<N>,
    domain: &impl Domain<N>,
    minimum: f64,
    accuracy: f64,
) -> [f64; N] {
    let points = [false, true].map(|native| {
        let solution = solver().native_simd(native).minimize(objective.clone(), domain).unwrap();
        let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
        assert!(
            lo <= minimum + accuracy && minimum - accuracy <= hi,
            "{minimum} is not in {solution:?}"
        );
        assert!(solution.status == Status::Proven && hi - lo <= 1e-6, "{solution:?}");
        solution.point.unwrap()
    });
    points[1]
}

#[track_caller]
fn assert_ends<const N: usize>(objective: &Objective<N>, domain: &impl Domain<N>, status: Status) {
    let solution = solver().minimize(objective.clone(), domain).unwrap();
    assert_eq!(solution.status, status);
    match status {
        Status::Infeasible => assert!(solution.minimum.is_empty() && solution.point.is_none()),
        _ => assert_eq!(solution.minimum.lo(), f64::NEG_INFINITY),
    }
}
