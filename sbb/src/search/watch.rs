//! What follows a search, and when it is called.

use std::ops::ControlFlow;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use super::Trace;
use crate::problem::domain::Region;
use crate::problem::solution::{Progress, Stats};

/// Follows any number of solves, perhaps at once.
pub(crate) trait Watcher: Send + Sync + RefUnwindSafe {
    /// Starts to follow a solve over `region`.
    fn watch(self: Arc<Self>, region: &Region) -> Box<dyn Watch>;
}

/// Follows one solve.
pub(crate) trait Watch: Send {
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

/// A watch, with the time and the count of cells at its last call.
struct Observer {
    watch: Box<dyn Watch>,
    time: Duration,
    cells: u64,
}

/// All that follow one solve.
pub(super) struct Observers(Vec<Observer>);

impl Observers {
    pub(super) fn new(watchers: &[Arc<dyn Watcher>], region: &Region) -> Self {
        let watches = watchers.iter().map(|watcher| Arc::clone(watcher).watch(region));
        Self(watches.map(|watch| Observer { watch, time: Duration::ZERO, cells: 0 }).collect())
    }

    /// For a search that had done this work before.
    pub(super) fn begin_at(&mut self, earlier: &Stats) {
        for observer in &mut self.0 {
            (observer.time, observer.cells) = (earlier.elapsed, earlier.cells);
        }
    }

    pub(super) fn draws(&self) -> bool {
        self.0.iter().any(|observer| observer.watch.draws())
    }

    /// Tells those whose turn it is, and sets the rate for each. Returns whether one says stop.
    pub(super) fn tell(&mut self, mut progress: Progress) -> bool {
        let mut stop = false;
        for Observer { watch, time, cells } in &mut self.0 {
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
        self.0.iter_mut().for_each(|observer| observer.watch.conclude(trace, point));
    }
}
