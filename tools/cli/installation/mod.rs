//! The folder that Curry's tools expect at `installDir`: commands in `bin`, and the library's sources in `lib`.
//!
//! Each command is a shell script that starts this `tadka`. Each file bears a mark, and no file without one is replaced.

mod outputs;
mod system;

pub use outputs::Outputs;
pub use system::{BASE_VERSION, DISTRIBUTION, System};

use crate::messages::Failure;
use crate::{primitives, replace};
use etcetera::BaseStrategy;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{Options, Source};
use tadka_format::{Artifact, Primitive};

const SCRIPT_START: &str = "#!/bin/sh\n# Tadka wrote this file, and will replace it.\n";

#[derive(Clone, clap::Args)]
pub struct Installation {
    /// The folder of the installation
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    pub system: System,
}

/// Where Tadka keeps the installations that it makes unasked, and the tools that it has fetched.
pub fn home() -> Result<PathBuf, Failure> {
    let named = std::env::var_os("TADKA_HOME").filter(|name| !name.is_empty()).map(PathBuf::from);
    let folder = named.or_else(|| Some(etcetera::choose_base_strategy().ok()?.data_dir().join("tadka")));
    let folder = folder.and_then(|folder| std::path::absolute(folder).ok());
    folder.ok_or_else(|| Failure::error("there is no home folder; TADKA_HOME names another".into()))
}

fn own_executable() -> Result<PathBuf, Failure> {
    std::env::current_exe().map_err(|cause| Failure::error(format!("cannot find the running executable: {cause}")))
}

/// A path as one word for the shell.
fn quoted(path: &Path) -> Result<String, Failure> {
    let absolute = std::path::absolute(path).unwrap_or(path.into());
    let word = absolute.to_str().and_then(|text| shlex::try_quote(text).ok());
    word.map(Into::into).ok_or_else(|| Failure::error(format!("the path `{}` is not UTF-8", path.display())))
}

fn is_marked(bytes: Vec<u8>) -> bool {
    bytes.starts_with(SCRIPT_START.as_bytes()) || Source { path: String::new(), bytes }.is_library_copy()
}

fn asks_for_install_dir(artifact: &Artifact) -> bool {
    primitives::used_by(artifact).contains(&Primitive::InstallDirectory)
}

/// The library's own `installDir` is the folder of `tadka`. This makes that an installation if a program asks for it, and
/// if it can. A `bin` or a `lib` that is there for another purpose is left alone.
pub fn appear_for(artifact: &[u8]) {
    if !Artifact::from_bytes(artifact.into()).is_ok_and(|artifact| asks_for_install_dir(&artifact)) {
        return;
    }
    let Some(folder) = own_executable().ok().and_then(|own| Some(own.parent()?.to_owned())) else { return };
    let is_free = ["bin", "lib"].iter().all(|name| !folder.join(name).exists());
    let installation = Installation { folder, system: System::default() };
    let own_script = installation.scripts().ok().map(|[(_, curry), ..]| curry.into_bytes());
    if is_free || fs::read(installation.curry()).is_ok_and(|present| Some(present) == own_script) {
        let _ = installation.write();
    }
}

impl Installation {
    /// The one that Tadka keeps for a system.
    pub fn kept_for(system: System) -> Result<Installation, Failure> {
        Ok(Installation { folder: home()?.join(system.folder_name()), system })
    }

    pub fn curry(&self) -> PathBuf {
        self.folder.join("bin").join("curry")
    }

    /// Makes a program take this for its Curry system.
    pub fn provide(&self, options: &mut Options) {
        options.generated_modules.push((DISTRIBUTION.into(), self.system.distribution(&self.folder)));
    }

    /// Writes the files that are missing or out of date.
    pub fn write(&self) -> Result<(), Failure> {
        let scripts = self.scripts()?.into_iter().map(|(name, text)| (self.folder.join("bin").join(name), text, true));
        let sources = tadka_aot::library_copies().map(|(path, text)| (self.folder.join("lib").join(path), text, false));
        let mut changes = Vec::new();
        for (path, text, is_script) in scripts.chain(sources) {
            match fs::read(&path) {
                Ok(present) if present == text.as_bytes() => continue,
                Ok(present) => {
                    if !is_marked(present) {
                        let message = format!("`{}` is not from Tadka, and would be replaced", path.display());
                        return Err(Failure::error(message));
                    }
                }
                Err(_) => {}
            }
            changes.push((path, text, is_script));
        }
        for (path, text, is_script) in changes {
            let write = if is_script { replace::executable } else { replace::file };
            replace::make_folders_for(&path)
                .and_then(|()| write(&path, text.as_bytes()))
                .map_err(Failure::cannot_write(&path))?;
        }
        Ok(())
    }

    fn scripts(&self) -> Result<[(&'static str, String); 6], Failure> {
        let (tadka, folder) = (quoted(&own_executable()?)?, quoted(&self.folder)?);
        let prompt = |is_pakcs| {
            let flags = System { is_pakcs, ..self.system }.flags();
            format!("exec {tadka} curry {folder}{flags} -- \"$@\"")
        };
        let form = if self.system.has_flat_4 { " --flat-version 4" } else { "" };
        let frontend = format!("exec {tadka} frontend{form} \"$@\"");
        // With `bin` on the search path, this one hides the real `tadka`.
        let real = format!("case $1 in [a-z]*|-h|--help|-V|--version) exec {tadka} \"$@\";; esac");
        let scripts = [
            ("curry", prompt(self.system.is_pakcs)),
            ("pakcs", prompt(true)),
            ("tadka", format!("{real}\n{}", prompt(false))),
            ("pakcs-frontend", frontend.clone()),
            ("tadka-frontend", frontend),
            ("cleancurry", format!("exec {tadka} cleancurry \"$@\"")),
        ];
        Ok(scripts.map(|(name, body)| (name, format!("{SCRIPT_START}{body}\n"))))
    }
}
