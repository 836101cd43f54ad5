//! Each instance's function, simplex and minimum.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use sbb::{Objective, Simplex};

use super::Instance;
use super::functions::*;

/// Each vertex after `corner` takes a full step along one more axis, from the middle of those before.
#[must_use]
pub fn staircase<const N: usize>(corner: [f64; N], widths: [f64; N]) -> Vec<[f64; N]> {
    let share = |vertex: usize, axis: usize| match vertex.saturating_sub(axis) {
        0 => 0.0,
        1 => 1.0,
        _ => 0.5,
    };
    (0..=N).map(|j| from_fn(|axis| corner[axis] + share(j, axis) * widths[axis])).collect()
}

/// A staircase with the minimizer at the centroid of the facet that lacks the second vertex.
struct Staircase<const N: usize> {
    name: &'static str,
    minimum: f64,
    minimizer: [f64; N],
    widths: [f64; N],
}

impl<const N: usize> Staircase<N> {
    /// Adds it, and its twin that is shifted a tenth of the way toward the first vertex.
    fn add(self, objective: fn() -> Objective<N>, all: &mut Vec<Instance>) {
        let steps = staircase([0.0; N], self.widths);
        let centroid =
            |axis: usize| steps[2..].iter().map(|step| step[axis]).sum::<f64>() / N as f64;
        for (suffix, reach) in [("", 1.0), ("-shifted", 1.1)] {
            let corner = from_fn(|axis| self.minimizer[axis] - reach * centroid(axis));
            let name = format!("{}{suffix}", self.name);
            all.push(Instance::new(
                &name,
                self.minimum,
                objective,
                &staircase(corner, self.widths),
            ));
        }
    }
}

/// The paper's 18 instances and its 15 shifted ones.
#[must_use]
pub fn paper() -> Vec<Instance> {
    let budget = [&[[0.0; 4]], Simplex::standard().vertices()].concat();
    let mut all = vec![
        Instance::new(
            "EX6-1",
            -8.0 / 7.0,
            example_6::objective,
            &[[-3.0, -1.0], [1.0, 1.0], [1.5, -2.0]],
        ),
        Instance::new(
            "EX6-2",
            -1.140625,
            example_6::objective,
            &[[-2.0, 0.0], [0.0, -3.0], [2.0, 3.0]],
        ),
        Instance::new("UPQP", -5.373155450403084, portfolio::objective, &budget),
    ];
    Staircase {
        name: "MC2",
        minimum: -1.9132229549810364,
        minimizer: [-0.5471975511965977, -1.5471975511965979],
        widths: [2.75, 3.5],
    }
    .add(mccormick::objective, &mut all);
    Staircase { name: "THCB2", minimum: 0.0, minimizer: [0.0; 2], widths: [5.0; 2] }
        .add(three_humps::objective, &mut all);
    Staircase {
        name: "SHCB2",
        minimum: -1.0316284534898774,
        minimizer: [0.08984201310031806, -0.7126564030207396],
        widths: [3.0, 2.0],
    }
    .add(six_humps::objective, &mut all);
    Staircase {
        name: "SCH2",
        minimum: -186.73090883102384,
        minimizer: [-1.425128428319761, -0.8003211004719731],
        widths: [10.0; 2],
    }
    .add(shubert::objective, &mut all);
    Staircase { name: "GP2", minimum: 3.0, minimizer: [0.0, -1.0], widths: [2.0; 2] }
        .add(goldstein_price::objective, &mut all);
    Staircase {
        name: "H3",
        minimum: -3.8627797873326624,
        minimizer: [0.11458887665506896, 0.55564889461693, 0.8525469846866774],
        widths: [0.5; 3],
    }
    .add(hartmann_3::objective, &mut all);
    Staircase {
        name: "H4",
        minimum: -3.134494141222399,
        minimizer: [
            0.1873952729734667,
            0.19415152930244073,
            0.557917780062569,
            0.26477962417039713,
        ],
        widths: [0.5; 4],
    }
    .add(hartmann_4::objective, &mut all);
    Staircase {
        name: "S4",
        minimum: -10.536443153483528,
        minimizer: [4.000746868270634, 3.9995094800857736, 4.000746868270634, 3.9995094800857736],
        widths: [5.0; 4],
    }
    .add(shekel::objective, &mut all);
    Staircase {
        name: "MCH5",
        minimum: -4.687658179088146,
        minimizer: [
            2.2029055201726093,
            FRAC_PI_2,
            1.2849915705529245,
            1.9230584698663629,
            1.7204697725658413,
        ],
        widths: [FRAC_PI_2; 5],
    }
    .add(michalewicz::objective, &mut all);
    Staircase {
        name: "ST5",
        minimum: -195.8308285188571,
        minimizer: [-2.903534027771177; 5],
        widths: [5.0; 5],
    }
    .add(styblinski_tang::objective, &mut all);
    Staircase {
        name: "H6",
        minimum: -3.3223680114155147,
        minimizer: [
            0.20168951100670543,
            0.15001069182345797,
            0.476873974221897,
            0.2753324304940561,
            0.31165161660011326,
            0.6573005340656203,
        ],
        widths: [0.5; 6],
    }
    .add(hartmann_6::objective, &mut all);
    Staircase { name: "G7", minimum: 0.0, minimizer: [0.0; 7], widths: [600.0; 7] }
        .add(griewank::objective, &mut all);
    Staircase { name: "RB7", minimum: 0.0, minimizer: [1.0; 7], widths: [7.5; 7] }
        .add(rosenbrock::objective, &mut all);
    Staircase {
        name: "DP7",
        minimum: 0.0,
        minimizer: [
            1.0,
            FRAC_1_SQRT_2,
            0.5946035575013605,
            0.5452538663326288,
            0.5221368912137069,
            0.5109485743270583,
            0.5054446430258502,
        ],
        widths: [10.0; 7],
    }
    .add(dixon_price::objective, &mut all);
    Staircase { name: "L8", minimum: 0.0, minimizer: [1.0; 8], widths: [10.0; 8] }
        .add(levy::objective, &mut all);
    all
}

