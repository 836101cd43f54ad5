//! Every rule against planted minimizers: a cell that holds one must keep it.
//!
//! Each objective is a sum of terms that are zero at a chosen point and not negative at any feasible
//! one, so the oracle needs no arithmetic. All data is dyadic, and so exact.

use std::array::from_fn;
use std::sync::LazyLock;

use fastrand::Rng;

use super::trial::Trial;
use crate::arithmetic::Backend;
use crate::problem::Problem;
use crate::problem::domain::{Bounds, Domain, Region, Simplex};
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::{Goal, Settings};
use crate::strategies::boxes::Boxes;
use crate::{constraint, objective};

type Point = [f64; 3];

/// `shape` weighs bowls, ripples, kinks, a concave part, the constraint, and a jump.
#[objective]
fn smooth(
    x: &[f64; 3],
    p: &[f64; 3],
    axes: &[[f64; 3]; 3],
    push: &[f64; 3],
    shape: &[f64; 6],
) -> f64 {
    let d = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    let along = |a: &[f64; 3]| a[0] * d[0] + a[1] * d[1] + a[2] * d[2];
    let mut sum = along(push) - shape[3] * along(push).powi(2);
    for k in 0..3 {
        let t = along(&axes[k]);
        sum += shape[0] * (t.exp() - 1.0 - t) + shape[1] * (1.0 - (3.0 * t).cos());
    }
    sum - shape[4] * (d[0] + d[1] * d[2] - 0.5 * d[1].sin() + d[2] * d[2])
}

#[objective]
fn rough(
    x: &[f64; 3],
    p: &[f64; 3],
    axes: &[[f64; 3]; 3],
    push: &[f64; 3],
    shape: &[f64; 6],
) -> f64 {
    let d = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    let along = |a: &[f64; 3]| a[0] * d[0] + a[1] * d[1] + a[2] * d[2];
    let kinks = (2.0 * d[0].abs() + d[0]) + (2.0 * (d[1] * d[1]).sqrt() - d[1]);
    let jump = if d[2] >= 0.0 { d[2] } else { 1.0 - d[2] };
    along(push) + shape[0] * along(&axes[0]).powi(2) + shape[2] * kinks + shape[5] * jump
        - shape[4] * (d[0] + d[1] * d[2] - 0.5 * d[1].sin() + d[2] * d[2])
}

/// A fit that is exact at `p`, with a pole nearby and two variables that enter linearly.
#[objective]
fn fit(x: &[f64; 3], p: &[f64; 3], axes: &[[f64; 3]; 3]) -> f64 {
    let model = |x: &[f64; 3], t: f64| x[0] * t + x[1] / (x[2] + t + 0.015625) + (t * x[2]).sin();
    let mut sum = 0.0;
    for k in 0..3 {
        for t in [axes[k][0], axes[k][1]] {
            // Opposite errors leave the minimizer in place, at a sum of 1/2 for each pair.
            let residual = model(x, t) - model(p, t);
            sum += (residual + 0.5).powi(2) + (residual - 0.5).powi(2) - 0.5;
        }
    }
    sum
}

/// Each curve lies above its tangent at 1, and the quotient and the maximum are lowest there.
#[objective]
fn curves(x: &[f64; 3], p: &[f64; 3], push: &[f64; 3]) -> f64 {
    let d = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    let [u, v, w] = [1.0 + d[0], 1.0 + d[1] - d[0], 1.0 + 0.25 * d[2]];
    push[0] * d[0]
        + push[1] * d[1]
        + push[2] * d[2]
        + (u * u.ln() - u + 1.0)
        + (v + 1.0 - 2.0 * v.sqrt())
        + (w - 1.0 - w.ln())
        + (w.powi(3) + 3.0 / w - 4.0)
        + (w.powf(1.5) - 1.5 * w + 0.5)
        + ((u * u + w * w) / (u * w) - 2.0)
        + (d[0] * d[1]).max(-d[0] * d[1])
        + (d[2].cosh() - d[1].cos()).min(1.0)
}

