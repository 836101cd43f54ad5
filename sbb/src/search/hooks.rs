//! What watches, stops, stores or spreads a search. The loop knows each only by its interface.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use super::{Storage, Trace, World};
use crate::problem::domain::Region;
use crate::problem::solution::Progress;

/// Follows any number of solves, perhaps at once.
pub(crate) trait Watcher: Send + Sync + RefUnwindSafe {
    /// Starts to follow a solve over `region`.
    fn watch(&self, region: &Region) -> Box<dyn Watch + '_>;
}

/// Follows one solve.
pub(crate) trait Watch {
    /// The least time between two calls of [`Watch::observe`], but for the last.
    fn period(&self) -> Duration;

    fn observe(&mut self, progress: &Progress) -> ControlFlow<()>;

    /// Whether it draws the search: it needs short rounds at first, and a trace of a planar domain.
    fn draws(&self) -> bool {
        false
    }

    /// Comes after the last progress, if it draws.
    fn conclude(&mut self, _trace: Option<&Trace>, _point: Option<&[f64]>) {}
}

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub(crate) watchers: Vec<Arc<dyn Watcher>>,
    pub(crate) storage: Option<Arc<dyn Storage>>,
    pub(crate) world: Option<Arc<dyn World>>,
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hooks")
            .field("watchers", &self.watchers.len())
            .field("checkpoint", &self.storage.is_some())
            .field("ranks", &self.world.is_some())
            .finish_non_exhaustive()
    }
}

/// Each watch, with the time and the count of cells at its last call.
pub(super) struct Observers<'a>(Vec<(Box<dyn Watch + 'a>, Duration, u64)>);

impl<'a> Observers<'a> {
    pub(super) fn new(hooks: &'a Hooks, region: &Region) -> Self {
        Self(
            hooks
                .watchers
                .iter()
                .map(|watcher| (watcher.watch(region), Duration::ZERO, 0))
                .collect(),
        )
    }

    /// For a search that had taken this `time` and these `cells` before.
    pub(super) fn begin_at(&mut self, time: Duration, cells: u64) {
        self.0.iter_mut().for_each(|entry| (entry.1, entry.2) = (time, cells));
    }

    pub(super) fn draws(&self) -> bool {
        self.0.iter().any(|(watch, ..)| watch.draws())
    }

    /// Tells those whose turn it is, and sets the rate for each. Returns whether one says stop.
    pub(super) fn tell(&mut self, mut progress: Progress) -> bool {
        let mut stop = false;
        for (watch, time, cells) in &mut self.0 {
            let since = progress.stats.elapsed.saturating_sub(*time);
            if since >= watch.period() || progress.status.is_some() {
                let done = progress.stats.cells.saturating_sub(*cells);
                progress.rate = done as f64 / since.as_secs_f64().max(1e-9);
                stop |= watch.observe(&progress).is_break();
                (*time, *cells) = (progress.stats.elapsed, progress.stats.cells);
            }
        }
        stop
    }

    pub(super) fn conclude(&mut self, trace: Option<&Trace>, point: Option<&[f64]>) {
        self.0.iter_mut().for_each(|(watch, ..)| watch.conclude(trace, point));
    }
}
