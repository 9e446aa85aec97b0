//! Running the preprocessors that the user has allowed by name.

use clap::Args;
use std::collections::BTreeSet;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs, io};
use tadka_aot::{PreprocessorCall, Preprocessors};

/// Names programs as `PATH` names folders.
const VARIABLE: &str = "TADKA_ALLOW_PREPROCESSORS";

static HAS_RUN: AtomicBool = AtomicBool::new(false);

#[derive(Args, Clone)]
pub struct PreprocessorFlags {
    /// Run this program for a module whose `--pgmF` names it [default: those in TADKA_ALLOW_PREPROCESSORS]
    #[arg(long = "allow-preprocessor", value_name = "PROGRAM")]
    programs: Vec<String>,
}

#[derive(Debug)]
struct Allowed(BTreeSet<String>);

impl PreprocessorFlags {
    fn all(&self) -> Option<Allowed> {
        let setting = env::var_os(VARIABLE).unwrap_or_default();
        let inherited = env::split_paths(&setting).map(|program| program.display().to_string());
        let programs = BTreeSet::from_iter(inherited.chain(self.programs.clone()).filter(|name| !name.is_empty()));
        (!programs.is_empty()).then_some(Allowed(programs))
    }

    pub fn allowed(&self) -> Option<Arc<dyn Preprocessors>> {
        Some(Arc::new(self.all()?))
    }

    /// Gives the same leave to any Tadka that the command starts.
    pub fn pass_on(&self, command: &mut Command) {
        if let Some(allowed) = self.all() {
            allowed.pass_on(command);
        }
    }
}

impl Allowed {
    fn pass_on(&self, command: &mut Command) {
        if let Ok(programs) = env::join_paths(&self.0) {
            command.env(VARIABLE, programs);
        }
    }
}

/// Whether this process has run any. A preprocessor may read anything, so what comes of it must not be cached.
pub fn has_run() -> bool {
    HAS_RUN.load(Ordering::SeqCst)
}

impl Preprocessors for Allowed {
    fn allows(&self, program: &str) -> bool {
        self.0.contains(program)
    }

    fn run(&self, call: &PreprocessorCall<'_>) -> Result<Vec<u8>, String> {
        HAS_RUN.store(true, Ordering::SeqCst);
        let no_room = |cause: io::Error| format!("its input cannot be stored: {cause}");
        let folder = tempfile::tempdir().map_err(no_room)?;
        let [input, output] = ["input.curry", "output.curry"].map(|name| folder.path().join(name));
        fs::write(&input, call.input).map_err(no_room)?;
        let original = Path::new(if call.original.starts_with('-') { "." } else { "" }).join(call.original);
        let mut command = Command::new(call.program);
        command.args([&original, &input, &output]).args(call.options).stdin(Stdio::null()).stdout(io::stderr());
        // A preprocessor such as `currypp` calls the front end for the module's imports.
        let folders = call.import_folders.iter().filter(|folder| !folder.as_os_str().is_empty());
        if let Some(path) = env::join_paths(folders).ok().filter(|path| !path.is_empty()) {
            command.env("CURRYPATH", path);
        }
        self.pass_on(&mut command);
        let status = command.status().map_err(|cause| format!("it cannot be started: {cause}"))?;
        if !status.success() {
            return Err(format!("it ended with {status}"));
        }
        fs::read(&output).map_err(|_| "it wrote no output file".into())
    }
}
