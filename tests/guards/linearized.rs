//! Shapes that mislead a linearization. No lower bound may exceed a value on a grid.

use std::f64::consts::SQRT_2;

use sbb::Interval;
use sbb::model::{Expr, Model};
use sbb::prelude::*;

#[objective]
fn shape(x: &[f64; 2], kind: usize, a: f64) -> f64 {
    let (u, v) = (x[0] - a, x[1]);
    let fit = (u * v - 0.5).powi(2) + (u + v * v - 1.0).powi(2) + (v.sin() - 0.25 * u).powi(2);
    match kind {
        0 => fit,
        1 => fit - 2.0 * (u * u - v).powi(2),
        2 => fit + (if u > 1.0 { u - 1.5 } else { 3.0 + u * v }).powi(2),
        3 => fit + (u.atan2(-1.0 - v * v) + 3.0).powi(2) + (0.1 / u - v).powi(2),
        4 => (u.powi(-2) + 1.0).ln() + u + v * v,
        5 => (3.0 * u).sin() + (4.0 * v).cos() + 0.1 * u * v,
        6 => u.min(v * v - u) + 0.5 * u * u,
        _ => (u * v).sqrt() - (u + 1.0).ln() + 0.3 * u * u + v,
    }
}

#[test]
fn no_linearization_rises_above_the_function() {
    let square = Bounds::new([-2.0; 2], [3.0; 2]).unwrap();
    let step = |index: u32| -2.0 + f64::from(index) / 32.0;
    for (kind, a) in (0..8).flat_map(|kind| [(kind, 0.3), (kind, 1.1)]) {
        let grid = (0..=160).flat_map(|i| (0..=160).map(move |j| [step(i), step(j)]));
        let lowest = grid.map(|x| shape(&x, kind, a)).fold(f64::INFINITY, f64::min);
        for method in crate::box_methods() {
            let solver = Solver::new().method(method).threads(1).cell_limit(150);
            let found = solver.minimize(shape::objective(kind, a), &square).unwrap().minimum;
            assert!(found.lo() <= lowest + 1e-9, "{kind}, {a}, {method:?}: {found:?}");
        }
    }
}

/// The exponent is about 1.047, but its enclosure holds 1, where a power turns from concave to convex.
#[test]
fn the_slopes_of_a_power_hold_for_every_enclosed_exponent() {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=100.0);
    model.minimize(x.powf((SQRT_2 - Expr::from(2.0).sqrt()) * 1e15 + 0.95));
    let (evaluator, side) =
        (model.objective::<1>().evaluator().unwrap(), Interval::new(0.01, 100.0));
    let slope = evaluator.enclose_slopes(&[side.unwrap()], &[1.0]).unwrap().slopes[0];
    assert!(slope.contains((100_f64.powf(1.047) - 1.0) / 99.0), "{slope:?}");
}
