//! `bench`.

use super::baseline::{self, Baseline, Costs, Measurement, Subject, is_unrelated};
use super::report::{self, Comparison, Earlier};
use super::{functions, prepare, write};
use crate::execute::explain;
use crate::invocation::Invocation;
use crate::messages::{Failure, Status, print, say};
use crate::package::Package;
use crate::primitives;
use crate::program_file::ProgramFile;
use clap::{Arg, Args, ValueEnum};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use tadka::internal::Instance;
use tadka_format::Primitive;
use tadka_vm::{Options, Strategy};

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Markdown,
}

#[derive(Args)]
#[command(mut_args(with_more_programs))]
pub struct Bench {
    /// The function to run; repeat it to measure several
    #[arg(long, value_name = "NAME", default_value = "main", value_delimiter = ',')]
    main: Vec<String>,
    /// Write the counts to a file, as JSON
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Show the change since counts that were saved
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail if instructions, allocations or bulk words rise above the baseline by more than this
    #[arg(long, value_name = "PERCENT", default_value_t = 3.0, value_parser = percent, requires = "baseline")]
    threshold: f64,
    /// Compare even with a baseline of another program, other arguments or flags, or another version
    #[arg(long, requires = "baseline")]
    ignore_mismatch: bool,
    /// The form of the report. The programs' own output goes to standard error
    #[arg(long, value_name = "FORM", value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    invocation: Invocation,
}

fn with_more_programs(argument: Arg) -> Arg {
    if argument.get_id() == "plain" { argument.help("More programs, and then what `getArgs` gives") } else { argument }
}

fn percent(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches('%').parse().ok().filter(|&percent| percent >= 0.0).ok_or("expected a number from 0 up")
}

/// That of the package, or of the file without its folder and ending, so that it is the same in every checkout.
fn short_name(program: &Path) -> String {
    match Package::at(program) {
        Ok(Some(package)) => package.program_name().into(),
        _ => program.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    }
}

/// The flags that change what is counted, each in one spelling. Those for compiling do nothing to an artifact.
fn counted_flags(invocation: &Invocation, is_source: bool, options: &Options) -> Vec<String> {
    let mut flags = Vec::new();
    if is_source {
        let optimization = invocation.compiler.clone().options().optimization;
        flags.extend((optimization.level != 2).then(|| format!("-O{}", optimization.level)));
        flags.extend(optimization.disabled.iter().map(|pass| format!("--disable={pass}")));
        flags.extend(optimization.fuel.map(|fuel| format!("--opt-fuel={fuel}")));
        flags.extend(invocation.machine.trace.is_some().then(|| "--trace".into()));
    }
    let order = invocation.machine.search.to_possible_value().filter(|_| options.strategy != Strategy::DepthFirst);
    flags.extend(order.map(|order| format!("--search={}", order.get_name())));
    flags.extend(options.first.map(|count| format!("--first={count}")));
    flags.extend(options.stress.then(|| "--gc-stress".into()));
    flags.sort();
    flags.dedup();
    flags
}

impl Bench {
    /// The first release took one program, and every word after it for an argument. Its command lines keep their meaning.
    fn programs(&self, has_first_baseline: bool) -> Result<(Vec<PathBuf>, Vec<OsString>), Failure> {
        let (first, words) = self.invocation.program()?;
        if has_first_baseline {
            return Ok((vec![first], words));
        }
        let (programs, arguments) = self.invocation.programs()?;
        if programs.len() > 1 && !std::env::args_os().any(|word| word == "--") && self.reads_arguments(&first)? {
            let (first_name, second_name) = (first.display(), programs[1].display());
            say(&format!(
                "note: `{second_name}` is an argument of `{first_name}`. For several programs, end them with `--`"
            ));
            return Ok((vec![first], words));
        }
        Ok((programs, arguments))
    }

    fn reads_arguments(&self, program: &Path) -> Result<bool, Failure> {
        let file = ProgramFile::read_into_memory(program).map_err(Failure::refused)?;
        let instance = prepare(&self.invocation, file, &self.main[0], Vec::new())?;
        Ok(primitives::used_by(&instance.artifact).contains(&Primitive::Arguments))
    }

