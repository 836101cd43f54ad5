//! Random quadratics against the enumeration of their active sets.

use std::array::from_fn;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Accelerators, Method, Solution, Status};
use sbb_checks::quadratic::{Quadratic, Side, random_simplex};

use crate::solver;

#[constraint]
fn below(x: &[f64; 3], sides: &[([f64; 3], f64)]) -> bool {
    sides.iter().all(|(a, b)| a[0] * x[0] + a[1] * x[1] + a[2] * x[2] <= *b)
}

#[constraint]
fn level(x: &[f64; 3], a: &[f64; 3], b: f64) -> bool {
    a[0] * x[0] + a[1] * x[1] + a[2] * x[2] == b
}

fn cube() -> Vec<Side<3>> {
    (0..6).map(|k| (from_fn(|i| if i == k / 2 { [1.0, -1.0][k % 2] } else { 0.0 }), 2.0)).collect()
}

fn corner() -> Vec<Side<3>> {
    let mut sides: Vec<Side<3>> = (0..3).map(|k| (from_fn(|i| -f64::from(i == k)), 0.0)).collect();
    sides.push(([1.0; 3], 1.0));
    sides
}

fn random_side(rng: &mut Rng) -> Side<3> {
    (from_fn(|_| 2.0 * rng.f64() - 1.0), 1.5 * rng.f64() - 0.6)
}

#[track_caller]
fn assert_agrees<const N: usize>(
    solution: &Solution<N>,
    exact: Option<f64>,
    accuracy: f64,
    seed: u64,
) {
    let Some(exact) = exact else {
        return assert_eq!(solution.status, Status::Infeasible, "seed {seed}");
    };
    let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
    let right = lo <= exact + accuracy && exact - accuracy <= hi;
    assert!(
        right && solution.status == Status::Proven,
        "seed {seed}: {exact} against {solution:?}"
    );
}

#[test]
fn over_boxes_and_simplices_with_linear_constraints() {
    let mut infeasible = 0;
    for seed in 0..1200 {
        let mut rng = Rng::with_seed(seed);
        let quadratic = Quadratic::<3>::random(&mut rng, seed % 3 == 0);
        let sides: Vec<Side<3>> = (0..rng.usize(..5)).map(|_| random_side(&mut rng)).collect();
        let objective = quadratic.objective().subject_to(below::constraint(&sides));
        let (solution, domain) = if seed % 2 == 0 {
            (solver().minimize(objective, &Bounds::new([-2.0; 3], [2.0; 3]).unwrap()), cube())
        } else {
            (solver().minimize(objective, &Simplex::corner()), corner())
        };
        let exact = quadratic.minimum_within(&[domain, sides].concat());
        infeasible += usize::from(exact.is_none());
        assert_agrees(&solution.unwrap(), exact, 1e-9, seed);
    }
    assert!((50..600).contains(&infeasible));
}

#[test]
fn with_an_equality() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let quadratic = Quadratic::<3>::random(&mut rng, seed % 3 == 0);
        let (a, b) = random_side(&mut rng);
        let objective = quadratic.objective().subject_to(level::constraint(&a, b));
        let solution =
            solver().minimize(objective, &Bounds::new([-2.0; 3], [2.0; 3]).unwrap()).unwrap();
        let slab = vec![(a, b + 1e-8), (a.map(|a| -a), 1e-8 - b)];
        assert_agrees(&solution, quadratic.minimum_within(&[cube(), slab].concat()), 1e-9, seed);
    }
}

fn over_simplices<const N: usize>(seeds: u64)
where
    sbb::Objective<N>: From<Quadratic<N>>,
{
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let (quadratic, count) =
            (Quadratic::<N>::random(&mut rng, seed % 2 == 0), rng.usize(1..=N + 1));
        let simplex = random_simplex(&mut rng, count);
        let exact = quadratic.minimum(simplex.vertices()).0;
        for method in [Method::Auto, Method::Boxes(Accelerators::ALL)] {
            let solution =
                solver().method(method).minimize(quadratic.objective(), &simplex).unwrap();
            assert_agrees(&solution, Some(exact), 1e-9, seed);
        }
    }
}

#[test]
fn over_simplices_of_every_dimension() {
    over_simplices::<2>(400);
    over_simplices::<3>(400);
    over_simplices::<5>(100);
}
