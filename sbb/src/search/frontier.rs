//! The cells that wait, best first while memory lasts and depth first beyond that.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A cell's place in the queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rank {
    /// A lower bound on the objective in the cell.
    pub(crate) bound: f64,
    /// Among equal bounds the lowest goes first.
    pub(crate) tie: f32,
}

#[derive(Clone, Copy)]
struct Entry {
    bound: f64,
    tie: f32,
    index: u32,
}

impl Entry {
    fn rank(self) -> Rank {
        Rank { bound: self.bound, tie: self.tie }
    }
}

impl Ord for Entry {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.bound == other.bound {
            other.tie.total_cmp(&self.tie)
        } else if other.bound < self.bound {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}

impl PartialOrd for Entry {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}

/// One thread's cells. A cell is a fixed number of words that only its strategy understands.
pub(crate) struct Frontier {
    words: usize,
    store: Vec<u64>,
    free: Vec<u32>,
    best_first: BinaryHeap<Entry>,
    depth_first: Vec<Entry>,
    /// Cells that may hold a minimizer and need no more work.
    finished: Vec<Entry>,
    /// The lowest bound of all that was dropped by its bound or is too small to split.
    floor: f64,
    /// How many cells fit in the memory limit.
    capacity: usize,
    /// The cutoff of the last purge, and the pushes since.
    purged: (f64, usize),
}

impl Frontier {
    pub(crate) fn new(words: usize, bytes: usize) -> Self {
        let mut frontier = Self {
            words,
            store: Vec::new(),
            free: Vec::new(),
            best_first: BinaryHeap::new(),
            depth_first: Vec::new(),
            finished: Vec::new(),
            floor: f64::INFINITY,
            capacity: 0,
            purged: (f64::INFINITY, 0),
        };
        frontier.limit(bytes);
        frontier
    }

    /// With room for the queue and the free list to have doubled.
    fn cell_bytes(&self) -> usize {
        8 * self.words + 2 * (size_of::<Entry>() + size_of::<u32>())
    }

    pub(crate) fn limit(&mut self, bytes: usize) {
        self.capacity = (bytes / self.cell_bytes()).min(u32::MAX as usize / 2);
    }

    /// The bytes in use at the peak.
    pub(crate) fn memory(&self) -> usize {
        self.store.len() / self.words * self.cell_bytes()
    }

    /// The number of cells that still need work.
    #[inline]
    pub(crate) fn waiting(&self) -> usize {
        self.best_first.len() + self.depth_first.len()
    }

    #[inline]
    fn held(&self) -> usize {
        self.waiting() + self.finished.len()
    }

    #[inline]
    pub(crate) fn overflows(&self) -> bool {
        self.held() > self.capacity
    }

    /// Whether the rest of the memory must be kept for the path of a depth-first search.
    #[inline]
    fn crowded(&self) -> bool {
        let reserve = (self.capacity / 16).max(4096).min(self.capacity / 4 * 3);
        self.held() + reserve >= self.capacity
    }

    pub(crate) fn floor(&self) -> f64 {
        self.floor
    }

    /// A lower bound on everything that this frontier has ever been given.
    pub(crate) fn lower_bound(&self) -> f64 {
        let entries =
            self.best_first.peek().into_iter().chain(&self.depth_first).chain(&self.finished);
        entries.map(|entry| entry.bound).fold(self.floor, f64::min)
    }

    /// Records that points were given up, all with values of at least `bound`.
    #[inline]
    pub(crate) fn settle(&mut self, bound: f64) {
        self.floor = if bound.is_nan() { f64::NEG_INFINITY } else { self.floor.min(bound) };
    }

    /// Queues a cell, unless its bound reaches `cutoff`.
    #[inline]
    pub(crate) fn push(&mut self, rank: Rank, cell: &[u64], cutoff: f64) {
        // At the edge of overflow no split can raise a bound.
        if rank.bound >= cutoff.min(f64::MAX / 2.0) {
            return self.settle(rank.bound);
        }
        self.purged.1 += 1;
        if self.crowded() && cutoff < self.purged.0 && self.purged.1 > self.held() / 4 {
            self.purge(cutoff);
        }
        let entry = self.put(rank, cell);
        if self.crowded() { self.depth_first.push(entry) } else { self.best_first.push(entry) }
    }

    /// Sets a cell aside as a place of minimizers.
    pub(crate) fn finish(&mut self, rank: Rank, cell: &[u64]) {
        let entry = self.put(rank, cell);
        self.finished.push(entry);
    }

    /// Takes the next cell whose bound is below `cutoff`. Its words last until the next change.
    #[inline]
    pub(crate) fn pop(&mut self, cutoff: f64) -> Option<(Rank, &[u64])> {
        loop {
            let entry = self.depth_first.pop().or_else(|| self.best_first.pop())?;
            self.free.push(entry.index);
            if entry.bound < cutoff {
                return Some((entry.rank(), self.cell(entry)));
            }
            self.settle(entry.bound);
            if self.depth_first.is_empty()
                && self.best_first.peek().is_some_and(|next| next.bound >= cutoff)
            {
                self.purge(cutoff);
            }
        }
    }

    /// Takes a cell to give away: the best one, or else the oldest and so largest of a dive.
    pub(crate) fn donate(&mut self) -> Option<(Rank, Vec<u64>)> {
        let oldest = |dive: &mut Vec<Entry>| (!dive.is_empty()).then(|| dive.remove(0));
        let entry = self.best_first.pop().or_else(|| oldest(&mut self.depth_first))?;
        self.free.push(entry.index);
        Some((entry.rank(), self.cell(entry).to_vec()))
    }

    pub(crate) fn waiting_cells(&self) -> impl Iterator<Item = (Rank, &[u64])> {
        self.best_first
            .iter()
            .chain(&self.depth_first)
            .map(|&entry| (entry.rank(), self.cell(entry)))
    }

    pub(crate) fn finished_cells(&self) -> impl Iterator<Item = (Rank, &[u64])> {
        self.finished.iter().map(|&entry| (entry.rank(), self.cell(entry)))
    }

    /// The cut-off test: drops every cell whose bound reaches `cutoff`.
    pub(crate) fn purge(&mut self, cutoff: f64) {
        let (free, floor) = (&mut self.free, &mut self.floor);
        let mut keep = |entry: &Entry| {
            if entry.bound >= cutoff {
                free.push(entry.index);
                *floor = floor.min(entry.bound);
            }
            entry.bound < cutoff
        };
        self.best_first.retain(&mut keep);
        self.depth_first.retain(&mut keep);
        self.finished.retain(&mut keep);
        self.purged = (cutoff, 0);
    }

    #[inline]
    fn cell(&self, entry: Entry) -> &[u64] {
        &self.store[entry.index as usize * self.words..][..self.words]
    }

    #[inline]
    fn put(&mut self, rank: Rank, cell: &[u64]) -> Entry {
        let bound = if rank.bound.is_nan() { f64::NEG_INFINITY } else { rank.bound };
        let index = if let Some(index) = self.free.pop() {
            self.store[index as usize * self.words..][..self.words].copy_from_slice(cell);
            index
        } else {
            let count = self.store.len() / self.words;
            if self.store.len() == self.store.capacity() {
                // Doubling, but not past the limit.
                let more = count.min(self.capacity.saturating_sub(count)).max(16);
                self.store.reserve_exact(more * self.words);
            }
            self.store.extend_from_slice(cell);
            count as u32
        };
        Entry { bound, tie: rank.tie, index }
    }
}
