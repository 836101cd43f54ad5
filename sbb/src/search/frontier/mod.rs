//! The cells that wait, best first while memory lasts.
//!
//! When memory is short, the *worst* cells are searched to the end, depth first, and then the search
//! goes on best first in the room that this has made. They have the smallest trees. A dive into the
//! best cell instead would stall the lower bound, and with a poor incumbent might never come back.

mod queue;
mod store;
#[cfg(test)]
mod tests;

use super::{Fate, Rank, Record, Trace};
use crate::arithmetic::prefetch;
use queue::{Entry, Queue};
use store::Store;

/// One thread's cells. A cell is a fixed number of words that only its strategy understands.
pub(crate) struct Frontier {
    words: usize,
    store: Store,
    best_first: Queue,
    depth_first: Vec<Entry>,
    /// Whether cells come from `depth_first` and go there.
    diving: bool,
    /// How much of `depth_first` is older than the last step.
    ordered: usize,
    /// Cells that may hold a minimizer and need no more work.
    finished: Vec<Entry>,
    /// The lowest bound of all that was dropped by its bound, is finished or is too small to split.
    floor: f64,
    /// The retired cell with the lowest bound.
    retired: Option<(f64, Vec<u64>)>,
    /// How many cells fit in the memory limit.
    capacity: usize,
    /// From this many cells on, the rest of the memory is kept for a depth-first search.
    threshold: usize,
    /// The cutoff of the last purge.
    purged: f64,
    /// Only while a picture is being drawn.
    pub(super) trace: Option<Box<Trace>>,
}

impl Frontier {
    pub(crate) fn new(words: usize, bytes: usize) -> Self {
        let capacity = (bytes / Self::cell_bytes(words)).min(u32::MAX as usize / 2);
        Self {
            words,
            store: Store::new(words),
            best_first: Queue::default(),
            depth_first: Vec::new(),
            diving: false,
            ordered: 0,
            finished: Vec::new(),
            floor: f64::INFINITY,
            retired: None,
            capacity,
            threshold: capacity - (capacity / 8).max(4096).min(capacity / 4 * 3),
            purged: f64::INFINITY,
            trace: None,
        }
    }

    /// With room for the queue and the free list to have doubled.
    pub(super) fn cell_bytes(words: usize) -> usize {
        8 * words + 2 * (size_of::<Entry>() + size_of::<u32>())
    }

    /// The bytes in use at the peak.
    pub(crate) fn peak_memory(&self) -> usize {
        self.store.peak() * Self::cell_bytes(self.words)
    }

    /// The number of cells that still need work.
    #[inline]
    pub(crate) fn waiting(&self) -> usize {
        self.best_first.len() + self.depth_first.len()
    }

    #[inline]
    pub(super) fn held(&self) -> usize {
        self.waiting() + self.finished.len()
    }

    /// How many more cells it takes before it goes depth first.
    #[inline]
    pub(super) fn room(&self) -> usize {
        self.threshold.saturating_sub(self.held())
    }

    /// Whether the cells below `cutoff` exceed the memory limit.
    #[inline]
    pub(super) fn overflows(&mut self, cutoff: f64) -> bool {
        if self.held() > self.capacity && cutoff < self.purged {
            self.purge(cutoff);
        }
        self.held() > self.capacity
    }

    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    /// A lower bound on everything that this frontier has been given and has not given away.
    pub(crate) fn lower_bound(&self) -> f64 {
        let entries = self.best_first.peek().into_iter().chain(&self.depth_first);
        entries.map(|entry| entry.bound()).fold(self.floor, f64::min)
    }

    /// The bound of the next cell, unless memory is short.
    #[inline]
    pub(crate) fn best_first_bound(&self) -> Option<f64> {
        self.best_first.peek().filter(|_| !self.diving).map(|entry| entry.bound())
    }

