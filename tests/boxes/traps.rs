//! Small inputs over boxes of the kinds that make interval solvers wrong or stuck.

use sbb::Status;
use sbb::prelude::*;

use crate::{assert_ends, assert_proves};

#[test]
fn kink_on_split() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        x[0].abs() + (x[1] - 0.3).powi(2)
    }
    assert_proves(&f::objective(), &Bounds::new([-1.0, -1.0], [1.0, 1.0]).unwrap(), 0.0);
}

#[test]
fn max_of_lines() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].max(-2.0 * x[0]) + 1.0
    }
    assert_proves(&f::objective(), &Bounds::new([-3.0], [3.0]).unwrap(), 1.0);
}

#[test]
fn steep_root() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].powf(0.2) + 1.0
    }
    assert_proves(&f::objective(), &Bounds::new([0.0], [2.0]).unwrap(), 1.0);
}

#[test]
fn edge_of_definition() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        (x[0] - 0.3).sqrt() + x[0]
    }
    assert_proves(&f::objective(), &Bounds::new([-1.0], [1.0]).unwrap(), 0.3);
}

#[test]
fn negative_base() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].powf(3.0)
    }
    assert_proves(&f::objective(), &Bounds::new([-3.0], [1.0]).unwrap(), -27.0);
}

#[test]
fn constant_base() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        3.0_f64.powf(x[0]) - 2.0 * x[0]
    }
    assert_proves(&f::objective(), &Bounds::new([-2.0], [2.0]).unwrap(), 0.7298309898622763);
}

#[test]
fn midpoint_is_minimizer() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        2.0 + (x[0] + x[1]).abs() * (x[0].powi(2) + x[1].powi(2)) + x[1].abs()
    }
    assert_proves(&f::objective(), &Bounds::new([-2.0, -2.0], [2.0, 2.0]).unwrap(), 2.0);
}

#[test]
fn three_corners() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        -(x[0] / (x[1] + 1.0) + x[1] / (x[0] + 1.0))
    }
    assert_proves(&f::objective(), &Bounds::new([0.0, 0.0], [1.0, 1.0]).unwrap(), -1.0);
}

#[test]
fn flat_valley() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        x[0].powi(2) - 2.0 * x[0] * x[1] + x[1].powi(2)
    }
    assert_proves(&f::objective(), &Bounds::new([-1.0, -2.0], [2.0, 1.0]).unwrap(), 0.0);
}

#[test]
fn needle() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].powi(2) - 2.0 * (-1e12 * (x[0] - 0.7123).powi(2)).exp()
    }
    assert_proves(&f::objective(), &Bounds::new([-1.0], [1.0]).unwrap(), -1.4926287100002538);
}

#[test]
fn overflow() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].powi(2).exp() - x[0]
    }
    assert_proves(&f::objective(), &Bounds::new([-1000.0], [1000.0]).unwrap(), 0.7729144787799712);
}

#[test]
fn large_angle() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].sin()
    }
    assert_proves(&f::objective(), &Bounds::new([1000000000.0], [1000000007.0]).unwrap(), -1.0);
}

#[test]
fn tangent_near_pole() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        -x[0].tan()
    }
    assert_proves(&f::objective(), &Bounds::new([0.0], [1.5]).unwrap(), -14.101419947171719);
}

#[test]
fn fixed_variable() {
    #[objective]
    fn f(x: &[f64; 2]) -> f64 {
        (x[0] - x[1]).powi(2) + x[1]
    }
    assert_proves(&f::objective(), &Bounds::new([0.0, 2.0], [5.0, 2.0]).unwrap(), 2.0);
}

#[test]
fn log_to_zero() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        x[0].ln()
    }
    assert_ends(&f::objective(), &Bounds::new([0.0], [1.0]).unwrap(), Status::Unbounded);
}

#[test]
fn pole() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        1.0 / x[0]
    }
    assert_ends(&f::objective(), &Bounds::new([-1.0], [2.0]).unwrap(), Status::Unbounded);
}

#[test]
fn nowhere_defined() {
    #[objective]
    fn f(x: &[f64; 1]) -> f64 {
        (-1.0 - x[0].powi(2)).ln()
    }
    assert_ends(&f::objective(), &Bounds::new([-1.0], [1.0]).unwrap(), Status::Infeasible);
}
