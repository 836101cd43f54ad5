//! The rules for poles, infinity, jumps and special forms, against sampled points.

use fastrand::Rng;

use super::formulas::{FREE, affine, broken, formula, number, problem, sample, variables};
use super::sampled::check;
use crate::arithmetic::Interval;
use crate::model::{Expr, Model};
use crate::problem::Problem;
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::forms::rational::normal_form;
use crate::strategies::boxes::structure::{evaluate, lacks_only_faces};

#[test]
fn limits_at_poles() {
    check(&[Accelerator::Limits], 1500, 0.05, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 1.0), (0.0, 1.0)]);
        let (count, gap) = (rng.usize(1..=3), x[0] - x[2] * number(rng));
        let pole = [0.0.into(), gap.recip(), (1.0 - x[0] - x[1]).recip(), gap.ln() + x[1] / gap]
            [rng.usize(..4)];
        if rng.bool() {
            model.subject_to((gap * number(rng)).le(0.25 * f64::from(rng.u8(..2))));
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
            model.subject_to(formula(rng, &x, 2, true).le(1.0));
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
        model.subject_to([either, d.le(1.0)][rng.usize(..2)]);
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
            model.subject_to(affine(rng, &x).le(0.5));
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
            model.subject_to(affine(rng, &x).le(0.5));
        }
        let objective = formula(rng, &x, 3, false) + affine(rng, &x);
        problem(model, objective, rng.bool())
    });
}

fn cancelling(rng: &mut Rng) -> Option<Problem> {
    let mut model = Model::new();
    let x = variables(&mut model, [(0.125, 1.0); 3]);
    let is_plain = rng.bool();
    let term = |j: usize| {
        let (g, tau) = ([0; 3].map(|_| 0.25 + rng.f64()), [0; 3].map(|_| number(rng)));
        // Data that nearly cancel must not be taken for data that do.
        let noise = 1.0 + [0.0, 3e-12, 1e-6][rng.usize(..3)];
        let below: Expr = (0..3).map(|k| g[k] * x[k]).sum();
        let mean = (0..3).map(|k| g[k] * tau[k] * noise * x[k]).sum::<Expr>() / below;
        if is_plain {
            let above = g[0] * noise * x[0] + g[1] * x[1] + g[2] * x[2];
            return above / below * tau[0] * (x[j] + 1.0);
        }
        x[j] * mean + (0..3).map(|i| x[i] * (g[i] * x[j] / below * (tau[i] - mean))).sum::<Expr>()
    };
    let objective = (0..3).map(term).sum();
    problem(model, objective, rng.bool())
}

#[test]
fn quotients_that_cancel() {
    check(&[Accelerator::QuadraticMinorant], 100, 0.5, cancelling);
}

#[test]
fn a_normal_form_accounts_for_what_it_drops() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..60 {
        let problem = cancelling(&mut rng).unwrap();
        let Some((normal, error)) = normal_form(&problem) else { continue };
        let x = problem.region.place(&[0; 3].map(|_| 0.125 + 0.25 * rng.f64()));
        let [own, written] = [&normal, &*problem.objective]
            .map(|tape| evaluate(tape, x.iter().copied())[tape.objective().value as usize]);
        assert!(!(own + error).intersect(written).is_empty(), "{own:?} + {error:?}, {written:?}");
        found += 1;
    }
    assert!(found > 5, "{found}");
}

#[test]
fn powers_that_no_series_has() {
    check(&[Accelerator::Limits], 200, 0.1, |rng| {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0); 3]);
        let exponent = 0.2 + rng.f64();
        let quotient = x[0].sin().powf(exponent) / x[0].powf(exponent + 0.04 * (rng.f64() - 0.5));
        problem(model, quotient * number(rng), false)
    });
}

#[test]
fn a_function_that_lacks_only_faces_is_smooth_everywhere_else() {
    let (mut rng, mut open) = (Rng::with_seed(2), 0);
    for _ in 0..300 {
        let mut model = Model::new();
        let x = variables(&mut model, [(0.0, 1.0), (-1.0, 1.0), (0.0, 1.0)]);
        let terms = [x[2].ln(), x[2].sqrt(), x[1].ln(), (x[1] * x[1]).ln(), broken(&mut rng, &x)];
        let problem = problem(model, x[0].ln() + terms[rng.usize(..5)], false).unwrap();
        let (tape, hull) = (&problem.objective, &problem.region.hull);
        if !lacks_only_faces(tape, &problem.region, &evaluate(tape, hull.iter().copied())) {
            continue;
        }
        open += 1;
        for _ in 0..60 {
            let x: Vec<f64> = hull.iter().map(|&side| sample(&mut rng, side)).collect();
            let slots = evaluate(tape, x.iter().map(|&x| Interval::from(x)));
            let is_on_face = x.iter().zip(hull).any(|(&x, side)| x == side.lo() || x == side.hi());
            let may_lack = is_on_face && !slots[tape.objective().defined as usize].is_true();
            assert!(may_lack || !slots[tape.objective().smooth as usize].is_false(), "{x:?}");
        }
    }
    assert!(open > 50, "{open}");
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
