//! Statements, local values and iterators.

use crate::oracle::cases;

const SCALE: f64 = 1.7;
const COUNT: usize = 3;
const HALVES: usize = 2;
const WEIGHTS: [f64; 4] = [1.0, -0.5, 0.0, 3.25];
static CENTRES: [[f64; 4]; 2] = [[0.1, 0.2, 0.3, 0.4], [-1.0, 0.5, 0.0, 1.0]];

mod settings {
    pub(super) const PAIR: (f64, i32) = (0.25, 3);
}

cases! { x: 4 in -1.5..1.5;
    arithmetic { -x[0] * (x[1] - 0.1) / (2.0 + x[2] * x[2]) + 3f64 * x[3] - 1_0.5e-1_f64 }
    shadowing { let a = x[0]; let a = a * x[1]; let b = { let a = a + 1.0; a * a }; a + b }
    compound_assignment {
        let mut a = x[0];
        a += x[1]; a *= x[2]; a -= 0.3; a /= 3.0 + x[3];
        a
    }
    late_initialization { let a; if x[0] > 0.0 { a = x[1] } else { a = x[2] * x[3] } a }
    destructuring {
        let &[a, b, ..] = x;
        let [.., last] = *x;
        let (c, (d, _), ..) = (a * b, (last, 1), 2.0, 3.0);
        let [first, rest @ ..] = x;
        c * d + first * rest[1]
    }
    destructuring_assignment {
        let (mut a, mut b) = (x[0], x[1]);
        for _ in 0..3 { (a, b) = (b, a * b + x[2]); }
        [a, _] = [a + b, 0.0];
        a
    }
    local_arrays {
        let mut m = [[0.5; 2]; 2];
        m[0][1] = x[0];
        m[1][0] += x[1] * x[2];
        let mut t = (x[3], [1.0, 2.0]);
        t.1[0] *= t.0;
        m.swap(0, 1);
        m[0][0] * m[1][1] - m[0][1] * t.1[0]
    }
    vectors {
        let mut v = Vec::new();
        for i in 0..3 { v.push(x[i] * x[i + 1]); }
        let mut w = vec![0.0; v.len()];
        w.fill(x[0]);
        let u: Vec<f64> = v.iter().zip(&w).map(|(a, b)| a - b).collect();
        u[0] * u[2] + u.last().unwrap() * u.first().copied().expect("three") + vec![x[1], 2.0][0]
    }
    arrays_from_functions {
        let a: [f64; 3] = std::array::from_fn(|i| x[i] - x[i + 1]);
        let mut k = 2.0;
        let b = a.map(|t| k * t * t);
        k += 1.0;
        b[0] * b[1] + k * b[2]
    }
    mutable_references {
        fn double(v: &mut [f64; 4], i: usize) { v[i] *= 2.0; }
        let mut y = *x;
        for (i, t) in y.iter_mut().enumerate() { *t += i as f64 * *t * *t; }
        for t in &mut y { *t -= 0.5; }
        double(&mut y, 1);
        y[1] * y[2] + y[3]
    }
    outside_constants { SCALE * x[0] * WEIGHTS[3] + CENTRES[1][1] * x[1].powi(settings::PAIR.1) * settings::PAIR.0 }
    constant_in_several_ways { CENTRES[1].iter().zip(x).map(|(c, x)| c * x * x).sum::<f64>() * CENTRES[0][1] + WEIGHTS.iter().sum::<f64>() * WEIGHTS[1] * WEIGHTS.last().unwrap() }
    outside_lengths {
        let mut sum = 0.0;
        for i in 0..COUNT { sum += WEIGHTS[i] * x[i] * x[i + 1] * (COUNT / HALVES) as f64; }
        sum + CENTRES.iter().map(|c| x.iter().zip(c).map(|(x, c)| -(x - c).powi(2)).sum::<f64>().exp()).sum::<f64>()
    }
    inner_items {
        use std::f64::consts::PI;
        const A: [f64; N] = [0.1, 2.0 * B];
        const B: f64 = 0.7;
        const N: usize = 2;
        (PI * x[0]).sin() * A[1] + A[0] * x[N] * std::f64::consts::E + f64::EPSILON
    }
    integers {
        let mut sum = 0.0;
        for i in 1..=7_i32 {
            let j = (i * 3 % 4) as usize;
            sum += f64::from(-i / 2 + i.pow(2).min(9)) * x[j] * x[(j + 1) & 3] + (1 << j) as f64 * (2.9_f64 as usize) as f64;
        }
        sum
    }
    triangular_loops {
        let mut sum = 0.0;
        for i in 0..x.len() { for j in i + 1..4 { sum += (x[i] - 2.0 * x[j]).powi(2) * x[j]; } }
        sum
    }
    while_and_loop {
        let (mut i, mut p) = (0, 1.0);
        while i < 3 { p *= x[i] + 0.5; i += 1; }
        loop { i -= 1; if i == 0 { break p; } p += x[i].sin(); }
    }
    long_literal_loop { (0..1500).map(|k| (x[0] * k as f64 / 1500.0).sin() * x[1]).sum::<f64>() / 1500.0 }
    sub_slices {
        let (a, b) = x.split_at(1);
        x[1..].iter().sum::<f64>() * x[..2][1] + x[1..=2].iter().product::<f64>() + a[0] * b[2]
    }
    adapters {
        x.iter().copied().rev().skip(1).take(2).enumerate().map(|(i, t)| t.powi(i as i32 + 2)).sum::<f64>()
            + x.iter().step_by(3).chain(&x[1..2]).zip(1..).map(|(t, k)| t * t * k as f64).sum::<f64>()
    }
    windows_and_chunks {
        x.windows(2).map(|w| 100.0 * (w[1] - w[0] * w[0]).powi(2) + (1.0 - w[0]).powi(2)).sum::<f64>()
            + x.chunks(3).map(|c| c.iter().product::<f64>()).sum::<f64>()
            + x.chunks_exact(3).map(|c| c[2] * c.len() as f64).sum::<f64>()
    }
    folds {
        let (a, b) = x.iter().fold((0.0, 1.0), |(a, b), &t| (a * 0.5 + t, b * t));
        let mut c = 0.0;
        x.iter().for_each(|t| c += t * c + 1.0);
        a * b + c + x.iter().copied().reduce(|p, t| p * t + 1.0).unwrap()
    }
    extremes { x.iter().copied().fold(f64::INFINITY, f64::min) * x.iter().fold(f64::NEG_INFINITY, |m, t| m.max(*t)) }
    closures {
        let mut k = x[0];
        let copied = move |t: f64| t * k;
        k = x[1];
        let twice = |f: &dyn Fn(f64) -> f64, t| f(f(t));
        let mut total = 0.0;
        let mut add = |t: f64| total += t * k;
        add(x[2]);
        add(twice(&copied, x[3]));
        total
    }
    nested_functions {
        fn power(t: f64, n: u32) -> f64 { if n == 0 { 1.0 } else { t * power(t, n - 1) } }
        fn dot<const M: usize>(a: &[f64; M], b: &[f64; M]) -> f64 { (0..M).map(|i| a[i] * b[i]).sum() }
        power(x[0], 3) + dot(x, x) * x.iter().copied().map(f64::cos).map(square).sum::<f64>() + {
            fn square(t: f64) -> f64 { t }
            square(x[1])
        } * {
            square(x[2])
        }
    }
}

#[sbb::objective]
fn square(t: f64) -> f64 {
    t * t
}
