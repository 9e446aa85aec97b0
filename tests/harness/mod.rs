//! Runs the built `tadka`, or the one that `TADKA_BINARY` names, in a folder of its own.

#![allow(dead_code, reason = "each test binary uses a part")]

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// No folder can be made here. So a test leaves the user's cache alone, and each of its runs compiles.
pub const NO_CACHE: &str = "/dev/null";

/// A path inside the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The `tadka` under test.
pub fn binary() -> PathBuf {
    std::env::var_os("TADKA_BINARY").unwrap_or(env!("CARGO_BIN_EXE_tadka").into()).into()
}

/// The `tadka-run` beside it.
pub fn runner() -> PathBuf {
    binary().with_file_name("tadka-run")
}

/// The words of the command that an environment variable holds.
pub fn command_in(variable: &str) -> Vec<String> {
    let line = std::env::var(variable).unwrap_or_else(|_| panic!("{variable} must be set"));
    shlex::split(&line).filter(|words| !words.is_empty()).unwrap_or_else(|| panic!("{variable} must be a command"))
}

/// The Curry files in a folder and below.
pub fn sources_below(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_source = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "curry" || ending == "lcurry");
    paths.flat_map(|path| if path.is_dir() { sources_below(&path) } else { vec![path] }).filter(is_source).collect()
}

/// How a run ended.
#[derive(Debug)]
pub struct Ending {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Ending {
    /// Standard output, if the run succeeded.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.errors);
        &self.output
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, message: &str) {
        assert!(self.code == Some(code) && self.errors.contains(message), "wanted {code} and {message:?}: {self:#?}");
        assert_eq!(self.output, "");
    }

    /// A figure of `--stats` or `--count`.
    #[track_caller]
    pub fn figure(&self, name: &str) -> u64 {
        // An emulator may have a word of its own after it.
        let line = self.errors.lines().rfind(|line| line.starts_with('{')).unwrap_or_else(|| panic!("{self:#?}"));
        let line: serde_json::Value = serde_json::from_str(line).unwrap();
        line[name].as_u64().unwrap_or_else(|| panic!("no `{name}` in {line}"))
    }
}

/// An empty working folder.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        self.other_command(&[binary()], arguments)
    }

    /// The same for the program that these words start.
    pub fn other_command(&self, words: &[impl AsRef<OsStr>], arguments: &[&str]) -> Command {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).args(arguments);
        command.current_dir(&self.0).env_remove("CURRYPATH").env("TADKA_CACHE", NO_CACHE);
        command.env("TADKA_HOME", self.path("tadka-home"));
        command
    }

    /// The same command, which takes the place of a shell that has first run the script.
    pub fn after_script(&self, script: &str, arguments: &[&str]) -> Command {
        let script = format!("{script}; exec \"$0\" \"$@\"");
        self.other_command(&["sh", "-ec", &script, binary().to_str().unwrap()], arguments)
    }

    pub fn tadka(&self, arguments: &[&str]) -> Ending {
        finish(self.command(arguments), &[])
    }
}

/// Runs a command to its end. One that hangs or floods its output is killed, so the other tests can report.
pub fn finish(mut command: Command, input: &[u8]) -> Ending {
    const PATIENCE: Duration = Duration::from_secs(180);
    const MOST_OUTPUT: u64 = 16 << 20;
    let streams = Scratch::new();
    let [output, errors] = ["output", "errors"].map(|name| File::create(streams.path(name)).unwrap());
    command.stdin(File::open(streams.write("input", input).path("input")).unwrap());
    let mut child = command.stdout(output.try_clone().unwrap()).stderr(errors).spawn().unwrap();
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        if start.elapsed() > PATIENCE || output.metadata().unwrap().len() > MOST_OUTPUT {
            child.kill().unwrap();
        }
        std::thread::sleep((start.elapsed() / 20).clamp(Duration::from_micros(500), Duration::from_millis(50)));
    };
    let [output, errors] = ["output", "errors"].map(|name| String::from_utf8_lossy(&streams.read(name)).into_owned());
    Ending { code: status.code(), output, errors }
}
