//! Run-time data, and loops over it.

use sbb::{Error, objective};

use crate::oracle::with_data;

with_data! { x, m: &[[f64; 3]; 3] = [&[[2.0, 0.0, -1.0], [0.5, 1.0, 0.1], [0.0, -3.0, 4.0]], &[[0.0; 3]; 3]];
    matrix { (0..3).map(|i| (0..3).map(|j| m[i][j] * x[i] * x[j]).sum::<f64>()).sum() }
    changed_copy { let mut m = *m; m[1][2] = x[0]; m[1].iter().zip(x).map(|(a, b)| a * b * b).sum() }
}

with_data! { x, p: f64 = [2.0, -1.0, 0.5, 0.0, 1.0, 2.7, 5.0];
    exponent { (x[0] + 2.0).powf(p) * x[1] - p * x[2] }
    condition { if p > 0.0 { x[0] / p + p.ln() * x[1] * x[1] } else { x[2].exp() } }
}

const SAMPLES: [&[(f64, f64)]; 3] =
    [&[], &[(0.5, 1.0)], &[(0.0, 1.0), (1.0, -0.5), (-0.7, 0.0), (2.0, 0.3), (0.2, 0.9)]];

with_data! { x, s: &[(f64, f64)] = SAMPLES;
    least_squares { s.iter().map(|&(t, y)| (x[0] * (-x[1] * t).exp() + x[2] - y).powi(2)).sum() }
    linear_least_squares { s.iter().map(|p| x[0] * p.0 + x[1] - p.1).map(|r| r * r).sum() }
    two_accumulators {
        let (mut a, mut b, mut n) = (x[2], 1.0, 1);
        for (t, y) in s { a += (x[0] * t).sin(); b -= y * x[1] * x[0]; n += 1; }
        a * b / n as f64
    }
    invariant_body { let mut a = 0.0; for _ in s { a += x[0] * x[1]; } a }
    variance {
        let r: Vec<f64> = s.iter().map(|(t, y)| (x[0] * t).cos() * x[1] - y).collect();
        let mean = r.iter().sum::<f64>() / (s.len() + 1) as f64;
        r.iter().map(|r| (r - mean).powi(2)).sum()
    }
    pairs {
        let mut sum = 0.0;
        for i in 0..s.len() { for j in 0..i { sum += (x[0] * s[i].0 - x[1] * s[j].1).powi(2) * x[2]; } }
        sum
    }
    nested_sums { s.iter().map(|a| s.iter().map(|b| a.0 * b.1 * x[0] + x[1] * x[2]).sum::<f64>().sin()).sum() }
    guarded_index {
        let mut sum = 0.0;
        for i in 0..s.len() { if i > 0 { sum += (s[i - 1].0 * x[0]).exp() * x[1]; } else { continue; } sum -= x[2]; }
        sum
    }
    guarded_logarithm { s.iter().map(|&(t, _)| if t > 0.0 { (t * (2.0 + x[0])).ln() * t.ln() } else { x[1] }).sum() }
    huber { s.iter().map(|&(t, y)| x[0] * t + x[1] - y).map(|r| if r.abs() < 0.5 { r * r } else { r.abs() - 0.25 }).sum() }
    run_time_adapters {
        s.windows(2).map(|w| (w[1].0 - w[0].1 * x[0]).powi(2)).sum::<f64>()
            + s.chunks(2).map(|c| c.iter().map(|p| p.0 * x[1]).sum::<f64>().powi(2)).sum::<f64>()
            + s.iter().rev().skip(1).take(3).zip(s).enumerate().map(|(i, (a, b))| i as f64 * a.0 * b.1 * x[2]).sum::<f64>()
    }
    horner { s.iter().fold(x[1], |acc, c| acc * x[0] + c.1) * x[2] }
    run_time_product { s.iter().map(|p| 1.0 + p.0 * x[0] * x[1]).product() }
    simulation {
        let (mut position, mut speed, mut misfit) = (x[0], 0.0, 0.0);
        for &(force, seen) in s {
            speed += 0.3 * (force - x[1] * position.sin());
            position += 0.3 * speed;
            misfit += (position - seen * x[2]).powi(2);
        }
        misfit
    }
    nested_recurrences {
        let mut a = x[0];
        for p in s { for q in s { a = (a * p.0 + q.1 * x[1]).sin(); } a += s.iter().map(|q| (q.0 * a).cos()).sum::<f64>() * 0.1; }
        a
    }
    variable_by_run_time_index { s.iter().enumerate().map(|(i, p)| p.0 * x[i % 3] * x[(i + 1) % 3]).sum() }
    histogram {
        let mut bins = [0.0; 2];
        for (i, p) in s.iter().enumerate() { bins[i % 2] += p.1 * x[0] + x[2]; }
        bins[0] * bins[1]
    }
}

