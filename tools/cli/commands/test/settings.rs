//! CurryCheck's options, from the command line and from a suite.

use crate::messages::say;
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Parser, value_parser};
use tadka_aot::{Goal, Property, Source};

/// CurryCheck's switches for what Tadka never does: static checks, looking for proofs, and colours.
const ALWAYS_FOLLOWED: [&str; 3] = ["--nosource", "--noproof", "--nocolor"];

#[derive(Args, Clone)]
pub struct Settings {
    /// How many small inputs to try for each property [default: 100]
    #[arg(short = 'm', long, alias = "maxtests", value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_tests: Option<u32>,
    /// How many inputs a condition may discard [default: 10000]
    #[arg(short = 'f', long, alias = "maxfails", value_name = "N", value_parser = value_parser!(u32).range(1..))]
    max_fails: Option<u32>,
    /// How many random inputs to try after the small ones [default: as many as those]
    #[arg(long, value_name = "N")]
    random: Option<u32>,
    /// The number from which the random inputs are made [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// What a type variable stands for, where its constraints allow [default: Ordering]
    #[arg(short = 'd', long, value_name = "TYPE", value_parser = ["Bool", "Int", "Char", "Ordering"])]
    deftype: Option<String>,
    /// `ground` compares functions only on total arguments and results [default: manual]
    #[arg(short = 'e', long, value_name = "MODE", value_parser = equivalence)]
    equivalence: Option<Equivalence>,
    /// Leave out `'spec` and `'post`
    #[arg(long)]
    nospec: bool,
    /// Leave out `DET` signatures
    #[arg(long)]
    nodet: bool,
    /// Leave out `PropIO` properties
    #[arg(long)]
    noiotest: bool,
    /// Leave out all properties, and only compile
    #[arg(long)]
    noprop: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Equivalence {
    Partial,
    /// Asks to leave out the functions that may loop, which takes an analysis that Tadka lacks.
    Safe,
    Ground,
}

/// CurryCheck's `autoselect` and `manual` differ only in the order of the tests.
fn equivalence(text: &str) -> Result<Equivalence, &'static str> {
    use Equivalence::{Ground, Partial, Safe};
    let modes = [("safe", Safe), ("autoselect", Partial), ("manual", Partial), ("ground", Ground)];
    let found = modes.into_iter().find(|(name, _)| name.starts_with(&text.to_lowercase()));
    found.map(|(_, mode)| mode).ok_or("the modes are `safe`, `autoselect`, `manual` and `ground`")
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, infer_long_args = true, args_override_self = true)]
struct SuiteOptions {
    #[command(flatten)]
    settings: Settings,
}

/// Reads a suite's `options`, and warns of each that is not followed.
fn parse(options: &str) -> Result<Settings, String> {
    let mut words = shlex::split(options).ok_or("a quote is not closed")?;
    words.retain(|word| !ALWAYS_FOLLOWED.contains(&word.as_str()));
    loop {
        let fault = match SuiteOptions::try_parse_from(&words) {
            Ok(parsed) => return Ok(parsed.settings),
            Err(fault) => fault,
        };
        let unknown = fault.get(ContextKind::InvalidArg).filter(|_| fault.kind() == ErrorKind::UnknownArgument);
        let unknown = unknown.map(ToString::to_string).and_then(|unknown| {
            words.iter().rposition(|word| *word == unknown).or(words.iter().position(|word| word.starts_with(&unknown)))
        });
        let Some(position) = unknown else {
            return Err(fault.to_string().trim_start_matches("error: ").lines().next().unwrap_or_default().into());
        };
        say(&format!("warning: `{}` in the suite's `options` is not followed", words.remove(position)));
    }
}

impl Settings {
    /// Adds what a suite's `options` say and these settings do not.
    pub fn with_options(&self, options: &str) -> Result<Settings, String> {
        let suite = parse(options).map_err(|fault| format!("its `options` cannot be read: {fault}"))?;
        let equivalence = self.equivalence.or(suite.equivalence);
        if equivalence == Some(Equivalence::Safe) {
            say("warning: `-e safe` is not followed: all equivalences are tested");
        }
        Ok(Settings {
            max_tests: self.max_tests.or(suite.max_tests),
            max_fails: self.max_fails.or(suite.max_fails),
            random: self.random.or(suite.random),
            seed: self.seed.or(suite.seed),
            deftype: self.deftype.clone().or(suite.deftype),
            equivalence,
            nospec: self.nospec || suite.nospec,
            nodet: self.nodet || suite.nodet,
            noiotest: self.noiotest || suite.noiotest,
            noprop: self.noprop || suite.noprop,
        })
    }

    pub fn goal(&self, file: Source, ignores_det: bool, marks_rules: bool) -> Goal {
        let default_type = self.deftype.clone().unwrap_or("Ordering".into());
        Goal::Properties {
            file,
            default_type,
            is_ground: self.equivalence == Some(Equivalence::Ground),
            ignores_det,
            marks_rules,
        }
    }

    /// How many tests to make, and how many may be discarded.
    pub fn counts(&self) -> [u32; 2] {
        [self.max_tests.unwrap_or(100), self.max_fails.unwrap_or(10_000)]
    }

    pub fn only_compiles(&self) -> bool {
        self.noprop
    }

    pub fn random_tests(&self) -> u32 {
        self.random.unwrap_or(self.counts()[0])
    }

    pub fn seed(&self) -> u32 {
        self.seed.unwrap_or(1)
    }

    /// The switch that leaves a property out.
    pub fn exclusion(&self, property: &Property) -> Option<&'static str> {
        let switches = [
            ("--noprop", self.noprop),
            ("--nospec", self.nospec && property.is_contract),
            ("--nodet", self.nodet && property.is_determinism),
            ("--noiotest", self.noiotest && property.is_action),
        ];
        switches.into_iter().find(|(_, applies)| *applies).map(|(switch, _)| switch)
    }
}
