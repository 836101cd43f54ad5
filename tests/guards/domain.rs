//! Functions that have no value on a part of the domain.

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

/// It falls toward the face `x[0] = 0`, where it has no value.
#[objective]
#[allow(clippy::eq_op)]
fn toward_a_face(x: &[f64; 3], is_linear: bool) -> f64 {
    let share = if is_linear { x[0] + (x[0].ln() - x[0].ln()) } else { x[0].ln().exp() };
    4.0 * share + (x[1] - 0.25).powi(2)
}

#[test]
fn a_cell_is_not_reduced_to_a_face_without_values() {
    for (method, is_linear) in crate::box_methods().flat_map(|way| [(way, false), (way, true)]) {
        let solver = Solver::new().method(method).threads(1).cell_limit(300);
        let on_simplex = solver.minimize(toward_a_face::objective(is_linear), &Simplex::standard());
        let cube = Bounds::new([0.0; 3], [1.0; 3]).unwrap();
        for found in [on_simplex, solver.minimize(toward_a_face::objective(is_linear), &cube)] {
            assert!(found.unwrap().minimum.contains(0.0), "{method:?}");
        }
    }
}
