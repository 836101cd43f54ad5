//! How the time of `Method::Auto` grows with the dimension, on one thread, as Markdown:
//! `cargo bench --bench dimension`. A column ends at its first run that a minute does not finish.

use std::array::from_fn;
use std::f64::consts::PI;
use std::time::{Duration, Instant};

use sbb::prelude::*;
use sbb::{Objective, Status};
use sbb_checks::instances::staircase;
use sbb_checks::programs::{Family, symmetric};

#[objective(N = [2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 40, 64, 100, 128])]
fn levy<const N: usize>(x: &[f64; N]) -> f64 {
    let w = x.map(|x| 1.0 + (x - 1.0) / 4.0);
    let well = |w: &f64| (w - 1.0).powi(2) * (1.0 + 10.0 * (PI * w + 1.0).sin().powi(2));
    let last = (w[N - 1] - 1.0).powi(2) * (1.0 + (2.0 * PI * w[N - 1]).sin().powi(2));
    (PI * w[0]).sin().powi(2) + w[..N - 1].iter().map(well).sum::<f64>() + last
}

#[objective(N = [2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 40, 64, 100, 128])]
fn styblinski_tang<const N: usize>(x: &[f64; N]) -> f64 {
    0.5 * x.iter().map(|x| x.powi(4) - 16.0 * x.powi(2) + 5.0 * x).sum::<f64>()
}

#[objective(N = [2, 4, 6, 8, 10, 12, 14, 16, 20, 24, 32, 40, 64, 100, 128])]
fn form<const N: usize>(x: &[f64; N], q: &[[f64; N]; N]) -> f64 {
    (0..N).map(|i| x[i] * (0..N).map(|j| q[i][j] * x[j]).sum::<f64>()).sum()
}

/// A simplex with a facet that cuts off the function's own minimizer, `[minimizer; N]`.
fn cut<const N: usize>(minimizer: f64, width: f64) -> Simplex<N> {
    let steps = staircase([0.0; N], [width; N]);
    let centroid = |axis: usize| steps[2..].iter().map(|step| step[axis]).sum::<f64>() / N as f64;
    let corner =
        from_fn(|axis| minimizer - centroid(axis) + 0.15 * (steps[1][axis] - centroid(axis)));
    Simplex::new(&staircase(corner, [width; N])).expect("the vertices are independent")
}

fn entry<const N: usize>(objective: Objective<N>, domain: &Simplex<N>, going: &mut bool) -> String {
    if !*going {
        return String::new();
    }
    let (solver, begun) =
        (Solver::new().threads(1).time_limit(Duration::from_secs(60)), Instant::now());
    let solution = solver.minimize(objective, domain).expect("the data are finite");
    *going = solution.status == Status::Proven;
    let milliseconds = 1e3 * begun.elapsed().as_secs_f64();
    let digits = if milliseconds < 10.0 { 2 } else { 0 };
    if *going {
        format!("{milliseconds:.digits$} ({})", solution.stats.cells)
    } else {
        "open".into()
    }
}

fn random<const N: usize>(family: Family) -> [[f64; N]; N] {
    let q = family.matrix(N, 0);
    symmetric(|i, j| q[i][j] as f64)
}

fn main() {
    println!("| n | Levy | Styblinski-Tang | Quadratic, indefinite | Quadratic, nearly convex |");
    println!("|--:|--:|--:|--:|--:|");
    let mut going = [true; 4];
    macro_rules! rows {
        ($($n:literal)*) => {$(
            let entries = [
                entry(levy::objective::<$n>(), &cut(1.0, 10.0), &mut going[0]),
                entry(styblinski_tang::objective::<$n>(), &cut(-2.903_534, 5.0), &mut going[1]),
                entry(form::objective::<$n>(&random(Family::Indefinite)), &Simplex::standard(), &mut going[2]),
                entry(form::objective::<$n>(&random(Family::NearlyConvex)), &Simplex::standard(), &mut going[3]),
            ];
            println!("| {} | {} |", $n, entries.join(" | "));
        )*};
    }
    rows!(2 4 6 8 10 12 14 16 20 24 32 40 64 100 128);
}
