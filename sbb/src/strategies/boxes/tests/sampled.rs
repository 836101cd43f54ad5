//! The rules that go by values alone, against points: one that is feasible and below the cutoff must
//! stay in its cell, and above the cell's bound. Tight arithmetic at the point is the oracle.

use fastrand::Rng;

use crate::arithmetic::{Backend, Interval, Job, LANES, Lanes};
use crate::model::{Expr, Model};
use crate::problem::domain::Region;
use crate::problem::{Problem, Witness};
use crate::search::Incumbent;
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::{Goal, Settings};
use crate::strategies::boxes::Boxes;
use crate::strategies::boxes::cell::CellBuffer;
use crate::strategies::boxes::pipeline::Pipeline;
use crate::strategies::boxes::rules::Stage;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

fn number(rng: &mut Rng) -> f64 {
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
fn formula(rng: &mut Rng, x: &[Expr], depth: u32, rough: bool) -> Expr {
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

fn affine(rng: &mut Rng, x: &[Expr]) -> Expr {
    x.iter().map(|x| x * number(rng)).sum()
}

fn variables(model: &mut Model, bounds: [(f64, f64); 3]) -> Vec<Expr> {
    bounds.iter().map(|&(lo, hi)| model.variable("x", lo..=hi)).collect()
}

fn problem(mut model: Model, objective: Expr, on_simplex: bool) -> Option<Problem> {
    model.minimize(objective);
    let problem = model.problem(0.0).ok()?;
    Some(if on_simplex {
        Problem { region: Region::of_shares(3).ok()?, ..problem }
    } else {
        problem
    })
}

/// Often at an end or at zero, or by orders of magnitude near to one or far from it.
fn sample(rng: &mut Rng, side: Interval) -> f64 {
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

struct Trial<'a> {
    plan: &'a Boxes<'a>,
    seed: u64,
}

impl Job for Trial<'_> {
    /// A score for what the cells have lost and their bounds have gained.
    type Output = f64;

    fn run<L: Lanes>(self) -> f64 {
        let (plan, rng) = (self.plan, &mut Rng::with_seed(self.seed));
        let (mut cells, mut witness) = (CellBuffer::new(plan.layout), Witness::new(&plan.problem));
        let mut points: Vec<(usize, Vec<Interval>, f64)> = Vec::new();
        for lane in 0..LANES {
            let inside: Vec<f64> = plan.axes.iter().map(|axis| sample(rng, axis.hull)).collect();
            let (inside, size) =
                (plan.problem.region.place(&inside), [f64::INFINITY, 1.0, 0.1][lane % 3]);
            let around = |x: &Interval| {
                let mut reach = || if rng.u8(..4) == 0 { 0.0 } else { size * (0.1 + rng.f64()) };
                Interval::raw(x.lo() - reach(), x.hi() + reach())
            };
            plan.push_box(&mut cells, inside.iter().map(around));
            for _ in 0..40 {
                let x: Vec<f64> =
                    plan.layout.sides(cells.cell(lane)).map(|side| sample(rng, side)).collect();
                let x = plan.problem.region.place(&x);
                let within =
                    plan.layout.sides(cells.cell(lane)).zip(&x).all(|(side, &x)| side.encloses(x));
                points.extend(
                    witness.value(&x).filter(|_| within).map(|value| (lane, x, value.hi())),
                );
            }
        }
        let (incumbent, mut pipeline) = (Incumbent::new(plan.settings), Pipeline::<L>::new(plan));
        if let Some((_, x, value)) = rng.choice(&points) {
            incumbent.offer(*value, x.iter().map(|x| x.midpoint()));
        }
        pipeline.batch.load(&cells, 0, incumbent.cutoff());
        Stage::ALL.into_iter().for_each(|stage| pipeline.run(stage, &incumbent));
        let batch = &pipeline.batch;
        for (lane, x, value) in points.iter().filter(|point| point.2 < incumbent.cutoff()) {
            let (left, bound) = (batch.cell(*lane), batch.values().lo.lane(*lane));
            let stays = left
                .iter()
                .any(|sides| sides.iter().zip(x).all(|(side, &x)| !side.intersect(x).is_empty()));
            assert!(
                stays && bound <= *value,
                "seed {}: {x:?} has {value}, but {left:?} is left, above {bound}",
                self.seed
            );
        }
        let gain = |lane: usize| {
            let narrowed = |sides: Vec<Interval>| {
                f64::from(!sides.into_iter().eq(plan.layout.sides(cells.cell(lane))))
            };
            batch
                .cell(lane)
                .map_or(5.0, |sides| narrowed(sides) + batch.values().lo.lane(lane).atan())
        };
        (0..LANES).map(gain).sum()
    }
}

/// The last of `accelerators` keeps every point, and gains on at least this share of the problems.
#[track_caller]
fn check(
    accelerators: &[Accelerator],
    seeds: u64,
    share: f64,
    make: fn(&mut Rng) -> Option<Problem>,
) {
    let all: Accelerators = accelerators.iter().copied().collect();
    let settings = Settings { goal: Goal::AllOptimizers, ..Settings::default() };
    let gains = |&seed: &u64| {
        make(&mut Rng::with_seed(seed)).is_some_and(|problem| {
            let [with, without] =
                [all, all.without(accelerators[accelerators.len() - 1])].map(|accelerators| {
                    let backend =
                        if seed % 8 == 0 { Backend::PORTABLE } else { Backend::fastest() };
                    backend.run(Trial {
                        plan: &Boxes::new(&problem, &settings, Some(accelerators)),
                        seed,
                    })
                });
            with > without + 1e-9
        })
    };
    let gained = (0..seeds).filter(gains).count();
    assert!(gained as f64 >= share * seeds as f64, "it gained on {gained} of {seeds}");
}

#[test]
fn limits_at_poles() {
    check(&[Accelerator::Limits], 1500, 0.05, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 1.0), (0.0, 1.0)]);
        let (count, gap) = (rng.usize(1..=3), x[0] - x[2] * number(rng));
        let pole = [0.0.into(), gap.recip(), (1.0 - x[0] - x[1]).recip(), gap.ln() + x[1] / gap]
            [rng.usize(..4)];
        if rng.bool() {
            model.require((gap * number(rng)).le(0.25 * f64::from(rng.u8(..2))));
        }
        let objective =
            formula(rng, &x[..count], 3, true) / formula(rng, &x[..count], 1, true) + pole;
        problem(model, objective, rng.u8(..4) == 0)
    });
}

