//! One search over the processes of an MPI job.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use mpi::environment::{self, Threading, Universe};
use mpi::topology::{Process, SimpleCommunicator};
use mpi::traits::{Communicator as _, CommunicatorCollectives, Destination, Root, Source};

use crate::error::Error;
use crate::search::{Communicator, World};

/// The processes that `mpirun` or `srun` started together. Needs the feature `mpi`.
///
/// Every rank makes the same calls, and every rank gets the same solution. MPI is shut down when
/// the last clone is dropped, so keep this, and the solvers that have it, on the main thread.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn wave(x: &[f64; 2]) -> f64 {
///     (3.0 * x[0]).sin() + (x[0] - x[1]).powi(2)
/// }
///
/// let ranks = sbb::Ranks::join()?;
/// let square = Bounds::new([-2.0; 2], [2.0; 2])?;
/// let solution = Solver::new().ranks(&ranks).minimize(wave::objective(), &square)?;
/// if ranks.rank() == 0 {
///     println!("{solution}");
/// }
/// # Ok::<(), sbb::Error>(())
/// ```
#[derive(Clone)]
pub struct Ranks(Arc<Job>);

/// What one rank has sent since it joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Gathers and broadcasts, in which all ranks take part.
    pub collectives: u64,
    /// Messages to one other rank.
    pub messages: u64,
    /// This rank's bytes in both.
    pub bytes: u64,
    /// The time spent in MPI, mostly waiting for the slowest rank.
    pub waited: Duration,
}

struct Job {
    /// `None` if the program started MPI itself.
    universe: Option<Universe>,
    /// The only one that may call MPI.
    thread: ThreadId,
    rank: usize,
    count: usize,
    traffic: Mutex<Traffic>,
}

fn refusal<T>(reason: &str) -> Result<T, Error> {
    Err(Error::Ranks { reason: reason.into() })
}

impl Ranks {
    /// Starts MPI, unless the program has. A program that no launcher started is one rank.
    ///
    /// # Errors
    /// [`Error::Ranks`] if MPI was already shut down, or does not allow threads beside it.
    pub fn join() -> Result<Self, Error> {
        if environment::is_finalized() {
            return refusal("MPI was shut down and cannot start again; keep the first `Ranks`");
        }
        let universe = mpi::initialize_with_threading(Threading::Funneled).map(|started| started.0);
        if environment::threading_support() < Threading::Funneled {
            return refusal("MPI must be started with at least MPI_THREAD_FUNNELED");
        }
        let world = SimpleCommunicator::world();
        let (rank, count) = (world.rank() as usize, world.size() as usize);
        let thread = thread::current().id();
        Ok(Self(Arc::new(Job { universe, thread, rank, count, traffic: Mutex::default() })))
    }

    /// This process's number, from 0.
    #[must_use]
    pub fn rank(&self) -> usize {
        self.0.rank
    }

    /// The number of processes.
    #[must_use]
    pub fn count(&self) -> usize {
        self.0.count
    }

    /// What this rank has sent so far.
    #[must_use]
    pub fn traffic(&self) -> Traffic {
        *self.0.traffic()
    }

    pub(crate) fn world(&self) -> Arc<dyn World> {
        Arc::<Job>::clone(&self.0)
    }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranks").field("rank", &self.rank()).field("count", &self.count()).finish()
    }
}

impl Job {
    fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // Shutting down waits for all ranks, which may be waiting for this one. A process that ends
        // without it makes the launcher end the job.
        if thread::panicking() {
            std::mem::forget(self.universe.take());
        }
    }
}

impl World for Job {
    fn connect(&self) -> Result<Box<dyn Communicator + '_>, Error> {
        if thread::current().id() != self.thread {
            return refusal("a solve must run on the thread that called `Ranks::join`");
        }
        if environment::is_finalized() {
            return refusal("MPI was shut down");
        }
        Ok(Box::new(Channel { job: self, communicator: SimpleCommunicator::world().duplicate() }))
    }
}

/// A communicator of its own keeps a solve's messages apart from the program's.
struct Channel<'a> {
    job: &'a Job,
    communicator: SimpleCommunicator,
}

impl Channel<'_> {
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
        let traffic = &mut *self.job.traffic();
        traffic.collectives += collectives;
        traffic.messages += messages;
        traffic.bytes += 8 * words as u64;
        traffic.waited += begun.elapsed();
        result
    }
}

impl Communicator for Channel<'_> {
    fn rank(&self) -> usize {
        self.job.rank
    }

    fn count(&self) -> usize {
        self.job.count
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
