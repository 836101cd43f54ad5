//! Nonlinear structures that the relaxation knows.

use sbb::model::{Expr, Model};

use crate::{FREE, proves, variables};

/// Haverly's pooling problem (1978).
#[test]
fn pooling_has_the_known_profit() {
    let mut model = Model::new();
    let [a, b, pool_x, pool_y, c_x, c_y, sulfur] = variables(&mut model, 7, 0.0, f64::INFINITY)[..]
    else {
        unreachable!()
    };
    model.subject_to(
        (a + b).equals(pool_x + pool_y) & (sulfur * (pool_x + pool_y)).equals(a * 3.0 + b),
    );
    model.subject_to((pool_x + c_x).le(100.0) & (pool_y + c_y).le(200.0) & sulfur.le(3.0));
    model.subject_to((sulfur * pool_x + c_x * 2.0).le((pool_x + c_x) * 2.5));
    model.subject_to((sulfur * pool_y + c_y * 2.0).le((pool_y + c_y) * 1.5));
    model.maximize(
        (pool_x + c_x) * 9.0 + (pool_y + c_y) * 15.0 - a * 6.0 - b * 16.0 - (c_x + c_y) * 10.0,
    );
    proves(&model, 400.0, 1000);
}

/// By the inequality of the means, the sum is least where all are equal.
#[test]
fn a_signomial_of_twenty_variables_needs_no_split() {
    let mut model = Model::new();
    let x = variables(&mut model, 20, 0.1, 10.0);
    model.subject_to(x.iter().map(|x| x.powf(0.0625)).product::<Expr>().ge(1.0));
    model.minimize(x.iter().sum::<Expr>());
    proves(&model, 20.0, 100);
}

#[test]
fn a_cone_of_sixteen_variables_needs_no_split() {
    let mut model = Model::new();
    let (x, radius) = (variables(&mut model, 16, -5.0, 5.0), model.variable("radius", FREE));
    model.subject_to(x.iter().map(|&x| x * x).sum::<Expr>().sqrt().le(radius));
    model.subject_to(x.iter().sum::<Expr>().ge(8.0));
    model.minimize(radius);
    proves(&model, 2.0, 200);
}

/// `Σ x² + (Σ x)²`, multiplied out, is least where all are equal.
#[test]
fn an_expanded_convex_quadratic_is_recognized() {
    let mut model = Model::new();
    let x = variables(&mut model, 12, -100.0, 100.0);
    let pairs = (0..12).flat_map(|i| (0..=i).map(move |j| (i, j)));
    model.minimize(pairs.map(|(i, j)| x[i] * x[j] * 2.0).sum::<Expr>());
    model.subject_to(x.iter().sum::<Expr>().ge(12.0));
    proves(&model, 12.0 + 144.0, 200);
}

/// The graph keeps only the closure of a domain, in which the pole at `n = 0` would be the minimum.
#[test]
fn a_point_where_the_function_is_undefined_does_not_count() {
    let mut model = Model::new();
    let n: Vec<Expr> = (0..5).map(|_| model.integer("n", 0.0..=3.0)).collect();
    model.subject_to(n.iter().sum::<Expr>().le(9.0));
    model.minimize(n.iter().map(|&n| n * n / n).sum::<Expr>());
    proves(&model, 5.0, 5000);
}
