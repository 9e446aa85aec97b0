//! Shell commands, and the environment that they get.

use super::{Stop, platform};
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::process::{Child, Command};

#[derive(Default)]
pub struct Processes {
    /// The program's changes to the environment. Changing the real one is not safe once there are threads.
    changes: BTreeMap<OsString, Option<OsString>>,
    /// Commands that nothing waits for. They are reaped when the next one starts.
    running: Vec<Child>,
    /// Whether the standard output of a command goes to standard error, unless it is a pipe.
    #[cfg(feature = "profile")]
    pub diverts_output: bool,
}

impl Processes {
    pub fn variable(&self, name: &OsStr) -> Option<OsString> {
        self.changes.get(&key(name)).cloned().unwrap_or_else(|| std::env::var_os(name))
    }

    pub fn set_variable(&mut self, name: &OsStr, value: Option<&OsStr>) -> Result<(), Stop> {
        let shown = name.to_string_lossy();
        if name.is_empty() || shown.contains(['=', '\0']) {
            return Err(Stop::Raise(format!("`{shown}` cannot name an environment variable")));
        }
        if value.is_some_and(|value| value.as_encoded_bytes().contains(&0)) {
            return Err(Stop::Raise(format!("the environment variable `{shown}` cannot hold a null character")));
        }
        self.changes.insert(key(name), value.map(OsStr::to_owned));
        Ok(())
    }

    fn command(&self, line: &OsStr) -> Command {
        let mut command = platform::shell(line);
        #[cfg(feature = "profile")]
        if self.diverts_output {
            command.stdout(io::stderr());
        }
        for (name, value) in &self.changes {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    /// Waits for the command, and gives its exit code.
    pub fn run(&self, line: &OsStr) -> Result<i64, Stop> {
        // On Windows, `System.Process.system` has added the quotes that the shell takes off.
        let inner = line.to_str().filter(|_| cfg!(windows)).and_then(|line| line.strip_prefix('"')?.strip_suffix('"'));
        self.command(inner.map_or(line, OsStr::new))
            .status()
            .map(platform::exit_code)
            .map_err(|cause| cannot_run(line, &cause))
    }

    /// Pipes to the command's input, output and error.
    pub fn start(&mut self, line: &OsStr) -> Result<(File, File, File), Stop> {
        let (errors, their_errors) = platform::pipe().map_err(|cause| cannot_run(line, &cause))?;
        let (input, output) = self.spawn(line, Some(their_errors)).map_err(|cause| cannot_run(line, &cause))?;
        Ok((input, output, errors))
    }

    /// Pipes to the command's input and output.
    pub fn connect(&mut self, line: &OsStr) -> Result<(File, File), Stop> {
        self.spawn(line, None).map_err(|cause| cannot_run(line, &cause))
    }

    fn spawn(&mut self, line: &OsStr, their_errors: Option<File>) -> io::Result<(File, File)> {
        self.running.retain_mut(|child| matches!(child.try_wait(), Ok(None)));
        let (their_input, input) = platform::pipe()?;
        let (output, their_output) = platform::pipe()?;
        let mut command = self.command(line);
        if let Some(their_errors) = their_errors {
            command.stderr(their_errors);
        }
        self.running.push(command.stdin(their_input).stdout(their_output).spawn()?);
        Ok((input, output))
    }
}

/// Windows takes no notice of case in the name of a variable.
fn key(name: &OsStr) -> OsString {
    if cfg!(windows) { name.to_ascii_uppercase() } else { name.into() }
}

fn cannot_run(line: &OsStr, cause: &io::Error) -> Stop {
    Stop::failed(format!("run `{}`", line.display()), cause)
}
