//! A user's closure that follows a search.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::problem::domain::Region;
use crate::problem::solution::Progress;
use crate::search::{Watch, Watcher};

pub(crate) struct Observer<F> {
    period: Duration,
    /// Clones of a solver share it.
    closure: Mutex<F>,
}

impl<F> Observer<F> {
    pub(crate) fn new(period: Duration, closure: F) -> Self {
        Self { period, closure: Mutex::new(closure) }
    }
}

impl<F: FnMut(&Progress) -> ControlFlow<()> + Send + 'static> Watcher for Observer<F> {
    fn watch(self: Arc<Self>, _: &Region) -> Box<dyn Watch> {
        Box::new(self)
    }
}

impl<F: FnMut(&Progress) -> ControlFlow<()> + Send> Watch for Arc<Observer<F>> {
    fn period(&self) -> Duration {
        self.period
    }

    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.closure.lock().unwrap_or_else(PoisonError::into_inner)(progress)
    }
}
