//! `test`. A file's properties are compiled once, and each runs in a process of its own.

mod coverage;
mod journal;
mod report;
mod script;
mod settings;
mod trial;

use crate::cache::{Cache, Runnable};
use crate::compiler::{CompilerFlags, Compilers, installation_for, with_plugins, without_warnings};
use crate::messages::{Failure, Status};
use crate::package::{Package, Suite};
use crate::source_files::sources_in;
use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, value_parser};
use report::{Format, Report, Subject};
use settings::Settings;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use tadka_aot::{Property, Survey};
use tempfile::NamedTempFile;
use trial::{Trial, Verdict};

/// A file in a folder that does not compile is a failure only if it has one of these.
const SIGNS_OF_PROPERTIES: [&str; 7] = ["Prop", "EasyCheck", "'spec", "'post", "DET", "-=-", "<~"];

#[derive(Args)]
pub struct Test {
    /// Sources, folders of them, or package folders
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Test only the properties whose names contain TEXT; repeat it for more
    #[arg(long = "filter", value_name = "TEXT")]
    filters: Vec<String>,
    /// List the rules and guards that no test reached
    #[arg(long)]
    coverage: bool,
    /// Tell the tested code that it runs on PAKCS
    #[arg(long)]
    as_pakcs: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// How long one property may run [default: 10, or 60 with --coverage]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u32).range(1..))]
    timeout: Option<u32>,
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
    /// For the tests of a package that calls the front end.
    load_path: Option<OsString>,
}

impl Test {
    fn selects(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|text| name.contains(text))
    }

    /// Recording the rules slows the tested code down.
    fn timeout(&self) -> u32 {
        self.timeout.unwrap_or(if self.coverage { 60 } else { 10 })
    }
}

pub fn test(command: Test) -> Result<Status, Failure> {
    let mut report = Report::new(command.format, command.coverage);
    let mut builder = Builder {
        compilers: Compilers::new(with_plugins(
            without_warnings(command.compiler.clone().options()),
            &command.plugins,
        )?),
        cache: command.compiler.cache(),
        load_path: None,
    };
    builder.compilers.as_pakcs = command.as_pakcs;
    for path in &command.paths {
        let around = Package::around(path).ok().flatten();
        builder.load_path = around.filter(Package::calls_front_end).map(|package| package.load_path()).transpose()?;
        if let Some(package) = Package::at(path).map_err(Failure::refused)? {
            for mut suite in package.suites() {
                if let Some(script) = &suite.script {
                    test_script(&command, script, &suite, &package, &mut report)?;
                    suite.options.clear();
                }
                test_suite(&command, &suite, true, &mut builder, &mut report)?;
            }
        } else {
            let files = if path.is_dir() { sources_in(path) } else { vec![path.clone()] };
            let suite =
                Suite { files, working_folder: ".".into(), options: String::new(), script: None, obstacle: None };
            test_suite(&command, &suite, !path.is_dir(), &mut builder, &mut report)?;
        }
    }
    if report.is_empty() && !command.filters.is_empty() {
        let message = format!("no property has a name that contains `{}`", command.filters.join("` or `"));
        report.fail(None, Failure::error(message));
    } else if report.is_empty() {
        let message = "no property was found; one is a function whose result is a `Prop` or a `PropIO` of `Test.Prop`";
        report.warn(None, None, message);
    }
    report.finish()
}

fn test_script(
    command: &Test,
    script: &str,
    suite: &Suite,
    package: &Package,
    report: &mut Report,
) -> Result<(), Failure> {
    if !command.selects(script) {
        return Ok(());
    }
    let subject = Subject { name: &format!("the script `{script}`"), place: None };
    if command.settings.only_compiles() {
        report.leave_out(&subject, "--noprop");
        return Ok(());
    }
    let installation = installation_for(Some(package), command.as_pakcs)?;
    installation.write()?;
    let verdict = script::run(script, suite, &installation, &package.load_path()?, &command.compiler.preprocessors);
    report.record(&subject, &verdict)?;
    Ok(())
}

