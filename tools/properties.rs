//! `test`. A file's properties are compiled once, and each runs in a process of its own.

use crate::arguments::CompilerFlags;
use crate::compiler::Compiler;
use crate::messages::{Failure, Status, print, say};
use crate::package::{Package, Suite, sources_in};
use crate::program::Program;
use clap::{Args, value_parser};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tadka_aot::{Goal, Property};

/// The exit code by which `Test.Prop.Runner` says that a property holds.
const HOLDS: i32 = 100;

#[derive(Args)]
pub struct Test {
    /// Sources, folders of them, or package folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// How many inputs to try for each property [default: 100]
    #[arg(short = 'm', long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_tests: Option<u32>,
    /// How long one property may run
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
    #[command(flatten)]
    compiler: CompilerFlags,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    has_refused_file: bool,
}

pub fn test(command: Test) -> Result<Status, Failure> {
    let mut tally = Tally::default();
    for path in &command.paths {
        for suite in suites(path)? {
            for file in &suite.files {
                if let Err(failure) = test_file(&command, &suite, file, &mut tally) {
                    tally.failed += 1;
                    tally.has_refused_file |= failure.report() == Status::Refused;
                }
            }
        }
    }
    if tally.passed + tally.failed == 0 {
        say("warning: no property was found; one is a function whose result is a `Prop` or a `PropIO` of `Test.Prop`");
    }
    print(&format!("{} passed, {} failed", tally.passed, tally.failed))?;
    Ok(match tally {
        Tally { has_refused_file: true, .. } => Status::Refused,
        Tally { failed: 0, .. } => Status::Success,
        _ => Status::Error,
    })
}

fn suites(path: &Path) -> Result<Vec<Suite>, Failure> {
    if let Some(package) = Package::at(path).map_err(Failure::refused)? {
        return Ok(package.suites());
    }
    let mut files = vec![path.to_owned()];
    if path.is_dir() {
        let mentions = |text: &[u8], word: &str| text.windows(word.len()).any(|window| window == word.as_bytes());
        let may_have_properties = |text: Vec<u8>| ["Prop", "'spec", "'post"].iter().any(|word| mentions(&text, word));
        files = sources_in(path);
        files.retain(|file| std::fs::read(file).map_or(true, may_have_properties));
    }
    Ok(vec![Suite { files, working_folder: ".".into(), max_tests: None }])
}

fn test_file(command: &Test, suite: &Suite, path: &Path, tally: &mut Tally) -> Result<(), Failure> {
    let file = Program::read_source(path).map_err(Failure::refused)?;
    let options = tadka_aot::Options { warnings: vec!["none".into()], ..command.compiler.clone().options() };
    let built = Compiler::new(Some(&file), options).build(Goal::Properties { file })?;
    let broken = |cause: io::Error| {
        Failure::new(Status::Error, format!("cannot run the tests of `{}`: {cause}", path.display()))
    };
    let mut artifact = tempfile::Builder::new().suffix(".tdk").tempfile().map_err(broken)?;
    io::Write::write_all(&mut artifact, &built.artifact).map_err(broken)?;
    let max_tests = command.max_tests.or(suite.max_tests).unwrap_or(100);
    for (position, Property { name, line, obstacle }) in built.properties.iter().enumerate() {
        let (holds, report) = match obstacle {
            Some(obstacle) => (false, format!("this cannot be tested: {obstacle}")),
            None => {
                let mut run = Command::new(std::env::current_exe().map_err(broken)?);
                run.args(["run", "--timeout", &command.timeout.to_string()]).arg(artifact.path());
                run.args([position.to_string(), max_tests.to_string()]).current_dir(&suite.working_folder);
                let output = run.stdin(Stdio::null()).output().map_err(broken)?;
                (
                    output.status.code() == Some(HOLDS),
                    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
                )
            }
        };
        *(if holds { &mut tally.passed } else { &mut tally.failed }) += 1;
        let head = format!("{:6} {name} ({}:{line})", if holds { "ok" } else { "FAILED" }, path.display());
        print(&match report.lines().collect::<Vec<_>>()[..] {
            [summary] if holds => format!("{head}: {summary}"),
            ref lines => lines.iter().fold(head, |text, line| format!("{text}\n         {line}")),
        })?;
    }
    Ok(())
}
