//! Chooses how finely to summarize long sums over data.
//!
//! Any choice is sound. It only decides whether the search can close its gap, so it rests on trial
//! searches and on sample points.

use std::sync::Arc;
use std::time::Duration;

use super::Solver;
use crate::arithmetic::{Backend, Interval};
use crate::error::Error;
use crate::function::link::columns::Columns;
use crate::function::sums::{Formula, Summary, Unfit};
use crate::function::tape::Tape;
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Stats, Status};
use crate::search::Hooks;
use crate::search::preparation::{Preparation, Unready};
use crate::search::settings::{Goal, Method, Settings};

const MOST_GROUPS: usize = 2048;
pub(super) const MOST_NODES: usize = 400_000;
/// A node of a summary takes as long to make into a tape as this many of an unrolled sum.
const DEARER: usize = 10;
/// So many take under a second.
const FEW_NODES: usize = 20_000;
const TRIAL_CELLS: u64 = 16;
const SAMPLE_POINTS: usize = 48;
/// The summary's width may be this share of the distance to the lower bound that must be proven.
const SHARE: f64 = 0.1;

/// The problem with this tape for the user's objective.
pub(super) type Complete<'a> = &'a dyn Fn(Arc<Tape>) -> Result<Problem, Error>;

/// A problem with a summary for its objective.
pub(super) struct Summarized {
    pub(super) problem: Problem,
    /// Whether the gap is likely to close.
    pub(super) is_fine: bool,
}

pub(super) struct Trials {
    solver: Solver,
    /// Their highest lower bound and their best point, which hold for the function itself.
    known: Option<Answer>,
}

impl Trials {
    /// Their limit and their observers are those of the solve, through the monitor in `settings`.
    pub(super) fn new(settings: &Settings, hooks: &Hooks) -> Self {
        // Each run on a file, and each rank, should come to the same summary.
        let is_shared = hooks.storage.is_some() || hooks.world.is_some();
        let settings = Settings {
            method: Method::Auto,
            simplex_bound: None,
            goal: Goal::Value,
            cell_limit: TRIAL_CELLS,
            threads: Some(1),
            time_limit: Duration::MAX,
            start: settings.start.clone().filter(|_| !is_shared),
            backend: if is_shared { Backend::PORTABLE } else { settings.backend },
            ..settings.clone()
        };
        Self { solver: Solver { settings, hooks: Hooks::default() }, known: None }
    }

    /// The coarsest summary that is fine enough, or else the finest that is worth making. With a
    /// `fallback`, that is one which takes less time than unrolling, and only a fine one serves.
    pub(super) fn summarize(
        &mut self,
        columns: &Columns,
        region: &Region,
        Preparation { settings, meter, .. }: &Preparation<'_>,
        complete: Complete<'_>,
        fallback: bool,
    ) -> Result<Summarized, Unfit> {
        let mut summary = Summary::new(columns, &region.hull, meter)?;
        let unrolled = columns.samples.saturating_mul(columns.graph.len());
        let most_nodes = if fallback { (unrolled / DEARER).max(FEW_NODES) } else { MOST_NODES };
        let middle: Vec<f64> = region.hull.iter().map(|side| side.midpoint()).collect();
        let (mut wanted, mut worst) = (8.0, region.place(&middle));
        loop {
            let mut is_finest = false;
            while (summary.groups() as f64) < wanted && !is_finest {
                is_finest = summary.nodes() >= most_nodes / 3 * 2 || !summary.refine(&worst)?;
            }
            if summary.nodes() > 2 * most_nodes {
                return Err(Unfit::Columns);
            }
            let (formula, groups) = (summary.formula()?, summary.groups());
            is_finest |= groups >= MOST_GROUPS;
            let mut excess;
            (excess, worst) = worst_point(&formula, region, self.best(), settings)?;
            if is_finest && fallback && excess > 1.0 / SHARE && self.known.is_some() {
                return Err(Unfit::Size);
            }
            // A tape is dear. It is made to find a first point, and then only if it may be the last.
            if self.known.is_none() || excess <= 1.0 || is_finest {
                let problem =
                    complete(Arc::new(formula.clone().tape()?)).map_err(|_| Unfit::Size)?;
                meter.spend(0).ok_or(Unfit::Size)?;
                let is_whole =
                    |status: Status| !matches!(status, Status::Interrupted | Status::MemoryLimit);
                if !self.run(&problem).is_some_and(is_whole) {
                    // The search itself will meet what has ended the trial early.
                    return Ok(Summarized { problem, is_fine: true });
                }
                (excess, worst) = worst_point(&formula, region, self.best(), settings)?;
                if excess <= 1.0 || is_finest {
                    return Ok(Summarized { problem, is_fine: excess <= 1.0 / SHARE });
                }
            }
            // With one column that matters, the width falls with the fourth power of the groups.
            wanted = (groups as f64 * excess.powf(0.25).clamp(1.25, 2.0)).min(MOST_GROUPS as f64);
        }
    }

