//! Sharpens a cluster of possible minimizers, and tries to prove that it holds at most one.

use super::Boxes;
use super::cell::{self, Tray};
use super::stages::Stages;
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
        self.backend.run(Refine { plan: self, incumbent, clusters })
    }
}

impl Job for Refine<'_> {
    type Output = Vec<(Vec<Interval>, bool)>;

    fn run<L: Lanes>(self) -> Self::Output {
        let (plan, mut refined) = (self.plan, Vec::new());
        let (mut stages, mut tray) = (Stages::<L>::new(plan), Tray::new(plan.layout));
        for cluster in self.clusters {
            tray.clear();
            let cell = tray.push(plan.root_header(), &plan.root());
            for (axis, side) in cluster.iter().enumerate() {
                cell::set_side(cell, axis, side.intersect(plan.problem.region.hull[axis]));
            }
            enter!(L, {
                stages.batch.load(&tray, 0, self.incumbent.cutoff());
                for _ in 0..ROUNDS {
                    stages.propagate(true);
                    stages.first_order(self.incumbent);
                    stages.second_order(None);
                }
                if stages.batch.alive.has(0) {
                    let sides: Vec<Interval> =
                        stages.batch.sides.iter().map(|side| side.lane(0)).collect();
                    let unique = sides.iter().all(|side| side.lo() == side.hi())
                        || stages.strictly_convex().has(0);
                    refined.push((sides, unique));
                }
            });
        }
        refined
    }
}
