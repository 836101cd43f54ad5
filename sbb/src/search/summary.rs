//! The state of a search between two rounds, in a few numbers that add up over ranks.

use crate::arithmetic::Interval;
use crate::problem::solution::{Stats, Status};

/// The limits that one rank may meet alone. The last goes first if they meet several.
const LIMITS: [Status; 3] = [Status::MemoryLimit, Status::TimeLimit, Status::Interrupted];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// The incumbent's value.
    pub(super) upper: f64,
    /// A lower bound on all cells, waiting or given up.
    pub(super) lower: f64,
    /// A lower bound on the cells that get no more work.
    pub(super) floor: f64,
    /// A lower bound on the whole problem that does not rest on the cells.
    pub(super) proven: f64,
    pub(super) waiting: u64,
    /// The cells in memory, waiting or finished.
    pub(super) held: u64,
    /// How many more fit before the search goes depth first.
    pub(super) room: u64,
    /// One of [`LIMITS`].
    pub(super) limit: Option<Status>,
    /// A checkpoint is due.
    pub(super) save: bool,
    /// An error must be passed on.
    pub(super) failed: bool,
    pub(super) stats: Stats,
}

impl Summary {
    pub(super) fn enclosure(&self) -> Interval {
        Interval::raw(self.lower.min(self.upper), self.upper)
    }

    /// With what `proven` implies for the cells, of which none needs work from `cutoff` on.
    pub(super) fn tightened(self, cutoff: f64) -> Self {
        Self {
            lower: self.lower.max(self.proven),
            floor: self.floor.max(self.proven),
            waiting: if self.proven >= cutoff { 0 } else { self.waiting },
            ..self
        }
    }

    /// About how many cells a save or a merge must go through.
    pub(super) fn cells_kept(&self) -> u64 {
        self.held.max(self.waiting)
    }

    fn limit_code(&self) -> u64 {
        LIMITS.iter().position(|&limit| Some(limit) == self.limit).map_or(0, |at| at as u64 + 1)
    }

    pub(super) fn join(mut self, other: Self) -> Self {
        self.stats.absorb(&other.stats);
        self.stats.peak_memory = self.stats.peak_memory.saturating_add(other.stats.peak_memory);
        Self {
            upper: self.upper.min(other.upper),
            lower: self.lower.min(other.lower),
            floor: self.floor.min(other.floor),
            proven: self.proven.max(other.proven),
            waiting: self.waiting + other.waiting,
            held: self.held + other.held,
            room: self.room + other.room,
            limit: if other.limit_code() > self.limit_code() { other.limit } else { self.limit },
            save: self.save || other.save,
            failed: self.failed || other.failed,
            stats: self.stats,
        }
    }

    pub(super) fn encode(mut self) -> Vec<u64> {
        let mut words =
            [self.upper, self.lower, self.floor, self.proven].map(f64::to_bits).to_vec();
        let flags = self.limit_code() << 2 | u64::from(self.save) << 1 | u64::from(self.failed);
        words.extend([self.waiting, self.held, self.room, flags, self.stats.peak_memory as u64]);
        words.extend(self.stats.counters().map(|(_, count)| *count));
        words
    }

    /// The inverse of [`Summary::encode`], but for the time, which each rank keeps itself.
    pub(super) fn decode(words: &[u64]) -> Self {
        let flags = words[7];
        let mut stats = Stats { peak_memory: words[8] as usize, ..Stats::default() };
        stats.counters().zip(&words[9..]).for_each(|((_, count), word)| *count = *word);
        Self {
            upper: f64::from_bits(words[0]),
            lower: f64::from_bits(words[1]),
            floor: f64::from_bits(words[2]),
            proven: f64::from_bits(words[3]),
            waiting: words[4],
            held: words[5],
            room: words[6],
            limit: (flags as usize >> 2).checked_sub(1).map(|at| LIMITS[at]),
            save: flags & 2 != 0,
            failed: flags & 1 != 0,
            stats,
        }
    }
}
