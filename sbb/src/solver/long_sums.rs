//! Chooses how finely to summarize long sums over data.
//!
//! Any choice is sound. It only decides whether the search can close its gap, so it rests on trial
//! searches and on sample points.

use std::sync::Arc;
use std::time::Instant;

use super::Solver;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::link::columns::Columns;
use crate::function::sums::Summary;
use crate::function::tape::{Order, Tape};
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Sense, Status};
use crate::search::Hooks;
use crate::search::settings::{Goal, Method, Settings};

/// A group costs about as many steps as this many samples do.
const SAMPLES_OF_A_GROUP: usize = 20;
const MOST_GROUPS: usize = 2048;
const TRIAL_CELLS: u64 = 16;
const SAMPLE_POINTS: usize = 48;
/// The summary's width may be this share of the distance to the lower bound that must be proven.
const SHARE: f64 = 0.1;

impl Solver {
    /// The problem with a summary for its objective, if that serves and is fine enough.
    pub(super) fn summarize(
        &self,
        columns: &Columns,
        region: &Region,
        problem: &dyn Fn(Arc<Tape>) -> Result<Problem, Error>,
    ) -> Option<Problem> {
        let Self { settings, hooks } = self;
        // Cells that are stored or sent must mean the same to whoever takes them up.
        if settings.goal != Goal::Value
            || settings.method != Method::Auto
            || hooks.storage.is_some()
            || hooks.world.is_some()
        {
            return None;
        }
        let (begun, mut start) = (Instant::now(), settings.start.clone());
        let mut summary = Summary::new(columns, &region.hull)?;
        let middle: Vec<f64> = region.hull.iter().map(|side| side.midpoint()).collect();
        let (mut wanted, mut worst) = (8.0, region.place(&middle));
        loop {
            let mut is_finest = false;
            while (summary.groups() as f64) < wanted && !is_finest {
                is_finest = !summary.refine(&worst);
            }
            let groups = summary.groups();
            if groups * SAMPLES_OF_A_GROUP > columns.samples {
                return None;
            }
            let coarse = problem(Arc::new(summary.tape().ok()?)).ok()?;
            let trial = Self {
                settings: Settings {
                    cell_limit: TRIAL_CELLS,
                    threads: Some(1),
                    time_limit: settings.time_limit.saturating_sub(begun.elapsed()),
                    start,
                    ..settings.clone()
                },
                hooks: Hooks { cancels: hooks.cancels.clone(), ..Hooks::default() },
            };
            let Ok(found) = trial.search(|| Ok(coarse.clone()), Sense::Minimize) else {
                return Some(coarse);
            };
            let excess;
            (excess, worst) = worst_point(&coarse, found.point.as_deref(), settings);
            let is_over = matches!(found.status, Status::TimeLimit | Status::Interrupted);
            if excess <= 1.0 || is_over || is_finest || groups >= MOST_GROUPS {
                // Unrolled, a sum that still fits gets the last digits.
                let fits = columns.samples * columns.graph.len() <= 2_000_000;
                return (excess <= 1.0 / SHARE || is_over || !fits).then_some(coarse);
            }
            // With one column that matters, the width falls with the fourth power of the groups.
            wanted = (groups as f64 * excess.powf(0.25).clamp(1.5, 3.0)).min(MOST_GROUPS as f64);
            start = found.point.filter(|_| region.simplices().next().is_none());
        }
    }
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
