//! A priority queue that sorts only its best few entries.
//!
//! The rest lie in unsorted groups, each better than all before it. When the sorted ones run low,
//! the best group is partitioned, as in quicksort, until its best part is short: the quickheap of
//! Navarro and Paredes. Unlike a binary heap it reads memory in order, never waits for one
//! comparison to start the next, and knows which entries come next.

use crate::search::Rank;

/// A group of at most this many is sorted.
const SHORT: usize = 32;
/// How many entries after the best are known.
const AHEAD: usize = 24;

/// A cell's rank and its place in the store. The better is the greater, and no two are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u128);

impl Entry {
    #[inline]
    pub(super) fn new(rank: Rank, place: u32) -> Self {
        Self(!(rank.key() | u128::from(place)))
    }

    #[inline]
    pub(super) fn rank(self) -> Rank {
        Rank::from_key(!self.0)
    }

    #[inline]
    pub(super) fn bound(self) -> f64 {
        self.rank().bound
    }

    #[inline]
    pub(super) fn place(self) -> u32 {
        !self.0 as u32
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// The best comes last. It holds more than [`AHEAD`], unless there is no group.
    sorted: Vec<Entry>,
    /// The worst comes first, and none is empty.
    groups: Vec<Vec<Entry>>,
    /// For each group, an entry that none in it beats, and all after it do.
    limits: Vec<Entry>,
    len: usize,
}

impl Queue {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<&Entry> {
        self.sorted.last()
    }

    /// The entry after this many better ones, if it is known.
    #[inline]
    pub(super) fn upcoming(&self, better: usize) -> Option<&Entry> {
        self.sorted.iter().nth_back(better)
    }

    /// Roughly the best first.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.sorted.iter().rev().chain(self.groups.iter().rev().flatten())
    }

    #[inline]
    pub(super) fn push(&mut self, entry: Entry) {
        self.len += 1;
        let is_worse = |limit: &Entry| *limit < entry;
        // Counting has no branches to mispredict, and only a long dive makes many groups.
        let group = match self.limits.len() {
            ..SHORT => self.limits.iter().filter(|limit| is_worse(limit)).count(),
            _ => self.limits.partition_point(is_worse),
        };
        match self.groups.get_mut(group) {
            Some(group) => group.push(entry),
            None => self.insert(entry),
        }
    }

    fn insert(&mut self, entry: Entry) {
        self.sorted.insert(self.sorted.partition_point(|&other| other < entry), entry);
        if self.sorted.len() > 2 * SHORT {
            self.limits.push(self.sorted[SHORT - 1]);
            self.groups.push(self.sorted.drain(..SHORT).collect());
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Entry> {
        let best = self.sorted.pop()?;
        self.len -= 1;
        if self.sorted.len() <= AHEAD {
            self.refill();
        }
        Some(best)
    }

    fn refill(&mut self) {
        while self.sorted.len() <= AHEAD
            && let Some(mut group) = self.groups.pop()
        {
            self.limits.pop();
            while group.len() > SHORT {
                let (limit, better) = split(&mut group);
                self.limits.push(limit);
                self.groups.push(std::mem::replace(&mut group, better));
            }
            group.sort_unstable();
            self.sorted.splice(..0, group);
        }
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(&Entry) -> bool) {
        self.groups.iter_mut().chain([&mut self.sorted]).for_each(|part| part.retain(&mut keep));
        self.tidy();
    }

    /// Moves the `count` worst entries to `worst`.
    pub(super) fn take_worst(&mut self, mut count: usize, worst: &mut Vec<Entry>) {
        for group in &mut self.groups {
            let taken = count.min(group.len());
            if 0 < taken && taken < group.len() {
                group.select_nth_unstable(taken);
            }
            worst.extend(group.drain(..taken));
            count -= taken;
        }
        worst.extend(self.sorted.drain(..count.min(self.sorted.len())));
        self.tidy();
    }

    /// After entries were removed from anywhere.
    fn tidy(&mut self) {
        let mut groups = self.groups.iter();
        self.limits.retain(|_| groups.next().is_some_and(|group| !group.is_empty()));
        self.groups.retain(|group| !group.is_empty());
        self.groups.iter_mut().for_each(trim);
        self.len = self.sorted.len() + self.groups.iter().map(Vec::len).sum::<usize>();
        self.refill();
    }
}

/// Takes the better part from a long group. Returns the limit of the rest, and that part.
fn split(group: &mut Vec<Entry>) -> (Entry, Vec<Entry>) {
    let [a, b, c] = [1, 3, 5].map(|sixths| group[group.len() / 6 * sixths]);
    let (limit, mut worse) = (a.min(b).max(a.max(b).min(c)), 0);
    // It always swaps, as no processor can predict the comparison.
    for next in 0..group.len() {
        let stays = group[next] <= limit;
        group.swap(worse, next);
        worse += usize::from(stays);
    }
    let better = group.split_off(worse);
    trim(group);
    (limit, better)
}

/// The memory limit allows for twice the entries.
fn trim(group: &mut Vec<Entry>) {
    if group.capacity() > 8 * SHORT {
        group.shrink_to(2 * group.len());
    }
}
