//! Rewrites and foldings that hold for most operands, at the operands for which they do not.

use sbb::model::{Expr, Model};
use sbb::{Interval, objective};

fn enclosure(f: fn(Expr, Expr) -> Expr, point: [f64; 2]) -> Interval {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.variable(name, -9.0..=9.0));
    model.minimize(f(x, y));
    model.objective::<2>().evaluator().unwrap().enclose(&point.map(Interval::from)).value
}

/// The `f64` nearest to 1/3 is less by this much.
const THIRD_ERROR: f64 = 1.0 / 3.0 / (1_u64 << 54) as f64;

#[test]
fn what_rounds_is_not_folded() {
    let tiny: [fn(Expr, Expr) -> Expr; 5] = [
        |x, _| x * (Expr::from(1e-30) + 1.0 - 1.0),
        |x, _| x * (Expr::from(1.0) + 1e-30 - 1.0),
        |x, y| x * 1e-30 + x - y,
        |x, y| x + x * 1e-30 - y,
        |x, _| x * (Expr::from(1.0) / 3.0 - 1.0 / 3.0),
    ];
    for (f, value) in tiny.into_iter().zip([1e-30, 1e-30, 1e-30, 1e-30, THIRD_ERROR]) {
        assert!(enclosure(f, [1.0; 2]).contains(value));
    }
}

#[test]
fn signs_and_whole_numbers_are_inferred_with_their_zeros() {
    let at = |f: fn(Expr, Expr) -> Expr| enclosure(f, [-0.5, 0.0]);
    assert!(at(|x, _| x.exp().floor().gt(0.0).select(1.0, 2.0)).contains(2.0));
    assert!(at(|x, _| (x.floor() / 2.0).floor()).contains(-1.0));
    assert!(at(|x, _| x.abs().powi(3)).contains(0.125));
    assert!(at(|x, _| Expr::from(0.0).ge(0.0).select(x, 2.0)).contains(-0.5));
    assert!(at(|x, _| (x.floor() + 1.0).ge(0.0).select(1.0, 2.0)).contains(1.0));
    assert!(at(|x, y| ((x + 1.0) * y.abs()).gt(0.0).select(1.0, 2.0)).contains(2.0));
    assert!(at(|x, y| (y.abs() * (x + 1.0)).gt(0.0).select(1.0, 2.0)).contains(2.0));
}

#[test]
fn data_is_folded_with_its_rounding() {
    #[objective(data(data))]
    fn truncated(x: f64, data: f64) -> f64 {
        x * f64::from((data / 10.0 + 1.0 / 3.0) as i32)
    }
    #[objective]
    fn largest(x: f64, data: &[(f64, f64)]) -> f64 {
        data.iter().fold(x - 9.0, |most, (a, b)| most.max(x * (a / 3.0 - b)))
    }
    let at_one = |f: sbb::Objective<1>| f.evaluator().unwrap().enclose(&[1.0.into()]).value;
    assert!(at_one(truncated::objective(-15.0)).contains(-1.0));
    assert!(at_one(largest::objective(&[(1.0, 1.0 / 3.0)])).contains(THIRD_ERROR));
}
