//! Bounds of cells that a search sets aside, and claims about a search that did not end.

use std::f64::consts::SQRT_2;

use sbb::model::{Expr, Model};
use sbb::prelude::*;
use sbb::{Accelerators, Goal, Method};

/// Its minimum is 0, at a point that no split reaches.
#[objective]
fn bowl(x: &[f64; 2]) -> f64 {
    x.iter().map(|x| 9.0 * x * x - 6.0 * x + 1.0).sum()
}

fn bare() -> Solver {
    Solver::new().threads(1).method(Method::Boxes(Accelerators::NONE))
}

fn assert_encloses(solver: &Solver) {
    let found = solver.minimize(bowl::objective(), &Bounds::new([0.0; 2], [1.0; 2]).unwrap());
    let found = found.unwrap();
    assert!(found.minimum.contains(0.0), "{found}");
}

#[test]
fn finished_cells_count_in_the_lower_bound() {
    assert_encloses(&bare().goal(Goal::AllOptimizers).tolerance(1.0));
}

#[test]
fn the_cells_of_a_dive_count_in_the_lower_bound() {
    for (bytes, cells) in (7..16).flat_map(|bits| (0..12).map(move |k| (1 << bits, 1 + 5 * k))) {
        assert_encloses(&bare().memory_limit(bytes).cell_limit(cells));
    }
}

#[test]
fn a_way_down_that_breaks_a_constraint_proves_nothing() {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=f64::INFINITY);
    model.minimize(-x);
    model.subject_to((x.exp() - x).le(2.0));
    let found = bare().cell_limit(50).solve(&model).unwrap();
    assert!(found.optimum.lo() == f64::NEG_INFINITY && !found.findings.proven_unbounded);
}

/// The constant is about 0.0967, and its enclosure starts at zero.
#[test]
fn a_point_bounds_the_minimum_by_its_upper_end() {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=1.0);
    model.minimize(x + (SQRT_2 - Expr::from(2.0).sqrt()) * 1e15);
    let found = Solver::new().starting_point([0.0]).cell_limit(20).solve(&model).unwrap();
    assert!(found.optimum.contains(0.0967), "{found}");
}
