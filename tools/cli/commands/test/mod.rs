//! `test`. A file's properties are compiled once, and each runs in a process of its own.

mod settings;

use crate::cache::{Cache, Runnable};
use crate::compiler::{CompilerFlags, Compilers, with_plugins, without_warnings};
use crate::messages::{Failure, Status, print, say};
use crate::package::{Package, Suite, sources_in};
use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, value_parser};
use settings::Settings;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tadka_aot::Property;
use tempfile::NamedTempFile;

/// The exit code by which `Test.Prop.Runner` says that a property holds.
const HOLDS: i32 = 100;

/// A file in a folder that does not compile is a failure only if it has one of these.
const SIGNS_OF_PROPERTIES: [&str; 7] = ["Prop", "EasyCheck", "'spec", "'post", "DET", "-=-", "<~"];

#[derive(Args)]
pub struct Test {
    /// Sources, folders of them, or package folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// How long one property may run
    #[arg(long, value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
    /// Take `external` operations from a shared library
    #[arg(long = "plugin", value_name = "LIBRARY", value_parser = PathBufValueParser::new().try_map(std::path::absolute))]
    plugins: Vec<PathBuf>,
    #[command(flatten)]
    compiler: CompilerFlags,
}

/// What all files share.
struct Builder {
    compilers: Compilers,
    cache: Option<Cache>,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    left_out: usize,
    has_refused_file: bool,
}

impl Tally {
    fn record(&mut self, holds: bool, subject: &str, report: &str) -> Result<Status, Failure> {
        if holds {
            self.passed += 1;
        } else {
            self.failed += 1;
        }
        let head = format!("{:6} {subject}", if holds { "ok" } else { "FAILED" });
        print(&match report.lines().collect::<Vec<_>>()[..] {
            [summary] if holds => format!("{head}: {summary}"),
            ref lines => lines.iter().fold(head, |text, line| format!("{text}\n         {line}")),
        })
    }
}

pub fn test(command: Test) -> Result<Status, Failure> {
    let mut tally = Tally::default();
    let mut builder = Builder {
        compilers: Compilers::new(with_plugins(
            without_warnings(command.compiler.clone().options()),
            &command.plugins,
        )?),
        cache: command.compiler.cache(),
    };
    for path in &command.paths {
        if let Some(package) = Package::at(path).map_err(Failure::refused)? {
            for suite in package.suites() {
                test_suite(&command, &suite, true, &mut builder, &mut tally)?;
            }
        } else {
            let files = if path.is_dir() { sources_in(path) } else { vec![path.clone()] };
            let suite = Suite { files, working_folder: ".".into(), options: String::new(), obstacle: None };
            test_suite(&command, &suite, !path.is_dir(), &mut builder, &mut tally)?;
        }
    }
    if tally.passed + tally.failed + tally.left_out == 0 {
        say("warning: no property was found; one is a function whose result is a `Prop` or a `PropIO` of `Test.Prop`");
    }
    print(&format!("{} passed, {} failed", tally.passed, tally.failed))?;
    Ok(match tally {
        Tally { has_refused_file: true, .. } => Status::Refused,
        Tally { failed: 0, .. } => Status::Success,
        _ => Status::Error,
    })
}

/// The files of a suite are named by the user or by a package, or else they merely lie in a folder.
fn test_suite(
    command: &Test,
    suite: &Suite,
    is_named: bool,
    builder: &mut Builder,
    tally: &mut Tally,
) -> Result<(), Failure> {
    let settings = command.settings.with_options(&suite.options);
    for obstacle in suite.obstacle.iter().chain(settings.as_ref().err()) {
        let subject = format!("the suite in `{}`", suite.working_folder.display());
        tally.record(false, &subject, &format!("this was not run: {obstacle}"))?;
    }
    let Ok(settings) = settings else { return Ok(()) };
    for path in &suite.files {
        match (Run { command, settings: &settings, suite, path }).test_file(builder, tally) {
            Ok(()) => {}
            Err(_) if !is_named && !may_have_properties(path) => {
                say(&format!("warning: `{}` does not compile, and seems to have no property", path.display()));
            }
            Err(failure) => {
                tally.failed += 1;
                let status = failure.report();
                tally.has_refused_file |= status == Status::Refused;
            }
        }
    }
    Ok(())
}

fn may_have_properties(path: &Path) -> bool {
    let has_sign = |text: &str| SIGNS_OF_PROPERTIES.iter().any(|sign| text.contains(sign));
    std::fs::read(path).map_or(true, |bytes| has_sign(&String::from_utf8_lossy(&bytes)))
}

/// The tests of one file.
struct Run<'a> {
    command: &'a Test,
    settings: &'a Settings,
    suite: &'a Suite,
    path: &'a Path,
}

impl Run<'_> {
    fn test_file(&self, builder: &mut Builder, tally: &mut Tally) -> Result<(), Failure> {
        let (ordinary, properties) = self.build(builder, false)?;
        let needs_rules = |property: &Property| property.is_determinism && self.settings.exclusion(property).is_none();
        let without_det = if properties.iter().any(needs_rules) { Some(self.build(builder, true)?) } else { None };
        for (position, property) in properties.iter().enumerate() {
            let subject = format!("{} ({}:{})", property.name, self.path.display(), property.line);
            if let Some(switch) = self.settings.exclusion(property) {
                tally.left_out += 1;
                say(&format!("note: `{switch}` leaves out {subject}"));
                continue;
            }
            let (holds, report) = match (&property.obstacle, &without_det) {
                (Some(obstacle), _) => (false, format!("this cannot be tested: {obstacle}")),
                (None, Some((runner, _))) if property.is_determinism => self.run(runner.path(), position)?,
                (None, _) => self.run(ordinary.path(), position)?,
            };
            tally.record(holds, &subject, &report)?;
        }
        Ok(())
    }

    fn build(&self, builder: &mut Builder, ignores_det: bool) -> Result<(NamedTempFile, Vec<Property>), Failure> {
        let (file, compiler) = builder.compilers.open(self.path).map_err(Failure::refused)?;
        let Runnable { artifact, properties } =
            compiler.runnable(self.settings.goal(file, ignores_det), builder.cache.as_ref())?;
        let mut runner = tempfile::Builder::new().suffix(".tdk").tempfile().map_err(|cause| self.broken(cause))?;
        io::Write::write_all(&mut runner, &artifact).map_err(|cause| self.broken(cause))?;
        Ok((runner, properties))
    }

    /// Whether a property holds, and what its process printed.
    fn run(&self, runner: &Path, position: usize) -> Result<(bool, String), Failure> {
        let seconds = self.command.timeout.to_string();
        let mut run = Command::new(std::env::current_exe().map_err(|cause| self.broken(cause))?);
        run.args(["run", "--timeout", &seconds]);
        for plugin in &self.command.plugins {
            run.arg("--plugin").arg(plugin);
        }
        run.arg(runner).arg(position.to_string());
        run.args(self.settings.counts().map(|count| count.to_string())).arg(seconds);
        let output = run.current_dir(&self.suite.working_folder).stdin(Stdio::null()).output();
        let output = output.map_err(|cause| self.broken(cause))?;
        Ok((
            output.status.code() == Some(HOLDS),
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
        ))
    }

    fn broken(&self, cause: io::Error) -> Failure {
        Failure::error(format!("cannot run the tests of `{}`: {cause}", self.path.display()))
    }
}