#[test]
fn limits_at_infinity() {
    check(&[Accelerator::SecondOrderForm, Accelerator::Limits], 600, 0.05, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [FREE, (0.0, f64::INFINITY), (-1.0, 2.0)]);
        if rng.u8(..4) == 0 {
            model.require(formula(rng, &x, 2, true).le(1.0));
        }
        let bowl = (0..3).map(|_| (affine(rng, &x) + number(rng)).powi(2)).sum::<Expr>()
            + affine(rng, &x) * x[2];
        let objective = [
            bowl,
            formula(rng, &x, 3, true),
            formula(rng, &x, 2, true) + x[0].powi(4) + x[1].powi(2),
        ][rng.usize(..3)];
        problem(model, objective, false)
    });
}

#[test]
fn cases() {
    check(&[Accelerator::Lagrangian, Accelerator::Cases], 800, 0.1, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(-2.0, 2.0), (0.0, 3.0), (-1.0, 1.0)]);
        let mut part = |depth: u32| formula(rng, &x, depth, false);
        let (step, [a, b, c, d]) = (part(1), [0; 4].map(&mut part));
        let objective =
            a.gt(0.5).select(part(1) + (step - step.floor()) * b, part(1)) + c * c.floor();
        let either = a.le(-0.5) | (b.ge(1.0) & (c.le(0.0) | part(1).ge(0.5)));
        model.require([either, d.le(1.0)][rng.usize(..2)]);
        problem(model, objective, false)
    });
}

