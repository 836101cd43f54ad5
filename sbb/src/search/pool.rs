//! The threads of one search. They work in time slices, between which they exchange cells.
//!
//! Each thread has a frontier of its own, so the hot loop takes no lock. Between slices all cells
//! are at rest, which makes the lower bound, the end of the search and a checkpoint easy to get right.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::memory::Memory;
use super::monitor::SILENCE;
use super::threads::{Runner, Spawner};
use super::{Context, Fate, Frontier, Record, Strategy, Trace, Worker};
use crate::arithmetic::work;
use crate::problem::solution::Stats;

/// The most cells that a thread offers to the others before a slice.
const BATCH: usize = 32;
/// The same when someone has run dry: the cells may be small by then, and a few would not last.
const LARGE_BATCH: usize = 512;
/// Waking the threads must stay a small part of a slice.
const SHORTEST_SLICE: Duration = Duration::from_micros(200);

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
            if work::checked()
                || now >= slice.end
                || (now >= slice.earliest && slice.halt.load(Relaxed))
            {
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
    /// One for each but the first, which works on the caller's thread.
    runners: Vec<Runner<'a, Thread<'a>>>,
    /// Until the threads are started.
    spawn: Option<Spawner<'a>>,
    memory: Memory,
}

impl<'a> Pool<'a> {
    /// A pool of one.
    pub(super) fn new(
        strategy: &'a dyn Strategy,
        context: Context<'a>,
        memory: Memory,
        spawn: Spawner<'a>,
    ) -> Self {
        let threads = vec![Thread { worker: strategy.worker(0), context }];
        Self { strategy, threads, runners: Vec::new(), spawn: Some(spawn), memory }
    }

    /// Starts the other threads, once: as many as the system, the memory and the time allow.
    pub(super) fn start_threads(&mut self) {
        let Some(spawn) = self.spawn.take() else { return };
        let Context { settings, incumbent, deadline, .. } = self.threads[0].context;
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let wanted = settings.threads.unwrap_or_else(cores).min(self.memory.most_threads());
        let mut workers = Vec::new();
        for number in (1..wanted).take_while(|_| !settings.expired()) {
            let Some(runner) = Runner::start(&spawn, format!("sbb-{number}")) else { break };
            self.runners.push(runner);
            workers.push(self.strategy.worker(number));
        }
        if workers.is_empty() {
            return;
        }
        let share = self.memory.for_cells(1 + workers.len());
        // The first thread's store may be larger than its share, so all cells move to new ones.
        let all = self.threads[0].context.frontier.resize(share);
        for worker in workers {
            let mut frontier = Frontier::new(self.strategy.words(), share);
            frontier.trace = self.threads[0].context.frontier.trace.as_ref().map(|t| t.sibling());
            let context = Context::new(settings, incumbent, frontier, deadline);
            self.threads.push(Thread { worker, context });
        }
        self.distribute(all.records());
    }

    /// Works until `end`, on at most about `cells` cells, or until work or memory runs out.
    pub(super) fn round(&mut self, end: Instant, cells: u64) {
        let last_cell = self.cells().saturating_add(cells);
        loop {
            self.balance();
            let slice = Slice {
                end,
                cells: (last_cell - self.cells()) / self.threads.len() as u64,
                halt: AtomicBool::new(false),
                earliest: Instant::now() + SHORTEST_SLICE,
            };
            if self.runners.is_empty() {
                return self.threads[0].work(&slice);
            }
            self.work_together(Arc::new(slice));
            let spent = self.cells() >= last_cell || Instant::now() >= end;
            if spent || self.waiting() == 0 || self.overflows() {
                return;
            }
        }
    }

    fn work_together(&mut self, slice: Arc<Slice>) {
        for (runner, mut thread) in self.runners.iter().zip(self.threads.drain(1..)) {
            let slice = Arc::clone(&slice);
            runner.begin(move || {
                thread.work(&slice);
                thread
            });
        }
        self.threads[0].work(&slice);
        let settings = self.threads[0].context.settings;
        for runner in &self.runners {
            self.threads.push(runner.finish(SILENCE, || settings.keep_observers_informed()));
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
        stats.peak_memory =
            self.frontiers().map(|own| own.peak_memory() + self.memory.work_space).sum();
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
