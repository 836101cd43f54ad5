//! How the memory limit is divided among the threads, and between work spaces and cells.

use super::settings::Settings;
use super::{Frontier, Strategy};

const DEFAULT_LIMIT: usize = 512 << 20;
/// This much of a work space is not counted, like the thread's stack.
const UNCOUNTED: usize = 1 << 20;
/// A thread is only started if this many cells fit in its share.
const LEAST_SHARE: usize = 8192;

#[derive(Clone, Copy)]
pub(super) struct Memory {
    limit: usize,
    /// What counts of one worker's bytes.
    pub(super) work_space: usize,
    cell: usize,
}

impl Memory {
    /// `None` if the limit does not hold one work space. The default grows to hold it.
    pub(super) fn new(strategy: &dyn Strategy, settings: &Settings) -> Option<Self> {
        let work_space = strategy.work_space().saturating_sub(UNCOUNTED);
        let default = DEFAULT_LIMIT.max(work_space.saturating_add(DEFAULT_LIMIT / 2));
        let limit = settings.memory_limit.unwrap_or(default);
        let cell = Frontier::cell_bytes(strategy.words());
        (work_space <= limit).then_some(Self { limit, work_space, cell })
    }

    /// Work spaces beyond the first may take half of the limit.
    pub(super) fn most_threads(self) -> usize {
        let least = self.work_space.saturating_add(LEAST_SHARE * self.cell);
        (self.limit / least).min(1 + self.limit / 2 / self.work_space.max(1)).max(1)
    }

    /// The bytes for the cells of each of this many threads.
    pub(super) fn for_cells(self, threads: usize) -> usize {
        self.limit / threads - self.work_space
    }
}
