//! A user's closure that follows a search.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::problem::domain::Region;
use crate::problem::solution::Progress;
use crate::search::{Watch, Watcher};
use crate::solver::Solver;

struct Observer<F> {
    period: Duration,
    /// Clones of a solver share it.
    closure: Mutex<F>,
}

impl<F: FnMut(&Progress) -> ControlFlow<()> + Send> Watcher for Observer<F> {
    fn watch(&self, _: &Region) -> Box<dyn Watch + '_> {
        Box::new(self)
    }
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> Watch for &Observer<F> {
    fn period(&self) -> Duration {
        self.period
    }

    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.closure.lock().unwrap_or_else(PoisonError::into_inner)(progress)
    }
}

impl Solver {
    /// Calls `observer` about once a `period`, and once more at the end. If it breaks, the search
    /// stops with [`Status::Interrupted`](crate::Status). A solver may have several.
    ///
    /// It runs on the thread that called the solver, while the search rests. A long search rests
    /// about every 16 ms, so a shorter period gives no more calls.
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
        let observer = Observer { period, closure: Mutex::new(observer) };
        self.settings.hooks.watchers.push(Arc::new(observer));
        self
    }
}
