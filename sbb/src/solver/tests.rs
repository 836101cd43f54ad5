//! Large problems notice an interrupt soon in every phase. Work is counted, not timed.

use super::*;
use crate::arithmetic::work;
use crate::model::{Expr, Model};
use crate::problem::solution::Status;

/// Operations in some hundredths of a second.
const STRETCH: usize = 20_000_000;

/// Interrupts the solve after each of these `budgets`, unless it has ended by then.
#[track_caller]
fn assert_responsive(solver: Solver, model: &Model, budgets: &[usize]) {
    for &budget in budgets {
        let (solution, counts) = work::within(budget, || solver.clone().threads(1).solve(model));
        let status = solution.unwrap().status;
        assert!(counts.total > 0 && counts.longest_stretch <= STRETCH, "{status:?}: {counts:?}");
        assert!(counts.total <= budget + 2 * STRETCH, "{status:?}: {counts:?}");
    }
}

fn variables(model: &mut Model, count: usize) -> Vec<Expr> {
    (0..count).map(|index| model.variable(format!("x{index}"), -2.0..=3.0)).collect()
}

#[test]
fn a_regression_with_many_variables_and_rows() {
    let (mut model, mut random) = (Model::new(), fastrand::Rng::with_seed(1));
    let weights = variables(&mut model, 200);
    let mut loss = |_| weights.iter().map(|w| (random.f64() - 0.5) * w).sum::<Expr>().exp().ln_1p();
    model.minimize((0..100).map(&mut loss).sum::<Expr>());
    assert_responsive(Solver::new(), &model, &[50_000_000]);
}

#[test]
fn a_thousand_variables_with_and_without_constraints() {
    let mut model = Model::new();
    let x = variables(&mut model, 1000);
    let term = |pair: &[Expr]| (pair[0] * pair[1]).sin() + (pair[0] - 0.5).powi(2);
    model.minimize(x.windows(2).map(term).sum::<Expr>());
    assert_responsive(Solver::new(), &model, &[100_000_000]);
    x.chunks(4)
        .for_each(|four| model.subject_to((four[0] * four[1] + four[2] * four[3]).equals(1.0)));
    assert_responsive(Solver::new(), &model, &[100_000_000]);
}

#[test]
fn clusters_that_are_being_refined_are_all_kept() {
    let mut model = Model::new();
    let x = model.variable("x", 0.5..=200.5);
    let wave = (x * std::f64::consts::PI).sin().powi(2);
    model.minimize((1..=50).map(|k| (wave * f64::from(k)).ln_1p()).sum::<Expr>());
    let solve = || Solver::new().threads(1).goal(Goal::AllOptimizers).solve(&model).unwrap();
    let (_, all) = work::within(usize::MAX, solve);
    // The last fiftieth of the work is refinement.
    let budget = all.total - all.total / 50;
    let (cut, counts) = work::within(budget, solve);
    assert_eq!((cut.status, cut.optimizers.len()), (Status::Proven, 200));
    assert!(counts.total < budget + all.total / 200, "{counts:?}");
}
