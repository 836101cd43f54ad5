//! The other processes of a search. Without any, each step here does nothing.
//!
//! All ranks work for the same time, and then meet: they share their tallies and the incumbent,
//! and each passes cells to one other. No message is under way during a round, so the sum of the
//! tallies tells exactly whether work is left, and all ranks take the same decision from it.

use std::panic::RefUnwindSafe;

use super::tally::Tally;
use super::team::Team;
use super::{Incumbent, Record};
use crate::error::Error;
use crate::search::settings::Settings;

/// The cells that a rank passes on in every round, so that the best cells are spread over all.
const GIFT: u64 = 32;
/// The most that it adds for a rank that has far fewer.
const LARGEST_GIFT: u64 = 2048;

/// Connects processes.
pub(crate) trait Fabric: Send + Sync + RefUnwindSafe {
    /// A channel of its own for one solve. All ranks call this together.
    fn connect(&self) -> Result<Box<dyn Network + '_>, Error>;

    /// How often this rank has connected.
    fn connections(&self) -> u64;
}

/// Blocking messages of words, in order between any two ranks.
pub(crate) trait Network {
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
    network: Option<Box<dyn Network + 'a>>,
    /// Every rank's last tally.
    tallies: Vec<Tally>,
    /// Cells go to the rank this far ahead: 1, 2, 4 and so on in turn, so they reach all in few rounds.
    stride: usize,
}

/// Runs `solve`. If that fails before it has met the other ranks, they are told, not left waiting.
pub(crate) fn escort<T>(
    settings: &Settings,
    solve: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let fabric = settings.hooks.fabric.as_deref();
    let before = fabric.map(Fabric::connections);
    let result = solve();
    if result.is_err() && fabric.map(Fabric::connections) == before {
        return Peers::connect(fabric)?.agree(result);
    }
    result
}

impl<'a> Peers<'a> {
    /// The next step must be [`Peers::agree`].
    pub(super) fn connect(fabric: Option<&'a dyn Fabric>) -> Result<Self, Error> {
        let network = fabric.map(Fabric::connect).transpose()?.filter(|net| net.count() > 1);
        Ok(Self { network, tallies: Vec::new(), stride: 1 })
    }

    pub(super) fn count(&self) -> usize {
        self.network.as_ref().map_or(1, |network| network.count())
    }

    pub(super) fn is_first(&self) -> bool {
        self.network.as_ref().is_none_or(|network| network.rank() == 0)
    }

    pub(super) fn gather(&self, words: &[u64]) -> Vec<u64> {
        self.network.as_ref().map_or_else(|| words.to_vec(), |network| network.gather(words))
    }

    /// The `words` of the first rank.
    pub(super) fn announce(&self, words: Vec<u64>) -> Vec<u64> {
        match &self.network {
            Some(network) => network.broadcast(0, words),
            None => words,
        }
    }

    pub(super) fn send(&self, to: usize, words: &[u64]) {
        self.network.iter().for_each(|network| network.send(to, words));
    }

    /// The messages of one rank, up to an empty one.
    pub(super) fn stream_from(&self, from: usize) -> impl Iterator<Item = Vec<u64>> {
        let next = move || self.network.as_ref().map(|network| network.receive(from));
        std::iter::from_fn(next).take_while(|words| !words.is_empty())
    }

    /// On the first rank, the `parcels` of all ranks, to be read to the end. On the others, none.
    pub(super) fn funnel(
        &self,
        mut parcels: impl Iterator<Item = Vec<u64>>,
    ) -> impl Iterator<Item = Vec<u64>> {
        if !self.is_first() {
            parcels.by_ref().chain([Vec::new()]).for_each(|parcel| self.send(0, &parcel));
        }
        let senders = if self.is_first() { self.count() } else { 1 };
        parcels.chain((1..senders).flat_map(|rank| self.stream_from(rank)))
    }

    /// Fails on every rank if `result` has failed on one.
    pub(super) fn agree<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        let Some(network) = &self.network else { return result };
        let failures = network.gather(&[u64::from(result.is_err())]);
        let Some(rank) = failures.iter().position(|&failed| failed != 0) else { return result };
        let text = result.as_ref().err().map(Error::to_string).unwrap_or_default();
        let words = network.broadcast(rank, text.chars().map(u64::from).collect());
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

    /// The tally of all ranks. Afterwards each has the best incumbent.
    pub(super) fn meet(&mut self, own: Tally, incumbent: &Incumbent<'_>) -> Tally {
        let Some(network) = &self.network else { return own };
        let words = own.encode();
        self.tallies = network.gather(&words).chunks(words.len()).map(Tally::decode).collect();
        let mut sum = self.tallies.iter().copied().reduce(Tally::join).unwrap_or(own);
        sum.stats.elapsed = own.stats.elapsed;
        if self.tallies.iter().any(|tally| tally.upper > sum.upper) {
            let finder = self.tallies.iter().position(|tally| tally.upper == sum.upper);
            let point = incumbent.point().into_iter().flatten().map(f64::to_bits).collect();
            let point = network.broadcast(finder.unwrap_or(0), point);
            incumbent.offer(sum.upper, point.into_iter().map(f64::from_bits));
        }
        sum
    }

    /// Whether so many ranks are without work that the next round should be short.
    pub(super) fn starved(&self) -> bool {
        let idle = self.tallies.iter().filter(|tally| tally.waiting == 0).count();
        16 * idle > self.count()
    }

    /// Passes every second of the best cells to another rank, and takes in those of a third.
    pub(super) fn trade(&mut self, team: &mut Team<'_>, words: usize) {
        let Some(network) = &self.network else { return };
        let (rank, count) = (network.rank(), network.count());
        let (to, from) = ((rank + self.stride) % count, (rank + count - self.stride) % count);
        self.stride = if 2 * self.stride < count { 2 * self.stride } else { 1 };
        let (own, other) = (&self.tallies[rank], &self.tallies[to]);
        let surplus = own.waiting.saturating_sub(2 * other.waiting) / 2;
        let space = if other.waiting == 0 { other.room.max(GIFT) } else { other.room };
        let size = (GIFT + surplus.min(LARGEST_GIFT)).min(space) as usize;
        let table = team.collect((2 * size).div_ceil(team.members.len()));
        let (mut kept, mut gift) = (Vec::new(), Vec::new());
        for (turn, record) in Record::all(&table, words).enumerate() {
            let given = turn % 2 == 1 && turn < 2 * size;
            record.append_to(if given { &mut gift } else { &mut kept });
        }
        kept.extend(network.pass(to, &gift, from));
        team.hand_out(Record::all(&kept, words));
    }
}
