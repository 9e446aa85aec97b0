//! Each file in `messages/` holds faulty programs, and after each the whole text that its user reads.
//!
//! `TADKA_REWRITE=1 cargo test -p tadka-front --test messages` writes the present texts into the files, for review.

use std::path::Path;
use std::{env, fs};
use tadka_front::{Goal, Loader, Options, Source};

/// The files of a case. The first is the program.
struct Files(Vec<Source>);

impl Loader for Files {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.0.iter().find(|file| Path::new(&file.path).file_stem().is_some_and(|stem| stem == module)).cloned())
    }
}

/// A case is files, each after a line `=== NAME`, and then `---` and the messages. A further file has `+++ NAME`.
fn with_present_messages(case: &str) -> String {
    let program = case.split_once("\n---\n").map_or(case.trim_end(), |(program, _)| program);
    let file = |text: &str| {
        let (path, text) = text.split_once('\n').unwrap();
        Source { path: path.into(), bytes: text.into() }
    };
    let mut files = Files(program.split("\n+++ ").map(file).collect());
    let goal = Goal::Function { file: files.0[0].clone(), name: "main".into() };
    let errors = tadka_front::compile(goal, &mut files, &Options::default()).expect_err(program);
    let messages: Vec<String> = errors.iter().map(|error| error.render(false)).collect();
    format!("=== {program}\n---\n{}\n\n", messages.join("\n"))
}

/// Gives the cases with their messages.
fn check(subject: &str) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/messages/{subject}.txt"));
    let recorded = format!("\n{}", fs::read_to_string(&path).unwrap());
    let cases: Vec<&str> = recorded.split("\n=== ").skip(1).collect();
    let present: Vec<String> = cases.iter().copied().map(with_present_messages).collect();
    assert!(!cases.is_empty());
    if env::var_os("TADKA_REWRITE").is_some() {
        fs::write(&path, format!("{}\n", present.concat().trim_end())).unwrap();
        return present;
    }
    for (case, present) in cases.iter().zip(&present) {
        assert!(present["=== ".len()..].trim_end() == case.trim_end(), "expected\n{case}\nbut got\n{present}");
    }
    present
}

#[test]
fn names() {
    check("names");
}

#[test]
fn modules() {
    check("modules");
}

#[test]
fn declarations() {
    check("declarations");
}

#[test]
fn types() {
    check("types");
}

#[test]
fn classes() {
    check("classes");
}

#[test]
fn habits() {
    for case in check("habits") {
        assert_eq!(case.lines().filter(|line| line.starts_with("error: ")).count(), 1, "one mistake in\n{case}");
    }
}

#[test]
fn flat_curry() {
    check("flat_curry");
}
