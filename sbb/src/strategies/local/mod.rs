//! The hunt for a good incumbent: local searches from many starts, each result proven by intervals.
//!
//! Plain floats do all the searching. Nothing here can make an answer wrong.

mod descent;
mod model;
mod starts;

use crate::problem::{Problem, Witness};
use crate::search::Context;
use descent::{Descent, Metric};
use starts::Starts;

pub(crate) struct Explorer<'a> {
    problem: &'a Problem,
    descent: Descent<'a>,
    witness: Witness<'a>,
    starts: Starts<'a>,
    /// A lower bound on the minimum: a point that comes close to it needs no more polish.
    floor: f64,
    /// Whether the incumbent's search ran out of steps while still descending.
    unfinished: bool,
    witnessed: u64,
    /// The incumbent's value after the last search.
    reached: f64,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(problem: &'a Problem, floor: f64, seed: u64) -> Self {
        Self {
            problem,
            descent: Descent::new(problem),
            witness: Witness::new(problem),
            starts: Starts::new(&problem.region, seed),
            floor,
            unfinished: false,
            witnessed: 0,
            reached: f64::INFINITY,
        }
    }

    /// The effort so far, in about the time of one operation on a pack.
    pub(crate) fn work(&self) -> u64 {
        self.descent.work() + self.witnessed * (100 + 6 * self.problem.objective.ends[0] as u64)
    }

    pub(crate) fn reached(&self) -> f64 {
        self.reached
    }

    /// Offers the point of the domain nearest to `x`. Returns whether it is proven feasible.
    pub(crate) fn offer(&mut self, x: &[f64], context: &Context<'_>) -> bool {
        self.witnessed += 1;
        let place = self.witness.place(x);
        context.try_point(&mut self.witness, &place).is_some()
    }

    /// Searches from the best of the incumbent, the middle of the domain and the point nearest to
    /// the origin: models are often written so that their variables are small.
    pub(crate) fn begin(&mut self, context: &mut Context<'_>) {
        let (middle, origin) = (self.starts.middle(), vec![0.0; self.problem.variables()]);
        let origin = self.placed(&origin);
        let near_origin = self.descent.value(&origin) < self.descent.value(&middle);
        let (first, second) = if near_origin { (origin, middle) } else { (middle, origin) };
        if second != first {
            self.starts.spare = Some(second);
        }
        self.descend(&context.incumbent.point().unwrap_or(first), context);
    }

    fn placed(&self, x: &[f64]) -> Vec<f64> {
        self.witness.place(x).iter().map(|side| side.midpoint()).collect()
    }

    /// Searches from `x`, which may lie outside the domain.
    pub(crate) fn descend(&mut self, x: &[f64], context: &mut Context<'_>) {
        self.descend_by(Metric::Newton, x, context);
    }

    /// Searches from the next of an endless series of starts. `hint` is a promising point.
    pub(crate) fn explore(&mut self, hint: &[f64], context: &mut Context<'_>) {
        let best = context.incumbent.point();
        let metric = if self.starts.coin() { Metric::Newton } else { Metric::QuasiNewton };
        match best {
            Some(best) if std::mem::take(&mut self.unfinished) => {
                self.descend_by(metric, &best, context)
            }
            _ => {
                let start = self.starts.next(hint, best.as_deref());
                self.descend_by(metric, &start, context);
            }
        }
    }

    fn descend_by(&mut self, metric: Metric, x: &[f64], context: &mut Context<'_>) {
        context.stats.local_searches += 1;
        let mut x = self.placed(x);
        let best = context.incumbent.value();
        let Some((value, converged)) = self.descent.run(&mut x, metric, self.floor, context) else {
            return;
        };
        if !(value < best) {
            return;
        }
        // The search ends on the active constraints, where rounding hides feasibility: step inside.
        let mut margin = descent::MARGIN;
        while !self.offer(&x, context) && !self.problem.constraints.is_empty() && margin < 1e-3 {
            self.descent.restore(&mut x, margin);
            margin *= 8.0;
        }
        if context.incumbent.value() < best {
            (self.unfinished, self.reached) = (!converged, context.incumbent.value());
        }
    }
}
