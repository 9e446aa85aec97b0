//! Writing over a file whose old text the program may still need.
//!
//! # Note [Rewriting a file]
//! In `readFile f >>= writeFile f . g`, the file is opened for writing before any of it has been read. So what is written to a
//! file that the program is reading, or has read to its end, goes to a [`Draft`], and the file stays as it is. The draft is
//! *committed* when its handle is closed, flushed or moved, when something else looks at the file, or when the program ends well.
//! Readers that are still open then go on in a copy of the old text. The draft is dropped if an error or a failure undoes the
//! opening of its handle.
//!
//! A commit writes in place. Renaming would part the file from its other names, its owner and its permissions.

use super::platform::FileId;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use tempfile::SpooledData;

/// A longer draft goes to a temporary file.
const MOST_IN_MEMORY: usize = 64 * 1024;

/// A file with no name. It goes beside the file that it stands for if it can, since the system's folder may be in memory.
pub fn temporary_file(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())
}

/// The new text of a file that has not been touched yet.
pub struct Draft {
    target: File,
    pub file_id: FileId,
    pub folder: PathBuf,
    text: SpooledData,
}

impl Draft {
    pub fn open(path: &Path, file_id: FileId) -> io::Result<Draft> {
        let target = File::options().write(true).open(path)?;
        let mut folder = std::path::absolute(path)?;
        folder.pop();
        Ok(Draft { target, file_id, folder, text: SpooledData::InMemory(io::Cursor::default()) })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.text {
            SpooledData::OnDisk(file) => file.write(bytes),
            SpooledData::InMemory(text) if text.get_ref().len() + bytes.len() <= MOST_IN_MEMORY => text.write(bytes),
            SpooledData::InMemory(text) => {
                let mut file = temporary_file(&self.folder)?;
                file.write_all(text.get_ref())?;
                self.text = SpooledData::OnDisk(file);
                self.write(bytes)
            }
        }
    }

    /// Puts the text in the file, and gives the file, at its end.
    pub fn commit(&mut self) -> io::Result<File> {
        let mut target = self.target.try_clone()?;
        super::process::without_ending(|| match &mut self.text {
            SpooledData::InMemory(text) => overwrite(&mut target, text),
            SpooledData::OnDisk(text) => overwrite(&mut target, text),
        })?;
        Ok(target)
    }
}

/// What goes past the old end is written first, so that a full disk is found while the old text is whole.
fn overwrite(target: &mut File, text: &mut (impl Read + Seek)) -> io::Result<()> {
    let length = text.seek(SeekFrom::End(0))?;
    let overlap = target.seek(SeekFrom::End(0))?.min(length);
    text.seek(SeekFrom::Start(overlap))?;
    if let Err(cause) = io::copy(text, target) {
        target.set_len(overlap)?;
        return Err(cause);
    }
    text.rewind()?;
    target.rewind()?;
    io::copy(&mut text.by_ref().take(overlap), target)?;
    text.seek(SeekFrom::End(0))?;
    target.set_len(length)?;
    target.seek(SeekFrom::End(0)).map(drop)
}
