//! Random formulas, problems and points.

use fastrand::Rng;

use crate::arithmetic::Interval;
use crate::model::{Expr, Model};
use crate::problem::Problem;
use crate::problem::domain::Region;

pub(super) const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

pub(super) fn number(rng: &mut Rng) -> f64 {
    f64::from(rng.i32(1..=12)) / if rng.bool() { 4.0 } else { -4.0 }
}

fn curve(rng: &mut Rng, u: Expr) -> Expr {
    let curves = [
        Expr::exp,
        Expr::ln,
        Expr::sqrt,
        Expr::sin,
        Expr::cos,
        Expr::tanh,
        Expr::atan,
        Expr::recip,
        Expr::ln_1p,
        Expr::exp_m1,
    ];
    match rng.usize(..16) {
        10 => u * u.ln(),
        11 => u.powf(number(rng)),
        12.. => u.powi([-3, -2, 2, 3, 4, 18][rng.usize(..6)]),
        index => curves[index](u),
    }
}

/// `rough` allows kinks and powers with a variable exponent.
pub(super) fn formula(rng: &mut Rng, x: &[Expr], depth: u32, rough: bool) -> Expr {
    if depth == 0 {
        let variable = x[rng.usize(..x.len())];
        return [
            variable,
            variable * number(rng),
            variable + x[0] * number(rng),
            variable + number(rng),
        ][rng.usize(..4)];
    }
    let lower = rng.u32(..depth);
    let (a, b) = (formula(rng, x, depth - 1, rough), formula(rng, x, lower, rough));
    match rng.usize(..if rough { 11 } else { 7 }) {
        0 => a + b * number(rng),
        1 => a - b,
        2 => a * b,
        3 => a / b,
        7 => a.abs() - b,
        8 => a.min(b),
        9 => a.powf(b),
        10 => a.cosh() - b.sinh(),
        _ => curve(rng, a),
    }
}

/// A formula with kinks, which may jump, or lack values where its operations do not show it.
pub(super) fn broken(rng: &mut Rng, x: &[Expr]) -> Expr {
    let [a, b, c] = [2, 1, 0].map(|depth| formula(rng, x, depth, true));
    let ways = [
        c.gt(0.25).select(a, b),
        a + c.floor(),
        b + (c.ln() - c.ln()),
        b + c * (c / b).ln(),
        c.abs() * number(rng) + b,
        [c.asin(), c.acosh(), c.atan2(b), c.powf(1.5), c.powf(2.5)][rng.usize(..5)] * number(rng),
        a,
    ];
    ways[rng.usize(..ways.len())]
}

pub(super) fn affine(rng: &mut Rng, x: &[Expr]) -> Expr {
    x.iter().map(|x| x * number(rng)).sum()
}

pub(super) fn variables(model: &mut Model, bounds: [(f64, f64); 3]) -> Vec<Expr> {
    bounds.iter().map(|&(lo, hi)| model.variable("x", lo..=hi)).collect()
}

/// Equalities have a wide tolerance, so that points meet them.
pub(super) fn problem(mut model: Model, objective: Expr, on_simplex: bool) -> Option<Problem> {
    model.minimize(objective);
    let problem = model.problem(0.125).ok()?;
    Some(if on_simplex {
        Problem { region: Region::of_shares(3).ok()?, ..problem }
    } else {
        problem
    })
}

/// Often at an end or at zero, or by orders of magnitude near to one or far from it.
pub(super) fn sample(rng: &mut Rng, side: Interval) -> f64 {
    let (lo, hi) = (side.lo().max(-1e40), side.hi().min(1e40));
    let size =
        10_f64.powf(rng.f64() * [3.0, 30.0][rng.usize(..2)] * if rng.bool() { 1.0 } else { -1.0 });
    let even = lo.max(-8.0) + rng.f64() * (hi.min(8.0) - lo.max(-8.0));
    [
        lo,
        hi,
        lo + size,
        hi - size,
        size,
        -size,
        0.0,
        even,
        even,
        even,
        even,
        (4.0 * even).round() / 4.0,
    ][rng.usize(..12)]
    .clamp(lo, hi)
}
