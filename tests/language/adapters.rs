//! `Option`, the adapters that drop or add elements, lists that loops build, and jumps.

use sbb::objective;

use crate::oracle::{agree, cases, with_data};

const SAMPLES: [&[f64]; 3] = [&[], &[0.5], &[0.25, -1.0, 2.0, 0.0, -0.5, 1.5]];

with_data! { x, s: &[f64] = SAMPLES;
    filters {
        s.iter().filter(|t| **t > 0.0).enumerate().map(|(i, t)| (i as f64 * x[0] - t).powi(2)).sum::<f64>()
            + s.iter().filter_map(|&t| (t < x[1]).then(|| t * x[2])).sum::<f64>()
    }
    nested_lists { s.iter().flat_map(|&a| s.iter().map(move |b| a * x[0] + b)).chain([x[1]].into_iter()).map(f64::sin).sum() }
    early_ends { s.iter().skip_while(|t| **t > 0.0).take_while(|t| **t < x[0] + 2.0).zip(x).map(|(t, x)| t * x * x).sum() }
    running_sums { s.iter().scan(x[0], |total, t| { *total += t * x[1]; Some(*total) }).map(|total| total * total).sum() }
    unzipped { let (a, b): (Vec<f64>, Vec<f64>) = s.iter().map(|t| (t * x[0], t + x[1])).unzip(); a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum() }
    nearest { s.iter().min_by(|a, b| (*a - x[0]).abs().total_cmp(&(*b - x[0]).abs())).map_or(x[2], |t| t * x[1]) }
    largest { s.iter().map(|t| t * x[0] + x[1] * t * t).max_by(|a, b| a.partial_cmp(b).unwrap()).unwrap_or(x[2]) }
    searches { s.iter().position(|t| *t > x[0] + 1.0).map_or(x[1], |i| s[i] * x[2]) + s.iter().find(|t| **t < 0.0).unwrap_or(&1.0) * x[0] }
    break_and_return {
        let mut sum = 0.0;
        'all: for a in s {
            if *a > 1.0 { break; }
            for b in s { if a + b < x[0] - 2.0 { return sum; } if a * b > 3.0 { continue 'all; } sum += a * b * x[1]; }
        }
        sum + x[2]
    }
    pushed { let mut v = Vec::new(); for t in s { v.push(t * x[0] + x[1]); } (0..v.len()).map(|i| v[i] * v[v.len() - 1 - i]).sum() }
    pushed_sometimes {
        let mut v = vec![x[2]];
        for t in s { if *t > 0.0 { v.push(v[v.len() - 1] * x[0] + t); } }
        v.iter().sum::<f64>() * v[v.len() / 2]
    }
    trajectory {
        let (mut state, mut path) = (x[0], vec![x[0]]);
        for t in s { state += 0.1 * (t - x[1] * state).sin(); path.push(state); }
        path.windows(2).zip(s).map(|(w, t)| (w[1] - w[0] * t).powi(2)).sum::<f64>() + path[0] * path.last().unwrap()
    }
    conditional_variance {
        let mut variance = vec![1.0 + x[0] * x[0]; s.len()];
        for t in 1..s.len() { variance[t] = 0.1 + x[1] * x[1] * s[t - 1].powi(2) + x[2] * x[2] * variance[t - 1]; }
        s.iter().zip(&variance).map(|(r, v)| v.ln() + r * r / v).sum()
    }
    filled_matrix {
        let n = s.len();
        let (mut m, mut g) = (vec![vec![0.0; n]; n], s.to_vec());
        for i in 0..n { for j in 0..n { m[i][j] = (s[i] * x[0] - s[j]).cos(); } }
        for i in 0..n { for j in 0..n { g[i] += m[j][i] * x[1]; } }
        g.iter_mut().for_each(|t| *t *= x[2]);
        g.iter().map(|t| t * t).sum()
    }
    two_lags { let mut e = vec![0.0; s.len()]; for t in 2..s.len() { e[t] = s[t] - x[0] * e[t - 1] - x[1] * e[t - 2]; } e.iter().map(|e| e * e).sum() }
    bracket { let mut k = 0; while k + 1 < s.len() && x[0] > s[k] { k += 1; } s.get(k).map_or(x[2], |t| t * x[1]) }
    retained { let mut v = s.to_vec(); v.retain(|t| *t < x[2]); (0..v.len()).map(|i| v[i] * i as f64 * x[0]).sum() }
    while_let { let (mut rest, mut sum) = (s.iter(), x[1]); while let Some(t) = rest.next() { sum += t * x[0] * rest.next().unwrap_or(&x[2]); } sum }
    counted_while { let (mut i, mut sum) = (0, x[1]); while i < s.len() { sum += s[i] * x[0] * sum; i += 2; } sum }
    optional_parts {
        let rest = || Some(s.first()? * s.get(2)?);
        let Some(last) = s.last() else { return x[0] };
        if let [first, ..] = s && *first > 0.3 { first * x[1] } else { rest().unwrap_or_default() * last * x[2] }
    }
    table_by_the_variables { if s.len() < 2 { x[0] } else { s[((3.0 * x[0] + 3.0) as usize).min(s.len() - 1)] * x[1] } }
}

cases! { x: 2 in -2.0..2.0;
    rounding { x[0].floor() * x[1] + x[0].ceil() + x[1].round() * x[0] - x[1].trunc() + x[0].fract() }
    signs_and_remainders { x[0].signum() * x[1] + x[1].copysign(x[0] - 1.0) + x[0].rem_euclid(1.5) + x[1].div_euclid(-1.5) + x[0] % 1.25 }
    price_list { let mut prices = [3.0, 2.5, 2.25]; prices[(x[1] as usize).min(2)] *= 2.0; prices[((x[0] + 2.0) as i32 / 2) as usize] * x[0] }
    stages { let mut y = x[1] * x[1]; for _ in 0..(x[0].abs() as usize).min(3) { y = 2.0 * y / (1.0 + y); } y }
    array_from_a_slice { let [a] = x[1..].try_into().unwrap(); a * x[0] }
    sorted { let mut v = vec![x[0], x[1], 0.3, x[0] * x[1]]; v.sort_by(|a, b| b.total_cmp(a)); v[0] + 0.5 * v[1] }
    inverse_hyperbolic_and_erf { x[0].asinh() * (x[1] + 1.5).acosh() + sbb::math::erf(x[0] * x[1]) }
}

#[test]
fn where_the_variables_make_it_panic_it_is_undefined() {
    #[objective]
    fn f(x: f64, table: &[(f64, f64)]) -> f64 {
        assert!(x >= table[0].0);
        for w in table.windows(2) {
            if x <= w[1].0 {
                return w[0].1 + (w[1].1 - w[0].1) * (x - w[0].0) / (w[1].0 - w[0].0);
            }
        }
        panic!("{x} is beyond the table")
    }
    let objective = f::objective(&[(0.5, 1.0), (1.0, 0.25), (2.0, 3.0)]);
    let mut evaluator = objective.evaluator().unwrap();
    assert_eq!(
        [0.25, 0.75, 1.5, 2.5].map(|x| evaluator.value(&[x])),
        [None, Some(0.625), Some(1.625), None]
    );
}

struct Unit {
    time: f64,
    failed: bool,
    weight: Option<f64>,
    shape: Shape,
}

#[derive(PartialEq)]
enum Shape {
    Flat,
    Power { exponent: f64 },
}

#[test]
fn options_and_variants_in_data() {
    #[objective]
    fn f(rate: f64, units: &[Unit]) -> f64 {
        let failures = units.iter().filter(|u| u.failed && !u.time.is_nan());
        let events: f64 =
            failures.map(|u| u.weight.map(|w| w * u.time).unwrap_or(1.0) * rate.ln()).sum();
        let hazard = |u: &Unit| match u.shape {
            Shape::Power { exponent } => rate.powf(exponent),
            _ if u.shape == Shape::Flat => rate,
            _ => 0.0,
        };
        units.iter().map(hazard).sum::<f64>() + units.iter().filter_map(|u| u.weight).sum::<f64>()
            - events
    }
    let units = [
        Unit { time: 1.0, failed: true, weight: Some(2.0), shape: Shape::Flat },
        Unit { time: f64::NAN, failed: true, weight: None, shape: Shape::Power { exponent: 1.5 } },
        Unit { time: 3.0, failed: true, weight: None, shape: Shape::Flat },
    ];
    agree(f::objective(&units), |&[rate]| f(rate, &units), 0.5..2.0);
}

#[test]
fn a_text_in_the_data_is_compared_with_a_literal() {
    #[objective]
    fn f(x: f64, rows: &[(String, f64)]) -> f64 {
        let weight = |name: &String| match name.as_str() {
            "a b" => 2.0,
            _ if name != "ab" => 3.0,
            _ => 5.0,
        };
        rows.iter().map(|(name, y)| weight(name) * y * x).sum()
    }
    let rows = [("a b".to_owned(), 1.0), ("ab".to_owned(), 10.0), (String::new(), 100.0)];
    agree(f::objective(&rows), |&[x]| f(x, &rows), -1.0..1.0);
}

/// It counts from 1, and has no `len`.
struct Triangle(Vec<f64>);

impl std::ops::Index<(usize, usize)> for Triangle {
    type Output = f64;
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.0[i.max(j) * (i.max(j) - 1) / 2 + i.min(j) - 1]
    }
}

