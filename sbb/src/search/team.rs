//! The threads of one search. They work in rounds, between which cells change hands.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::{Context, Frontier, Incumbent, Strategy, Worker};
use crate::settings::Settings;
use crate::solution::Stats;

/// The most cells that a member puts on the table after a round.
const DEALT: usize = 64;

/// Aligned so that two threads' counters never share a cache line.
#[repr(align(128))]
pub(crate) struct Member<'a> {
    pub(crate) worker: Box<dyn Worker + 'a>,
    pub(crate) context: Context<'a>,
}

impl Member<'_> {
    /// Works until `end`, for at most `cells` cells, or until someone has run dry.
    fn work(&mut self, end: Instant, cells: u64, halt: &AtomicBool) {
        let last_cell = self.context.stats.cells.saturating_add(cells);
        if self.context.frontier.waiting() == 0 {
            return;
        }
        loop {
            self.worker.advance(&mut self.context);
            if self.context.frontier.waiting() == 0 || self.context.frontier.overflows() {
                return halt.store(true, Relaxed);
            }
            if self.context.stats.cells >= last_cell || halt.load(Relaxed) || Instant::now() >= end
            {
                return;
            }
        }
    }
}

pub(crate) struct Team<'a> {
    strategy: &'a dyn Strategy,
    pub(crate) members: Vec<Member<'a>>,
    /// The threads of all members but the first, which works on the caller's.
    pool: Option<ThreadPool>,
    recruited: bool,
}

impl<'a> Team<'a> {
    /// A team of one.
    pub(crate) fn new(
        strategy: &'a dyn Strategy,
        settings: &'a Settings,
        incumbent: &'a Incumbent<'a>,
        deadline: Option<Instant>,
    ) -> Self {
        let frontier = Frontier::new(strategy.words(), settings.memory_limit);
        let context = Context {
            settings,
            incumbent,
            frontier,
            stats: Stats::default(),
            deadline,
            trace: None,
        };
        let members = vec![Member { worker: strategy.worker(0), context }];
        Self { strategy, members, pool: None, recruited: false }
    }

    /// Starts the other threads, once. If the system refuses them, the search goes on alone.
    pub(crate) fn recruit(&mut self) {
        if std::mem::replace(&mut self.recruited, true) {
            return;
        }
        let Context { settings, incumbent, deadline, .. } = self.members[0].context;
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        // Each thread needs room for a dive of its own.
        let room = settings.memory_limit / (8 * self.strategy.words() + 40) / 8192;
        let count = settings.threads.unwrap_or_else(cores).min(room);
        if count < 2 {
            return;
        }
        let Ok(pool) = ThreadPoolBuilder::new().num_threads(count - 1).build() else { return };
        self.pool = Some(pool);
        for number in 1..count {
            let frontier = Frontier::new(self.strategy.words(), settings.memory_limit / count);
            let context = Context {
                settings,
                incumbent,
                frontier,
                stats: Stats::default(),
                deadline,
                trace: None,
            };
            self.members.push(Member { worker: self.strategy.worker(number), context });
        }
        // The first member's store may be larger than its share, so all cells move to new ones.
        let share = Frontier::new(self.strategy.words(), settings.memory_limit / count);
        let all = std::mem::replace(&mut self.members[0].context.frontier, share);
        self.members[0].context.frontier.settle(all.floor());
        for (turn, (rank, cell)) in all.waiting_cells().enumerate() {
            self.members[turn % count].context.frontier.push(rank, cell, incumbent.cutoff());
        }
        for (turn, (rank, cell)) in all.finished_cells().enumerate() {
            self.members[turn % count].context.frontier.finish(rank, cell);
        }
    }

    /// Lets every member work for about `length`, on at most about `cells` cells in all.
    pub(crate) fn round(&mut self, length: Duration, cells: u64) {
        self.deal();
        // A member without cells must not wait long for the next deal.
        let idle = self.frontiers().any(|frontier| frontier.waiting() == 0);
        let end = Instant::now() + if idle { length / 64 } else { length };
        let (halt, cells) = (&AtomicBool::new(false), cells / self.members.len() as u64);
        let (first, others) = self.members.split_at_mut(1);
        let Some(pool) = &self.pool else { return first[0].work(end, cells, halt) };
        pool.in_place_scope(|scope| {
            for member in others {
                scope.spawn(move |_| member.work(end, cells, halt));
            }
            first[0].work(end, cells, halt);
        });
    }

    /// Deals the best cells of all members round, so that each has work and the work matters.
    fn deal(&mut self) {
        let count = self.members.len();
        if count == 1 {
            return;
        }
        let mut table = Vec::new();
        for member in &mut self.members {
            table.extend(std::iter::from_fn(|| member.context.frontier.donate()).take(DEALT));
        }
        table.sort_by(|a, b| b.0.bound.total_cmp(&a.0.bound));
        for (turn, (rank, cell)) in table.iter().enumerate() {
            let context = &mut self.members[turn % count].context;
            context.frontier.push(*rank, cell, context.incumbent.cutoff());
        }
    }

    pub(crate) fn frontiers(&self) -> impl Iterator<Item = &Frontier> {
        self.members.iter().map(|member| &member.context.frontier)
    }

    pub(crate) fn stats(&self) -> Stats {
        let mut stats = Stats::default();
        self.members.iter().for_each(|member| stats.absorb(&member.context.stats));
        stats.peak_memory = self.frontiers().map(Frontier::memory).sum();
        stats
    }
}
