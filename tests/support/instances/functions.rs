//! The test functions, as a user would write them.

use std::f64::consts::PI;

use sbb::prelude::*;

/// Example 6 of Karhbet and Kearfott.
#[objective]
pub fn example_6(x: &[f64; 2]) -> f64 {
    0.25 * x[0].powi(2) + x[0] + x[1] + 0.25 * x[0] * x[1] + 0.5 * x[1].powi(2)
}

/// The portfolio of the paper's appendix.
#[objective]
pub fn portfolio(x: &[f64; 4]) -> f64 {
    let mean = [11.5, 9.5, 5.0, 4.0];
    let covariance = [
        [1.66, 0.34, 0.58, -0.01],
        [0.34, 0.64, 0.04, -0.01],
        [0.58, 0.04, 1.0, 0.01],
        [-0.01, -0.01, 0.01, 0.1],
    ];
    let (mut risk, mut gain) = (0.0, 0.0);
    for i in 0..4 {
        gain += mean[i] * x[i];
        for j in 0..4 {
            risk += covariance[i][j] * x[i] * x[j];
        }
    }
    10.0 * risk - gain
}

/// McCormick.
#[objective]
pub fn mccormick(x: &[f64; 2]) -> f64 {
    (x[0] + x[1]).sin() + (x[0] - x[1]).powi(2) - 1.5 * x[0] + 2.5 * x[1] + 1.0
}

/// The three-hump camel.
#[objective]
pub fn three_humps(x: &[f64; 2]) -> f64 {
    2.0 * x[0].powi(2) - 1.05 * x[0].powi(4) + x[0].powi(6) / 6.0 + x[0] * x[1] + x[1].powi(2)
}

/// The six-hump camel.
#[objective]
pub fn six_humps(x: &[f64; 2]) -> f64 {
    (4.0 - 2.1 * x[0].powi(2) + x[0].powi(4) / 3.0) * x[0].powi(2)
        + x[0] * x[1]
        + (-4.0 + 4.0 * x[1].powi(2)) * x[1].powi(2)
}

/// Shubert.
#[objective]
pub fn shubert(x: &[f64; 2]) -> f64 {
    let waves =
        |t: f64| (1..6).map(|k| k as f64 * ((k + 1) as f64 * t + k as f64).cos()).sum::<f64>();
    waves(x[0]) * waves(x[1])
}

/// Goldstein and Price.
#[objective]
pub fn goldstein_price(x: &[f64; 2]) -> f64 {
    let (a, b) = (x[0], x[1]);
    let first = 19.0 - 14.0 * a + 3.0 * a.powi(2) - 14.0 * b + 6.0 * a * b + 3.0 * b.powi(2);
    let second = 18.0 - 32.0 * a + 12.0 * a.powi(2) + 48.0 * b - 36.0 * a * b + 27.0 * b.powi(2);
    (1.0 + (a + b + 1.0).powi(2) * first) * (30.0 + (2.0 * a - 3.0 * b).powi(2) * second)
}

/// Hartmann 3.
#[objective]
pub fn hartmann_3(x: &[f64; 3]) -> f64 {
    let depth = [1.0, 1.2, 3.0, 3.2];
    let steepness = [[3.0, 10.0, 30.0], [0.1, 10.0, 35.0], [3.0, 10.0, 30.0], [0.1, 10.0, 35.0]];
    let centre = [
        [0.3689, 0.1170, 0.2673],
        [0.4699, 0.4387, 0.7470],
        [0.1091, 0.8732, 0.5547],
        [0.0381, 0.5743, 0.8828],
    ];
    let distance =
        |i: usize| (0..3).map(|j| steepness[i][j] * (x[j] - centre[i][j]).powi(2)).sum::<f64>();
    -(0..4).map(|i| depth[i] * (-distance(i)).exp()).sum::<f64>()
}

