//! Conditions, and where a function is defined, continuous and smooth.

use sbb::{Interval, Objective, Regularity, Simplex, Solver, Status, objective};

use crate::oracle::cases;

const SECOND: usize = 1;

cases! { x: 3 in -2.0..2.0;
    else_if { if x[0] < -1.0 { x[1] } else if x[0] <= 0.5 { x[0] * x[2] } else { x[1].exp() } }
    logic {
        let inside = x[0] > 0.0 && x[0].ln() < 0.3 || !(x[1] >= -1.0);
        if inside != (x[2] > 0.0) & (x[2] < 1.0) { x[0] * x[1] } else { x[2] + f64::from(inside) }
    }
    range_contains { if (-0.5..=1.0).contains(&x[0]) { x[1] * x[2] } else { x[0] } }
    all_and_any { if x.iter().all(|&t| t < 1.0) { x[0] } else if x.iter().any(|t| *t < -1.0) { x[1] } else { x[2] } }
    undefined_arm { if x[0] <= 0.0 { x[0] * x[1] } else { x[0].ln() * x[0].sqrt() } }
    unused_value { let root = x[0].sqrt(); let _ = x[1].ln(); if x[0] > 1.0 { root } else { x[2] } }
    not_a_number { if x[0] + x[1] > 1.0 { f64::NAN } else { x[0] * x[2] } }
    early_return {
        let mut a = x[0];
        if x[1] > 1.0 { return a * a; }
        a += x[2];
        if a < 0.0 { if x[2] < 0.0 { return x[1]; } a = -a; }
        a.sqrt()
    }
    merged_arrays {
        let (a, b) = if x[0] < x[1] { (x[0], [x[1], 1.0]) } else { (x[1], [x[0], x[2]]) };
        a * b[0] - b[1]
    }
    break_and_continue {
        let mut sum = 0.0;
        'outer: for i in 0..3 {
            if x[i] < -1.0 { continue; }
            for j in 0..3 {
                if x[j] > 1.5 { continue 'outer; }
                if j > i { break; }
                if sum > 2.0 { return sum * x[0]; }
                if x[i] * x[j] < -1.0 { break 'outer; }
                sum += x[i] * x[j];
            }
            sum += 0.1;
        }
        sum
    }
    labelled_block { 2.0 * 'found: { if x[0] > 0.0 { break 'found x[1] * x[1]; } x[2] } }
    match_on_integers {
        (0..6_usize).map(|i| match (i, i % 2 == 0) {
            (0, _) => x[0],
            (SECOND, false) => x[1] * x[1],
            (k @ 2..=3, true) => x[k].sin(),
            (3 | 4, _) => x[0] * x[2],
            (k, _) if k > 4 => 1.0,
            _ => unreachable!(),
        }).sum()
    }
    match_on_variables { match x[0] { ..-1.0 => x[1], t if t < x[2] => t * t, _ => x[2].cos() } }
    match_on_slices {
        fn total(list: &[f64]) -> f64 { match list { [] => 0.0, [head, tail @ ..] => head * head + total(tail) } }
        total(x)
    }
}

fn regularity(objective: Objective<1>, lo: f64, hi: f64) -> Regularity {
    objective.evaluator().unwrap().enclose(&[Interval::new(lo, hi).unwrap()]).regularity
}

macro_rules! regularities {
    ($x:ident; $($body:expr, $lo:literal, $hi:literal => $expected:ident;)*) => {$({
        #[objective]
        fn f($x: f64) -> f64 { $body }
        assert_eq!(regularity(f::objective(), $lo, $hi), Regularity::$expected, "{}", stringify!($body));
    })*};
}

