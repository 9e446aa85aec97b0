//! Reading source files, and finding the file of an imported module.

use crate::Options;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};
use tadka_front::{Loader, Source};

/// Gives the bytes of a file.
pub type ReadFile = fn(&Path) -> io::Result<Vec<u8>>;

/// Reads a source file, or says why it cannot be read.
pub fn read_source(path: &Path) -> Result<Source, String> {
    read(path, None).map_err(|cause| cannot_read(path, &cause))
}

fn read(path: &Path, read_file: Option<ReadFile>) -> io::Result<Source> {
    let bytes = read_file.map_or_else(|| fs::read(path), |read_file| read_file(path))?;
    Ok(Source { path: path.display().to_string(), bytes })
}

fn cannot_read(path: &Path, cause: &io::Error) -> String {
    let cause = cause.to_string();
    let words = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
    format!("cannot read `{}`: {words}", path.display())
}

/// What the search for a module has found.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Import {
    pub module: String,
    /// With no source, the base library is next.
    pub found: Result<Option<Arc<Source>>, String>,
}

/// Where the text of a path comes from.
pub trait Store {
    fn read(&mut self, path: &Path, read_file: Option<ReadFile>) -> &io::Result<Arc<Source>>;
}

/// Paths that are written differently are kept apart, since messages show them.
#[derive(Default)]
struct Contents(HashMap<OsString, io::Result<Arc<Source>>>);

impl Store for Contents {
    fn read(&mut self, path: &Path, read_file: Option<ReadFile>) -> &io::Result<Arc<Source>> {
        self.0.entry(path.into()).or_insert_with(|| read(path, read_file).map(Arc::new))
    }
}

/// What has been found with one set of options: by the folders that the program's own file adds to the search path, and
/// then by the module.
#[derive(Default)]
pub struct Searches(HashMap<Vec<OsString>, HashMap<String, Arc<Import>>>);

impl Searches {
    /// With no file, the working folder takes the place of the file's.
    pub fn path<'a>(
        &'a mut self,
        contents: &'a mut dyn Store,
        file: Option<&Source>,
        options: &'a Options,
    ) -> SearchPath<'a> {
        let own_folders = own_folders(file);
        let known = self.0.entry(own_folders.iter().map(OsString::from).collect()).or_default();
        SearchPath { own_folders, options, contents, known, loaded: Vec::new() }
    }
}

/// Where a program that starts from a file looks first.
pub fn own_folders(file: Option<&Source>) -> Vec<PathBuf> {
    let own = file.and_then(|file| Path::new(&file.path).parent()).unwrap_or(Path::new(""));
    file.and_then(hierarchy_root).into_iter().chain([own.to_owned()]).collect()
}

/// The files as they were when each was first read, for one set of options.
#[derive(Default)]
pub struct Files {
    contents: Contents,
    searches: Searches,
}

impl Files {
    pub fn read_source(&mut self, path: &Path) -> Result<Source, String> {
        self.contents.read(path, None).as_deref().cloned().map_err(|cause| cannot_read(path, cause))
    }

    pub fn search_path<'a>(&'a mut self, file: Option<&Source>, options: &'a Options) -> SearchPath<'a> {
        self.searches.path(&mut self.contents, file, options)
    }
}

/// The places that hold imports, in the order in which they are tried.
pub struct SearchPath<'a> {
    own_folders: Vec<PathBuf>,
    options: &'a Options,
    contents: &'a mut dyn Store,
    known: &'a mut HashMap<String, Arc<Import>>,
    /// All that the front end has asked for.
    loaded: Vec<Arc<Import>>,
}

/// The name in the file's header, if it has several parts that the path ends with, as `src/Data/Map.curry` does with
/// `Data.Map`.
fn hierarchical_name(file: &Source) -> Option<String> {
    let name = file.name_in_header().filter(|name| name.contains('.'))?;
    // WebAssembly has no working folder.
    let whole = std::path::absolute(&file.path).unwrap_or_else(|_| (&file.path).into()).with_extension("");
    whole.ends_with(name.split('.').collect::<PathBuf>()).then_some(name)
}

/// The folder `src`, if the file is `src/Data/Map.curry` and has the header `module Data.Map`.
fn hierarchy_root(file: &Source) -> Option<PathBuf> {
    let depth = hierarchical_name(file)?.split('.').count();
    let ancestor = |path: &Path| path.ancestors().nth(depth).map(Path::to_owned);
    ancestor(Path::new(&file.path)).or_else(|| ancestor(&std::path::absolute(&file.path).ok()?))
}

impl SearchPath<'_> {
    pub fn find(&mut self, module: &str) -> Arc<Import> {
        if let Some(known) = self.known.get(module) {
            return known.clone();
        }
        let import = Arc::new(Import { module: module.into(), found: self.search(module) });
        self.known.insert(module.into(), import.clone());
        import
    }

    /// What the front end has asked for since the last call, each once.
    pub fn take_imports(&mut self) -> Vec<Arc<Import>> {
        self.loaded.sort_by(|one, other| one.module.cmp(&other.module));
        self.loaded.dedup_by(|one, other| one.module == other.module);
        std::mem::take(&mut self.loaded)
    }

    fn search(&mut self, module: &str) -> Result<Option<Arc<Source>>, String> {
        let relative: PathBuf = module.split('.').collect();
        for folder in self.own_folders.iter().chain(&self.options.import_folders) {
            for extension in ["curry", "lcurry", "fcy"] {
                let path = folder.join(&relative).with_extension(extension);
                match self.contents.read(&path, self.options.read_file) {
                    // `Graph/XML.curry` is where `Graph.XML` belongs, so it does not hide `XML`.
                    Ok(source) if hierarchical_name(source).is_some_and(|name| name.len() > module.len()) => {}
                    Ok(source) if source.is_library_copy() && module == "Prelude" => return Ok(None),
                    Ok(source) if source.is_library_copy() => {}
                    Ok(source) => return Ok(Some(source.clone())),
                    Err(cause) if matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {}
                    Err(cause) => return Err(cannot_read(&path, cause)),
                }
            }
        }
        let generated = self.options.generated_modules.iter().find(|(name, _)| name == module);
        Ok(generated.map(|(name, text)| Arc::new(Source { path: format!("{name}.curry"), bytes: text.clone().into() })))
    }
}

impl Loader for SearchPath<'_> {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.share(module)?.map(Arc::unwrap_or_clone))
    }

    fn share(&mut self, module: &str) -> Result<Option<Arc<Source>>, String> {
        let import = self.find(module);
        self.loaded.push(import.clone());
        import.found.clone()
    }
}
