//! Where the expressions of a model live.
//!
//! An expression is `Copy` and `'static`, as generic numerical code expects, so it names its arena
//! by a number. The arena is freed with its model.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::Location;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use sbb_graph::Graph;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) graph: Graph,
    /// The first place where code asked for a value that depends on the variables.
    pub(super) peek: Option<&'static Location<'static>>,
}

type Shared = Mutex<Contents>;

static LIVE: Mutex<BTreeMap<u64, Weak<Shared>>> = Mutex::new(BTreeMap::new());

thread_local! {
    /// Spares the lock on all arenas.
    static LAST: RefCell<(u64, Weak<Shared>)> = const { RefCell::new((0, Weak::new())) };
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Arena {
    pub(super) number: u64,
    contents: Arc<Shared>,
}

impl Arena {
    pub(super) fn contents(&self) -> MutexGuard<'_, Contents> {
        lock(&self.contents)
    }

    /// Works on the arena with this number, unless its model is gone.
    pub(super) fn with<T>(number: u64, work: impl FnOnce(&mut Contents) -> T) -> Option<T> {
        let contents = LAST.with_borrow_mut(|last| {
            if last.0 != number {
                *last = (number, lock(&LIVE).get(&number)?.clone());
            }
            last.1.upgrade()
        })?;
        Some(work(&mut lock(&contents)))
    }
}

impl Default for Arena {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let arena = Self { number: NEXT.fetch_add(1, Relaxed), contents: Arc::default() };
        lock(&LIVE).insert(arena.number, Arc::downgrade(&arena.contents));
        arena
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        lock(&LIVE).remove(&self.number);
    }
}
