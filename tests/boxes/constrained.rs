//! Problems with nonlinear constraints. g04 to g24 are from the CEC 2006 test set.

use std::f64::consts::PI;

use sbb::Status;
use sbb::prelude::*;

use crate::{assert_ends, assert_proves_within};

#[test]
fn g04() {
    #[objective]
    fn f(x: &[f64; 5]) -> f64 {
        5.3578547 * x[2].powi(2) + 0.8356891 * x[0] * x[4] + 37.293239 * x[0] - 40792.141
    }
    #[constraint]
    fn g(x: &[f64; 5]) -> bool {
        0.0 <= 85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3]
            - 0.0022053 * x[2] * x[4]
            && 85.334407 + 0.0056858 * x[1] * x[4] + 0.0006262 * x[0] * x[3]
                - 0.0022053 * x[2] * x[4]
                <= 92.0
            && 90.0
                <= 80.51249
                    + 0.0071317 * x[1] * x[4]
                    + 0.0029955 * x[0] * x[1]
                    + 0.0021813 * x[2].powi(2)
            && 80.51249
                + 0.0071317 * x[1] * x[4]
                + 0.0029955 * x[0] * x[1]
                + 0.0021813 * x[2].powi(2)
                <= 110.0
            && 20.0
                <= 9.300961
                    + 0.0047026 * x[2] * x[4]
                    + 0.0012547 * x[0] * x[2]
                    + 0.0019085 * x[2] * x[3]
            && 9.300961
                + 0.0047026 * x[2] * x[4]
                + 0.0012547 * x[0] * x[2]
                + 0.0019085 * x[2] * x[3]
                <= 25.0
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([78.0, 33.0, 27.0, 27.0, 27.0], [102.0, 45.0, 45.0, 45.0, 45.0]).unwrap(),
        -30665.53867178332,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn g06() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3)
    }
    #[constraint]
    fn g(x: &[f64; 2]) -> bool {
        100.0 <= (x[0] - 5.0).powi(2) + (x[1] - 5.0).powi(2)
            && (x[0] - 6.0).powi(2) + (x[1] - 5.0).powi(2) <= 82.81
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([13.0, 0.0], [100.0, 100.0]).unwrap(),
        -6961.81387558015,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn g08() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        -(2.0 * PI * x[0]).sin().powi(3) * (2.0 * PI * x[1]).sin() / (x[0].powi(3) * (x[0] + x[1]))
    }
    #[constraint]
    fn g(x: &[f64; 2]) -> bool {
        x[0].powi(2) - x[1] + 1.0 <= 0.0 && 1.0 - x[0] + (x[1] - 4.0).powi(2) <= 0.0
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([0.0, 0.0], [10.0, 10.0]).unwrap(),
        -0.0958250414180359,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn g24() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        -x[0] - x[1]
    }
    #[constraint]
    fn g(x: &[f64; 2]) -> bool {
        x[1] <= 2.0 * x[0].powi(4) - 8.0 * x[0].powi(3) + 8.0 * x[0].powi(2) + 2.0
            && x[1]
                <= 4.0 * x[0].powi(4) - 32.0 * x[0].powi(3) + 88.0 * x[0].powi(2) - 96.0 * x[0]
                    + 36.0
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([0.0, 0.0], [3.0, 4.0]).unwrap(),
        -5.50801327159536,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn bird_in_disc() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        x[1].sin() * (1.0 - x[0].cos()).powi(2).exp()
            + x[0].cos() * (1.0 - x[1].sin()).powi(2).exp()
            + (x[0] - x[1]).powi(2)
    }
    #[constraint]
    fn g(x: &[f64; 2]) -> bool {
        (x[0] + 5.0).powi(2) + (x[1] + 5.0).powi(2) <= 25.0
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([-10.0, -6.5], [0.0, 0.0]).unwrap(),
        -106.76453674926475,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn portfolio_risk_cap() {
    #[objective]
    fn f(x: &[f64; 4]) -> f64 {
        -(11.5 * x[0] + 9.5 * x[1] + 5.0 * x[2] + 4.0 * x[3])
    }
    #[constraint]
    fn g(x: &[f64; 4]) -> bool {
        1.66 * x[0].powi(2)
            + 0.64 * x[1].powi(2)
            + x[2].powi(2)
            + 0.1 * x[3].powi(2)
            + 0.68 * x[0] * x[1]
            + 1.16 * x[0] * x[2]
            - 0.02 * x[0] * x[3]
            + 0.08 * x[1] * x[2]
            - 0.02 * x[1] * x[3]
            + 0.02 * x[2] * x[3]
            <= 0.3
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Simplex::standard(),
        -8.257395191722274,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn blend() {
    #[objective]
    fn f(x: &[f64; 4]) -> f64 {
        4.0 * x[0] + 3.0 * x[1] + 6.0 * x[2] + x[3]
    }
    #[constraint]
    fn g(x: &[f64; 4]) -> bool {
        2.2 <= 3.0 * x[0] + x[1] + 4.0 * x[2] + 5.0 * x[0] * x[1] - 6.0 * x[1] * x[2]
            + 2.0 * x[2] * x[3]
            && x[3] + 4.0 * x[0] * x[3] - 3.0 * x[1] * x[2] + x[0].powi(2) <= 0.45
    }
    let point = assert_proves_within(
        &f::objective().subject_to(g::constraint()),
        &Simplex::standard(),
        2.953760068274572,
        1e-7,
    );
    assert!(g(&point));
}

#[test]
fn disjoint_discs() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        x[0] + x[1]
    }
    #[constraint]
    fn g(x: &[f64; 2]) -> bool {
        x[0].powi(2) + x[1].powi(2) <= 1.0 && (x[0] - 2.0).powi(2) + (x[1] - 2.0).powi(2) <= 1.0
    }
    assert_ends(
        &f::objective().subject_to(g::constraint()),
        &Bounds::new([-5.0, -5.0], [5.0, 5.0]).unwrap(),
        Status::Infeasible,
    );
}
