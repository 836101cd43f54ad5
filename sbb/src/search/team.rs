//! The threads of one search. They work in shifts, between which cells change hands.
//!
//! Each thread has a frontier of its own, so the hot loop takes no lock. Between shifts all cells
//! are at rest, which makes the lower bound, the end of the search and a checkpoint easy to get right.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::{Context, Fate, Frontier, Record, Strategy, Trace, Worker};
use crate::problem::solution::Stats;

/// The most cells that a member puts on the table before a shift.
const HAND: usize = 32;
/// The same when someone has run dry: the cells may be small by then, and a few would not last.
const LARGE_HAND: usize = 512;
/// Waking the threads must stay a small part of a shift.
const SHORTEST_SHIFT: Duration = Duration::from_micros(200);
/// A thread is only started if this many cells fit in its share of the memory.
const LEAST_SHARE: usize = 8192;

/// Aligned so that two threads' counters never share a cache line.
#[repr(align(128))]
pub(super) struct Member<'a> {
    pub(super) worker: Box<dyn Worker + 'a>,
    pub(super) context: Context<'a>,
}

/// When a shift ends.
struct Shift {
    end: Instant,
    /// For each member.
    cells: u64,
    /// Someone has run dry, or is out of memory.
    halt: AtomicBool,
    /// Until then the others ignore `halt`.
    earliest: Instant,
}

impl Member<'_> {
    fn overflows(&mut self) -> bool {
        self.context.frontier.overflows(self.context.incumbent.cutoff())
    }

    fn work(&mut self, shift: &Shift) {
        let last_cell = self.context.stats.cells.saturating_add(shift.cells);
        while self.context.frontier.waiting() > 0 && !self.overflows() {
            self.context.frontier.prepare(self.context.incumbent.cutoff());
            self.worker.advance(&mut self.context);
            let now = Instant::now();
            if now >= shift.end || (now >= shift.earliest && shift.halt.load(Relaxed)) {
                return;
            }
            if self.context.stats.cells >= last_cell {
                break;
            }
        }
        shift.halt.store(true, Relaxed);
    }
}

pub(super) struct Team<'a> {
    strategy: &'a dyn Strategy,
    pub(super) members: Vec<Member<'a>>,
    /// The threads of all members but the first, which works on the caller's.
    pool: Option<ThreadPool>,
    recruited: bool,
}

impl<'a> Team<'a> {
    /// A team of one.
    pub(super) fn new(strategy: &'a dyn Strategy, context: Context<'a>) -> Self {
        let members = vec![Member { worker: strategy.worker(0), context }];
        Self { strategy, members, pool: None, recruited: false }
    }

    /// Starts the other threads, once. If the system refuses them, the search goes on alone.
    pub(super) fn recruit(&mut self) {
        if std::mem::replace(&mut self.recruited, true) {
            return;
        }
        let Context { settings, incumbent, deadline, .. } = self.members[0].context;
        let words = self.strategy.words();
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let room = settings.memory_limit / Frontier::cell_bytes(words) / LEAST_SHARE;
        let count = settings.threads.unwrap_or_else(cores).min(room);
        if count < 2 {
            return;
        }
        let builder = ThreadPoolBuilder::new().thread_name(|number| format!("sbb-{}", number + 1));
        let Ok(pool) = builder.num_threads(count - 1).build() else { return };
        self.pool = Some(pool);
        let share = || Frontier::new(words, settings.memory_limit / count);
        // The first member's store may be larger than its share, so all cells move to new ones.
        let mut all = std::mem::replace(&mut self.members[0].context.frontier, share());
        self.members[0].context.frontier.settle(all.floor());
        self.members[0].context.frontier.trace = all.trace.take();
        for number in 1..count {
            let mut context = Context::new(settings, incumbent, share(), deadline);
            context.frontier.trace =
                self.members[0].context.frontier.trace.as_ref().map(|t| t.sibling());
            self.members.push(Member { worker: self.strategy.worker(number), context });
        }
        self.hand_out(all.records());
    }

    /// Works until `end`, on at most about `cells` cells, or until work or memory runs out.
    pub(super) fn round(&mut self, end: Instant, cells: u64) {
        let last_cell = self.cells().saturating_add(cells);
        loop {
            self.deal();
            let shift = &Shift {
                end,
                cells: (last_cell - self.cells()) / self.members.len() as u64,
                halt: AtomicBool::new(false),
                earliest: Instant::now() + SHORTEST_SHIFT,
            };
            let (first, others) = self.members.split_at_mut(1);
            let Some(pool) = &self.pool else { return first[0].work(shift) };
            pool.in_place_scope(|scope| {
                for member in others {
                    scope.spawn(move |_| member.work(shift));
                }
                first[0].work(shift);
            });
            let spent = self.cells() >= last_cell || Instant::now() >= end;
            if spent || self.waiting() == 0 || self.overflows() {
                return;
            }
        }
    }

    /// Deals the best cells of all members round, so that each has work and the work matters.
    fn deal(&mut self) {
        if self.members.len() > 1 {
            let dry = self.frontiers().any(|frontier| frontier.waiting() == 0);
            let table = self.collect(if dry { LARGE_HAND } else { HAND });
            let mut records: Vec<Record<'_>> = Record::all(&table, self.strategy.words()).collect();
            records.sort_by(|a, b| b.rank.precedence(a.rank));
            self.hand_out(records.into_iter());
        }
    }

    /// Takes up to `hand` of the best cells from each member.
    pub(super) fn collect(&mut self, hand: usize) -> Vec<u64> {
        let mut table = Vec::new();
        self.members.iter_mut().for_each(|member| member.context.frontier.donate(hand, &mut table));
        table
    }

    /// Gives the records to the members in turn. One that is short of memory passes, unless all are.
    pub(super) fn hand_out<'r>(&mut self, records: impl Iterator<Item = Record<'r>>) {
        let count = self.members.len();
        for (turn, record) in records.enumerate() {
            let frontier = |number: &usize| &self.members[*number].context.frontier;
            let mut number = turn % count;
            if frontier(&number).room() == 0 && frontier(&number).waiting() > 0 {
                number = (0..count).min_by_key(|other| frontier(other).held()).unwrap_or(number);
            }
            let context = &mut self.members[number].context;
            context.frontier.adopt(record, context.incumbent.cutoff());
        }
    }

    pub(super) fn frontiers(&self) -> impl Iterator<Item = &Frontier> {
        self.members.iter().map(|member| &member.context.frontier)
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
        self.members.iter_mut().any(Member::overflows)
    }

    fn cells(&self) -> u64 {
        self.members.iter().map(|member| member.context.stats.cells).sum()
    }

    pub(super) fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        self.members.iter().for_each(|member| stats.absorb(&member.context.stats));
        stats.peak_memory = self.frontiers().map(Frontier::peak_memory).sum();
        stats
    }

    /// Ends the trace, if there is one, with the cells that are left.
    pub(super) fn take_trace(&mut self) -> Option<Trace> {
        let mut whole = self.members[0].context.frontier.trace.take()?;
        let cutoff = self.members[0].context.incumbent.cutoff();
        for Record { rank, cell, .. } in self.records() {
            whole.add_packed(if rank.bound < cutoff { Fate::Open } else { Fate::Bound }, cell);
        }
        let others = self.members.iter_mut().filter_map(|m| m.context.frontier.trace.take());
        others.for_each(|part| whole.absorb(*part));
        whole.unpack(self.strategy);
        Some(*whole)
    }
}
