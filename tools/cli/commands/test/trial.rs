//! Testing one property: on small inputs, then on random ones, and shrinking what refutes it. Each runs in a process.

use super::journal::Journal;
use super::settings::Settings;
use crate::messages::Status;
use crate::preprocessors::PreprocessorFlags;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The exit codes by which `Test.Prop.Runner` says that a property holds, and that it does not.
const HOLDS: i32 = 100;
const FAILS: i32 = 101;

/// What a random test may take on average. Unlike time, steps are the same from run to run.
const STEPS_PER_RANDOM_TEST: u64 = 200_000;

/// The random tests end once so many inputs have taken too long.
const MOST_STOPPED_INPUTS: u32 = 2;

/// What came of testing a property.
#[derive(Default)]
pub struct Verdict {
    pub holds: bool,
    pub tests: u32,
    /// The small tests in words.
    pub summary: Option<String>,
    pub labels: Vec<(u32, String)>,
    pub random: Option<Random>,
    /// The counterexample.
    pub arguments: Vec<String>,
    pub reasons: Vec<String>,
    /// What the tested code and the machine wrote on standard output, and on standard error.
    pub output: String,
    pub errors: String,
    /// The positions of the branches that were taken.
    pub reached: Vec<usize>,
}

#[derive(Default)]
pub struct Random {
    pub seed: u32,
    /// How many have passed.
    pub tests: u32,
    /// Whether they ended early, since large inputs took too long.
    pub is_cut_short: bool,
    /// Whether no step makes the counterexample smaller.
    pub is_shrunk: bool,
}

impl Verdict {
    pub fn failure(reason: String) -> Verdict {
        Verdict { reasons: vec![reason], ..Verdict::default() }
    }
}

pub struct Trial<'a> {
    pub runner: &'a Path,
    /// The property's, among those of the runner.
    pub position: usize,
    pub settings: &'a Settings,
    pub timeout: u32,
    pub plugins: &'a [PathBuf],
    pub working_folder: &'a Path,
    /// The value of `CURRYPATH`, if it is to change.
    pub load_path: Option<&'a OsStr>,
    pub preprocessors: &'a PreprocessorFlags,
}

struct Ending {
    code: Option<i32>,
    journal: Journal,
    output: String,
    errors: String,
}

impl Trial<'_> {
    pub fn run(&self) -> io::Result<Verdict> {
        let [wanted, most_discarded] = self.settings.counts();
        let Ending { code, journal, output, errors } =
            self.process("small", &[wanted, most_discarded, self.timeout], self.timeout.into(), None)?;
        let Journal { tests, summary, labels, has_more, arguments, reasons, reached, .. } = journal;
        let holds = code == Some(HOLDS);
        let mut verdict =
            Verdict { holds, tests, summary, labels, random: None, arguments, reasons, output, errors, reached };
        if holds && has_more && self.settings.random_tests() > 0 {
            verdict.random = Some(self.search(&mut verdict)?);
        }
        Ok(verdict)
    }

    /// An input that reaches a limit is passed over, since a correct function may well be slow on large ones.
    fn search(&self, verdict: &mut Verdict) -> io::Result<Random> {
        let (seed, wanted) = (self.settings.seed(), self.settings.random_tests());
        let steps = STEPS_PER_RANDOM_TEST * u64::from(wanted.max(100));
        let (mut random, mut next) = (Random { seed, ..Random::default() }, 0);
        let deadline = Instant::now() + Duration::from_secs(self.timeout.into()) / 5 * wanted.div_ceil(100).min(5);
        for _ in 0..MOST_STOPPED_INPUTS {
            let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
            if seconds < 0.01 {
                break;
            }
            let ending = self.process("random", &[seed, wanted, next, random.tests], seconds, Some(steps))?;
            verdict.reached.extend(&ending.journal.reached);
            random.tests = ending.journal.random_tests.unwrap_or(random.tests);
            let input = ending.journal.input.unwrap_or(next);
            match ending.code {
                Some(HOLDS) => return Ok(random),
                Some(code) if code == i32::from(Status::Limit.code()) && !ending.journal.is_refuted => next = input + 1,
                _ => {
                    random.is_shrunk = self.shrink(ending, [seed, wanted, input], verdict)?;
                    return Ok(random);
                }
            }
        }
        Ok(Random { is_cut_short: true, ..random })
    }

    /// Makes a failure of the verdict, and tells whether its counterexample has been shrunk to the end.
    fn shrink(&self, mut ending: Ending, input: [u32; 3], verdict: &mut Verdict) -> io::Result<bool> {
        let mut is_shrunk = false;
        if ending.journal.is_refuted {
            let smaller = self.process("shrink", &input, self.timeout.into(), None)?;
            is_shrunk = smaller.code == Some(FAILS);
            if smaller.journal.is_refuted {
                ending.journal = smaller.journal;
            }
        } else {
            verdict.errors += &ending.errors;
        }
        verdict.holds = false;
        verdict.arguments = ending.journal.arguments;
        verdict.reasons = ending.journal.reasons;
        Ok(is_shrunk)
    }

    fn process(&self, phase: &str, numbers: &[u32], seconds: f64, steps: Option<u64>) -> io::Result<Ending> {
        let journal = tempfile::NamedTempFile::new()?.into_temp_path();
        let mut run = Command::new(std::env::current_exe()?);
        run.args(["run", "--timeout", &seconds.to_string()]);
        if let Some(steps) = steps {
            run.args(["--max-steps", &steps.to_string()]);
        }
        for plugin in self.plugins {
            run.arg("--plugin").arg(plugin);
        }
        run.arg(self.runner).arg(&journal).arg(phase).arg(self.position.to_string());
        run.args(numbers.iter().map(u32::to_string));
        run.envs(self.load_path.map(|folders| ("CURRYPATH", folders)));
        self.preprocessors.pass_on(&mut run);
        let ending = run.current_dir(self.working_folder).stdin(Stdio::null()).output()?;
        let [output, errors] = [ending.stdout, ending.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        Ok(Ending { code: ending.status.code(), journal: Journal::read(&journal)?, output, errors })
    }
}
