//! Local searches while the lower bound stands still.
//!
//! The paper takes incumbents from vertices alone. Where the bound is the minimum from the start,
//! as 0 is for a sum of squares, it ranks no cell above another, and only a point within the
//! tolerance ends the search. Bisection may take a hundred million simplices to come upon one.

use super::cell::Cell;
use crate::problem::Problem;
use crate::search::Context;
use crate::strategies::local::Explorer;

/// The cells with one bound before the searches start.
const PATIENCE: u64 = 10_000;
/// The work that they get for each further such cell: about a tenth of the cell's own.
const ALLOWANCE: u64 = 40;

pub(super) struct Stall<'a> {
    problem: &'a Problem,
    seed: u64,
    explorer: Option<Explorer<'a>>,
    /// The lowest bound, the count of cells when it was first seen, and the explorer's work then.
    since: (f64, u64, u64),
    /// The incumbent's value after the last descent from it.
    polished: f64,
}

impl<'a> Stall<'a> {
    pub(super) fn new(problem: &'a Problem, number: usize) -> Self {
        let since = (f64::NAN, 0, 0);
        Self { problem, seed: number as u64, explorer: None, since, polished: f64::INFINITY }
    }

    /// Takes note of the best waiting cell and its bound.
    #[inline]
    pub(super) fn note(&mut self, bound: f64, cell: Cell<'_>, context: &mut Context<'_>) {
        let work = self.explorer.as_ref().map_or(0, Explorer::work);
        if bound != self.since.0 {
            self.since = (bound, context.stats.cells, work);
        }
        let overdue = context.stats.cells.saturating_sub(self.since.1 + PATIENCE);
        if work - self.since.2 < overdue * ALLOWANCE {
            self.search(bound, cell, context);
        }
    }

    #[cold]
    fn search(&mut self, bound: f64, cell: Cell<'_>, context: &mut Context<'_>) {
        let explorer =
            self.explorer.get_or_insert_with(|| Explorer::new(self.problem, bound, self.seed));
        match context.incumbent.point().filter(|_| context.incumbent.value() < self.polished) {
            Some(best) => explorer.descend(&best, context),
            None => {
                let vertex: Vec<f64> =
                    cell.row(0).iter().map(|&word| f64::from_bits(word)).collect();
                explorer.explore(&vertex, context);
            }
        }
        self.polished = context.incumbent.value();
    }
}
