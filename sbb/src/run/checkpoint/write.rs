//! Writes a checkpoint so that the file is whole at every moment.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::header::{MAGIC, VERSION};
use super::{Fault, beside};
use crate::error::Error;

/// Replaces the file at `path`, which the user calls `name`.
pub(super) fn save(
    path: &Path,
    name: &Path,
    header: &[u64],
    blocks: &mut dyn Iterator<Item = Result<Vec<u64>, Error>>,
) -> Result<(), Error> {
    let draft = beside(path, ".tmp");
    let failed = |error: io::Error| Fault::io("write it")(error).at(name);
    let mut write = || {
        let mut output = Output::create(&draft, path).map_err(failed)?;
        let opening = [u64::from_le_bytes(MAGIC), VERSION, header.len() as u64];
        output.put(&[&opening[..], header].concat()).map_err(failed)?;
        for block in &mut *blocks {
            output.put(&block?).map_err(failed)?;
        }
        output.close().and_then(|()| fs::rename(&draft, path)).map_err(failed)
    };
    // A draft that is left would only keep the disk full.
    write().inspect_err(|_| drop(fs::remove_file(&draft)))?;
    // This makes the new name outlast a power cut. Where a folder cannot be synced, the worst
    // outcome is the checkpoint before.
    let _ = path.parent().map(|folder| File::open(folder)?.sync_all());
    Ok(())
}

/// Finds a folder that cannot be written before any work is done.
pub(super) fn probe(path: &Path) -> Result<(), Fault> {
    let draft = beside(path, ".tmp");
    let created = Output::create(&draft, path).map(drop);
    created.and_then(|()| fs::remove_file(draft)).map_err(Fault::io("write in its folder"))
}

struct Output {
    file: File,
    checksum: crc32fast::Hasher,
}

impl Output {
    /// With the permissions of the file that it will replace.
    fn create(draft: &Path, replaced: &Path) -> io::Result<Self> {
        // A killed run may have left a draft. Creating anew never writes through a link.
        let _ = fs::remove_file(draft);
        let file = File::create_new(draft)?;
        if let Ok(old) = fs::metadata(replaced) {
            // Not every file system has permissions.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { file, checksum: crc32fast::Hasher::new() })
    }

    fn put(&mut self, words: &[u64]) -> io::Result<()> {
        let bytes: Vec<[u8; 8]> = words.iter().map(|word| word.to_le_bytes()).collect();
        self.checksum.update(bytes.as_flattened());
        self.file.write_all(bytes.as_flattened())
    }

    /// The data is on the disk before the name points to it.
    fn close(mut self) -> io::Result<()> {
        self.file.write_all(&self.checksum.finalize().to_le_bytes())?;
        self.file.sync_all()
    }
}
