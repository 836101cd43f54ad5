//! Problems on which a local solver may find no point, or none that can be proven.

use super::descent::{Descent, Metric};
use super::progress::Target;
use crate::arithmetic::work;
use crate::linear::Meter;
use crate::model::{Expr, Model, Solution};
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::{Interval, Solver, Status};

const INFINITY: f64 = f64::INFINITY;

fn variables<const N: usize>(model: &mut Model, lo: f64, hi: f64) -> [Expr; N] {
    std::array::from_fn(|i| model.variable(format!("x{i}"), lo..=hi))
}

/// So few cells that the point must come from a local search.
fn search(model: &Model, equality_tolerance: f64) -> Solution {
    Solver::new()
        .threads(1)
        .cell_limit(8)
        .equality_tolerance(equality_tolerance)
        .solve(model)
        .unwrap()
}

#[track_caller]
fn assert_reaches(model: &Model, minimum: f64) {
    for tolerance in [1e-8, 0.0] {
        let solution = search(model, tolerance);
        assert!(
            (solution.optimum.hi() - minimum).abs() <= 1e-6 * (1.0 + minimum.abs()),
            "{solution}"
        );
        assert!(solution.findings.exact_optimum.is_none_or(|exact| exact.contains(minimum)));
        assert!(tolerance > 0.0 || solution.optimum.contains(minimum), "{solution}");
    }
}

#[test]
fn an_equality_finer_than_the_floats() {
    let mut model = Model::new();
    let [x, y] = variables(&mut model, 1.0, INFINITY);
    model.subject_to((x * y).equals(3e10));
    model.minimize(x + y * 3.0);
    assert_reaches(&model, 6e5);
}

#[test]
fn a_pair_of_inequalities_leaves_no_inside() {
    let mut model = Model::new();
    let [x, y] = variables(&mut model, -5.0, 5.0);
    model.subject_to((x * x + y * y * 3.0).le(7.0) & (y * y * -3.0 - x * x).le(-7.0));
    model.minimize(x * 2.0 + y * 3.0);
    assert_reaches(&model, -7.0);
}

/// A pool mixes two feeds. The start has no flow, where the products hide all slopes, and one
/// balance is redundant.
#[test]
fn a_degenerate_pool() {
    let mut model = Model::new();
    let [a, b, out, waste, quality] = variables(&mut model, 0.0, 100.0);
    model.subject_to(
        (a + b).equals(out + waste) & (a * 2.0 + b * 2.0 - out * 2.0).equals(waste * 2.0),
    );
    model.subject_to((quality * out + quality * waste).equals(a * 3.0 + b) & quality.le(1.5));
    model.subject_to((out * waste).equals(0.0) & out.ge(40.0));
    model.minimize(a + b * 2.0);
    assert_reaches(&model, 70.0);
}

#[test]
fn rows_and_variables_of_very_different_scales() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.0..=1e-4), model.variable("y", 0.0..=INFINITY));
    let z = model.variable("z", -INFINITY..=INFINITY);
    model.subject_to((x * y * 1e6).equals(4e6) & ((z - y.ln()) * 1e-3).equals(0.0) & z.le(50.0));
    model.minimize(x * 1e6 + y * 1e-6);
    assert_reaches(&model, 4.0);
}

#[test]
fn integers_are_rounded_and_switch_flows_off() {
    let mut model = Model::new();
    let [x, y] = variables(&mut model, 0.0, 10.0);
    let on = model.integer("on", 0.0..=1.0);
    model.subject_to(x.le(on * 7.3) & y.le((-on + 1.0) * 7.3) & (x * x + y * y).equals(2.0));
    model.minimize((x * x - 1.0).powi(2) + (y * y - 1.0).powi(2));
    assert_reaches(&model, 2.0);
}

#[test]
fn exact_equalities_are_proven_and_reported() {
    let mut model = Model::new();
    let [x] = variables(&mut model, 0.0, 2.0);
    model.subject_to((x * x).equals(2.0));
    model.minimize(x * 1e3);
    let exact = Interval::from(2e6).sqrt();
    let relaxed = Solver::new().solve(&model).unwrap();
    assert!(
        relaxed.optimum.hi() < exact.lo()
            && relaxed.findings.exact_optimum.unwrap().encloses(exact)
    );
    let strict = Solver::new().equality_tolerance(0.0).solve(&model).unwrap();
    assert!(strict.status == Status::Proven && strict.optimum.encloses(exact));
}

#[test]
fn an_alternative_that_only_the_tolerance_admits_is_not_exact() {
    let mut model = Model::new();
    let [x] = variables(&mut model, 0.0, 2.0);
    model.subject_to((x * x + 1e-9).equals(0.0) | x.ge(1.0));
    model.minimize(x);
    let solution = Solver::new().solve(&model).unwrap();
    assert!(solution.optimum.hi() < 0.5);
    assert!(solution.findings.exact_optimum.is_none_or(|exact| exact.contains(1.0)));
}

/// One row makes the matrices dense, so that a factorization takes 2·10⁷ operations.
#[test]
fn a_large_search_asks_often_whether_to_stop() {
    const N: usize = 500;
    let mut model = Model::new();
    let x: [Expr; N] = variables(&mut model, -1.0, 1.0);
    model.subject_to(x.iter().sum::<Expr>().equals(1.0));
    model.minimize((1..N).map(|i| (x[0] * x[i] + x[i]).sin()).sum::<Expr>());
    let objective = model.objective::<N>();
    let problem = Problem {
        objective: objective.tape().unwrap(),
        constraints: objective.constraint_tapes(1e-8, &[false; N]).unwrap(),
        region: Region::of_bounds(&[-1.0; N], &[1.0; N], []).unwrap(),
        equality_tolerance: 1e-8,
    };
    let target = Target { floor: -INFINITY, best: INFINITY, tolerances: [1e-6, 0.0] };
    let (mut descent, mut meter) = (Descent::new(&problem), Meter::new(&work::checked));
    let (start, how) = (vec![0.3; N], (Metric::Newton, 1e-8));
    let search = || descent.search(start, &problem.region.hull, how, target, &mut meter);
    let (_, counts) = work::within(60_000_000, search);
    assert!(meter.stopped() && counts.total < 65_000_000);
    assert!(counts.longest_stretch < 4_000_000);
}
