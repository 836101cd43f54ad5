//! Problems on which one premise of one rule fails. Each is zero at its minimizer, and nowhere below.

use fastrand::Rng;

use super::formulas::variables;
use super::trial::Trial;
use crate::arithmetic::{Backend, Interval};
use crate::model::{Expr, Model};
use crate::search::Incumbent;
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::{Goal, Settings};
use crate::strategies::boxes::Boxes;

const CUBE: [(f64, f64); 3] = [(-1.0, 1.0), (0.0, 1.0), (-1.0, 1.0)];

/// With `needed` and any other accelerators. A rule that is sound may hide the fault of the next.
fn keeps(model: &Model, minimizer: [f64; 3], needed: &[Accelerator]) {
    let (problem, mut rng) = (model.problem(0.0).unwrap(), Rng::with_seed(1));
    let settings = Settings { goal: Goal::AllOptimizers, ..Settings::default() };
    for _ in 0..120 {
        let share = rng.u8(..6);
        let others = Accelerators::ALL.iter().filter(|_| rng.u8(..8) < share);
        let plan = Boxes::new(&problem, &settings, Some(others.chain(needed.to_vec()).collect()));
        Backend::fastest().run(Trial { plan: &plan, minimizer, widest: 64.0, rng: &mut rng });
    }
}

/// `state` gives the objective, which is lowest at the origin, and may add constraints.
fn keeps_origin(
    bounds: [(f64, f64); 3],
    needed: &[Accelerator],
    state: impl Fn(&mut Model, Expr, Expr) -> Expr,
) {
    let mut model = Model::new();
    let x = variables(&mut model, bounds);
    let objective = state(&mut model, x[0], x[1]) + x[2] * x[2];
    model.minimize(objective);
    keeps(&model, [0.0; 3], needed);
}

#[test]
fn a_constraint_that_ends_or_jumps_blocks_the_way_down() {
    let rows: [fn(Expr) -> Expr; 4] = [
        |x| x.sqrt() - 5.0,
        |x| x.sqrt() - x.sqrt() + x - 5.0,
        |x| x.lt(0.0).select(3.0, -1.0) + x,
        |x| (x.ge(0.0) & x.le(0.03125)).select(-9.0, 0.25) - x,
    ];
    for row in rows {
        keeps_origin(CUBE, &[Accelerator::Monotonicity], |model, x, y| {
            model.subject_to(row(x).le(0.0));
            x + y
        });
    }
}

#[test]
fn an_equality_blocks_both_ways() {
    for (side, slope) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
        keeps_origin(CUBE, &[Accelerator::Monotonicity], |model, x, y| {
            model.subject_to((y - x * side).equals(0.0));
            x * slope + y * 2.0
        });
    }
}

#[test]
fn a_centre_without_a_value_is_no_incumbent() {
    keeps_origin(CUBE, &[], |_, x, y| x.sqrt() - x.sqrt() + x + y);
}

#[test]
fn a_kink_need_not_be_stationary() {
    let kinks: [fn(Expr) -> Expr; 3] =
        [|x| x.max(0.0) * 2.0 - x, |x| x.abs() * 2.0 + x, |x| x - x.min(0.0) * 2.0];
    for kink in kinks {
        keeps_origin(CUBE, &[Accelerator::OptimalityPropagation], |_, x, y| kink(x) + y);
    }
}

#[test]
fn a_pole_may_have_a_value_of_its_own() {
    let poles: [fn(Expr) -> Expr; 2] =
        [|y| y.gt(0.0).select(y.sin() / y, 0.0), |y| y.gt(0.0).select(2.0 + y * y.sin().ln(), 0.0)];
    for pole in poles {
        keeps_origin(CUBE, &[Accelerator::Limits], |_, x, y| x * x + pole(y));
    }
}

#[test]
fn concavity_does_not_send_every_variable_to_its_bound() {
    let convexity = [Accelerator::Convexity];
    keeps_origin(CUBE, &convexity, |model, x, y| {
        model.subject_to(x.le(0.0));
        1.0 - (x + 1.0).powi(2) + y
    });
    // From the lower bound every slope of the gradient is negative.
    let by_slopes = [Accelerator::Convexity, Accelerator::GradientSlopes];
    keeps_origin([(-0.9, 0.03), CUBE[1], CUBE[2]], &by_slopes, |_, x, y| 1.0 - (x * 4.0).cos() + y);

    let mut model = Model::new();
    let n = model.integer("n", -3.0..=3.0);
    let [y, z] = ["y", "z"].map(|name| model.variable(name, 0.0..=1.0));
    model.minimize(n * n * 4.0 + (n * 6.0).cos() - 1.0 + y + z);
    keeps(&model, [0.0; 3], &convexity);

    let mut model = Model::new();
    let (w, z) = (model.simplex("w", 2), model.variable("z", 0.0..=1.0));
    model.minimize(1.5 - w[0] * w[0] - w[1] * w[1] - w[0] * w[1] * 4.0 + z);
    keeps(&model, [0.5, 0.5, 0.0], &convexity);
}

#[test]
fn a_convex_function_has_two_minimizers_among_whole_or_feasible_points() {
    let (mut whole, mut apart) = (Model::new(), Model::new());
    let (n, x) = (whole.integer("n", -1.0..=1.0), apart.variable("x", -1.0..=1.0));
    let [y, z] = [&mut whole, &mut apart].map(|model| model.variable("y", -1.0..=1.0));
    whole.minimize((n - 0.5).powi(2) + y * y);
    apart.minimize(x * x + z * z);
    apart.subject_to((x * x).ge(0.25));
    let settings = Settings { goal: Goal::AllOptimizers, ..Settings::default() };
    for model in [whole, apart] {
        let problem = model.problem(0.0).unwrap();
        let plan = Boxes::new(&problem, &settings, Some(Accelerators::NONE));
        let refined = plan.refine(&[vec![Interval::raw(-1.0, 1.0); 2]], &Incumbent::new(&settings));
        assert!(matches!(refined[..], [(_, false)]), "{refined:?}");
    }
}
