//! When and from where a worker searches for a better incumbent.

use super::BoxWorker;
use crate::arithmetic::{Interval, LANES, Lanes};
use crate::search::Context;
use crate::search::accelerators::Accelerator;
use crate::strategies::boxes::rules::Stage;

impl<L: Lanes> BoxWorker<'_, L> {
    pub(super) fn refresh_best(&mut self, context: &Context<'_>) {
        if context.incumbent.value() < self.best {
            self.best = context.incumbent.value();
            self.pipeline.facts.best = context.incumbent.point();
            self.seen_at = Some(context.stats.cells);
        }
    }

    /// Searches from a centre that beats the incumbent, or else from elsewhere if there is time.
    pub(super) fn follow_candidate(&mut self, context: &mut Context<'_>) {
        let estimate = std::mem::replace(&mut self.pipeline.batch.candidate.0, f64::INFINITY);
        let point = &self.pipeline.batch.candidate.1;
        if estimate == f64::INFINITY {
            return;
        }
        let best = self.best.min(self.explorer.reached());
        let promising = estimate < best - 0.5 * context.settings.gap(best);
        let debt = self.explorer.work() as f64 - self.allowance;
        // A search that follows slopes may step off a jump.
        if promising && self.plan.jumps {
            self.explorer.offer(point, context);
        }
        if self.plan.uses(Accelerator::LocalSearch)
            && promising
            && debt < self.pipeline.work() as f64
        {
            self.explorer.descend(point, context);
        } else if promising && self.plan.layout.facets > 0 {
            self.explorer.offer(point, context);
        }
        if self.plan.adaptive && debt < 0.0 && !context.expired() {
            self.explorer.explore(point, context);
        }
    }

    /// Tries the ends of a cell that will not be split again. Tight arithmetic may prove them
    /// feasible where lanes could not, as at whole numbers, and no centre ever lies on a bound.
    pub(super) fn try_ends(&mut self, index: usize, context: &Context<'_>) {
        let sides = || self.plan.layout.sides(self.cells.cell(index));
        let mut ends: Vec<Vec<f64>> =
            [Interval::lo, Interval::hi].map(|end| sides().map(end).collect()).into();
        ends.dedup();
        for end in ends {
            self.explorer.offer(&end, context);
        }
    }

    /// Guesses that the minimum is far below the incumbent, as in a fit without residual, and searches
    /// from where propagation then points. No cell is touched, so a wrong guess costs only time.
    pub(super) fn guess_target(&mut self, context: &mut Context<'_>) {
        let (floor, gap) = (self.plan.floor, context.incumbent.value() - self.plan.floor);
        if !gap.is_finite() {
            return;
        }
        self.cells.clear();
        for _ in 0..LANES {
            self.cells.push(self.plan.root_header(), &self.plan.root());
        }
        self.pipeline.batch.load(&self.cells, 0, floor);
        self.pipeline.batch.cutoff =
            L::from_array([1e-9, 1e-5, 1e-3, 0.05].map(|share| floor + share * gap));
        for _ in 0..self.plan.layout.variables.div_ceil(4).min(8) {
            self.pipeline.run(Stage::Propagation, context.incumbent);
        }
        if let Some(sides) = (0..LANES).find_map(|lane| self.pipeline.batch.cell(lane)) {
            // Off the middle, which is a saddle between two symmetric solutions.
            let start = sides.iter().zip(&self.plan.axes).map(|(&side, axis)| {
                Some(0.3 * side.lo() + 0.7 * side.hi())
                    .filter(|x| x.is_finite())
                    .unwrap_or(axis.middle(side))
            });
            self.explorer.descend(&start.collect::<Vec<f64>>(), context);
            self.refresh_best(context);
        }
    }
}
