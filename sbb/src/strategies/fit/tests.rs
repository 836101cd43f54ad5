//! The models and the bounds against scalar interval arithmetic at points.

use fastrand::Rng;

use super::Fit;
use super::batch::Batch;
use super::monomials::exponent;
use super::residuals::{Expansion, Residuals};
use super::separation::Separation;
use super::worker::FitWorker;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, on_all_lanes};
use crate::function::tape::{Order, Tape};
use crate::linear::Meter;
use crate::model::{Expr, Model};
use crate::search::settings::Settings;
use crate::search::{Context, Frontier, Incumbent, Rank, Strategy, Worker};
use crate::strategies::boxes::{Boxes, Squares};
use crate::{Solver, Status};

/// Of two linear variables, two others, and the place of a sample.
const CURVES: [fn([Expr; 4], f64) -> Expr; 10] = [
    |[a, b, p, q], t| a * (-p * t).exp() + b * (-q * t).exp(),
    |[a, b, p, q], t| (a + b * t) / (p * t + q * (t * t) + 1.0),
    |[a, b, p, q], t| a * (p + t).powf(q.recip()) + b,
    |[a, b, p, q], t| a * (p * t).sin() + b * (q.recip() * t).cos(),
    |[a, b, p, q], t| a * (-((p - t) / q).powi(2)).exp() - b * t,
    |[a, b, p, q], t| a * (p * q + t).ln() + b * (q + t).sqrt(),
    |[a, b, p, q], t| a * (p * t - q).tanh() + b * (p * t).cosh() + (q * t).sinh(),
    |[a, b, p, q], t| a * (p + t).powf(-1.5) + b * (q - t).powi(-3),
    |[a, b, p, q], t| a * (p * t).exp_m1() + b * Expr::from(t).powf(q) + (q * t).ln_1p(),
    |[a, b, p, q], t| a * (p - t).powf(q) + b * (p * q + t).powi(5),
];

fn fit(curve: usize, samples: usize, noise: f64, random: &mut Rng) -> Model {
    let mut model = Model::new();
    let x = [0, 1, 2, 3].map(|i| model.variable(format!("x{i}"), 0.1..=10.0));
    let residual = |index: usize| {
        let t = 0.1 + 2.0 * index as f64 / samples as f64;
        let exact = CURVES[curve]([2.0, 3.0, 2.5, 4.0].map(Expr::from), t);
        let y = model.evaluator(exact).unwrap().value(&[1.0; 4]).unwrap().unwrap();
        (CURVES[curve](x, t) - (y + noise * (random.f64() - 0.5))).powi(2) * (1.0 + t)
    };
    let sum: Expr = (0..samples).map(residual).sum();
    model.minimize(sum - 0.5 * noise * noise);
    model
}

fn at(tape: &Tape, x: &[f64]) -> Option<Vec<Interval>> {
    let mut slots: Vec<Interval> = tape.slots(Order::Value);
    slots.iter_mut().zip(x).for_each(|(slot, &x)| *slot = x.into());
    tape.forward(&mut slots, Order::Value, Order::Value);
    slots[tape.objective().defined as usize].is_true().then_some(slots)
}

/// Boxes of all sizes: near the best fit, or anywhere, with poles and edges of definition inside.
fn cells(random: &mut Rng) -> [[Interval; 4]; LANES] {
    [(); LANES].map(|()| {
        let (near, size) = (random.bool(), 10_f64.powf(0.5 - 9.0 * random.f64().powi(3)));
        [2.0, 3.0, 2.5, 4.0].map(|best| {
            let centre = if near { best } else { (16.0 * random.f64() - 6.0).round() / 2.0 };
            let size = if random.u8(..4) == 0 { random.f64() } else { size };
            Interval::raw(centre - size * random.f64(), centre + size * random.f64())
        })
    })
}

/// Corners, whole numbers and inner points.
fn point(cell: &[Interval; 4], random: &mut Rng) -> [f64; 4] {
    cell.map(|side| {
        let inner = side.lo() + random.f64() * (side.hi() - side.lo());
        let chosen = [side.lo(), side.hi(), inner.round(), inner, inner][random.usize(..5)];
        chosen.clamp(side.lo(), side.hi())
    })
}

