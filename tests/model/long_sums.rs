//! Searches over more samples than a tape could hold.

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use fastrand::Rng;
use sbb::prelude::*;
use sbb::{Accelerators, Error, Goal, Method, Monotonicity, Status};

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
fn every_method_proves_a_fit_to_many_samples() {
    let objective = misfit::objective(&samples(400_000));
    let corners = [[1.75, 0.5, 0.25], [3.0, 0.5, 0.25], [1.75, 1.5, 0.25], [1.75, 0.5, 1.25]];
    for method in [
        Method::Boxes(Accelerators::ladder(9).unwrap()),
        Method::Simplicial(Monotonicity::LocalSearch),
    ] {
        let solver = solver().relative_tolerance(1e-2).method(method);
        let found = solver.minimize(objective.clone(), &Simplex::new(&corners).unwrap()).unwrap();
        assert!(found.status == Status::Proven && found.minimum.contains(25_000.0), "{found}");
    }
}

#[test]
fn all_minimizers_of_a_fit_to_many_samples_are_enclosed() {
    #[objective]
    fn mirrored(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
        samples.iter().map(|&(t, y)| (x[0] * x[0] * (-x[1] * t).exp() + 0.5 - y).powi(2)).sum()
    }
    let square = Bounds::new([-2.0, 0.1], [3.0, 2.0]).unwrap();
    // The first is unrolled, the second too large for that, and the third would not fit.
    for (count, bytes, is_sharp) in
        [(5_000, usize::MAX, true), (400_000, usize::MAX, false), (6_000, 20 << 20, false)]
    {
        let all = solver().relative_tolerance(1e-3).goal(Goal::AllOptimizers).memory_limit(bytes);
        let found = all.minimize(mirrored::objective(&samples(count)), &square).unwrap();
        assert!(
            found.status == Status::Proven && found.minimum.contains(count as f64 / 16.0),
            "{found}"
        );
        for root in [-2_f64.sqrt(), 2_f64.sqrt()] {
            let near =
                |side: sbb::Interval, x: f64| side.lo() - 1e-12 <= x && x <= side.hi() + 1e-12;
            let mut clusters = found.minimizers.iter();
            let own = clusters.find(|one| near(one.sides[0], root) && near(one.sides[1], TRUTH[1]));
            assert!(
                own.is_some_and(|own| own.sides[0].width() < 0.1 && own.unique == is_sharp),
                "{found}"
            );
            // A summary's own minimizers need not be the sum's, so nothing may close in on them.
            assert!(is_sharp || own.is_some_and(|own| own.sides[0].width() > 1e-3), "{found}");
        }
    }
}

#[test]
fn a_linear_fit_with_many_columns_is_proven() {
    #[objective]
    fn linear(x: &[f64; 6], rows: &[([f64; 6], f64)]) -> f64 {
        rows.iter().map(|(row, y)| ((0..6).map(|i| row[i] * x[i]).sum::<f64>() - y).powi(2)).sum()
    }
    let mut rng = Rng::with_seed(19);
    let pair = |_| {
        let row = [(); 6].map(|()| f64::from(rng.i8(..)) / 128.0);
        [-0.25, 0.25].map(|noise| (row, row[0] - 2.0 * row[3] + 0.5 * row[5] + noise))
    };
    let rows: Vec<_> = (0..100_000).flat_map(pair).collect();
    let solver = solver().relative_tolerance(1e-8).memory_limit(8 << 20);
    let found = solver
        .minimize(linear::objective(&rows), &Bounds::new([-5.0; 6], [5.0; 6]).unwrap())
        .unwrap();
    assert!(found.status == Status::Proven && found.minimum.contains(12_500.0), "{found}");
}

#[test]
fn a_likelihood_with_censored_samples_is_proven() {
    #[objective]
    fn likelihood(rate: f64, lives: &[(f64, bool)]) -> f64 {
        lives.iter().map(|&(t, failed)| if failed { rate.ln() - rate * t } else { -rate * t }).sum()
    }
    // The best rate is the failures over the time, which is 1.
    let lives = [(0.25, true), (0.75, true), (0.5, true), (1.5, false)].repeat(50_000);
    let solver = solver().relative_tolerance(1e-9).memory_limit(8 << 20);
    let found = solver
        .maximize(likelihood::objective(&lives), &Bounds::new([0.01], [9.0]).unwrap())
        .unwrap();
    assert!(found.status == Status::Proven && found.maximum.contains(-150_000.0), "{found}");
}