impl std::ops::Index<usize> for Triangle {
    type Output = f64;
    fn index(&self, i: usize) -> &f64 {
        &self[(i, i)]
    }
}

#[test]
fn data_is_read_through_its_own_index() {
    #[objective]
    fn f(x: &[f64; 2], parts: &[Triangle], n: usize) -> f64 {
        let entry = |m: &Triangle, i: usize| if i > 0 { m[(i, 1)] * m[i] } else { 1.0 };
        parts.iter().map(|m| (0..=n).map(|i| entry(m, i) * x[i % 2] * x[0]).sum::<f64>()).sum()
    }
    let mut parts = [Triangle(vec![1.0, 2.0, 3.0]), Triangle(vec![-1.0, 0.5, 4.0])];
    agree(f::objective(&parts, 2), |x| f(x, &parts, 2), -1.0..1.0);
    let refusal =
        |parts: &[Triangle], n| f::objective(parts, n).evaluator().unwrap_err().to_string();
    assert!(refusal(&parts, 3).contains("out of range for `parts[0]"));
    parts[1].0[1] = f64::NAN;
    assert_eq!(refusal(&parts, 2), "`parts[1][2][1]` is NaN, but must be finite");
}

#[test]
fn a_matrix_of_nalgebra_is_data() {
    use nalgebra::{DMatrix, DVector};
    #[objective]
    fn risk(w: &[f64; 2], cov: &DMatrix<f64>, mean: &DVector<f64>) -> f64 {
        let row = |i: usize| (0..cov.ncols()).map(|j| cov[(i, j)] * w[j]).sum::<f64>();
        let gain: f64 = mean.iter().zip(w).map(|(m, w)| m * w).sum();
        (0..mean.len()).map(|i| w[i] * row(i)).sum::<f64>() - gain * mean[1]
    }
    let cov = DMatrix::from_row_slice(2, 2, &[1.0, 0.25, -0.5, 2.0]);
    let mean = DVector::from_vec(vec![0.1, 0.3]);
    agree(risk::objective(&cov, &mean), |w| risk(w, &cov, &mean), -1.0..1.0);
}
