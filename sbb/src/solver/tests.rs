//! Large problems notice an interrupt soon in every phase. Work is counted, not timed.

use super::*;
use crate::arithmetic::{Interval, work};
use crate::model::{Expr, Model};
use crate::problem::solution::Status;
use crate::{Bounds, objective};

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

/// Interrupts `solve`, which searches no cell but the first, ever later.
#[track_caller]
fn assert_stops_while_preparing(solve: impl Fn(Solver) -> (Status, Interval), minimum: f64) {
    let solver = || Solver::new().threads(1).relative_tolerance(1e-6).cell_limit(0);
    let total = work::within(usize::MAX, || solve(solver())).1.total;
    let (mut budget, mut unprepared) = (0, 0);
    while budget < total {
        let ((status, enclosure), counts) = work::within(budget, || solve(solver()));
        assert!(enclosure.contains(minimum), "{enclosure} after {budget}");
        assert!(counts.longest_stretch <= STRETCH, "{counts:?}");
        if enclosure == Interval::ENTIRE {
            assert_eq!(status, Status::Interrupted);
            assert!(counts.total <= budget + STRETCH / 10, "{counts:?} after {budget}");
            unprepared += 1;
        }
        budget = 2 * budget + 300_000;
    }
    assert!(unprepared >= 3, "{unprepared}");
}

#[test]
fn a_model_is_stopped_while_it_is_prepared() {
    let (mut model, mut random) = (Model::new(), fastrand::Rng::with_seed(2));
    let weights = variables(&mut model, 40);
    let mut form = || weights.iter().map(|w| (random.f64() - 0.5) * w).sum::<Expr>();
    model.minimize((0..100).map(|_| form().cosh()).sum::<Expr>());
    (0..20).for_each(|_| model.subject_to(form().le(1.0) | form().ge(2.0)));
    let solve = |solver: Solver| solver.solve(&model).map(|found| (found.status, found.optimum));
    assert_stops_while_preparing(|solver| solve(solver).unwrap(), 100.0);
}

#[test]
fn long_sums_are_stopped_while_they_are_summarized_or_unrolled() {
    #[objective]
    fn smooth(x: &[f64; 2], times: &[f64]) -> f64 {
        times.iter().map(|t| (x[0] * (x[1] * t).sin()).cosh()).sum()
    }
    #[objective]
    fn stepped(x: &[f64; 2], times: &[f64]) -> f64 {
        times.iter().map(|t| (x[0] * (x[1] + 9.0 * t).floor()).cosh()).sum()
    }
    let times: Vec<f64> = (0..6000).map(|sample| f64::from(sample) / 2000.0).collect();
    let square = Bounds::new([-1.0, 0.5], [2.0, 3.0]).unwrap();
    for bind in [smooth::objective, stepped::objective] {
        let solve = |solver: Solver| {
            solver.minimize(bind(&times), &square).map(|found| (found.status, found.minimum))
        };
        assert_stops_while_preparing(|solver| solve(solver).unwrap(), 6000.0);
    }
    // A stop is not remembered as a fault of the objective.
    let objective = stepped::objective(&times);
    let stopped = work::within(0, || Solver::new().minimize(objective.clone(), &square)).0;
    assert_eq!(stopped.unwrap().minimum, Interval::ENTIRE);
    assert!(objective.tape().is_ok());
}

#[test]
fn a_regression_without_a_hessian_has_none_of_its_constants() {
    #[objective]
    fn logistic(w: &[f64; 48], rows: &[[f64; 48]]) -> f64 {
        rows.iter().map(|row| (0..48).map(|i| row[i] * w[i]).sum::<f64>().exp().ln_1p()).sum()
    }
    let mut random = fastrand::Rng::with_seed(3);
    let rows: Vec<[f64; 48]> = (0..2000).map(|_| [(); 48].map(|()| random.f64() - 0.5)).collect();
    let objective = logistic::objective(&rows);
    let cube = Bounds::new([-5.0; 48], [5.0; 48]).unwrap();
    let (found, counts) = work::within(0, || Solver::new().minimize(objective.clone(), &cube));
    assert!(found.unwrap().status == Status::Interrupted && counts.total <= STRETCH, "{counts:?}");
    let tape = objective.tape().unwrap();
    assert!(tape.objective().hessian.is_none() && tape.constants.len() <= 2 * 48 * 2000);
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
    let (whole, all) = work::within(usize::MAX, solve);
    // The last fiftieth of the work is refinement.
    let budget = all.total - all.total / 50;
    let (cut, counts) = work::within(budget, solve);
    assert_eq!((cut.status, cut.optimizers.len()), (Status::Proven, 200));
    assert!(counts.total < budget + all.total / 200, "{counts:?}");
    let unique = |found: &model::Solution| found.optimizers.iter().filter(|one| one.unique).count();
    assert_eq!(unique(&whole), 200);
    assert!((1..200).contains(&unique(&cut)), "{}", unique(&cut));
}
