//! What Hartmann 6 costs a cell, in units of G: its value and gradient in hand-written plain f64.
//!
//! `cargo bench --bench hartmann` ends with a Markdown table. The feature `inari` adds the baseline.

#[cfg(feature = "inari")]
mod baseline;

use std::array::from_fn;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use sbb::{Interval, Method, Monotonicity, Solver, Status};
use sbb_checks::instances::Instance;
use sbb_checks::instances::functions::{CENTRE, DEPTH, STEEPNESS, hartmann_6};

const CELLS: usize = 256;

fn by_hand(x: &[f64; 6]) -> (f64, [f64; 6]) {
    let (mut value, mut gradient) = (0.0, [0.0; 6]);
    for well in 0..4 {
        let offset: [f64; 6] = from_fn(|j| x[j] - CENTRE[well][j]);
        let pull: [f64; 6] = from_fn(|j| STEEPNESS[well][j] * offset[j]);
        let height = DEPTH[well] * (-(0..6).map(|j| pull[j] * offset[j]).sum::<f64>()).exp();
        value -= height;
        for j in 0..6 {
            gradient[j] += 2.0 * height * pull[j];
        }
    }
    (value, gradient)
}

/// Runs benchmarks, and keeps the median time a cell of each.
struct Table {
    criterion: Criterion,
    rows: Vec<(&'static str, f64)>,
}

impl Table {
    fn measure(&mut self, name: &'static str, cells: u64, seconds: u64, mut work: impl FnMut()) {
        let mut samples = Vec::new();
        let mut group = self.criterion.benchmark_group("H6");
        group.throughput(Throughput::Elements(cells)).sampling_mode(SamplingMode::Flat);
        group.measurement_time(Duration::from_secs(seconds)).bench_function(name, |bencher| {
            bencher.iter_custom(|runs| {
                let begun = Instant::now();
                (0..runs).for_each(|_| work());
                let elapsed = begun.elapsed();
                samples.push(1e9 * elapsed.as_secs_f64() / (runs * cells) as f64);
                elapsed
            });
        });
        group.finish();
        // Those before are the warm-up.
        let mut samples = samples.split_off(samples.len().saturating_sub(SAMPLES));
        samples.sort_by(f64::total_cmp);
        self.rows.extend(samples.get(samples.len() / 2).map(|&median| (name, median)));
    }

    fn print(&self) {
        let unit = self.rows.iter().find(|row| row.0 == PLAIN).map_or(f64::NAN, |row| row.1);
        println!("| Hartmann 6 | ns a cell | G |\n|---|--:|--:|");
        for (name, time) in &self.rows {
            println!("| {name} | {time:.0} | {:.1} |", time / unit);
        }
    }
}

const SAMPLES: usize = 10;
const PLAIN: &str = "value and gradient in plain f64 (G)";

fn main() {
    let mut rng = fastrand::Rng::with_seed(0);
    let points: Vec<[f64; 6]> = (0..CELLS).map(|_| from_fn(|_| rng.f64())).collect();
    let around = |x: f64| Interval::new(x - 0.01, x + 0.01).unwrap();
    let boxes: Vec<[Interval; 6]> = points.iter().map(|point| point.map(around)).collect();
    let evaluator = hartmann_6::objective().evaluator().unwrap();
    for (point, enclosure) in points.iter().zip(evaluator.enclose_gradients(&boxes)) {
        let (value, gradient) = by_hand(point);
        assert!(enclosure.value.contains(value));
        assert!(
            enclosure.gradient.iter().zip(gradient).all(|(range, slope)| range.contains(slope))
        );
    }

    let criterion =
        Criterion::default().sample_size(SAMPLES).warm_up_time(Duration::from_millis(500));
    let mut table = Table { criterion: criterion.configure_from_args(), rows: Vec::new() };
    table.measure(PLAIN, CELLS as u64, 1, || {
        for point in black_box(&points) {
            black_box(by_hand(point));
        }
    });
    table.measure("interval value and gradient", CELLS as u64, 1, || {
        black_box(evaluator.enclose_gradients(black_box(&boxes)));
    });
    #[cfg(feature = "inari")]
    table.measure("the same by dual numbers over inari", CELLS as u64, 1, || {
        for sides in black_box(&boxes) {
            black_box(baseline::hartmann_6(sides));
        }
    });
    let instance = Instance::named("H6");
    let solver = Solver::new().method(Method::Simplicial(Monotonicity::LocalSearch)).threads(1);
    let cells = instance.solve(&solver).stats.cells;
    table.measure("a whole search under CV+LS", cells, 6, || {
        assert_eq!(instance.solve(&solver).status, Status::Proven);
    });
    table.print();
}
