//! The other processes of a search. Without any, each step here does nothing.
//!
//! All ranks work for the same time. Then they share their summaries and the incumbent, and each
//! passes cells to one other. No message is under way during a round, so the sum of the summaries
//! tells exactly whether work is left, and all ranks take the same decision from it.

use std::panic::RefUnwindSafe;

use super::pool::Pool;
use super::summary::Summary;
use super::{Incumbent, Record};
use crate::error::Error;

/// The cells that a rank passes on in every round, so that the best cells are spread over all.
const TRANSFER: u64 = 32;
/// The most that it adds for a rank that has far fewer.
const LARGEST_TRANSFER: u64 = 2048;

/// Connects processes.
pub(crate) trait World: Send + Sync + RefUnwindSafe {
    /// A channel of its own for one solve. All ranks call this together.
    fn connect(&self) -> Result<Box<dyn Communicator + '_>, Error>;
}

/// Blocking messages of words, in order between any two ranks.
pub(crate) trait Communicator {
    fn rank(&self) -> usize;
    fn count(&self) -> usize;
    /// The `words` of every rank, which are equally many, in the order of the ranks.
    fn gather(&self, words: &[u64]) -> Vec<u64>;
    /// The `words` of `root`.
    fn broadcast(&self, root: usize, words: Vec<u64>) -> Vec<u64>;
    fn send(&self, to: usize, words: &[u64]);
    fn receive(&self, from: usize) -> Vec<u64>;
    /// Sends and receives at once, so that a ring of ranks does not wait for itself.
    fn pass(&self, to: usize, words: &[u64], from: usize) -> Vec<u64>;
}

pub(super) struct Peers<'a> {
    communicator: Option<Box<dyn Communicator + 'a>>,
    /// Every rank's last summary.
    summaries: Vec<Summary>,
    /// Cells go to the rank this far ahead: 1, 2, 4 and so on in turn, so they reach all in few rounds.
    stride: usize,
}

impl<'a> Peers<'a> {
    /// The next step must be [`Peers::agree`].
    pub(super) fn connect(world: Option<&'a dyn World>) -> Result<Self, Error> {
        let communicator = world.map(World::connect).transpose()?.filter(|net| net.count() > 1);
        Ok(Self { communicator, summaries: Vec::new(), stride: 1 })
    }

    pub(super) fn count(&self) -> usize {
        self.communicator.as_ref().map_or(1, |communicator| communicator.count())
    }

    pub(super) fn is_first(&self) -> bool {
        self.communicator.as_ref().is_none_or(|communicator| communicator.rank() == 0)
    }

    pub(super) fn gather(&self, words: &[u64]) -> Vec<u64> {
        self.communicator
            .as_ref()
            .map_or_else(|| words.to_vec(), |communicator| communicator.gather(words))
    }

    /// The `words` of the first rank.
    pub(super) fn broadcast(&self, words: Vec<u64>) -> Vec<u64> {
        match &self.communicator {
            Some(communicator) => communicator.broadcast(0, words),
            None => words,
        }
    }

    /// The `words` of the rank with the lowest `key`.
    pub(super) fn of_lowest(&self, key: f64, words: Vec<u64>) -> Vec<u64> {
        let Some(communicator) = &self.communicator else { return words };
        let keys = communicator.gather(&[key.to_bits()]).into_iter().map(f64::from_bits);
        let lowest = keys.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        communicator.broadcast(lowest.map_or(0, |(rank, _)| rank), words)
    }

    /// Whether `flag` is set on any rank.
    pub(super) fn any(&self, flag: bool) -> bool {
        self.gather(&[u64::from(flag)]).contains(&1)
    }

    pub(super) fn send(&self, to: usize, words: &[u64]) {
        self.communicator.iter().for_each(|communicator| communicator.send(to, words));
    }

    /// The messages of one rank, up to an empty one.
    pub(super) fn stream_from(&self, from: usize) -> impl Iterator<Item = Vec<u64>> {
        let next =
            move || self.communicator.as_ref().map(|communicator| communicator.receive(from));
        std::iter::from_fn(next).take_while(|words| !words.is_empty())
    }

