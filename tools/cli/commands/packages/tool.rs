//! `install --tool`: fetching a package that has executables, and building them.

use crate::carried::Carried;
use crate::compiler::{Compiler, without_warnings};
use crate::executable::Runner;
use crate::installation;
use crate::messages::{Failure, say};
use crate::package::Package;
use crate::package::index::{Index, IndexFlags, cpm_setting};
use crate::package::manifest::{Executable, Manifest, is_package_name};
use crate::package::resolve::{Catalog, resolve};
use crate::replace;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{Goal, Options};

/// Brings the newest release of a package whose dependencies can be had. It stays, since a tool may read its own files.
pub fn fetch(name: &str, flags: &IndexFlags) -> Result<Package, Failure> {
    if !is_package_name(name) {
        return Err(Failure::usage(format!("{name:?} is not the name of a package")));
    }
    let tools = installation::home()?.join("tools");
    let scratch = fs::create_dir_all(&tools).and_then(|()| tempfile::tempdir_in(&tools));
    let scratch = scratch.map_err(Failure::cannot_write(&tools))?;
    let index = Index::open(flags, scratch.path()).map_err(Failure::error)?;
    let mut releases = index.versions(name);
    releases.retain(|manifest| !manifest.version.is_pre_release());
    let newest = releases.first().ok_or_else(|| Failure::error(format!("the index has no release of `{name}`")))?;
    let fits = |manifest: &&Manifest| {
        let mut catalog = Catalog::new();
        index.extend(&mut catalog, manifest);
        manifest.suits_compiler && resolve(manifest, &catalog).is_ok()
    };
    // If none fits, installing the dependencies of the newest will say why.
    let chosen = releases.iter().find(fits).unwrap_or(newest);
    if !chosen.suits_compiler {
        let message = format!("{} does not list pakcs 3.10.0; `--any-compiler` overrules that", chosen.id());
        return Err(Failure::error(message));
    }
    let folder = tools.join(chosen.id());
    if !folder.exists() {
        say(&format!("Fetching {name} {}", chosen.version));
        let fetched = scratch.path().join(chosen.id());
        index.fetch(chosen, &fetched).map_err(Failure::error)?;
        fs::rename(&fetched, &folder).map_err(Failure::cannot_write(&folder))?;
    }
    Package::open(&folder).map_err(Failure::refused)
}

/// Where CPM puts executables.
pub fn default_bin_folder() -> Result<PathBuf, Failure> {
    let home =
        std::env::home_dir().ok_or_else(|| Failure::usage("there is no home folder, so `--bin` is needed".into()))?;
    let setting = cpm_setting("BinInstallPath").map_err(Failure::error)?;
    Ok(setting.map_or(home.join(".cpm").join("bin"), |path| path.replace("$HOME", &home.to_string_lossy()).into()))
}

/// Writes each executable into the package's folder, where its `configModule` expects it, and into `bin`.
/// Nothing is written unless all compile.
pub fn build(package: &Package, bin: &Path, options: &Options, as_pakcs: bool) -> Result<(), Failure> {
    let executables = &package.manifest.executables;
    let built = executables.iter().map(|executable| compile(package, executable, options, as_pakcs));
    let built = built.collect::<Result<Vec<_>, _>>()?;
    fs::create_dir_all(bin).map_err(Failure::cannot_write(bin))?;
    for (name, bytes) in built {
        for path in [package.folder.join(&name), bin.join(&name)] {
            replace::executable(&path, &bytes).map_err(Failure::cannot_write(&path))?;
        }
        say(&format!("Installed `{}`", bin.join(name).display()));
    }
    Ok(())
}

/// The name and the contents of an executable's file.
fn compile(
    package: &Package,
    executable: &Executable,
    options: &Options,
    as_pakcs: bool,
) -> Result<(String, Vec<u8>), Failure> {
    let Executable { name, main } = executable;
    if Path::new(name).file_name().is_none_or(|last| last != name.as_str()) {
        return Err(Failure::refused(format!("the executable's name {name:?} does not suit a file")));
    }
    say(&format!("Building {name}"));
    let file = package.file_to_run(main).and_then(|path| tadka_aot::read_source(&path)).map_err(Failure::refused)?;
    let mut compiler = Compiler::for_tool(package, without_warnings(options.clone()), as_pakcs)?;
    let built = compiler.build(Goal::Function { file, name: "main".into() })?;
    built.verify()?;
    let runner = Runner::installed().map_err(Failure::refused)?;
    let name = format!("{name}{}", runner.ending());
    Ok((name, runner.carrying(Carried { flags: Vec::new(), artifact: built.artifact }).map_err(Failure::refused)?))
}
