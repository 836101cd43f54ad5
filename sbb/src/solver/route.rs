//! Picks the strategy for a problem, and runs it.

use std::time::Instant;

use crate::arithmetic::Interval;
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::solution::Status;
use crate::search::settings::{Method, Settings};
use crate::search::{self, Hooks, Incumbent, Outcome, Strategy};
use crate::strategies::boxes::Boxes;
use crate::strategies::faces::Faces;
use crate::strategies::simplicial::Simplicial;

pub(crate) fn solve(
    problem: &Problem,
    settings: &Settings,
    hooks: &Hooks,
) -> Result<Outcome, Error> {
    let begun = Instant::now();
    settings.check()?;
    check_start(problem, settings)?;
    let strategy = strategy(problem, settings)?;
    search::run(&*strategy, problem, settings, hooks, begun)
}

fn strategy<'a>(
    problem: &'a Problem,
    settings: &'a Settings,
) -> Result<Box<dyn Strategy + 'a>, Error> {
    Ok(match settings.method {
        Method::Simplicial(test) => Box::new(Simplicial::new(problem, settings, test)?),
        Method::Boxes(tools) => Box::new(Boxes::new(problem, settings, Some(tools))),
        Method::Auto => match Faces::new(problem, settings) {
            Some(faces) => Box::new(faces),
            None => Box::new(Boxes::new(problem, settings, None)),
        },
    })
}

/// Sharpens the clusters of an outcome, and says of each whether it holds at most one minimizer.
pub(crate) fn clusters(
    problem: &Problem,
    settings: &Settings,
    outcome: &Outcome,
) -> Vec<(Vec<Interval>, bool)> {
    if outcome.clusters.is_empty() || outcome.status != Status::Proven {
        return outcome.clusters.iter().map(|sides| (sides.clone(), false)).collect();
    }
    let incumbent = Incumbent::new(settings);
    incumbent.offer(outcome.minimum.hi(), []);
    Boxes::new(problem, settings, None).refine(&outcome.clusters, &incumbent)
}

fn check_start(problem: &Problem, settings: &Settings) -> Result<(), Error> {
    let Some(start) = &settings.start else { return Ok(()) };
    let invalid = |reason: String| Err(Error::InvalidSetting { setting: "starting_point", reason });
    if start.len() != problem.variables() {
        let variables = problem.variables();
        return invalid(format!(
            "it has {} coordinates, but the function has {variables} variables",
            start.len()
        ));
    }
    for (axis, &value) in start.iter().enumerate() {
        Error::check_finite(value, || format!("coordinate {axis} of the starting point"))?;
    }
    let region = &problem.region;
    // Few points of a slanted simplex are floats, so rounding is forgiven there.
    let near = region.simplex.as_ref().map(|frame| frame.enclose(&frame.weights_of(start)));
    for (axis, side) in region.hull.iter().enumerate() {
        let inside = near.as_ref().map_or(side.contains(start[axis]), |near| {
            (near[axis].midpoint() - start[axis]).abs() <= 1e-9 * side.magnitude()
        });
        if !inside {
            return invalid(format!(
                "it lies outside the domain (coordinate {axis} is {:?})",
                start[axis]
            ));
        }
    }
    Ok(())
}
