//! Runs each transcript, `NAME.expect`, on the program beside it. `tests/README.md` has the format.

mod flat;
#[path = "../harness/mod.rs"]
mod harness;
mod hosts;
mod steps;

use harness::{Ending, Scratch, finish};
use steps::{Action, Step, check_steps, steps_in};

/// One way to run a step. All must give the same result.
#[derive(Clone, Copy)]
struct Mode {
    level: &'static str,
    /// Whether `run` steps go through a stripped or a whole artifact. Then other steps are left out.
    artifact: Option<&'static [&'static str]>,
    /// Whether to check Core after each pass, and the heap after each of many collections.
    checked: bool,
    native: &'static str,
}

const PLAIN: Mode = Mode { level: "-O2", artifact: None, checked: false, native: "auto" };

macro_rules! folders {
    ($($name:ident: $folder:literal,)*) => {$(
        mod $name {
            use super::{Mode, PLAIN, check_folder};

            #[test]
            fn unoptimized() {
                check_folder($folder, Mode { level: "-O0", native: "always", ..PLAIN });
            }

            #[test]
            fn optimized() {
                check_folder($folder, PLAIN);
            }

            #[test]
            fn through_artifacts() {
                check_folder($folder, Mode { level: "-O0", artifact: Some(&[]), native: "off", ..PLAIN });
                check_folder($folder, Mode { level: "-O1", artifact: Some(&["--strip"]), ..PLAIN });
                check_folder($folder, Mode { artifact: Some(&[]), native: "always", ..PLAIN });
            }

            #[test]
            fn unoptimized_and_checked() {
                check_folder($folder, Mode { level: "-O0", checked: true, native: "mixed", ..PLAIN });
            }

            #[test]
            fn optimized_and_checked() {
                check_folder($folder, Mode { checked: true, native: "always", ..PLAIN });
            }
        }
    )*};
}

folders! {
    constraints: "constraints",
    corpus_core: "corpus/core",
    corpus_ecosystem: "corpus/ecosystem",
    corpus_errors: "corpus/errors",
    corpus_extras: "corpus/extras",
    corpus_flat: "corpus/flat",
    corpus_io: "corpus/io",
    corpus_library: "corpus/library",
    corpus_logic: "corpus/logic",
    corpus_modules: "corpus/modules",
    corpus_programs: "corpus/programs",
    corpus_reported: "corpus/reported",
    corpus_reported2: "corpus/reported2",
    corpus_search: "corpus/search",
    corpus_stress: "corpus/stress",
    corpus_syntax: "corpus/syntax",
    corpus_traps: "corpus/traps",
    corpus_types: "corpus/types",
    examples: "../examples",
    externals: "externals",
    library: "library",
    searches: "searches",
}

/// These are about messages, which a stripped artifact does not have.
#[test]
fn newcomer() {
    check_folder("newcomer", Mode { level: "-O0", ..PLAIN });
    check_folder("newcomer", PLAIN);
}

fn check_folder(folder: &str, mode: Mode) {
    let way = format!("{} --native {}", mode.level, mode.native);
    check_steps(&way, &steps_in(folder), |step| perform(step, mode));
}

/// `None` if the mode leaves the step out.
fn perform(step: &Step, mode: Mode) -> Option<Ending> {
    let scratch = Scratch::new();
    let file = step.source.to_str().unwrap();
    let flags = [mode.level, "--native", mode.native, "--check-passes", "--gc-stress"];
    let flags = if mode.checked { &flags[..] } else { &flags[..3] };
    match step.action() {
        Action::Run { arguments, input } => {
            let mut run = match mode.artifact {
                None => scratch.command(&[&["run"], flags, &[file]].concat()),
                Some(strip) => {
                    let built = scratch.tadka(&[&["build", mode.level, file, "-o", "program.tdk"], strip].concat());
                    if built.code != Some(0) {
                        return Some(built);
                    }
                    scratch.command(&["run", "--native", mode.native, "program.tdk"])
                }
            };
            run.arg("--").args(arguments);
            Some(finish(run, &input))
        }
        _ if mode.artifact.is_some() => None,
        Action::Check => Some(scratch.tadka(&["check", file])),
        Action::Eval { flags: own_flags, expression } => {
            Some(scratch.tadka(&[&["eval"], flags, &own_flags, &["--load", file, "--", expression]].concat()))
        }
    }
}
