//! The files as an editor has them: what is open there hides what is on disk, and the disk may change.

use crate::Source;
use crate::sources::{ReadFile, Store};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

/// Tells whether a file has changed.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

/// The one path for all ways to a file's folder. The file need not exist, and a link to one is another file.
pub fn identity(path: &Path) -> PathBuf {
    let real = path
        .parent()
        .zip(path.file_name())
        .map(|(folder, name)| folder.canonicalize().unwrap_or_else(|_| identity(folder)).join(name));
    real.unwrap_or_else(|| path.into())
}

struct Entry {
    stamp: Stamp,
    identity: PathBuf,
    source: io::Result<Arc<Source>>,
}

#[derive(Default)]
pub struct Buffers {
    /// By their identities.
    open: HashMap<PathBuf, Arc<Source>>,
    /// By the paths as they were asked for.
    known: HashMap<OsString, Entry>,
}

impl Buffers {
    /// Gives what was open before.
    pub fn replace(&mut self, path: &Path, source: Option<Arc<Source>>) -> Option<Arc<Source>> {
        self.known.retain(|_, entry| entry.identity.as_os_str() != path.as_os_str());
        match source {
            Some(source) => self.open.insert(path.into(), source),
            None => self.open.remove(path),
        }
    }

    /// Forgets the files that have changed on disk, and the paths that have none.
    pub fn refresh(&mut self) {
        self.known.retain(|path, entry| entry.source.is_ok() && stamp(Path::new(path)) == entry.stamp);
    }
}

impl Store for Buffers {
    fn read(&mut self, path: &Path, _: Option<ReadFile>) -> &io::Result<Arc<Source>> {
        let entry = self.known.entry(path.into()).or_insert_with(|| {
            let stamp = stamp(path);
            let may_be_open = || self.open.keys().any(|open| open.file_name() == path.file_name());
            let identity = if stamp.is_some() || may_be_open() { identity(path) } else { path.into() };
            let on_disk = || Ok(Arc::new(Source { path: identity.display().to_string(), bytes: fs::read(path)? }));
            Entry { stamp, source: self.open.get(&identity).cloned().map_or_else(on_disk, Ok), identity }
        });
        &entry.source
    }
}
