//! Functions that jump against their slope, or end.

use sbb::prelude::*;
use sbb::{Method, Monotonicity};

/// It rises everywhere, but is lowest just after its fall.
#[objective]
fn sawtooth(x: &[f64; 2]) -> f64 {
    x[1] + if x[0] >= 0.3125 && x[0] < 0.312_500_1 { x[0] } else { x[0] + 1.0 }
}

/// The same where it has no value below that point.
#[objective]
#[allow(clippy::eq_op)]
fn ledge(x: &[f64; 2]) -> f64 {
    let root = ((x[0] - 0.3125) * (0.312_500_1 - x[0])).sqrt();
    x[0] + x[1] + (root - root)
}

#[test]
fn a_simplex_with_a_jump_is_not_monotone() {
    let triangle = Simplex::new(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]).unwrap();
    for test in
        [Monotonicity::CentroidVertex, Monotonicity::LinearProgram, Monotonicity::LocalSearch]
    {
        let solver = Solver::new().method(Method::Simplicial(test)).threads(1).cell_limit(300);
        for objective in [sawtooth::objective(), ledge::objective()] {
            let found = solver.minimize(objective, &triangle).unwrap();
            assert!(found.minimum.contains(0.3125), "{test:?}: {found}");
        }
    }
}
