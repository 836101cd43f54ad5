//! When a search ends, and with which status. Only the summary counts, so all ranks agree.

use super::summary::Summary;
use crate::arithmetic::Interval;
use crate::problem::solution::Status;
use crate::search::settings::{Goal, Settings};

const FIRST_MILESTONE: u64 = 1 << 14;
/// A lower bound above this that stands still is taken for the work of an overflow.
const NEAR_OVERFLOW: f64 = 1e280;

pub(super) struct Termination<'a> {
    settings: &'a Settings,
    /// The count of cells at which the cell limit is reached.
    last_cell: u64,
    /// The count of cells at which it next asks whether the search is stuck. A lone thread ends a
    /// round there, so that the clock never decides when it gives up.
    milestone: u64,
    /// The milestone at which a cell that cannot be improved first stood in the way of a proof.
    stuck_at: Option<u64>,
    /// The lower bound at the last milestone.
    lower: f64,
}

impl<'a> Termination<'a> {
    /// For a search that had evaluated `cells` before this call.
    pub(super) fn new(settings: &'a Settings, cells: u64) -> Self {
        let last_cell = cells.saturating_add(settings.cell_limit);
        let milestone = milestone_after(cells);
        Self { settings, last_cell, milestone, stuck_at: None, lower: f64::NEG_INFINITY }
    }

    /// How many cells the next round may take.
    pub(super) fn allowance(&self, summary: &Summary, alone: bool) -> u64 {
        let end = if alone { self.milestone.min(self.last_cell) } else { self.last_cell };
        end.saturating_sub(summary.stats.cells)
    }

    pub(super) fn decide(&mut self, summary: &Summary) -> Option<Status> {
        let closed = self.closes(summary.lower, summary.upper);
        if summary.waiting == 0 || self.gives_up(summary) {
            return Some(match summary.enclosure().lo() {
                f64::INFINITY => Status::Infeasible,
                f64::NEG_INFINITY => Status::Unbounded,
                _ if closed => Status::Proven,
                _ => Status::PrecisionLimit,
            });
        }
        let limit =
            summary.limit.or((summary.stats.cells >= self.last_cell).then_some(Status::CellLimit));
        limit.map(
            |limit| {
                if closed && self.settings.goal == Goal::Value { Status::Proven } else { limit }
            },
        )
    }

    /// Once a cell that cannot be improved holds the gap open, only a better incumbent can close
    /// it. The search tries for a few times its length so far.
    fn gives_up(&mut self, summary: &Summary) -> bool {
        if summary.stats.cells < self.milestone {
            return false;
        }
        let reached = std::mem::replace(&mut self.milestone, milestone_after(summary.stats.cells));
        // No split raises the bound of a cell whose values overflow. Such cells stay in the queue,
        // and so in the clusters.
        let before = std::mem::replace(&mut self.lower, summary.lower);
        if before >= summary.lower.max(NEAR_OVERFLOW) && !self.closes(summary.lower, summary.upper)
        {
            return true;
        }
        if summary.floor == f64::INFINITY || self.closes(summary.floor, summary.upper) {
            self.stuck_at = None;
            return false;
        }
        summary.floor == f64::NEG_INFINITY || reached / 8 >= *self.stuck_at.get_or_insert(reached)
    }

    fn closes(&self, lo: f64, hi: f64) -> bool {
        hi < f64::INFINITY && Interval::raw(lo.min(hi), hi).width() <= self.settings.gap(hi)
    }
}

fn milestone_after(cells: u64) -> u64 {
    (cells + 1).next_power_of_two().max(FIRST_MILESTONE)
}
