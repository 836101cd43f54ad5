//! Problems with many constraints or integers, which `Method::Auto` gives to linear relaxations.

mod integers;
mod linear;
mod nonconvex;
mod runs;

use sbb::model::{Expr, Model, Solution};
use sbb::{Solver, Status};

const FREE: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

fn variables(model: &mut Model, count: usize, lo: f64, hi: f64) -> Vec<Expr> {
    (0..count).map(|index| model.variable(format!("x{index}"), lo..=hi)).collect()
}

fn dot(x: &[Expr], weights: &[f64]) -> Expr {
    x.iter().zip(weights).map(|(&x, &weight)| x * weight).sum()
}

/// Proves the optimum within this many cells, far fewer than boxes alone would take. Equalities
/// are relaxed, which may move it a little.
#[track_caller]
fn proves(model: &Model, optimum: f64, cells: u64) -> Solution {
    let solver = Solver::new().threads(1).relative_tolerance(1e-6).cell_limit(cells);
    let solution = solver.solve(model).unwrap();
    let slack =
        if solution.equality_tolerance.is_some() { 1e-7 } else { 1e-12 } * optimum.abs().max(1.0);
    assert_eq!(solution.status, Status::Proven, "{solution}");
    assert!(
        solution.optimum.lo() <= optimum + slack && optimum - slack <= solution.optimum.hi(),
        "{optimum}: {solution}"
    );
    solution
}
