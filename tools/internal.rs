//! Building, loading and running, for [`Program`](crate::Program) and for the `tadka` command alike.
//!
//! This is no part of the stable interface: it shows the types of the internal crates, and any release may change it.

use crate::CallOptions;
use std::ffi::OsString;
use std::sync::Arc;
use tadka_format::{Artifact, LoadError};
use tadka_vm::{Conversion, Options, Report, System};

#[cfg(feature = "compiler")]
use tadka_aot::{Diagnostic, Goal};

/// Compiles a goal to be run in this process.
#[cfg(feature = "compiler")]
pub fn compile(goal: Goal, options: &tadka_aot::Options) -> Result<Artifact, Vec<Diagnostic>> {
    load_built(tadka_aot::build(goal, options)?.artifact)
}

/// Loads what the compiler has made.
#[cfg(feature = "compiler")]
pub fn load_built(bytes: Vec<u8>) -> Result<Artifact, Vec<Diagnostic>> {
    Artifact::from_bytes(bytes)
        .map_err(|reason| vec![Diagnostic::plain(&format!("Tadka made code that its own verifier refuses: {reason}"))])
}

/// Verifies now the functions that loading leaves until their first call.
pub fn fully_verified(artifact: Artifact) -> Result<Artifact, LoadError> {
    artifact.verify_all()?;
    Ok(artifact)
}

/// An artifact with all that it needs to run.
pub struct Instance {
    pub artifact: Artifact,
    pub options: Options,
    pub system: System,
}

impl Instance {
    /// It uses the process's standard streams, and `getArgs` gives these arguments.
    pub fn new(artifact: Artifact, arguments: Vec<OsString>) -> Instance {
        Instance { artifact, options: Options::default(), system: System::standard(arguments) }
    }

    /// Runs the entry, and prints each answer.
    pub fn run(&mut self) -> Report {
        tadka_vm::run(&self.artifact, &self.options, &mut self.system)
    }

    /// The same, but after each answer it asks whether to look for another.
    pub fn run_asking(&mut self, more: &mut dyn FnMut() -> bool) -> Report {
        tadka_vm::run_asking(&self.artifact, &self.options, &mut self.system, more)
    }
}

/// The options of a call from a language whose values do not tell all of Curry's types apart. If the call has a canceller,
/// `heartbeat` is called often on its thread while it is long, and must not panic.
pub fn for_scripting(mut options: CallOptions, heartbeat: impl Fn() + Send + Sync + 'static) -> CallOptions {
    options.conversion = Conversion::Loose;
    options.heartbeat = Some(Arc::new(heartbeat));
    options
}
