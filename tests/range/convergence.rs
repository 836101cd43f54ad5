//! How fast each form's excess width shrinks with the simplex.

use sbb::prelude::*;
use sbb::range::Form;

/// Its minimum is 0, at the origin, where it is strictly convex.
#[objective]
fn bowl(x: &[f64; 2]) -> f64 {
    x[0].exp() - x[0] - 1.0 + (x[0] + x[1]).powi(2) * (2.0 + x[1].sin()) + x[1] * x[1]
}

/// The observed order: the power of the size to which the excess is proportional.
fn order(form: Form, centre: [f64; 2]) -> f64 {
    let excess = |size: f64| {
        let shape = [[-1.0, -0.25], [0.75, -0.5], [0.125, 1.0]];
        let vertices = shape.map(|v| [centre[0] + size * v[0], centre[1] + size * v[1]]);
        let simplex = Simplex::new(&vertices).unwrap();
        let truth = Solver::new().tolerance(1e-13).range(bowl::objective(), &simplex).unwrap();
        let range = bowl::objective().ranges().unwrap().enclose(&simplex, form).unwrap();
        range.width() - truth.enclosure.width()
    };
    let (large, small) = (excess(1.0 / 512.0), excess(1.0 / 4096.0));
    if large < 1e-11 { f64::INFINITY } else { (large / small).log2() / 3.0 }
}

#[test]
fn the_natural_extension_is_of_first_order() {
    for centre in [[0.0, 0.0], [0.5, -0.25]] {
        let order = order(Form::Natural, centre);
        assert!((order - 1.0).abs() < 0.1, "{order}");
    }
}

/// Its error comes from the corners of the hull, which vanishes to second order only with the
/// gradient.
#[test]
fn the_box_form_is_of_second_order_only_at_a_stationary_point() {
    for (centre, expected) in [([0.5, -0.25], 1.0), ([0.0, 0.0], 2.0)] {
        let order = order(Form::BoxMeanValue, centre);
        assert!((order - expected).abs() < 0.1, "{centre:?}: {order}");
    }
}

#[test]
fn the_centred_forms_are_of_second_order() {
    for form in [Form::HansenSlope, Form::SimplexMeanValue, Form::RecursiveMeanValue] {
        for centre in [[0.0, 0.0], [0.5, -0.25]] {
            let order = order(form, centre);
            assert!((order - 2.0).abs() < 0.1, "{form}: {order}");
        }
    }
}

#[test]
fn the_bent_forms_are_of_second_order_at_a_minimum_and_exact_on_a_slope() {
    for form in [Form::Quadratic, Form::Alpha] {
        let at_minimum = order(form, [0.0, 0.0]);
        assert!(at_minimum > 1.9, "{form}: {at_minimum}");
        assert_eq!(order(form, [0.5, 0.25]), f64::INFINITY, "{form}");
    }
    assert_eq!(order(Form::Combined, [0.0, 0.0]), f64::INFINITY);
}

#[objective]
fn saddle(x: &[f64; 2]) -> f64 {
    x[0].sin().powi(2) - 2.0 * x[1].sin().powi(2)
}

#[test]
fn the_combined_form_is_of_second_order_at_a_saddle() {
    let excess = |size: f64| {
        let simplex = Simplex::new(&[[-size, -size], [size, -size], [0.0, 0.5 * size]]).unwrap();
        let truth = Solver::new().tolerance(1e-12).range(saddle::objective(), &simplex).unwrap();
        let range = saddle::objective().ranges().unwrap().enclose(&simplex, Form::Combined);
        range.unwrap().width() - truth.enclosure.width()
    };
    let order = (excess(1.0 / 64.0) / excess(1.0 / 512.0)).log2() / 3.0;
    assert!((order - 2.0).abs() < 0.1, "{order}");
}
