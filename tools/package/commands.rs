//! `new`, `add` and `install`.

use super::index::{Index, IndexFlags};
use super::manifest::{self, Manifest, is_package_name};
use super::resolve::resolve;
use super::version::Constraint;
use super::{Package, download};
use crate::compile::replace_file;
use crate::messages::{Failure, Status, say};
use clap::Args;
use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(Args)]
pub struct New {
    /// The new folder, whose name is the package's
    #[arg(value_name = "NAME")]
    folder: PathBuf,
}

#[derive(Args)]
pub struct Add {
    package: String,
    /// Such as '>= 3.0.0, < 4.0.0' [default: from the newest release up to the next major version]
    versions: Option<String>,
    #[command(flatten)]
    index: IndexFlags,
}

#[derive(Args)]
pub struct Install {
    /// Take the newest versions that fit, even where older ones are installed
    #[arg(long)]
    upgrade: bool,
    #[command(flatten)]
    index: IndexFlags,
}

const MAIN_MODULE: &str = "module Main where\n\nmain :: IO ()\nmain = putStrLn \"Hello, world!\"\n";

fn failure(message: String) -> Failure {
    Failure::new(Status::Error, message)
}

fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |cause| failure(format!("cannot write `{}`: {cause}", path.display()))
}

pub fn new(New { folder }: New) -> Result<Status, Failure> {
    let name = folder.file_name().and_then(|name| name.to_str()).filter(|name| is_package_name(name));
    let name = name.ok_or_else(|| {
        Failure::new(Status::Usage, "a package's name is made of letters, digits, `-` and `_`".into())
    })?;
    let manifest = format!(
        r#"{{
    "name": "{name}",
    "version": "0.1.0",
    "author": "",
    "synopsis": "",
    "dependencies": {{
        "base": ">= 3.0.0, < 4.0.0"
    }},
    "executable": {{ "name": "{name}", "main": "Main" }}
}}
"#
    );
    fs::create_dir(&folder).map_err(cannot_write(&folder))?;
    let files = [(manifest::FILE_NAME, &*manifest), ("src/Main.curry", MAIN_MODULE), (".gitignore", ".cpm/\n*.tdk\n")];
    let written = fs::create_dir(folder.join("src"))
        .and_then(|()| files.iter().try_for_each(|(path, text)| fs::write(folder.join(path), text)));
    written.inspect_err(|_| drop(fs::remove_dir_all(&folder))).map_err(cannot_write(&folder))?;
    say(&format!("Created {name}. To run it: tadka run {}", folder.display()));
    Ok(Status::Success)
}

pub fn add(command: Add) -> Result<Status, Failure> {
    let (mut package, name) = (current_package()?, &command.package);
    let usage = |message: String| Err(Failure::new(Status::Usage, message));
    if !is_package_name(name) {
        return usage(format!("{name:?} is not the name of a package"));
    }
    if package.manifest.dependencies.iter().any(|(known, _)| known == name) {
        return usage(format!("`{name}` is a dependency already; edit package.json to change its versions"));
    }
    if command.versions.as_deref().is_some_and(|versions| Constraint::parse(versions).is_none()) {
        return usage("the versions must be like '>= 1.2.3, < 2.0.0'".into());
    }
    let staging = Staging::new(&package)?;
    let index = Index::open(&command.index, &staging.0).map_err(failure)?;
    let newest = || {
        let mut releases = index.versions(name).into_iter().map(|manifest| manifest.version);
        let version = releases.find(|version| !version.is_pre_release())?;
        Some(format!(">= {version}, < {}", version.next_major()))
    };
    let versions =
        command.versions.or_else(newest).ok_or_else(|| failure(format!("the index has no release of `{name}`")))?;
    let path = package.folder.join(manifest::FILE_NAME);
    let text = fs::read_to_string(&path)
        .map_err(|cause| Failure::refused(format!("cannot read `{}`: {cause}", path.display())))?;
    let text = manifest::with_dependency(&text, name, &versions);
    package.manifest = Manifest::parse(&text).map_err(failure)?;
    staging.gather(&package, &index, false)?;
    staging.commit(&package, || replace_file(&path, text.as_bytes()))?;
    say(&format!("Added {name} {versions}"));
    Ok(Status::Success)
}

pub fn install(command: Install) -> Result<Status, Failure> {
    let package = current_package()?;
    if command.upgrade || resolve(&package.manifest, &package.installed()).is_err() {
        let staging = Staging::new(&package)?;
        let index = Index::open(&command.index, &staging.0).map_err(failure)?;
        staging.gather(&package, &index, command.upgrade)?;
        staging.commit(&package, || Ok(()))?;
    }
    say("All dependencies are installed");
    Ok(Status::Success)
}

fn current_package() -> Result<Package, Failure> {
    let folder = super::enclosing_folder(Path::new("."));
    let folder = folder
        .ok_or_else(|| Failure::refused("there is no package.json here or above; `tadka new` makes one".into()))?;
    Package::open(&folder).map_err(Failure::refused)
}

/// A folder in which the new state is put together, so that a failure leaves the old one whole.
struct Staging(PathBuf);

impl Staging {
    fn new(package: &Package) -> Result<Staging, Failure> {
        let folder = package.packages_folder().with_file_name(format!("staging-{}", std::process::id()));
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(folder.join("packages")).map_err(cannot_write(&folder))?;
        Ok(Staging(folder))
    }

    fn gather(&self, package: &Package, index: &Index, upgrade: bool) -> Result<(), Failure> {
        let mut catalog = package.installed();
        index.extend(&mut catalog, &package.manifest);
        if upgrade {
            catalog.values_mut().for_each(|versions| versions.sort_by(|left, right| right.version.cmp(&left.version)));
        }
        let conflict = |reasons| failure(format!("no versions of the dependencies fit together\n{reasons}"));
        for chosen in resolve(&package.manifest, &catalog).map_err(conflict)? {
            let (present, target) =
                (package.packages_folder().join(chosen.id()), self.0.join("packages").join(chosen.id()));
            if Manifest::read(&present).is_ok() {
                download::copy_folder(&present, &target).map_err(cannot_write(&target))?;
            } else {
                say(&format!("Fetching {} {}", chosen.name, chosen.version));
                index.fetch(&chosen, &target).map_err(failure)?;
            }
        }
        Ok(())
    }

    /// Puts the gathered packages in place and takes a last step. If either fails, the old packages come back.
    fn commit(&self, package: &Package, last_step: impl FnOnce() -> io::Result<()>) -> Result<(), Failure> {
        let (current, new, old) = (package.packages_folder(), self.0.join("packages"), self.0.join("old"));
        if current.exists() {
            fs::rename(&current, &old).map_err(cannot_write(&current))?;
        }
        let result = fs::rename(&new, &current).and_then(|()| last_step());
        if result.is_err() {
            let _ = fs::rename(&current, &new);
            let _ = fs::rename(&old, &current);
        }
        result.map_err(cannot_write(&package.folder))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
