//! The messages of one solve.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;
use std::{mem, thread};

use mpi::topology::{Process, SimpleCommunicator};
use mpi::traits::{Communicator as _, CommunicatorCollectives, Destination, Root, Source};

use super::{Traffic, session};
use crate::search::Communicator;

/// A communicator of its own keeps a solve's messages apart from the program's.
pub(super) struct Channel<'a> {
    communicator: SimpleCommunicator,
    traffic: &'a Mutex<Traffic>,
}

impl Drop for Channel<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            // Freeing a communicator is a collective call, and the other ranks are in another.
            mem::forget(mem::replace(&mut self.communicator, SimpleCommunicator::world()));
            session::abandon();
        }
    }
}

impl<'a> Channel<'a> {
    /// All ranks call this together.
    pub(super) fn open(traffic: &'a Mutex<Traffic>) -> Self {
        Self { communicator: SimpleCommunicator::world().duplicate(), traffic }
    }

    fn process(&self, rank: usize) -> Process<'_> {
        self.communicator.process_at_rank(rank as i32)
    }

    /// Counts a `call` that is this many collectives and messages, and that sends `words`.
    fn counted<T>(
        &self,
        [collectives, messages]: [u64; 2],
        words: usize,
        call: impl FnOnce() -> T,
    ) -> T {
        let begun = Instant::now();
        let result = call();
        let traffic = &mut *self.traffic.lock().unwrap_or_else(PoisonError::into_inner);
        traffic.collectives += collectives;
        traffic.messages += messages;
        traffic.bytes += 8 * words as u64;
        traffic.waited += begun.elapsed();
        result
    }
}

impl Communicator for Channel<'_> {
    fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    fn count(&self) -> usize {
        self.communicator.size() as usize
    }

    fn gather(&self, words: &[u64]) -> Vec<u64> {
        let mut all = vec![0; words.len() * self.count()];
        self.counted([1, 0], words.len(), || {
            self.communicator.all_gather_into(words, &mut all[..])
        });
        all
    }

    fn broadcast(&self, root: usize, mut words: Vec<u64>) -> Vec<u64> {
        let mut length = words.len() as u64;
        self.counted([2, 0], if root == self.rank() { 1 + words.len() } else { 0 }, || {
            self.process(root).broadcast_into(&mut length);
            words.resize(length as usize, 0);
            self.process(root).broadcast_into(&mut words[..]);
        });
        words
    }

    fn send(&self, to: usize, words: &[u64]) {
        // A synchronous send, or a thousand ranks would pile their blocks up on the first.
        self.counted([0, 1], words.len(), || self.process(to).synchronous_send(words));
    }

    fn receive(&self, from: usize) -> Vec<u64> {
        self.counted([0, 0], 0, || self.process(from).receive_vec().0)
    }

    fn pass(&self, to: usize, words: &[u64], from: usize) -> Vec<u64> {
        self.counted([0, 1], words.len(), || {
            mpi::request::scope(|scope| {
                let sent = self.process(to).immediate_send(scope, words);
                let received = self.process(from).receive_vec().0;
                sent.wait();
                received
            })
        })
    }
}
