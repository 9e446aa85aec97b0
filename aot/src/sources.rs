//! Reading source files, and finding the file of an imported module.

use crate::Options;
use std::path::{Path, PathBuf};
use std::{fs, io};
use tadka_front::{Loader, Source};

/// Reads a source file, or says why it cannot be read.
pub fn read_source(path: &Path) -> Result<Source, String> {
    read(path).map_err(|cause| cannot_read(path, &cause))
}

fn read(path: &Path) -> io::Result<Source> {
    Ok(Source { path: path.display().to_string(), bytes: fs::read(path)? })
}

fn cannot_read(path: &Path, cause: &io::Error) -> String {
    let cause = cause.to_string();
    let words = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
    format!("cannot read `{}`: {words}", path.display())
}

/// The places that hold imports, in the order in which they are tried.
pub struct SearchPath<'a> {
    folders: Vec<PathBuf>,
    generated: &'a [(String, String)],
}

impl<'a> SearchPath<'a> {
    /// With no file, the working folder takes the place of the file's.
    pub fn new(file: Option<&Source>, options: &'a Options) -> SearchPath<'a> {
        let own = file.and_then(|file| Path::new(&file.path).parent()).unwrap_or(Path::new(""));
        let folders = file.and_then(hierarchy_root).into_iter().chain([own.to_owned()]);
        let folders = folders.chain(options.import_folders.iter().cloned()).collect();
        SearchPath { folders, generated: &options.generated_modules }
    }
}

/// The name in the file's header, if it has several parts that the path ends with, as `src/Data/Map.curry` does with
/// `Data.Map`.
fn hierarchical_name(file: &Source) -> Option<String> {
    let name = file.name_in_header().filter(|name| name.contains('.'))?;
    let whole = std::path::absolute(&file.path).ok()?.with_extension("");
    whole.ends_with(name.split('.').collect::<PathBuf>()).then_some(name)
}

/// The folder `src`, if the file is `src/Data/Map.curry` and has the header `module Data.Map`.
fn hierarchy_root(file: &Source) -> Option<PathBuf> {
    let depth = hierarchical_name(file)?.split('.').count();
    let ancestor = |path: &Path| path.ancestors().nth(depth).map(Path::to_owned);
    ancestor(Path::new(&file.path)).or_else(|| ancestor(&std::path::absolute(&file.path).ok()?))
}

impl Loader for SearchPath<'_> {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        let relative: PathBuf = module.split('.').collect();
        for folder in &self.folders {
            for extension in ["curry", "lcurry", "fcy"] {
                let path = folder.join(&relative).with_extension(extension);
                match read(&path) {
                    // `Graph/XML.curry` is where `Graph.XML` belongs, so it does not hide `XML`.
                    Ok(source) if hierarchical_name(&source).is_some_and(|name| name.len() > module.len()) => {}
                    Ok(source) => return Ok(Some(source)),
                    Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {}
                    Err(cause) => return Err(cannot_read(&path, &cause)),
                }
            }
        }
        let generated = self.generated.iter().find(|(name, _)| name == module);
        Ok(generated.map(|(name, text)| Source { path: format!("{name}.curry"), bytes: text.clone().into() }))
    }
}
