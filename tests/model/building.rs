//! Variables, results, evaluators, checkpoints and faults.

use std::time::Duration;

use sbb::model::{Expr, Model};
use sbb::{CheckpointFault, Error, Goal, Interval, Regularity, Simplex, Status};

use crate::{proves, solver};

fn wave(scale: f64) -> Model {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", -2.0..=2.0), model.variable("rate", -2.0..=2.0));
    model.minimize((3.0 * x).sin() * scale + (x - y).powi(2));
    model
}

#[test]
fn a_solution_names_its_variables() {
    let solution = proves(&wave(2.0), -2.0);
    assert_eq!(solution.value("rate"), solution.point.as_ref().map(|point| point[1]));
    assert_eq!(solution.value("z"), None);
    assert!(solution.to_string().contains("rate"), "{solution}");
}

#[test]
fn a_maximum_comes_with_its_optimizers() {
    let mut model = Model::new();
    let x = model.variable("x", -2.0..=2.0);
    model.maximize(3.0 - (x * x - 1.0).powi(2));
    let solution = solver().goal(Goal::AllOptimizers).solve(&model).unwrap();
    assert!(solution.optimum.contains(3.0) && solution.to_string().contains("maximum"));
    for peak in [-1.0, 1.0] {
        assert!(solution.optimizers.iter().any(|cluster| cluster.sides[0].contains(peak)));
    }
}

#[test]
fn without_an_objective_a_point_is_found_or_refuted() {
    for (radius, status) in [(1.5, Status::Proven), (1.0, Status::Infeasible)] {
        let mut model = Model::new();
        let (x, y) = (model.variable("x", -3.0..=3.0), model.variable("y", -3.0..=3.0));
        model.subject_to(x.hypot(y).le(radius) & (x + y).ge(2.0));
        let solution = solver().solve(&model).unwrap();
        assert_eq!((solution.status, solution.point.is_some()), (status, status == Status::Proven));
    }
}

#[test]
fn shares_sum_to_one_beside_other_variables() {
    let mut model = Model::new();
    let w = model.simplex("w", 4);
    let spread: Expr = w.iter().map(|w| w * w).sum();
    model.minimize(spread);
    proves(&model, 0.25);
    let (t, v) = (model.integer("t", 0.0..=5.0), model.simplex("v", 2));
    model.minimize(spread + (t - 2.25).powi(2) + (v[0] - v[1]).powi(2) + v[0] + v[1]);
    assert_eq!(proves(&model, 1.3125).value("t"), Some(2.0));
    model.simplex("none", 0);
    assert!(solver().solve(&model).unwrap_err().to_string().contains("at least 1"));
}

#[test]
fn a_model_can_be_searched_over_a_simplex() {
    let mut model = Model::new();
    let x: Vec<Expr> = (0..3).map(|i| model.variable(format!("x{i}"), 0.0..=1.0)).collect();
    model.minimize(x.iter().map(|x| x * x).sum::<Expr>());
    model.subject_to(x[0].le(0.0));
    let found = solver().minimize(model.objective::<3>(), &Simplex::standard()).unwrap();
    assert!(found.minimum.contains(0.5));
    let fault = model.objective::<4>().evaluator().unwrap_err();
    assert_eq!(fault.to_string(), "invalid model: it has 3 variables, not 4");
}

#[test]
fn an_expression_has_evaluators() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.0..=1.0), model.variable("y", 0.0..=1.0));
    let mut evaluator = model.evaluator(x * x * y + y.sqrt()).unwrap();
    assert_eq!(evaluator.gradient(&[3.0, 4.0]), Ok(Some((38.0, vec![24.0, 9.25]))));
    assert_eq!(evaluator.value(&[3.0, -4.0]), Ok(None));
    let (found, hessian) = evaluator.enclose_hessian(&[3.0.into(), 4.0.into()]).unwrap();
    assert_eq!((found.value, found.regularity), (38.0.into(), Regularity::Smooth));
    assert_eq!(hessian, [8.0, 6.0, 6.0, -0.03125].map(Interval::from));
    assert!(evaluator.value(&[1.0]).unwrap_err().to_string().contains("has 2 variables"));
}

#[test]
fn a_checkpoint_knows_its_model() {
    let folder = tempfile::tempdir().unwrap();
    let saving = || solver().checkpoint(folder.path().join("run.sbb"), Duration::from_secs(60));
    let first = saving().cell_limit(1).solve(&wave(2.0)).unwrap();
    let other = saving().solve(&wave(3.0)).unwrap_err();
    assert!(matches!(other, Error::Checkpoint { fault: CheckpointFault::OtherProblem, .. }));
    let second = saving().solve(&wave(2.0)).unwrap();
    assert!(second.status == Status::Proven && second.stats.cells >= first.stats.cells);
}

#[test]
fn each_fault_is_named() {
    let fault = |change: &dyn Fn(&mut Model, Expr)| {
        let mut model = Model::new();
        let x = model.variable("x", 0.0..=1.0);
        change(&mut model, x);
        solver().solve(&model).unwrap_err().to_string()
    };
    assert!(fault(&|model, x| model.minimize(x * f64::NAN)).contains("is NaN"));
    assert!(fault(&|model, x| model.minimize(x * f64::INFINITY)).contains("is inf"));
    assert!(fault(&|model, _| _ = model.variable("rate", 2.0..=f64::NAN)).contains("`rate`"));
    assert!(fault(&|model, _| _ = model.integer("n", 0.2..=0.8)).contains("no whole value of `n`"));
    let mut other = Model::new();
    let stranger = other.variable("y", 0.0..=1.0);
    assert!(fault(&|model, x| model.minimize(x + stranger)).contains("another model"));
    drop(other);
    assert!(fault(&|model, _| model.subject_to(stranger.exp().le(2.0))).contains("another model"));
    let crowd = |model: &mut Model, _| (0..5000).for_each(|_| _ = model.variable("", 0.0..=1.0));
    assert!(fault(&crowd).contains("5000 variables"));
    assert!(solver().solve(&Model::new()).unwrap_err().to_string().contains("no variables"));
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..=1.0);
    let nested = (0..30_000).fold(x, |inner, _| inner.sin());
    let plain = (0..30_000).fold(0.5_f64, |inner, _| inner.sin());
    assert_eq!(model.evaluator(nested).unwrap().value(&[0.5]), Ok(Some(plain)));
}
