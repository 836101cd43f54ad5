//! A search in a file. `docs/checkpoints.md` describes the format.
//!
//! What a release has written, every later release must open. So a change to the header needs a new
//! [`header::VERSION`] beside the reader of the old, a change to a cell a new
//! [`Strategy::layout`] beside the old, and the files in `tests/runs/fixtures` stay as they are.

mod header;
mod read;
mod write;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::error::{CheckpointFault, Error};
use crate::problem::Problem;
use crate::search::settings::Settings;
use crate::search::{Archive, Saved, Storage, Strategy};
use header::Subject;

pub(crate) struct Checkpoint {
    pub(crate) path: PathBuf,
    pub(crate) period: Duration,
}

/// A fault that does not yet know its file.
struct Fault(CheckpointFault, String);

impl Fault {
    fn damaged(what: &str) -> Self {
        Self(CheckpointFault::Damaged, format!("it is damaged: {what}"))
    }

    /// For `map_err`, with what was being done.
    fn io(action: &str) -> impl Fn(io::Error) -> Self {
        move |error| Self(CheckpointFault::Io(error.kind()), format!("cannot {action}: {error}"))
    }

    fn at(self, path: &Path) -> Error {
        Error::Checkpoint { path: path.into(), fault: self.0, reason: self.1 }
    }
}

/// A checkpoint file that one search has claimed.
struct Claim {
    /// As the user gave it, for messages.
    name: PathBuf,
    /// Absolute, and past any link.
    path: PathBuf,
    subject: Subject,
    lock: File,
}

impl Drop for Claim {
    /// Closing is not enough: a child process that is being started shares the lock until it execs.
    fn drop(&mut self) {
        _ = self.lock.unlock();
    }
}

impl Storage for Checkpoint {
    fn period(&self) -> Duration {
        self.period
    }

    fn beside(&self, suffix: &str) -> Arc<dyn Storage> {
        Arc::new(Self { path: beside(&self.path, suffix), period: self.period })
    }

    fn open(
        &self,
        strategy: &dyn Strategy,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<(Box<dyn Archive>, Option<Saved>), Error> {
        let open = || {
            let path = resolve(&self.path)?;
            let subject = Subject::of(strategy, problem, settings);
            let claim = Claim { name: self.path.clone(), lock: lock(&path)?, path, subject };
            let saved = read::load(&claim, strategy)?;
            Ok((Box::new(claim) as Box<dyn Archive>, saved))
        };
        open().map_err(|fault: Fault| fault.at(&self.path))
    }
}

/// Where the file is or will be. Nothing but a regular file is ever replaced.
fn resolve(path: &Path) -> Result<PathBuf, Fault> {
    let refuse = |reason: &str| Err(Fault(CheckpointFault::NotACheckpoint, reason.into()));
    match fs::metadata(path) {
        Ok(found) if found.is_file() => fs::canonicalize(path).map_err(Fault::io("find it")),
        Ok(_) => refuse("it is not a regular file"),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Fault::io("find it")(error)),
        // A link to a file that is yet to be made. A loop of links is the error above.
        Err(_) if path.is_symlink() => resolve(
            &path.with_file_name(fs::read_link(path).map_err(Fault::io("follow the link"))?),
        ),
        Err(_) if path.file_name().is_none() => refuse("the path names no file"),
        Err(_) => std::path::absolute(path).map_err(Fault::io("find it")),
    }
}

/// `path` with `suffix` added to its name.
fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Keeps two searches from writing one file, and finds a folder that cannot be written before any
/// work is done. The system lifts the lock when a process dies.
fn lock(path: &Path) -> Result<File, Fault> {
    let file = File::options().create(true).append(true).open(beside(path, ".lock"));
    let file = file.map_err(Fault::io("write in its folder"))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Fault(CheckpointFault::InUse, "another search is using it".into()))
        }
        // Some file systems of clusters have no locks, and checkpoints matter most there.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