fn packs<L: Lanes>(cells: &[[Interval; 4]; LANES]) -> Vec<Pack<L>> {
    (0..4).map(|axis| Pack::from_array(cells.map(|cell| cell[axis]))).collect()
}

#[test]
fn the_models_hold_each_residual() {
    fn check<L: Lanes>() {
        let mut random = Rng::with_seed(1);
        for (curve, order) in (0..CURVES.len()).flat_map(|curve| [(curve, 2), (curve, 5)]) {
            let tape = fit(curve, 5, 0.1, &mut random).objective::<4>().tape().unwrap();
            let squares = Squares::of(&tape).unwrap();
            let expansion = Expansion::new(Separation::new(&tape, &squares, order, false).unwrap());
            let mut residuals = Residuals::<L>::new(&expansion);
            for _ in 0..25 {
                let cells = cells(&mut random);
                assert!(residuals.evaluate(&expansion, &packs(&cells), &mut Meter::new(&|| false)));
                for lane in (0..3 * LANES).map(|index| index % LANES) {
                    let x = point(&cells[lane], &mut random);
                    let Some(slots) = at(&tape, &x) else { continue };
                    for (row, &(slot, weight)) in squares.residuals.iter().enumerate() {
                        let exact = slots[slot as usize] * Interval::from(weight).sqrt();
                        for model in enclosures(&expansion, &residuals, row, lane, &x) {
                            assert!(!model.intersect(exact).is_empty(), "curve {curve} at {x:?}");
                        }
                    }
                }
            }
        }
    }
    on_all_lanes!(check);
}

/// A residual at `x`, by its polynomials and by its ranges.
fn enclosures<L: Lanes>(
    expansion: &Expansion,
    residuals: &Residuals<L>,
    row: usize,
    lane: usize,
    x: &[f64],
) -> [Interval; 2] {
    let Separation { linear, nonlinear, .. } = &expansion.separation;
    let scaled = |index: usize| {
        let (centre, radius, _) = residuals.variables[index];
        (Interval::from(x[nonlinear[index]]) - centre.lane(lane).into()) / radius.lane(lane).into()
    };
    let mut sums = [Interval::ZERO; 2];
    for (component, (first, support)) in expansion.components.iter().enumerate() {
        let at = component * residuals.rows + row;
        let remainder = residuals.remainders[at].lane(lane);
        let mut sum =
            if remainder < 1e60 { Interval::raw(-remainder, remainder) } else { Interval::ENTIRE };
        for (column, &monomial) in (*first..).zip(support.iter()) {
            let powers = (0..nonlinear.len()).map(|i| scaled(i).powi(exponent(monomial, i) as i32));
            sum += powers
                .fold(residuals.column(column)[row].lane(lane).into(), |a: Interval, b| a * b);
        }
        let factor = Interval::from(if component == 0 { 1.0 } else { x[linear[component - 1]] });
        sums = [sums[0] + factor * sum, sums[1] + factor * residuals.ranges[at].lane(lane)];
    }
    sums
}

#[test]
fn the_bounds_keep_every_point_below_the_cutoff() {
    fn check<L: Lanes>() {
        let (mut random, mut sharp, mut narrowed) = (Rng::with_seed(2), 0, 0);
        for (curve, clear) in (0..CURVES.len()).map(|curve| (curve, false)).chain([(1, true); 3]) {
            let tape = fit(curve, 8, 0.1, &mut random).objective::<4>().tape().unwrap();
            let squares = Squares::of(&tape).unwrap();
            let expansion = Expansion::new(Separation::new(&tape, &squares, 3, clear).unwrap());
            let mut batch = Batch::<L>::new(&expansion);
            for _ in 0..40 {
                let cell = cells(&mut random)[0];
                let value =
                    |x: [f64; 4]| Some((x, at(&tape, &x)?[tape.objective().value as usize].hi()));
                let mut points: Vec<_> =
                    (0..24).filter_map(|_| value(point(&cell, &mut random))).collect();
                points.sort_by(|a, b| a.1.total_cmp(&b.1));
                let Some(&(_, level)) = points.get(random.usize(..3).pow(2)) else { continue };
                (batch.sides, batch.bound) = (packs(&[cell; LANES]), -L::infinity());
                batch.process(level.next_up(), &mut Meter::new(&|| false));
                let (bound, sides) =
                    (batch.bound.lane(0), batch.sides.iter().map(|side| side.lane(0)));
                for (x, value) in points.iter().filter(|point| point.1 <= level) {
                    assert!(bound <= *value, "curve {curve}: {bound} above {value} at {x:?}");
                    assert!(
                        sides.clone().zip(x).all(|(side, &x)| side.contains(x)),
                        "curve {curve}"
                    );
                }
                sharp += usize::from(bound > points[0].1 - 1e-3 * points[0].1.abs());
                narrowed +=
                    usize::from(sides.zip(cell).any(|(new, old)| new.width() < 0.5 * old.width()));
            }
        }
        assert!(sharp > 60 && narrowed > 60, "{sharp} sharp bounds, {narrowed} narrowed cells");
    }
    on_all_lanes!(check);
}

