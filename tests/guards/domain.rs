//! Where a function with an undefined condition has a value.

use sbb::prelude::*;

#[objective]
fn choice(x: &[f64; 1]) -> f64 {
    if x[0].ln() < 0.0 { x[0] } else { 2.0 * x[0] }
}

#[objective]
#[allow(clippy::if_same_then_else)]
fn no_choice(x: &[f64; 1]) -> f64 {
    if x[0].ln() < 0.0 { x[0] } else { x[0] }
}

#[test]
fn a_condition_counts_unless_its_arms_are_identical() {
    let side = Bounds::new([-1.0], [1.0]).unwrap();
    assert!(sbb::minimize(choice::objective(), &side).unwrap().minimum.contains(0.0));
    assert!(sbb::minimize(no_choice::objective(), &side).unwrap().minimum.contains(-1.0));
}
