//! Where the front end's files for a module lie, and whether they are up to date.

use super::System;
use crate::messages::Failure;
use crate::replace;
use crate::source_files::relative_path;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub struct Outputs {
    /// It lies below the root of each module.
    folder: PathBuf,
    /// For each module, its files without their endings, and when the last of the sources that it depends on changed.
    known: HashMap<String, (Option<PathBuf>, Option<SystemTime>)>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

impl Outputs {
    pub fn below(folder: PathBuf) -> Outputs {
        Outputs { folder, known: HashMap::new() }
    }

    /// Where tools ask for them.
    pub fn of(system: System) -> Outputs {
        Outputs::below(Path::new(".curry").join(system.folder_name()))
    }

    /// Takes note of a module, after its imports. One with no source has no files.
    pub fn note(&mut self, module: &str, source: Option<&Path>, imports: &[&str]) {
        let changes = imports.iter().filter_map(|&import| self.known.get(import)?.1);
        let own_binary = std::env::current_exe().ok();
        let changed = changes.chain([source, own_binary.as_deref()].into_iter().flatten().filter_map(modified)).max();
        let root = source.map(|source| {
            let is_in_hierarchy = source.with_extension("").ends_with(relative_path(module));
            source.ancestors().nth(if is_in_hierarchy { module.split('.').count() } else { 1 }).unwrap_or(Path::new(""))
        });
        let stem = root.map(|root| root.join(&self.folder).join(relative_path(module)));
        self.known.insert(module.into(), (stem, changed));
    }

    pub fn path(&self, module: &str, extension: &str) -> Option<PathBuf> {
        Some(self.known.get(module)?.0.as_ref()?.with_extension(extension))
    }

    /// The same, if that file is newer than all that it depends on.
    pub fn current(&self, module: &str, extension: &str) -> Option<PathBuf> {
        let changed = self.known.get(module)?.1;
        self.path(module, extension).filter(|path| modified(path) > changed)
    }

    pub fn write(&self, module: &str, extension: &str, text: &str) -> Result<(), Failure> {
        let Some(path) = self.path(module, extension) else { return Ok(()) };
        replace::make_folders_for(&path)
            .and_then(|()| replace::file(&path, text.as_bytes()))
            .map_err(Failure::cannot_write(&path))
    }
}
