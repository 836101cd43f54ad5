//! Local searches for the incumbent. They work in plain floats and only suggest: every point goes
//! through a proof of feasibility, so nothing here can make an answer wrong.

mod curvature;
mod descent;
mod integers;
mod line_search;
mod model;
mod phases;
mod progress;
mod repair;
mod starts;
#[cfg(test)]
mod tests;

use crate::arithmetic::Interval;
use crate::linear::Meter;
use crate::problem::Problem;
use crate::search::Context;
use crate::search::settings::Settings;
use descent::{Descent, Metric};
use model::STEP_WORK;
pub(crate) use phases::Reached;
use progress::Target;
use repair::{Proof, Repair};
use starts::Starts;

/// The most variables of a local search, whose matrices are dense. With more, points are only tried.
const MOST_VARIABLES: usize = 2000;

pub(crate) struct Explorer<'a> {
    problem: &'a Problem,
    descent: Descent<'a>,
    repair: Repair<'a>,
    starts: Starts<'a>,
    /// A lower bound on the minimum: a point that comes close to it needs no more polish.
    floor: f64,
    /// Whether the incumbent's search ran out of steps while still descending.
    unfinished: bool,
    work: u64,
    /// The incumbent's value after the last search.
    reached: f64,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(problem: &'a Problem, floor: f64, seed: u64) -> Self {
        Self {
            problem,
            descent: Descent::new(problem),
            repair: Repair::new(problem),
            starts: Starts::new(&problem.region, seed),
            floor,
            unfinished: false,
            work: 0,
            reached: f64::INFINITY,
        }
    }

    /// About how many bytes one allocates.
    pub(crate) fn work_space(problem: &Problem) -> usize {
        let (n, tapes) = (problem.variables().min(MOST_VARIABLES), problem.constraints.iter());
        let rows: usize = tapes.clone().map(|tape| tape.rows.len()).sum();
        let slots = tapes.chain([&problem.objective]).map(|tape| tape.first_step() + tape.ends[2]);
        8 * n * (4 * n + rows) + 24 * slots.sum::<usize>()
    }

    /// The effort so far, in about the time of one operation on a pack.
    pub(crate) fn work(&self) -> u64 {
        self.work / STEP_WORK as u64
    }

    pub(crate) fn reached(&self) -> f64 {
        self.reached
    }

    /// Runs `job` with a meter that looks at the clock, and books its work.
    fn metered<R>(
        &mut self,
        context: &Context<'_>,
        job: impl FnOnce(&mut Self, &mut Meter<'_>) -> R,
    ) -> R {
        let expired = || context.expired();
        let mut meter = Meter::new(&expired);
        let result = job(self, &mut meter);
        self.work += meter.work();
        result
    }

    /// Offers the point of the domain nearest to `x`. Returns whether it is proven feasible.
    pub(crate) fn offer(&mut self, x: &[f64], context: &Context<'_>) -> bool {
        submit(self.metered(context, |this, meter| this.repair.confirm(x, meter)), context)
    }

    /// Moves `x`, which is nearly feasible, within `sides` until it is proven so, and offers it.
    /// Integer variables are rounded. Returns whether it succeeded.
    pub(crate) fn repair(&mut self, x: &[f64], sides: &[Interval], context: &Context<'_>) -> bool {
        if x.len() > MOST_VARIABLES {
            return self.offer(x, context);
        }
        let (x, sides) = integers::fixed(&self.problem.region, x, sides);
        let prove = |this: &mut Self, meter: &mut Meter<'_>| {
            this.repair.prove(&mut this.descent, x, &sides, meter)
        };
        submit(self.metered(context, prove), context)
    }

    /// Searches from the best of the incumbent, the middle of the domain and the point nearest to
    /// the origin: models are often written so that their variables are small.
    pub(crate) fn begin(&mut self, context: &mut Context<'_>) {
        let (middle, origin) = (self.starts.middle(), vec![0.0; self.problem.variables()]);
        let origin = self.placed(&origin);
        let near_origin = self.metered(context, |this, meter| {
            let mut value = |x: &[f64]| this.descent.model.visit(x, meter).unwrap_or(f64::INFINITY);
            value(&origin) < value(&middle)
        });
        let (first, second) = if near_origin { (origin, middle) } else { (middle, origin) };
        if second != first {
            self.starts.spare = Some(second);
        }
        self.descend(&context.incumbent.point().unwrap_or(first), context);
    }

    fn placed(&self, x: &[f64]) -> Vec<f64> {
        self.problem.region.near(x)
    }

    /// Searches from `x`, which may lie outside the domain.
    pub(crate) fn descend(&mut self, x: &[f64], context: &mut Context<'_>) {
        self.dive(Metric::Newton, &self.placed(x), &self.problem.region.hull, context);
    }

    /// Searches from the next of an endless series of starts. `hint` is a promising point.
    pub(crate) fn explore(&mut self, hint: &[f64], context: &mut Context<'_>) {
        let best = context.incumbent.point();
        let newton = self.starts.coin()
            || (!self.problem.constraints.is_empty() && self.starts.uniform() < 0.8);
        let metric = if newton { Metric::Newton } else { Metric::QuasiNewton };
        let start = match best {
            Some(best) if std::mem::take(&mut self.unfinished) => best,
            _ => self.starts.next(hint, best.as_deref()),
        };
        self.dive(metric, &self.placed(&start), &self.problem.region.hull, context);
    }

    /// Searches from `start` within `sides`, taking the integer variables that are not fixed as
    /// continuous. Offers the result if it is feasible and they are whole. `None` if the
    /// functions are undefined around the start.
    pub(crate) fn descend_within(
        &mut self,
        start: &[f64],
        sides: &[Interval],
        context: &mut Context<'_>,
    ) -> Option<Reached> {
        self.search(Metric::Newton, start, sides, context)
    }

    /// Searches from `start` within `sides`, rounding the integer variables as it goes. Returns
    /// whether the incumbent improved.
    pub(crate) fn round_within(
        &mut self,
        start: &[f64],
        sides: &[Interval],
        context: &mut Context<'_>,
    ) -> bool {
        let best = context.incumbent.value();
        self.dive(Metric::Newton, start, sides, context);
        context.incumbent.value() < best
    }

    fn search(
        &mut self,
        metric: Metric,
        start: &[f64],
        sides: &[Interval],
        context: &mut Context<'_>,
    ) -> Option<Reached> {
        context.stats.local_searches += 1;
        if start.len() > MOST_VARIABLES {
            self.offer(start, context);
            return None;
        }
        let best = context.incumbent.value();
        let tolerances = [context.settings.tolerance, context.settings.relative_tolerance];
        let (target, how) = (
            Target { floor: self.floor, best, tolerances },
            (metric, self.problem.equality_tolerance),
        );
        let reached = self.metered(context, |this, meter| {
            this.descent.search(start.to_vec(), sides, how, target, meter)
        })?;
        let whole = integers::fractional(&self.problem.region, &reached.point).next().is_none();
        if reached.feasible && reached.value < best && whole {
            self.repair(&reached.point, sides, context);
            if context.incumbent.value() < best {
                (self.unfinished, self.reached) = (reached.unfinished, context.incumbent.value());
            }
        }
        Some(reached)
    }
}

fn submit(proof: Option<Proof>, context: &Context<'_>) -> bool {
    let Some((sides, value)) = proof else { return false };
    context.incumbent.offer(value, sides.iter().map(|side| side.midpoint()));
    true
}

/// An upper bound on the objective at a point near `point` that is proven to meet every equality
/// exactly, and the other constraints too.
pub(crate) fn exact_upper_bound(
    problem: &Problem,
    settings: &Settings,
    point: &[f64],
) -> Option<f64> {
    let exact = Problem { equality_tolerance: 0.0, ..problem.clone() };
    let (x, sides) = integers::fixed(&exact.region, point, &exact.region.hull);
    let expired = || settings.overdue();
    // An equality among alternatives has its tolerance built into the tape.
    let built_in = problem.constraints.iter().any(|tape| tape.tolerant);
    (x.len() <= MOST_VARIABLES && !built_in).then_some(())?;
    let (mut descent, mut meter) = (Descent::new(&exact), Meter::new(&expired));
    Repair::new(&exact).prove(&mut descent, x, &sides, &mut meter).map(|(_, value)| value)
}
