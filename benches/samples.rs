//! How the cost of a sum over data grows with its length, as Markdown: `cargo bench --bench samples`.

use std::hint::black_box;
use std::time::Instant;

use sbb::{Bounds, Interval, Solver, objective};

#[objective]
fn misfit(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum()
}

/// The fastest of a few runs, in nanoseconds for each of `count` samples.
fn time<T>(count: u32, mut run: impl FnMut() -> T) -> f64 {
    let seconds = (0..5).map(|_| {
        let start = Instant::now();
        black_box(run());
        start.elapsed().as_secs_f64()
    });
    1e9 * seconds.fold(f64::INFINITY, f64::min) / f64::from(count)
}

fn main() -> Result<(), sbb::Error> {
    let point = [1.5, 0.7, 0.2];
    let cell = point.map(|x| Interval::from(x).hull((x + 0.1).into()));
    let domain = Bounds::new([0.0, 0.0, -5.0], [10.0, 5.0, 5.0])?;
    let solver = Solver::new().threads(1).relative_tolerance(1e-4);
    println!(
        "| Samples | Copying | Binding | Plain function | Gradient | Its enclosure | Proof | Peak memory |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    for count in [1_000, 10_000, 1_000_000] {
        let mut rng = fastrand::Rng::with_seed(1);
        let times = (0..count).map(|k| 5.0 * f64::from(k) / f64::from(count));
        let samples: Vec<_> =
            times.map(|t| (t, 2.0 * (-t).exp() + 0.5 + 0.1 * (rng.f64() - 0.5))).collect();
        let start = Instant::now();
        let solution = solver.minimize(misfit::objective(&samples), &domain)?;
        let (seconds, memory) = (start.elapsed().as_secs_f64(), peak_memory());
        assert_eq!(solution.status, sbb::Status::Proven);
        let mut evaluator = misfit::objective(&samples).evaluator()?;
        println!(
            "| {count} | {:.0} | {:.0} | {:.0} | {:.0} | {:.0} | {seconds:.2} s | {memory} |",
            time(count, || black_box(&samples).iter().copied().unzip::<_, _, Vec<f64>, Vec<f64>>()),
            time(count, || misfit::objective(black_box(&samples))),
            time(count, || misfit(black_box(&point), &samples)),
            time(count, || evaluator.gradient(black_box(&point))),
            time(count, || evaluator.enclose_gradient(black_box(&cell))),
        );
    }
    Ok(())
}

/// Of the whole process so far, where Linux tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.trim().trim_end_matches(" kB").parse::<u64>().ok());
    kilobytes.map_or("unknown".to_owned(), |kilobytes| format!("{} MB", kilobytes / 1000))
}
