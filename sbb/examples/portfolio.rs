//! Proves the best split of a budget over four assets: `cargo run --release --example portfolio`.
//!
//! The data are those of Casado, G.-Tóth, Hendrix and Messine (2023), appendix A.

use sbb::prelude::*;

/// Ten times the variance of a portfolio, less its expected return.
#[objective]
fn risk(x: &[f64; 4], covariance: &[[f64; 4]; 4], mean: &[f64; 4]) -> f64 {
    let (mut variance, mut gain) = (0.0, 0.0);
    for i in 0..4 {
        gain += mean[i] * x[i];
        for j in 0..4 {
            variance += covariance[i][j] * x[i] * x[j];
        }
    }
    10.0 * variance - gain
}

fn main() -> Result<(), sbb::Error> {
    let mean = [11.5, 9.5, 5.0, 4.0];
    let covariance = [
        [1.66, 0.34, 0.58, -0.01],
        [0.34, 0.64, 0.04, -0.01],
        [0.58, 0.04, 1.00, 0.01],
        [-0.01, -0.01, 0.01, 0.10],
    ];
    // No share is negative, and together they are at most 1.
    let budget = Simplex::new(&[
        [0.0, 0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [0.0, 0.0, 0.0, 1.0],
    ])?;
    let solver = Solver::new().tolerance(1e-9);
    let solution = solver.minimize(risk::objective(&covariance, &mean), &budget)?;
    println!("{solution}");
    Ok(())
}
