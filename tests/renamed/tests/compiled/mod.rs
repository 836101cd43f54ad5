//! Compiled evaluators against the interpreter. This package has no debug assertions, so it has them.

use prover::__private::interpreted;
use prover::prelude::*;
use prover::{Interval, Objective, Status};

/// Every operation that the macro can emit.
#[objective]
fn medley(&[x, y]: &[f64; 2], w: &[f64; 2]) -> f64 {
    let powers = x.powi(5) - y.sqrt() / x + x.cbrt() * w[0] + y.powf(x) + x.powf(0.3).recip();
    let growth = (-x).exp() + y.exp_m1() * x.ln_1p() + x * x.ln() + y.sinh() * x.tanh();
    let angles = x.sin() * y.tan() + x.asin() + y.acos() * x.atan() + y.atan2(x - w[1]);
    let corners = (x - y).abs() + x.min(0.5) * y.max(0.4) + if x >= y { x } else { y * y };
    powers + 0.1 * growth - angles * w[1] + corners
}

/// The product of the factors underflows, so the step that scales by it must not run as planned.
#[objective]
fn tiny(&[x, y]: &[f64; 2]) -> f64 {
    (x - 0.5) * (1e-200 * 1e-200) + y
}

/// Far more steps than are compiled.
#[objective]
fn chain(x: &[f64; 40]) -> f64 {
    x.windows(2).map(|w| 100.0 * (w[1] - w[0] * w[0]).powi(2) + (1.0 - w[0]).powi(2)).sum()
}

#[objective]
fn decay(&[a, b]: &[f64; 2], offset: f64, samples: &[[f64; 2]]) -> f64 {
    samples.iter().map(|&[t, y]| (a * (-b * t).exp() + offset - y).powi(2)).sum()
}

/// One sum needs another, two loops differ in length, and a term has a domain.
#[objective]
fn spread(&[a, b]: &[f64; 2], samples: &[[f64; 2]], few: &[f64]) -> f64 {
    let mean =
        samples.iter().map(|s| (a * s[0]).sin() + s[1] * b).sum::<f64>() / samples.len() as f64;
    let squares: f64 = samples.iter().map(|s| (mean * s[1] - b).powi(2)).sum();
    squares + few.iter().map(|d| (a + d * d - 0.2).ln() * d).sum::<f64>()
}

#[objective]
fn growth(&[rate, room]: &[f64; 2], samples: &[[f64; 2]]) -> f64 {
    let (mut size, mut misfit) = (0.1, 0.0);
    for [step, seen] in samples {
        size += 0.01 * step * rate * size * (1.0 - size / room);
        misfit += (size - seen).powi(2);
    }
    misfit
}

#[objective]
fn logistic(x: &[f64; 4], rows: &[Vec<f64>]) -> f64 {
    let margin = |row: &Vec<f64>| row.iter().zip(x).map(|(a, x)| a * x).sum::<f64>();
    rows.iter().map(|row| (1.0 + margin(row).exp()).ln()).sum()
}

#[constraint]
fn within(x: &[f64; 2], form: &[f64; 3], cap: f64) -> bool {
    form[0] * x[0] * x[0] + form[1] * x[0] * x[1] + form[2] * x[1].exp() <= cap && x[0] >= 0.1
}

#[constraint]
fn above(x: &[f64; 2], samples: &[[f64; 2]]) -> bool {
    samples.iter().all(|&[t, y]| (x[0] * t).exp() * x[1] + x[0].sin() * t >= 0.1 * y)
}

/// No two numbers are alike, and they have both signs.
fn samples(count: u32) -> Vec<[f64; 2]> {
    (1..=count).map(f64::from).map(|k| [2.0 * k.sin() + 0.5, (3.0 * k).cos()]).collect()
}

fn close(a: Interval, b: Interval) -> bool {
    let near = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-9 * (1.0 + a.abs());
    a == b || near(a.lo(), b.lo()) && near(a.hi(), b.hi())
}

#[track_caller]
fn compare<const N: usize>(bind: impl Fn() -> Objective<N>) {
    let (compiled, plain) = (bind(), interpreted(&bind));
    assert!(compiled.is_compiled() && !plain.is_compiled());
    let (mut compiled, mut plain) = (compiled.evaluator().unwrap(), plain.evaluator().unwrap());
    for k in 0..9 {
        let x: [f64; N] = std::array::from_fn(|i| (0.11 * f64::from(k) + 0.37 * i as f64).fract());
        let (found, expected) = (compiled.gradient(&x), plain.gradient(&x));
        assert_eq!([found.is_some(), compiled.value(&x).is_some()], [expected.is_some(); 2]);
        for ((value, gradient), (own, slopes)) in found.into_iter().zip(expected) {
            let values = [(value, own), (compiled.value(&x).unwrap(), own)];
            for (a, b) in gradient.into_iter().zip(slopes).chain(values) {
                assert!(
                    a == b || (a - b).abs() <= 1e-10 * (1.0 + b.abs()),
                    "{a}, not {b} at {x:?}"
                );
            }
        }
        let cells = [0.0, 0.01].map(|width| x.map(|x| Interval::new(x, x + width).unwrap()));
        let found = compiled.enclose_gradients(&cells);
        for (found, expected) in found.into_iter().zip(plain.enclose_gradients(&cells)) {
            assert!(close(found.value, expected.value), "{found:?}, not {expected:?}");
            assert!((0..N).all(|i| close(found.gradient[i], expected.gradient[i])));
            assert_eq!(found.regularity, expected.regularity);
        }
    }
}

