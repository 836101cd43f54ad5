//! Models whose structure decides whether they finish.

use std::array::from_fn;

use fastrand::Rng;
use sbb::model::{Expr, Model};
use sbb::prelude::*;
use sbb::{Accelerator, Accelerators, Goal, Method, Objective, Solution, Status};

use crate::solver;

fn objective<const N: usize>(formula: impl FnOnce([Expr; N]) -> Expr) -> Objective<N> {
    let mut model = Model::new();
    let value = formula(from_fn(|_| model.variable("x", 0.0..=1.0)));
    model.minimize(value);
    model.objective()
}

#[track_caller]
fn proves<const N: usize>(
    objective: Objective<N>,
    domain: &impl Domain<N>,
    cells: u64,
    minimum: f64,
) -> Solution<N> {
    let solution = solver().cell_limit(cells).minimize(objective, domain).unwrap();
    let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
    assert!(
        solution.status == Status::Proven && lo <= minimum + 1e-12 && minimum - 1e-12 <= hi,
        "{minimum} against {solution:?}"
    );
    solution
}

#[test]
fn a_stable_feed_in_the_textbook_form_of_nrtl() {
    let mut rng = Rng::with_seed(1);
    let tau: [[f64; 5]; 5] = from_fn(|i| from_fn(|j| if i == j { 0.0 } else { rng.f64() - 0.4 }));
    let g = tau.map(|row| row.map(|tau| (-0.3 * tau).exp()));
    let ln_gamma = |x: [Expr; 5], i: usize| {
        let below = |j: usize| (0..5).map(|k| g[k][j] * x[k]).sum::<Expr>();
        let mean = |j: usize| (0..5).map(|k| tau[k][j] * g[k][j] * x[k]).sum::<Expr>() / below(j);
        mean(i) + (0..5).map(|j| g[i][j] * x[j] / below(j) * (tau[i][j] - mean(j))).sum::<Expr>()
    };
    let feed = [0.125, 0.25, 0.125, 0.25, 0.25].map(Expr::from);
    let distance = |x: [Expr; 5]| {
        (0..5).map(|i| x[i] * (x[i].ln() + ln_gamma(x, i) - feed[i].ln() - ln_gamma(feed, i))).sum()
    };
    proves(objective(distance), &Simplex::standard(), 5_000, 0.0);
}

#[test]
fn a_d_optimal_design_by_cofactors_and_by_pivots() {
    for pivots in [false, true] {
        let criterion = |x: [Expr; 9]| {
            let [a, b, c, d, e] = from_fn(|k| {
                (0..9).map(|i| (i as f64 / 4.0 - 1.0).powi(k as i32) * x[i]).sum::<Expr>()
            });
            let second = c - b * b / a;
            match pivots {
                true => {
                    -(a.ln()
                        + second.ln()
                        + (e - c * c / a - (d - b * c / a).powi(2) / second).ln())
                }
                false => -(a * (c * e - d * d) - b * (b * e - d * c) + c * (b * d - c * c)).ln(),
            }
        };
        proves(objective(criterion), &Simplex::standard(), 2_000, 6.75_f64.ln());
    }
}

#[test]
fn four_atoms_whose_distances_may_vanish() {
    let energy = |x: [Expr; 6]| {
        let zero = Expr::from(0.0);
        let atoms = [[zero; 3], [x[0], zero, zero], [x[1], x[2], zero], [x[3], x[4], x[5]]];
        let pair = |(i, j): (usize, usize)| {
            (0..3).map(|k| (atoms[i][k] - atoms[j][k]).powi(2)).sum::<Expr>()
        };
        (0..4)
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(pair)
            .map(|square| square.powi(-6) - 2.0 * square.powi(-3))
            .sum()
    };
    proves(objective(energy), &Bounds::new([-2.0; 6], [2.0; 6]).unwrap(), 2_000, -6.0);
}

#[test]
fn double_wells_coupled_by_one_row() {
    // The tangent at 1/24 stays below each well, so the even mixture is the minimizer.
    let wells = |x: [Expr; 24]| {
        x.map(|x| (24.0 * x - 1.0).powi(2) * (1.5 + (72.0 * x).sin()) + x).into_iter().sum()
    };
    proves(objective(wells), &Simplex::standard(), 2_000, 1.0);
}

#[test]
fn a_sliver_is_searched_in_its_own_coordinates() {
    let vertices =
        [[0.0, 0.0, 0.0], [2.0, 2.0, 1.0], [1.0, 1.0, -1.0], [1.0, 1.0 + 0.5_f64.powi(24), 0.0]];
    let ripple = |x: [Expr; 3]| {
        (5.0 * x[0]).sin() + (x[2] - 0.125).powi(2) + ((x[1] - x[0]) * 16_777_216.0 - 0.25).powi(2)
    };
    let solution = proves(objective(ripple), &Simplex::new(&vertices).unwrap(), 5_000, -1.0);
    assert!((solution.point.unwrap()[0] - 0.3 * std::f64::consts::PI).abs() < 1e-3);
}

/// Two bumps with a share between them, fitted to fixed values. `tilt` breaks the symmetry.
fn mixture(tilt: f64) -> Objective<3> {
    objective(|[share, a, b]: [Expr; 3]| {
        let bump = |centre: Expr, t: f64| (-(centre - t).powi(2)).exp();
        let miss =
            |(t, y): (f64, f64)| (share * bump(a, t) + (1.0 - share) * bump(b, t) - y).powi(2);
        [(-1.0, 0.25), (0.0, 0.375), (1.0, 0.75), (2.0, 0.25)].map(miss).into_iter().sum::<Expr>()
            + tilt * a
    })
}

#[test]
fn symmetry_saves_cells_and_loses_no_minimum() {
    let (with, without) = (
        Accelerators::ladder(10).unwrap().with(Accelerator::Symmetry),
        Accelerators::ladder(10).unwrap(),
    );
    let with = with.without(Accelerator::LocalSearch);
    let without = without.without(Accelerator::LocalSearch);
    // In all domains but the first, one of the two minimizers is missing.
    let domains = [(0.0, 1.0, -2.0), (0.5, 1.0, -2.0), (0.0, 0.5, -2.0), (0.0, 1.0, 0.0)];
    for (tilt, (least, most, low)) in
        [0.0, 1e-3, -1e-3, 1e-11].into_iter().flat_map(|tilt| domains.map(|domain| (tilt, domain)))
    {
        let domain = Bounds::new([least, -2.0, low], [most, 2.0, 2.0]).unwrap();
        let [a, b] = [with, without].map(|tools| {
            solver().method(Method::Boxes(tools)).minimize(mixture(tilt), &domain).unwrap()
        });
        assert!(
            a.status == Status::Proven && !a.minimum.intersect(b.minimum).is_empty(),
            "{a:?} {b:?}"
        );
        if (least, most, low) == domains[0] {
            assert_eq!(4 * a.stats.cells < 3 * b.stats.cells, tilt == 0.0, "{tilt}: {a:?} {b:?}");
        }
    }
    let all = solver().method(Method::Boxes(with)).goal(Goal::AllOptimizers);
    let solution = all
        .minimize(mixture(0.0), &Bounds::new([0.0, -2.0, -2.0], [1.0, 2.0, 2.0]).unwrap())
        .unwrap();
    assert_eq!(solution.minimizers.len(), 2);
}
