//! The one loop.
//!
//! It works in rounds of a few milliseconds. Within a round only the [`Pool`] of threads is active.
//! Between rounds all cells are at rest: limits are checked, observers told, checkpoints written,
//! and the ranks of a cluster meet. On one thread the rounds do not change the order of the cells.

mod closing;
mod opening;
mod saving;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use super::history::History;
use super::monitor::Monitor;
use super::peers::Peers;
use super::pool::Pool;
use super::settings::Settings;
use super::storage::Saved;
use super::summary::Summary;
use super::termination::Termination;
use super::{Archive, Backlog, Frontier, Incumbent, Layout, Strategy, Trace};
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::problem::solution::{Answer, Progress, Stats, Status};
use crate::problem::{Problem, Witness};
pub(crate) use opening::run;
use saving::Schedule;

/// A search that ends within its first round never starts a thread.
const FIRST_ROUND: Duration = Duration::from_millis(2);
const LONGEST_ROUND: Duration = Duration::from_millis(16);
/// While ranks are waiting for work.
const SHORT_ROUND: Duration = Duration::from_millis(1);

/// What the loop leaves to its caller, who knows the strategies.
pub(crate) trait Route {
    /// The strategy for a new search, or for one whose cells were saved in the layout `saved`.
    /// All ranks must choose alike, so the clock may have no say.
    fn strategy<'a>(
        &self,
        problem: &'a Problem,
        settings: &'a Settings,
        saved: Option<&Layout>,
    ) -> Result<Box<dyn Strategy + 'a>, Error>;

    /// Adds what can be found out after the search. `weakest` is a box around the cell that holds
    /// the lower bound down, if that is too low.
    fn conclude(
        &self,
        problem: &Problem,
        settings: &Settings,
        answer: &mut Answer,
        weakest: Option<&[Interval]>,
    );
}

struct Search<'a> {
    strategy: &'a dyn Strategy,
    problem: &'a Problem,
    settings: &'a Settings,
    incumbent: &'a Incumbent<'a>,
    pool: Pool<'a>,
    peers: Peers<'a>,
    monitor: &'a Monitor,
    route: &'a dyn Route,
    history: History,
    /// Only the first rank has an archive and a backlog.
    archive: Option<Box<dyn Archive>>,
    schedule: Option<Schedule>,
    backlog: Option<Backlog>,
    /// The work before this call, if it resumes a search.
    earlier: Stats,
    begun: Instant,
    /// The time kept for the last save and for the clusters.
    closing: Duration,
    /// Seconds for a cell, once measured.
    merge_speed: Option<f64>,
}

