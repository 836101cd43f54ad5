//! Lets the caller of a long pass follow its work, and stop it.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The work between two questions: about a millisecond.
const PERIOD: usize = 1 << 13;

/// Counts work in nodes that are made or visited. Clones count together, on one thread. The default
/// never stops.
///
/// A pass that is stopped fails as if the function were too large. Whatever else was made by then
/// may be wrong, so whoever sets a meter must discard it all if [`Meter::is_stopped`].
#[derive(Clone, Default)]
pub struct Meter(Option<Arc<Shared>>);

struct Shared {
    stop: Box<dyn Fn(usize) -> bool + Send + Sync + RefUnwindSafe>,
    /// Since the last question.
    work: AtomicUsize,
    is_stopped: AtomicBool,
}

impl Meter {
    /// `stop` is told the work since its last call. It is still called after it has said yes.
    pub fn new(stop: impl Fn(usize) -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        let (work, is_stopped) = Default::default();
        Self(Some(Arc::new(Shared { stop: Box::new(stop), work, is_stopped })))
    }

    /// Counts `work`, and gives `None` once the pass is to stop.
    #[inline]
    pub fn spend(&self, work: usize) -> Option<()> {
        let Some(shared) = &self.0 else { return Some(()) };
        let mut work = shared.work.load(Relaxed).saturating_add(work);
        if work >= PERIOD {
            shared.is_stopped.fetch_or((shared.stop)(std::mem::take(&mut work)), Relaxed);
        }
        shared.work.store(work, Relaxed);
        (!shared.is_stopped.load(Relaxed)).then_some(())
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.as_ref().is_some_and(|shared| shared.is_stopped.load(Relaxed))
    }
}
