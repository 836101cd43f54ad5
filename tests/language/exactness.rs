//! Code that is easy to misread. Each has its right value, with the check at binding off.

use sbb::__private::unchecked;
use sbb::{Objective, objective};

/// The value at `x = 1.5`, or the reason for which there is none.
fn value(objective: impl FnOnce() -> Objective<1>) -> Result<f64, String> {
    let mut evaluator = unchecked(objective).evaluator().map_err(|error| error.to_string())?;
    let found = evaluator.enclose(&[1.5.into()]).value;
    assert!(found.width() < 1e-9, "{found:?}");
    Ok(found.midpoint())
}

#[track_caller]
fn assert_is(objective: impl FnOnce() -> Objective<1>, right: f64) {
    let found = value(objective).unwrap();
    assert!((found - right).abs() < 1e-9, "{found} is not {right}");
}

/// A test for each body, which at `x = 1.5` and `d = [1.0, 3.0]` has the value after it.
macro_rules! right {
    ($x:ident, $d:ident; $($name:ident $body:block => $right:expr;)*) => {$(
        #[test]
        #[allow(unused, non_snake_case)]
        fn $name() {
            #[objective]
            fn f($x: f64, $d: &[f64]) -> f64 $body
            assert_eq!(f(1.5, &[1.0, 3.0]), $right);
            assert_is(|| f::objective(&[1.0, 3.0]), $right);
        }
    )*};
}

right! { x, d;
    empty_product { fn fact(n: u32) -> u32 { (1..=n).product() } x * (fact(0) / (fact(0) + fact(0))) as f64 } => 0.0;
    endless_range { if (1..).any(|i| i * i > 10) { x } else { -x } } => 1.5;
    shift_into_the_sign { x * (1i8 << 7) as f64 } => -192.0;
    narrow_integers { x + (300 as i32 as u8) as f64 + !3_u8 as f64 + 250_u8.wrapping_add(9) as f64 + (-1.0 as u8) as f64 + (1e3 as i8) as f64 } => 427.5;
    reference_to_reference {
        fn step(s: &mut [f64; 2]) { let old = s[0]; s[0] = s[1]; s[1] = old + 1.0; }
        let mut m = [[x, 0.0]];
        for mut row in m.iter_mut() { step(&mut row); }
        m[0][1] - m[0][0]
    } => 2.5;
    write_through_rest { let mut a = [x, x, x]; let [_, rest @ ..] = &mut a; rest[0] = -5.0; a[0] + a[1] + a[2] } => -2.0;
    copied_option_is_no_alias { let mut a = x; let old = Some(&mut a).copied(); a = 10.0; old.unwrap() + a } => 11.5;
    greater_of_varying_integers { (x as i32).max(4) as f64 } => 4.0;
    saturating_at_the_least { x + (d.len() as u32).saturating_sub(7) as f64 + (d[1] as i8).saturating_mul(-100) as f64 } => -126.5;
    negative_number_cast_toward_zero { (-x) as i32 as f64 } => -1.0;
    element_that_the_data_chooses { let own = if d[0] > 2.0 { &d[0] } else { &d[1] }; x * own } => 4.5;
    copy_is_no_alias {
        fn save(s: &[f64]) -> Vec<f64> { s.into_iter().copied().collect() }
        fn go(s: &mut [f64]) -> f64 { let old = save(s); s[0] = 10.0; old[0] }
        go(&mut [x, x])
    } => 1.5;
    reseated_reference { let (mut a, mut b) = (x, 7.0); let mut r = &mut a; let rr = &mut r; *rr = &mut b; *r += 1.0; a - b } => -6.5;
    chosen_reference { let (mut a, mut b) = (1.0, 7.0); *(if x > 1.0 { &mut a } else { &mut b }) += x; a - b } => -4.5;
    halves_of_a_slice { let mut a = [x, 2.0, 3.0]; let (low, high) = a.split_at_mut(1); low[0] += high[1]; high.fill(0.5); a[0] * a[2] } => 2.25;
    binding_by_reference { let mut t = (x, 1.0); match t { (ref mut a, b) if *a > b => *a += b, (mut a, _) => a += 9.0 } t.0 } => 2.5;
    effect_in_map { let mut s = 0.0; let n = d.iter().map(|v| s += v * x).count(); s / n as f64 } => 3.0;
    effect_in_a_skipped_element { let mut s = 0.0; let t: f64 = d.iter().map(|v| { s += v; s }).skip(1).sum(); t * x + s } => 10.0;
    map_that_is_never_run { let mut s = x; let _ = d.iter().map(|v| s += v); s } => 1.5;
    collected_before_a_change { let mut k = x; let v: Vec<f64> = d.iter().map(|t| k * t).collect(); k = 0.0; v[1] + k } => 4.5;
    copied_closure { let mut n = 0.0; let mut c = move || { n += 1.0; n }; let mut e = c; c(); c(); x * e() + c() } => 4.5;
    consumed_iterator { let mut t = (0..4, 0); t.0.any(|i| i == 1); x * t.0.sum::<i32>() as f64 } => 7.5;
    borrowed_iterator { let mut rest = d.iter(); let first: f64 = rest.by_ref().take(1).sum(); first - x * rest.sum::<f64>() } => -3.5;
    order_of_indexing { let mut a = [x, x]; a[{ a[0] = 9.0; 0 }] } => 9.0;
    order_of_arguments { let mut a = x; a.max({ a -= 3.0; a }) + a } => 0.0;
    capital_binding { let T = 2.0; match x * T { T if T > 0.0 => T, _ => 100.0 } } => 3.0;
    any_stops_early { if d.iter().any(|&t| (x - t).sqrt() < 1.0) { x } else { 10.0 } } => 1.5;
    tie_of_extremes {
        let places = [x, 2.0, x, 2.0].into_iter().enumerate();
        let least = places.clone().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        (least + places.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0) as f64
    } => 3.0;
    halves_round_away_from_zero { x.round() - (-x).round() + (x - 2.0).round() + (-x).trunc() + (-x).rem_euclid(1.0) + -x % 1.0 } => 2.0;
}

