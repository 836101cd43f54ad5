//! Seeded random quadratics against enumeration of the faces.

use fastrand::Rng;
use sbb::{Goal, Objective, Status};
use sbb_checks::quadratic::{Quadratic, random_simplex};

use crate::{TESTS, solver};

/// The oracle works in plain floats.
const SLACK: f64 = 1e-9;

/// Convex and indefinite ones, on simplices of every dimension, under all three tests.
fn check<const N: usize>(problems: u64)
where
    Quadratic<N>: Into<Objective<N>>,
{
    let mut proven = 0;
    for seed in 0..problems {
        let mut rng = Rng::with_seed(seed);
        let quadratic = Quadratic::<N>::random(&mut rng, seed % 2 == 0);
        let count = if rng.bool() { N + 1 } else { rng.usize(2..=N + 1) };
        let domain = random_simplex(&mut rng, count);
        let (minimum, _) = quadratic.minimum(domain.vertices());
        for test in TESTS {
            // A whole line of minimizers takes long, and the enclosure must hold at any limit.
            let solver = solver(test).cell_limit(20_000).native_simd(seed % 16 > 1);
            let solution = solver.minimize(quadratic.objective(), &domain).unwrap();
            let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
            let right = lo <= minimum + SLACK && minimum - SLACK <= hi;
            assert!(right, "seed {seed}, {test:?}: {minimum} is not in {solution:?}");
            assert!(quadratic.at(&solution.point.unwrap()) <= hi + SLACK);
            assert!(matches!(solution.status, Status::Proven | Status::CellLimit), "seed {seed}");
            proven += u64::from(solution.status == Status::Proven);
        }
    }
    assert!(proven >= 2 * problems, "only {proven} runs were proven");
}

#[test]
fn two_variables() {
    check::<2>(1000);
}

#[test]
fn three_variables() {
    check::<3>(1500);
}

#[test]
fn four_variables() {
    check::<4>(400);
}

#[test]
fn five_variables() {
    check::<5>(100);
}

#[test]
fn no_minimizer_is_lost() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let quadratic = Quadratic::<3>::random(&mut rng, seed % 2 == 0);
        let domain = random_simplex(&mut rng, 3 + seed as usize / 2 % 2);
        let (_, minimizer) = quadratic.minimum(domain.vertices());
        let solver = solver(TESTS[seed as usize % 3]).goal(Goal::AllOptimizers).cell_limit(5000);
        let solution = solver.minimize(quadratic.objective(), &domain).unwrap();
        let holds = |cluster: &sbb::Cluster<3>| {
            let mut sides = cluster.sides.iter().zip(minimizer);
            sides.all(|(side, x)| side.lo() - SLACK <= x && x <= side.hi() + SLACK)
        };
        assert!(solution.minimizers.iter().any(holds), "seed {seed}: {minimizer:?} {solution:?}");
    }
}
