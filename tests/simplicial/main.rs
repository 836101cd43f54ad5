//! `Method::Simplicial`, end to end.

mod constraints;
mod forms;
mod guards;
mod limits;
mod paper;
mod quadratics;
mod traps;

use sbb::{Method, Monotonicity, Objective, Simplex, Solution, Solver, Status};

const TESTS: [Monotonicity; 3] =
    [Monotonicity::CentroidVertex, Monotonicity::LinearProgram, Monotonicity::LocalSearch];

/// One thread, and a limit that turns an endless search into a failure.
fn solver(test: Monotonicity) -> Solver {
    Solver::new().method(Method::Simplicial(test)).threads(1).cell_limit(4_000_000)
}

/// The solution under each of the three tests.
fn solutions<const N: usize>(objective: &Objective<N>, vertices: &[[f64; N]]) -> [Solution<N>; 3] {
    let domain = Simplex::new(vertices).unwrap();
    TESTS.map(|test| solver(test).minimize(objective.clone(), &domain).unwrap())
}

/// `minimum` is right to a few ulps.
#[track_caller]
fn assert_encloses<const N: usize>(solution: &Solution<N>, minimum: f64) {
    let slack = 1e-15 * minimum.abs();
    let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
    assert!(lo <= minimum + slack && minimum - slack <= hi, "{minimum} is not in {solution:?}");
}

/// Under each of the three tests, and under the default method.
#[track_caller]
fn assert_proves<const N: usize>(objective: &Objective<N>, vertices: &[[f64; N]], minimum: f64) {
    let auto = solver(TESTS[0])
        .method(Method::Auto)
        .minimize(objective.clone(), &Simplex::new(vertices).unwrap());
    for solution in solutions(objective, vertices).into_iter().chain([auto.unwrap()]) {
        assert_encloses(&solution, minimum);
        assert_eq!(solution.status, Status::Proven, "{solution:?}");
        assert!(solution.minimum.width() <= 1e-6);
    }
}
