//! The centered forms and their kin on functions that break their premises, against sampled points.

use fastrand::Rng;

use super::formulas::{affine, broken, formula, number, problem, variables};
use super::sampled::check;
use crate::model::{Expr, Model};
use crate::problem::Problem;
use crate::search::accelerators::Accelerator::*;

const BOUNDS: [(f64, f64); 3] = [(0.0, 1.0), (-1.0, 2.0), (-1.0, 1.0)];

fn unconstrained(rng: &mut Rng) -> Option<Problem> {
    let mut model = Model::new();
    let x = variables(&mut model, BOUNDS);
    let entropy = x[0] * x[0].ln() * number(rng) + x[0].ln() * number(rng).min(0.0);
    let objective = [broken(rng, &x), entropy][rng.usize(..4) / 3] + affine(rng, &x);
    problem(model, objective, false)
}

fn constrained(rng: &mut Rng) -> Option<Problem> {
    let mut model = Model::new();
    let x = variables(&mut model, BOUNDS);
    let row = [broken(rng, &x), formula(rng, &x, 1, false)][rng.usize(..2)] + affine(rng, &x);
    model.subject_to([row.le(0.25), row.equals(0.25)][rng.usize(..2)]);
    let objective = formula(rng, &x, 1, false) + affine(rng, &x);
    problem(model, objective, rng.u8(..4) == 0)
}

#[test]
fn first_order_forms() {
    check(&[CenteredPruning, CornerCenters, MeanValue], 400, 0.1, unconstrained);
    check(&[CenteredPruning, Slopes], 400, 0.1, unconstrained);
}

#[test]
fn second_order_form() {
    check(&[SecondOrderForm], 600, 0.05, unconstrained);
}

#[test]
fn multipliers() {
    check(&[MeanValue, CenteredPruning, Lagrangian], 800, 0.1, constrained);
}

#[test]
fn relaxations_of_ratios() {
    check(&[LinearRelaxation], 400, 0.1, unconstrained);
    check(&[LinearRelaxation], 200, 0.1, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, BOUNDS);
        let objective = formula(rng, &x, 1, false) / (affine(rng, &x) + number(rng));
        problem(model, objective, false)
    });
}

#[test]
fn sums_of_squares() {
    check(&[LeastSquares], 400, 0.1, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, BOUNDS);
        let first = broken(rng, &x).powi(2);
        let rest = (0..4).map(|_| (affine(rng, &x) + formula(rng, &x, 1, false)).powi(2));
        let objective = first + rest.sum::<Expr>();
        problem(model, objective, false)
    });
}
