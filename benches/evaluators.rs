//! Compiled evaluators against hand-written code and the interpreter, as Markdown:
//! `cargo bench --bench evaluators`. The timings of a line take turns, and the best of each counts.

use std::hint::black_box;
use std::time::Instant;

use sbb::__private::interpreted;
use sbb::{Bounds, Interval, Method, Monotonicity, Objective, Simplex, Solver, objective};
use sbb_checks::instances::functions::{hartmann_6, hartmann_6_by_hand};

/// Compiled in the same crate as its negative.
#[objective]
fn wells(x: &[f64; 6]) -> f64 {
    hartmann_6(x)
}

#[objective]
fn negated(x: &[f64; 6]) -> f64 {
    -hartmann_6(x)
}

#[objective]
fn decay(x: &[f64; 3], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum()
}

#[objective]
fn rosenbrock(x: &[f64; 50]) -> f64 {
    x.windows(2).map(|w| 100.0 * (w[1] - w[0] * w[0]).powi(2) + (1.0 - w[0]).powi(2)).sum()
}

#[objective]
fn growth(&[rate, room]: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
    let (mut size, mut misfit) = (0.1, 0.0);
    for (step, seen) in samples {
        size += 0.01 * step * rate * size * (1.0 - size / room);
        misfit += (size - seen).powi(2);
    }
    misfit
}

fn decay_by_hand(x: &[f64; 3], samples: &[(f64, f64)]) -> (f64, [f64; 3]) {
    let (mut value, mut sums) = (0.0, [0.0; 3]);
    for &(t, y) in samples {
        let factor = (-x[1] * t).exp();
        let residual = x[0] * factor + x[2] - y;
        value += residual * residual;
        sums = [sums[0] + residual * factor, sums[1] + residual * factor * t, sums[2] + residual];
    }
    (value, [2.0 * sums[0], -2.0 * x[0] * sums[1], 2.0 * sums[2]])
}

/// Prints the nanoseconds for each of `count` things in a call of `first` and of `second`.
fn line<A, B>(
    name: &str,
    count: usize,
    mut first: impl FnMut() -> A,
    mut second: impl FnMut() -> B,
) {
    fn time<T>(calls: u32, work: &mut impl FnMut() -> T) -> f64 {
        let start = Instant::now();
        (0..calls).for_each(|_| _ = black_box(work()));
        1e9 * start.elapsed().as_secs_f64() / f64::from(calls)
    }
    let (begun, mut best) = (Instant::now(), [f64::INFINITY; 2]);
    let calls = (2e5 / time(3, &mut first)).ceil() as u32;
    while begun.elapsed().as_secs_f64() < 1.0 {
        best = [best[0].min(time(calls, &mut first)), best[1].min(time(calls, &mut second))];
    }
    let [first, second] = best.map(|time| time / count as f64);
    println!("| {name} | {first:.1} | {second:.1} | {:.2} |", first / second);
}

fn enclosures<const N: usize>(name: &str, count: usize, bind: impl Fn() -> Objective<N>) {
    let side = |k: usize| Interval::from(0.3).hull((0.4 + 0.001 * k as f64).into());
    let cells: Vec<[Interval; N]> = (0..64).map(|k| [side(k); N]).collect();
    let [compiled, plain] = [bind(), interpreted(&bind)].map(|one| one.evaluator().unwrap());
    let name = format!("{name}: gradient enclosure, against the interpreter");
    let (first, second) =
        (|| compiled.enclose_gradients(&cells), || plain.enclose_gradients(&cells));
    line(&name, count * cells.len(), first, second);
}

fn main() -> Result<(), sbb::Error> {
    println!("| Work | Compiled, ns | The other, ns | Ratio |\n|---|--:|--:|--:|");
    let (mut evaluator, x) = (hartmann_6::objective().evaluator()?, [0.3; 6]);
    let name = "Hartmann 6: gradient, against hand-written code";
    line(name, 1, || evaluator.gradient(black_box(&x)), || hartmann_6_by_hand(black_box(&x)));
    enclosures("Hartmann 6", 1, hartmann_6::objective);
    enclosures("Rosenbrock 50", 1, rosenbrock::objective);

    let mut rng = fastrand::Rng::with_seed(1);
    let mut samples = |count: usize| -> Vec<(f64, f64)> {
        let times = (0..count).map(|k| 5.0 * (k as f64 + 0.5) / count as f64);
        times.map(|t| (t, 2.0 * (-t).exp() + 0.5 + 0.1 * (rng.f64() - 0.5))).collect()
    };
    for count in [50, 10_000] {
        let (data, x) = (samples(count), [1.5, 0.7, 0.2]);
        let mut evaluator = decay::objective(&data).evaluator()?;
        let name = format!("Fit, a sample of {count}");
        line(
            &format!("{name}: gradient, against hand-written code"),
            count,
            || evaluator.gradient(black_box(&x)),
            || decay_by_hand(black_box(&x), &data),
        );
        enclosures(&name, count, || decay::objective(&data));
    }
    let data = samples(50);
    enclosures("Recurrence, a step of 50", 50, || growth::objective(&data));

    let solver = Solver::new().threads(1);
    let domain = Bounds::new([0.0, 0.0, -5.0], [10.0, 5.0, 5.0])?;
    let solve = || solver.minimize(decay::objective(&data), &domain);
    line("Fit, a sample of 50: proof, against the interpreter", 50, solve, || interpreted(solve));
    let (cells, simplex) = (20_000, Simplex::corner());
    let solver = solver.method(Method::Simplicial(Monotonicity::LocalSearch)).cell_limit(cells);
    line(
        "Hartmann 6, a simplex: `maximize` of `-f`, against `minimize` of `f`",
        solver.minimize(wells::objective(), &simplex)?.stats.cells as usize,
        || solver.maximize(negated::objective(), &simplex),
        || solver.minimize(wells::objective(), &simplex),
    );
    Ok(())
}
