//! A model's files: the `.nl`, and the names in the `.col` and `.row` beside it.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::nl;
use crate::output::note;

/// The largest file, in bytes.
const LARGEST: u64 = 1 << 30;
/// A file whose first bytes are no header is refused without reading on.
const OPENING: u64 = 1 << 16;

pub(crate) struct Input {
    /// The path without `.nl`.
    stub: PathBuf,
    pub(crate) file: nl::File,
    pub(crate) variables: Vec<String>,
    /// Those of the objectives, if there is a `.row` file.
    pub(crate) objectives: Vec<String>,
}

impl Input {
    /// `given` may leave out the `.nl`, as AMPL does.
    pub(crate) fn read(given: &Path) -> Result<Self, String> {
        let suffixed = given.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("nl"));
        let stub = if suffixed { given.with_extension("") } else { given.to_owned() };
        let completed = beside(given, ".nl");
        let path = if !suffixed && completed.exists() { &completed } else { given };
        let bytes = bytes(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let file = nl::read(&bytes).map_err(|nl::Fault { place, cause, row }| {
            let name = row.and_then(|row| lines(&beside(&stub, ".row")).ok()?.into_iter().nth(row));
            let within = name.map(|name| format!(", in {name}")).unwrap_or_default();
            format!("{}, {place}{within}: {cause}", path.display())
        })?;
        drop(bytes);
        let nl::Header { variables, constraints, objectives, .. } = file.header;
        let rows = names(&beside(&stub, ".row"), constraints + objectives).unwrap_or_default();
        Ok(Self {
            variables: names(&beside(&stub, ".col"), variables).unwrap_or_else(|| {
                (1..=variables).map(|number| format!("_svar[{number}]")).collect()
            }),
            objectives: rows.into_iter().skip(constraints).collect(),
            stub,
            file,
        })
    }

    /// The file of the model with this `ending`.
    pub(crate) fn path(&self, ending: &str) -> PathBuf {
        beside(&self.stub, ending)
    }
}

fn beside(stub: &Path, ending: &str) -> PathBuf {
    let mut name = stub.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// It may be a pipe, of any length.
fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is past the limit of {} GiB", LARGEST >> 30));
    let (file, mut bytes) = (fs::File::open(path)?, Vec::new());
    let length = file.metadata()?.len();
    if length > LARGEST {
        return Err(too_large());
    }
    (&file).take(OPENING).read_to_end(&mut bytes)?;
    if bytes.iter().any(|byte| matches!(byte, b'\n' | b'\r')) {
        bytes.try_reserve_exact((length as usize + 1).saturating_sub(bytes.len()))?;
        file.take(LARGEST).read_to_end(&mut bytes)?;
    } else if bytes.len() as u64 == OPENING {
        return Err(io::Error::other("it has no lines, so it is not in AMPL's formats"));
    }
    if bytes.len() as u64 > LARGEST { Err(too_large()) } else { Ok(bytes) }
}

/// The lines that are not blank, made safe for a terminal.
fn lines(path: &Path) -> io::Result<Vec<String>> {
    let bytes = bytes(path)?;
    let text = String::from_utf8_lossy(&nl::decode(&bytes)).into_owned();
    let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    Ok(lines.map(|line| line.replace(char::is_control, "\u{fffd}")).collect())
}

/// Names change no answer, so a file that does not fit is only reported.
fn names(path: &Path, count: usize) -> Option<Vec<String>> {
    let fault = match lines(path) {
        Ok(names) if names.len() == count => return Some(names),
        Ok(names) => format!("it has {} names, but the model needs {count}", names.len()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
        Err(error) => error.to_string(),
    };
    note(format_args!("{} is not used: {fault}", path.display()));
    None
}
