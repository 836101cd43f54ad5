//! What a search is asked to do, and within which limits.

use std::sync::Arc;
use std::time::Duration;

use crate::arithmetic::Backend;
use crate::error::Error;
use crate::search::accelerators::Accelerators;
use crate::search::form::Form;
use crate::search::monitor::Monitor;

/// How to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest route that sbb knows, chosen by the problem's structure and by progress.
    #[default]
    Auto,
    /// The simplicial branch and bound of Casado, G.-Tóth, Hendrix and Messine (2023), for research
    /// and comparison. The domain must be a simplex.
    Simplicial(Monotonicity),
    /// Box cells with exactly these accelerators on every cell, for measuring what each gives.
    Boxes(Accelerators),
}

/// How [`Method::Simplicial`] looks for a direction in which the function is monotone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Monotonicity {
    /// From each vertex to the centroid and to the other vertices (CV).
    CentroidVertex,
    /// CV, then the steepest direction by a linear program (CV+LP).
    LinearProgram,
    /// CV, then a local search over each facet (CV+LS).
    LocalSearch,
}

/// What a search must establish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// The optimal value, and one point that attains it within the tolerance.
    #[default]
    Value,
    /// Also boxes that together hold every global optimizer. This takes longer.
    AllOptimizers,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) method: Method,
    /// `None` is the paper's bound.
    pub(crate) simplex_bound: Option<Form>,
    pub(crate) goal: Goal,
    pub(crate) tolerance: f64,
    pub(crate) relative_tolerance: f64,
    pub(crate) equality_tolerance: f64,
    pub(crate) time_limit: Duration,
    pub(crate) cell_limit: u64,
    /// In bytes. `None` is the default.
    pub(crate) memory_limit: Option<usize>,
    /// `None` is one for each core.
    pub(crate) threads: Option<usize>,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) backend: Backend,
    /// The digest of the summary that stands in for the objective, if one does.
    pub(crate) summary: Option<u64>,
    /// Only during a solve. One that is set before is that of a solve which this one is a part of.
    pub(crate) monitor: Option<Arc<Monitor>>,
    /// The function was negated to find its maximum, which watchers must not notice.
    pub(crate) negated: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            simplex_bound: None,
            goal: Goal::Value,
            tolerance: 1e-6,
            relative_tolerance: 0.0,
            equality_tolerance: 1e-8,
            time_limit: Duration::MAX,
            cell_limit: u64::MAX,
            memory_limit: None,
            threads: None,
            start: None,
            backend: Backend::fastest(),
            summary: None,
            monitor: None,
            negated: false,
        }
    }
}

/// More threads than this are taken for a mistake.
const MOST_THREADS: usize = 1024;

impl Settings {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let invalid =
            |setting: &'static str, reason: String| Err(Error::InvalidSetting { setting, reason });
        for (setting, value) in
            [("tolerance", self.tolerance), ("equality_tolerance", self.equality_tolerance)]
        {
            if !(value >= 0.0 && value.is_finite()) {
                return invalid(
                    setting,
                    format!("it must be finite and not negative, but is {value:?}"),
                );
            }
        }
        if !(0.0..1.0).contains(&self.relative_tolerance) {
            let reason =
                format!("it must be at least 0 and below 1, but is {:?}", self.relative_tolerance);
            return invalid("relative_tolerance", reason);
        }
        if self.simplex_bound.is_some() && !matches!(self.method, Method::Simplicial(_)) {
            return invalid("simplex_bound", "it applies to `Method::Simplicial` alone".into());
        }
        match self.threads {
            Some(count) if !(1..=MOST_THREADS).contains(&count) => {
                invalid("threads", format!("it must be from 1 to {MOST_THREADS}, but is {count}"))
            }
            _ => Ok(()),
        }
    }

    /// Whether the time is up or the solve is interrupted. Every long loop asks this about every
    /// ten million operations, which also keeps the observers informed.
    pub(crate) fn expired(&self) -> bool {
        self.monitor.as_ref().is_some_and(|monitor| monitor.expired())
    }

    /// As [`Settings::expired`], with a short grace for the work that closes a search.
    pub(crate) fn overdue(&self) -> bool {
        self.monitor.as_ref().is_some_and(|monitor| monitor.overdue())
    }

    /// For a long loop that cannot be cut short.
    pub(crate) fn keep_observers_informed(&self) {
        self.expired();
    }

    /// The gap that counts as proven beside the upper bound `hi`.
    pub(crate) fn gap(&self, hi: f64) -> f64 {
        if hi.is_finite() {
            self.tolerance.max(self.relative_tolerance * hi.abs())
        } else {
            self.tolerance
        }
    }
}
