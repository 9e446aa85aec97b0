//! Shell commands, and the environment that they get.

use super::{Stop, platform};
use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::process::{Child, Command};

#[derive(Default)]
pub struct Processes {
    /// The program's changes to the environment. Changing the real one is not safe once there are threads.
    changes: BTreeMap<String, Option<String>>,
    /// Commands that nothing waits for. They are reaped when the next one starts.
    running: Vec<Child>,
}

impl Processes {
    pub fn variable(&self, name: &str) -> String {
        match self.changes.get(name) {
            Some(value) => value.clone().unwrap_or_default(),
            None => std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    pub fn set_variable(&mut self, name: &str, value: Option<&str>) -> Result<(), Stop> {
        if name.is_empty() || name.contains(['=', '\0']) {
            return Err(Stop::Raise(format!("`{name}` cannot name an environment variable")));
        }
        if value.is_some_and(|value| value.contains('\0')) {
            return Err(Stop::Raise(format!("the environment variable `{name}` cannot hold a null character")));
        }
        self.changes.insert(name.to_owned(), value.map(str::to_owned));
        Ok(())
    }

    fn command(&self, line: &str) -> Command {
        let mut command = platform::shell(line);
        for (name, value) in &self.changes {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }

    /// Waits for the command, and gives its exit code.
    pub fn run(&self, line: &str) -> Result<i64, Stop> {
        self.command(line).status().map(platform::exit_code).map_err(|cause| cannot_run(line, &cause))
    }

    /// Pipes to the command's input, output and error.
    pub fn start(&mut self, line: &str) -> Result<(File, File, File), Stop> {
        let (errors, their_errors) = platform::pipe().map_err(|cause| cannot_run(line, &cause))?;
        let (input, output) = self.spawn(line, Some(their_errors)).map_err(|cause| cannot_run(line, &cause))?;
        Ok((input, output, errors))
    }

    /// Pipes to the command's input and output.
    pub fn connect(&mut self, line: &str) -> Result<(File, File), Stop> {
        self.spawn(line, None).map_err(|cause| cannot_run(line, &cause))
    }

    fn spawn(&mut self, line: &str, their_errors: Option<File>) -> io::Result<(File, File)> {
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

fn cannot_run(line: &str, cause: &io::Error) -> Stop {
    Stop::failed(format!("run `{line}`"), cause)
}
