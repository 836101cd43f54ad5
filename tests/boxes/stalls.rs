//! Poles at borders, limits and jumps: small functions on which plain intervals never finish.

use std::f64::consts::{E, SQRT_2};

use sbb::model::Model;
use sbb::prelude::*;
use sbb::{Objective, Status};

use crate::solver;

#[track_caller]
fn assert_quick<const N: usize>(objective: Objective<N>, domain: &impl Domain<N>, minimum: f64) {
    let solution = solver().cell_limit(20_000).minimize(objective, domain).unwrap();
    let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
    assert!(
        solution.status == Status::Proven && lo <= minimum + 1e-12 && minimum - 1e-12 <= hi,
        "{minimum} against {solution:?}"
    );
}

#[objective]
fn curve(x: f64, case: usize) -> f64 {
    match case {
        0 => 1.0 / (1.0 - x * x) + x,
        1 => 1.0 / (2.0 * x - 1.0) + x,
        2 => x.powi(-12) - 2.0 * x.powi(-6),
        3 => 1.0 / x + x.ln(),
        4 => (2.0 * x).powf(x),
        5 => -x.sin() / x,
        6 => (x.cos() - 1.0) / (x * x),
        _ => 1.0 / (x - x * x),
    }
}

#[test]
fn poles_and_limits_of_one_variable() {
    let cases = [
        (-1.0, 1.0, 0.788_609_293_789_196_5),
        (0.5, 3.0, 0.5 + SQRT_2),
        (0.0, 3.0, -1.0),
        (0.0, 5.0, 1.0),
        (0.0, 2.0, (-0.5 / E).exp()),
        (-4.0, 5.0, -1.0),
        (-3.0, 4.0, -0.5),
        (0.0, 1.0, 4.0),
    ];
    for (case, (lo, hi, minimum)) in cases.into_iter().enumerate() {
        assert_quick(curve::objective(case), &Bounds::new([lo], [hi]).unwrap(), minimum);
    }
}

#[test]
fn poles_on_a_facet_a_constraint_and_a_bound() {
    #[objective]
    fn surface(x: &[f64; 2], case: usize) -> f64 {
        match case {
            0 => 1.0 / x[0] + 1.0 / x[1] + 1.0 / (1.0 - x[0] - x[1]),
            1 => 1.0 / (x[0] - x[1]) + x[0] - 2.0 * x[1],
            _ => x[0] * (x[0] / x[1]).ln() - x[0] + x[1] + (x[0] - 0.5).powi(2),
        }
    }
    #[constraint]
    fn ordered(x: &[f64; 2]) -> bool {
        x[1] <= x[0]
    }
    assert_quick(surface::objective(0), &Simplex::corner(), 9.0);
    let square = Bounds::new([0.0; 2], [3.0; 2]).unwrap();
    assert_quick(
        surface::objective(1).subject_to(ordered::constraint()),
        &square,
        2.0 * SQRT_2 - 3.0,
    );
    assert_quick(surface::objective(2), &Bounds::new([0.4, 0.0], [1.0; 2]).unwrap(), 0.0);
}

#[test]
fn a_sphere_of_minimizers() {
    #[objective]
    fn shell(x: &[f64; 3]) -> f64 {
        let square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
        square * square - 2.0 * square
    }
    assert_quick(shell::objective(), &Bounds::new([-2.0; 3], [2.0; 3]).unwrap(), -1.0);
}

#[test]
fn tables_with_their_minimum_at_knots() {
    let mut model = Model::new();
    let table = [3.0, 1.0, 2.0, 0.5, 4.0];
    let mut interpolated = || {
        let x = model.variable("x", 0.0..=4.0);
        let index = x.floor().min(3.0);
        let entry = |shift: usize| {
            (1..4).fold(table[shift].into(), |below: sbb::model::Expr, j| {
                index.gt(j as f64 - 0.5).select(table[j + shift], below)
            })
        };
        (1.0 - (x - index)) * entry(0) + (x - index) * entry(1) + 0.125 * x
    };
    let sum = interpolated() + interpolated();
    model.minimize(sum);
    assert_quick(model.objective::<2>(), &Bounds::new([0.0; 2], [4.0; 2]).unwrap(), 1.75);
}

#[test]
fn price_breaks_with_a_demand() {
    #[objective]
    fn cost(x: &[f64; 3]) -> f64 {
        let price = |amount: f64, base: f64| if amount >= 10.0 { base - 1.0 } else { base };
        x[0] * price(x[0], 4.0) + x[1] * price(x[1], 3.5) + x[2] * x[2] + 0.0625 * x[1] * x[1]
    }
    #[constraint]
    fn demand(x: &[f64; 3]) -> bool {
        x[0] + x[1] + x[2] >= 9.5
    }
    // The first supplier's break lies just beyond the demand, and is cheaper than meeting that.
    let domain = Bounds::new([0.0; 3], [20.0; 3]).unwrap();
    assert_quick(cost::objective().subject_to(demand::constraint()), &domain, 30.0);
}

/// Multiplied out in search of a determinant, the quotients would take many seconds.
#[test]
fn a_fit_with_a_denominator_for_each_sample() {
    #[objective]
    fn saturation(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
        samples.iter().map(|&(s, y)| (x[0] * s / (s + x[1]) - y).powi(2)).sum()
    }
    let doses = (1..=50).map(|k| 0.1 + 0.2 * f64::from(k));
    let pairs = doses.flat_map(|s| [-0.25, 0.25].map(|noise| (s, 3.0 * s / (1.5 + s) + noise)));
    let objective = saturation::objective(&pairs.collect::<Vec<_>>());
    let solver = Solver::new().threads(1).cell_limit(5_000);
    let found = solver.minimize(objective, &Bounds::new([0.5; 2], [6.0; 2]).unwrap()).unwrap();
    assert_eq!(found.status, sbb::Status::Proven);
    assert!((found.minimum.midpoint() - 6.25).abs() < 1e-6, "{found}");
}
