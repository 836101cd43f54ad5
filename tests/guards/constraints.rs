//! Constraints whose slopes mislead.

use std::f64::consts::SQRT_2;

use sbb::model::Model;
use sbb::prelude::*;
use sbb::{Accelerator, Method};

use crate::box_methods;

#[objective]
fn rightward(x: &[f64; 2]) -> f64 {
    x[1] * x[1] - x[0]
}

fn assert_minimum(constraint: &sbb::Constraint<2>, minimum: f64) {
    let square = Bounds::new([0.0, -1.0], [2.0, 1.5]).unwrap();
    for method in box_methods() {
        let solver = Solver::new().method(method).threads(1).cell_limit(2000);
        let objective = rightward::objective().subject_to(constraint.clone());
        let found = solver.minimize(objective, &square).unwrap().minimum;
        assert!(found.contains(minimum), "{method:?}: {found:?}");
    }
}

#[test]
fn a_constraint_may_jump_against_its_slope() {
    #[constraint]
    fn cliff(x: &[f64; 2], edge: f64) -> bool {
        (if x[0] > edge { 3.0 } else { 0.0 }) - x[0] <= 0.0
    }

    #[constraint]
    fn island(x: &[f64; 2], edge: f64) -> bool {
        (if (x[0] - edge).abs() <= 0.03125 { -9.0 } else { 0.0 }) + x[0] <= 0.25
    }

    for edge in [0.7, 1.0, 1.3] {
        assert_minimum(&cliff::constraint(edge), -edge);
        assert_minimum(&island::constraint(edge), -edge - 0.03125);
    }
}

/// The linear program that suggests multipliers takes such cells for infeasible.
#[test]
fn a_steep_well_can_be_the_whole_feasible_set() {
    #[constraint]
    fn well(x: &[f64; 2], at: f64) -> bool {
        (64.0 * (x[0] - at).abs()).min(1.0) + x[0] / 1024.0 - at / 1024.0 <= 0.5 + 1.0 / 131_072.0
    }

    #[constraint]
    fn cusp(x: &[f64; 2], at: f64) -> bool {
        (x[0] - at).max(0.0).powi(8) + (4.0 * (at - x[0])).max(0.0) <= 1.0 / 256.0
    }

    for at in [0.375, 0.6875, 1.3125] {
        assert_minimum(&well::constraint(at), -at - 1.0 / 128.0);
        assert_minimum(&cusp::constraint(at), -at - 0.5);
    }
}

/// `SQRT_2` is above √2, but the enclosure of its square begins at 2.
#[test]
fn a_point_that_may_be_infeasible_is_no_incumbent() {
    #[constraint]
    fn short(x: &[f64; 2]) -> bool {
        x[0] * x[0] <= 2.0
    }

    let solver = Solver::new().starting_point([SQRT_2, 0.0]);
    let objective = rightward::objective().subject_to(short::constraint());
    let found = solver.minimize(objective, &Bounds::new([0.0; 2], [2.0; 2]).unwrap()).unwrap();
    assert!(found.minimum.lo() <= -SQRT_2 && -SQRT_2 < found.minimum.hi());
}

/// The program that suggests multipliers does not look that far.
#[test]
fn all_feasible_points_may_be_huge() {
    let mut model = Model::new();
    let y = model.variable("y", 0.0..=1.0);
    model.minimize(y);
    let far = model.variable("far", 0.0..=2_f64.powi(401));
    model.subject_to((far * 0.5_f64.powi(400) + y).ge(2.75));
    let method = Method::Boxes([Accelerator::Lagrangian].into_iter().collect());
    let found = Solver::new().method(method).threads(1).cell_limit(50).solve(&model).unwrap();
    assert!(found.optimum.contains(0.75), "{found}");
}
