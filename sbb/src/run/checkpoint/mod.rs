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
use crate::search::{Archive, Layout, Saved, State, Storage, Strategy};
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
    /// What the file held, until it is loaded.
    opened: Option<read::Opened>,
    /// That of the search, from then on.
    layout: Layout,
    _lock: Lock,
}

impl Archive for Claim {
    fn layout(&self) -> Option<Layout> {
        self.opened.as_ref().map(|opened| opened.layout.clone())
    }

    fn load(
        &mut self,
        strategy: &dyn Strategy,
        settings: &Settings,
    ) -> Result<Option<Saved>, Error> {
        self.layout = Layout::of(strategy).owned_by(settings.owner_of_cells());
        let load = |opened: read::Opened| read::load(opened, &self.name, strategy, settings);
        self.opened.take().map(load).transpose().map_err(|fault| fault.at(&self.name))
    }

    fn save(
        &self,
        state: &State,
        blocks: &mut dyn Iterator<Item = Result<Vec<u64>, Error>>,
    ) -> Result<(), Error> {
        write::save(&self.path, &self.name, &self.subject.encode(&self.layout, state), blocks)
    }
}

impl Storage for Checkpoint {
    fn period(&self) -> Duration {
        self.period
    }

    fn beside(&self, suffix: &str) -> Arc<dyn Storage> {
        Arc::new(Self { path: beside(&self.path, suffix), period: self.period })
    }

    fn open(&self, problem: &Problem, settings: &Settings) -> Result<Box<dyn Archive>, Error> {
        let open = || {
            let (name, path) = (self.path.clone(), resolve(&self.path)?);
            let _lock = Lock::take(&path)?;
            write::probe(&path)?;
            let subject = Subject::of(problem, settings);
            let opened = read::open(&path, &subject, settings)?;
            let claim = Claim { name, path, subject, opened, layout: Layout::default(), _lock };
            Ok(Box::new(claim) as Box<dyn Archive>)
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

/// Keeps two searches from writing one file. The system lifts it when a process dies.
struct Lock(File);

impl Lock {
    fn take(path: &Path) -> Result<Self, Fault> {
        // Windows cannot lock a file that is open for appending only.
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        let file = options.open(beside(path, ".lock")).map_err(Fault::io("write in its folder"))?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                Err(Fault(CheckpointFault::InUse, "another search is using it".into()))
            }
            // Some file systems of clusters have no locks, and checkpoints matter most there.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self(file)),
        }
    }
}

impl Drop for Lock {
    /// Closing is not enough: a child process that is being started shares the lock until it execs.
    fn drop(&mut self) {
        _ = self.0.unlock();
    }
}