/// A root above its tangent plane `5/4 + d[0]/5`, over a positive denominator. If `bend` is negative
/// the root is no norm, and a square makes up for its dip.
#[objective]
fn ratio(x: &[f64; 3], p: &[f64; 3], push: &[f64; 3], bend: f64) -> f64 {
    let d = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    let lead = 1.0 + 0.25 * d[0];
    let root = (lead * lead
        + d[0] * d[0]
        + d[1] * d[1]
        + bend * d[2] * d[2]
        + 0.125 * d[1] * d[2]
        + 0.5625)
        .sqrt();
    let pressed = push[0] * d[0] + push[1] * d[1] + push[2] * d[2];
    2.0 - (2.0 * (3.0 + d[1])
        - (pressed + 5.0 * root - 6.25 - d[0] + 4.0 * (bend.abs() - bend) * d[2] * d[2]))
        / (3.0 + d[1])
}

/// A pole and an edge of definition close by, so that a centre may lie beyond them.
#[objective]
fn cliffs(x: &[f64; 3], p: &[f64; 3]) -> f64 {
    let [u, v, w] = [1.0 + 16.0 * (x[0] - p[0]), 1.0 + 16.0 * (x[1] - p[1]), 1.0 + x[2] - p[2]];
    (u.powi(-2) + u * u - 2.0) + (v - 1.0 - v.ln()) + (0.75 * w + 0.25 - w.powf(0.75))
}

#[constraint]
fn curved(x: &[f64; 3], p: &[f64; 3]) -> bool {
    let d = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    d[0] + d[1] * d[2] - 0.5 * d[1].sin() + d[2] * d[2] <= 0.0
}

pub(super) fn eighths(rng: &mut Rng, from: i32, to: i32) -> f64 {
    f64::from(rng.i32(from..=to)) / 8.0
}

/// A box with a point on a random face, and a slope that presses against that face.
fn plant_in_box(rng: &mut Rng) -> (Region, Point, Point) {
    let p: Point = from_fn(|_| eighths(rng, -8, 8));
    let places: [i32; 3] = from_fn(|_| rng.i32(-1..=1) * rng.i32(0..=1));
    let lows = from_fn(|i| p[i] - if places[i] == 1 { 0.0 } else { eighths(rng, 1, 16) });
    let highs = from_fn(|i| p[i] + if places[i] == -1 { 0.0 } else { eighths(rng, 1, 16) });
    let push = from_fn(|i| f64::from(places[i]) * eighths(rng, 0, 16));
    (region(&Bounds::new(lows, highs).unwrap()), p, push)
}

/// The corner simplex or one of its faces, sheared so that its facets are slanted.
fn plant_in_simplex(rng: &mut Rng) -> (Region, Point, Point) {
    let (s, t) = (eighths(rng, -1, 1) * 4.0, eighths(rng, -1, 1) * 8.0);
    let mut corners = [
        ([0.0, 0.0, 0.0], [-1.0, s - 1.0, t * (1.0 - s) - 1.0]),
        ([1.0, 0.0, 0.0], [1.0, -s, s * t]),
        ([s, 1.0, 0.0], [0.0, 1.0, -t]),
        ([0.0, t, 1.0], [0.0, 0.0, 1.0]),
    ];
    rng.shuffle(&mut corners);
    let count = rng.usize(2..=5).min(4);
    let used = rng.usize(1..=count);
    let mut weights = [0.0; 4];
    for _ in 0..16 {
        weights[rng.usize(..used)] += 1.0 / 16.0;
    }
    let prices: [f64; 4] =
        from_fn(|k| if k < used { 0.0 } else { eighths(rng, if k < count { 0 } else { -8 }, 8) });
    let p = from_fn(|i| (0..4).map(|k| weights[k] * corners[k].0[i]).sum());
    let push = from_fn(|i| (0..4).map(|k| prices[k] * corners[k].1[i]).sum());
    (region(&Simplex::new(&corners.map(|corner| corner.0)[..count]).unwrap()), p, push)
}

fn region(domain: &impl Domain<3>) -> Region {
    domain.region()
}

