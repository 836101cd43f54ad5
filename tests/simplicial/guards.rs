//! Cells that only look monotone.

use sbb::Objective;
use sbb::prelude::*;

use crate::{TESTS, solver};

#[track_caller]
fn assert_keeps<const N: usize>(objective: &Objective<N>, vertices: &[[f64; N]], minimum: f64) {
    let domain = Simplex::new(vertices).unwrap();
    for test in TESTS {
        let found = solver(test).cell_limit(500).minimize(objective.clone(), &domain).unwrap();
        assert!(found.minimum.contains(minimum), "{found}");
    }
}

#[test]
fn a_slope_of_one_sign_says_nothing_across_a_jump() {
    #[objective]
    fn stepped(x: f64, y: f64) -> f64 {
        x + y + if (x - 0.25).abs().max((y - 0.25).abs()) <= 0.125 { -1.0 } else { 0.0 }
    }
    assert_keeps(&stepped::objective(), &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], -0.75);
}
