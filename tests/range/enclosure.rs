//! Every form holds every value, and is used only where it applies.

use fastrand::Rng;
use sbb::prelude::*;
use sbb::range::Form;
use sbb::{Error, Interval, Regularity, Status};

use crate::functions::{self, affine, jumping, kinked, partial, smooth};
use crate::sample::{self, meet};

#[test]
fn every_form_encloses_sampled_values() {
    let mut random = Rng::with_seed(1);
    for (index, objective) in functions::all().iter().enumerate() {
        let (mut ranges, mut evaluator) =
            (objective.ranges().unwrap(), objective.evaluator().unwrap());
        let mut applied = 0;
        for _ in 0..400 {
            let simplex = sample::simplex::<5>(&mut random);
            let best = ranges.best(&simplex);
            for &form in Form::ALL {
                let Some(range) = ranges.enclose(&simplex, form) else { continue };
                assert!(range.encloses(best), "function {index}, {form}, {simplex:?}");
                applied += usize::from(form == Form::Combined);
            }
            // As the best lies in every form, a value in it lies in them all.
            for _ in 0..25 {
                let weights = sample::weights(&mut random, simplex.vertices().len());
                let at = evaluator.enclose(&sample::point(&simplex, &weights));
                let right = at.regularity < Regularity::Defined || meet(best, at.value);
                assert!(right, "function {index}, {simplex:?}: {best:?} misses {at:?}");
            }
        }
        assert!(applied > 100, "function {index} was smooth only {applied} times");
    }
}

#[test]
fn the_best_form_encloses_the_searched_range() {
    let (mut random, objective) = (Rng::with_seed(2), smooth::objective());
    let (mut ranges, solver) =
        (objective.ranges().unwrap(), Solver::new().threads(1).cell_limit(300));
    for _ in 0..100 {
        let simplex = sample::simplex::<5>(&mut random);
        let (best, range) =
            (ranges.best(&simplex), solver.range(objective.clone(), &simplex).unwrap());
        assert!(
            meet(best, range.lowest.minimum) && meet(best, range.highest.maximum),
            "{simplex:?}"
        );
    }
}

#[test]
fn bound_functions_lie_around_the_function_and_within_their_ranges() {
    let (mut random, objective) = (Rng::with_seed(3), smooth::objective());
    let (mut ranges, mut evaluator) = (objective.ranges().unwrap(), objective.evaluator().unwrap());
    let widened = |range: Interval| range + Interval::new(-1e-9, 1e-9).unwrap();
    for _ in 0..200 {
        let simplex = sample::simplex::<5>(&mut random);
        let functions = ranges.bound_functions(&simplex).unwrap();
        let [quadratic, alpha, combined] = [Form::Quadratic, Form::Alpha, Form::Combined]
            .map(|form| widened(ranges.enclose(&simplex, form).unwrap()));
        assert!(widened(quadratic.intersect(alpha)).encloses(combined), "{simplex:?}");
        for _ in 0..10 {
            let weights = sample::weights(&mut random, simplex.vertices().len());
            let at = functions.at(&weights).unwrap();
            assert!(meet(at.combined, evaluator.enclose(&sample::point(&simplex, &weights)).value));
            assert!(widened(at.quadratic.intersect(at.alpha)).encloses(at.combined));
            assert!(quadratic.encloses(at.quadratic) && alpha.encloses(at.alpha));
            assert!(combined.encloses(at.combined));
        }
    }
}

#[test]
fn a_form_applies_only_with_the_regularity_that_it_needs() {
    let simplex = Simplex::<5>::ordered(-1.0, 1.0).unwrap();
    for (objective, regularity) in [
        (smooth::objective(), Regularity::Smooth),
        (kinked::objective(), Regularity::Continuous),
        (jumping::objective(), Regularity::Defined),
        (partial::objective(), Regularity::Partial),
    ] {
        let mut ranges = objective.ranges().unwrap();
        for &form in Form::ALL {
            assert_eq!(
                ranges.enclose(&simplex, form).is_some(),
                form.needs() <= regularity,
                "{form}"
            );
        }
        assert_eq!(ranges.bound_functions(&simplex).is_some(), regularity == Regularity::Smooth);
    }
}

#[test]
fn a_function_without_values_has_the_empty_range() {
    let simplex = Simplex::<5>::ordered(-3.0, -2.0).unwrap();
    assert!(partial::objective().ranges().unwrap().best(&simplex).is_empty());
    let range = Solver::new().range(partial::objective(), &simplex).unwrap();
    assert_eq!((range.enclosure, range.status), (Interval::EMPTY, Status::Infeasible));
}

/// Both curvature constants are zero, so the paper's blend would divide zero by zero.
#[test]
fn an_affine_function_gets_its_exact_range() {
    let mut ranges = affine::objective().ranges().unwrap();
    for form in [Form::Quadratic, Form::Alpha, Form::Combined] {
        let range = ranges.enclose(&Simplex::corner(), form).unwrap();
        assert!(range.encloses(Interval::new(0.0, 3.0).unwrap()) && range.width() < 3.0 + 1e-12);
    }
}

#[test]
fn overflow_widens_but_never_lies() {
    let mut ranges = smooth::objective().ranges().unwrap();
    for size in [30.0, 1e80, 1e200, 1e300] {
        let simplex = Simplex::<5>::ordered(-size, size).unwrap();
        for &form in Form::ALL {
            let range = ranges.enclose(&simplex, form).unwrap_or(Interval::ENTIRE);
            assert!(range.contains(smooth(&[0.0; 5])), "{form} at {size:e}: {range:?}");
        }
    }
}

#[test]
fn faulty_weights_are_named() {
    let functions =
        affine::objective().ranges().unwrap().bound_functions(&Simplex::standard()).unwrap();
    let message = |weights: &[f64]| functions.at(weights).unwrap_err().to_string();
    assert_eq!(message(&[1.0]), "invalid weights: there are 1 for 5 vertices");
    assert_eq!(message(&[0.0; 5]), "invalid weights: they are all zero");
    assert!(message(&[1.0, -1.0, 0.0, 0.0, 0.0]).contains("vertex 1 is -1.0"));
    assert!(matches!(functions.at(&[f64::NAN; 5]), Err(Error::NotFinite { .. })));
    assert!(functions.at(&[2.0, 2.0, 0.0, 0.0, 0.0]).unwrap().combined.contains(1.5));
}