#[test]
fn every_operation_agrees() {
    compare(|| medley::objective(&[-2.0, 0.7]));
    compare(|| medley::objective(&[3.0, -1.5]));
    compare(tiny::objective);
}

#[test]
fn exponentials_that_run_together_agree() {
    #[objective]
    fn wells(&[x, y]: &[f64; 2], rates: &[f64; 7]) -> f64 {
        rates.iter().map(|rate| (rate * x - y).exp()).sum::<f64>().ln() + (x.exp() * y).exp()
    }
    compare(|| wells::objective(&[1.5, -2.0, 30.0, -0.1, 0.7, 9.0, -4.0]));
    compare(|| wells::objective(&[1.5, -2e4, 30.0, -0.1, 0.7, -900.0, -4.0]));
}

/// The piece of the first products, which scale, turns up again with a factor of no known sign.
#[test]
fn a_piece_serves_factors_of_any_kind() {
    #[objective]
    fn mixed(x: &[f64; 16]) -> f64 {
        let factors = [x[0].exp(), x[0] - 3.0 * x[1]];
        (0..16).map(|i| (x[i].sin() * factors[i / 8]).cos().tanh()).sum()
    }
    compare(mixed::objective);
}

#[test]
fn a_large_function_is_compiled_in_pieces() {
    compare(chain::objective);
}

#[test]
fn sums_of_every_length_agree_and_give_what_the_function_does() {
    for count in [2, 7, 300, 5_003] {
        let (data, few, x) = (samples(count), [0.3, -0.7, 1.1], [0.4, 0.9]);
        compare(|| decay::objective(0.25, &data));
        compare(|| spread::objective(&data, &few));
        let values = [decay(&x, 0.25, &data), spread(&x, &data, &few)];
        let objectives = [decay::objective(0.25, &data), spread::objective(&data, &few)];
        for (objective, value) in objectives.into_iter().zip(values) {
            let found = objective.evaluator().unwrap().enclose(&x.map(Interval::from)).value;
            assert!(close(found, value.into()), "{found:?}, not {value}");
        }
    }
}

#[test]
fn other_loops_agree() {
    let data = samples(400);
    compare(|| growth::objective(&data[..40]));
    let rows: Vec<Vec<f64>> = data.chunks(2).map(|pair| pair.as_flattened().to_vec()).collect();
    compare(|| logistic::objective(&rows));
}

/// The data's signs decide how a compiled product runs, and its size whether that meets infinity.
#[test]
fn products_with_a_known_sign_hold_the_exact_range() {
    #[objective]
    fn products(&[x, y]: &[f64; 2], factor: f64) -> f64 {
        factor * x + y.recip() * (1e3 * x).exp()
    }
    let ends = [-f64::INFINITY, -1e300, -0.75, -1e-310, 0.0, 1e-310, 0.5, 1e300, f64::INFINITY];
    let sides = ends.iter().flat_map(|&lo| ends.map(|hi| Interval::new(lo, hi).ok())).flatten();
    let cells: Vec<_> = sides.clone().flat_map(|x| sides.clone().map(move |y| [x, y])).collect();
    for factor in [3.1, -3.1, 1e-300, -1e300] {
        assert!(products::objective(factor).is_compiled());
        let mut evaluator = products::objective(factor).evaluator().unwrap();
        for (cell, lanes) in cells.iter().zip(evaluator.enclose_gradients(&cells)) {
            let tight = evaluator.enclose(cell).value;
            assert!(tight.is_empty() || lanes.value.encloses(tight), "{lanes:?} on {cell:?}");
        }
    }
}

#[test]
fn squares_with_weights_of_either_sign_agree() {
    #[objective]
    fn weighted(&[x, y]: &[f64; 2], w: &[f64; 2]) -> f64 {
        (w[0] * (x - 0.25).powi(2)).sin() + w[1] * (y - x).powi(2)
    }
    for w in [[3.0, -0.7], [-3.0, 0.7]] {
        compare(|| weighted::objective(&w));
    }
}

/// Zero times infinity must not come out as NaN, nor be swallowed by the maximum.
#[test]
fn a_point_on_a_pole_agrees() {
    #[objective]
    fn poles(&[x, y]: &[f64; 2]) -> f64 {
        y * x.sqrt() + (x * (1e3 * y).exp()).max(-1.0)
    }
    let [mut compiled, mut plain] =
        [poles::objective(), interpreted(poles::objective)].map(|one| one.evaluator().unwrap());
    for x in [[0.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [f64::NAN, 0.0]] {
        assert_eq!(compiled.value(&x), plain.value(&x));
        assert_eq!(compiled.gradient(&x), plain.gradient(&x));
    }
}

#[test]
fn searches_under_constraints_agree_in_both_senses() {
    let (data, domain) = (samples(12), Bounds::new([0.0; 2], [1.0; 2]).unwrap());
    let constraints = || [within::constraint(&[1.0, -0.5, 0.25], 1.125), above::constraint(&data)];
    assert!(constraints().iter().all(|constraint| constraint.is_compiled()));
    assert!(!interpreted(constraints).iter().any(|constraint| constraint.is_compiled()));
    let bind =
        || constraints().into_iter().fold(decay::objective(0.25, &data), Objective::subject_to);
    let [compiled, plain] = [bind(), interpreted(bind)].map(|objective| {
        let solver = Solver::new().threads(1);
        let least = solver.minimize(objective.clone(), &domain).unwrap();
        let most = solver.maximize(objective, &domain).unwrap();
        assert_eq!([least.status, most.status], [Status::Proven; 2]);
        [least.minimum, most.maximum]
    });
    assert!((0..2).all(|sense| !compiled[sense].intersect(plain[sense]).is_empty()));
}
