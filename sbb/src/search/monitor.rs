//! The clock, the cancel handles and the observers of one solve, within reach of every long loop.
//!
//! Observers are called between rounds. A step that outlasts a round asks whether to go on, and
//! that question repeats the last progress to them, so no phase is silent.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::Trace;
use super::watch::Observers;
use crate::arithmetic::{Interval, work};
use crate::problem::solution::{Progress, Stats};

/// The longest silence before the last progress is repeated.
pub(super) const SILENCE: Duration = Duration::from_millis(50);
/// What is needed to close a search may go on for this long after the time limit.
const GRACE: Duration = Duration::from_millis(50);
/// After an interrupt it may take a tenth of the time so far, but no more than this.
const LONGEST_GRACE: Duration = Duration::from_secs(1);

pub(crate) struct Monitor {
    deadline: Option<Instant>,
    begun: Instant,
    cancels: Vec<Arc<AtomicBool>>,
    /// That of a solve which this one is a part of. Its end is an interrupt here.
    pub(super) outer: Option<Arc<Monitor>>,
    /// When a handle or an observer was first seen to say stop.
    interrupted: OnceLock<Instant>,
    /// Observers run on this thread only.
    caller: ThreadId,
    reports: Option<Mutex<Reports>>,
}

struct Reports {
    observers: Observers,
    last: Progress,
    told: Instant,
}

impl Monitor {
    /// `first` is the progress before any work.
    pub(super) fn new(
        begun: Instant,
        deadline: Option<Instant>,
        cancels: Vec<Arc<AtomicBool>>,
        observers: Option<Observers>,
        first: Progress,
    ) -> Self {
        let reports =
            observers.map(|observers| Mutex::new(Reports { observers, last: first, told: begun }));
        let (interrupted, caller) = (OnceLock::new(), thread::current().id());
        Self { deadline, begun, cancels, outer: None, interrupted, caller, reports }
    }

    /// Whether the time is up or the solve is interrupted. Once true, it stays so.
    pub(super) fn expired(&self) -> bool {
        if self.deadline.is_none() && self.reports.is_none() {
            return self.interrupted();
        }
        let now = Instant::now();
        if self.reports.is_some() && thread::current().id() == self.caller {
            self.repeat(now);
        }
        self.interrupted() || self.deadline.is_some_and(|deadline| now >= deadline)
    }

    /// As [`Monitor::expired`], but a little later.
    pub(super) fn overdue(&self) -> bool {
        let past = |then: Instant, grace: Duration| then.elapsed() >= grace;
        let grace = |at: Instant| ((at - self.begun) / 10).clamp(GRACE, LONGEST_GRACE);
        self.expired()
            && (self.deadline.is_some_and(|deadline| past(deadline, GRACE))
                || self.interrupted.get().is_some_and(|&at| past(at, grace(at))))
    }

    pub(super) fn interrupted(&self) -> bool {
        if work::checked()
            || self.cancels.iter().any(|flag| flag.load(Relaxed))
            || self.outer.as_ref().is_some_and(|outer| outer.expired())
        {
            self.interrupted.get_or_init(Instant::now);
        }
        self.interrupted.get().is_some()
    }

    fn repeat(&self, now: Instant) {
        let stale = self.reports().filter(|reports| now - reports.told >= SILENCE).map(|reports| {
            let elapsed = reports.last.stats.elapsed + (now - reports.told);
            Progress { stats: Stats { elapsed, ..reports.last.stats }, ..reports.last }
        });
        stale.into_iter().for_each(|progress| self.tell(progress));
    }

    pub(super) fn tell(&self, progress: Progress) {
        let Some(mut reports) = self.reports() else { return };
        (reports.last, reports.told) = (progress, Instant::now());
        if reports.observers.tell(progress) {
            self.interrupted.get_or_init(Instant::now);
        }
    }

    /// For work that has no rounds of its own.
    pub(super) fn update(&self, enclosure: Interval, target: f64, stats: Stats) {
        let Some(last) = self.reports().map(|reports| reports.last) else { return };
        let stats = Stats { elapsed: self.begun.elapsed(), ..stats };
        self.tell(Progress { enclosure, target, stats, ..last });
    }

    /// For a search that had done this work before.
    pub(super) fn begin_at(&self, earlier: &Stats) {
        let Some(mut reports) = self.reports() else { return };
        reports.last.stats =
            Stats { elapsed: earlier.elapsed + (reports.told - self.begun), ..*earlier };
        reports.observers.begin_at(earlier);
    }

    pub(super) fn draws(&self) -> bool {
        self.reports().is_some_and(|reports| reports.observers.draws())
    }

    /// The last call of the observers.
    pub(super) fn conclude(&self, last: Progress, trace: Option<&Trace>, point: Option<&[f64]>) {
        self.tell(last);
        self.reports().into_iter().for_each(|mut reports| reports.observers.conclude(trace, point));
    }

    fn reports(&self) -> Option<MutexGuard<'_, Reports>> {
        self.reports.as_ref().map(|lock| lock.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
