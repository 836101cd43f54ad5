//! What the search loop asks of a way to partition the domain, and what it gives in return.

use std::time::Instant;

use super::{Fate, Frontier, Incumbent, Rank, Shape};
use crate::arithmetic::Interval;
use crate::problem::Witness;
use crate::problem::solution::Stats;
use crate::search::settings::{Goal, Settings};

/// A kind of cell, with its bounds and pruning rules.
///
/// Its contract: every global minimizer stays in a queued or finished cell, or the frontier has
/// been told of a bound that is no higher than its value. Cells are self-contained, so that any
/// worker on any machine can go on with them.
pub(crate) trait Strategy: Sync {
    /// The length of a cell, at least 1.
    fn words(&self) -> usize;

    /// The work space of the thread with this number.
    fn worker(&self, number: usize) -> Box<dyn Worker + '_>;

    /// A box that holds the cell.
    fn hull(&self, cell: &[u64]) -> Vec<Interval>;

    /// The cell as a picture shows it. A cell that is no box needs more than the default.
    fn shape(&self, cell: &[u64]) -> Shape {
        Shape::Box(self.hull(cell))
    }

    /// The name and version of what a cell's words mean, such as `"simplex/1"`. Checkpoints store
    /// it, so the meaning under a released name never changes.
    fn layout(&self) -> &'static str;

    /// Whether these [`Strategy::words`] words, read from a file, make a cell that a worker can
    /// take without a panic or an endless loop, and that lies in the domain.
    #[cfg_attr(not(feature = "checkpoint"), allow(dead_code))]
    fn accepts(&self, cell: &[u64]) -> bool;
}

pub(crate) trait Worker: Send {
    /// Queues cells that cover the domain. A resumed search does not call this.
    fn start(&mut self, context: &mut Context<'_>);

    /// Takes a few cells, and queues what is left of them. No cell stays in the worker.
    fn advance(&mut self, context: &mut Context<'_>);
}

/// One thread's view of the search.
pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) incumbent: &'a Incumbent<'a>,
    pub(crate) frontier: Frontier,
    pub(crate) stats: Stats,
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

    /// For a worker that is about to do something long.
    pub(crate) fn expired(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.settings.hooks.cancelled()
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(Rank, &[u64])> {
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
            self.frontier.discard(rank.bound, cell, Fate::Bound);
        } else if self.settings.goal == Goal::AllOptimizers {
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
}
