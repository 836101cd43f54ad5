//! One solve, whichever way its problem was stated: the checks before the search, and what is
//! found out after it.

use std::cell::Cell;
use std::time::Instant;

use super::{Solver, route};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::function::tape::Relation;
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Obstacle, Sense, Status};
use crate::search::preparation::{Preparation, Prepared, Task, Unready};
use crate::search::settings::Settings;
use crate::search::{self, Incumbent, Layout, Route, Strategy};
use crate::strategies::boxes::{self, Boxes};
use crate::strategies::local;

impl Solver {
    /// The problem that `prepare` makes is to be minimized: for [`Sense::Maximize`] its objective is
    /// negated. The answer is in the user's sense. The time limit includes making the problem.
    pub(super) fn search(
        &self,
        region: impl FnOnce() -> Result<Region, Error>,
        prepare: &dyn Fn(&Region, &Preparation<'_>) -> Result<Prepared, Unready>,
        sense: Sense,
    ) -> Result<Answer, Error> {
        let begun = Instant::now();
        let settings = Settings { negated: sense == Sense::Maximize, ..self.settings.clone() };
        let region = region().and_then(|region| {
            settings.check()?;
            check_start(&region, &settings).map(|()| region)
        });
        let (inequalities, has_equalities) = (Cell::new(0), Cell::new(false));
        let prepare = |preparation: &Preparation<'_>| {
            let prepared = prepare(region.as_ref().map_err(Error::clone)?, preparation)?;
            let mut tapes = prepared.problem.constraints.iter();
            let rows = tapes.clone().flat_map(|tape| &tape.rows);
            inequalities.set(rows.filter(|row| row.relation == Relation::AtMostZero).count());
            has_equalities.set(tapes.any(|tape| tape.has_equalities()));
            Ok(prepared)
        };
        let task = region.as_ref().map(|region| Task { region, prepare: &prepare });
        let task = task.map_err(Error::clone);
        let mut answer = search::run(task, settings, &self.hooks, &Strategies, begun)?;
        answer.inequalities = answer.inequalities.max(inequalities.get());
        if has_equalities.get() {
            answer.equality_tolerance = Some(self.settings.equality_tolerance);
        }
        if sense == Sense::Maximize {
            answer.negate();
        }
        Ok(answer)
    }

    /// Minimizes a problem that is made already.
    pub(super) fn search_ready(&self, problem: &Problem) -> Result<Answer, Error> {
        self.search(
            || Ok(problem.region.clone()),
            &|_, _| Ok(problem.clone().into()),
            Sense::Minimize,
        )
    }
}

struct Strategies;

impl Route for Strategies {
    fn strategy<'a>(
        &self,
        problem: &'a Problem,
        settings: &'a Settings,
        saved: Option<&Layout>,
    ) -> Result<Box<dyn Strategy + 'a>, Error> {
        route::strategy(problem, settings, saved)
    }

    fn conclude(
        &self,
        problem: &Problem,
        settings: &Settings,
        answer: &mut Answer,
        weakest: Option<&[Interval]>,
    ) {
        if let Some(sides) = weakest {
            let found = boxes::diagnose(problem, settings, sides, answer.point.as_deref());
            let (variable, operation) = (found.variable, found.operation.map(String::from));
            answer.findings.obstacle = Some(Obstacle { sides: sides.into(), variable, operation });
            if found.proven_unbounded {
                (answer.status, answer.findings.proven_unbounded) = (Status::Unbounded, true);
                answer.findings.trend = None;
            }
        }
        if let Some(point) = &answer.point
            && problem.constraints.iter().any(|tape| tape.has_equalities())
        {
            // Exact equalities leave fewer points, so the lower bound holds for them too.
            let exact = match problem.equality_tolerance {
                0.0 => Some(answer.optimum.hi()),
                _ => local::exact_upper_bound(problem, settings, point),
            };
            let lo = answer.optimum.lo();
            answer.findings.exact_optimum = exact.and_then(|hi| Interval::new(lo, hi).ok());
        }
        // Refining keeps the minimizers of the tape, which for a summary are not those of the function.
        let may_refine = answer.status == Status::Proven && settings.summary.is_none();
        if may_refine && !answer.clusters.is_empty() && !settings.expired() {
            let incumbent = Incumbent::new(settings);
            incumbent.offer(answer.optimum.hi(), []);
            let clusters: Vec<Vec<Interval>> = answer.clusters.drain(..).map(|one| one.0).collect();
            answer.clusters = Boxes::new(problem, settings, None).refine(&clusters, &incumbent);
        }
    }
}

fn check_start(region: &Region, settings: &Settings) -> Result<(), Error> {
    let Some(start) = &settings.start else { return Ok(()) };
    let invalid = |reason: String| Err(Error::InvalidSetting { setting: "starting_point", reason });
    if start.len() != region.hull.len() {
        let variables = region.hull.len();
        return invalid(format!(
            "it has {} coordinates, but the function has {variables} variables",
            start.len()
        ));
    }
    for (axis, &value) in start.iter().enumerate() {
        Error::check_finite(value, || format!("coordinate {axis} of the starting point"))?;
    }
    let place = region.place(start);
    for (axis, side) in region.hull.iter().enumerate() {
        // Few points of a slanted simplex are floats, so rounding is forgiven there.
        let mut simplices = region.simplices();
        let slanted =
            simplices.any(|(first, frame)| (first..first + frame.variables).contains(&axis));
        let slack = if slanted { 1e-9 * side.magnitude() } else { 0.0 };
        if !((place[axis].midpoint() - start[axis]).abs() <= slack) {
            return invalid(format!(
                "it lies outside the domain (coordinate {axis} is {:?})",
                start[axis]
            ));
        }
    }
    Ok(())
}
