//! Random standard quadratic programs on one thread, as Markdown: `cargo bench --bench quadratics`.

use std::time::{Duration, Instant};

use sbb::prelude::*;
use sbb::{Objective, Status};
use sbb_checks::programs::{Family, symmetric};

const SEEDS: u64 = 9;

#[objective(N = [10, 20, 50, 100])]
fn form<const N: usize>(x: &[f64; N], q: &[[f64; N]; N]) -> f64 {
    (0..N)
        .map(|i| x[i] * (q[i][i] * x[i] + 2.0 * (0..i).map(|j| q[i][j] * x[j]).sum::<f64>()))
        .sum()
}

/// The median and the worst time, binding of the data included, and how many were not proven.
fn column<const N: usize>(bind: fn(&[[f64; N]; N]) -> Objective<N>, family: Family) -> String {
    let simplex = Simplex::<N>::standard();
    let solver = Solver::new().threads(1).time_limit(Duration::from_secs(1));
    let (mut times, mut open) = (Vec::new(), 0);
    for seed in 0..SEEDS {
        let (q, begun) = (family.matrix(N, seed), Instant::now());
        let solution = solver.minimize(bind(&symmetric(|i, j| q[i][j] as f64)), &simplex);
        times.push(1e3 * begun.elapsed().as_secs_f64());
        open += usize::from(solution.expect("the data are finite").status != Status::Proven);
    }
    times.sort_by(f64::total_cmp);
    let worst =
        if open > 0 { format!("{open} open") } else { format!("{:.2}", times[times.len() - 1]) };
    format!("{:.2} ({worst})", times[times.len() / 2])
}

fn main() {
    println!("| Family | n = 10 | n = 20 | n = 50 | n = 100 |\n|---|--:|--:|--:|--:|");
    for family in Family::ALL {
        let columns = [
            column::<10>(form::objective, family),
            column::<20>(form::objective, family),
            column::<50>(form::objective, family),
            column::<100>(form::objective, family),
        ];
        println!("| {family:?} | {} |", columns.join(" | "));
    }
}
