//! What the search loop gives a worker.

use std::time::Instant;

use super::{Direction, Fate, Frontier, Incumbent, Rank, Shape};
use crate::arithmetic::Interval;
use crate::problem::Witness;
use crate::problem::solution::Stats;
use crate::search::settings::{Goal, Settings};

/// One thread's view of the search.
pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) incumbent: &'a Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) stats: Stats,
    /// For a part of the work that has less time than the solve.
    pub(crate) deadline: Option<Instant>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        settings: &'a Settings,
        incumbent: &'a Incumbent<'a>,
        frontier: Frontier,
        deadline: Option<Instant>,
    ) -> Self {
        Self { settings, incumbent, frontier, stats: Stats::default(), deadline }
    }

    /// See [`Settings::expired`].
    pub(crate) fn expired(&self) -> bool {
        self.settings.expired() || self.deadline.is_some_and(|end| Instant::now() >= end)
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(Rank, &[u64])> {
        self.frontier.anticipate(1);
        self.frontier.pop(self.incumbent.cutoff())
    }

    /// Queues a cell. `top` bounds its values from above: where all minimizers are sought, a cell
    /// is finished once its values are all within the tolerance of each other and of the best.
    #[inline]
    pub(crate) fn push(&mut self, rank: Rank, top: f64, cell: &[u64]) {
        if self.settings.goal == Goal::AllOptimizers {
            let best = self.incumbent.value();
            if top.max(best) - rank.bound <= 0.999 * self.settings.gap(best) {
                return self.retire(rank, cell);
            }
        }
        self.frontier.push(rank, cell, self.incumbent.cutoff());
    }

    /// Ends the work on a cell that splitting cannot improve. Its bound still counts.
    pub(crate) fn retire(&mut self, rank: Rank, cell: &[u64]) {
        if rank.bound >= self.incumbent.cutoff() {
            return self.frontier.discard(rank.bound, cell, Fate::Bound);
        }
        self.frontier.note_retired(rank.bound, cell);
        if self.settings.goal == Goal::AllOptimizers {
            self.frontier.finish(rank, cell);
        } else {
            self.frontier.discard(rank.bound, cell, Fate::Open);
        }
    }

    /// Offers `place`, a narrow box that holds a point of the domain, as the incumbent. Returns the
    /// enclosure of the objective there, if it is proven feasible.
    pub(crate) fn try_point(
        &self,
        witness: &mut Witness<'_>,
        place: &[Interval],
    ) -> Option<Interval> {
        let value = witness.value(place)?;
        self.incumbent.offer(value.hi(), place.iter().map(|side| side.midpoint()));
        Some(value)
    }

    /// Whether a picture is being drawn: for a worker that must keep a cell's earlier shape.
    #[inline]
    pub(crate) fn tracing(&self) -> bool {
        self.frontier.trace.is_some()
    }

    /// Records why a cell went. `shape` runs only if a picture is being drawn.
    #[inline]
    pub(crate) fn trace_cell(&mut self, fate: Fate, shape: impl FnOnce() -> Shape) {
        if let Some(trace) = &mut self.frontier.trace
            && trace.has_room()
        {
            trace.cells.push((fate, shape()));
        }
    }

    /// Records a monotone direction in a cell. `ends` gives the arrow's tail and head, and runs
    /// only if a picture is being drawn.
    #[inline]
    pub(crate) fn trace_direction(
        &mut self,
        direction: Direction,
        ends: impl FnOnce() -> [Vec<f64>; 2],
    ) {
        if let Some(trace) = &mut self.frontier.trace
            && trace.has_room()
        {
            trace.arrows.push((direction, ends()));
        }
    }
}
