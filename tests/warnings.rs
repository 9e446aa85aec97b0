//! Each file in `warnings/` has all that `tadka check` says of it beside it.

mod harness;

use harness::{Scratch, repository};

fn read(file: &str) -> String {
    std::fs::read_to_string(repository("tests/warnings").join(file)).unwrap()
}

fn warnings(file: &str, source: impl AsRef<[u8]>, flags: &[&str]) -> String {
    let ending = Scratch::new().write(file, source).tadka(&[&["check", file], flags].concat());
    assert_eq!(ending.success(), "");
    ending.errors
}

#[test]
fn each_kind_of_warning_is_given() {
    assert_eq!(warnings("Suspicious.curry", read("Suspicious.curry"), &[]), read("Suspicious.messages"));
}

#[test]
fn idioms_get_no_warning() {
    assert_eq!(warnings("Innocent.curry", read("Innocent.curry"), &[]), "");
}

#[test]
fn the_last_switch_decides() {
    let count = |flags| warnings("A.curry", read("Suspicious.curry"), flags).matches("warning: ").count();
    assert_eq!(count(&["-Wnone", "-Woverlapping"]), 2);
    assert_eq!(count(&["-Wno-overlapping"]), count(&[]) - 2);
    assert_eq!(count(&["-Wall", "-Wnone"]), 0);
}

#[test]
fn latin_1_is_named() {
    assert!(warnings("A.curry", b"a = '\xe9'", &[]).contains("read as Latin-1\n --> A.curry:1:6"));
}

#[test]
fn rules_with_exponentially_many_cases_do_not_hang() {
    let rule = |row| {
        format!("f{} = 0\n", (0..48).map(|column| if column % 24 == row { " True" } else { " _" }).collect::<String>())
    };
    assert!(warnings("A.curry", (0..24).map(rule).collect::<String>(), &[]).contains("overlap"));
}
