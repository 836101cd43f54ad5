//! Alternatives and strict comparisons, against a plain reading of random conditions.

use fastrand::Rng;
use sbb::model::{Condition, Expr, Model};
use sbb::prelude::*;
use sbb::{Objective, Status};

use crate::{proves, solver};

/// Whether it holds at a point, or `None` if it is undefined there.
type Plain = Box<dyn Fn([f64; 2]) -> Option<bool>>;

fn random(rng: &mut Rng, x: [Expr; 2], depth: u32) -> (Condition, Plain) {
    if depth == 0 {
        let [a, b, c] = [(); 3].map(|()| f64::from(rng.i32(-4..=4)) / 2.0);
        let (is_root, kind) = (rng.u8(..4) == 0, rng.usize(..6));
        let side = a * x[0] + b * x[1];
        let side = if is_root { side.sqrt() } else { side };
        let all = [side.le(c), side.lt(c), side.ge(c), side.gt(c), side.equals(c), !side.equals(c)];
        let plain = move |x: [f64; 2]| {
            let side = a * x[0] + b * x[1];
            let side = if is_root { side.sqrt() } else { side };
            let all = [side <= c, side < c, side >= c, side > c, side == c, side != c];
            (!side.is_nan()).then_some(all[kind])
        };
        return (all[kind], Box::new(plain));
    }
    let [(a, p), (b, q), (c, r)] = [(); 3].map(|()| {
        let depth = rng.u32(..depth);
        random(rng, x, depth)
    });
    match rng.u8(..4) {
        0 => (!a, Box::new(move |x| Some(!p(x)?))),
        1 => (a & b, Box::new(move |x| Some(p(x)? && q(x)?))),
        2 => (a | b, Box::new(move |x| Some(p(x)? || q(x)?))),
        _ => (a & b | !a & c, Box::new(move |x| if p(x)? { q(x) } else { r(x) })),
    }
}

#[test]
fn on_whole_numbers_every_condition_is_exact() {
    let (mut rng, mut settled) = (Rng::with_seed(12), 0);
    for case in 0..300 {
        let mut model = Model::new();
        let x = [model.integer("m", -3.0..=3.0), model.integer("n", -3.0..=3.0)];
        let (condition, plain) = random(&mut rng, x, case % 4);
        let weights = [rng.f64() - 0.5, rng.f64() - 0.5];
        model.subject_to(condition);
        model.minimize(weights[0] * x[0] + weights[1] * x[1]);
        let points = (0..49).map(|k| [f64::from(k / 7 - 3), f64::from(k % 7 - 3)]);
        let feasible = points.filter(|&x| plain(x) == Some(true));
        let least =
            feasible.map(|x| weights[0] * x[0] + weights[1] * x[1]).fold(f64::INFINITY, f64::min);
        let found = solver().solve(&model).unwrap();
        let holds = found.optimum.lo() <= least + 1e-12 && least - 1e-12 <= found.optimum.hi();
        assert!(holds, "case {case}: {found}\nis not {least}");
        settled += u32::from(matches!(found.status, Status::Proven | Status::Infeasible));
    }
    assert!(settled >= 285, "only {settled} are settled");
}

#[test]
fn an_alternative_need_be_defined_only_where_it_is_reached() {
    let mut model = Model::new();
    let x = model.variable("x", -3.0..=3.0);
    model.subject_to(x.le(-1.0) | x.ln().ge(1.0));
    model.minimize((x - 0.2).abs());
    proves(&model, 1.2);

    // At the tie of a strict comparison, what follows it is not reached.
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.0..=1.0), model.variable("y", 0.0..=1.0));
    model.subject_to(x.gt(0.0) & x.ln().ge(-0.7) | (x + y).le(0.0));
    model.minimize(x);
    assert!(solver().solve(&model).unwrap().optimum.contains(0.0));
}

#[test]
fn an_equality_among_alternatives_has_the_tolerance() {
    #[objective]
    fn distance(x: f64) -> f64 {
        (x - 1.0).abs()
    }
    #[constraint]
    fn off_or_on(x: f64) -> bool {
        x * x == 2.0 || x >= 2.0
    }
    let problem = || distance::objective().subject_to(off_or_on::constraint());
    let domain = Bounds::new([0.0], [3.0]).unwrap();
    for (tolerance, least) in [(1e-8, 2_f64.sqrt()), (0.31, 1.3)] {
        let found = solver().equality_tolerance(tolerance).minimize(problem(), &domain).unwrap();
        assert_eq!((found.status, found.equality_tolerance), (Status::Proven, Some(tolerance)));
        assert!((found.minimum.midpoint() - (least - 1.0)).abs() < 2e-6, "{found}");
    }
}

#[test]
fn a_strict_comparison_is_closed_only_where_it_changes_gradually() {
    #[constraint]
    fn below(x: f64) -> bool {
        x < 3.0
    }
    #[constraint]
    fn few(x: f64, steps: &[f64]) -> bool {
        steps.iter().map(|&step| if x > step { 0.5 } else { 0.0 }).sum::<f64>() < 1.0
    }
    #[objective]
    fn size(x: f64) -> f64 {
        x
    }
    let most = |objective: Objective<1>, domain: &Bounds<1>| {
        solver().maximize(objective, domain).unwrap().maximum
    };
    let reals = Bounds::new([0.0], [9.0]).unwrap();
    assert!(most(size::objective().subject_to(below::constraint()), &reals).contains(3.0));
    let counted = most(size::objective().subject_to(few::constraint(&[1.0, 4.0, 6.0])), &reals);
    assert!(counted.contains(4.0) && counted.lo() > 3.99, "{counted:?}");
    let whole =
        most(size::objective().subject_to(below::constraint()), &reals.integers([0]).unwrap());
    assert!(whole.contains(2.0) && whole.hi() < 2.5, "{whole:?}");
}

#[test]
fn a_rounded_quotient_is_exact_at_its_jump() {
    let mut model = Model::new();
    let load = model.variable("load", 240.0..=500.0);
    model.minimize(load + 75.0 * (load / 120.0).ceil());
    proves(&model, 390.0);
}