    /// Compiles each entry of each program.
    fn subjects(&self, programs: &[PathBuf], arguments: &[OsString]) -> Result<Vec<(Subject, Instance)>, Failure> {
        let (names, mut subjects) = (Vec::from_iter(programs.iter().map(|path| short_name(path))), Vec::new());
        for (path, name) in programs.iter().zip(&names) {
            let is_ambiguous = names.iter().filter(|&other| other == name).count() > 1;
            for entry in &self.main {
                let file = ProgramFile::read_into_memory(path).map_err(Failure::refused)?;
                let is_source = matches!(file, ProgramFile::Source(_));
                let instance = prepare(&self.invocation, file, entry, arguments.to_vec())?;
                let subject = Subject {
                    program: if is_ambiguous { path.to_string_lossy().replace('\\', "/") } else { name.clone() },
                    entry: entry.clone(),
                    arguments: arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect(),
                    flags: counted_flags(&self.invocation, is_source, &instance.options),
                };
                subjects.push((subject, instance));
            }
        }
        Ok(subjects)
    }

    /// Each reason follows "the baseline".
    fn refuse_if(&self, mut reasons: Vec<String>) -> Result<(), Failure> {
        let Some(path) = self.baseline.as_ref().filter(|_| !reasons.is_empty() && !self.ignore_mismatch) else {
            return Ok(());
        };
        reasons.sort();
        reasons.dedup();
        let lines = String::from_iter(reasons.iter().map(|it| format!("the baseline `{}` {it}\n", path.display())));
        Err(Failure::refused(format!("{lines}save a new one, or compare all the same with `--ignore-mismatch`")))
    }
}

pub fn bench(command: Bench) -> Result<Status, Failure> {
    let baseline = command.baseline.as_deref().map(Baseline::read).transpose().map_err(Failure::refused)?;
    let is_first_release = matches!(baseline, Some(Baseline::FirstRelease(_)));
    let (programs, arguments) = command.programs(is_first_release)?;
    let subjects = command.subjects(&programs, &arguments)?;
    let (is_alone, mut comparisons) = (subjects.len() == 1, Vec::new());
    if let Some(baseline) = &baseline {
        command.refuse_if(subjects.iter().flat_map(|(subject, _)| baseline.mismatches(subject, is_alone)).collect())?;
    }
    for (subject, mut instance) in subjects {
        instance.system.divert_output();
        let report = tadka_vm::profile(&instance.artifact, &instance.options, false, &mut instance.system);
        let status = explain(&report, &command.invocation.machine);
        if !matches!(status, Status::Success | Status::Chosen(0)) {
            Failure::error(format!("`{}` did not succeed, so nothing is reported", subject.name())).report();
            return Ok(status);
        }
        let (rows, mut functions) = (functions::rows(&report.profile.unwrap_or_default()), Costs::new());
        rows.iter().for_each(|row| *functions.entry(row.name.clone()).or_default() += row.own);
        let saved = baseline.as_ref().and_then(|baseline| baseline.costs(&subject, is_alone));
        let run = Measurement { subject, functions };
        if saved.is_some_and(|saved| is_unrelated(&run, saved)) {
            command
                .refuse_if(vec![format!("is of another program: it has no function of `{}`", run.subject.name())])?;
        }
        let earlier = saved.map(|functions| Earlier { functions, is_first_release });
        comparisons.push(Comparison { run, rows, earlier, threshold: command.threshold });
    }
    if is_first_release {
        say(
            "note: the baseline is in the first release's form, so only its instructions and allocations are compared, in total",
        );
    }
    print(&match command.format {
        Format::Text => report::text(&comparisons),
        Format::Json => report::json(&comparisons),
        Format::Markdown => report::markdown(&comparisons),
    })?;
    let regressions = Vec::from_iter(comparisons.iter().flat_map(|comparison| {
        comparison.regressions().into_iter().map(|rise| format!("in `{}`, {rise}", comparison.run.subject.name()))
    }));
    if !regressions.is_empty() {
        return Err(Failure::error(regressions.join("\n")));
    }
    if let Some(path) = &command.save {
        write(path, format!("{:#}\n", baseline::to_json(comparisons.iter().map(|comparison| &comparison.run))))?;
    }
    Ok(Status::Success)
}