struct Counts {
    total: u8,
    base: u8,
    extra: Vec<u8>,
}

#[test]
fn an_empty_sum_of_data_is_an_integer() {
    #[objective]
    fn f(x: f64, c: &Counts) -> f64 {
        let n = c.base + c.extra.iter().sum::<u8>();
        x * (c.total / n) as f64
    }
    assert_is(|| f::objective(&Counts { total: 7, base: 2, extra: vec![] }), 4.5);
}

#[test]
fn an_overflow_in_the_data_is_an_error() {
    #[objective]
    fn f(x: f64, c: &Counts) -> f64 {
        x * (c.total + c.base) as f64 + (c.total - c.base) as f64
    }
    #[objective]
    fn counted(x: f64, c: &Counts) -> f64 {
        c.extra.iter().map(|&n| if x > 1.0 { n } else { 0 }).sum::<u8>() as f64
    }
    let counts = |total, base| Counts { total, base, extra: vec![total, base] };
    assert_is(|| f::objective(&counts(200, 55)), 527.5);
    assert_is(|| counted::objective(&counts(200, 55)), 255.0);
    for (total, base) in [(200, 56), (1, 2)] {
        assert!(value(|| f::objective(&counts(total, base))).unwrap_err().contains("overflows"));
    }
    assert!(value(|| counted::objective(&counts(200, 56))).unwrap_err().contains("may overflow"));
}

#[test]
fn a_method_of_the_wrong_type_is_an_error() {
    trait Pow {
        fn pow(self, n: u32) -> f64;
    }
    impl Pow for f64 {
        fn pow(self, n: u32) -> f64 {
            self + f64::from(n)
        }
    }
    struct Scale {
        by: f64,
    }
    #[objective]
    fn f(x: f64, s: &Scale) -> f64 {
        x * s.by.pow(2) as f64
    }
    assert!(value(|| f::objective(&Scale { by: 3.0 })).unwrap_err().contains("`pow`"));
}

#[test]
fn a_list_with_its_own_methods_is_not_taken_for_a_slice() {
    struct Series(Vec<f64>, usize);
    impl std::ops::Deref for Series {
        type Target = [f64];
        fn deref(&self) -> &[f64] {
            &self.0
        }
    }
    impl Series {
        fn len(&self) -> usize {
            self.1
        }
    }
    #[objective]
    fn f(x: f64, s: &Series) -> f64 {
        s.iter().sum::<f64>() + (0..s.len()).map(|i| s[i] * x).sum::<f64>()
    }
    assert_is(|| f::objective(&Series(vec![1.0, 2.0], 2)), 7.5);
    assert!(
        value(|| f::objective(&Series(vec![1.0, 2.0], 1))).unwrap_err().contains("its own `len`")
    );
}

mod library {
    #[sbb::objective(N = [2])]
    pub(super) fn norm<const N: usize>(x: &[f64; N]) -> f64 {
        x.iter().map(|v| v * v).sum()
    }
}

#[allow(unused_imports)]
use library::*;

fn norm<const N: usize>(x: &[f64; N]) -> f64 {
    -x[0]
}

#[test]
fn a_generic_function_that_hides_an_annotated_one_is_noticed() {
    #[objective]
    fn f(x: f64) -> f64 {
        norm(&[x, x])
    }
    assert!(value(f::objective).unwrap_err().contains("hides"));
}

#[test]
fn a_comparison_with_infinity_keeps_the_domain() {
    #[objective]
    fn f(x: f64) -> f64 {
        if x.sqrt() < f64::INFINITY { x } else { 5.0 }
    }
    let mut evaluator = unchecked(f::objective).evaluator().unwrap();
    assert_eq!([evaluator.value(&[4.0]), evaluator.value(&[-1.0])], [Some(4.0), None]);
}

#[test]
fn the_sign_of_a_zero_in_the_data_counts() {
    #[objective(data(zero))]
    fn f(x: f64, zero: f64) -> f64 {
        x.copysign(zero)
    }
    assert_is(|| f::objective(-0.0), -1.5);
    assert_is(|| f::objective(0.0), 1.5);
}

#[test]
fn a_row_that_the_data_chooses() {
    #[objective]
    fn f(x: f64, rows: &[Vec<f64>]) -> f64 {
        let row = if rows[0][0] > 2.0 { &rows[0] } else { &rows[1] };
        x * row.iter().sum::<f64>()
    }
    assert_is(|| f::objective(&[vec![1.0], vec![3.0, 4.0]]), 10.5);
}
