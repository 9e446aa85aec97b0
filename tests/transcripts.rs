//! Runs each transcript, `NAME.expect`, on the program beside it. `tests/README.md` has the format.

mod harness;

use harness::{Ending, Scratch, finish, repository};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tadka_aot::Goal;

/// One way to run a step. All must give the same result.
#[derive(Clone, Copy)]
struct Mode {
    level: &'static str,
    /// Whether `run` steps go through a stripped or a whole artifact. Then other steps are left out.
    artifact: Option<&'static [&'static str]>,
    /// Whether to check Core after each pass, and the heap after each of many collections.
    checked: bool,
    native: &'static str,
    /// The words that start a `tadka` for another processor, which then does the running.
    emulated: Option<&'static str>,
}

const PLAIN: Mode = Mode { level: "-O2", artifact: None, checked: false, native: "auto", emulated: None };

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
    corpus_core: "corpus/core",
    corpus_ecosystem: "corpus/ecosystem",
    corpus_errors: "corpus/errors",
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

/// `TADKA_EMULATED` is a command such as `qemu-aarch64 -L DIR path/to/tadka`.
#[test]
#[ignore = "needs an emulator"]
fn an_emulated_processor_gives_the_same_answers() {
    let emulated = Some(&*std::env::var("TADKA_EMULATED").expect("TADKA_EMULATED must be set").leak());
    let mode = Mode { native: "always", emulated, ..PLAIN };
    check_folder("corpus", Mode { artifact: Some(&[]), ..mode });
    ["corpus/logic", "corpus/traps"].into_iter().for_each(|folder| check_folder(folder, mode));
}

/// One `$` line, and what must follow from it.
#[derive(Default)]
struct Step {
    line: String,
    output: Vec<String>,
    errors: Vec<String>,
    code: i32,
}

