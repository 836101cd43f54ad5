//! The best proven upper bound, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::arithmetic::rounding::sub_up;
use crate::search::settings::{Goal, Settings};

/// A reader that sees an older value only prunes less, so the atomics need no ordering.
pub(crate) struct Incumbent<'a> {
    settings: &'a Settings,
    value: AtomicU64,
    cutoff: AtomicU64,
    proven: AtomicU64,
    point: Mutex<Option<Vec<f64>>>,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Self {
        let none = || AtomicU64::new(f64::INFINITY.to_bits());
        let proven = AtomicU64::new(f64::NEG_INFINITY.to_bits());
        Self { settings, value: none(), cutoff: none(), proven, point: Mutex::new(None) }
    }

    /// An upper bound on the minimum.
    #[inline]
    pub(crate) fn value(&self) -> f64 {
        f64::from_bits(self.value.load(Relaxed))
    }

    /// Points with at least this value may be given up, provided that the frontier is told.
    #[inline]
    pub(crate) fn cutoff(&self) -> f64 {
        f64::from_bits(self.cutoff.load(Relaxed))
    }

    /// A lower bound on the whole problem that does not rest on the cells.
    pub(crate) fn proven(&self) -> f64 {
        f64::from_bits(self.proven.load(Relaxed))
    }

    /// Takes such a bound, which is infinite if no point is feasible. A search for the value ends
    /// once it reaches the cutoff.
    pub(crate) fn prove(&self, bound: f64) {
        let higher = |known: u64| (bound > f64::from_bits(known)).then_some(bound.to_bits());
        _ = self.proven.fetch_update(Relaxed, Relaxed, higher);
    }

    pub(crate) fn point(&self) -> Option<Vec<f64>> {
        self.lock().clone()
    }

    /// Takes `value`, a proven upper bound at a feasible `point`, if it is the best so far.
    #[inline]
    pub(crate) fn offer(&self, value: f64, point: impl IntoIterator<Item = f64>) -> bool {
        if !(value < self.value()) {
            return false;
        }
        let mut best = self.lock();
        if !(value < self.value()) {
            return false;
        }
        let cutoff = match self.settings.goal {
            // A hair less than the gap, so that a relative one still holds for the final value.
            Goal::Value => sub_up(value, self.settings.gap(value) * (1.0 - 1e-9)),
            Goal::AllOptimizers => value.next_up(),
        };
        self.value.store(value.to_bits(), Relaxed);
        self.cutoff.store(cutoff.min(self.cutoff()).to_bits(), Relaxed);
        let stored = best.get_or_insert_default();
        stored.clear();
        stored.extend(point);
        true
    }

    fn lock(&self) -> MutexGuard<'_, Option<Vec<f64>>> {
        self.point.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
