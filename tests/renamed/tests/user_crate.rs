//! The attributes under another crate name, a call into another crate, and straight-line code.

use prover::prelude::*;
use prover::Interval;
use sbb_renamed::distance;

#[objective]
fn total(x: &[f64; 2]) -> f64 {
    distance(x[0]) + sbb_renamed::distance(2.0 * x[1])
}

#[test]
fn a_renamed_crate_and_a_foreign_callee_work() {
    let mut evaluator = total::objective().evaluator().unwrap();
    assert_eq!(evaluator.gradient(&[1.25, 0.375]), Some((1.25, [2.0, 2.0])));
}

#[test]
fn a_model_of_another_crate_works() {
    #[objective]
    fn energy(length: f64, spring: &sbb_renamed::springs::Spring) -> f64 {
        spring.energy(length)
    }
    let objective = energy::objective(&sbb_renamed::springs::Spring::new(3.0));
    assert_eq!(objective.evaluator().unwrap().gradient(&[1.25]), Some((3.25, [6.0])));
}

/// Every operation that the macro can emit.
#[objective]
fn medley(&[x, y]: &[f64; 2], w: &[f64; 2]) -> f64 {
    let powers = x.powi(5) - y.sqrt() / x + x.cbrt() * w[0] + y.powf(x) + x.powf(0.3).recip();
    let growth = (-x).exp() + y.exp_m1() * x.ln_1p() + x * x.ln() + y.sinh() * x.tanh();
    let angles = x.sin() * y.tan() + x.asin() + y.acos() * x.atan() + y.atan2(x - w[1]);
    let corners = (x - y).abs() + x.min(0.5) * y.max(0.4) + if x >= y { x } else { y * y };
    powers + 0.1 * growth - angles * w[1] + corners
}

/// The product of the factors underflows, so the step that scales by it must not run as planned.
#[objective]
fn tiny(&[x, y]: &[f64; 2]) -> f64 {
    (x - 0.5) * (1e-200 * 1e-200) + y
}

#[test]
fn straight_line_code_agrees_with_the_interpreter() {
    let close = |wide: Interval, tight: Interval| {
        wide.contains(tight.midpoint()) && wide.width() <= tight.width() + 1e-9
    };
    let cells: Vec<_> = (1..9)
        .map(|k| [0.11 * f64::from(k), 0.95 - 0.1 * f64::from(k)].map(Interval::from))
        .collect();
    for objective in
        [medley::objective(&[-2.0, 0.7]), medley::objective(&[0.0, 1.0]), tiny::objective()]
    {
        let mut evaluator = objective.evaluator().unwrap();
        for (cell, lanes) in cells.iter().zip(evaluator.enclose_gradients(&cells)) {
            let scalar = evaluator.enclose_gradient(cell);
            assert!(close(lanes.value, scalar.value), "{lanes:?} against {scalar:?}");
            assert!((0..2).all(|i| close(lanes.gradient[i], scalar.gradient[i])));
            assert_eq!(lanes.regularity, scalar.regularity);
        }
    }
}
