//! What the loop asks of a place where a search is kept.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use super::{Layout, Record, Strategy};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::solution::Stats;
use crate::search::settings::Settings;

pub(crate) trait Storage: Send + Sync + RefUnwindSafe {
    /// The time from the end of one save to the next.
    fn period(&self) -> Duration;

    /// Another place, for a second search in the same call.
    fn beside(&self, suffix: &str) -> Arc<dyn Storage>;

    /// Claims the place, and checks that what it holds is of this problem.
    fn open(&self, problem: &Problem, settings: &Settings) -> Result<Box<dyn Archive>, Error>;
}

pub(crate) trait Archive {
    /// The kind of cell that is kept, if a search is.
    fn layout(&self) -> Option<Layout>;

    /// Checks what is kept against this search. It comes before any save.
    fn load(
        &mut self,
        strategy: &dyn Strategy,
        settings: &Settings,
    ) -> Result<Option<Saved>, Error>;

    /// Replaces what is kept, wholly or not at all.
    fn save(
        &self,
        state: &State,
        blocks: &mut dyn Iterator<Item = Result<Vec<u64>, Error>>,
    ) -> Result<(), Error>;
}

/// A search without its cells.
pub(crate) struct State {
    /// The incumbent's value and point.
    pub(crate) best: Option<(f64, Vec<f64>)>,
    /// A lower bound on all that no cell covers.
    pub(crate) floor: f64,
    pub(crate) stats: Stats,
}

pub(crate) struct Saved {
    pub(crate) state: State,
    pub(crate) backlog: Backlog,
}

/// Blocks of cells that stay readable while later saves replace them.
pub(crate) trait SavedCells {
    fn block(&self, index: usize) -> Result<Vec<u64>, Error>;
}

/// The saved cells that are not yet in memory. A search so resumes with any memory limit.
pub(crate) struct Backlog {
    source: Box<dyn SavedCells>,
    words: usize,
    /// For each block, the lowest bound in it and in all after it.
    bounds: Vec<f64>,
    /// The number of blocks read.
    read: usize,
    /// What is left of the last of them.
    rest: Vec<u64>,
    cells: u64,
}

impl Backlog {
    /// `bounds` has the lowest bound in each block.
    #[cfg_attr(not(feature = "checkpoint"), allow(dead_code))]
    pub(crate) fn new(
        source: Box<dyn SavedCells>,
        words: usize,
        mut bounds: Vec<f64>,
        cells: u64,
    ) -> Self {
        for index in (1..bounds.len()).rev() {
            bounds[index - 1] = bounds[index - 1].min(bounds[index]);
        }
        Self { source, words, bounds, read: 0, rest: Vec::new(), cells }
    }

    pub(super) fn cells(&self) -> u64 {
        self.cells
    }

    pub(super) fn lower_bound(&self) -> f64 {
        let unread = self.bounds.get(self.read).copied().unwrap_or(f64::INFINITY);
        Record::all(&self.rest, self.words).map(|record| record.rank.bound).fold(unread, f64::min)
    }

    /// Takes up to `count` records, and at least one if `count` and the backlog allow.
    pub(super) fn take(&mut self, count: usize) -> Result<Vec<u64>, Error> {
        if self.rest.is_empty() && self.read < self.bounds.len() {
            self.rest = self.source.block(self.read)?;
            self.read += 1;
        }
        let length = Record::HEAD + self.words;
        let count = count.min(self.rest.len() / length);
        self.cells -= count as u64;
        Ok(self.rest.drain(..count * length).collect())
    }

    /// Copies of all that is left.
    pub(super) fn blocks(&self) -> impl Iterator<Item = Result<Vec<u64>, Error>> {
        let unread = (self.read..self.bounds.len()).map(|index| self.source.block(index));
        std::iter::once(Ok(self.rest.clone())).chain(unread)
    }
}