#[test]
fn regularity_is_that_of_the_function_as_written() {
    regularities! { x;
        x.sqrt(), 0.0, 1.0 => Continuous;
        x.sqrt().powi(2), -1.0, 1.0 => Partial;
        x.sqrt().powi(2), -2.0, -1.0 => Undefined;
        x / x, 0.0, 0.0 => Undefined;
        x * x.ln(), 0.0, 1.0 => Partial;
        x.abs(), 0.0, 1.0 => Continuous;
        x.max(1.0), 0.0, 1.0 => Continuous;
        x.cbrt(), -1.0, 1.0 => Continuous;
        x.asin(), 0.0, 1.0 => Continuous;
        x.tan(), 1.0, 2.0 => Partial;
        x.powf(0.2), 0.0, 1.0 => Continuous;
        x.powf(-0.2), 0.0, 1.0 => Partial;
        x.powf(3.0), -1.0, 1.0 => Smooth;
        (-2f64).powf(x), 2.0, 2.0 => Defined;
        0f64.powf(x), 0.0, 1.0 => Defined;
        x.atan2(-1.0), -1.0, 1.0 => Defined;
        x.atan2(1.0), -1.0, 1.0 => Smooth;
        (1.0 + x * x).ln(), -1e300, 1e300 => Smooth;
        if x > 1.0 { x - 1.0 } else { x }, 0.0, 1.0 => Defined;
        if x > 1.0 { x.abs() } else { x }, -1.0, 0.5 => Smooth;
        if x > 0.0 { x.ln() } else { x }, -1.0, 1.0 => Defined;
    }
}

#[test]
fn an_arm_that_is_not_taken_does_no_harm() {
    #[objective]
    fn f(t: f64) -> f64 {
        if t <= 0.0 { t } else { t.ln() }
    }
    let mut evaluator = f::objective().evaluator().unwrap();
    assert_eq!(evaluator.gradient(&[0.0]), Some((0.0, [1.0])));
    assert_eq!(evaluator.enclose(&[0.0.into()]).value, 0.0.into());
}

#[test]
fn the_infimum_at_a_jump_is_enclosed() {
    #[objective]
    fn f(x: f64) -> f64 {
        if x > 1.0 { x - 1.0 } else { x }
    }
    let solution =
        Solver::new().minimize(f::objective(), &Simplex::new(&[[0.9], [1.1]]).unwrap()).unwrap();
    assert!(solution.minimum.contains(0.0) && solution.status == Status::Proven, "{solution:?}");
}

#[test]
fn gibbs_energy_is_provable_on_the_standard_simplex() {
    #[objective]
    fn f(x: &[f64; 3], c: &[f64; 3]) -> f64 {
        x.iter().zip(c).map(|(x, c)| x * (c + x.ln())).sum()
    }
    let c = [0.5, -1.0, 2.0];
    let least = -c.iter().map(|c: &f64| (-c).exp()).sum::<f64>().ln();
    let solution = Solver::new().minimize(f::objective(&c), &Simplex::standard()).unwrap();
    assert_eq!(solution.status, Status::Proven);
    assert!(solution.minimum.lo() - 1e-14 <= least && least <= solution.minimum.hi() + 1e-14);
}

#[test]
fn literals_enclose_the_decimal_and_data_is_exact() {
    use std::f64::consts::PI;
    macro_rules! constant {
        ($body:expr) => {{
            #[objective]
            fn f(_x: f64) -> f64 {
                $body
            }
            let value = f::objective().evaluator().unwrap().enclose(&[0.0.into()]).value;
            (value.lo(), value.hi())
        }};
    }
    const TENTH: f64 = 0.1;
    assert_eq!(constant!(0.1), (0.1_f64.next_down(), 0.1));
    assert_eq!(constant!(0.3), (0.3, 0.3_f64.next_up()));
    assert_eq!(constant!(0.625e2), (62.5, 62.5));
    assert_eq!(constant!(1e-400), (0.0, 0_f64.next_up()));
    assert_eq!(constant!(TENTH), (0.1, 0.1));
    assert_eq!(constant!(0.1 - 0.10), (0.0, 0.0));
    assert!(constant!(0.1 - 0.100_000_000_000_000_001).0 < 0.0);
    assert!(constant!(PI).1 > PI && constant!(std::f64::consts::PI).1 > PI);
}
