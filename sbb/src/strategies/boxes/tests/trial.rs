//! Cells around a known minimizer, which they must keep through every stage.

use fastrand::Rng;

use crate::arithmetic::{Interval, Job, LANES, Lanes};
use crate::search::Incumbent;
use crate::strategies::boxes::Boxes;
use crate::strategies::boxes::cell::CellBuffer;
use crate::strategies::boxes::pipeline::Pipeline;
use crate::strategies::boxes::rules::Stage;

/// Runs the stages on four cells around the minimizer. Returns how many bits they gained, in their
/// bounds and their sides.
pub(super) struct Trial<'a> {
    pub(super) plan: &'a Boxes<'a>,
    /// The objective is zero there.
    pub(super) minimizer: [f64; 3],
    /// How far a cell may reach from it.
    pub(super) widest: f64,
    pub(super) rng: &'a mut Rng,
}

impl Job for Trial<'_> {
    type Output = f64;

    fn run<L: Lanes>(self) -> f64 {
        let Self { plan, minimizer, widest, rng } = self;
        let mut buffer = CellBuffer::new(plan.layout);
        for _ in 0..LANES {
            let size = widest * 0.5_f64.powi(rng.i32(0..12));
            let around = |&x: &f64| {
                let mut reach = || if rng.u8(..4) == 0 { 0.0 } else { size * rng.f64() };
                Interval::raw(x - reach(), x + reach())
            };
            plan.push_box(&mut buffer, minimizer.iter().map(around));
        }
        let incumbent = Incumbent::new(plan.settings);
        incumbent.offer([0.0, 1e-6, f64::INFINITY][rng.usize(..3)], minimizer);
        let mut pipeline = Pipeline::<L>::new(plan);
        pipeline.batch.load(&buffer, 0, incumbent.cutoff());
        for stage in Stage::ALL.repeat(2) {
            // The best point only chooses the centre, so any will do.
            let corner = pipeline.batch.sides().iter().map(|side| side.lo.lane(0)).collect();
            pipeline.facts.best =
                [None, Some(minimizer.to_vec()), Some(corner)][rng.usize(..3)].take();
            pipeline.run(stage, &incumbent);
        }
        assert!(incumbent.value() >= 0.0, "an infeasible point became the incumbent");
        let gain = |lane: usize| {
            let (batch, before) =
                (&pipeline.batch, plan.layout.sides(buffer.cell(lane)).collect::<Vec<_>>());
            let after: Vec<Interval> = batch.sides().iter().map(|side| side.lane(lane)).collect();
            let kept = batch.alive().has(lane)
                && after.iter().zip(minimizer).all(|(side, x)| side.contains(x));
            let values = batch.values().lane(lane);
            assert!(
                kept && values.contains(0.0),
                "{:?} lost {minimizer:?}: {before:?} became {after:?}, {values:?}",
                plan.accelerators
            );
            let bits = |size: f64| -size.clamp(1e-9, 1e3).log2();
            let sides = before.iter().zip(&after);
            bits(-values.lo())
                + sides.map(|(old, new)| bits(new.width()) - bits(old.width())).sum::<f64>()
        };
        (0..LANES).map(gain).sum()
    }
}
