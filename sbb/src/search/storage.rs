//! What the loop asks of a place where a search is kept, and how it goes on from there.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::record::parcels;
use super::tally::Tally;
use super::{Record, Search, Strategy};
use crate::error::Error;
use crate::problem::Problem;
use crate::problem::solution::Stats;
use crate::search::settings::Settings;

pub(crate) trait Storage: Send + Sync + RefUnwindSafe {
    /// The time from the end of one save to the next.
    fn period(&self) -> Duration;

    /// Another place, for a second search in the same call.
    fn beside(&self, suffix: &str) -> Arc<dyn Storage>;

    /// Claims the place, and checks what it holds against this search.
    fn open(
        &self,
        strategy: &dyn Strategy,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<(Box<dyn Archive>, Option<Saved>), Error>;
}

pub(crate) trait Archive {
    /// Replaces what is kept, wholly or not at all.
    fn save(
        &self,
        state: &State,
        parcels: &mut dyn Iterator<Item = Result<Vec<u64>, Error>>,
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

/// Parcels of cells that stay readable while later saves replace them.
pub(crate) trait Shelf {
    fn parcel(&self, index: usize) -> Result<Vec<u64>, Error>;
}

/// The saved cells that are not yet in memory. A search so resumes with any memory limit.
pub(crate) struct Backlog {
    shelf: Box<dyn Shelf>,
    words: usize,
    /// For each parcel, the lowest bound in it and in all after it.
    bounds: Vec<f64>,
    /// The number of parcels read.
    read: usize,
    /// What is left of the last of them.
    rest: Vec<u64>,
    cells: u64,
}

impl Backlog {
    /// `bounds` has the lowest bound in each parcel.
    #[cfg_attr(not(feature = "checkpoint"), allow(dead_code))]
    pub(crate) fn new(
        shelf: Box<dyn Shelf>,
        words: usize,
        mut bounds: Vec<f64>,
        cells: u64,
    ) -> Self {
        for index in (1..bounds.len()).rev() {
            bounds[index - 1] = bounds[index - 1].min(bounds[index]);
        }
        Self { shelf, words, bounds, read: 0, rest: Vec::new(), cells }
    }

    pub(super) fn cells(&self) -> u64 {
        self.cells
    }

    pub(super) fn lower_bound(&self) -> f64 {
        let unread = self.bounds.get(self.read).copied().unwrap_or(f64::INFINITY);
        Record::all(&self.rest, self.words).map(|record| record.rank.bound).fold(unread, f64::min)
    }

    /// Takes up to `count` records, and at least one if `count` and the backlog allow.
    fn take(&mut self, count: usize) -> Result<Vec<u64>, Error> {
        if self.rest.is_empty() && self.read < self.bounds.len() {
            self.rest = self.shelf.parcel(self.read)?;
            self.read += 1;
        }
        let length = Record::HEAD + self.words;
        let count = count.min(self.rest.len() / length);
        self.cells -= count as u64;
        Ok(self.rest.drain(..count * length).collect())
    }

    /// Copies of all that is left.
    pub(super) fn parcels(&self) -> impl Iterator<Item = Result<Vec<u64>, Error>> {
        let unread = (self.read..self.bounds.len()).map(|index| self.shelf.parcel(index));
        std::iter::once(Ok(self.rest.clone())).chain(unread)
    }
}

/// When to save, and how long that takes.
pub(super) struct Schedule {
    period: Duration,
    last: Instant,
    /// A cautious guess until a large save has been timed.
    pub(super) seconds_per_byte: f64,
}

impl Schedule {
    pub(super) fn new(period: Duration) -> Self {
        Self { period, last: Instant::now(), seconds_per_byte: 1e-8 }
    }

    pub(super) fn due(&self) -> bool {
        self.last.elapsed() >= self.period
    }
}

impl Search<'_> {
    /// Takes over a saved search, on the first rank.
    pub(super) fn resume(&mut self, Saved { state, backlog }: Saved) {
        if let Some((value, point)) = state.best {
            self.incumbent.offer(value, point);
        }
        self.team.members[0].context.frontier.settle(state.floor);
        self.earlier = state.stats;
        self.backlog = Some(backlog);
    }

    /// Gives each of the other ranks a share of the backlog.
    pub(super) fn scatter(&mut self) -> Result<(), Error> {
        let rooms = self.peers.gather(&[self.team.room() as u64]);
        let Some(backlog) = &mut self.backlog else {
            for parcel in self.peers.stream_from(0) {
                self.team.hand_out(Record::all(&parcel, self.strategy.words()));
            }
            return Ok(());
        };
        let (share, mut result) = (backlog.cells / rooms.len() as u64, Ok(()));
        for (rank, room) in rooms.into_iter().enumerate().skip(1) {
            let kept = backlog.cells - share.min(room);
            while backlog.cells > kept && result.is_ok() {
                let parcel = backlog.take((backlog.cells - kept) as usize);
                result = parcel.map(|parcel| self.peers.send(rank, &parcel));
            }
            self.peers.send(rank, &[]);
        }
        result
    }

    /// Moves cells from the backlog into memory, as far as there is room, and until `end`.
    pub(super) fn refill(&mut self, end: Instant) -> Result<(), Error> {
        let Some(backlog) = &mut self.backlog else { return Ok(()) };
        while backlog.cells > 0 {
            let room = self.team.room().max(usize::from(self.team.waiting() == 0));
            if room == 0 || self.team.overflows() || Instant::now() >= end {
                return Ok(());
            }
            self.team.hand_out(Record::all(&backlog.take(room)?, self.strategy.words()));
        }
        self.backlog = None;
        Ok(())
    }

    /// Streams the cells of all ranks to the first, which saves them. It leaves the frontiers as
    /// they are, so that saving never changes the course of a search.
    pub(super) fn save(&mut self, tally: &Tally) -> Result<(), Error> {
        let Some(schedule) = &mut self.schedule else { return Ok(()) };
        let (begun, cutoff, words) =
            (Instant::now(), self.incumbent.cutoff(), self.strategy.words());
        let bounds = self.team.records().map(|record| record.rank.bound);
        let floor = bounds.filter(|&bound| bound >= cutoff).fold(tally.floor, f64::min);
        let floors = self.peers.gather(&[floor.to_bits()]).into_iter().map(f64::from_bits);
        let state = State {
            best: self.incumbent.point().map(|point| (tally.upper, point)),
            floor: floors.fold(floor, f64::min),
            stats: tally.stats,
        };
        let own = parcels(self.team.records().filter(|record| record.rank.bound < cutoff), words);
        let mut foreign = self.peers.funnel(own);
        let result = self.archive.as_ref().map_or(Ok(()), |archive| {
            let backlog = self.backlog.iter().flat_map(Backlog::parcels);
            archive.save(&state, &mut foreign.by_ref().map(Ok).chain(backlog))
        });
        // After a failure the other ranks are still sending.
        foreign.for_each(drop);
        let result = self.peers.agree(result);
        let bytes = tally.cells_kept() as f64 * (8 * (Record::HEAD + words)) as f64;
        if bytes > 1e6 {
            schedule.seconds_per_byte = begun.elapsed().as_secs_f64() / bytes;
        }
        schedule.last = Instant::now();
        result
    }
}
