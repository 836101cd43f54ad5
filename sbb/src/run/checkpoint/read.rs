//! Checks a checkpoint from end to end, and then hands out its cells a block at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Fault;
use super::header::{MAGIC, Subject, VERSION};
use crate::error::{CheckpointFault, Error};
use crate::search::settings::Settings;
use crate::search::{Backlog, Layout, Record, Saved, SavedCells, State, Strategy};

/// The bytes of the magic, the version and the header's length.
const OPENING: u64 = 24;
const CHECKSUM: u64 = 4;
/// In words. Far above what a million variables need, and small enough to allocate on trust.
const LONGEST_HEADER: u64 = 1 << 21;
const BLOCK: u64 = 1 << 16;

/// A file whose checksum and header are right. Its cells are yet to be checked.
pub(super) struct Opened {
    pub(super) layout: Layout,
    state: State,
    file: File,
    /// The bytes of the cells.
    span: Range<u64>,
}

/// `None` if there is no file yet.
pub(super) fn open(
    path: &Path,
    subject: &Subject,
    settings: &Settings,
) -> Result<Option<Opened>, Fault> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file.map_err(Fault::io("read it"))?,
    };
    let end = verify(&file, settings)?;
    let opening = words(&bytes(&file, 0..OPENING)?);
    match opening[1] {
        VERSION => {}
        0 => return Err(Fault::damaged("its format version is 0")),
        version => {
            let reason = format!(
                "it has format version {version}, but this release of sbb reads up to {VERSION}"
            );
            return Err(Fault(CheckpointFault::NewerVersion, reason));
        }
    }
    if opening[2] > LONGEST_HEADER.min((end - OPENING) / 8) {
        return Err(Fault::damaged("the length of its header is wrong"));
    }
    let start = OPENING + 8 * opening[2];
    let (layout, state) = subject.decode(&words(&bytes(&file, OPENING..start)?))?;
    Ok(Some(Opened { layout, state, file, span: start..end }))
}

/// Checks what all versions share, the magic and the checksum. Returns where the checksum starts.
fn verify(file: &File, settings: &Settings) -> Result<u64, Fault> {
    let length = file.metadata().map_err(Fault::io("read it"))?.len();
    let start = bytes(file, 0..length.min(8))?;
    if length == 0 || !MAGIC.starts_with(&start) {
        if start.starts_with(&MAGIC[..4]) {
            return Err(Fault::damaged(
                "its first bytes are altered, as by a transfer in text mode",
            ));
        }
        let reason = if length == 0 { "it is empty" } else { "it is not a checkpoint of sbb" };
        return Err(Fault(CheckpointFault::NotACheckpoint, reason.into()));
    }
    if length < OPENING + CHECKSUM {
        return Err(Fault::damaged("it is cut short"));
    }
    let (end, mut checksum) = (length - CHECKSUM, crc32fast::Hasher::new());
    for from in (0..end).step_by(BLOCK as usize) {
        settings.keep_observers_informed();
        checksum.update(&bytes(file, from..end.min(from + BLOCK))?);
    }
    if bytes(file, end..length)? != checksum.finalize().to_le_bytes() {
        return Err(Fault::damaged("its checksum is wrong, so it was cut short or altered"));
    }
    Ok(end)
}

/// Checks every cell, and notes the lowest bound and the checksum of each block.
pub(super) fn load(
    Opened { layout, state, file, span }: Opened,
    name: &Path,
    strategy: &dyn Strategy,
    settings: &Settings,
) -> Result<Saved, Fault> {
    let ((layout, _), wanted) = (layout.and_owner(), Layout::of(strategy));
    if layout != wanted {
        let reason = format!(
            "it was made by another method: its cells are {:?} of {} words, not {:?} of {}",
            layout.name, layout.words, wanted.name, wanted.words
        );
        return Err(Fault(CheckpointFault::OtherSettings, reason));
    }
    let (size, length) = (span.end - span.start, 8 * (Record::HEAD + strategy.words()) as u64);
    if !size.is_multiple_of(length) {
        return Err(Fault::damaged("its last cell is not whole"));
    }
    let step = length * Record::per_block(strategy.words()) as u64;
    let mut cells = Cells { file, name: name.into(), span, step, checksums: Vec::new() };
    let mut bounds = Vec::new();
    for index in 0..size.div_ceil(step) as usize {
        settings.keep_observers_informed();
        let block = cells.bytes(index)?;
        cells.checksums.push(crc32fast::hash(&block));
        let mut lowest = f64::INFINITY;
        for record in Record::all(&words(&block), strategy.words()) {
            if record.rank.bound.is_nan() || !strategy.accepts(record.cell) {
                return Err(Fault::damaged("one of its cells is not valid"));
            }
            lowest = lowest.min(record.rank.bound);
        }
        bounds.push(lowest);
    }
    let backlog = Backlog::new(Box::new(cells), strategy.words(), bounds, size / length);
    Ok(Saved { state, backlog })
}

/// The cells of a file that is kept open, and so outlives its name.
struct Cells {
    file: File,
    name: PathBuf,
    span: Range<u64>,
    /// The bytes of a block.
    step: u64,
    /// A block may be read hours after it was checked.
    checksums: Vec<u32>,
}

impl Cells {
    fn bytes(&self, index: usize) -> Result<Vec<u8>, Fault> {
        let from = self.span.start + index as u64 * self.step;
        bytes(&self.file, from..self.span.end.min(from + self.step))
    }
}

impl SavedCells for Cells {
    fn block(&self, index: usize) -> Result<Vec<u64>, Error> {
        let bytes = self.bytes(index).map_err(|fault| fault.at(&self.name))?;
        if crc32fast::hash(&bytes) != self.checksums[index] {
            return Err(Fault::damaged("it was altered during the search").at(&self.name));
        }
        Ok(words(&bytes))
    }
}

fn bytes(mut file: &File, span: Range<u64>) -> Result<Vec<u8>, Fault> {
    let mut bytes = vec![0; (span.end - span.start) as usize];
    let read = file.seek(SeekFrom::Start(span.start)).and_then(|_| file.read_exact(&mut bytes));
    read.map(|()| bytes).map_err(Fault::io("read it"))
}

fn words(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
}
