//! `new`, `add` and `install`.

use crate::messages::{Failure, Status, say};
use crate::package::index::{Index, IndexFlags};
use crate::package::manifest::{self, Manifest, is_package_name};
use crate::package::resolve::resolve;
use crate::package::staging::{Staging, staging_folders};
use crate::package::version::Constraint;
use crate::package::{Package, enclosing_folder};
use crate::replace;
use clap::Args;
use std::fs;
use std::path::{Path, PathBuf};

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
    let files = [(manifest::FILE_NAME, &*manifest), ("src/Main.curry", MAIN_MODULE), (".gitignore", ".cpm/\n*.tdk\n")];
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
    let path = package.folder.join(manifest::FILE_NAME);
    let text = fs::read_to_string(&path)
        .map_err(|cause| Failure::refused(format!("cannot read `{}`: {cause}", path.display())))?;
    let text = manifest::with_dependency(&text, name, &versions);
    package.manifest = Manifest::parse(&text).map_err(Failure::error)?;
    staging.gather(&package, &index, false)?;
    staging.commit(&package, || replace::file(&path, text.as_bytes()))?;
    say(&format!("Added {name} {versions}"));
    Ok(Status::Success)
}

pub fn install(command: Install) -> Result<Status, Failure> {
    let mut package = current_package()?;
    let has_work = |package: &Package| command.upgrade || resolve(&package.manifest, &package.installed()).is_err();
    // With nothing to do, the package need not be writable.
    if has_work(&package) || !staging_folders(&package).is_empty() {
        let staging = Staging::new(&mut package)?;
        if has_work(&package) {
            let index = Index::open(&command.index, &staging.folder).map_err(Failure::error)?;
            staging.gather(&package, &index, command.upgrade)?;
            staging.commit(&package, || Ok(()))?;
        }
    }
    say("All dependencies are installed");
    Ok(Status::Success)
}

fn current_package() -> Result<Package, Failure> {
    let folder = enclosing_folder(Path::new("."));
    let folder = folder
        .ok_or_else(|| Failure::refused("there is no package.json here or above; `tadka new` makes one".into()))?;
    Package::open(&folder).map_err(Failure::refused)
}
