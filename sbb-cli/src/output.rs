//! Where answers and remarks go. Nothing here panics on a closed pipe, as `println!` would.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A line on standard error.
pub(crate) fn note(text: impl Display) {
    _ = writeln!(io::stderr(), "sbb: {text}");
}

/// A reader that has left, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> Result<(), String> {
    let mut output = io::stdout();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print the answer: {error}"))
        }
        _ => Ok(()),
    }
}

/// A file that could be written before the search began.
pub(crate) struct Destination(PathBuf);

impl Destination {
    /// It leaves the file, or the lack of one, as it was.
    pub(crate) fn check(path: &Path) -> Result<Self, String> {
        let (destination, existed) = (Self(path.into()), path.symlink_metadata().is_ok());
        let opened = fs::File::options().create(true).append(true).open(path).map(drop);
        let restored = opened.and_then(|()| if existed { Ok(()) } else { fs::remove_file(path) });
        restored.map_err(|error| destination.failure(&error)).map(|()| destination)
    }

    pub(crate) fn write(&self, text: &str) -> Result<(), String> {
        fs::write(&self.0, text).map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> String {
        format!("cannot write {}: {error}", self.0.display())
    }
}
