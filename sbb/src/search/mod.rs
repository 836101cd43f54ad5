//! The branch and bound loop that serves every kind of cell.
//!
//! It works in rounds of a few milliseconds. Within a round only the [`Team`] of threads is active.
//! Between rounds all cells are at rest: limits are checked, observers told, checkpoints written,
//! and the ranks of a cluster meet. On one thread the rounds do not change the order of the cells.

pub(crate) mod accelerators;
mod closing;
mod cluster;
pub(crate) mod fingerprint;
mod frontier;
mod hooks;
mod incumbent;
mod peers;
mod record;
pub(crate) mod settings;
mod storage;
mod store;
mod strategy;
mod tally;
mod team;
mod trace;
mod verdict;

use std::time::{Duration, Instant};

use crate::arithmetic::Interval;
use crate::error::Error;
use crate::problem::solution::{Progress, Stats, Status};
use crate::problem::{Problem, Witness};
use crate::search::fingerprint::{Digest, Fingerprint};
use crate::search::settings::Settings;
pub(crate) use frontier::{Frontier, Rank};
use hooks::Audience;
pub(crate) use hooks::{Hooks, Watch, Watcher};
pub(crate) use incumbent::Incumbent;
#[cfg(feature = "mpi")]
pub(crate) use peers::Network;
use peers::Peers;
pub(crate) use peers::{Fabric, escort};
pub(crate) use record::Record;
use storage::Schedule;
pub(crate) use storage::{Archive, Backlog, Storage};
#[cfg(feature = "checkpoint")]
pub(crate) use storage::{Saved, Shelf, State};
pub(crate) use strategy::{Context, Strategy, Worker};
use tally::Tally;
use team::Team;
pub(crate) use trace::{Direction, Fate, Shape, Trace};
use verdict::Referee;

/// A search that ends within its first round never starts a thread.
const FIRST_ROUND: Duration = Duration::from_millis(2);
const LONGEST_ROUND: Duration = Duration::from_millis(16);
/// While ranks are waiting for work.
const SHORT_ROUND: Duration = Duration::from_millis(1);

/// A solution without its dimension in the type.
pub(crate) struct Outcome {
    pub(crate) minimum: Interval,
    pub(crate) point: Option<Vec<f64>>,
    /// Boxes that hold all minimizers, if those were sought.
    pub(crate) clusters: Vec<Vec<Interval>>,
    pub(crate) status: Status,
    pub(crate) stats: Stats,
}

/// `begun` is when the time limit started to count.
pub(crate) fn run(
    strategy: &dyn Strategy,
    problem: &Problem,
    settings: &Settings,
    begun: Instant,
) -> Result<Outcome, Error> {
    let hooks = &settings.hooks;
    let peers = Peers::connect(hooks.fabric.as_deref())?;
    if peers.count() > 1 {
        peers.agree(Ok(()))?;
        peers.compare(&terms(strategy, problem, settings))?;
    }
    let storage = hooks.storage.as_ref().filter(|_| peers.is_first());
    let opened = storage.map(|storage| storage.open(strategy, problem, settings)).transpose();
    let (archive, saved) = peers.agree(opened)?.unzip();
    let incumbent = &Incumbent::new(settings);
    let deadline = begun.checked_add(settings.time_limit);
    let frontier = Frontier::new(strategy.words(), settings.memory_limit);
    let mut search = Search {
        strategy,
        problem,
        settings,
        incumbent,
        team: Team::new(strategy, Context::new(settings, incumbent, frontier, deadline)),
        peers,
        audience: Audience::new(hooks, &problem.region),
        archive,
        schedule: hooks.storage.as_ref().map(|storage| Schedule::new(storage.period())),
        backlog: None,
        earlier: Stats::default(),
        begun,
        deadline,
        closing: Duration::ZERO,
        merge_speed: None,
    };
    search.start(saved.flatten())?;
    search.run()
}

/// What all ranks of a search must have in common.
fn terms(
    strategy: &dyn Strategy,
    problem: &Problem,
    settings: &Settings,
) -> Vec<(&'static str, u64)> {
    let mut terms = Fingerprint::of(problem, settings).parts().to_vec();
    terms.extend([
        (
            "method",
            Digest::of(strategy.layout().bytes().map(u64::from).chain([strategy.words() as u64])),
        ),
        (
            "tolerance",
            Digest::of([settings.tolerance, settings.relative_tolerance].map(f64::to_bits)),
        ),
        ("goal", settings.goal as u64),
        ("cell limit", settings.cell_limit),
        ("use of a checkpoint", u64::from(settings.hooks.storage.is_some())),
    ]);
    terms
}

