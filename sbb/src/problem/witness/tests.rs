//! The existence proof against systems whose solutions are known.

use std::f64::consts::SQRT_2;

use fastrand::Rng;

use super::Witness;
use crate::arithmetic::Interval;
use crate::linear::Meter;
use crate::model::{Condition, Expr, Model};
use crate::problem::Problem;
use crate::problem::domain::Region;

/// The box that is proven from `x`, for these conditions taken exactly on `[0, 100]³`.
fn exists(
    conditions: impl Fn([Expr; 3]) -> Condition,
    integers: &[usize],
    x: [f64; 3],
) -> Option<Vec<Interval>> {
    let mut model = Model::new();
    let variables = [0, 1, 2].map(|i| model.variable(format!("x{i}"), 0.0..=100.0));
    model.subject_to(conditions(variables));
    let objective = model.objective::<3>();
    let problem = Problem {
        objective: objective.tape().unwrap(),
        constraints: objective.constraint_tapes(0.0, &[false; 3]).unwrap(),
        region: Region::of_bounds(&[0.0; 3], &[100.0; 3], integers.iter().copied()).unwrap(),
        equality_tolerance: 0.0,
    };
    Witness::new(&problem).exists(&x, &mut Meter::new(&|| false)).map(|(sides, _)| sides)
}

/// `x² = a` and `x y = b`, with redundant forms of them, from starts of any quality. A good
/// start must succeed.
#[test]
fn a_proven_box_holds_the_solution() {
    let mut random = Rng::with_seed(1);
    for _ in 0..200 {
        let (a, b) = (f64::from(random.u8(2..60)), f64::from(random.u8(1..60)));
        let system = |[x, y, z]: [Expr; 3]| {
            let (first, second) = (x * x - a, x * y - b);
            first.equals(0.0)
                & second.le(0.0)
                & second.ge(0.0)
                & (first * 3.0 + second * 7.0).equals(z)
        };
        let error = 1.0 + 10_f64.powi(-random.i32(0..16)) * random.f64();
        let Some(sides) = exists(system, &[], [a.sqrt() * error, b / a.sqrt(), 0.0]) else {
            assert!(error > 1.0 + 1e-7, "no proof for {a} and {b} from {error}");
            continue;
        };
        let root = Interval::from(a).sqrt();
        assert!(sides[0].encloses(root) || sides[0].lo() == sides[0].hi() && sides[0] == root);
        assert!(!sides[1].intersect(Interval::from(b) / root).is_empty() && sides[2].contains(0.0));
    }
}

/// Each of these misses a solution by about the spacing of floats.
#[test]
fn near_solutions_prove_nothing() {
    let (root, tiny) = (2_f64.sqrt(), 2_f64.powi(-51));
    let none = |conditions: &dyn Fn([Expr; 3]) -> Condition, x: [f64; 3]| {
        exists(conditions, &[], x).is_none()
    };
    assert!(none(&|[x, ..]| ((x - 1.0).powi(2) + 1e-40).equals(0.0), [1.0 + 1e-15, 0.0, 0.0]));
    assert!(none(&|[x, ..]| (x * x).le(2.0) & (x * x).ge(2.0 + tiny), [root, 0.0, 0.0]));
    assert!(none(&|[x, ..]| (x * x).equals(2.0) & x.ge(root), [root, 0.0, 0.0]));
    assert!(none(
        &|[x, y, _]| (x + y).equals(3.0) & (x * 3.0 + y * 3.0).equals(9.0 + 4.0 * tiny),
        [root, 3.0 - root, 0.0]
    ));
    assert!(none(
        &|[x, y, _]| (x * x).equals(2.0) & (y * y).equals(2.0 + tiny) & (x * y).equals(2.0),
        [root, root, 0.0]
    ));
    assert!(none(
        &|[x, ..]| (x * x).equals(2.0) & (x * x.sin()).equals(root * root.sin()),
        [root, 0.0, 0.0]
    ));
    // The solution lies just outside the domain.
    assert!(none(&|[x, ..]| (x * x).equals(1e4 + 4e-12), [100.0 - 1e-13, 0.0, 0.0]));
    // The function jumps over zero.
    let jump =
        |[x, ..]: [Expr; 3]| (x * x - 2.0 + (x * x).ge(2.0).select(1e-15, -1e-15)).equals(0.0);
    assert!(none(&jump, [root, 0.0, 0.0]));
    // Only a variable that is whole could make up for the rounding.
    assert!(exists(|[x, ..]| (x * x).equals(9.0 + 4.0 * tiny), &[0], [3.0, 0.0, 0.0]).is_none());
}

/// Each last condition has the slopes of the equation, and fails where that holds.
#[test]
fn a_condition_that_looks_like_an_equation_does_not_follow_from_it() {
    let flipped = |[x, _, z]: [Expr; 3]| (x * x - z - 1.0).equals(0.0) & (x * x + z - 1.0).le(0.0);
    assert!(exists(flipped, &[2], [SQRT_2, 0.0, 1.0]).is_none());
    let enclosed = |[x, ..]: [Expr; 3]| {
        (x * x).equals(Expr::from(2.0).sqrt()) & (x * x).le(SQRT_2.next_down())
    };
    assert!(exists(enclosed, &[], [SQRT_2.sqrt(), 0.0, 0.0]).is_none());
    let undefined = |[x, y, _]: [Expr; 3]| {
        let root = (y - 1.0).sqrt();
        (x * x).equals(2.0) & (x * x + root - root).le(2.0)
    };
    assert!(exists(undefined, &[], [SQRT_2, 0.0, 0.0]).is_none());
    assert!(exists(undefined, &[], [SQRT_2, 2.0, 0.0]).is_some());
}

#[test]
fn an_integer_has_a_value_only_at_one_whole_number() {
    let mut model = Model::new();
    let n = model.integer("n", 0.0..=9.0);
    model.minimize(n);
    let problem = model.problem(0.0).unwrap();
    let value = |lo: f64, hi: f64| Witness::new(&problem).value(&[Interval::raw(lo, hi)]);
    assert_eq!([value(1.0, 1.0), value(0.5, 0.5), value(1.0, 2.0)], [Some(1.0.into()), None, None]);
}
