//! What a solution says beside its enclosure.

use sbb::prelude::*;
use sbb::{Accelerators, Findings, Method, Recorder, Status};

use crate::problems::{objective, simplex, slow, solve};

#[objective]
fn pole(x: &[f64; 2]) -> f64 {
    x[0] * x[0] + (x[1] - 0.5).abs().ln()
}

#[objective]
fn height(x: &[f64; 2]) -> f64 {
    x[0] + x[1]
}

#[constraint]
fn circle(x: &[f64; 2]) -> bool {
    x[0] * x[0] + x[1] * x[1] == 2.0
}

#[test]
fn a_proof_needs_no_advice() {
    assert_eq!(solve(&slow()).findings, Findings::default());
}

#[test]
fn a_search_at_its_limit_foresees_about_the_work_that_is_left() {
    // The gap of the natural extension falls like a power of the cells. A recorder makes the rounds
    // short, so that it is sampled often on any machine.
    let solver = slow().method(Method::Boxes(Accelerators::NONE)).tolerance(1.5);
    let solve = |solver: &Solver| solver.minimize(objective(), &simplex()).unwrap();
    let stopped = solve(&solver.clone().record(&Recorder::new()).cell_limit(20_000));
    let trend = stopped.findings.trend.unwrap();
    let left = solve(&solver).stats.cells - stopped.stats.cells;
    assert!((left / 3..3 * left).contains(&trend.cells_needed.unwrap()), "{left}: {trend:?}");
    assert!(trend.stable_for.unwrap() > 10_000, "{trend:?}");
    for part in
        ["\nobstacle    the bound is weakest", "has stood for", "a proof takes", "wider tolerance"]
    {
        assert!(stopped.to_string().contains(part), "{part:?} is not in\n{stopped}");
    }
}

#[test]
fn an_unbounded_function_names_the_place_and_keeps_its_best_point() {
    let square = Bounds::new([-1.0; 2], [1.0; 2]).unwrap();
    let solution = slow().method(Method::Auto).minimize(pole::objective(), &square).unwrap();
    assert_eq!(solution.status, Status::Unbounded);
    assert!(pole(&solution.point.unwrap()) < -10.0, "{solution}");
    assert!(solution.to_string().contains("no finite bound holds for"), "{solution}");
    let obstacle = solution.findings.obstacle.unwrap();
    assert!((obstacle.sides[1].midpoint() - 0.5).abs() < 1e-9, "{obstacle:?}");
}

#[test]
fn the_optimum_under_exact_equalities_is_enclosed_in_either_sense() {
    let (solver, square) =
        (Solver::new().equality_tolerance(1e-2), Bounds::new([-2.0; 2], [2.0; 2]));
    let (problem, square) = (height::objective().subject_to(circle::constraint()), square.unwrap());
    let lowest = solver.minimize(problem.clone(), &square).unwrap();
    let highest = solver.maximize(problem, &square).unwrap();
    assert!(!lowest.minimum.contains(-2.0) && !highest.maximum.contains(2.0));
    for (findings, exact) in [(&lowest.findings, -2.0), (&highest.findings, 2.0)] {
        let enclosure = findings.exact_optimum.unwrap();
        assert!(enclosure.contains(exact) && enclosure.width() < 1e-2, "{enclosure}");
    }
    assert!(highest.to_string().contains("taken exactly, the maximum is in ["), "{highest}");
}

#[test]
fn advice_names_the_likely_remedy() {
    let open = Bounds::new([0.0, f64::NEG_INFINITY], [1.0, f64::INFINITY]).unwrap();
    let bare = Solver::new().method(Method::Boxes(Accelerators::NONE)).cell_limit(1);
    let far = bare.minimize(pole::objective(), &open).unwrap();
    assert!(far.to_string().contains("give x[1] finite bounds"), "{far}");
    let large = Bounds::new([1e15, 0.1], [2e15, 1.0]).unwrap();
    let large = Solver::new().cell_limit(1000).minimize(height::objective(), &large).unwrap();
    assert!(large.to_string().contains("set a relative tolerance"), "{large}");
}
