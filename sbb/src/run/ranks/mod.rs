//! One search over the processes of an MPI job.

mod channel;
mod session;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use mpi::environment::{self, Threading};
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator as _;

use crate::error::Error;
use crate::search::{Communicator, World};
use channel::Channel;

/// The processes that `mpirun` or `srun` started together. Needs the feature `mpi`.
///
/// Every rank makes the same calls, and every rank gets the same solution. MPI is shut down when
/// the last clone is dropped. If one rank does so early, as by `?`, the next solve of the others is
/// an error.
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
    _share: Option<Arc<session::Share>>,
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
    /// [`Error::Ranks`] if MPI was already shut down, does not allow threads beside it, or
    /// belongs to another thread. A program that starts MPI itself joins on the same thread.
    pub fn join() -> Result<Self, Error> {
        /// The one thread that may call MPI, once that is known.
        static MAIN: Mutex<Option<ThreadId>> = Mutex::new(None);
        let (mut main, thread) =
            (MAIN.lock().unwrap_or_else(PoisonError::into_inner), thread::current().id());
        if environment::is_finalized() {
            return refusal("MPI was shut down and cannot start again; keep the first `Ranks`");
        }
        if main.is_some_and(|main| main != thread) {
            return refusal("only the thread that first called `Ranks::join` may call it again");
        }
        let started = mpi::initialize_with_threading(Threading::Funneled).map(|started| started.0);
        let (share, level) = (session::share(started), environment::threading_support());
        if level < Threading::Funneled {
            return refusal("MPI must be started with at least MPI_THREAD_FUNNELED");
        }
        *main = (share.is_some() || level == Threading::Funneled).then_some(thread);
        let world = SimpleCommunicator::world();
        let (rank, count) = (world.rank() as usize, world.size() as usize);
        Ok(Self(Arc::new(Job { _share: share, thread, rank, count, traffic: Mutex::default() })))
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
        *self.0.traffic.lock().unwrap_or_else(PoisonError::into_inner)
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

impl World for Job {
    fn connect(&self) -> Result<Box<dyn Communicator + '_>, Error> {
        if thread::current().id() != self.thread {
            return refusal("a solve must run on the thread that called `Ranks::join`");
        }
        if environment::is_finalized() {
            return refusal("MPI was shut down");
        }
        session::check_all_present().or_else(|reason| refusal(&reason))?;
        Ok(Box::new(Channel::open(&self.traffic)))
    }
}
