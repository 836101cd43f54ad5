//! Slopes and Hessians against differences.

use std::array::from_fn;

use fastrand::Rng;
use sbb::{Error, Interval, Regularity};

use crate::functions::{self, smooth};
use crate::sample::meet;

#[test]
fn slopes_and_hessians_hold_every_difference() {
    let mut random = Rng::with_seed(1);
    for (index, objective) in functions::all().iter().enumerate() {
        let (mut evaluator, mut checked) = (objective.evaluator().unwrap(), 0);
        for _ in 0..300 {
            let size = 10_f64.powf(-3.0 * random.f64());
            let lows: [f64; 5] = from_fn(|_| 2.0 * random.f64() - 1.25);
            let sides = lows.map(|lo| Interval::new(lo, lo + size).unwrap());
            let mut member =
                || lows.map(|lo| lo + size * (1.4 * random.f64() - 0.2).clamp(0.0, 1.0));
            let centre = member();
            let plain = evaluator.enclose_slopes(&sides, &centre).unwrap();
            let hansen = evaluator.enclose_hansen_slopes(&sides, &centre).unwrap();
            let second = evaluator.enclose_gradient_slopes(&sides, &centre).unwrap();
            let hessian = evaluator.enclose_hessian(&sides).hessian;
            for _ in 0..if plain.regularity >= Regularity::Defined { 5 } else { 0 } {
                let x = member().map(Interval::from);
                let change = |slopes: &[Interval; 5]| -> Interval {
                    (0..5).map(|i| slopes[i] * (x[i] - centre[i].into())).sum()
                };
                let (at, case) = (evaluator.enclose_gradient(&x), format!("{index}: {sides:?}"));
                assert!(meet(at.value, plain.at_centre + change(&plain.slopes)), "{case}");
                assert!(meet(at.value, hansen.at_centre + change(&hansen.slopes)), "{case}");
                for i in 0..5 {
                    for row in [&second.slopes[i], &hessian[i]] {
                        assert!(meet(at.gradient[i], second.at_centre[i] + change(row)), "{case}");
                    }
                }
                checked += usize::from(second.regularity == Regularity::Smooth);
            }
        }
        assert!(checked > 300, "function {index} was smooth only {checked} times");
    }
}

#[test]
fn slopes_are_about_half_as_wide_as_derivatives() {
    let mut evaluator = smooth::objective().evaluator().unwrap();
    let centre = [0.3, -0.4, 0.5, 0.2, 0.7];
    let sides = centre.map(|x| Interval::new(x - 0.01, x + 0.01).unwrap());
    let width = |row: &[Interval]| row.iter().map(|entry| entry.width()).sum::<f64>();
    let over = evaluator.enclose_hessian(&sides);
    let first = evaluator.enclose_slopes(&sides, &centre).unwrap().slopes;
    let second = evaluator.enclose_gradient_slopes(&sides, &centre).unwrap().slopes;
    assert!(width(&first) < 0.6 * width(&over.gradient));
    assert!(width(second.as_flattened()) < 0.6 * width(over.hessian.as_flattened()));
}

#[test]
fn the_centre_may_lie_outside_but_must_be_finite() {
    let (evaluator, x) = (smooth::objective().evaluator().unwrap(), [Interval::from(1.0); 5]);
    let found = evaluator.enclose_hansen_slopes(&x, &[0.0; 5]).unwrap();
    assert!((found.at_centre + found.slopes.into_iter().sum()).contains(smooth(&[1.0; 5])));
    assert!(matches!(evaluator.enclose_slopes(&x, &[f64::NAN; 5]), Err(Error::NotFinite { .. })));
    let nothing = evaluator.enclose_slopes(&[Interval::EMPTY; 5], &[0.0; 5]).unwrap();
    assert_eq!(nothing.regularity, Regularity::Undefined);
}
