//! Finds exclusion boxes, and applies them to cells.

use super::BoxWorker;
use crate::arithmetic::{Interval, LANES, Lanes};
use crate::search::{Context, Fate, Shape};
use crate::strategies::boxes::exclusion::Exclusion;
use crate::strategies::boxes::rules::Stage;

impl<L: Lanes> BoxWorker<'_, L> {
    pub(super) fn exclude(&mut self, context: &mut Context<'_>) {
        if self.exclusions.is_empty() {
            return;
        }
        self.passed.clear();
        for index in 0..self.cells.len() {
            let (header, cell) = (self.cells.headers[index], self.cells.cell_mut(index));
            context.trace_cell(Fate::Newton, || Shape::Box(self.plan.layout.sides(cell).collect()));
            if self.exclusions.iter().all(|exclusion| exclusion.apply(cell)) {
                self.passed.push(header, cell);
            }
        }
        std::mem::swap(&mut self.cells, &mut self.passed);
    }

    /// Seeks the largest box around the incumbent that the rules can reduce to a small one.
    pub(super) fn backbox(&mut self, context: &mut Context<'_>) {
        let Some(centre) = self.pipeline.facts.best.clone() else { return };
        let (mut found, mut largest) = (None, -2.0);
        // Radii as powers of two of the domain's width: coarsely, then just above the best.
        for step in [3.0, 0.6] {
            let exponents = [0.0, 1.0, 2.0, 3.0].map(|lane| largest - step * lane);
            let Some((lane, exclusion)) = self.try_boxes(&centre, exponents, context) else {
                break;
            };
            (found, largest) = (Some(exclusion), exponents[lane] + 2.4);
        }
        context.frontier.settle(self.plan.floor.max(context.incumbent.cutoff()));
        if let Some(exclusion) = found {
            self.exclusions.truncate(3);
            self.exclusions.insert(0, exclusion);
        }
    }

    /// The first of four boxes around `centre` that the rules end or shrink by far.
    fn try_boxes(
        &mut self,
        centre: &[f64],
        exponents: [f64; LANES],
        context: &mut Context<'_>,
    ) -> Option<(usize, Exclusion)> {
        self.cells.clear();
        for exponent in exponents {
            let around = centre.iter().zip(&self.plan.axes).map(|(x, axis)| {
                let x = x.clamp(axis.hull.lo(), axis.hull.hi());
                let radius = (1.0 / axis.inverse_width).min(f64::MAX) * exponent.exp2();
                Interval::raw(x - radius, x + radius)
            });
            self.plan.push_box(&mut self.cells, around);
        }
        context.stats.cells += LANES as u64;
        self.pipeline.batch.load(&self.cells, 0, context.incumbent.cutoff());
        for stage in [Stage::FirstOrder, Stage::SecondOrder].repeat(2) {
            self.pipeline.run(stage, context.incumbent);
        }
        (0..LANES).find_map(|lane| {
            let outer: Vec<Interval> = self.plan.layout.sides(self.cells.cell(lane)).collect();
            let inner = self.pipeline.batch.cell(lane);
            let mut sides = inner.iter().flatten().zip(&outer);
            let small = sides.all(|(inner, outer)| inner.width() <= 0.1 * outer.width());
            small.then_some((lane, Exclusion { outer, inner }))
        })
    }
}
