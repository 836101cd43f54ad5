//! Searches over more samples than a tape could hold.

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Error, Goal, Status};

use crate::solver;

#[objective]
fn misfit(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum()
}

const TRUTH: [f64; 3] = [2.0, 0.75, 0.5];

/// Each time has one sample a quarter above the curve and one as far below, so the curve fits best.
fn samples(count: usize) -> Vec<(f64, f64)> {
    let mut rng = Rng::with_seed(18);
    let pair = |_| {
        let t = 5.0 * rng.f64();
        [-0.25, 0.25].map(|noise| (t, TRUTH[0] * (-TRUTH[1] * t).exp() + TRUTH[2] + noise))
    };
    (0..count / 2).flat_map(pair).collect()
}

fn domain() -> Bounds<3> {
    Bounds::new([0.5, 0.1, -1.0], [4.0, 2.0, 2.0]).unwrap()
}

#[test]
fn a_fit_to_many_samples_is_proven() {
    let objective = misfit::objective(&samples(400_000));
    let found = solver().relative_tolerance(1e-4).minimize(objective.clone(), &domain()).unwrap();
    assert!(found.status == Status::Proven && found.minimum.contains(25_000.0), "{found}");
    let value = objective.evaluator().unwrap().value(&found.point.unwrap()).unwrap();
    assert!(value <= found.minimum.hi());
}

#[test]
fn a_maximum_over_many_samples_is_proven() {
    #[objective]
    fn likelihood(mean: f64, deviation: f64, data: &[f64]) -> f64 {
        data.iter().map(|x| -0.5 * ((x - mean) / deviation).powi(2) - deviation.ln()).sum()
    }
    let objective = likelihood::objective(&[1.0, 3.0].repeat(10_000));
    let found =
        solver().maximize(objective, &Bounds::new([0.0, 0.1], [5.0, 4.0]).unwrap()).unwrap();
    assert!(found.status == Status::Proven && found.maximum.contains(-10_000.0), "{found}");
}

#[test]
fn all_minimizers_need_the_sum_unrolled() {
    let all = solver().relative_tolerance(1e-3).goal(Goal::AllOptimizers).cell_limit(8);
    let found = all.minimize(misfit::objective(&samples(5_000)), &domain()).unwrap();
    assert!(found.minimum.contains(312.5));
    let fault = all.minimize(misfit::objective(&samples(1_000_000)), &domain()).unwrap_err();
    assert!(matches!(fault, Error::TooLarge { .. }));
}
