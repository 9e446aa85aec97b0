//! `setup`, and the `cleancurry` of an installation.

use crate::installation::Installation;
use crate::messages::{Failure, Status, say};
use crate::source_files::relative_path;
use clap::Args;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where the front end writes, below the root of a module.
const GENERATED: &str = ".curry";

#[derive(Args)]
pub struct Clean {
    /// Modules, by their names or their files [default: all in the working folder]
    #[arg(value_name = "MODULE")]
    modules: Vec<PathBuf>,
    /// Clean all folders below the working one too
    #[arg(short, conflicts_with = "modules")]
    recursive: bool,
}

pub fn setup(installation: Installation) -> Result<Status, Failure> {
    installation.write()?;
    say(&format!("Set up `{}`", installation.curry().display()));
    Ok(Status::Success)
}

pub fn clean(command: Clean) -> Result<Status, Failure> {
    let cleaned = match &command.modules[..] {
        [] => clean_folder(Path::new("."), command.recursive),
        modules => modules.iter().try_for_each(|module| clean_module(module)),
    };
    cleaned.map_err(|cause| Failure::error(format!("cannot remove the generated files: {cause}")))?;
    Ok(Status::Success)
}

fn entries(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// Links are not followed.
fn subfolders(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path())
}

fn clean_folder(folder: &Path, is_recursive: bool) -> io::Result<()> {
    for inner in subfolders(folder) {
        if inner.ends_with(GENERATED) {
            fs::remove_dir_all(inner)?;
        } else if is_recursive {
            clean_folder(&inner, true)?;
        }
    }
    Ok(())
}

fn clean_module(module: &Path) -> io::Result<()> {
    let name = module.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".curry").or(name.strip_suffix(".lcurry")).unwrap_or(&name);
    let generated = module.with_file_name(GENERATED);
    for system in subfolders(&generated).chain([generated.clone()]) {
        let stem = system.join(relative_path(name));
        for file in entries(stem.parent().unwrap_or(&system)).map(|entry| entry.path()) {
            if file.is_file() && file.with_extension("") == stem {
                fs::remove_file(file)?;
            }
        }
    }
    Ok(())
}
