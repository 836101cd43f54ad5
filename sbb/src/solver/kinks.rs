//! Minimizes a long sum whose terms have kinks, in rounds.
//!
//! Each round searches a summary that lies below the function, so its lower bound holds for the
//! function. Its upper bound does not: that comes from the sum itself at the round's best point. The
//! groups are then split to meet the sum there, which lifts the summary for the next round.

use std::sync::Arc;
use std::time::Duration;

use super::Solver;
use super::trials::{Complete, MOST_NODES, worst_point};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::link::columns::Columns;
use crate::function::sums::{Formula, Side, Summary, Unfit};
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Stats, Status};
use crate::problem::{Problem, Witness};
use crate::search::Hooks;
use crate::search::preparation::{Preparation, Unready};
use crate::search::settings::Settings;

/// A round may leave this share of the gap so far.
const LOOSE: f64 = 1.0 / 8.0;
/// It is never asked for less than this share of the gap that counts as proven.
const TIGHT: f64 = 0.4;

struct Rounds<'a> {
    summary: Summary<'a>,
    region: &'a Region,
    settings: &'a Settings,
    /// What is proven of the function, with the work of all rounds.
    known: Answer,
}

/// Solves to the end, so the result is never a problem that is still to be searched.
pub(super) fn solve(
    columns: &Columns,
    region: &Region,
    Preparation { settings, meter, .. }: &Preparation<'_>,
    complete: Complete<'_>,
) -> Result<Unready, Unfit> {
    // Far out, a summary may fall without bound where the function does not.
    if !region.hull.iter().all(|side| side.width().is_finite()) {
        return Err(Unfit::Rough);
    }
    let side = if settings.negated { Side::Above } else { Side::Below };
    let summary = Summary::one_sided(columns, &region.hull, side, meter)?;
    let known =
        Answer::new(Interval::ENTIRE, None, Vec::new(), Status::Interrupted, Stats::default());
    let mut rounds = Rounds { summary, region, settings, known };
    let middle: Vec<f64> = region.hull.iter().map(|side| side.midpoint()).collect();
    let mut focus = settings.start.clone().unwrap_or(middle);
    let mut gap = rounds.fit(&region.place(&focus))?.magnitude();
    loop {
        let least = TIGHT * settings.gap(rounds.known.optimum.hi());
        let tolerance = if gap.is_finite() { (LOOSE * gap).max(least) } else { least };
        let round = rounds.formula(&focus, tolerance).and_then(Formula::tape);
        let problem = round.map(|tape| complete(Arc::new(tape)));
        if meter.is_stopped() {
            return Ok(Unready::Stopped(Some(rounds.known.into())));
        }
        let problem = match problem? {
            Ok(problem) => problem,
            Err(error) => return Ok(error.into()),
        };
        let groups = rounds.summary.groups();
        let status = match rounds.search(&problem, tolerance) {
            Ok((status, point)) => {
                focus = point.unwrap_or(focus);
                status
            }
            Err(error) => return Ok(error.into()),
        };
        if rounds.offer(&problem, &focus).is_err() || status == Status::Interrupted {
            return Ok(Unready::Stopped(Some(rounds.known.into())));
        }
        let (optimum, stats) = (rounds.known.optimum, rounds.known.stats);
        let is_stuck = rounds.summary.groups() == groups && tolerance <= least;
        rounds.known.status = match status {
            Status::Infeasible => status,
            _ if optimum.width() <= settings.gap(optimum.hi()) && rounds.known.point.is_some() => {
                Status::Proven
            }
            Status::CellLimit | Status::MemoryLimit => status,
            _ if stats.cells >= settings.cell_limit => Status::CellLimit,
            _ if is_stuck || rounds.summary.nodes() > MOST_NODES => Status::PrecisionLimit,
            _ => {
                settings.report(optimum, stats);
                // Without a split only a tighter tolerance can help.
                let is_split = rounds.summary.groups() > groups;
                gap = if is_split { optimum.width() } else { optimum.width().min(tolerance) };
                continue;
            }
        };
        return Ok(Unready::Solved(rounds.known.into()));
    }
}

impl<'a> Rounds<'a> {
    /// As it is minimized.
    fn fit(&mut self, place: &[Interval]) -> Result<Interval, Unfit> {
        self.summary.fit(place).map(|value| if self.settings.negated { -value } else { value })
    }

    /// With remainders that are small beside `tolerance`, for a minimum near `focus`.
    fn formula(&mut self, focus: &[f64], tolerance: f64) -> Result<Formula<'a>, Unfit> {
        let settings = Settings { tolerance, relative_tolerance: 0.0, ..self.settings.clone() };
        loop {
            let formula = self.summary.formula()?;
            let (excess, worst) = worst_point(&formula, self.region, Some(focus), &settings)?;
            // A round can spare more of its tolerance than a search whose bounds both rest on the summary.
            if excess <= 4.0 || self.summary.nodes() > MOST_NODES || !self.summary.refine(&worst)? {
                return Ok(formula);
            }
        }
    }

    /// Takes the lower bound of `problem`. Gives how its search ended, and its best point.
    fn search(
        &mut self,
        problem: &Problem,
        tolerance: f64,
    ) -> Result<(Status, Option<Vec<f64>>), Error> {
        let is_box = self.region.simplices().next().is_none();
        let settings = Settings {
            tolerance,
            relative_tolerance: 0.0,
            time_limit: Duration::MAX,
            cell_limit: self.settings.cell_limit.saturating_sub(self.known.stats.cells),
            start: self.known.point.clone().filter(|_| is_box).or(self.settings.start.clone()),
            ..self.settings.clone()
        };
        let (solver, known) = (Solver { settings, hooks: Hooks::default() }, &mut self.known);
        let found = solver.search_ready(problem)?;
        known.stats.absorb(&found.stats);
        known.stats.peak_memory = known.stats.peak_memory.max(found.stats.peak_memory);
        (known.inequalities, known.equality_tolerance) =
            (found.inequalities, found.equality_tolerance);
        known.optimum = match found.status {
            Status::Infeasible => Interval::EMPTY,
            _ => known.optimum.intersect(Interval::raw(found.optimum.lo(), f64::INFINITY)),
        };
        Ok((found.status, found.point))
    }

    /// Takes the function's value at `point` as the upper bound, if that is better and proven.
    fn offer(&mut self, problem: &Problem, point: &[f64]) -> Result<(), Unfit> {
        let place = self.region.place(point);
        let (value, known) = (self.fit(&place)?, &mut self.known);
        let is_better =
            !value.is_empty() && !known.optimum.is_empty() && value.hi() < known.optimum.hi();
        if is_better && Witness::new(problem).value(&place).is_some() {
            known.optimum = known.optimum.intersect(Interval::raw(f64::NEG_INFINITY, value.hi()));
            known.point = Some(place.iter().map(|side| side.midpoint()).collect());
        }
        Ok(())
    }
}
