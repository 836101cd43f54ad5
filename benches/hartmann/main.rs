//! What Hartmann 6 costs a cell, in units of G: its value and gradient in hand-written plain f64.
//!
//! `cargo bench --bench hartmann` ends with a Markdown table of best times. G is timed again after
//! every sample of a row, so that a slow spell of the machine cannot flatter it. The feature `inari`
//! adds the baseline.

#[cfg(feature = "inari")]
mod baseline;

use std::array::from_fn;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use sbb::{Interval, Method, Monotonicity, Solver, Status};
use sbb_checks::instances::Instance;
use sbb_checks::instances::functions::{hartmann_6, hartmann_6_by_hand};

const CELLS: usize = 256;

/// The nanoseconds of G, in one short round.
fn time_by_hand() -> f64 {
    const CALLS: u32 = 200_000;
    let begun = Instant::now();
    (0..CALLS).for_each(|_| _ = black_box(hartmann_6_by_hand(black_box(&[0.3; 6]))));
    1e9 * begun.elapsed().as_secs_f64() / f64::from(CALLS)
}

/// Runs benchmarks, and keeps the best nanoseconds a cell of each and of G.
struct Table {
    criterion: Criterion,
    unit: f64,
    rows: Vec<(&'static str, f64)>,
}

impl Table {
    fn measure(&mut self, name: &'static str, cells: u64, seconds: u64, mut work: impl FnMut()) {
        let mut best = f64::INFINITY;
        let mut group = self.criterion.benchmark_group("H6");
        group.throughput(Throughput::Elements(cells)).sampling_mode(SamplingMode::Flat);
        group.measurement_time(Duration::from_secs(seconds)).bench_function(name, |bencher| {
            bencher.iter_custom(|runs| {
                let mut total = Duration::ZERO;
                for _ in 0..runs {
                    let begun = Instant::now();
                    work();
                    let elapsed = begun.elapsed();
                    best = best.min(1e9 * elapsed.as_secs_f64() / cells as f64);
                    total += elapsed;
                }
                self.unit = (0..5).map(|_| time_by_hand()).fold(self.unit, f64::min);
                total
            });
        });
        group.finish();
        // A filter on the command line may have left it out.
        self.rows.extend(best.is_finite().then_some((name, best)));
    }

    fn print(&self) {
        println!("| Hartmann 6 | ns a cell | G |\n|---|--:|--:|");
        for (name, time) in
            [("value and gradient in plain f64 (G)", self.unit)].iter().chain(&self.rows)
        {
            println!("| {name} | {time:.0} | {:.1} |", time / self.unit);
        }
    }
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(0);
    let points: Vec<[f64; 6]> = (0..CELLS).map(|_| from_fn(|_| rng.f64())).collect();
    let around = |x: f64| Interval::new(x - 0.01, x + 0.01).unwrap();
    let boxes: Vec<[Interval; 6]> = points.iter().map(|point| point.map(around)).collect();
    let evaluator = hartmann_6::objective().evaluator().unwrap();
    for (point, enclosure) in points.iter().zip(evaluator.enclose_gradients(&boxes)) {
        let (value, gradient) = hartmann_6_by_hand(point);
        assert!(enclosure.value.contains(value));
        assert!(
            enclosure.gradient.iter().zip(gradient).all(|(range, slope)| range.contains(slope))
        );
    }

    let criterion = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(500));
    let mut table =
        Table { criterion: criterion.configure_from_args(), unit: f64::INFINITY, rows: Vec::new() };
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
    table.measure("a whole search under CV+LS", cells, 15, || {
        assert_eq!(instance.solve(&solver).status, Status::Proven);
    });
    table.print();
}
