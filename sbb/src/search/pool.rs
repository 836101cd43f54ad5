//! The threads of one search. They work in time slices, between which they exchange cells.
//!
//! Each thread has a frontier of its own, so the hot loop takes no lock. Between slices all cells
//! are at rest, which makes the lower bound, the end of the search and a checkpoint easy to get right.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::{Context, Fate, Frontier, Record, Strategy, Trace, Worker};
use crate::problem::solution::Stats;

/// The most cells that a thread offers to the others before a slice.
const BATCH: usize = 32;
/// The same when someone has run dry: the cells may be small by then, and a few would not last.
const LARGE_BATCH: usize = 512;
/// Waking the threads must stay a small part of a slice.
const SHORTEST_SLICE: Duration = Duration::from_micros(200);
/// A thread is only started if this many cells fit in its share of the memory.
const LEAST_SHARE: usize = 8192;

/// Aligned so that two threads' counters never share a cache line.
#[repr(align(128))]
pub(super) struct Thread<'a> {
    pub(super) worker: Box<dyn Worker + 'a>,
    pub(super) context: Context<'a>,
}

/// When a slice ends.
struct Slice {
    end: Instant,
    /// For each thread.
    cells: u64,
    /// Someone has run dry, or is out of memory.
    halt: AtomicBool,
    /// Until then the others ignore `halt`.
    earliest: Instant,
}

impl Thread<'_> {
    fn overflows(&mut self) -> bool {
        self.context.frontier.overflows(self.context.incumbent.cutoff())
    }

    fn work(&mut self, slice: &Slice) {
        let last_cell = self.context.stats.cells.saturating_add(slice.cells);
        while self.context.frontier.waiting() > 0 && !self.overflows() {
            self.context.frontier.prepare(self.context.incumbent.cutoff());
            self.worker.advance(&mut self.context);
            let now = Instant::now();
            if now >= slice.end || (now >= slice.earliest && slice.halt.load(Relaxed)) {
                return;
            }
            if self.context.stats.cells >= last_cell {
                break;
            }
        }
        slice.halt.store(true, Relaxed);
    }
}

pub(super) struct Pool<'a> {
    strategy: &'a dyn Strategy,
    pub(super) threads: Vec<Thread<'a>>,
    /// The threads of all threads but the first, which works on the caller's.
    others: Option<ThreadPool>,
    started: bool,
}

impl<'a> Pool<'a> {
    /// A pool of one.
    pub(super) fn new(strategy: &'a dyn Strategy, context: Context<'a>) -> Self {
        let threads = vec![Thread { worker: strategy.worker(0), context }];
        Self { strategy, threads, others: None, started: false }
    }

    /// Starts the other threads, once. If the system refuses them, the search goes on alone.
    pub(super) fn start_threads(&mut self) {
        if std::mem::replace(&mut self.started, true) {
            return;
        }
        let Context { settings, incumbent, deadline, .. } = self.threads[0].context;
        let words = self.strategy.words();
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let room = settings.memory_limit / Frontier::cell_bytes(words) / LEAST_SHARE;
        let count = settings.threads.unwrap_or_else(cores).min(room);
        if count < 2 {
            return;
        }
        let builder = ThreadPoolBuilder::new().thread_name(|number| format!("sbb-{}", number + 1));
        let Ok(pool) = builder.num_threads(count - 1).build() else { return };
        self.others = Some(pool);
        let share = || Frontier::new(words, settings.memory_limit / count);
        // The first thread's store may be larger than its share, so all cells move to new ones.
        let mut all = std::mem::replace(&mut self.threads[0].context.frontier, share());
        self.threads[0].context.frontier.settle(all.floor());
        self.threads[0].context.frontier.trace = all.trace.take();
        for number in 1..count {
            let mut context = Context::new(settings, incumbent, share(), deadline);
            context.frontier.trace =
                self.threads[0].context.frontier.trace.as_ref().map(|t| t.sibling());
            self.threads.push(Thread { worker: self.strategy.worker(number), context });
        }
        self.distribute(all.records());
    }

