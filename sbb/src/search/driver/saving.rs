//! Saving a search, and going on from a saved one.

use std::time::{Duration, Instant};

use super::Search;
use crate::error::Error;
use crate::search::record::{Record, blocks};
use crate::search::storage::{Backlog, Saved, State};
use crate::search::summary::Summary;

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
        self.pool.threads[0].context.frontier.settle(state.floor);
        self.earlier = state.stats;
        self.backlog = Some(backlog);
    }

    /// Gives each of the other ranks a share of the backlog.
    pub(super) fn scatter(&mut self) -> Result<(), Error> {
        let rooms = self.peers.gather(&[self.pool.room() as u64]);
        let Some(backlog) = &mut self.backlog else {
            for block in self.peers.stream_from(0) {
                self.pool.distribute(Record::all(&block, self.strategy.words()));
            }
            return Ok(());
        };
        let (share, mut result) = (backlog.cells() / rooms.len() as u64, Ok(()));
        for (rank, room) in rooms.into_iter().enumerate().skip(1) {
            let kept = backlog.cells() - share.min(room);
            while backlog.cells() > kept && result.is_ok() {
                let block = backlog.take((backlog.cells() - kept) as usize);
                result = block.map(|block| self.peers.send(rank, &block));
            }
            self.peers.send(rank, &[]);
        }
        result
    }

    /// Moves cells from the backlog into memory, as far as there is room, and until `end`.
    pub(super) fn refill(&mut self, end: Instant) -> Result<(), Error> {
        let Some(backlog) = &mut self.backlog else { return Ok(()) };
        while backlog.cells() > 0 {
            let room = self.pool.room().max(usize::from(self.pool.waiting() == 0));
            if room == 0 || self.pool.overflows() || Instant::now() >= end {
                return Ok(());
            }
            self.pool.distribute(Record::all(&backlog.take(room)?, self.strategy.words()));
        }
        self.backlog = None;
        Ok(())
    }

    /// Streams the cells of all ranks to the first, which saves them. It leaves the frontiers as
    /// they are, so that saving never changes the course of a search.
    pub(super) fn save(&mut self, summary: &Summary) -> Result<(), Error> {
        let Some(schedule) = &mut self.schedule else { return Ok(()) };
        let (begun, cutoff, words) =
            (Instant::now(), self.incumbent.cutoff(), self.strategy.words());
        let bound = |record: &Record<'_>| record.rank.bound.max(summary.proven);
        let bounds = self.pool.records().map(|record| bound(&record));
        let floor = bounds.filter(|&bound| bound >= cutoff).fold(summary.floor, f64::min);
        let floors = self.peers.gather(&[floor.to_bits()]).into_iter().map(f64::from_bits);
        let state = State {
            best: self.incumbent.point().map(|point| (summary.upper, point)),
            floor: floors.fold(floor, f64::min),
            stats: summary.stats,
        };
        let own = blocks(self.pool.records().filter(|record| bound(record) < cutoff), words);
        let inform = |_: &Vec<u64>| self.settings.keep_observers_informed();
        let mut foreign = self.peers.gather_blocks(own).inspect(inform);
        let result = self.archive.as_ref().map_or(Ok(()), |archive| {
            let backlog = self.backlog.iter().flat_map(Backlog::blocks);
            archive.save(&state, &mut foreign.by_ref().map(Ok).chain(backlog))
        });
        // After a failure the other ranks are still sending.
        foreign.for_each(drop);
        let result = self.peers.agree(result);
        let bytes = summary.cells_kept() as f64 * (8 * (Record::HEAD + words)) as f64;
        if bytes > 1e6 {
            schedule.seconds_per_byte = begun.elapsed().as_secs_f64() / bytes;
        }
        schedule.last = Instant::now();
        result
    }
}