with_data! { x, s: &[(f64, f64)] = [SAMPLES[1], SAMPLES[2]];
    minimax { s.iter().map(|&(t, y)| (x[0] * t + x[1] * x[2] - y).abs()).fold(f64::NEG_INFINITY, f64::max) }
    running_minimum {
        let mut least = f64::INFINITY;
        for p in s { let d = (x[0] - p.0).powi(2) + x[1] * p.1; if d < least { least = d; } }
        least
    }
}

#[derive(Clone, Copy)]
enum Loss {
    Square,
    Quartic,
}

struct Sample {
    at: [f64; 2],
    weight: f64,
}

struct Model {
    samples: Vec<Sample>,
    rows: Vec<Vec<f64>>,
    offsets: [f64; 3],
    degree: i32,
    halves: i32,
    damped: bool,
    loss: Loss,
}

fn model(loss: Loss, damped: bool) -> Model {
    Model {
        samples: vec![
            Sample { at: [0.1, 0.9], weight: 2.0 },
            Sample { at: [-0.4, 0.0], weight: 0.5 },
        ],
        rows: vec![vec![1.0, 2.0], vec![], vec![-3.0, 0.5, 0.25]],
        offsets: [0.3, -0.2, 0.0],
        degree: 7,
        halves: 2,
        damped,
        loss,
    }
}

with_data! { x, m: &Model = [&model(Loss::Square, true), &model(Loss::Quartic, false)];
    struct_fields { m.samples.iter().map(|Sample { at: [a, b], weight }| weight * (x[0] * a + x[1] * b).cos()).sum() }
    zipped_field { x.iter().zip(&m.offsets).map(|(x, o)| (x - o).powi(m.degree / m.halves)).sum() }
    real_quotient_of_fields { x[0] * x[1] * (m.offsets[0] / m.offsets[1]) }
    ragged_rows { m.rows.iter().map(|row| row.iter().enumerate().map(|(j, a)| a * x[j]).sum::<f64>().powi(2)).sum() }
    flags_and_variants {
        let r = if !m.damped { x[0] } else { x[0] * x[1] };
        match m.loss { Loss::Square => r * r, Loss::Quartic => r.powi(4) }
    }
}

fn refusal<const N: usize>(objective: sbb::Objective<N>) -> String {
    objective.evaluator().unwrap_err().to_string()
}

#[test]
fn a_number_that_is_not_finite_is_named() {
    #[objective]
    fn f(x: &[f64; 1], scale: f64, m: &Model) -> f64 {
        scale * x[0] * m.rows.iter().map(|row| row.iter().sum::<f64>()).sum::<f64>()
    }
    let mut m = model(Loss::Square, true);
    assert_eq!(refusal(f::objective(f64::INFINITY, &m)), "`scale` is inf, but must be finite");
    m.rows[2][1] = f64::NAN;
    assert_eq!(refusal(f::objective(1.0, &m)), "`m.rows[2][1]` is NaN, but must be finite");
    let solved = sbb::minimize(f::objective(1.0, &m), &sbb::Simplex::standard());
    assert!(matches!(solved, Err(Error::NotFinite { .. })));
}

#[test]
fn what_would_panic_is_an_error() {
    #[objective]
    fn indexed(x: &[f64; 2], t: &[f64], y: &[f64], k: usize) -> f64 {
        (0..t.len()).map(|i| t[i] * y[i] * x[k]).sum()
    }
    let message = "invalid data: the index 1 is out of range for `y`, whose length is 1";
    assert_eq!(refusal(indexed::objective(&[1.0, 2.0], &[1.0], 0)), message);
    let message = "invalid data: an index is out of range for 2 elements";
    assert_eq!(refusal(indexed::objective(&[1.0], &[1.0], 2)), message);

    #[objective]
    fn zipped(x: &[f64; 2], w: &[f64], n: usize) -> f64 {
        assert_ne!(w.len(), 4);
        x.iter().zip(w).map(|(x, w)| x * w).sum::<f64>() + w[..6 / n].iter().sum::<f64>()
    }
    assert!(refusal(zipped::objective(&[1.0], 6)).contains("`w` is shorter than the 2 elements"));
    assert!(refusal(zipped::objective(&[1.0; 4], 6)).contains("`assert_ne!(w.len(), 4)` fails"));
    assert!(refusal(zipped::objective(&[1.0; 2], 0)).contains("divided by zero"));
    assert!(refusal(zipped::objective(&[1.0; 2], 2)).contains("a sub-slice is out of range"));
    assert!(zipped::objective(&[1.0; 3], 2).evaluator().is_ok());

    #[objective]
    fn least(x: &[f64; 1], t: &[f64]) -> f64 {
        t.iter().map(|t| t * x[0]).fold(f64::INFINITY, f64::min)
    }
    assert!(refusal(least::objective(&[])).contains("no numbers"));
}

#[test]
fn a_loop_past_the_limit_is_refused() {
    #[objective]
    fn f(x: &[f64; 1], n: u64) -> f64 {
        (0..n).map(|k| (k as f64 * x[0]).sin()).sum()
    }
    assert!(matches!(f::objective(1 << 40).evaluator(), Err(Error::TooLarge { .. })));
}