fn planted(rng: &mut Rng) -> (Problem, Point) {
    let (region, p, push) = if rng.bool() { plant_in_box(rng) } else { plant_in_simplex(rng) };
    let axes = from_fn(|_| from_fn(|_| eighths(rng, -12, 12)));
    let constrained = rng.u8(..3) == 0;
    let mut shape: [f64; 6] = from_fn(|_| if rng.u8(..3) == 0 { 0.0 } else { eighths(rng, 1, 16) });
    // The pressing term is below 16, and at most 1 on a simplex, so this keeps it rising.
    shape[3] *= if region.simplex.is_some() { 0.5 } else { 1.0 / 32.0 };
    shape[4] *= f64::from(constrained);
    let mut objective = match rng.u8(..8) {
        0 => rough::objective(&p, &axes, &push, &shape),
        1 => fit::objective(&p, &axes),
        3 => ratio::objective(&p, &push, [1.0, -0.125][rng.usize(..2)]),
        4 => cliffs::objective(&p),
        2 => curves::objective(&p, &push),
        _ => smooth::objective(&p, &axes, &push, &shape),
    };
    if constrained {
        objective = objective.subject_to(curved::constraint(&p));
    }
    let (objective, constraints) =
        (objective.tape().unwrap(), objective.constraint_tapes(1e-8, &[]).unwrap());
    (Problem { objective, constraints, region, equality_tolerance: 0.0 }, p)
}

/// On the first `count` problems.
fn gain_on(count: usize, tools: Accelerators) -> f64 {
    static PROBLEMS: LazyLock<Vec<(Problem, Point)>> =
        LazyLock::new(|| (0..1500).map(|seed| planted(&mut Rng::with_seed(seed))).collect());
    let mut bits = 0.0;
    for (seed, &(ref problem, minimizer)) in PROBLEMS.iter().enumerate().take(count) {
        let mut rng = Rng::with_seed(!seed as u64);
        let settings = Settings { goal: Goal::AllOptimizers, ..Settings::default() };
        let plan = Boxes::new(problem, &settings, Some(tools));
        let backend = if seed % 8 == 0 { Backend::PORTABLE } else { Backend::fastest() };
        bits += backend.run(Trial { plan: &plan, minimizer, widest: 1.0, rng: &mut rng });
    }
    bits
}

fn gain(tools: Accelerators) -> f64 {
    gain_on(usize::MAX, tools)
}

/// The last of `tools` keeps every minimizer, and is not idle.
#[track_caller]
fn check(tools: &[Accelerator]) {
    let all: Accelerators = tools.iter().copied().collect();
    assert!(gain(all) > gain(all.without(tools[tools.len() - 1])));
}

#[test]
fn monotonicity_and_kuhn_tucker() {
    check(&[Accelerator::Monotonicity]);
    check(&[Accelerator::ReverseMode, Accelerator::Monotonicity]);
}

#[test]
fn centered_forms() {
    check(&[Accelerator::MeanValue, Accelerator::CenteredPruning]);
    check(&[Accelerator::MeanValue, Accelerator::Bicentered]);
    check(&[Accelerator::CenteredPruning, Accelerator::CornerCenters, Accelerator::Slopes]);
    check(&[Accelerator::SecondOrderForm]);
    check(&[Accelerator::GradientSlopes, Accelerator::SecondOrderForm]);
}

#[test]
fn lagrangian() {
    check(&[Accelerator::MeanValue, Accelerator::CenteredPruning, Accelerator::Lagrangian]);
}

#[test]
fn gradient_update() {
    check(&[Accelerator::Monotonicity, Accelerator::GradientUpdate]);
}

#[test]
fn newton() {
    check(&[Accelerator::Monotonicity, Accelerator::Newton]);
    check(&[Accelerator::Lagrangian, Accelerator::GradientSlopes, Accelerator::Newton]);
}

#[test]
fn convexity() {
    check(&[Accelerator::Convexity]);
    check(&[Accelerator::Monotonicity, Accelerator::Convexity, Accelerator::Lagrangian]);
}

#[test]
fn propagation() {
    check(&[Accelerator::Propagation]);
    check(&[Accelerator::Propagation, Accelerator::OptimalityPropagation]);
}

#[test]
fn least_squares() {
    check(&[Accelerator::LeastSquares]);
}

#[test]
fn linear_relaxation() {
    check(&[Accelerator::LinearRelaxation]);
}

#[test]
fn all_rules_together() {
    let gain = |tools: Accelerators| gain_on(400, tools);
    let bare = gain(Accelerators::NONE);
    assert!(
        gain(Accelerators::ALL) > 2.0 * bare && gain(crate::strategies::boxes::AUTO) > 2.0 * bare
    );
}