    /// On the first rank, the `blocks` of all ranks, to be read to the end. On the others, none.
    pub(super) fn gather_blocks(
        &self,
        mut blocks: impl Iterator<Item = Vec<u64>>,
    ) -> impl Iterator<Item = Vec<u64>> {
        if !self.is_first() {
            blocks.by_ref().chain([Vec::new()]).for_each(|block| self.send(0, &block));
        }
        let senders = if self.is_first() { self.count() } else { 1 };
        blocks.chain((1..senders).flat_map(|rank| self.stream_from(rank)))
    }

    /// Fails on every rank if `result` has failed on one.
    pub(super) fn agree<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        let Some(communicator) = &self.communicator else { return result };
        let failures = communicator.gather(&[u64::from(result.is_err())]);
        let Some(rank) = failures.iter().position(|&failed| failed != 0) else { return result };
        let text = result.as_ref().err().map(Error::to_string).unwrap_or_default();
        let words = communicator.broadcast(rank, text.chars().map(u64::from).collect());
        let text: String = words.iter().filter_map(|&word| char::from_u32(word as u32)).collect();
        result.and(Err(Error::Ranks { reason: format!("rank {rank} failed: {text}") }))
    }

    /// Checks that all ranks have the same value for each of the named `terms`.
    pub(super) fn compare(&self, terms: &[(&str, u64)]) -> Result<(), Error> {
        let all = self.gather(&terms.iter().map(|term| term.1).collect::<Vec<_>>());
        let differs = (0..all.len()).find(|&at| all[at] != all[at % terms.len()]);
        differs.map_or(Ok(()), |at| {
            let (rank, name) = (at / terms.len(), terms[at % terms.len()].0);
            Err(Error::Ranks { reason: format!("ranks 0 and {rank} differ in their {name}") })
        })
    }

    /// The summary of all ranks. Afterwards each has the best incumbent.
    pub(super) fn synchronize(&mut self, own: Summary, incumbent: &Incumbent<'_>) -> Summary {
        let Some(communicator) = &self.communicator else { return own };
        let words = own.encode();
        self.summaries =
            communicator.gather(&words).chunks(words.len()).map(Summary::decode).collect();
        let mut sum = self.summaries.iter().copied().reduce(Summary::join).unwrap_or(own);
        sum.stats.elapsed = own.stats.elapsed;
        if self.summaries.iter().any(|summary| summary.upper > sum.upper) {
            let finder = self.summaries.iter().position(|summary| summary.upper == sum.upper);
            let point = incumbent.point().into_iter().flatten().map(f64::to_bits).collect();
            let point = communicator.broadcast(finder.unwrap_or(0), point);
            incumbent.offer(sum.upper, point.into_iter().map(f64::from_bits));
        }
        sum
    }

    /// Whether so many ranks are without work that the next round should be short.
    pub(super) fn many_idle(&self) -> bool {
        let idle = self.summaries.iter().filter(|summary| summary.waiting == 0).count();
        16 * idle > self.count()
    }

    /// Passes every second of the best cells to another rank, and takes in those of a third.
    pub(super) fn exchange(&mut self, pool: &mut Pool<'_>, words: usize) {
        let Some(communicator) = &self.communicator else { return };
        let (rank, count) = (communicator.rank(), communicator.count());
        let (to, from) = ((rank + self.stride) % count, (rank + count - self.stride) % count);
        self.stride = if 2 * self.stride < count { 2 * self.stride } else { 1 };
        let (own, other) = (&self.summaries[rank], &self.summaries[to]);
        let surplus = own.waiting.saturating_sub(2 * other.waiting) / 2;
        let space = if other.waiting == 0 { other.room.max(TRANSFER) } else { other.room };
        let size = (TRANSFER + surplus.min(LARGEST_TRANSFER)).min(space) as usize;
        let table = pool.collect((2 * size).div_ceil(pool.threads.len()));
        let (mut kept, mut sent) = (Vec::new(), Vec::new());
        for (turn, record) in Record::all(&table, words).enumerate() {
            let given = turn % 2 == 1 && turn < 2 * size;
            record.append_to(if given { &mut sent } else { &mut kept });
        }
        kept.extend(communicator.pass(to, &sent, from));
        pool.distribute(Record::all(&kept, words));
    }
}