/// The depth of each well of Hartmann 4 and 6.
pub const DEPTH: [f64; 4] = [1.0, 1.2, 3.0, 3.2];
/// The steepness of each well along each axis.
pub const STEEPNESS: [[f64; 6]; 4] = [
    [10.0, 3.0, 17.0, 3.5, 1.7, 8.0],
    [0.05, 10.0, 17.0, 0.1, 8.0, 14.0],
    [3.0, 3.5, 1.7, 10.0, 17.0, 8.0],
    [17.0, 8.0, 0.05, 10.0, 0.1, 14.0],
];
/// The centre of each well.
pub const CENTRE: [[f64; 6]; 4] = [
    [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
    [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
    [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
    [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
];

/// Hartmann 4, rescaled as is usual.
#[objective]
pub fn hartmann_4(x: &[f64; 4]) -> f64 {
    let distance =
        |i: usize| (0..4).map(|j| STEEPNESS[i][j] * (x[j] - CENTRE[i][j]).powi(2)).sum::<f64>();
    (1.1 - (0..4).map(|i| DEPTH[i] * (-distance(i)).exp()).sum::<f64>()) / 0.839
}

/// Hartmann 6.
#[objective]
pub fn hartmann_6(x: &[f64; 6]) -> f64 {
    let distance =
        |i: usize| (0..6).map(|j| STEEPNESS[i][j] * (x[j] - CENTRE[i][j]).powi(2)).sum::<f64>();
    -(0..4).map(|i| DEPTH[i] * (-distance(i)).exp()).sum::<f64>()
}

/// Its value and gradient in plain floats, whose time is the benchmarks' unit.
#[inline]
pub fn hartmann_6_by_hand(x: &[f64; 6]) -> (f64, [f64; 6]) {
    let (mut value, mut gradient) = (0.0, [0.0; 6]);
    for well in 0..4 {
        let offset: [f64; 6] = std::array::from_fn(|j| x[j] - CENTRE[well][j]);
        let pull: [f64; 6] = std::array::from_fn(|j| STEEPNESS[well][j] * offset[j]);
        let height = DEPTH[well] * (-(0..6).map(|j| pull[j] * offset[j]).sum::<f64>()).exp();
        value -= height;
        for j in 0..6 {
            gradient[j] += 2.0 * height * pull[j];
        }
    }
    (value, gradient)
}

/// Shekel with ten wells.
#[objective]
pub fn shekel(x: &[f64; 4]) -> f64 {
    let even = [4.0, 1.0, 8.0, 6.0, 3.0, 2.0, 5.0, 8.0, 6.0, 7.0];
    let odd = [4.0, 1.0, 8.0, 6.0, 7.0, 9.0, 3.0, 1.0, 2.0, 3.6];
    let floor = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5];
    let mut sum = 0.0;
    for i in 0..10 {
        let distance = (x[0] - even[i]).powi(2)
            + (x[1] - odd[i]).powi(2)
            + (x[2] - even[i]).powi(2)
            + (x[3] - odd[i]).powi(2);
        sum += 1.0 / (distance + floor[i]);
    }
    -sum
}

/// Michalewicz.
#[objective]
pub fn michalewicz(x: &[f64; 5]) -> f64 {
    -(0..5).map(|i| x[i].sin() * ((i + 1) as f64 * x[i].powi(2) / PI).sin().powi(20)).sum::<f64>()
}

/// Styblinski and Tang.
#[objective]
pub fn styblinski_tang(x: &[f64; 5]) -> f64 {
    0.5 * x.iter().map(|x| x.powi(4) - 16.0 * x.powi(2) + 5.0 * x).sum::<f64>()
}

/// Griewank.
#[objective]
pub fn griewank(x: &[f64; 7]) -> f64 {
    let ripple = (0..7).map(|i| (x[i] / ((i + 1) as f64).sqrt()).cos()).product::<f64>();
    x.iter().map(|x| x.powi(2)).sum::<f64>() / 4000.0 - ripple + 1.0
}

/// Rosenbrock.
#[objective]
pub fn rosenbrock(x: &[f64; 7]) -> f64 {
    (0..6).map(|i| 100.0 * (x[i + 1] - x[i].powi(2)).powi(2) + (x[i] - 1.0).powi(2)).sum()
}

/// Dixon and Price.
#[objective]
pub fn dixon_price(x: &[f64; 7]) -> f64 {
    let chain = (1..7).map(|i| (i + 1) as f64 * (2.0 * x[i].powi(2) - x[i - 1]).powi(2));
    (x[0] - 1.0).powi(2) + chain.sum::<f64>()
}

/// Levy.
#[objective]
pub fn levy(x: &[f64; 8]) -> f64 {
    let w = |i: usize| 1.0 + (x[i] - 1.0) / 4.0;
    let mut sum = (PI * w(0)).sin().powi(2);
    for i in 0..7 {
        sum += (w(i) - 1.0).powi(2) * (1.0 + 10.0 * (PI * w(i) + 1.0).sin().powi(2));
    }
    sum + (w(7) - 1.0).powi(2) * (1.0 + (2.0 * PI * w(7)).sin().powi(2))
}

/// A quadratic form in 10 variables, by the lower triangle of its coefficients.
#[objective]
pub fn form_10(x: &[f64; 10], triangle: &[[f64; 10]; 10]) -> f64 {
    (0..10).map(|i| (0..i + 1).map(|j| triangle[i][j] * (x[i] * x[j])).sum::<f64>()).sum()
}

/// The same in 20 variables.
#[objective]
pub fn form_20(x: &[f64; 20], triangle: &[[f64; 20]; 20]) -> f64 {
    (0..20).map(|i| (0..i + 1).map(|j| triangle[i][j] * (x[i] * x[j])).sum::<f64>()).sum()
}
