//! Prints the table of docs/long-runs.md on large problems at a time limit:
//! `cargo bench --bench phases [-- SECONDS..]`.

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use sbb::model::{Expr, Model};
use sbb::prelude::*;
use sbb::{Error, Goal, Status};

/// A frequency sampled too coarsely, so that hundreds of its aliases fit as well.
#[objective]
fn aliases(x: &[f64; 1], times: &[f64], values: &[f64]) -> f64 {
    times.iter().zip(values).map(|(t, y)| ((x[0] * t).sin() - y).powi(2)).sum()
}

#[objective]
fn logistic(w: &[f64; 200], rows: &[[f64; 200]]) -> f64 {
    rows.iter().map(|row| (0..200).map(|i| row[i] * w[i]).sum::<f64>().exp().ln_1p()).sum()
}

#[objective]
fn chain(x: &[f64; 1000]) -> f64 {
    (1..1000).map(|i| (x[i - 1] * x[i]).sin() + (x[i] - 0.5).powi(2)).sum()
}

fn row(name: &str, limit: f64, solve: impl Fn(&Solver) -> Result<Status, Error>) {
    let (sender, calls) = mpsc::channel();
    let observer = move |_: &sbb::Progress| {
        sender.send(Instant::now()).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    };
    let solver = Solver::new().threads(1).time_limit(Duration::from_secs_f64(limit));
    let begun = Instant::now();
    let status = solve(&solver.observer(Duration::ZERO, observer)).expect("the input is valid");
    let seconds = begun.elapsed().as_secs_f64();
    let times: Vec<Instant> = [begun].into_iter().chain(calls.try_iter()).collect();
    let silence = times.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or_default();
    println!("| {name} | {limit} | {seconds:.2} | {:.2} | {status:?} |", silence.as_secs_f64());
}

/// Those on the command line, for the rows that take long to prepare, or else the `usual`.
fn limits(usual: &[f64]) -> Vec<f64> {
    let given: Vec<f64> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if given.is_empty() { usual.to_vec() } else { given }
}

fn main() -> Result<(), Error> {
    println!("| Problem | Limit, s | Returned after, s | Longest silence, s | Status |");
    println!("|---|---|---|---|---|");
    let mut random = fastrand::Rng::with_seed(1);

    let times: Vec<f64> = (0..2000).map(|sample| f64::from(1 + sample % 3)).collect();
    let values: Vec<f64> = times.iter().map(|t| t.sin() + 0.1 * (random.f64() - 0.5)).collect();
    let (fit, band) = (aliases::objective(&times, &values), Bounds::new([0.0], [3000.0])?);
    row("All 478 minimizers of a fit to 2,000 samples", 2.0, |solver| {
        Ok(solver.clone().goal(Goal::AllOptimizers).minimize(fit.clone(), &band)?.status)
    });

    let rows: Vec<[f64; 200]> = (0..2000).map(|_| [(); 200].map(|()| random.f64() - 0.5)).collect();
    let (cube, mut model) = (Bounds::new([-5.0; 200], [5.0; 200])?, Model::new());
    let w: Vec<Expr> = (0..200).map(|i| model.variable(format!("w{i}"), -5.0..=5.0)).collect();
    let loss = |row: &[f64; 200]| (0..200).map(|i| row[i] * w[i]).sum::<Expr>().exp().ln_1p();
    model.minimize(rows.iter().map(loss).sum::<Expr>());
    for limit in limits(&[0.3, 3.0]) {
        row("A logistic regression of 200 variables and 2,000 rows", limit, |solver| {
            Ok(solver.minimize(logistic::objective(&rows), &cube)?.status)
        });
        row("The same as a `Model`", limit, |solver| Ok(solver.solve(&model)?.status));
    }

    let times: Vec<f64> = (0..1_000_000).map(|_| random.f64()).collect();
    let values: Vec<f64> = times.iter().map(|t| t.sin() + 0.1 * (random.f64() - 0.5)).collect();
    let band = Bounds::new([0.0], [100.0])?;
    for limit in limits(&[0.1]) {
        row("A fit to a million samples", limit, |solver| {
            Ok(solver.minimize(aliases::objective(&times, &values), &band)?.status)
        });
    }

    let (waves, cube) = (chain::objective(), Bounds::new([-2.0; 1000], [3.0; 1000])?);
    row("1,000 variables in a box", 1.0, |solver| {
        Ok(solver.minimize(waves.clone(), &cube)?.status)
    });
    row("The same in a simplex, with the time to make that", 1.0, |solver| {
        Ok(solver.minimize(waves.clone(), &Simplex::standard())?.status)
    });
    Ok(())
}
