//! Sharpens a cluster of possible minimizers, and tries to prove that it holds at most one.

use super::cell::CellBuffer;
use super::pipeline::Pipeline;
use super::rules::Stage;
use super::rules::convexity::Convexity;
use super::{Boxes, MOST_DENSE};
use crate::arithmetic::{Interval, Job, Lanes, enter};
use crate::search::Incumbent;

/// Newton's method converges quadratically where it converges at all.
const ROUNDS: usize = 6;

struct Refine<'a> {
    plan: &'a Boxes<'a>,
    incumbent: &'a Incumbent<'a>,
    clusters: &'a [Vec<Interval>],
}

impl Boxes<'_> {
    /// What the rules leave of each cluster, with whether it is proven to hold at most one minimizer.
    pub(crate) fn refine(
        &self,
        clusters: &[Vec<Interval>],
        incumbent: &Incumbent<'_>,
    ) -> Vec<(Vec<Interval>, bool)> {
        self.settings.backend.run(Refine { plan: self, incumbent, clusters })
    }
}

impl Job for Refine<'_> {
    type Output = Vec<(Vec<Interval>, bool)>;

    fn run<L: Lanes>(self) -> Self::Output {
        let (plan, mut refined) = (self.plan, Vec::new());
        let (mut pipeline, mut buffer) = (Pipeline::<L>::new(plan), CellBuffer::new(plan.layout));
        for cluster in self.clusters {
            if plan.settings.expired() {
                refined.push((cluster.clone(), false));
                continue;
            }
            buffer.clear();
            plan.push_box(&mut buffer, cluster.iter().copied());
            pipeline.batch.load(&buffer, 0, self.incumbent.cutoff());
            for _ in 0..ROUNDS {
                for stage in [Stage::Propagation, Stage::FirstOrder, Stage::SecondOrder] {
                    pipeline.run(stage, self.incumbent);
                }
            }
            if let Some(sides) = pipeline.batch.cell(0) {
                let unique = sides.iter().all(|side| side.lo() == side.hi())
                    || is_strictly_convex(&mut pipeline);
                refined.push((sides, unique));
            }
        }
        refined
    }
}

/// Whether the objective is strictly convex on the part of the first cell that can hold minimizers.
/// That part is convex, so it holds at most one.
fn is_strictly_convex<L: Lanes>(Pipeline { facts, batch, .. }: &mut Pipeline<'_, L>) -> bool {
    enter!(L, {
        // Between whole numbers a convex function can have two equal values.
        let mut sides = facts.plan.axes.iter().zip(batch.sides());
        let discrete = sides.any(|(axis, side)| axis.integer && side.width().lane(0) > 0.0);
        let too_long = facts.plan.layout.variables > MOST_DENSE || facts.plan.expired();
        if discrete
            || too_long
            || facts.row().hessian.is_none()
            || !facts.second_order(batch, false)
        {
            return false;
        }
        facts.model(batch);
        let convex = Convexity::new(facts.plan).is_strictly_convex(&facts.hessian, batch.offsets());
        (facts.smooth() & batch.unconstrained() & convex).has(0)
    })
}
