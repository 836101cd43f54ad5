//! What constraints mean, and what a run says when it knows no feasible point.

use sbb::Status;
use sbb::prelude::*;

use crate::{assert_ends, assert_proves, assert_proves_within, solver};

#[objective]
fn sum(x: &[f64; 2]) -> f64 {
    x[0] + x[1]
}

#[constraint]
fn in_disc(x: &[f64; 2], centre: f64) -> bool {
    (x[0] - centre).powi(2) + (x[1] - centre).powi(2) < 1.0
}

#[constraint]
fn on_circle(x: &[f64; 2]) -> bool {
    x[0] * x[0] + x[1] * x[1] == 2.0
}

fn square() -> Bounds<2> {
    Bounds::new([-3.0; 2], [3.0; 2]).unwrap()
}

#[test]
fn a_strict_inequality_is_its_closure() {
    assert_proves(
        &sum::objective().subject_to(in_disc::constraint(0.0)),
        &square(),
        -(2.0_f64.sqrt()),
    );
}

#[test]
fn constraints_chain() {
    let lens =
        sum::objective().subject_to(in_disc::constraint(0.0)).subject_to(in_disc::constraint(1.0));
    assert_proves(&lens, &square(), 2.0 - 2.0_f64.sqrt());
    assert_ends(&lens.subject_to(in_disc::constraint(-1.0)), &square(), Status::Infeasible);
}

#[test]
fn an_equality_holds_within_its_tolerance() {
    let objective = sum::objective().subject_to(on_circle::constraint());
    assert_proves_within(&objective, &square(), -2.0, 1e-8);
    let loose = solver().equality_tolerance(2.5).minimize(objective, &square()).unwrap();
    assert!(loose.status == Status::Proven && loose.minimum.contains(-3.0), "{loose:?}");
    assert_eq!(loose.equality_tolerance, Some(2.5));
}

#[test]
fn a_constraint_excludes_the_points_where_it_is_undefined() {
    #[constraint]
    fn root(x: &[f64; 2]) -> bool {
        (x[0] - 0.5).sqrt() + x[1].ln() >= -50.0 && x[1] >= 0.25
    }
    assert_proves(&sum::objective().subject_to(root::constraint()), &square(), 0.75);
}

#[test]
fn a_feasible_set_without_a_float_is_neither_found_nor_called_infeasible() {
    #[constraint]
    fn at_root_two(x: &[f64; 2]) -> bool {
        (x[0] * x[0] - 2.0).powi(2) + x[1] * x[1] <= 0.0
    }
    let solution = solver()
        .minimize(sum::objective().subject_to(at_root_two::constraint()), &square())
        .unwrap();
    assert_eq!((solution.status, solution.point), (Status::PrecisionLimit, None));
    assert!(solution.minimum.contains(-(2.0_f64.sqrt())) && solution.minimum.hi() == f64::INFINITY);
}

#[test]
fn a_constant_objective_asks_for_any_feasible_point() {
    #[objective]
    fn nothing(x: &[f64; 2]) -> f64 {
        0.0 * x[0]
    }
    #[constraint]
    fn speck(x: &[f64; 2]) -> bool {
        (5.0 * x[0]).sin() + (x[0] - 1.6).powi(2) + (x[1] - x[0]).abs() <= -0.55
    }
    assert!(speck(&assert_proves(
        &nothing::objective().subject_to(speck::constraint()),
        &square(),
        0.0
    )));
}

#[test]
fn a_maximum_respects_constraints() {
    let solution = solver()
        .maximize(sum::objective().subject_to(in_disc::constraint(1.0)), &square())
        .unwrap();
    assert_eq!(solution.status, Status::Proven);
    assert!(solution.maximum.contains(2.0 + 2.0_f64.sqrt()), "{solution:?}");
}
