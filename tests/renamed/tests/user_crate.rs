//! The attributes under another crate name, and a call into another crate.

use prover::prelude::*;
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

mod compiled;
