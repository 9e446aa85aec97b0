//! Opening files, so that writing to one never changes a text that is being read from it. See Note [Rewriting a file].

use super::Handles;
use crate::host::Stop;
use crate::host::system::platform::{self, FileId};
use crate::host::system::reader::Reader;
use crate::host::system::rewrite::Draft;
use crate::host::system::writer::Writer;
use std::fs::File;
use std::io;
use std::path::Path;

const READ: i64 = 0;
const WRITE: i64 = 1;

impl Handles {
    pub fn open(&mut self, path: &Path, mode: i64) -> Result<i64, Stop> {
        self.show_file(path)?;
        let opened = if mode == READ { self.open_reader(path) } else { self.open_writer(path, mode) };
        let handle = opened.map_err(|cause| Stop::failed(format!("open `{}`", path.display()), &cause))?;
        if mode != READ {
            // The path may be another name for standard output.
            self.flush_output()?;
        }
        Ok(handle)
    }

    fn open_reader(&mut self, path: &Path) -> io::Result<i64> {
        let mut reader = Reader::open(path)?;
        let mut writers = std::iter::once(&self.output).chain(self.writers.values());
        if reader.file_id().is_some() && writers.any(|writer| writer.file_id() == reader.file_id()) {
            reader.fix_end()?;
        }
        Ok(self.add(Some(reader), None))
    }

    fn open_writer(&mut self, path: &Path, mode: i64) -> io::Result<i64> {
        let file_id = platform::file_id_at(path);
        let is_needed = |&id: &FileId| self.read_files.contains(&id) || self.readers_of(id).next().is_some();
        let writer = match file_id.filter(|_| mode == WRITE).filter(is_needed).filter(|_| has_text(path)) {
            Some(file_id) => Writer::drafting(Draft::open(path, file_id)?),
            None if mode == WRITE => Writer::new(Some(File::create(path)?)),
            None => Writer::new(Some(File::options().append(true).create(true).open(path)?)),
        };
        if let Some(file_id) = file_id {
            self.readers_of(file_id).try_for_each(Reader::fix_end)?;
        }
        Ok(self.add(None, Some(writer)))
    }

    fn readers_of(&mut self, file_id: FileId) -> impl Iterator<Item = &mut Reader> {
        self.readers.values_mut().filter(move |reader| reader.file_id() == Some(file_id))
    }

    pub fn is_draft(&self, handle: i64) -> bool {
        self.writers.get(&handle).is_some_and(Writer::is_draft)
    }

    /// Closes a handle that is a draft, and leaves its file as it was.
    pub fn discard(&mut self, handle: i64) {
        if self.is_draft(handle) {
            self.writers.remove(&handle);
        }
    }

    /// If the handle is a draft, puts its text in its file.
    pub fn commit(&mut self, handle: i64) -> Result<(), Stop> {
        let draft = self.writers.get(&handle).filter(|writer| writer.is_draft());
        let Some((file_id, folder)) = draft.and_then(|draft| draft.file_id().zip(draft.draft_folder())) else {
            return Ok(());
        };
        let detached = self.readers_of(file_id).try_for_each(|reader| reader.detach(&folder));
        detached.map_err(|cause| Stop::failed("keep the old text of a file that is still being read", &cause))?;
        self.writer(handle)?.commit().map_err(|cause| Stop::failed("write", &cause))?;
        self.read_files.remove(&file_id);
        Ok(())
    }

    #[inline(never)]
    fn commit_where(&mut self, is_wanted: impl Fn(&Writer) -> bool) -> Result<(), Stop> {
        let drafts = self.writers.iter().filter(|(_, writer)| writer.is_draft() && is_wanted(writer));
        Vec::from_iter(drafts.map(|(&handle, _)| handle)).into_iter().try_for_each(|handle| self.commit(handle))
    }

    /// Lets whatever looks at this file next see all that was written to it.
    pub fn show_file(&mut self, path: &Path) -> Result<(), Stop> {
        self.flush_files();
        self.commit_where(|draft| draft.file_id() == platform::file_id_at(path))
    }

    /// The same for a command, which may look at any file.
    pub fn show_everything(&mut self) -> Result<(), Stop> {
        self.commit_where(|_| true)?;
        self.flush_before_waiting()
    }
}

/// An empty file has nothing to lose.
fn has_text(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.len() > 0)
}
