//! Portfolio objectives that are convex in disguise end at once, whatever the number of assets.

use std::array::from_fn;

use sbb::prelude::*;
use sbb::{Solver, Status};

use crate::solver;

const ASSETS: usize = 10;

#[objective]
fn deviation(x: &[f64; 10], covariance: &[[f64; 10]; 10]) -> f64 {
    (0..10)
        .map(|i| x[i] * (0..10).map(|j| covariance[i][j] * x[j]).sum::<f64>())
        .sum::<f64>()
        .sqrt()
}

#[objective]
fn sharpe_ratio(x: &[f64; 10], covariance: &[[f64; 10]; 10], mean: &[f64; 10]) -> f64 {
    (0..10).map(|i| mean[i] * x[i]).sum::<f64>() / deviation(x, covariance)
}

/// Unit variances, and a correlation of -1/16 between any two.
fn covariance() -> [[f64; ASSETS]; ASSETS] {
    from_fn(|i| from_fn(|j| if i == j { 1.0 } else { -0.0625 }))
}

fn quick() -> Solver {
    solver().cell_limit(100)
}

#[test]
fn the_least_deviation() {
    let solution =
        quick().minimize(deviation::objective(&covariance()), &Simplex::standard()).unwrap();
    assert_eq!(solution.status, Status::Proven);
    assert!((solution.minimum.hi() - 0.043_75_f64.sqrt()).abs() < 1e-9, "{solution:?}");
}

/// With the means `covariance · w`, the best portfolio is `w`, and its ratio is its deviation.
#[test]
fn the_best_sharpe_ratio() {
    let best: [f64; ASSETS] = from_fn(|i| (10.0 + i as f64) / 145.0);
    let mean = covariance().map(|row| row.iter().zip(best).map(|(c, w)| c * w).sum());
    let solution = quick()
        .maximize(sharpe_ratio::objective(&covariance(), &mean), &Simplex::standard())
        .unwrap();
    assert_eq!(solution.status, Status::Proven);
    assert!((solution.maximum.lo() - deviation(&best, &covariance())).abs() < 1e-9, "{solution:?}");
}
