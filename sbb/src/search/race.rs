//! Two strategies on one problem, which share the incumbent. Whichever closes the gap ends the search.
//!
//! The leader's cells are the search's own. The rival has a frontier to itself in the first worker,
//! and covers the whole domain, so its lower bound holds whatever the leader has done. Turns are
//! measured in counted work, so that a run on one thread can be repeated.

use std::sync::OnceLock;

use super::{Context, Frontier, Shape, Strategy, Worker};
use crate::arithmetic::Interval;
use crate::problem::solution::Stats;

/// The rival may take this part of the memory limit, and gives up beyond it.
const MEMORY_PARTS: usize = 4;
const DEFAULT_MEMORY: usize = 128 << 20;
/// The least work of a turn, in about nanoseconds.
const TURN: f64 = 1e5;

pub(crate) struct Race<L, R, F> {
    leader: L,
    /// It is made only when its turn comes, so that an easy problem does not pay for it.
    rival: OnceLock<Option<R>>,
    make_rival: F,
    /// The work that the leader does alone.
    head_start: u64,
}

impl<L, R, F> Race<L, R, F> {
    pub(crate) fn new(leader: L, head_start: u64, make_rival: F) -> Self {
        Self { leader, rival: OnceLock::new(), make_rival, head_start }
    }
}

impl<L: Strategy, R: Strategy + Send, F: Fn() -> Option<R> + Sync> Strategy for Race<L, R, F> {
    fn words(&self) -> usize {
        self.leader.words()
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        let leader = self.leader.worker(number);
        if number > 0 {
            return leader;
        }
        let make = move || {
            self.rival.get_or_init(&self.make_rival).as_ref().map(|rival| rival as &dyn Strategy)
        };
        Box::new(Racer {
            leader,
            make: Some(Box::new(make)),
            rival: None,
            booked: self.head_start,
            credit: 0.0,
        })
    }

    fn work_space(&self) -> usize {
        self.leader.work_space()
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        self.leader.hull(cell)
    }

    fn shape(&self, cell: &[u64]) -> Shape {
        self.leader.shape(cell)
    }

    fn layout(&self) -> &'static str {
        self.leader.layout()
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        self.leader.accepts(cell)
    }
}

struct Rival<'a> {
    worker: Box<dyn Worker + 'a>,
    frontier: Frontier,
    stats: Stats,
    started: bool,
}

struct Racer<'a> {
    leader: Box<dyn Worker + 'a>,
    make: Option<Box<dyn FnOnce() -> Option<&'a dyn Strategy> + Send + 'a>>,
    rival: Option<Rival<'a>>,
    /// The leader's work for which the rival has had its credit, and the work that it may still do.
    booked: u64,
    credit: f64,
}

impl Racer<'_> {
    fn give_turn(&mut self, context: &mut Context<'_>) {
        let (lower, cutoff) = (context.frontier.lower_bound(), context.incumbent.cutoff());
        // A leader that ends without a proof leaves the rival a last turn.
        let last = context.frontier.waiting() == 0 && lower < cutoff;
        if (self.leader.work() < self.booked && !last)
            || lower >= cutoff
            || context.tracing()
            || context.expired()
        {
            return;
        }
        let done = self.leader.work().saturating_sub(self.booked) as f64;
        self.booked = self.leader.work() + TURN as u64;
        self.credit += (done + TURN) * share(lower, context.incumbent.proven(), cutoff);
        if last {
            self.credit = self.credit.max(4.0 * self.leader.work() as f64 + 2e7);
        }
        if let Some(strategy) = self.make.take().and_then(|make| make()) {
            let frontier = Frontier::new(
                strategy.words(),
                context.settings.memory_limit.map_or(DEFAULT_MEMORY, |limit| limit / MEMORY_PARTS),
            );
            self.rival = Some(Rival {
                worker: strategy.worker(0),
                frontier,
                stats: Stats::default(),
                started: false,
            });
        }
        if self.credit > 0.0 {
            self.rival = self.rival.take().and_then(|rival| rival.run(&mut self.credit, context));
        }
    }
}

/// The rival's work for a unit of the leader's. Early gaps mislead, so a leader that has a bound
/// keeps a good part whatever they say.
fn share(leader: f64, rival: f64, cutoff: f64) -> f64 {
    let most = if leader == f64::NEG_INFINITY { 8.0 } else { 1.5 };
    let ratio = (cutoff - leader) / (cutoff - rival);
    match ratio.is_nan() {
        false => (0.5 * ratio * ratio).clamp(0.08, most),
        true if rival > leader => most,
        true if rival < leader => 0.2,
        true => 1.0,
    }
}

impl Rival<'_> {
    /// Spends `credit`. `None` once it can do no more.
    fn run(mut self, credit: &mut f64, outer: &mut Context<'_>) -> Option<Self> {
        let mut context =
            Context::new(outer.settings, outer.incumbent, self.frontier, outer.deadline);
        context.stats = self.stats;
        let mut able = true;
        let last_cell = outer
            .settings
            .cell_limit
            .saturating_sub(outer.stats.cells)
            .saturating_add(self.stats.cells);
        while *credit > 0.0 && able && context.stats.cells < last_cell && !context.expired() {
            let (begun, cutoff) = (self.worker.work(), context.incumbent.cutoff());
            if std::mem::replace(&mut self.started, true) {
                context.frontier.prepare(cutoff);
                self.worker.advance(&mut context);
            } else {
                self.worker.start(&mut context);
            }
            *credit -= (self.worker.work() - begun).max(1000) as f64;
            able = context.frontier.waiting() > 0 && !context.frontier.overflows(cutoff);
        }
        // A limit may come before the start, and an empty frontier would then claim infeasibility.
        if self.started {
            outer.incumbent.prove(context.frontier.lower_bound());
        }
        outer.stats.cells += context.stats.cells - self.stats.cells;
        outer.stats.local_searches += context.stats.local_searches - self.stats.local_searches;
        able.then_some(Self { frontier: context.frontier, stats: context.stats, ..self })
    }
}

impl Worker for Racer<'_> {
    fn start(&mut self, context: &mut Context<'_>) {
        self.leader.start(context);
        self.give_turn(context);
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        let proven = context.incumbent.proven();
        if proven >= context.incumbent.cutoff() {
            // The rival's bound holds for every cell. Else the clock would decide when the leader stops.
            context.frontier.settle(proven);
            while context.pop().is_some() {}
            return;
        }
        self.leader.advance(context);
        if self.leader.work() >= self.booked || context.frontier.waiting() == 0 {
            self.give_turn(context);
        }
    }

    fn work(&self) -> u64 {
        self.leader.work()
    }
}
