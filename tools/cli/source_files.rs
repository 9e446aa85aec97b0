//! The files of modules.

use std::fs;
use std::path::{Path, PathBuf};

const ENDINGS: [&str; 2] = ["curry", "lcurry"];

pub fn is_named_like_source(path: &Path) -> bool {
    path.extension().is_some_and(|own| ENDINGS.iter().any(|&ending| own == ending))
}

/// `A/B` for the module `A.B`.
pub fn relative_path(module: &str) -> PathBuf {
    module.split('.').collect()
}

/// The source of a module in the first of some folders that has it.
pub fn module_file(folders: &[PathBuf], module: &str) -> Option<PathBuf> {
    let files = |folder: &PathBuf| ENDINGS.map(|ending| folder.join(format!("{}.{ending}", module.replace('.', "/"))));
    folders.iter().flat_map(files).find(|file| file.is_file())
}

/// The sources in a folder and below, in order. Hidden folders and links to folders are left out.
pub fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let mut entries: Vec<fs::DirEntry> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            found.extend(sources_in(&path));
        } else if is_named_like_source(&path) {
            found.push(path);
        }
    }
    found
}
