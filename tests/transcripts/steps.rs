//! Reading transcripts, and comparing them with what happened.

use crate::harness::{Ending, repository};
use std::fs;
use std::path::{Path, PathBuf};

/// One `$` line, and what must follow from it.
#[derive(Default)]
pub struct Step {
    pub source: PathBuf,
    /// Its place in its transcript, counted from 1.
    pub number: usize,
    line: String,
    output: Vec<String>,
    errors: Vec<String>,
    pub code: i32,
}

pub enum Action<'step> {
    Run { arguments: Vec<String>, input: Vec<u8> },
    Eval { flags: Vec<&'step str>, expression: &'step str },
    Check,
}

impl Step {
    pub fn action(&self) -> Action<'_> {
        match self.line.split_once(' ').unwrap_or((&self.line, "")) {
            ("run", _) => {
                let (command, input) = match self.line.split_once(" < ") {
                    Some((command, name)) => (command, fs::read(self.source.with_file_name(name)).unwrap()),
                    None => (&*self.line, Vec::new()),
                };
                Action::Run { arguments: shlex::split(command).unwrap().split_off(1), input }
            }
            ("eval", mut expression) => {
                let mut flags = Vec::new();
                while let [flag @ ("--first" | "--search"), value, rest] = Vec::from_iter(expression.splitn(3, ' '))[..]
                {
                    flags.extend([flag, value]);
                    expression = rest;
                }
                Action::Eval { flags, expression }
            }
            ("check", _) => Action::Check,
            _ => panic!("unknown step: {}", self.line),
        }
    }

    fn difference(&self, ending: &Ending) -> Option<String> {
        let output: Vec<String> = ending.output.split_terminator('\n').map(number_variables).collect();
        if ending.code != Some(self.code) {
            return Some(format!("exit {:?}, expected {}\n{:.600}", ending.code, self.code, ending.errors));
        }
        if let Some(at) = (0..output.len().max(self.output.len())).find(|&at| output.get(at) != self.output.get(at)) {
            let (got, expected) = (output.get(at), self.output.get(at));
            return Some(format!("line {}: got {got:.300?}, expected {expected:.300?}", at + 1));
        }
        let missing = self.errors.iter().find(|text| !ending.errors.contains(*text))?;
        Some(format!("standard error lacks {missing:?}\n{:.600}", ending.errors))
    }
}

/// Performs the steps in one way, and gives the number that it did not leave out.
pub fn check_steps(way: &str, steps: &[Step], perform: impl Fn(&Step) -> Option<Ending>) -> usize {
    let (mut performed, mut faults) = (0, Vec::new());
    for step in steps {
        let Some(ending) = perform(step) else { continue };
        performed += 1;
        if let Some(fault) = step.difference(&ending) {
            faults.push(format!("{way} {}\n$ {}\n{fault}", step.source.display(), step.line));
        }
    }
    assert!(faults.is_empty(), "{} steps failed:\n\n{}", faults.len(), faults.join("\n\n"));
    performed
}

/// The steps of all transcripts below a folder of `tests`.
pub fn steps_in(folder: &str) -> Vec<Step> {
    let mut transcripts = files_below(&repository("tests").join(folder));
    transcripts.retain(|path| path.extension().is_some_and(|extension| extension == "expect"));
    assert!(!transcripts.is_empty());
    transcripts.iter().flat_map(|transcript| read_steps(transcript)).collect()
}

pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut found = Vec::from_iter(paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }));
    found.sort();
    found
}

fn read_steps(transcript: &Path) -> Vec<Step> {
    let sources = ["curry", "lcurry", "fcy"].map(|extension| transcript.with_extension(extension));
    let source = sources.iter().find(|source| source.exists()).expect("a program beside the transcript");
    let mut steps: Vec<Step> = Vec::new();
    for line in fs::read_to_string(transcript).unwrap().split_terminator('\n') {
        let code = line.strip_prefix("[exit ").and_then(|rest| rest.strip_suffix(']')?.parse().ok());
        if let Some(command) = line.strip_prefix("$ ") {
            steps.push(Step {
                source: source.clone(),
                number: steps.len() + 1,
                line: command.into(),
                ..Step::default()
            });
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
