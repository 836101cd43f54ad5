//! Looks for feasible points near the points of relaxations. Only proven ones reach the incumbent.

use super::candidates::Survey;
use super::cell::Cell;
use super::graph::Column;
use super::relaxation::Relaxation;
use crate::arithmetic::Interval;
use crate::linear::lp::Ending;
use crate::search::Context;
use crate::strategies::local::Explorer;

pub(super) struct Heuristics<'a> {
    explorer: Explorer<'a>,
    point: Vec<f64>,
    sides: Vec<Interval>,
    /// The work of repairs that found nothing, and that of propagation for rounding.
    wasted: u64,
    rounding: u64,
    successes: u32,
    tries: u32,
}

/// A unit of the explorer's work, in nanoseconds.
const EXPLORER_UNIT: u64 = 3;

impl<'a> Heuristics<'a> {
    pub(super) fn new(explorer: Explorer<'a>) -> Self {
        Self {
            explorer,
            point: Vec::new(),
            sides: Vec::new(),
            wasted: 0,
            rounding: 0,
            successes: 0,
            tries: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        EXPLORER_UNIT * self.explorer.work()
    }

    pub(super) fn offer(&mut self, point: &[f64], context: &Context<'_>) {
        self.explorer.offer(point, context);
    }

    /// Tries what the work so far allows. Returns whether the incumbent improved.
    pub(super) fn run(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        cell: &Cell,
        survey: &Survey,
        context: &mut Context<'_>,
    ) -> bool {
        let (graph, best) = (relaxation.graph, context.incumbent.value());
        let improved = |context: &Context<'_>| context.incumbent.value() < best;
        let share = if best.is_finite() { 0.08 } else { 0.5 };
        let allowance = share
            * (1.0 + f64::from(self.successes) * 4.0 / f64::from(self.tries + 4))
            * relaxation.work() as f64;
        let solved =
            !survey.fractional && survey.miss < 1e-6 && relaxation.ending == Ending::Optimal;
        if solved && self.wasted < 100_000 + relaxation.work() / 2 {
            self.start_at(relaxation, &survey.point);
            let begun = self.work();
            self.explorer.repair(&self.point[..graph.variables], &self.sides, context);
            if !improved(context) {
                self.explorer.descend_within(&self.point[..graph.variables], &self.sides, context);
            }
            self.wasted += if improved(context) { 0 } else { self.work() - begun };
            return improved(context);
        }
        let eager = if survey.fractional { 1.0 } else { 2.0 };
        if (self.work() + self.rounding) as f64 > eager * allowance {
            return false;
        }
        let begun = relaxation.work();
        let rounded = if survey.fractional {
            round(relaxation, cell, &survey.point)
        } else {
            Some(survey.point.clone())
        };
        self.rounding += relaxation.work() - begun + 200;
        if let Some(point) = rounded {
            self.descend(relaxation, cell, &point, context);
        } else if best.is_infinite() {
            self.explorer.round_within(
                &survey.point[..graph.variables],
                &cell.sides[..graph.variables],
                context,
            );
        }
        improved(context)
    }

    /// Every other search stays in the cell at first, which keeps it from the same local minimum.
    fn descend(
        &mut self,
        relaxation: &Relaxation<'_>,
        cell: &Cell,
        point: &[f64],
        context: &mut Context<'_>,
    ) {
        let (graph, best) = (relaxation.graph, context.incumbent.value());
        let confined = self.tries % 2 == 1;
        self.start_at(relaxation, point);
        for (column, side) in self.sides.iter_mut().enumerate() {
            if confined && !graph.whole[column] && cell.sides[column].width() > 1e-6 {
                *side = cell.sides[column];
            }
        }
        let reached =
            self.explorer.descend_within(&self.point[..graph.variables], &self.sides, context);
        let improved = context.incumbent.value() < best;
        if let Some(reached) = reached.filter(|_| confined && improved) {
            self.start_at(relaxation, point);
            self.explorer.descend_within(&reached.point, &self.sides, context);
        }
        self.tries += 1;
        self.successes += u32::from(improved);
    }

    /// Fixes the integers at a point's, and leaves the other variables their whole sides.
    fn start_at(&mut self, relaxation: &Relaxation<'_>, point: &[f64]) {
        let (graph, hull) = (relaxation.graph, &relaxation.plan.problem.region.hull);
        self.point.clear();
        self.point.extend_from_slice(point);
        for column in (0..graph.variables).filter(|&column| graph.whole[column]) {
            self.point[column] = point[column].round();
        }
        graph.complete(&mut self.point);
        self.sides.clear();
        for (column, (value, side)) in self.point.iter_mut().zip(hull).enumerate() {
            *value = if value.is_finite() { *value } else { 0.0 }.max(side.lo()).min(side.hi());
            self.sides.push(if graph.whole[column] { (*value).into() } else { *side });
        }
    }
}

/// Fixes one integer after another, the nearest to whole first, and propagates each.
fn round(relaxation: &mut Relaxation<'_>, cell: &Cell, point: &[f64]) -> Option<Vec<f64>> {
    let graph = relaxation.graph;
    let mut order: Vec<usize> =
        (0..graph.variables).filter(|&column| graph.whole[column]).collect();
    let distance = |column: usize| (point[column] - point[column].round()).abs();
    order.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let (mut sides, mut saved) = (cell.sides.clone(), Vec::new());
    for column in order {
        let side = sides[column];
        if side.width() == 0.0 {
            continue;
        }
        let nearest = point[column].round().max(side.lo()).min(side.hi());
        let other = if (point[column] > nearest || nearest == side.lo()) && nearest < side.hi() {
            nearest + 1.0
        } else {
            nearest - 1.0
        };
        saved.clone_from(&sides);
        [nearest, other].into_iter().find_map(|value| {
            sides.copy_from_slice(&saved);
            relaxation.propagator.narrow(&mut sides, column as Column, value.into())?;
            relaxation.propagator.run(&mut sides, relaxation.ceiling)
        })?;
    }
    Some(
        point.iter().zip(&sides).map(|(value, side)| value.max(side.lo()).min(side.hi())).collect(),
    )
}
