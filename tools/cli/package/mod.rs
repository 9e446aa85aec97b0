//! Packages, laid out as CPM lays them out: a `package.json`, and the dependencies in `.cpm/packages`.

mod archive;
mod download;
pub mod index;
pub mod lock;
pub mod manifest;
pub mod manifest_text;
mod modules;
pub mod resolve;
pub mod staging;
mod tree;
pub mod version;

use crate::messages::Failure;
use crate::source_files::{module_file, sources_in};
use manifest::{Manifest, manifests_in};
use resolve::Catalog;
use std::fs;
use std::path::{Path, PathBuf};
use version::Version;

/// The package through which Curry's tools call a front end.
const FRONT_END_CALLER: &str = "frontend-exec";

#[derive(Clone)]
pub struct Package {
    pub folder: PathBuf,
    pub manifest: Manifest,
}

/// Files to test.
pub struct Suite {
    pub files: Vec<PathBuf>,
    pub working_folder: PathBuf,
    /// The command line for CurryCheck, or for the script.
    pub options: String,
    pub script: Option<String>,
    /// Why the suite cannot be run as a whole.
    pub obstacle: Option<String>,
}

/// A `package.json` around a file that cannot be used.
pub struct Unusable {
    pub reason: String,
    /// Whether it may well belong to another language.
    pub is_foreign: bool,
}

/// The nearest folder at or above a path that has a manifest.
pub fn enclosing_folder(start: &Path) -> Option<PathBuf> {
    let has_manifest = |folder: &&Path| folder.join(manifest::FILE_NAME).is_file();
    // A relative path stays relative where it can, for the sake of messages.
    let inside = start.ancestors().take_while(|folder| !folder.ends_with("..")).find(has_manifest);
    inside.map(Path::to_owned).or_else(|| Some(start.canonicalize().ok()?.ancestors().find(has_manifest)?.to_owned()))
}

/// The folder of the package that the working folder lies in, for a command that was given no `what`.
pub fn working_package(what: &str) -> Result<PathBuf, Failure> {
    enclosing_folder(Path::new(".")).ok_or_else(|| {
        Failure::usage(format!("a {what} is needed, since no `package.json` is in this folder or above; see `--help`"))
    })
}

impl Package {
    pub fn open(folder: &Path) -> Result<Package, String> {
        Ok(Package { folder: folder.into(), manifest: Manifest::read(folder)? })
    }

    /// The package in a folder, if the path is a folder with a manifest.
    pub fn at(path: &Path) -> Result<Option<Package>, String> {
        path.join(manifest::FILE_NAME).is_file().then(|| Package::open(path)).transpose()
    }

    /// The package that a file or a folder lies in.
    pub fn around(path: &Path) -> Result<Option<Package>, Unusable> {
        let Some(folder) = enclosing_folder(path) else { return Ok(None) };
        Package::open(&folder)
            .map(Some)
            .map_err(|reason| Unusable { reason, is_foreign: !manifest::looks_like_cpm(&folder) })
    }

    fn cpm_folder(&self) -> PathBuf {
        self.folder.join(".cpm")
    }

    fn packages_folder(&self) -> PathBuf {
        self.cpm_folder().join("packages")
    }

    pub fn installed(&self) -> Catalog {
        let mut catalog = Catalog::new();
        for mut manifest in manifests_in(&self.packages_folder()) {
            // Whoever installed it has accepted it.
            manifest.suits_compiler = true;
            if self.packages_folder().join(manifest.id()).is_dir() {
                catalog.entry(manifest.name.clone()).or_default().push(manifest);
            }
        }
        catalog
    }

    fn source_folders(&self) -> Vec<PathBuf> {
        // The sources of `base` need another system's primitives, and Tadka has its own.
        let folders = if self.manifest.name == resolve::BASE.0 { &[][..] } else { &self.manifest.source_folders };
        folders.iter().map(|folder| self.folder.join(folder)).collect()
    }

    pub fn source_files(&self) -> Vec<PathBuf> {
        self.source_folders().iter().flat_map(|folder| sources_in(folder)).collect()
    }

