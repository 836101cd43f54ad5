//! The rules that go by values alone, against points: one that is feasible and below the cutoff must
//! stay in its cell, and above the cell's bound. Tight arithmetic at the point is the oracle.

use fastrand::Rng;

use super::formulas::sample;
use crate::arithmetic::{Backend, Interval, Job, LANES, Lanes};
use crate::problem::{Problem, Witness};
use crate::search::Incumbent;
use crate::search::accelerators::{Accelerator, Accelerators};
use crate::search::settings::{Goal, Settings};
use crate::strategies::boxes::Boxes;
use crate::strategies::boxes::cell::CellBuffer;
use crate::strategies::boxes::pipeline::Pipeline;
use crate::strategies::boxes::rules::Stage;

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
        let mut points: Vec<(usize, Vec<Interval>, Interval)> = Vec::new();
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
                points.extend(witness.value(&x).filter(|_| within).map(|value| (lane, x, value)));
            }
        }
        let (incumbent, mut pipeline) = (Incumbent::new(plan.settings), Pipeline::<L>::new(plan));
        if let Some((_, x, value)) = rng.choice(&points) {
            incumbent.offer(value.hi(), x.iter().map(|x| x.midpoint()));
        }
        pipeline.batch.load(&cells, 0, incumbent.cutoff());
        let given = incumbent.value();
        Stage::ALL.into_iter().for_each(|stage| pipeline.run(stage, &incumbent));
        if let Some(best) = incumbent.point().filter(|_| incumbent.value() < given) {
            let value = witness.value(&best.iter().map(|&x| x.into()).collect::<Vec<_>>());
            let is_right = value.is_some_and(|value| value.lo() <= incumbent.value());
            assert!(is_right, "seed {}: the incumbent {best:?} has {value:?}", self.seed);
        }
        let batch = &pipeline.batch;
        for (lane, x, value) in points.iter().filter(|point| point.2.hi() < incumbent.cutoff()) {
            let (left, bound) = (batch.cell(*lane), batch.values().lane(*lane));
            let stays = left
                .iter()
                .any(|sides| sides.iter().zip(x).all(|(side, &x)| !side.intersect(x).is_empty()));
            assert!(
                stays && bound.lo() <= value.hi() && value.lo() <= bound.hi(),
                "seed {}: {x:?} has {value:?}, but {left:?} is left, within {bound:?}",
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
pub(super) fn check(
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