#[test]
fn sums_with_kinks_are_proven_in_rounds() {
    #[objective]
    fn deviations(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
        samples.iter().map(|&(t, y)| (x[0] * t + x[1] - y).abs()).sum()
    }
    #[objective]
    fn likelihood(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
        -samples.iter().map(|&(t, y)| (x[0] * t + x[1] - y).max(y - x[0] * t - x[1])).sum::<f64>()
    }
    #[constraint]
    fn raised(x: &[f64; 2]) -> bool {
        x[1] >= 1.5 && x[0] >= 2.0
    }
    // At each time the samples lie from 50 steps below the line to 50 above.
    let at = |t: f64| (-50..=50).map(move |step| (t, 2.0 * t + 1.0 + f64::from(step) / 64.0));
    let samples: Vec<_> = (0..128).flat_map(|time| at(f64::from(time) / 64.0)).collect();
    let (square, least) = (Bounds::new([-4.0; 2], [5.0; 2]).unwrap(), 2.0 * 50.0 * 51.0);
    let solver = solver().relative_tolerance(1e-4).memory_limit(8 << 20);
    let objective = deviations::objective(&samples);
    for (objective, minimum) in [
        (objective.clone(), least),
        (objective.clone().subject_to(raised::constraint()), least + 2.0 * 32.0 * 32.0),
    ] {
        let found = solver.minimize(objective, &square).unwrap();
        assert!(found.status == Status::Proven && found.minimum.contains(minimum), "{found}");
        assert!(deviations(&found.point.unwrap(), &samples) <= found.minimum.hi() + 1e-8);
    }
    let found = solver.maximize(likelihood::objective(&samples), &square).unwrap();
    assert!(found.status == Status::Proven && found.maximum.contains(-least), "{found}");

    let early = solver.clone().cell_limit(2).minimize(objective.clone(), &square).unwrap();
    assert!(early.status == Status::CellLimit && early.minimum.contains(least), "{early}");
    let watched = solver.clone().observer(Duration::ZERO, move |progress| {
        assert!(progress.enclosure.contains(least), "{progress}");
        if progress.gap().is_finite() { Break(()) } else { Continue(()) }
    });
    let stopped = watched.minimize(objective.clone(), &square).unwrap();
    assert!(stopped.status == Status::Interrupted && stopped.point.is_some(), "{stopped}");
    let low = Bounds::new([-4.0; 2], [1.0; 2]).unwrap();
    let none = solver.minimize(objective.subject_to(raised::constraint()), &low).unwrap();
    assert_eq!(none.status, Status::Infeasible);
}

#[test]
fn a_fault_in_a_constraint_is_not_blamed_on_the_sum() {
    #[constraint]
    fn capped(x: &[f64; 3], caps: &[f64]) -> bool {
        x[0] <= caps[0]
    }
    let objective =
        misfit::objective(&samples(400_000)).subject_to(capped::constraint(&[f64::NAN]));
    assert!(matches!(solver().minimize(objective, &domain()), Err(Error::NotFinite { .. })));
}

#[test]
fn a_sum_that_must_be_unrolled_keeps_to_the_limits_and_says_why() {
    #[objective]
    fn rounded(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
        samples
            .iter()
            .map(|&(t, y)| (x[0] * (-x[1] * t).exp() + (x[2] * t).floor() - y).powi(2))
            .sum()
    }
    let found = solver()
        .memory_limit(1 << 20)
        .minimize(rounded::objective(&samples(20_000)), &domain())
        .unwrap();
    assert_eq!((found.status, found.minimum), (Status::MemoryLimit, sbb::Interval::ENTIRE));
    let many = samples(1_000_000);
    let plain = solver().method(Method::Boxes(Accelerators::NONE)).goal(Goal::AllOptimizers);
    for (fault, cause) in [
        (solver().minimize(rounded::objective(&many), &domain()).unwrap_err(), "a jump"),
        (plain.minimize(misfit::objective(&many), &domain()).unwrap_err(), "all optimizers"),
    ] {
        assert!(
            matches!(fault, Error::TooLarge { .. }) && fault.to_string().contains(cause),
            "{fault}"
        );
    }
}
