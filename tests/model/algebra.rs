//! No rewrite changes a value or a domain, and no enclosure misses a derivative.

use fastrand::Rng;
use sbb::Interval;
use sbb::model::{Expr, Model};

use crate::proves;

/// A formula, and its enclosure as written at `POINT`.
#[derive(Clone, Copy)]
struct Both(Expr, Interval);

const POINT: [f64; 2] = [1.25, 0.3];

#[test]
fn coefficients_of_any_size_are_folded_without_loss() {
    let mut rng = Rng::with_seed(31);
    let sizes =
        [1.0, 1.0, 2.0, 3.0, 0.1, 0.5, 1e16, 1e-16, 9007199254740992.0, 1e150, 1e-150, 1e300];
    for case in 0..4000 {
        let mut model = Model::new();
        let variable = |at: f64| Both(model.variable("", 0.0..=2.0), at.into());
        let mut parts = POINT.map(variable).to_vec();
        for _ in 0..rng.usize(3..12) {
            let (Both(a, p), Both(b, q)) =
                (parts[parts.len() - 1], parts[rng.usize(..parts.len())]);
            let size = sizes[rng.usize(..sizes.len())];
            parts.push(match rng.u8(..12) {
                0..=2 => Both(a + b, p + q),
                3..=5 => Both(a - b, p - q),
                6 => Both(a + b * size, p + q * size.into()),
                7 => Both(a * size, p * size.into()),
                8 => Both(a / size, p / size.into()),
                9 => Both(a * b, p * q),
                10 => Both(a.powi(3), p.powi(3)),
                _ => Both(size - a, Interval::from(size) - p),
            });
        }
        let Both(formula, written) = parts[parts.len() - 1];
        let found =
            model.evaluator(formula).unwrap().enclose(&POINT.map(Into::into)).unwrap().value;
        assert!(!found.intersect(written).is_empty(), "case {case}: {found:?} is not {written:?}");
    }
}

#[test]
fn an_absorbed_coefficient_counts_once() {
    let mut model = Model::new();
    let x = model.variable("x", 1.0..=2.0);
    let found = model.evaluator(1e16 * x + x - x).unwrap().enclose(&[1.0.into()]).unwrap().value;
    assert!(found.contains(1e16) && found.width() <= 4.0, "{found:?}");
}

#[test]
fn a_ratio_in_a_logarithm_encloses_no_worse_than_it_is_written() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.4..=1.0), model.variable("y", 0.0..=1.0));
    let mut entropy = model.evaluator(x * (x / y).ln()).unwrap();
    let mut rng = Rng::with_seed(17);
    for _ in 0..500 {
        let sides = [(); 2].map(|()| {
            let lo = if rng.bool() { 0.0 } else { rng.f64() };
            Interval::new(lo, lo + rng.f64().powi(8)).unwrap()
        });
        let written = sides[0] * (sides[0] / sides[1]).ln();
        let found = entropy.enclose(&sides).unwrap().value;
        assert!(
            found.lo() >= written.lo() - 1e-12 && found.hi() <= written.hi() + 1e-12,
            "{sides:?}"
        );
    }
    model.minimize(x * (x / y).ln() - x + y + (x - 0.5).powi(2));
    proves(&model, 0.0);
}

#[test]
fn a_gradient_holds_the_derivative_at_a_singular_point() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", 0.0..=1.0), model.variable("y", 0.0..=1.0));
    let cases = [
        ((x * x * x).cbrt() - 0.5 * x, 0.5),
        (x.equals(0.0).select(1.0, x.exp_m1() / x), 0.5),
        ((x * x).le(0.0).select(0.0, 3.0 * x), 3.0),
        ((x * x * x + y * y * y).cbrt(), 1.0),
        (x.hypot(y) * x.ge(0.0).select(1.0, -1.0), 1.0),
        (x.sqrt() * x.sin().sqrt(), 1.0),
    ];
    for (case, (formula, slope)) in cases.into_iter().enumerate() {
        model.minimize(formula);
        let (mut evaluator, origin) =
            (model.objective::<2>().evaluator().unwrap(), [0.0.into(); 2]);
        let found = [
            evaluator.enclose_gradient(&origin).gradient[0],
            evaluator.enclose_hessian(&origin).gradient[0],
            evaluator.enclose_gradients(&[origin])[0].gradient[0],
            evaluator.enclose_gradient_slopes(&origin, &[0.0; 2]).unwrap().at_centre[0],
        ];
        assert!(found.iter().all(|found| found.contains(slope)), "case {case}: {found:?}");
    }
}

#[test]
fn a_comparison_with_infinity_keeps_its_domain() {
    let mut model = Model::new();
    let x = model.variable("x", -1.0..=1.0);
    model.minimize(x.sqrt().lt(f64::INFINITY).select(x, 5.0));
    proves(&model, 0.0);
}