    /// Works until `end`, on at most about `cells` cells, or until work or memory runs out.
    pub(super) fn round(&mut self, end: Instant, cells: u64) {
        let last_cell = self.cells().saturating_add(cells);
        loop {
            self.balance();
            let slice = &Slice {
                end,
                cells: (last_cell - self.cells()) / self.threads.len() as u64,
                halt: AtomicBool::new(false),
                earliest: Instant::now() + SHORTEST_SLICE,
            };
            let (first, others) = self.threads.split_at_mut(1);
            let Some(pool) = &self.others else { return first[0].work(slice) };
            pool.in_place_scope(|scope| {
                for thread in others {
                    scope.spawn(move |_| thread.work(slice));
                }
                first[0].work(slice);
            });
            let spent = self.cells() >= last_cell || Instant::now() >= end;
            if spent || self.waiting() == 0 || self.overflows() {
                return;
            }
        }
    }

    /// Spreads the best cells over all threads, so that each has work and the work matters.
    fn balance(&mut self) {
        if self.threads.len() > 1 {
            let dry = self.frontiers().any(|frontier| frontier.waiting() == 0);
            let offered = self.collect(if dry { LARGE_BATCH } else { BATCH });
            let mut records: Vec<Record<'_>> =
                Record::all(&offered, self.strategy.words()).collect();
            records.sort_by(|a, b| b.rank.precedence(a.rank));
            self.distribute(records.into_iter());
        }
    }

    /// Takes up to `count` of the best cells from each thread.
    pub(super) fn collect(&mut self, count: usize) -> Vec<u64> {
        let mut offered = Vec::new();
        self.threads
            .iter_mut()
            .for_each(|thread| thread.context.frontier.export(count, &mut offered));
        offered
    }

    /// Gives the records to the threads in turn. One that is short of memory passes, unless all are.
    pub(super) fn distribute<'r>(&mut self, records: impl Iterator<Item = Record<'r>>) {
        let count = self.threads.len();
        for (turn, record) in records.enumerate() {
            let frontier = |number: &usize| &self.threads[*number].context.frontier;
            let mut number = turn % count;
            if frontier(&number).room() == 0 && frontier(&number).waiting() > 0 {
                number = (0..count).min_by_key(|other| frontier(other).held()).unwrap_or(number);
            }
            let context = &mut self.threads[number].context;
            context.frontier.import(record, context.incumbent.cutoff());
        }
    }

    pub(super) fn frontiers(&self) -> impl Iterator<Item = &Frontier> {
        self.threads.iter().map(|thread| &thread.context.frontier)
    }

    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.frontiers().flat_map(Frontier::records)
    }

    pub(super) fn waiting(&self) -> usize {
        self.frontiers().map(Frontier::waiting).sum()
    }

    pub(super) fn room(&self) -> usize {
        self.frontiers().map(Frontier::room).sum()
    }

    pub(super) fn overflows(&mut self) -> bool {
        self.threads.iter_mut().any(Thread::overflows)
    }

    fn cells(&self) -> u64 {
        self.threads.iter().map(|thread| thread.context.stats.cells).sum()
    }

    pub(super) fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        self.threads.iter().for_each(|thread| stats.absorb(&thread.context.stats));
        stats.peak_memory = self.frontiers().map(Frontier::peak_memory).sum();
        stats
    }

    /// Ends the trace, if there is one, with the cells that are left.
    pub(super) fn take_trace(&mut self) -> Option<Trace> {
        let mut whole = self.threads[0].context.frontier.trace.take()?;
        let cutoff = self.threads[0].context.incumbent.cutoff();
        for Record { rank, cell, .. } in self.records() {
            whole.add_packed(if rank.bound < cutoff { Fate::Open } else { Fate::Bound }, cell);
        }
        let others = self.threads.iter_mut().filter_map(|m| m.context.frontier.trace.take());
        others.for_each(|part| whole.absorb(*part));
        whole.unpack(|cell| self.strategy.shape(cell));
        Some(*whole)
    }
}