impl Search<'_> {
    fn start(&mut self, saved: Option<Saved>) -> Result<(), Error> {
        let first = &mut self.pool.threads[0];
        if self.monitor.draws() && Trace::suits(&self.problem.region) {
            first.context.frontier.trace = Some(Box::default());
        }
        if let Some(start) = &self.settings.start {
            let mut witness = Witness::new(self.problem);
            let place = witness.place(start);
            first.context.try_point(&mut witness, &place);
        }
        let mut resumed = saved.is_some();
        if let Some(saved) = saved {
            self.resume(saved);
        }
        if self.peers.count() > 1 {
            let nanoseconds = self.earlier.elapsed.as_nanos() as u64;
            let news = self.peers.broadcast(vec![u64::from(resumed), nanoseconds]);
            (resumed, self.earlier.elapsed) = (news[0] != 0, Duration::from_nanos(news[1]));
        }
        if resumed {
            // The threads come first, as each takes its share of the cells.
            self.pool.start_threads();
            let scattered = if self.peers.count() > 1 { self.scatter() } else { Ok(()) };
            return self.peers.agree(scattered);
        }
        if self.peers.is_first() {
            let first = &mut self.pool.threads[0];
            first.worker.start(&mut first.context);
        }
        Ok(())
    }

    fn run(mut self) -> Result<Answer, Error> {
        let earlier_cells = match self.peers.count() {
            1 => self.earlier.cells,
            _ => self.peers.broadcast(vec![self.earlier.cells])[0],
        };
        let mut termination = Termination::new(self.settings, earlier_cells);
        if earlier_cells > 0 {
            self.monitor.begin_at(&Stats { cells: earlier_cells, ..self.earlier });
        }
        loop {
            let refilled = self.refill(Instant::now() + LONGEST_ROUND);
            let own = Summary { failed: refilled.is_err(), ..self.summary() };
            let summary = self.peers.synchronize(own, self.incumbent);
            self.incumbent.prove(summary.proven);
            let summary = summary.tightened(self.incumbent.cutoff());
            self.history.add(&summary, self.settings);
            if summary.failed {
                self.peers.agree(refilled)?;
            }
            if let Some(status) = termination.decide(&summary) {
                return self.close(summary, status);
            }
            if summary.save {
                self.save(&summary)?;
            }
            self.monitor.tell(self.progress(&summary, None));
            self.peers.exchange(&mut self.pool, self.strategy.words());
            self.closing = self.closing_time(&summary);
            if !self.monitor.interrupted() && !self.time_left().is_zero() {
                self.round(&summary, &termination);
            }
        }
    }

    fn round(&mut self, summary: &Summary, termination: &Termination<'_>) {
        let age = self.begun.elapsed();
        if age >= FIRST_ROUND {
            self.pool.start_threads();
        }
        let ranks = self.peers.count() as u64;
        let mut cells = termination.allowance(summary, ranks == 1 && self.pool.threads.len() == 1);
        if self.monitor.draws() {
            cells = cells.min(summary.stats.cells / 16);
        }
        let length = match self.peers.many_idle() {
            true => SHORT_ROUND,
            false => age.clamp(FIRST_ROUND, LONGEST_ROUND),
        };
        self.pool.round(Instant::now() + length.min(self.time_left()), cells / ranks);
    }

    /// This rank's part.
    fn summary(&mut self) -> Summary {
        let limit = if self.monitor.interrupted() {
            Some(Status::Interrupted)
        } else if self.time_left().is_zero() {
            Some(Status::TimeLimit)
        } else {
            self.pool.overflows().then_some(Status::MemoryLimit)
        };
        let mut stats = Stats { elapsed: self.elapsed(), ..self.pool.stats() };
        stats.absorb(&self.earlier);
        let stored = self.backlog.as_ref().map_or(f64::INFINITY, Backlog::lower_bound);
        let due = self.archive.is_some() && self.schedule.as_ref().is_some_and(Schedule::due);
        Summary {
            upper: self.incumbent.value(),
            lower: self.pool.frontiers().map(Frontier::lower_bound).fold(stored, f64::min),
            floor: self.pool.frontiers().map(Frontier::floor).fold(f64::INFINITY, f64::min),
            proven: self.incumbent.proven(),
            waiting: self.pool.waiting() as u64 + self.backlog.as_ref().map_or(0, Backlog::cells),
            held: self.pool.frontiers().map(Frontier::held).sum::<usize>() as u64,
            room: self.pool.room() as u64,
            limit,
            // A save that would run into the last one is left out.
            save: due && self.time_left() > self.closing,
            failed: false,
            stats,
        }
    }

    /// The time for which work may still go on.
    fn time_left(&self) -> Duration {
        self.settings.time_limit.saturating_sub(self.begun.elapsed() + self.closing)
    }

    fn elapsed(&self) -> Duration {
        self.earlier.elapsed + self.begun.elapsed()
    }

    fn progress(&self, summary: &Summary, status: Option<Status>) -> Progress {
        let enclosure = summary.enclosure();
        Progress {
            enclosure: if self.settings.negated { -enclosure } else { enclosure },
            target: self.settings.gap(summary.upper),
            waiting: summary.waiting,
            memory: (summary.held as usize)
                .saturating_mul(Frontier::cell_bytes(self.strategy.words())),
            rate: 0.0,
            stats: summary.stats,
            status,
        }
    }
}