struct Search<'a> {
    strategy: &'a dyn Strategy,
    problem: &'a Problem,
    settings: &'a Settings,
    incumbent: &'a Incumbent<'a>,
    team: Team<'a>,
    peers: Peers<'a>,
    audience: Audience<'a>,
    /// Only the first rank has an archive and a backlog.
    archive: Option<Box<dyn Archive>>,
    schedule: Option<Schedule>,
    backlog: Option<Backlog>,
    /// The work before this call, if it resumes a search.
    earlier: Stats,
    begun: Instant,
    deadline: Option<Instant>,
    /// The time kept for the last save and for the clusters.
    closing: Duration,
    /// Seconds for a cell, once measured.
    merge_speed: Option<f64>,
}

impl Search<'_> {
    fn start(&mut self, saved: Option<storage::Saved>) -> Result<(), Error> {
        let first = &mut self.team.members[0];
        if self.audience.draws() && Trace::suits(&self.problem.region) {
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
            let news = self.peers.announce(vec![u64::from(resumed), nanoseconds]);
            (resumed, self.earlier.elapsed) = (news[0] != 0, Duration::from_nanos(news[1]));
        }
        if resumed {
            // The threads come first, as each takes its share of the cells.
            self.team.recruit();
            let scattered = if self.peers.count() > 1 { self.scatter() } else { Ok(()) };
            return self.peers.agree(scattered);
        }
        if self.peers.is_first() {
            let first = &mut self.team.members[0];
            first.worker.start(&mut first.context);
        }
        Ok(())
    }

    fn run(mut self) -> Result<Outcome, Error> {
        let earlier_cells = match self.peers.count() {
            1 => self.earlier.cells,
            _ => self.peers.announce(vec![self.earlier.cells])[0],
        };
        let mut referee = Referee::new(self.settings, earlier_cells);
        self.audience.begin_at(self.earlier.elapsed, earlier_cells);
        let mut interrupted = false;
        loop {
            let refilled = self.refill(Instant::now() + LONGEST_ROUND);
            let own = Tally { failed: refilled.is_err(), ..self.tally(interrupted) };
            let tally = self.peers.meet(own, self.incumbent);
            if tally.failed {
                self.peers.agree(refilled)?;
            }
            if let Some(status) = referee.decide(&tally) {
                return self.close(tally, status);
            }
            if tally.save {
                self.save(&tally)?;
            }
            interrupted = self.audience.tell(self.progress(&tally, None));
            self.peers.trade(&mut self.team, self.strategy.words());
            self.closing = self.closing_time(&tally);
            if !interrupted && !self.time_left().is_zero() {
                self.round(&tally, &referee);
            }
        }
    }

    fn round(&mut self, tally: &Tally, referee: &Referee<'_>) {
        let age = self.begun.elapsed();
        if age >= FIRST_ROUND {
            self.team.recruit();
        }
        let ranks = self.peers.count() as u64;
        let mut cells = referee.allowance(tally, ranks == 1 && self.team.members.len() == 1);
        if self.audience.draws() {
            cells = cells.min(tally.stats.cells / 16);
        }
        let length = match self.peers.starved() {
            true => SHORT_ROUND,
            false => age.clamp(FIRST_ROUND, LONGEST_ROUND),
        };
        self.team.round(Instant::now() + length.min(self.time_left()), cells / ranks);
    }

    /// This rank's part.
    fn tally(&mut self, interrupted: bool) -> Tally {
        let limit = if interrupted || self.settings.hooks.cancelled() {
            Some(Status::Interrupted)
        } else if self.time_left().is_zero() {
            Some(Status::TimeLimit)
        } else {
            self.team.overflows().then_some(Status::MemoryLimit)
        };
        let mut stats = Stats { elapsed: self.elapsed(), ..self.team.stats() };
        stats.absorb(&self.earlier);
        let stored = self.backlog.as_ref().map_or(f64::INFINITY, Backlog::lower_bound);
        let due = self.archive.is_some() && self.schedule.as_ref().is_some_and(Schedule::due);
        Tally {
            upper: self.incumbent.value(),
            lower: self.team.frontiers().map(Frontier::lower_bound).fold(stored, f64::min),
            floor: self.team.frontiers().map(Frontier::floor).fold(f64::INFINITY, f64::min),
            waiting: self.team.waiting() as u64 + self.backlog.as_ref().map_or(0, Backlog::cells),
            held: self.team.frontiers().map(Frontier::held).sum::<usize>() as u64,
            room: self.team.room() as u64,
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

    fn progress(&self, tally: &Tally, status: Option<Status>) -> Progress {
        let enclosure = tally.enclosure();
        Progress {
            enclosure: if self.settings.hooks.negated { -enclosure } else { enclosure },
            target: self.settings.gap(tally.upper),
            waiting: tally.waiting,
            memory: (tally.held as usize)
                .saturating_mul(Frontier::cell_bytes(self.strategy.words())),
            rate: 0.0,
            stats: tally.stats,
            status,
        }
    }
}