/// Eleven harder ones: simplices that cut the minimizer off, so that the minimum is pressed against
/// a face, a mixture, and two standard quadratic programs.
#[must_use]
#[allow(clippy::approx_constant)] // The vertices have four decimals.
pub fn faces() -> Vec<Instance> {
    let (small, large) =
        (|| form_10::objective(&square(FORM_10)), || form_20::objective(&square(FORM_20)));
    vec![
        Instance::new(
            "H4-cut",
            -3.0720069791693247,
            hartmann_4::objective,
            &staircase([0.0468, -0.0933, 0.3423, 0.121], [0.5; 4]),
        ),
        Instance::new(
            "S4-cut",
            -4.069876498198585,
            shekel::objective,
            &staircase([2.5945, 1.1245, 1.8445, 2.562], [5.0; 4]),
        ),
        Instance::new(
            "MCH5-cut",
            -4.124625657290464,
            michalewicz::objective,
            &staircase([1.716, 0.6676, 0.5624, 1.3811, 1.3592], [1.5708; 5]),
        ),
        Instance::new(
            "ST5-cut",
            -189.56487550082375,
            styblinski_tang::objective,
            &staircase([-4.4535, -5.7785, -5.2035, -4.6285, -4.0535], [5.0; 5]),
        ),
        Instance::new(
            "H6-cut",
            -3.2757476613281873,
            hartmann_6::objective,
            &staircase([0.0371, -0.1375, 0.2373, 0.0837, 0.1679, 0.5615], [0.5; 6]),
        ),
        Instance::new(
            "RB7-cut",
            138.72718332839418,
            rosenbrock::objective,
            &staircase([-1.5714, -3.3125, -2.6964, -2.0804, -1.4643, -0.8482, -0.2321], [7.5; 7]),
        ),
        Instance::new(
            "DP7-cut",
            2.188014096716285,
            dixon_price::objective,
            &staircase([-2.4286, -5.0429, -4.334, -3.5619, -2.7636, -1.9533, -1.1374], [10.0; 7]),
        ),
        Instance::new(
            "L8-cut",
            0.4613719772571124,
            levy::objective,
            &staircase(
                [-2.5312, -4.75, -4.0312, -3.3125, -2.5938, -1.875, -1.1562, -0.4375],
                [10.0; 8],
            ),
        ),
        Instance::new(
            "H6-mixture",
            -1.5150271070180497,
            hartmann_6::objective,
            Simplex::standard().vertices(),
        ),
        Instance::new("stqp-10", -3.552278820375335, small, Simplex::standard().vertices()),
        Instance::new("stqp-20", -4.802955665024631, large, Simplex::standard().vertices()),
    ]
}

fn square<const N: usize>(triangle: [&[i8]; N]) -> [[f64; N]; N] {
    triangle.map(|row| from_fn(|j| row.get(j).map_or(0.0, |&entry| entry.into())))
}

/// The lower triangle of the coefficients of `stqp-10`.
pub const FORM_10: [&[i8]; 10] = [
    &[3],
    &[14, 3],
    &[14, 10, 8],
    &[-14, -2, 18, 9],
    &[-18, 10, -16, -8, 2],
    &[-16, 8, -8, 2, 16, 6],
    &[-2, 0, -8, -14, -2, 4, 3],
    &[10, 16, -2, -18, 8, 2, 14, 3],
    &[-2, 6, 10, 14, -10, 4, 12, -10, 5],
    &[4, 0, 6, 0, 18, 10, -16, -14, 2, 8],
];

/// The same for `stqp-20`.
pub const FORM_20: [&[i8]; 20] = [
    &[8],
    &[-8, 3],
    &[-6, -6, 4],
    &[18, -12, -2, 9],
    &[0, 14, -2, 4, 10],
    &[0, 8, 4, -2, -8, 10],
    &[18, -12, 0, -12, 10, 4, 8],
    &[4, 0, -2, 16, 12, 10, -16, 3],
    &[-16, -18, 10, -8, 0, 16, -10, 10, 10],
    &[0, 18, -6, -2, -10, -6, -10, -18, 10, 4],
    &[10, -2, 10, -8, -10, 4, -18, -8, 6, 16, 3],
    &[8, -16, 12, -12, -16, -2, -14, 6, 18, 16, 16, 9],
    &[18, -16, -14, -10, -16, 4, -18, -4, 0, -2, 4, 12, 9],
    &[12, 18, -4, 4, -18, 18, 12, -18, -4, 14, 6, 2, -14, 6],
    &[0, -14, 4, -18, -18, 16, 12, 6, 0, -12, -2, -10, -12, -2, 2],
    &[-14, 16, 6, -10, -2, 6, 4, -6, -4, 8, 4, -16, 8, -2, 14, 4],
    &[-8, 14, 8, -10, 14, -14, 16, -4, -4, 2, -18, 18, 14, 8, -16, 10, 4],
    &[-12, -10, 4, -2, -2, -8, 14, 6, -16, 18, -18, -14, -12, 0, 12, 6, -16, 2],
    &[-10, 10, -2, 14, 12, -14, -8, -12, -12, -16, 12, 12, -2, 18, 10, -18, 6, 10, 6],
    &[2, 16, 18, -8, -8, 8, -10, -10, 4, -16, -14, 10, 6, -18, 8, 8, 2, -8, -12, 2],
];