#[test]
fn a_residual_with_two_denominators_is_not_cleared_of_one() {
    let mut model = Model::new();
    let [a, b, p, q] = [0, 1, 2, 3].map(|i| model.variable(format!("x{i}"), 0.1..=10.0));
    let residual = |t: f64| (a / (p + t) + b / (q + t) - t).powi(2);
    model.minimize((1..9).map(f64::from).map(residual).sum::<Expr>());
    let tape = model.objective::<4>().tape().unwrap();
    let squares = Squares::of(&tape).unwrap();
    assert_eq!(
        [false, true].map(|clear| Separation::new(&tape, &squares, 2, clear).is_some()),
        [true, false]
    );
}

/// Local searches find the best fit, which would hide a part of a cell that a step loses.
#[test]
fn a_step_queues_or_bounds_every_point_of_its_cell() {
    fn check<L: Lanes>() {
        let (mut random, settings) = (Rng::with_seed(4), Settings::default());
        let problem = fit(0, 8, 0.1, &mut random).problem(0.0).unwrap();
        let (boxes, tape) = (Boxes::new(&problem, &settings, None), &problem.objective);
        let (backend, expansions) = (settings.backend, Default::default());
        let plan = Fit { problem: &problem, boxes, backend, expansions };
        let mut worker = FitWorker::<L>::new(&plan, 0);
        let value = |x: &[f64; 4]| at(tape, x).unwrap()[tape.objective().value as usize].hi();
        for _ in 0..200 {
            let cell = cells(&mut random)[0].map(|side| side.abs().hull(2.0.into()));
            let (incumbent, best) = (Incumbent::new(&settings), point(&cell, &mut random));
            incumbent.offer(value(&best), best);
            let frontier = Frontier::new(plan.words(), 1 << 20);
            let mut context = Context::new(&settings, &incumbent, frontier, None);
            let rank = Rank { bound: -1.0, tie: 0.0 };
            context.push(rank, f64::INFINITY, &plan.boxes.cell_of(&cell));
            worker.turn = 0;
            worker.advance(&mut context);
            let mut left = vec![(context.frontier.floor(), cell.to_vec())];
            while let Some((rank, words)) = context.frontier.pop(f64::INFINITY) {
                left.push((rank.bound, plan.hull(words)));
            }
            for x in (0..20).map(|_| point(&cell, &mut random)) {
                let covers = |(bound, sides): &(f64, Vec<Interval>)| {
                    *bound <= value(&x) && sides.iter().zip(x).all(|(side, x)| side.contains(x))
                };
                assert!(left.iter().any(covers), "{x:?} is lost from {cell:?}: {left:?}");
            }
        }
    }
    on_all_lanes!(check);
}

/// The box search alone needs many times these cells.
#[test]
fn narrow_valleys_are_proven() {
    for (curve, noise) in [(0, 1e-5), (1, 1e-4)] {
        let model = fit(curve, 12, noise, &mut Rng::with_seed(3));
        let solver =
            Solver::new().threads(1).tolerance(0.0).relative_tolerance(1e-5).cell_limit(4000);
        let solution = solver.solve(&model).unwrap();
        assert_eq!(solution.status, Status::Proven, "curve {curve}");
        let tape = model.objective::<4>().tape().unwrap();
        let planted = at(&tape, &[2.0, 3.0, 2.5, 4.0]).unwrap()[tape.objective().value as usize];
        assert!(solution.optimum.hi() <= planted.hi());
    }
}
