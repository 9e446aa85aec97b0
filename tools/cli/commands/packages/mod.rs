//! `new`, `add`, `remove`, `install` and `exec`.

mod tool;

use crate::messages::{Failure, Status, say};
use crate::package::index::{Index, IndexFlags};
use crate::package::lock::{self, Locked};
use crate::package::manifest::{self, Manifest, is_package_name};
use crate::package::manifest_text::{with_dependency, without_dependency};
use crate::package::staging::{Staging, staging_folders};
use crate::package::version::Constraint;
use crate::package::{Package, enclosing_folder};
use crate::preprocessors::PreprocessorFlags;
use crate::replace;
use clap::Args;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::Options;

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
pub struct Remove {
    package: String,
    #[command(flatten)]
    index: IndexFlags,
}

#[derive(Args)]
pub struct Install {
    /// With --tool, a package of the index [default: the package here]
    #[arg(requires = "tool")]
    package: Option<String>,
    /// Also build the package's executables
    #[arg(long)]
    tool: bool,
    /// Where to put them [default: as in ~/.cpmrc, or ~/.cpm/bin]
    #[arg(long, value_name = "DIR", requires = "tool")]
    bin: Option<PathBuf>,
    /// Tell them that they run on PAKCS
    #[arg(long, requires = "tool")]
    as_pakcs: bool,
    #[command(flatten)]
    preprocessors: PreprocessorFlags,
    /// Fail if tadka.lock would have to change
    #[arg(long, conflicts_with = "upgrade")]
    locked: bool,
    /// Take the newest versions that fit, even where older ones are installed
    #[arg(long)]
    upgrade: bool,
    #[command(flatten)]
    index: IndexFlags,
}

#[derive(Args)]
pub struct Exec {
    /// A program and its arguments
    #[arg(value_name = "COMMAND", required = true, trailing_var_arg = true)]
    words: Vec<OsString>,
}

const MAIN_MODULE: &str = "module Main where\n\nmain :: IO ()\nmain = putStrLn \"Hello, world!\"\n";

pub fn new(New { folder }: New) -> Result<Status, Failure> {
    let name = folder.file_name().and_then(|name| name.to_str()).filter(|name| is_package_name(name));
    let name = name.ok_or_else(|| Failure::usage("a package's name is made of letters, digits, `-` and `_`".into()))?;
    let manifest = format!(
        r#"{{
    "name": "{name}",
    "version": "0.1.0",
    "author": "",
    "synopsis": "Prints a greeting",
    "dependencies": {{
        "base": ">= 3.0.0, < 4.0.0"
    }},
    "executable": {{ "name": "{name}", "main": "Main" }}
}}
"#
    );
    fs::create_dir(&folder).map_err(Failure::cannot_write(&folder))?;
    let files =
        [(manifest::FILE_NAME, &*manifest), ("src/Main.curry", MAIN_MODULE), (".gitignore", ".cpm/\ncdoc/\n*.tdk\n")];
    let written = fs::create_dir(folder.join("src"))
        .and_then(|()| files.iter().try_for_each(|(path, text)| fs::write(folder.join(path), text)));
    if written.is_err() {
        let _ = fs::remove_dir_all(&folder);
    }
    written.map_err(Failure::cannot_write(&folder))?;
    say(&format!("Created {name}. To run it: tadka run {}", folder.display()));
    Ok(Status::Success)
}

pub fn add(command: Add) -> Result<Status, Failure> {
    let mut package = current_package()?;
    let name = &command.package;
    let usage = |message: String| Err(Failure::usage(message));
    if !is_package_name(name) {
        return usage(format!("{name:?} is not the name of a package"));
    }
    if command.versions.as_deref().is_some_and(|versions| Constraint::parse(versions).is_none()) {
        return usage("the versions must be like '>= 1.2.3, < 2.0.0'".into());
    }
    let staging = Staging::new(&mut package)?;
    if package.manifest.dependencies.iter().any(|(known, _)| known == name) {
        return usage(format!("`{name}` is a dependency already; edit package.json to change its versions"));
    }
    let index = Index::open(&command.index, &staging.folder).map_err(Failure::error)?;
    let newest = || {
        let mut releases = index.versions(name).into_iter().map(|manifest| manifest.version);
        let version = releases.find(|version| !version.is_pre_release())?;
        Some(format!(">= {version}, < {}", version.next_major()))
    };
    let versions = command
        .versions
        .or_else(newest)
        .ok_or_else(|| Failure::error(format!("the index has no release of `{name}`")))?;
    edit(&mut package, &staging, |text| with_dependency(text, name, &versions), |_| Ok(Some(index)))?;
    say(&format!("Added {name} {versions}"));
    Ok(Status::Success)
}

