//! Where the modules of a package and of its dependencies are found, and the `configModule` that Tadka supplies.

use super::Package;
use crate::escaping::as_curry_string;
use crate::messages::Failure;
use crate::replace;
use crate::source_files::relative_path;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::Options;

impl Package {
    /// Writes each `configModule` as a file, for other programs to read, and gives their folder if there is any.
    fn write_config_modules(&self) -> Result<Option<PathBuf>, Failure> {
        let mut options = Options::default();
        self.provide(&mut options);
        let folder = self.cpm_folder().join("generated");
        // The first module of a name counts.
        for (name, text) in options.generated_modules.iter().rev() {
            if !name.split('.').all(|part| !part.is_empty() && !part.contains(['/', '\\', ':'])) {
                return Err(Failure::refused(format!("the `configModule` {name:?} is not the name of a module")));
            }
            let path = folder.join(relative_path(name)).with_extension("curry");
            let text = format!("module {name} where\n{text}");
            // A new time would make the front end translate all that imports it again.
            if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
                replace::make_folders_for(&path)
                    .and_then(|()| replace::file(&path, text.as_bytes()))
                    .map_err(Failure::cannot_write(&path))?;
            }
        }
        Ok((!options.generated_modules.is_empty()).then_some(folder))
    }

    /// The value of `CURRYPATH` for a program that it starts: what that has now, and then the package's folders.
    pub fn load_path(&self) -> Result<OsString, Failure> {
        let inherited = std::env::var_os("CURRYPATH").unwrap_or_default();
        let (dependencies, _) = self.dependencies();
        let own = std::iter::once(self).chain(&dependencies).flat_map(Package::source_folders);
        let own = own.chain(self.write_config_modules()?);
        let folders = std::env::split_paths(&inherited).chain(own).filter_map(|it| std::path::absolute(it).ok());
        std::env::join_paths(folders).map_err(|cause| Failure::error(format!("cannot set CURRYPATH: {cause}")))
    }

    /// Lets imports find the package's modules and those of its dependencies. Says whether all of those are installed.
    pub fn provide(&self, options: &mut Options) -> bool {
        let (dependencies, is_complete) = self.dependencies();
        let all = || std::iter::once(self).chain(&dependencies);
        let load_path: Vec<PathBuf> = all().flat_map(Package::source_folders).collect();
        options.generated_modules.extend(all().filter_map(|package| package.config_module(&load_path)));
        options.import_folders.extend(load_path);
        is_complete
    }

    /// The name and the text of the module that tells a package where it is.
    fn config_module(&self, load_path: &[PathBuf]) -> Option<(String, String)> {
        let name = self.manifest.config_module.clone()?;
        let quoted = |path: &Path| as_curry_string(&std::path::absolute(path).unwrap_or(path.into()).to_string_lossy());
        let folders: Vec<String> = load_path.iter().map(|folder| quoted(folder)).collect();
        let others = self.manifest.executables.iter().skip(1).map(|executable| executable.name.as_str());
        let names = std::iter::once(self.program_name()).chain(others);
        let executables: Vec<String> = names.map(|name| quoted(&self.folder.join(name))).collect();
        let text = format!(
            "import Data.List (intercalate)
packageVersion = \"{}\"
packagePath = {}
getPackagePath = return packagePath :: IO String
getPackageLoadPath = return [{folders}] :: IO [String]
packageLoadPath = intercalate \":\" [{folders}]
packageExecutable = head packageExecutables
getPackageExecutable = return packageExecutable :: IO String
packageExecutables = [{}]
getPackageExecutables = return packageExecutables :: IO [String]
",
            self.manifest.version,
            quoted(&self.folder.join(".")),
            executables.join(", "),
            folders = folders.join(", "),
        );
        Some((name, text))
    }
}
