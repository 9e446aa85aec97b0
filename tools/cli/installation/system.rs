//! The Curry system that a program is told that it runs on.

use crate::escaping::as_curry_string;
use std::path::Path;
use tadka_aot::Macros;

pub const DISTRIBUTION: &str = "Curry.Compiler.Distribution";
pub const BASE_VERSION: &str = "3.4.0";

/// Tools keep generated files in a folder that is named after the system's version. So each form of FlatCurry needs a
/// version of its own, and for the older form this is added to the last number of Tadka's.
const REVISION_FOR_FLAT_4: u32 = 400;

#[derive(Clone, Copy, Default, clap::Args)]
pub struct System {
    /// Tell programs that they run on PAKCS
    #[arg(long = "as-pakcs")]
    pub is_pakcs: bool,
    /// Write FlatCurry for version 4 of the package `flatcurry`, and not for version 5
    #[arg(long = "flatcurry-4")]
    pub has_flat_4: bool,
}

impl System {
    pub fn name(self) -> &'static str {
        if self.is_pakcs { "pakcs" } else { "tadka" }
    }

    fn numbers(self) -> [u32; 3] {
        let own = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
        let [major, minor, revision] = own.map(|number| number.parse().unwrap_or(0));
        match (self.is_pakcs, self.has_flat_4) {
            (true, true) => [3, 9, 0],
            (true, false) => [3, 10, 0],
            (false, true) => [major, minor, revision + REVISION_FOR_FLAT_4],
            (false, false) => [major, minor, revision],
        }
    }

    pub fn version(self) -> String {
        self.numbers().map(|number| number.to_string()).join(".")
    }

    /// Its installation has this name, and so has the folder in `.curry` where tools keep its generated files.
    pub fn folder_name(self) -> String {
        format!("{}-{}", self.name(), self.version())
    }

    /// What tools define when they call the front end.
    pub fn macros(self) -> Macros {
        let ([major, minor, _], name) = (self.numbers(), format!("__{}__", self.name().to_uppercase()));
        Macros { definitions: vec![(name, (100 * major + minor).into())], is_for_all_files: false }
    }

    /// The flags that give this system.
    pub fn flags(self) -> String {
        let flags = [(self.is_pakcs, " --as-pakcs"), (self.has_flat_4, " --flatcurry-4")];
        flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).collect()
    }

    /// The text of a module that takes the place of the library's [`DISTRIBUTION`].
    pub fn distribution(self, folder: &Path) -> String {
        let (name, [major, minor, revision]) = (self.name(), self.numbers());
        let folder = as_curry_string(&folder.to_string_lossy());
        format!(
            "module {DISTRIBUTION} where
curryCompiler, curryRuntime, baseVersion, installDir :: String
curryCompiler = \"{name}\"
curryRuntime = \"tadka\"
baseVersion = \"{BASE_VERSION}\"
installDir = {folder}
curryCompilerMajorVersion, curryCompilerMinorVersion, curryCompilerRevisionVersion :: Int
curryCompilerMajorVersion = {major}
curryCompilerMinorVersion = {minor}
curryCompilerRevisionVersion = {revision}
curryRuntimeMajorVersion, curryRuntimeMinorVersion :: Int
curryRuntimeMajorVersion = {}
curryRuntimeMinorVersion = {}
",
            env!("CARGO_PKG_VERSION_MAJOR"),
            env!("CARGO_PKG_VERSION_MINOR"),
        )
    }
}