/// The files of a suite are named by the user or by a package, or else they merely lie in a folder.
fn test_suite(
    command: &Test,
    suite: &Suite,
    is_named: bool,
    builder: &mut Builder,
    report: &mut Report,
) -> Result<(), Failure> {
    let settings = command.settings.with_options(&suite.options);
    for obstacle in suite.obstacle.iter().chain(settings.as_ref().err()) {
        let name = format!("the suite in `{}`", suite.working_folder.display());
        report.record(
            &Subject { name: &name, place: None },
            &Verdict::failure(format!("this was not run: {obstacle}")),
        )?;
    }
    let Ok(settings) = settings else { return Ok(()) };
    for path in &suite.files {
        match (Run { command, settings: &settings, suite, path, load_path: builder.load_path.clone() })
            .test_file(builder, report)
        {
            Ok(()) => {}
            Err(_) if !is_named && !may_have_properties(path) => {
                let message = format!("`{}` does not compile, and seems to have no property", path.display());
                report.warn(Some(path), None, &message);
            }
            Err(failure) => report.fail(Some(path), failure),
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
    load_path: Option<OsString>,
}

/// A program that tests any one property of a file.
struct Runner {
    artifact: NamedTempFile,
    properties: Vec<Property>,
    survey: Survey,
}

impl Run<'_> {
    fn test_file(&self, builder: &mut Builder, report: &mut Report) -> Result<(), Failure> {
        let ordinary = self.build(builder, false)?;
        for (name, line) in &ordinary.survey.false_properties {
            let message = format!(
                "`{name}` ({}:{line}) is not tested, since it gives a `Bool`; `always (...)` of `Test.Prop` makes a `Prop` of one",
                self.path.display()
            );
            report.warn(Some(self.path), Some(*line), &message);
        }
        let selected =
            || ordinary.properties.iter().enumerate().filter(|(_, property)| self.command.selects(&property.name));
        let needs_rules = selected().any(|(_, one)| one.is_determinism && self.settings.exclusion(one).is_none());
        let without_det = if needs_rules { Some(self.build(builder, true)?) } else { None };
        let mut reached = Vec::new();
        for (position, property) in selected() {
            let subject = Subject { name: &property.name, place: Some((self.path, property.line)) };
            if let Some(switch) = self.settings.exclusion(property) {
                report.leave_out(&subject, switch);
                continue;
            }
            let verdict = match (&property.obstacle, &without_det) {
                (Some(obstacle), _) => Verdict::failure(format!("this cannot be tested: {obstacle}")),
                (None, Some(runner)) if property.is_determinism => self.run(runner, position)?,
                (None, _) => self.run(&ordinary, position)?,
            };
            report.record(&subject, &verdict)?;
            reached.extend(verdict.reached);
        }
        if let Some(coverage) = &mut report.coverage {
            coverage.add(&ordinary.survey.branches, &reached);
        }
        Ok(())
    }

    fn build(&self, builder: &mut Builder, ignores_det: bool) -> Result<Runner, Failure> {
        let (file, compiler) = builder.compilers.open(self.path).map_err(Failure::refused)?;
        let goal = self.settings.goal(file, ignores_det, self.command.coverage);
        let Runnable { artifact: bytes, properties, survey } = compiler.runnable(goal, builder.cache.as_ref())?;
        let mut artifact = tempfile::Builder::new().suffix(".tdk").tempfile().map_err(|cause| self.broken(cause))?;
        io::Write::write_all(&mut artifact, &bytes).map_err(|cause| self.broken(cause))?;
        Ok(Runner { artifact, properties, survey })
    }

    fn run(&self, runner: &Runner, position: usize) -> Result<Verdict, Failure> {
        let trial = Trial {
            runner: runner.artifact.path(),
            position,
            settings: self.settings,
            timeout: self.command.timeout(),
            plugins: &self.command.plugins,
            working_folder: &self.suite.working_folder,
            load_path: self.load_path.as_deref(),
            preprocessors: &self.command.compiler.preprocessors,
        };
        trial.run().map_err(|cause| self.broken(cause))
    }

    fn broken(&self, cause: io::Error) -> Failure {
        Failure::error(format!("cannot run the tests of `{}`: {cause}", self.path.display()))
    }
}