    pub fn main_file(&self) -> Result<PathBuf, String> {
        self.file_to_run(self.manifest.executables.first().map_or(manifest::DEFAULT_MAIN, |first| &first.main))
    }

    pub fn file_to_run(&self, module: &str) -> Result<PathBuf, String> {
        let missing = || format!("the package `{}` has no module `{module}` to run", self.manifest.name);
        module_file(&self.source_folders(), module).ok_or_else(missing)
    }

    /// The name of the first executable, or else the package's.
    pub fn program_name(&self) -> &str {
        self.manifest.executables.first().map_or(&self.manifest.name, |first| &first.name)
    }

    /// The manifest's test suites, or else one of all the sources and all in `test`.
    pub fn suites(&self) -> Vec<Suite> {
        let suite = |declared: &manifest::Suite| {
            let working_folder = self.folder.join(&declared.folder);
            let (options, script) = (declared.options.clone(), declared.script.clone());
            let obstacle = (declared.modules.is_empty() && script.is_none()).then(|| "it has no `modules`".into());
            let folders = [std::slice::from_ref(&working_folder), &self.source_folders()].concat();
            let file = |module: &String| {
                module_file(&folders, module).unwrap_or(working_folder.join(format!("{module}.curry")))
            };
            Suite { files: declared.modules.iter().map(file).collect(), working_folder, options, script, obstacle }
        };
        if !self.manifest.suites.is_empty() {
            return self.manifest.suites.iter().map(suite).collect();
        }
        let files = [self.source_files(), sources_in(&self.folder.join("test"))].concat();
        let obstacle = files.is_empty().then(|| "the package has no modules in its `sourceDirs` or in `test`".into());
        vec![Suite { files, working_folder: self.folder.join("."), options: String::new(), script: None, obstacle }]
    }

    /// The dependencies, and whether all are installed. If not, the newest of each that is.
    fn dependencies(&self) -> (Vec<Package>, bool) {
        let installed = self.installed();
        let resolved = resolve::resolve(&self.manifest, &installed);
        let is_complete = resolved.is_ok();
        let newest = |_| installed.into_values().filter_map(|versions| versions.into_iter().next()).collect();
        let open = |manifest: Manifest| Package { folder: self.packages_folder().join(manifest.id()), manifest };
        (resolved.unwrap_or_else(newest).into_iter().map(open).collect(), is_complete)
    }

    /// Whether the installed packages fit, and none is in another version than the lock file says.
    pub fn is_installed(&self, locked: &lock::Locked) -> bool {
        let mut installed = self.installed();
        locked.prefer(&mut installed);
        let chosen = resolve::resolve(&self.manifest, &installed);
        chosen.is_ok_and(|chosen| !chosen.iter().any(|manifest| locked.contradicts(manifest)))
    }

    /// What a lock file has to say of the installed dependencies.
    pub fn lock(&self, before: &lock::Locked) -> std::io::Result<lock::Locked> {
        let mut locked = lock::Locked::default();
        for Package { folder, manifest } in self.dependencies().0 {
            let known = before.checksum_of(&manifest);
            locked.add(&manifest, known.map_or_else(|| lock::checksum(&folder), |known| Ok(known.into()))?);
        }
        Ok(locked)
    }

    /// The version of this package or of a dependency.
    fn version_of(&self, name: &str) -> Option<Version> {
        let (dependencies, _) = self.dependencies();
        let found = std::iter::once(self).chain(&dependencies).find(|package| package.manifest.name == name)?;
        Some(found.manifest.version.clone())
    }

    pub fn calls_front_end(&self) -> bool {
        let is_caller = |name: &str| name.starts_with(FRONT_END_CALLER);
        // Each command asks, and a look at the names spares nearly all of them a second resolution.
        let mut installed = fs::read_dir(self.packages_folder()).into_iter().flatten().flatten();
        (is_caller(&self.manifest.name) || installed.any(|entry| is_caller(&entry.file_name().to_string_lossy())))
            && self.version_of(FRONT_END_CALLER).is_some()
    }

    /// Whether its FlatCurry has no types for local variables.
    pub fn reads_flat_4(&self) -> bool {
        self.version_of("flatcurry").is_some_and(|version| version.next_major() <= Version::new(5, 0, 0))
    }
}
