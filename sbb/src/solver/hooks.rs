//! The settings that watch, stop, store or spread a search.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::Solver;
use crate::problem::solution::Progress;
use crate::run::report::{Cancel, Observer, Recorder};

impl Solver {
    /// Calls `observer` about once a `period`, and once more at the end. If it breaks, the search
    /// stops with [`Status::Interrupted`](crate::Status). A solver may have several.
    ///
    /// It runs on the thread that called the solver. A long search has news about every 16 ms, so a
    /// shorter period gives no more calls. During a longer step the last news is repeated.
    ///
    /// ```
    /// use sbb::prelude::*;
    /// use std::{ops::ControlFlow, time::Duration};
    ///
    /// #[objective]
    /// fn wave(x: &[f64; 2]) -> f64 {
    ///     (3.0 * x[0]).sin() + (x[0] - x[1]).powi(2)
    /// }
    ///
    /// let solver = Solver::new().observer(Duration::from_secs(1), |progress| {
    ///     eprintln!("{progress}");
    ///     if progress.gap() < 0.01 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    /// });
    /// let solution = solver.minimize(wave::objective(), &Bounds::new([-2.0; 2], [2.0; 2])?)?;
    /// assert!(solution.minimum.width() < 0.01);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    pub fn observer(
        mut self,
        period: Duration,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'static,
    ) -> Self {
        self.hooks.watchers.push(Arc::new(Observer::new(period, observer)));
        self
    }

    /// Shows a bar on standard error that fills as the gap closes, and clears it at the end. It
    /// prints nothing if that is no terminal. Needs the feature `indicatif`.
    ///
    /// ```
    /// let solver = sbb::Solver::new().progress_bar();
    /// ```
    #[cfg(feature = "indicatif")]
    pub fn progress_bar(mut self) -> Self {
        self.hooks.watchers.push(Arc::new(crate::run::report::Bars));
        self
    }

    /// Lets `recorder` record each solve, for pictures. See [`Recorder`] for an example.
    pub fn record(mut self, recorder: &Recorder) -> Self {
        self.hooks.watchers.push(Arc::new(recorder.clone()));
        self
    }

    /// Stops when `cancel` is cancelled. A solver may have several handles.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.hooks.cancels.push(Arc::clone(&cancel.flag));
        self
    }

    /// Saves the search to the file `path` once a `period` and when it stops, and resumes from that
    /// file if it is there. Needs the feature `checkpoint`.
    ///
    /// A save replaces the file at one stroke, so the process may be killed at any moment. Beside it
    /// lie `path.lock`, and during a save `path.tmp`. Threads, ranks and limits may change between
    /// runs, and the limits count for each run afresh. A file that is damaged or belongs to another
    /// search, or a save that fails, ends the solve with [`Error::Checkpoint`](crate::Error).
    ///
    /// ```
    /// use sbb::prelude::*;
    /// use std::time::Duration;
    ///
    /// #[objective]
    /// fn wave(x: &[f64; 2]) -> f64 {
    ///     (3.0 * x[0]).sin() + (x[0] - x[1]).powi(2)
    /// }
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("wave.sbb");
    /// let square = Bounds::new([-2.0; 2], [2.0; 2])?;
    /// let solver = Solver::new().checkpoint(path, Duration::from_secs(600));
    /// solver.clone().cell_limit(1).minimize(wave::objective(), &square)?;
    /// let resumed = solver.minimize(wave::objective(), &square)?;
    /// assert_eq!(resumed.status, sbb::Status::Proven);
    /// # Ok::<(), sbb::Error>(())
    /// ```
    #[cfg(feature = "checkpoint")]
    pub fn checkpoint(mut self, path: impl Into<std::path::PathBuf>, period: Duration) -> Self {
        let checkpoint = crate::run::checkpoint::Checkpoint { path: path.into(), period };
        self.hooks.storage = Some(Arc::new(checkpoint));
        self
    }

    /// Shares each solve among `ranks`, all of which must make it. The limits on threads and memory
    /// hold for each rank, and rank 0 keeps the checkpoint. See [`Ranks`](crate::Ranks) for an example.
    #[cfg(feature = "mpi")]
    pub fn ranks(mut self, ranks: &crate::run::ranks::Ranks) -> Self {
        self.hooks.world = Some(ranks.world());
        self
    }
}
