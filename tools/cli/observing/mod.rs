//! Running a program so that it explains itself: by a trace of its calls, and by a picture of its search.

mod layout;
mod picture;

use crate::execute::{execute, explain, watch_clock};
use crate::machine_flags::{MachineFlags, TraceFlag};
use crate::messages::{Failure, Status};
use crate::replace;
use clap::Args;
use std::cell::RefCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use tadka::internal::Instance;
use tadka_aot::{Options, Trace};
use tadka_format::Artifact;
use tadka_vm::{CallUse, Recording, Report, SearchTree, process};

/// How long after its time limit a run may go on, to write what it has recorded.
const TIME_TO_WRITE: Duration = Duration::from_secs(5);

// Unlike `MachineFlags`, these are neither in `tadka-run` nor carried by an executable.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Running")]
pub struct ObserverFlags {
    /// Trace only these functions; implies `--trace calls`
    #[arg(long, value_name = "FUNCTION", value_delimiter = ',')]
    pub trace_only: Vec<String>,
    /// Draw the choices of the search, and how each branch ended; implies -O0
    #[arg(long, value_name = "OUT.svg", value_parser = picture_path, overrides_with = "search_tree")]
    search_tree: Option<PathBuf>,
}

/// A mistake should show before a long search, and must not cost a source.
fn picture_path(text: &str) -> Result<PathBuf, String> {
    let path = std::path::absolute(text).map_err(|cause| cause.to_string())?;
    if path.extension().is_some_and(|ending| ["curry", "lcurry", "fcy", "tdk"].iter().any(|known| ending == *known)) {
        return Err("this names a program, and the picture would replace it".into());
    }
    match path.parent() {
        _ if path.is_dir() => Err("this is a folder".into()),
        Some(folder) if !folder.is_dir() => Err(format!("there is no folder `{}`", folder.display())),
        _ => Ok(path),
    }
}

impl ObserverFlags {
    /// Adds what these flags ask of the compiler to what the machine's flags do.
    pub fn compiling(&self, mut options: Options) -> Options {
        if options.trace == Some(Trace::Calls) || (options.trace.is_none() && !self.trace_only.is_empty()) {
            options.trace = Some(Trace::CallTree);
        }
        let bare = |name: &String| name.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(name).into();
        options.traced = self.trace_only.iter().map(bare).collect();
        if self.search_tree.is_some() {
            (options.optimization.level, options.labels_branches) = (0, true);
        }
        options
    }

    fn traces_calls(&self, machine: &MachineFlags) -> bool {
        machine.trace.map_or(!self.trace_only.is_empty(), |trace| trace == TraceFlag::Calls)
    }

    pub fn are_used(&self, machine: &MachineFlags) -> bool {
        self.traces_calls(machine) || self.search_tree.is_some()
    }

    /// Runs a program, and writes the picture if there is to be one. After each answer it asks whether to go on.
    pub fn run(
        &self,
        instance: &mut Instance,
        machine: &MachineFlags,
        more: &mut dyn FnMut() -> bool,
    ) -> (Report, Result<(), Failure>) {
        if !self.are_used(machine) {
            return (instance.run_asking(more), Ok(()));
        }
        let calls = if self.traces_calls(machine) { CallUse::Print } else { CallUse::Ignore };
        let search_tree = self.search_tree.is_some().then(SearchTree::default);
        let recording = Rc::new(RefCell::new(Recording { calls, search_tree, ..Recording::default() }));
        let Instance { artifact, options, system } = instance;
        options.trace_choices &= self.trace_only.is_empty();
        let report = tadka_vm::run_observed(artifact, options, system, more, recording.clone());
        let picture = self.search_tree.as_deref().zip(recording.take().search_tree);
        (report, picture.map_or(Ok(()), |(path, tree)| write_picture(path, &tree)))
    }

    /// As [`execute`], but Ctrl-C ends the run in order, so that what has been recorded is written.
    pub fn execute(
        &self,
        artifact: Artifact,
        machine: &MachineFlags,
        arguments: Vec<OsString>,
    ) -> Result<Status, Failure> {
        if !self.are_used(machine) {
            return execute(artifact, machine, arguments);
        }
        let interrupt = Arc::new(AtomicBool::new(false));
        let is_flagged = process::flag_interrupt(interrupt.clone()).is_ok();
        process::watch_output(!is_flagged);
        let mut instance = machine.instance(artifact, arguments).map_err(Failure::refused)?;
        instance.options.interrupt = Some(interrupt);
        if let Some(timeout) = instance.options.timeout {
            watch_clock(timeout.saturating_add(TIME_TO_WRITE));
        }
        let (report, written) = self.run(&mut instance, machine, &mut || true);
        let status = explain(&report, machine);
        written.map(|()| status)
    }
}

fn write_picture(path: &Path, tree: &SearchTree) -> Result<(), Failure> {
    replace::file(path, picture::draw(tree).as_bytes()).map_err(Failure::cannot_write(path))
}
