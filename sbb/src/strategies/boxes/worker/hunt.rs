//! When and from where a worker searches for a better incumbent.

use super::BoxWorker;
use crate::arithmetic::{LANES, Lanes};
use crate::search::Context;
use crate::search::accelerators::Accelerator as Tool;

impl<L: Lanes> BoxWorker<'_, L> {
    pub(super) fn refresh_best(&mut self, context: &Context<'_>) {
        if context.incumbent.value() < self.best.0 {
            self.best = (context.incumbent.value(), context.incumbent.point());
            self.seen_at = Some(context.stats.cells);
        }
    }

    /// Searches from a centre that beats the incumbent, or else from elsewhere if there is time.
    pub(super) fn follow_promise(&mut self, context: &mut Context<'_>) {
        let estimate = std::mem::replace(&mut self.stages.promise.0, f64::INFINITY);
        let point = &self.stages.promise.1;
        if estimate == f64::INFINITY {
            return;
        }
        let best = self.best.0.min(self.explorer.reached());
        let promising = estimate < best - 0.5 * context.settings.gap(best);
        let debt = self.explorer.work() as f64 - self.allowance;
        if self.uses(Tool::LocalSearch) && promising && debt < self.stages.work() as f64 {
            self.explorer.descend(point, context);
        } else if promising && self.plan.layout.facets > 0 {
            self.explorer.offer(point, context);
        }
        if self.plan.adaptive && debt < 0.0 && !context.expired() {
            self.explorer.explore(point, context);
        }
    }

    /// Guesses that the minimum is far below the incumbent, as in a fit without residual, and searches
    /// from where propagation then points. No cell is touched, so a wrong guess costs only time.
    pub(super) fn aspire(&mut self, context: &mut Context<'_>) {
        let (floor, gap) = (self.plan.floor, context.incumbent.value() - self.plan.floor);
        if !gap.is_finite() {
            return;
        }
        self.cells.clear();
        for _ in 0..LANES {
            self.cells.push(self.plan.root_header(), &self.plan.root());
        }
        self.stages.batch.load(&self.cells, 0, floor);
        self.stages.batch.cutoff =
            L::from_array([1e-9, 1e-5, 1e-3, 0.05].map(|share| floor + share * gap));
        for _ in 0..self.plan.layout.variables.div_ceil(4).min(8) {
            self.stages.propagate(false);
        }
        let batch = &self.stages.batch;
        if let Some(lane) = (0..LANES).find(|&lane| batch.alive.has(lane)) {
            // Off the middle, which is a saddle between two symmetric solutions.
            let start =
                batch.sides.iter().map(|side| 0.3 * side.lo.lane(lane) + 0.7 * side.hi.lane(lane));
            self.explorer.descend(&start.collect::<Vec<f64>>(), context);
            self.refresh_best(context);
        }
    }
}
