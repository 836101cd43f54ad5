//! Chooses how finely to summarize long sums over data.
//!
//! Any choice is sound. It only decides whether the search can close its gap, so it rests on trial
//! searches and on sample points.

use std::sync::Arc;
use std::time::Duration;

use super::Solver;
use crate::arithmetic::{Backend, Digest, Interval};
use crate::error::Error;
use crate::function::link::columns::Columns;
use crate::function::link::unroll::Refusal;
use crate::function::sums::{Summary, Sums};
use crate::function::tape::{Order, Tape};
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Sense, Status};
use crate::search::Hooks;
use crate::search::preparation::{Preparation, Prepared, Unready};
use crate::search::settings::{Goal, Method, Settings};

/// Fewer samples are unrolled.
const FEWEST_SAMPLES: usize = 5_000;
/// A group costs about as many steps as this many samples do.
const SAMPLES_OF_A_GROUP: usize = 20;
const MOST_GROUPS: usize = 2048;
const TRIAL_CELLS: u64 = 16;
const SAMPLE_POINTS: usize = 48;
/// The summary's width may be this share of the distance to the lower bound that must be proven.
const SHARE: f64 = 0.1;

/// The problem with this tape for the user's objective.
type Complete<'a> = &'a dyn Fn(Arc<Tape>) -> Result<Problem, Error>;

impl Solver {
    /// The problem with a summary for its objective, or else with its sums unrolled.
    pub(super) fn with_long_sums(
        &self,
        sums: &Sums,
        region: &Region,
        preparation: &Preparation<'_>,
        complete: Complete<'_>,
    ) -> Result<Prepared, Unready> {
        let Preparation { settings, meter, may_summarize } = preparation;
        let mut trials = Trials { solver: self.for_trials(settings), known: None };
        if *may_summarize && settings.goal == Goal::Value && sums.columns.samples >= FEWEST_SAMPLES
        {
            let problem = trials.summarize(&sums.columns, region, preparation, complete);
            if meter.is_stopped() || trials.known.is_some() && settings.expired() {
                return Err(trials.stopped());
            }
            if let Some(problem) = problem {
                return Ok(Prepared { summary: Some(digest(&problem.objective)), problem });
            }
        }
        // As of a work space, the first MiB is not counted.
        let bytes = settings.memory_limit.map_or(usize::MAX, |limit| limit.saturating_add(1 << 20));
        match sums.unrolled_within(meter, bytes) {
            _ if meter.is_stopped() => Err(trials.stopped()),
            Ok(tape) => Ok(complete(tape)?.into()),
            Err(Refusal::Memory) => Err(Unready::OutOfMemory),
            Err(Refusal::Error(error)) => Err(error.into()),
        }
    }

    /// Its limit and its observers are those of the solve, through the monitor in `settings`.
    fn for_trials(&self, settings: &Settings) -> Self {
        // Each run on a file, and each rank, should come to the same summary.
        let is_shared = self.hooks.storage.is_some() || self.hooks.world.is_some();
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
        Self { settings, hooks: Hooks::default() }
    }
}

struct Trials {
    solver: Solver,
    /// Their highest lower bound and their best point, which hold for the function itself.
    known: Option<Answer>,
}

impl Trials {
    /// The problem with a summary for its objective, if that serves and is fine enough.
    fn summarize(
        &mut self,
        columns: &Columns,
        region: &Region,
        Preparation { settings, meter, .. }: &Preparation<'_>,
        complete: Complete<'_>,
    ) -> Option<Problem> {
        let mut summary = Summary::new(columns, &region.hull, meter)?;
        let middle: Vec<f64> = region.hull.iter().map(|side| side.midpoint()).collect();
        let (mut wanted, mut worst) = (8.0, region.place(&middle));
        loop {
            let mut is_finest = false;
            while (summary.groups() as f64) < wanted && !is_finest {
                is_finest = !summary.refine(&worst);
                meter.spend(columns.samples)?;
            }
            let groups = summary.groups();
            if groups * SAMPLES_OF_A_GROUP > columns.samples {
                return None;
            }
            let coarse = complete(Arc::new(summary.tape().ok()?)).ok()?;
            // The constraints were made under this meter too.
            meter.spend(0)?;
            let Some(found) = self.run(&coarse) else { return Some(coarse) };
            if matches!(found.status, Status::Interrupted | Status::MemoryLimit) {
                return Some(coarse);
            }
            let excess;
            (excess, worst) = worst_point(&coarse, found.point.as_deref(), settings);
            if excess <= 1.0 || is_finest || groups >= MOST_GROUPS {
                // Unrolled, a sum that still fits gets the last digits.
                let fits = columns.samples * columns.graph.len() <= 2_000_000;
                return (excess <= 1.0 / SHARE || !fits).then_some(coarse);
            }
            // With one column that matters, the width falls with the fourth power of the groups.
            wanted = (groups as f64 * excess.powf(0.25).clamp(1.5, 3.0)).min(MOST_GROUPS as f64);
            self.solver.settings.start =
                found.point.filter(|_| region.simplices().next().is_none());
        }
    }

    fn run(&mut self, problem: &Problem) -> Option<Answer> {
        let region = || Ok(problem.region.clone());
        let found =
            self.solver.search(region, &|_, _| Ok(problem.clone().into()), Sense::Minimize).ok()?;
        let known = self.known.get_or_insert_with(|| found.clone());
        if found.optimum.hi() < known.optimum.hi() {
            known.point.clone_from(&found.point);
        }
        known.optimum = known.optimum.intersect(found.optimum);
        Some(found)
    }

    fn stopped(self) -> Unready {
        // That no point is feasible is for the search to say, with its own status.
        match self.known.filter(|known| !known.optimum.is_empty()) {
            Some(known) => Unready::Stopped(known.optimum, known.point),
            None => Unready::Stopped(Interval::ENTIRE, None),
        }
    }
}

/// Tapes with the same digest stand for the same family of functions.
fn digest(tape: &Tape) -> u64 {
    let ends = tape
        .constants
        .iter()
        .flat_map(|constant| [constant.enclosure.lo(), constant.enclosure.hi()]);
    let steps =
        tape.steps[..tape.ends[0]].iter().flat_map(|step| [step.op as u32, step.a, step.b, step.c]);
    let row = tape.objective();
    Digest::of(ends.map(f64::to_bits).chain(steps.chain([row.value, row.defined]).map(u64::from)))
}

/// By what factor the summary is too wide, and where: at the best point or elsewhere.
fn worst_point(
    problem: &Problem,
    best: Option<&[f64]>,
    settings: &Settings,
) -> (f64, Vec<Interval>) {
    let (tape, region) = (&problem.objective, &problem.region);
    let mut slots: Vec<Interval> = tape.slots(Order::Value);
    let mut value = |x: &Vec<Interval>| {
        slots[..x.len()].copy_from_slice(x);
        tape.forward(&mut slots, Order::Value, Order::Value);
        slots[tape.objective().value as usize]
    };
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
    let values: Vec<Interval> = points.iter().map(&mut value).collect();
    let least = if best.is_some() {
        values[0].midpoint()
    } else {
        values.iter().map(|value| value.midpoint()).fold(f64::MAX, f64::min)
    };
    let ratio = |value: &Interval| {
        value.width() / (SHARE * settings.gap(least).max((value.midpoint() - least).abs()))
    };
    let ratios = values.iter().map(ratio).map(|ratio| if ratio.is_finite() { ratio } else { 0.0 });
    ratios.zip(points).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}