pub fn remove(command: Remove) -> Result<Status, Failure> {
    let mut package = current_package()?;
    let name = &command.package;
    let staging = Staging::new(&mut package)?;
    if package.manifest.dependencies.iter().all(|(known, _)| known != name) {
        return Err(Failure::usage(format!("{name:?} is not a dependency")));
    }
    let index = |package: &Package| {
        let is_needed = !package.is_installed(&read_lock(package)?);
        is_needed.then(|| Index::open(&command.index, &staging.folder)).transpose().map_err(Failure::error)
    };
    edit(&mut package, &staging, |text| without_dependency(text, name), index)?;
    say(&format!("Removed {name}"));
    Ok(Status::Success)
}

/// Changes the text of the manifest, and with it the installed packages and the lock file.
fn edit(
    package: &mut Package,
    staging: &Staging,
    change: impl FnOnce(&str) -> String,
    index: impl FnOnce(&Package) -> Result<Option<Index>, Failure>,
) -> Result<(), Failure> {
    let path = package.folder.join(manifest::FILE_NAME);
    let text = fs::read_to_string(&path)
        .map_err(|cause| Failure::refused(format!("cannot read `{}`: {cause}", path.display())))?;
    let text = change(&text);
    package.manifest = Manifest::parse(&text).map_err(Failure::error)?;
    let locked = staging.gather(package, index(package)?.as_ref(), false)?;
    staging.commit(package, || locked.write(&package.folder).and_then(|()| replace::file(&path, text.as_bytes())))
}

pub fn install(command: Install) -> Result<Status, Failure> {
    let mut package =
        command.package.as_ref().map_or_else(current_package, |name| tool::fetch(name, &command.index))?;
    if command.tool && package.manifest.executables.is_empty() {
        return Err(Failure::usage(format!("the package `{}` has no `executable`", package.manifest.name)));
    }
    install_dependencies(&mut package, &command)?;
    say("All dependencies are installed");
    if command.tool {
        let bin = command.bin.map_or_else(tool::default_bin_folder, Ok)?;
        let options = Options { preprocessors: command.preprocessors.allowed(), ..Options::default() };
        tool::build(&package, &bin, &options, command.as_pakcs)?;
    }
    Ok(Status::Success)
}

fn install_dependencies(package: &mut Package, command: &Install) -> Result<(), Failure> {
    let has_work = |package: &Package| Ok::<_, Failure>(command.upgrade || !package.is_installed(&read_lock(package)?));
    let allow = |package: &Package, locked: &Locked| {
        if command.locked && *locked != read_lock(package)? {
            return Err(Failure::error(format!(
                "`{}` would have to change, which `--locked` forbids",
                lock::FILE_NAME
            )));
        }
        Ok(())
    };
    // With nothing to do, the package need not be writable.
    if has_work(package)? || !staging_folders(package).is_empty() {
        let staging = Staging::new(package)?;
        if has_work(package)? {
            let index = Index::open(&command.index, &staging.folder).map_err(Failure::error)?;
            let locked = staging.gather(package, Some(&index), command.upgrade)?;
            allow(package, &locked)?;
            return staging.commit(package, || locked.write(&package.folder));
        }
    }
    let unreadable = |cause| Failure::error(format!("cannot read the installed packages: {cause}"));
    let locked = package.lock(&read_lock(package)?).map_err(unreadable)?;
    allow(package, &locked)?;
    if let Err(cause) = locked.write(&package.folder) {
        say(&format!("warning: cannot write `{}`: {cause}", lock::FILE_NAME));
    }
    Ok(())
}

pub fn exec(Exec { words }: Exec) -> Result<Status, Failure> {
    let (program, arguments) = words.split_first().expect("a command is required");
    let load_path = current_package()?.load_path()?;
    let ending = std::process::Command::new(program).args(arguments).env("CURRYPATH", load_path).status();
    let ending = ending.map_err(|cause| Failure::error(format!("cannot start `{}`: {cause}", program.display())))?;
    let stopped = || Failure::error(format!("`{}` ended with {ending}", program.display()));
    ending.code().map(Status::Chosen).ok_or_else(stopped)
}

fn read_lock(package: &Package) -> Result<Locked, Failure> {
    Locked::read(&package.folder).map_err(Failure::refused)
}

fn current_package() -> Result<Package, Failure> {
    let folder = enclosing_folder(Path::new("."));
    let folder = folder
        .ok_or_else(|| Failure::refused("there is no package.json here or above; `tadka new` makes one".into()))?;
    Package::open(&folder).map_err(Failure::refused)
}
