//! The highest expected return of a fully invested portfolio whose variance stays under a cap.

use sbb::prelude::*;

#[objective]
fn expected_return(weight: &[f64; 4], mean: &[f64; 4]) -> f64 {
    weight.iter().zip(mean).map(|(weight, mean)| weight * mean).sum()
}

#[constraint]
fn within_risk(weight: &[f64; 4], covariance: &[[f64; 4]; 4], cap: f64) -> bool {
    let mut variance = 0.0;
    for i in 0..4 {
        for j in 0..4 {
            variance += covariance[i][j] * weight[i] * weight[j];
        }
    }
    variance <= cap
}

fn main() -> Result<(), sbb::Error> {
    // The four assets of Casado, G.-Tóth, Hendrix and Messine (2023), appendix A.
    let mean = [11.5, 9.5, 5.0, 4.0];
    let covariance = [
        [1.66, 0.34, 0.58, -0.01],
        [0.34, 0.64, 0.04, -0.01],
        [0.58, 0.04, 1.0, 0.01],
        [-0.01, -0.01, 0.01, 0.1],
    ];
    for cap in [0.05, 0.3, 1.0] {
        let portfolio =
            expected_return::objective(&mean).subject_to(within_risk::constraint(&covariance, cap));
        let solution = sbb::maximize(portfolio, &Simplex::standard())?;
        println!("Variance at most {cap}:\n{solution}\n");
    }
    Ok(())
}
