//! How the cost of a sum over data grows with its length, as Markdown: `cargo bench --bench samples`.

use std::hint::black_box;
use std::time::Instant;

use sbb::{Interval, objective};

#[objective]
fn misfit(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum()
}

/// The fastest of a few runs, in nanoseconds for each of `count` samples.
fn time<T>(count: u32, mut run: impl FnMut() -> T) -> f64 {
    let seconds = (0..15).map(|_| {
        let start = Instant::now();
        black_box(run());
        start.elapsed().as_secs_f64()
    });
    1e9 * seconds.fold(f64::INFINITY, f64::min) / f64::from(count)
}

fn main() -> Result<(), sbb::Error> {
    let point = [1.5, 0.7, 0.2];
    let cell = point.map(|x| Interval::from(x).hull((x + 0.1).into()));
    println!("| Samples | Plain function | Binding the data | Gradient | Its enclosure |");
    println!("|--:|--:|--:|--:|--:|");
    for count in [1_000, 10_000] {
        let times = (0..count).map(|k| 5.0 * f64::from(k) / f64::from(count));
        let samples: Vec<_> = times.map(|t| (t, 2.0 * (-t).exp())).collect();
        let mut evaluator = misfit::objective(&samples).evaluator()?;
        println!(
            "| {count} | {:.0} | {:.0} | {:.0} | {:.0} |",
            time(count, || misfit(black_box(&point), &samples)),
            time(count, || misfit::objective(black_box(&samples))),
            time(count, || evaluator.gradient(black_box(&point))),
            time(count, || evaluator.enclose_gradient(black_box(&cell))),
        );
    }
    Ok(())
}