    /// The cell with the lowest bound among those that wait or were retired, with that bound.
    pub(super) fn weakest(&self) -> Option<(f64, &[u64])> {
        let retired = self.retired.iter().map(|(bound, cell)| (*bound, &cell[..]));
        let waiting = self.best_first.peek().into_iter().chain(&self.depth_first);
        let waiting = waiting.map(|entry| (entry.bound(), self.store.get(entry.place())));
        retired.chain(waiting).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    pub(super) fn note_retired(&mut self, bound: f64, cell: &[u64]) {
        let bound = if bound.is_nan() { f64::NEG_INFINITY } else { bound };
        if self.retired.as_ref().is_none_or(|lowest| bound < lowest.0) {
            self.retired = Some((bound, cell.to_vec()));
        }
    }

    /// Starts anew with `bytes`, but knowing all that was given up. Returns the cells.
    pub(super) fn resize(&mut self, bytes: usize) -> Self {
        let (floor, retired, trace) = (self.floor, self.retired.take(), self.trace.take());
        std::mem::replace(self, Self { floor, retired, trace, ..Self::new(self.words, bytes) })
    }

    /// Records that points were given up, all with values of at least `bound`.
    #[inline]
    pub(crate) fn settle(&mut self, bound: f64) {
        self.floor = if bound.is_nan() { f64::NEG_INFINITY } else { self.floor.min(bound) };
    }

    /// Gives up a cell, whose bound still counts.
    #[inline]
    pub(super) fn discard(&mut self, bound: f64, cell: &[u64], fate: Fate) {
        self.settle(bound);
        if let Some(trace) = &mut self.trace {
            trace.add_packed(fate, cell);
        }
    }

    /// Queues a cell, unless its bound reaches `cutoff`.
    #[inline]
    pub(crate) fn push(&mut self, rank: Rank, cell: &[u64], cutoff: f64) {
        if rank.bound >= cutoff {
            return self.discard(rank.bound, cell, Fate::Bound);
        }
        let entry = self.put(rank, cell);
        if self.diving { self.depth_first.push(entry) } else { self.best_first.push(entry) }
    }

    /// Chooses where the cells of a worker's next step come from.
    #[inline]
    pub(super) fn prepare(&mut self, cutoff: f64) {
        self.diving = !self.depth_first.is_empty();
        if self.diving {
            // A dive goes on with the best of the newest cells.
            self.depth_first[self.ordered..].sort_unstable();
        } else if self.room() == 0 {
            self.make_room(cutoff);
        }
        self.ordered = self.depth_first.len();
    }

    /// Starts a dive into the worst sixteenth, which pays for going through all the cells.
    #[cold]
    fn make_room(&mut self, cutoff: f64) {
        if cutoff < self.purged {
            self.purge(cutoff);
        }
        let count = self.best_first.len().div_ceil(16).saturating_sub(self.room());
        if count > 0 {
            self.best_first.take_worst(count, &mut self.depth_first);
            self.depth_first.sort_unstable_by(|a, b| b.cmp(a));
            self.diving = true;
        }
    }

    /// Sets a cell aside as a place of minimizers.
    pub(crate) fn finish(&mut self, rank: Rank, cell: &[u64]) {
        self.settle(rank.bound);
        let entry = self.put(rank, cell);
        self.finished.push(entry);
    }

    /// Takes in a cell from elsewhere. It never joins a dive, which it would only make longer.
    pub(super) fn import(&mut self, Record { rank, finished, cell }: Record<'_>, cutoff: f64) {
        if rank.bound >= cutoff {
            self.discard(rank.bound, cell, Fate::Bound);
        } else if finished {
            self.finish(rank, cell);
        } else {
            let entry = self.put(rank, cell);
            self.best_first.push(entry);
        }
    }

    /// Takes the next cell whose bound is below `cutoff`. Its words last until the next change.
    #[inline]
    pub(crate) fn pop(&mut self, cutoff: f64) -> Option<(Rank, &[u64])> {
        loop {
            let next = if self.diving { self.depth_first.pop() } else { self.best_first.pop() };
            self.ordered = self.ordered.min(self.depth_first.len());
            let entry = next?;
            if entry.bound() < cutoff {
                self.store.release(entry.place());
                return Some((entry.rank(), self.store.get(entry.place())));
            }
            self.settle(entry.bound());
            cut(&mut self.store, &mut self.trace, entry);
            if !self.diving && self.best_first.peek().is_some_and(|next| next.bound() >= cutoff) {
                self.purge(cutoff);
            }
        }
    }

    /// Has the processor look up the pages of the next `count` cells, all at once. Singly, each
    /// lookup would stall it.
    #[inline]
    pub(crate) fn locate(&self, count: usize) {
        for entry in (0..count).map_while(|better| self.best_first.upcoming(better)) {
            prefetch(&self.store.get(entry.place())[..1]);
        }
    }

    /// Starts to fetch the cell that comes after `better` others, so that it is in the cache by then.
    #[inline]
    pub(crate) fn anticipate(&self, better: usize) {
        if let Some(entry) = self.best_first.upcoming(better).filter(|_| !self.diving) {
            prefetch(self.store.get(entry.place()));
        }
    }

    /// Moves up to `count` cells to `block`: the best, then the oldest and so largest of a dive.
    pub(super) fn export(&mut self, count: usize, block: &mut Vec<u64>) {
        let queued = count.min(self.best_first.len());
        let diving = (count - queued).min(self.depth_first.len());
        let best = std::iter::from_fn(|| self.best_first.pop()).take(queued);
        for entry in best.chain(self.depth_first.drain(..diving)) {
            let cell = self.store.get(entry.place());
            Record { rank: entry.rank(), finished: false, cell }.append_to(block);
            self.store.release(entry.place());
        }
        self.ordered = self.ordered.saturating_sub(diving);
    }

    /// Every cell held, a dive's newest first.
    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let waiting = self.depth_first.iter().rev().chain(self.best_first.iter());
        let all =
            waiting.map(|entry| (entry, false)).chain(self.finished.iter().map(|e| (e, true)));
        all.map(|(entry, finished)| Record {
            rank: entry.rank(),
            finished,
            cell: self.store.get(entry.place()),
        })
    }

    /// The cut-off test: drops every cell whose bound reaches `cutoff`.
    pub(crate) fn purge(&mut self, cutoff: f64) {
        let mut keep = |entry: &Entry| {
            if entry.bound() >= cutoff {
                self.floor = self.floor.min(entry.bound());
                cut(&mut self.store, &mut self.trace, *entry);
            }
            entry.bound() < cutoff
        };
        self.best_first.retain(&mut keep);
        self.depth_first.retain(&mut keep);
        self.finished.retain(&mut keep);
        self.ordered = self.ordered.min(self.depth_first.len());
        self.purged = cutoff;
    }

    #[inline]
    fn put(&mut self, rank: Rank, cell: &[u64]) -> Entry {
        let bound = if rank.bound.is_nan() { f64::NEG_INFINITY } else { rank.bound };
        Entry::new(Rank { bound, ..rank }, self.store.put(cell))
    }
}

/// Frees a cell that the cut-off test has dropped.
#[inline]
fn cut(store: &mut Store, trace: &mut Option<Box<Trace>>, entry: Entry) {
    store.release(entry.place());
    if let Some(trace) = trace {
        trace.add_packed(Fate::Bound, store.get(entry.place()));
    }
}
