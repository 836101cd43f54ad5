//! Problems with known minima.
//!
//! The fixtures were written for `objective`, `paley`, `fit` and the domains as they stand, so these
//! and all that they use never change.

use std::path::Path;
use std::time::Duration;

use sbb::prelude::*;
use sbb::{Error, Goal, Method, Monotonicity, Objective, Solution, Status};

const LINEAR: f64 = 5.0;

/// Styblinski and Tang's function, with weights.
#[objective]
pub(crate) fn ridges(x: &[f64; 3], weights: &[f64; 3]) -> f64 {
    (0..3).map(|i| weights[i] * (x[i].powi(4) - 16.0 * x[i].powi(2) + LINEAR * x[i])).sum()
}

#[constraint]
pub(crate) fn ball(x: &[f64; 3], radius: f64) -> bool {
    x[0] * x[0] + x[1] * x[1] + x[2] * x[2] <= radius * radius
}

/// Its four minimizers have the value 0.
#[objective]
pub(crate) fn himmelblau(x: &[f64; 2]) -> f64 {
    (x[0] * x[0] + x[1] - 11.0).powi(2) + (x[0] + x[1] * x[1] - 7.0).powi(2)
}

#[objective]
fn form(x: &[f64; 17], matrix: &[[f64; 17]; 17]) -> f64 {
    (0..17).map(|i| (0..17).map(|j| matrix[i][j] * x[i] * x[j]).sum::<f64>()).sum()
}

/// By Motzkin and Straus its least value on mixtures is 1/3, as the largest independent set of the
/// Paley graph on 17 vertices has three.
pub(crate) fn paley() -> Objective<17> {
    let entry = |i: usize, j: usize| f64::from((0..17).any(|root| (j + root * root) % 17 == i));
    form::objective(&std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j))))
}

pub(crate) const WEIGHTS: [f64; 3] = [0.5, 0.25, 0.25];
/// The weights sum to 1, and this is the least of `t⁴ - 16t² + 5t`.
pub(crate) const MINIMUM: f64 = -78.332_331_407_542_83;
pub(crate) const SIMPLICIAL: Method = Method::Simplicial(Monotonicity::LocalSearch);
pub(crate) const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn objective() -> Objective<3> {
    ridges::objective(&WEIGHTS).subject_to(ball::constraint(7.0))
}

pub(crate) fn simplex() -> Simplex<3> {
    Simplex::new(&[[-5.0; 3], [7.0, -5.0, -5.0], [-5.0, 7.0, -5.0], [-5.0, -5.0, 7.0]]).unwrap()
}

/// One of its edges holds the minimizer.
pub(crate) fn sliver() -> Simplex<3> {
    Simplex::new(&[[-4.0; 3], [4.0; 3], [0.0, 0.001, 0.0], [0.0, 0.0, 0.001]]).unwrap()
}

#[objective]
fn misfit(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
    samples.iter().map(|&(t, y)| (x[0] / (1.0 + x[1] * t) - y).powi(2)).sum()
}

pub(crate) const FIT: f64 = 375.0;

/// Proves [`FIT`]: each time has a sample a quarter above the curve of `[2, 1]`, and one as far below.
pub(crate) fn fit(solver: &Solver) -> Result<Solution<2>, Error> {
    let times = (0..3000).map(|step| f64::from(step) / 1024.0);
    let samples: Vec<_> =
        times.flat_map(|t| [-0.25, 0.25].map(|off| (t, 2.0 / (1.0 + t) + off))).collect();
    solver.minimize(misfit::objective(&samples), &Bounds::new([-9.0, 0.0], [9.0, 4.0])?)
}

pub(crate) fn cube() -> Bounds<3> {
    Bounds::new([-5.0; 3], [5.0; 3]).unwrap()
}

/// The paper's method, which needs thousands of cells here, on one thread.
pub(crate) fn slow() -> Solver {
    Solver::new().method(SIMPLICIAL).threads(1)
}

pub(crate) fn saving(path: &Path) -> Solver {
    slow().checkpoint(path, HOUR)
}

/// Solves the problem over the simplex, and checks the enclosure.
pub(crate) fn attempt(solver: &Solver) -> Result<Solution<3>, Error> {
    solver.minimize(objective(), &simplex()).inspect(assert_encloses)
}

pub(crate) fn solve(solver: &Solver) -> Solution<3> {
    attempt(solver).unwrap()
}

fn assert_encloses(solution: &Solution<3>) {
    let (lo, hi) = (solution.minimum.lo(), solution.minimum.hi());
    assert!(lo <= MINIMUM + 2e-14 && MINIMUM - 2e-14 <= hi, "{solution}");
    if let Some(point) = &solution.point {
        assert!(ridges(point, &WEIGHTS) <= hi + 1e-12, "{solution}");
    }
    assert!(solution.status != Status::Proven || hi - lo <= 1e-3, "{solution}");
}

/// Seeks all minimizers of [`himmelblau`], and checks that each lies in a cluster.
pub(crate) fn all_minimizers(solver: &Solver) -> Solution<2> {
    let triangle = Simplex::new(&[[-6.0, -6.0], [14.0, -6.0], [-6.0, 14.0]]).unwrap();
    let solver = solver.clone().goal(Goal::AllOptimizers);
    let solution = solver.minimize(himmelblau::objective(), &triangle).unwrap();
    for minimizer in [
        [3.0, 2.0],
        [-2.805_118_086_952_745, 3.131_312_518_250_573],
        [-3.779_310_253_377_747, -3.283_185_991_286_169_6],
        [3.584_428_340_330_492, -1.848_126_526_964_403_6],
    ] {
        let near =
            |(side, x): (&sbb::Interval, f64)| side.lo() - 1e-14 <= x && x <= side.hi() + 1e-14;
        let holds = |cluster: &sbb::Cluster<2>| cluster.sides.iter().zip(minimizer).all(near);
        assert!(solution.minimizers.iter().any(holds), "{minimizer:?} is lost:\n{solution}");
    }
    solution
}
