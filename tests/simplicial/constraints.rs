//! Constraints under `Method::Simplicial`.

use sbb::Status;
use sbb::prelude::*;

use crate::{assert_proves, solutions};

const TRIANGLE: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];

#[objective]
fn slope(x: &[f64; 2]) -> f64 {
    x[0] + 2.0 * x[1]
}

#[constraint]
fn near(x: &[f64; 2], centre: &[f64; 2], radius: f64) -> bool {
    (x[0] - centre[0]).powi(2) + (x[1] - centre[1]).powi(2) <= radius * radius
}

/// The objective is monotone everywhere, so only the constraint holds the minimizer in place.
#[test]
fn a_minimizer_on_an_active_constraint_is_kept() {
    let objective = slope::objective().subject_to(near::constraint(&[0.375, 0.375], 0.125));
    assert_proves(&objective, &TRIANGLE, 1.125 - 0.125 * 5.0_f64.sqrt());
}

#[test]
fn a_slack_constraint_leaves_monotonicity_in_use() {
    let objective = slope::objective().subject_to(near::constraint(&[0.0; 2], 5.0));
    assert_proves(&objective, &TRIANGLE, 0.0);
}

#[test]
fn a_flat_function_still_gets_a_feasible_point() {
    #[objective]
    fn flat(x: &[f64; 2]) -> f64 {
        1.0 + 0.0 * x[0]
    }
    let objective = flat::objective().subject_to(near::constraint(&[0.3, 0.4], 0.001));
    assert_proves(&objective, &TRIANGLE, 1.0);
}

#[test]
fn the_only_feasible_points_may_lie_on_the_border() {
    #[constraint]
    fn spent(x: &[f64; 2]) -> bool {
        x[0] + x[1] >= 1.0
    }
    assert_proves(&slope::objective().subject_to(spent::constraint()), &TRIANGLE, 1.0);
}

#[test]
fn infeasibility_is_proven() {
    let objective = slope::objective().subject_to(near::constraint(&[0.75, 0.75], 0.35));
    for solution in solutions(&objective, &TRIANGLE) {
        assert_eq!((solution.status, solution.point), (Status::Infeasible, None));
    }
}
