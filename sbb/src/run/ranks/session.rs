//! MPI from its start to its end, where sbb has started it.
//!
//! `MPI_Finalize` waits for all ranks, so a rank that left early would wait for good while the
//! others wait for it in their next solve. Therefore each solve, and the end, begin with the same
//! collective call, in which each rank says whether it goes on. The standard also wants MPI shut
//! down by the thread that started it, so all this belongs to that thread.

use std::cell::RefCell;
use std::sync::{Arc, Weak};
use std::{mem, thread};

use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

struct Session {
    /// For that call alone. It is freed before MPI is shut down.
    mpi: Option<(SimpleCommunicator, Universe)>,
    users: Weak<Share>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Whole,
    /// This rank has left, and all know it.
    Left(usize),
    /// A panic has ended a solve here, while the other ranks are still in it.
    Abandoned,
}

/// Keeps MPI going. If the last is dropped on another thread, MPI ends with its own thread.
pub(super) struct Share(thread::ThreadId);

/// A share in the session of this thread, which begins now if MPI has just been `started`.
pub(super) fn share(started: Option<Universe>) -> Option<Arc<Share>> {
    SESSION.with_borrow_mut(|slot| {
        if let Some(universe) = started {
            let mpi = Some((universe.world().duplicate(), universe));
            *slot = Some(Session { mpi, users: Weak::new(), state: State::Whole });
        }
        let session = slot.as_mut()?;
        let share = session.users.upgrade().unwrap_or_else(|| Share(thread::current().id()).into());
        session.users = Arc::downgrade(&share);
        Some(share)
    })
}

/// All ranks call this before a solve. It fails if one has left instead.
pub(super) fn check_all_present() -> Result<(), String> {
    match SESSION.with_borrow_mut(|slot| slot.as_mut().map(|session| session.exchange(true))) {
        None | Some(State::Whole) => Ok(()),
        Some(State::Left(rank)) => Err(format!("rank {rank} has left: it dropped its `Ranks`")),
        Some(State::Abandoned) => Err("an earlier solve panicked on this rank".into()),
    }
}

pub(super) fn abandon() {
    SESSION.with_borrow_mut(|slot| slot.iter_mut().for_each(|own| own.state = State::Abandoned));
}

impl Session {
    fn exchange(&mut self, staying: bool) -> State {
        if let (State::Whole, Some((all, _))) = (self.state, &self.mpi) {
            let mut flags = vec![0_u8; all.size() as usize];
            all.all_gather_into(&u8::from(staying), &mut flags[..]);
            self.state = flags.iter().position(|&flag| flag == 0).map_or(State::Whole, State::Left);
        }
        self.state
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if thread::current().id() == self.0 {
            drop(SESSION.try_with(RefCell::take));
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // After a panic or an `exit` the others may be anywhere. A process that ends without
        // shutting MPI down makes the launcher end the job.
        let abrupt = thread::panicking() || self.users.strong_count() > 0;
        if abrupt || environment::is_finalized() || self.exchange(false) == State::Abandoned {
            mem::forget(self.mpi.take());
        }
    }
}
