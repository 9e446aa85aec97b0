//! Running a program, and saying how it ended.

use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status, say};
use clap::Args;
use std::ffi::OsString;
use std::time::Duration;
use tadka_format::Artifact;
use tadka_vm::{Outcome, Report};

/// How long after its time limit a run is ended from outside the machine.
pub const GRACE: Duration = Duration::from_millis(250);

#[derive(Args)]
pub struct Arguments {
    /// What `getArgs` gives
    #[arg(value_name = "ARG")]
    plain: Vec<OsString>,
    /// More of the same, which may begin with `-`
    #[arg(value_name = "ARG", last = true)]
    pub escaped: Vec<OsString>,
}

impl Arguments {
    pub fn all(&self) -> Vec<OsString> {
        [&self.plain[..], &self.escaped].concat()
    }
}

pub fn execute(artifact: Artifact, flags: &MachineFlags, arguments: Vec<OsString>) -> Result<Status, Failure> {
    let mut instance = flags.instance(artifact, arguments).map_err(Failure::refused)?;
    if let Some(timeout) = instance.options.timeout {
        watch_clock(timeout);
    }
    Ok(explain(&instance.run(), flags))
}

/// The machine cannot look at the clock while it waits for input or works on one huge number.
pub fn watch_clock(timeout: Duration) {
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(timeout.saturating_add(GRACE));
        tadka_vm::process::end_at_limit("error: the running time has reached its limit\n");
    });
}

/// Writes what the user should know of how a run ended.
pub fn explain(report: &Report, flags: &MachineFlags) -> Status {
    let (status, message) = match &report.outcome {
        Outcome::Answered | Outcome::ClosedOutput => (Status::Success, None),
        Outcome::NoAnswer(message) | Outcome::Error(message) | Outcome::Interrupted(message) => {
            (Status::Error, Some(message))
        }
        Outcome::Refused(message) => (Status::Refused, Some(message)),
        Outcome::Limit(message) => (Status::Limit, Some(message)),
        Outcome::Exit(code) => (Status::Chosen(*code), None),
    };
    for warning in &report.warnings {
        say(&format!("warning: {warning}"));
    }
    if let Some(message) = message {
        say(&format!("error: {message}"));
    }
    if flags.wants_stats() {
        say(&report.stats.to_json());
    }
    status
}
