//! Seeded random programs against their exact minima.

use std::array::from_fn;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Interval, Objective, Status};
use sbb_checks::programs::{Family, exact_minimum, symmetric};

use crate::{assert_proven, form, ratio, solver};

fn check<const N: usize>(bind: fn(&[[f64; N]; N]) -> Objective<N>, seeds: u64) {
    let simplex = Simplex::<N>::standard();
    for family in Family::ALL {
        for seed in 0..seeds {
            let q = family.matrix(N, seed);
            let (solver, case) = (solver().native_simd(seed % 8 > 0), format!("{family:?} {seed}"));
            let solution =
                solver.minimize(bind(&symmetric(|i, j| q[i][j] as f64)), &simplex).unwrap();
            assert_proven(&solution, ratio(exact_minimum(&q)), &case);
        }
    }
}

#[test]
fn small_programs() {
    check::<3>(form::objective, 200);
    check::<5>(form::objective, 300);
    check::<7>(form::objective, 300);
}

#[test]
fn larger_programs() {
    check::<10>(form::objective, 60);
    check::<13>(form::objective, 12);
}

#[test]
#[ignore = "takes minutes without --release"]
fn many_programs() {
    check::<7>(form::objective, 10_000);
    check::<10>(form::objective, 3000);
    check::<13>(form::objective, 1000);
}

/// On a simplex with whole vertices the form in the weights has whole entries too.
#[test]
fn slanted_simplices_of_every_dimension() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let q = Family::ALL[seed as usize % 6].matrix(5, seed);
        let shift = random.i128(-3..=3);
        let corners: Vec<[i128; 5]> =
            (0..random.usize(1..=6)).map(|_| from_fn(|_| shift + random.i128(-2..=2))).collect();
        let vertices: Vec<[f64; 5]> = corners.iter().map(|v| v.map(|x| x as f64)).collect();
        let Ok(simplex) = Simplex::new(&vertices) else { continue };
        let between = |u: &[i128; 5], v: &[i128; 5]| -> i128 {
            (0..25).map(|k| u[k / 5] * q[k / 5][k % 5] * v[k % 5]).sum()
        };
        let signed = |sign: i128| -> Vec<Vec<i128>> {
            corners.iter().map(|u| corners.iter().map(|v| sign * between(u, v)).collect()).collect()
        };
        let range =
            solver().range(form::objective(&symmetric(|i, j| q[i][j] as f64)), &simplex).unwrap();
        assert_proven(&range.lowest, ratio(exact_minimum(&signed(1))), &seed.to_string());
        let maximum = -ratio(exact_minimum(&signed(-1)));
        assert!(!range.highest.maximum.intersect(maximum).is_empty(), "seed {seed}");
        assert_eq!(range.status, Status::Proven, "seed {seed}");
    }
}

/// `Q = 3 E + B B' + P` has the minimum 3 at `w`, if `B'w = 0` and `P >= 0` is zero on its face.
/// Off that face the entries of `P` are at least `rise`.
fn planted(seed: u64, rise: i32) -> Objective<50> {
    let mut random = Rng::with_seed(seed);
    let (support, rank) = (random.usize(2..30), random.usize(5..60));
    let mut seeds: Vec<Vec<i32>> =
        (0..50).map(|_| (0..rank).map(|_| random.i32(-2..=2)).collect()).collect();
    seeds[0] =
        (0..rank).map(|k| -seeds[1..support].iter().map(|row| row[k]).sum::<i32>()).collect();
    let extra: [[i32; 50]; 50] = from_fn(|_| from_fn(|_| rise + random.i32(-9..9).max(0)));
    form::objective(&symmetric(|i, j| {
        let gram: i32 = (0..rank).map(|k| seeds[i][k] * seeds[j][k]).sum();
        f64::from(3 + gram + if i < support { 0 } else { extra[i][j] })
    }))
}

#[test]
fn planted_minima_in_fifty_variables() {
    let simplex = Simplex::standard();
    for seed in 0..20 {
        let solution = solver().cell_limit(2000).minimize(planted(seed, 1), &simplex).unwrap();
        assert_proven(&solution, 3.0.into(), &seed.to_string());
    }
}

/// Without the rise, a great many faces tie for the minimum and the search is long.
#[test]
fn an_early_stop_among_ties_has_a_close_bound() {
    let solution = solver().cell_limit(1).minimize(planted(0, 0), &Simplex::standard()).unwrap();
    assert!(solution.minimum.contains(3.0) && solution.minimum.width() < 0.1, "{solution:?}");
}

fn clique_number(joined: &[u64], mut candidates: u64) -> i128 {
    let mut largest = 0;
    while candidates != 0 {
        let vertex = candidates.trailing_zeros() as usize;
        candidates &= candidates - 1;
        largest = largest.max(1 + clique_number(joined, candidates & joined[vertex]));
    }
    largest
}

#[test]
fn cliques_of_fifty_vertices_on_two_threads() {
    let simplex = Simplex::<50>::standard();
    for seed in 0..4 {
        let q = Family::Clique.matrix(50, seed);
        let joined: Vec<u64> =
            q.iter().map(|row| (0..50).map(|j| u64::from(row[j] == 0) << j).sum()).collect();
        let solution = solver()
            .threads(2)
            .minimize(form::objective(&symmetric(|i, j| q[i][j] as f64)), &simplex);
        let minimum = ratio((1, clique_number(&joined, (1 << 50) - 1)));
        assert_proven(&solution.unwrap(), minimum, &seed.to_string());
    }
}

/// Entries a few ulps from a singular matrix make faces whose curvature has no provable sign.
#[test]
fn nearly_singular_faces_stay_proven() {
    let simplex = Simplex::<10>::standard();
    for seed in 0..300 {
        let (q, mut random) = (Family::Singular.matrix(10, seed), Rng::with_seed(seed));
        let size = 10_f64.powi(-random.i32(8..17));
        let noise: [[f64; 10]; 10] = from_fn(|_| from_fn(|_| size * (2.0 * random.f64() - 1.0)));
        let solution = solver()
            .minimize(form::objective(&symmetric(|i, j| q[i][j] as f64 + noise[i][j])), &simplex);
        let minimum = ratio(exact_minimum(&q)) + Interval::new(-2.0 * size, 2.0 * size).unwrap();
        assert_proven(&solution.unwrap(), minimum, &seed.to_string());
    }
}
