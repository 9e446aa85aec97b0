//! The files of the cache, and the bound on their size.
//!
//! No lock is taken. An entry appears by renaming and is read into memory, so a process that replaces or removes it disturbs
//! no other.
//!
//! Listing the folder takes longer than compiling a small program. So each new entry appends a byte for each of its blocks to
//! a *tally*, and the folder is swept only when that has grown by as much as a sweep leaves free.

use super::digest::Digest;
use std::cmp::Reverse;
use std::fs::{self, DirBuilder, File, Metadata};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::SystemTime;

/// Sizes are rounded up to this, which bounds the number of entries too.
const BLOCK_BYTES: u64 = 64 << 10;
const MOST_BLOCKS: u64 = (256 << 20) / BLOCK_BYTES;
const SPARE_BLOCKS: u64 = MOST_BLOCKS / 8;
const KEPT_BLOCKS: u64 = MOST_BLOCKS - SPARE_BLOCKS;

const ENDING: &str = ".tadka-entry";
const TALLY: &str = "new.tadka-tally";

pub struct Folder(PathBuf);

fn hexadecimal(key: &Digest) -> String {
    key.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A draft has the same start and ending as its entry, so one that a killed process has left is swept away in its turn.
fn is_entry(name: &str) -> bool {
    let key = name.strip_suffix(ENDING).and_then(|stem| stem.get(..2 * size_of::<Digest>()));
    key.is_some_and(|key| key.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn blocks(bytes: u64) -> u64 {
    bytes.div_ceil(BLOCK_BYTES).max(1)
}

/// Opening a pipe could wait for ever, and another user's file could hold any program.
fn is_own_file(file: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(file) != rustix::process::geteuid().as_raw() {
        return false;
    }
    file.is_file()
}

/// To write past `ulimit -f` is to die of a signal.
fn may_write(bytes: u64) -> bool {
    #[cfg(unix)]
    if rustix::process::getrlimit(rustix::process::Resource::Fsize).current.is_some_and(|limit| limit < bytes) {
        return false;
    }
    blocks(bytes) <= KEPT_BLOCKS
}

impl Folder {
    pub fn new(path: PathBuf) -> Folder {
        Folder(path)
    }

    fn entry(&self, key: &Digest) -> PathBuf {
        self.0.join(hexadecimal(key) + ENDING)
    }

    /// The time of modification becomes that of the last use.
    pub fn read(&self, key: &Digest) -> Option<Vec<u8>> {
        let path = self.entry(key);
        let is_usable = |file: &Metadata| is_own_file(file) && blocks(file.len()) <= KEPT_BLOCKS;
        path.symlink_metadata().ok().filter(is_usable)?;
        // Windows sets times only through a handle that may write.
        let mut file = File::options().read(true).write(cfg!(windows)).open(path).ok()?;
        let mut bytes = Vec::new();
        file.metadata().ok().filter(is_usable).and_then(|_| file.read_to_end(&mut bytes).ok())?;
        _ = file.set_modified(SystemTime::now());
        Some(bytes)
    }

    pub fn write(&self, key: &Digest, bytes: &[u8]) -> io::Result<()> {
        // The tally never has as many bytes as there are blocks.
        if !may_write((bytes.len() as u64).max(MOST_BLOCKS)) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(&self.0)?;
        self.make_room(blocks(bytes.len() as u64))?;
        let mut draft = tempfile::Builder::new().prefix(&hexadecimal(key)).suffix(ENDING).tempfile_in(&self.0)?;
        draft.write_all(bytes)?;
        draft.persist(self.entry(key))?;
        Ok(())
    }

    /// Counts an entry that is about to be written, and sweeps if that is due. It is when the tally is missing.
    fn make_room(&self, blocks: u64) -> io::Result<()> {
        let path = self.0.join(TALLY);
        let counted = path.symlink_metadata().ok().filter(is_own_file).map(|tally| tally.len());
        if counted.is_some_and(|counted| counted + blocks <= SPARE_BLOCKS) {
            return File::options().append(true).open(path)?.write_all(&vec![b'.'; blocks as usize]);
        }
        _ = fs::remove_file(&path);
        _ = File::create_new(&path);
        self.sweep(KEPT_BLOCKS - blocks)
    }

    /// Keeps the entries that were used last, up to this many blocks.
    fn sweep(&self, most_blocks: u64) -> io::Result<()> {
        let describe = |entry: fs::DirEntry| {
            let file = is_entry(entry.file_name().to_str()?).then(|| entry.metadata().ok())??;
            is_own_file(&file).then_some((Reverse(file.modified().ok()?), blocks(file.len()), entry.path()))
        };
        let mut entries: Vec<_> = fs::read_dir(&self.0)?.flatten().filter_map(describe).collect();
        entries.sort_unstable();
        let mut total = 0u64;
        for (_, blocks, path) in entries {
            total = total.saturating_add(blocks);
            if total > most_blocks {
                _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}
