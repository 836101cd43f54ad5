//! Threads of the solve's own, which borrow its state and end with it.
//!
//! The caller waits for them by blocking. A work-stealing pool would run the program's other jobs
//! meanwhile if the solve was called from one, and deadlock on any lock that the caller holds.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{Builder, Result, Scope};
use std::time::Duration;

type Task<'a, T> = Box<dyn FnOnce() -> T + Send + 'a>;

/// Starts a named thread, and says whether the system allowed it.
pub(super) type Spawner<'a> = Box<dyn Fn(String, Task<'a, ()>) -> bool + 'a>;

pub(super) fn spawner<'a>(scope: &'a Scope<'a, '_>) -> Spawner<'a> {
    Box::new(move |name, task| Builder::new().name(name).spawn_scoped(scope, task).is_ok())
}

/// A thread that runs one task at a time, and ends when this is dropped.
pub(super) struct Runner<'a, T> {
    tasks: Sender<Task<'a, T>>,
    results: Receiver<Result<T>>,
}

impl<'a, T: Send + 'a> Runner<'a, T> {
    pub(super) fn start(spawn: &Spawner<'a>, name: String) -> Option<Self> {
        let ((tasks, queue), (done, results)) = (channel::<Task<'a, T>>(), channel());
        let serve = move || {
            for task in queue {
                _ = done.send(catch_unwind(AssertUnwindSafe(task)));
            }
        };
        spawn(name, Box::new(serve)).then_some(Self { tasks, results })
    }

    pub(super) fn begin(&self, task: impl FnOnce() -> T + Send + 'a) {
        _ = self.tasks.send(Box::new(task));
    }

    /// Waits for the task's result, and calls `meanwhile` once a `period`. A panic is passed on.
    pub(super) fn finish(&self, period: Duration, meanwhile: impl Fn()) -> T {
        loop {
            match self.results.recv_timeout(period) {
                Ok(result) => return result.unwrap_or_else(|panic| resume_unwind(panic)),
                Err(RecvTimeoutError::Timeout) => meanwhile(),
                Err(RecvTimeoutError::Disconnected) => unreachable!("it outlives its channels"),
            }
        }
    }
}
