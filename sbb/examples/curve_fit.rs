//! Fits a damped oscillation to samples that are made at run time.
//!
//! The misfit has a local minimum at almost every wrong frequency, so a local method needs a good
//! first guess. The search needs none, and proves that no better fit exists.

use sbb::prelude::*;

struct Sample {
    time: f64,
    height: f64,
}

#[objective(data(time))]
fn oscillation(&[amplitude, damping, frequency]: &[f64; 3], time: f64) -> f64 {
    amplitude * (-damping * time).exp() * (frequency * time).cos()
}

#[objective]
fn misfit(parameters: &[f64; 3], samples: &[Sample]) -> f64 {
    samples.iter().map(|s| (oscillation(parameters, s.time) - s.height).powi(2)).sum()
}

fn main() -> Result<(), sbb::Error> {
    let truth = [2.0, 0.3, 4.5];
    let mut random = fastrand::Rng::with_seed(1);
    let samples: Vec<Sample> = (0..60)
        .map(|_| {
            let (time, noise) = (6.0 * random.f64(), 0.2 * (random.f64() - 0.5));
            Sample { time, height: oscillation(&truth, time) + noise }
        })
        .collect();

    let ranges = Bounds::new([0.0, 0.0, 0.0], [5.0, 2.0, 20.0])?;
    let fit = sbb::minimize(misfit::objective(&samples), &ranges)?;

    println!("{} samples of amplitude, damping and frequency {truth:?}", samples.len());
    println!("their own misfit: {:.6}\n\n{fit}", misfit(&truth, &samples));
    Ok(())
}