#[test]
fn separable_sums() {
    check(&[Accelerator::Separable], 200, 0.2, |rng| {
        let mut model = Model::new();
        let last = if rng.bool() { FREE } else { (0.0, 2.0) };
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 2.0), last]);
        if rng.bool() {
            model.require(affine(rng, &x).le(0.5));
        }
        let quantities =
            [x[0], x[1], x[2], [x[0] * x[1], x[0].powi(2) + x[1].powi(2), x[0]][rng.usize(..3)]];
        let objective =
            quantities.into_iter().map(|u| formula(rng, &[u], 2, true) + u * number(rng)).sum();
        problem(model, objective, rng.u8(..3) == 0)
    });
}

#[test]
fn quadratic_minorants() {
    check(&[Accelerator::QuadraticMinorant], 2000, 0.2, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 2.0), (0.5, 2.0)]);
        if rng.bool() {
            model.require(affine(rng, &x).le(0.5));
        }
        let objective = formula(rng, &x, 3, false) + affine(rng, &x);
        problem(model, objective, rng.bool())
    });
}

#[test]
fn quotients_that_cancel() {
    check(&[Accelerator::QuadraticMinorant], 100, 0.5, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.125, 1.0); 3]);
        let term = |j: usize| {
            let (g, tau) = ([0; 3].map(|_| 0.25 + rng.f64()), [0; 3].map(|_| number(rng)));
            // Data that nearly cancel must not be taken for data that do.
            let noise = 1.0 + [0.0, 3e-12, 1e-6][rng.usize(..3)];
            let below: Expr = (0..3).map(|k| g[k] * x[k]).sum();
            let mean = (0..3).map(|k| g[k] * tau[k] * noise * x[k]).sum::<Expr>() / below;
            x[j] * mean
                + (0..3).map(|i| x[i] * (g[i] * x[j] / below * (tau[i] - mean))).sum::<Expr>()
        };
        let objective = (0..3).map(term).sum();
        problem(model, objective, rng.bool())
    });
}

#[test]
fn determinants() {
    check(&[Accelerator::QuadraticMinorant], 200, 0.5, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0); 3]);
        // With a shift the matrix may have negative eigenvalues, and with a twist it is no determinant.
        let (rows, shift, twist) = (
            [0; 3].map(|_| [0; 3].map(|_| number(rng))),
            [0.0, 0.0, 0.5, -1.0][rng.usize(..4)],
            [1.0, 1.0, 3.0][rng.usize(..3)],
        );
        let m = |i: usize, j: usize| {
            (0..3).map(|k| rows[k][i] * rows[k][j] * x[k]).sum::<Expr>() + shift * f64::from(i == j)
        };
        let second = m(1, 1) - m(0, 1).powi(2) / m(0, 0);
        let third = m(2, 2)
            - m(0, 2).powi(2) / m(0, 0)
            - (m(1, 2) - twist * m(0, 1) * m(0, 2) / m(0, 0)).powi(2) / second;
        let cofactors = m(0, 0) * (m(1, 1) * m(2, 2) - m(1, 2).powi(2))
            - m(0, 1).powi(2) * m(2, 2)
            - m(0, 2).powi(2) * m(1, 1)
            + 2.0 * twist * m(0, 1) * m(0, 2) * m(1, 2);
        let objective = [
            -(m(0, 0).ln() + second.ln() + third.ln()),
            x[0] - 2.0 * cofactors.ln() + x[1] * x[2],
            -cofactors,
        ][rng.usize(..3)];
        problem(model, objective, rng.bool())
    });
}

#[test]
fn perspectives_and_sums_of_exponentials() {
    check(&[Accelerator::LinearRelaxation], 400, 0.5, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 2.0), (0.0, 2.0)]);
        let (u, v, w) = (affine(rng, &x), x[rng.usize(..3)] + x[2], number(rng));
        let terms = [
            (u.powi(2) + w * x[0].powi(2)) / v,
            x[0] * (x[0] / v).ln(),
            (u.exp() + w * v.exp() + number(rng)).ln(),
        ];
        let objective = terms[rng.usize(..3)] * number(rng) + affine(rng, &x);
        problem(model, objective, false)
    });
}
