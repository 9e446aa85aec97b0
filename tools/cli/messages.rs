//! Exit codes, and what goes to standard error.

use clap::ValueEnum;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use tadka_aot::{Diagnostic, Severity};
use tadka_vm::Blocking;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

/// How the command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success,
    /// A run-time error, no answer, or output that cannot be written.
    Error,
    Usage,
    /// A source file or artifact is missing or was refused.
    Refused,
    Limit,
    /// The program's own `exitWith`.
    Chosen(i32),
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Error => 1,
            Status::Usage => 2,
            Status::Refused => 3,
            Status::Limit => 4,
            Status::Chosen(code) => code as u8,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        status.code().into()
    }
}

/// Why a command could not do its work.
pub struct Failure {
    status: Status,
    diagnostics: Vec<Diagnostic>,
}

impl Failure {
    fn new(status: Status, message: String) -> Failure {
        Failure { status, diagnostics: vec![Diagnostic::plain(&message)] }
    }

    pub fn error(message: String) -> Failure {
        Failure::new(Status::Error, message)
    }

    pub fn usage(message: String) -> Failure {
        Failure::new(Status::Usage, message)
    }

    pub fn cannot_write(path: &Path) -> impl Fn(io::Error) -> Failure {
        move |cause| Failure::error(format!("cannot write `{}`: {cause}", path.display()))
    }

    pub fn refused(message: String) -> Failure {
        Failure::new(Status::Refused, message)
    }

    pub fn report(self) -> Status {
        show(&self.diagnostics, MessageFormat::Human);
        self.status
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Failure {
        Failure { status: Status::Refused, diagnostics }
    }
}

pub fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

pub fn show(diagnostics: &[Diagnostic], format: MessageFormat) {
    let color = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        match format {
            MessageFormat::Human if index > 0 => say(&format!("\n{}", diagnostic.render(color))),
            MessageFormat::Human => say(&diagnostic.render(color)),
            MessageFormat::Json => say(&diagnostic.to_json()),
        }
    }
}

/// Writes a report to standard output. A closed pipe is no fault.
pub fn print(text: &str) -> Result<Status, Failure> {
    let mut output = Blocking(io::stdout());
    match writeln!(output, "{}", text.trim_end_matches('\n')).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::error(format!("cannot write: {cause}")))
        }
        _ => Ok(Status::Success),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn say(line: &str) {
    let _ = Blocking(io::stderr()).write_all(format!("{}\n", line.trim_end_matches('\n')).as_bytes());
}
