//! The branch and bound loop that serves every kind of cell: queue, incumbent, limits, threads.

mod cluster;
mod frontier;
mod incumbent;
mod strategy;
mod team;
mod trace;

use std::time::{Duration, Instant};

use crate::arithmetic::Interval;
use crate::problem::{Problem, Witness};
use crate::settings::{Goal, Settings};
use crate::solution::{Stats, Status};
pub(crate) use frontier::{Frontier, Rank};
pub(crate) use incumbent::Incumbent;
pub(crate) use strategy::{Context, Strategy, Worker};
use team::Team;
pub(crate) use trace::{Direction, Fate, Shape, Trace};

/// A search that ends within its first round never starts a thread.
const FIRST_ROUND: Duration = Duration::from_millis(2);
const LONGEST_ROUND: Duration = Duration::from_millis(16);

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
) -> Outcome {
    let incumbent = Incumbent::new(settings);
    let team = Team::new(strategy, settings, &incumbent, begun.checked_add(settings.time_limit));
    let mut search =
        Search { strategy, settings, incumbent: &incumbent, team, begun, stuck_at: None };
    search.start(problem);
    let mut length = FIRST_ROUND;
    loop {
        if let Some(status) = search.stop() {
            return search.outcome(status);
        }
        if length > FIRST_ROUND {
            search.team.recruit();
        }
        let time_left = settings.time_limit.saturating_sub(begun.elapsed());
        search.team.round(length.min(time_left), search.cells_left());
        length = (2 * length).min(LONGEST_ROUND);
    }
}

struct Search<'a> {
    strategy: &'a dyn Strategy,
    settings: &'a Settings,
    incumbent: &'a Incumbent<'a>,
    team: Team<'a>,
    begun: Instant,
    /// The count of cells when one that cannot be improved first stood in the way of a proof.
    stuck_at: Option<u64>,
}

impl Search<'_> {
    fn start(&mut self, problem: &Problem) {
        let first = &mut self.team.members[0];
        if let Some(start) = &self.settings.start {
            let mut witness = Witness::new(problem);
            let place = witness.place(start);
            first.context.try_point(&mut witness, &place);
        }
        first.worker.start(&mut first.context);
    }

    fn enclosure(&self) -> Interval {
        let hi = self.incumbent.value();
        let lo = self.team.frontiers().map(Frontier::lower_bound).fold(hi, f64::min);
        Interval::raw(lo, hi)
    }

    /// Rounds end on fixed counts of cells, so that the clock never decides when a search that is
    /// stuck gives up.
    fn cells_left(&self) -> u64 {
        let cells = self.team.stats().cells;
        let milestone = (cells + 1).next_power_of_two().max(1 << 14);
        milestone.min(self.settings.cell_limit) - cells
    }

    fn stop(&mut self) -> Option<Status> {
        let cells = self.team.stats().cells;
        if self.team.frontiers().all(|frontier| frontier.waiting() == 0) || self.gives_up(cells) {
            Some(self.verdict())
        } else if self.begun.elapsed() >= self.settings.time_limit {
            Some(Status::TimeLimit)
        } else if cells >= self.settings.cell_limit {
            Some(Status::CellLimit)
        } else if self.team.frontiers().any(Frontier::overflows) {
            Some(Status::MemoryLimit)
        } else {
            None
        }
    }

    /// Once a cell that cannot be improved holds the gap open, only a better incumbent can close
    /// it. The search tries for a few times its length so far.
    fn gives_up(&mut self, cells: u64) -> bool {
        let retired = |frontier: &Frontier| {
            frontier.finished_cells().map(|(rank, _)| rank.bound).fold(frontier.floor(), f64::min)
        };
        let floor = self.team.frontiers().map(retired).fold(f64::INFINITY, f64::min);
        if floor == f64::INFINITY || self.closes(floor) {
            self.stuck_at = None;
            return false;
        }
        let since = *self.stuck_at.get_or_insert(cells.next_power_of_two().max(1 << 14));
        cells >= if floor == f64::NEG_INFINITY { since } else { 8 * since }
    }

    fn closes(&self, lo: f64) -> bool {
        let hi = self.incumbent.value();
        hi < f64::INFINITY && Interval::raw(lo.min(hi), hi).width() <= self.settings.gap(hi)
    }

    /// The status when no more work is of use.
    fn verdict(&self) -> Status {
        match self.enclosure().lo() {
            f64::INFINITY => Status::Infeasible,
            f64::NEG_INFINITY => Status::Unbounded,
            lo if self.closes(lo) => Status::Proven,
            _ => Status::PrecisionLimit,
        }
    }

    fn outcome(&self, status: Status) -> Outcome {
        let minimum = self.enclosure();
        let proven = self.settings.goal == Goal::Value && self.closes(minimum.lo());
        let mut clusters = Vec::new();
        if self.settings.goal == Goal::AllOptimizers {
            let cells =
                self.team.frontiers().flat_map(|f| f.finished_cells().chain(f.waiting_cells()));
            let alive = cells.filter(|(rank, _)| rank.bound <= minimum.hi());
            clusters = cluster::merge(alive.map(|(_, cell)| self.strategy.hull(cell)));
        }
        Outcome {
            minimum,
            point: self.incumbent.point(),
            clusters,
            status: if proven { Status::Proven } else { status },
            stats: Stats { elapsed: self.begun.elapsed(), ..self.team.stats() },
        }
    }
}
