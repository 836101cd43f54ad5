//! What watches, stops, stores or spreads a search. The loop knows each only by its interface.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Storage, Watcher, World};

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub(crate) watchers: Vec<Arc<dyn Watcher>>,
    /// The search stops when one of these is set.
    pub(crate) cancels: Vec<Arc<AtomicBool>>,
    pub(crate) storage: Option<Arc<dyn Storage>>,
    pub(crate) world: Option<Arc<dyn World>>,
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hooks")
            .field("watchers", &self.watchers.len())
            .field("cancels", &self.cancels)
            .field("checkpoint", &self.storage.is_some())
            .field("ranks", &self.world.is_some())
            .finish_non_exhaustive()
    }
}