    fn best(&self) -> Option<&[f64]> {
        self.known.as_ref()?.point.as_deref()
    }

    fn run(&mut self, problem: &Problem) -> Option<Status> {
        let found = self.solver.search_ready(problem).ok()?;
        let known = self.known.get_or_insert_with(|| found.clone());
        if found.optimum.hi() < known.optimum.hi() {
            known.point.clone_from(&found.point);
        }
        // Like the rest of the preparation, a trial counts as no cell.
        known.stats = Stats::default();
        known.optimum = known.optimum.intersect(found.optimum);
        if problem.region.simplices().next().is_none() {
            self.solver.settings.start.clone_from(&known.point);
        }
        Some(found.status)
    }

    /// The end of a solve that is stopped now.
    pub(super) fn stopped(self) -> Unready {
        // That no point is feasible is for the search to say, with its own status.
        Unready::Stopped(self.known.filter(|known| !known.optimum.is_empty()).map(Box::new))
    }
}

/// By what factor the summary is too wide, and where: at the best point or elsewhere.
pub(super) fn worst_point(
    formula: &Formula<'_>,
    region: &Region,
    best: Option<&[f64]>,
    settings: &Settings,
) -> Result<(f64, Vec<Interval>), Unfit> {
    let spread = (1..=SAMPLE_POINTS).map(|number| {
        let coordinate = |(axis, side): (usize, &Interval)| {
            // Multiples of square roots are spread evenly.
            let share = (number as f64 * (4.0 * axis as f64 + 2.0).sqrt()).fract();
            // Half of them lie on faces, as a term is often steepest there.
            let share = if number % 2 == 0 { (3.0 * share - 1.0).clamp(0.0, 1.0) } else { share };
            let (lo, hi) =
                (side.lo().max(side.hi().min(0.0) - 1e3), side.hi().min(side.lo().max(0.0) + 1e3));
            if side.width().is_finite() {
                side.lo() + share * side.width()
            } else {
                lo + share * (hi - lo)
            }
        };
        region.hull.iter().enumerate().map(coordinate).collect::<Vec<f64>>()
    });
    let points = best.map(<[f64]>::to_vec).into_iter().chain(spread);
    let points: Vec<Vec<Interval>> = points.map(|x| region.place(&x)).collect();
    let signed = |value: Interval| if settings.negated { -value } else { value };
    let values: Vec<Interval> = formula.values(&points)?.into_iter().map(signed).collect();
    let least = if best.is_some() {
        values[0].midpoint()
    } else {
        values.iter().map(|value| value.midpoint()).fold(f64::MAX, f64::min)
    };
    let ratio = |value: &Interval| {
        value.width() / (SHARE * settings.gap(least).max((value.midpoint() - least).abs()))
    };
    let ratios = values.iter().map(ratio).map(|ratio| if ratio.is_finite() { ratio } else { 0.0 });
    Ok(ratios.zip(points).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default())
}
