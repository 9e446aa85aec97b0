//! The files that belong together: those of a package, or else those that can import each other from one folder.

use super::Server;
use crate::package::{Package, enclosing_folder, manifest};
use crate::source_files::{is_named_like_source, sources_in};
use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;
use tadka_aot::analysis::View;
use tadka_aot::{Editor, Options};

/// Where a package keeps its dependencies.
const DEPENDENCIES: &str = ".cpm";

pub struct Project {
    pub options: Options,
    package: Option<PathBuf>,
    /// Why a module may not be found.
    pub obstacle: Option<String>,
    /// When the manifest and the set of dependencies last changed.
    times: [Option<SystemTime>; 2],
}

pub struct Projects {
    /// The folders that the client has open.
    pub workspace: BTreeSet<PathBuf>,
    outside_packages: Rc<Project>,
    packages: HashMap<PathBuf, Rc<Project>>,
}

fn times(folder: &Path) -> [Option<SystemTime>; 2] {
    [folder.join(manifest::FILE_NAME), folder.join(DEPENDENCIES).join("packages")]
        .map(|path| path.metadata().ok()?.modified().ok())
}

/// A dependency finds its own imports through the package that has installed it.
fn package_folder(path: &Path) -> Option<PathBuf> {
    let installer = path.ancestors().filter(|folder| folder.ends_with(DEPENDENCIES)).last().and_then(Path::parent);
    let folder = installer
        .filter(|folder| folder.join(manifest::FILE_NAME).is_file())
        .map(Path::to_owned)
        .or_else(|| enclosing_folder(path))?;
    Path::new(".").join(folder).canonicalize().ok()
}

/// The sources that can be imported from a folder, with the names of their modules.
fn modules_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if is_named_like_source(&path) {
            found.push((name, path));
        } else if name.starts_with(char::is_uppercase) && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            found.extend(modules_in(&path).into_iter().map(|(inner, path)| (format!("{name}.{inner}"), path)));
        }
    }
    found
}

impl Projects {
    pub fn new(options: Options) -> Projects {
        let outside_packages = Rc::new(Project { options, package: None, obstacle: None, times: [None; 2] });
        Projects { workspace: BTreeSet::new(), outside_packages, packages: HashMap::new() }
    }

    pub fn of(&mut self, path: &Path) -> Rc<Project> {
        let Some(folder) = package_folder(path) else { return self.outside_packages.clone() };
        let times = times(&folder);
        if let Some(known) = self.packages.get(&folder).filter(|known| known.times == times) {
            return known.clone();
        }
        let mut options = self.outside_packages.options.clone();
        let (package, obstacle) = match Package::open(&folder) {
            Ok(package) if package.provide(&mut options) => (Some(folder.clone()), None),
            Ok(_) => (
                Some(folder.clone()),
                Some("the package's dependencies are not all installed; `tadka install` brings them".into()),
            ),
            Err(reason) => {
                (None, manifest::looks_like_cpm(&folder).then(|| format!("the package is left out: {reason}")))
            }
        };
        let project = Rc::new(Project { options, package, obstacle, times });
        self.packages.insert(folder, project.clone());
        project
    }
}

impl Project {
    /// The modules that a file can import, given the folder that it is imported from itself.
    pub fn modules(&self, root: &Path) -> Vec<(String, PathBuf)> {
        let folders = [root].into_iter().chain(self.options.import_folders.iter().map(PathBuf::as_path));
        let mut modules = Vec::from_iter(folders.flat_map(modules_in));
        modules.sort_by(|one, other| one.0.cmp(&other.0));
        modules.dedup_by(|one, other| one.0 == other.0);
        modules
    }
}

impl Server {
    /// Asks a question about a file, in its project.
    pub(super) fn ask<T>(&mut self, path: &Path, question: impl FnOnce(&mut View<'_>) -> Option<T>) -> Option<T> {
        self.editor.ask(path, &self.projects.of(path).options, question)?
    }

    /// The user's own files that could use what a file defines. No dependency is among them.
    pub(super) fn files_around(&mut self, path: &Path) -> Vec<PathBuf> {
        let project = self.projects.of(path);
        let mut files = BTreeSet::new();
        if let Some(folder) = &project.package {
            files.extend(sources_in(folder).into_iter().filter(|file| enclosing_folder(file).as_ref() == Some(folder)));
            files.extend(self.documents.0.keys().filter(|open| package_folder(open).as_ref() == Some(folder)).cloned());
        } else {
            let root = self.editor.root_of(path);
            files.extend(modules_in(&root).iter().map(|(_, file)| Editor::identity(file)));
            files.extend(self.documents.0.keys().filter(|&open| open == path || open.starts_with(&root)).cloned());
            let is_searched =
                |folder: &&PathBuf| project.options.import_folders.iter().any(|searched| searched.starts_with(folder));
            files.extend(self.projects.workspace.iter().filter(is_searched).flat_map(|folder| sources_in(folder)));
        }
        files.into_iter().filter(|file| !file.iter().any(|part| part == DEPENDENCIES)).collect()
    }
}
