//! Making the problem, which is part of a solve and keeps to its limits.

use std::sync::Arc;

use sbb_graph::Meter;

use super::Layout;
use super::settings::{Goal, Settings};
use crate::arithmetic::Interval;
use crate::arithmetic::work;
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::domain::Region;
use crate::problem::solution::{Answer, Stats};

/// Making or visiting a node takes as long as this many operations.
const OPERATIONS_OF_A_NODE: usize = 32;

/// A problem whose functions are still to be made.
pub(crate) struct Task<'a> {
    pub(crate) region: &'a Region,
    pub(crate) prepare: &'a dyn Fn(&Preparation<'_>) -> Result<Prepared, Unready>,
}

/// What a problem is made within.
pub(crate) struct Preparation<'a> {
    pub(crate) settings: &'a Settings,
    /// Says stop at the time limit or an interrupt, and keeps the observers informed.
    pub(crate) meter: Meter,
    /// Whether the cells may be those of a summary, and not of the function itself.
    pub(crate) may_summarize: bool,
}

pub(crate) struct Prepared {
    pub(crate) problem: Problem,
    /// The digest of the objective, if that is a summary of long sums.
    pub(crate) summary: Option<u64>,
}

/// Why there is no problem to search.
pub(crate) enum Unready {
    Error(Error),
    /// The time is up or the solve is interrupted, perhaps with something proven of the minimum.
    Stopped(Option<Box<Answer>>),
    /// It has been solved in another way, which takes a lone rank.
    Solved(Box<Answer>),
    OutOfMemory,
}

impl From<Error> for Unready {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Problem> for Prepared {
    fn from(problem: Problem) -> Self {
        Self { problem, summary: None }
    }
}

impl Task<'_> {
    pub(super) fn run(
        &self,
        settings: &Settings,
        may_summarize: bool,
    ) -> Result<Prepared, Unready> {
        let monitor = settings.monitor.as_ref().map(Arc::clone);
        let meter = Meter::new(move |nodes| {
            work::count(OPERATIONS_OF_A_NODE * nodes);
            monitor.as_ref().is_some_and(|monitor| monitor.expired())
        });
        let preparation = Preparation { settings, meter, may_summarize };
        match (self.prepare)(&preparation) {
            ended @ Err(Unready::Stopped(_) | Unready::Solved(_)) => ended,
            // Neither a problem nor an error can then be trusted.
            _ if preparation.meter.is_stopped() => Err(Unready::Stopped(None)),
            other => other,
        }
    }
}

impl Settings {
    /// Tells the observers what a preparation has proven of the `minimum`, and with which work.
    pub(crate) fn report(&self, minimum: Interval, stats: Stats) {
        let enclosure = if self.negated { -minimum } else { minimum };
        self.monitor.iter().for_each(|own| own.update(enclosure, self.gap(minimum.hi()), stats));
    }

    /// The summary that the cells belong to. A search for the value keeps the minimizers of its
    /// summary, which are not those of the function or of another summary.
    pub(crate) fn owner_of_cells(&self) -> Option<u64> {
        self.summary.filter(|_| self.goal == Goal::Value)
    }
}

impl Layout {
    /// As a file names cells that belong to `summary`.
    #[cfg(feature = "checkpoint")]
    pub(crate) fn owned_by(self, summary: Option<u64>) -> Self {
        let Some(summary) = summary else { return self };
        Self { name: format!("{}+{summary:016x}", self.name), ..self }
    }

    /// The reverse.
    pub(crate) fn and_owner(self) -> (Self, Option<u64>) {
        let parts = self.name.split_once('+');
        match parts.and_then(|(name, rest)| Some((name, u64::from_str_radix(rest, 16).ok()?))) {
            Some((name, summary)) => (Self { name: name.into(), ..self }, Some(summary)),
            None => (self, None),
        }
    }
}
