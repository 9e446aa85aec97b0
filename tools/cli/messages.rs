//! Exit codes, and what goes to standard error.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use tadka_vm::Blocking;

pub const NOTICES: &str = include_str!("../../NOTICES.txt");

/// For `--help`.
pub const EXIT_CODES: &str = "\
Exit codes:
  0  at least one answer, or `main` finished
  1  a run-time error, or no answer
  2  wrong usage
  3  a source file or artifact is missing or was refused
  4  a limit was reached";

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
    pub status: Status,
    /// As standard error will show it.
    pub text: String,
}

impl Failure {
    /// It looks like an error of the compiler, whose renderer would be a large part of `tadka-run`.
    fn new(status: Status, message: String) -> Failure {
        let lines = message.lines().map(|line| line.replace('\t', "    ").replace(char::is_control, "\u{fffd}"));
        let message = Vec::from_iter(lines).join("\n       ");
        let [red, bold, plain] = if has_color() { ["\x1b[1m\x1b[91m", "\x1b[1m", "\x1b[0m"] } else { [""; 3] };
        Failure { status, text: format!("{red}error{plain}{bold}: {message}{plain}") }
    }

    pub fn error(message: String) -> Failure {
        Failure::new(Status::Error, message)
    }

    pub fn usage(message: String) -> Failure {
        Failure::new(Status::Usage, message)
    }

    pub fn refused(message: String) -> Failure {
        Failure::new(Status::Refused, message)
    }

    pub fn report(self) -> Status {
        say(&self.text);
        self.status
    }
}

/// Whether messages on standard error are coloured.
pub fn has_color() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|setting| setting.is_empty())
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