fn check_folder(folder: &str, mode: Mode) {
    let transcripts = transcripts_in(&repository("tests").join(folder));
    assert!(!transcripts.is_empty());
    let mut faults = Vec::new();
    for transcript in transcripts {
        let sources = ["curry", "lcurry", "fcy"].map(|extension| transcript.with_extension(extension));
        let source = sources.iter().find(|source| source.exists()).expect("a program beside the transcript");
        for step in read_steps(&transcript) {
            if let Some(fault) = perform(source, &step, mode).and_then(|ending| difference(&step, &ending)) {
                faults.push(format!(
                    "{} --native {} {}\n$ {}\n{fault}",
                    mode.level,
                    mode.native,
                    transcript.display(),
                    step.line
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{} steps failed:\n\n{}", faults.len(), faults.join("\n\n"));
}

fn transcripts_in(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(transcripts_in(&path));
        } else if path.extension().is_some_and(|extension| extension == "expect") {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn read_steps(transcript: &Path) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for line in fs::read_to_string(transcript).unwrap().split_terminator('\n') {
        let code = line.strip_prefix("[exit ").and_then(|rest| rest.strip_suffix(']')?.parse().ok());
        if let Some(command) = line.strip_prefix("$ ") {
            steps.push(Step { line: command.into(), ..Step::default() });
        } else if let Some(step) = steps.last_mut() {
            match (line.strip_prefix("! "), code) {
                (Some(text), _) => step.errors.push(text.into()),
                (_, Some(code)) => step.code = code,
                _ => step.output.push(number_variables(line)),
            }
        }
    }
    assert!(!steps.is_empty(), "{} has no steps", transcript.display());
    steps
}

/// `None` if the mode leaves the step out.
fn perform(source: &Path, step: &Step, mode: Mode) -> Option<Ending> {
    let scratch = Scratch::new();
    let file = source.to_str().unwrap();
    let flags = [mode.level, "--native", mode.native, "--check-passes", "--gc-stress"];
    let flags = if mode.checked { &flags[..] } else { &flags[..3] };
    let runner = |arguments: &[&str]| {
        let Some(words) = mode.emulated.and_then(shlex::split) else { return scratch.command(arguments) };
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).args(arguments).arg("--stats").current_dir(scratch.path("")).env_remove("CURRYPATH");
        command.env("TADKA_CACHE", harness::NO_CACHE);
        command
    };
    match step.line.split_once(' ').unwrap_or((&step.line, "")) {
        // An emulator runs these from artifacts alone, since compiling there would take ten times as long.
        ("run", _) if mode.emulated.is_some() && mode.artifact.is_none() => None,
        ("run", _) => {
            let (command, input) = step.line.split_once(" < ").map_or((&*step.line, Vec::new()), |(command, name)| {
                (command, fs::read(source.with_file_name(name)).unwrap())
            });
            let mut run = match mode.artifact {
                None => runner(&[&["run"], flags, &[file]].concat()),
                Some(strip) => {
                    let built = scratch.tadka(&[&["build", mode.level, file, "-o", "program.tdk"], strip].concat());
                    if built.code != Some(0) {
                        return Some(built);
                    }
                    runner(&["run", "--native", mode.native, "program.tdk"])
                }
            };
            run.arg("--").args(&shlex::split(command).unwrap()[1..]);
            let ending = finish(run, &input);
            if mode.emulated.is_some() && ending.code == Some(0) {
                assert!(ending.figure("native_functions") > 0, "{file}");
            }
            Some(ending)
        }
        _ if mode.artifact.is_some() => None,
        ("check", _) => Some(scratch.tadka(&["check", file])),
        ("eval", mut expression) => {
            let mut flags = flags.to_vec();
            while let [flag @ ("--first" | "--search"), value, rest] = expression.splitn(3, ' ').collect::<Vec<_>>()[..]
            {
                flags.extend([flag, value]);
                expression = rest;
            }
            if mode.emulated.is_some() {
                // The compiler would take most of the time under an emulator.
                let goal = Goal::Expression { file: tadka_aot::read_source(source).ok(), text: expression.into() };
                let Ok(built) = tadka_aot::build(goal, &tadka_aot::Options::default()) else {
                    assert_eq!(step.code, 3, "{file}: {expression}");
                    return None;
                };
                scratch.write("goal.tdk", built.artifact);
                return Some(finish(runner(&[&["run"], &flags[..], &["goal.tdk"]].concat()), &[]));
            }
            Some(scratch.tadka(&[&["eval"], &flags[..], &["--load", file, "--", expression]].concat()))
        }
        _ => panic!("unknown step: {}", step.line),
    }
}

fn difference(step: &Step, ending: &Ending) -> Option<String> {
    let output: Vec<String> = ending.output.split_terminator('\n').map(number_variables).collect();
    if ending.code != Some(step.code) {
        return Some(format!("exit {:?}, expected {}\n{:.600}", ending.code, step.code, ending.errors));
    }
    if let Some(at) = (0..output.len().max(step.output.len())).find(|&at| output.get(at) != step.output.get(at)) {
        return Some(format!("line {}: got {:.300?}, expected {:.300?}", at + 1, output.get(at), step.output.get(at)));
    }
    let missing = step.errors.iter().find(|text| !ending.errors.contains(*text))?;
    Some(format!("standard error lacks {missing:?}\n{:.600}", ending.errors))
}

/// Names the unbound variables of an answer `_1`, `_2` and so on, in order of appearance. Strings are left alone.
fn number_variables(line: &str) -> String {
    static TOKEN: std::sync::LazyLock<regex_lite::Regex> = std::sync::LazyLock::new(|| {
        regex_lite::Regex::new(r#"'\\?"'|"(?:[^"\\]|\\.)*"|'_'|(_(?:\d+|[a-z]\d*)\b)|\w[\w']*"#).unwrap()
    });
    let mut seen: Vec<String> = Vec::new();
    let renamed = TOKEN.replace_all(line, |token: &regex_lite::Captures| {
        if token.get(1).is_none() {
            return token[0].to_owned();
        }
        let index = seen.iter().position(|name| *name == token[0]).unwrap_or_else(|| {
            seen.push(token[0].to_owned());
            seen.len() - 1
        });
        format!("_{}", index + 1)
    });
    renamed.into_owned()
}
