//! The commands of the tutorial and of the page on constraints give what those show, and their programs draw no warnings.

mod harness;

use harness::{Scratch, finish, repository};
use std::process::Command;

#[test]
fn the_tutorial_is_true() {
    check_page("docs/tutorial.md");
}

#[test]
fn the_page_on_constraints_is_true() {
    check_page("docs/constraints.md");
}

fn check_page(path: &str) {
    let (page, scratch) = (std::fs::read_to_string(repository(path)).unwrap(), Scratch::new());
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("curry\n") {
            let file = source.lines().next().and_then(|line| line.strip_prefix("-- ")).unwrap();
            let checked = scratch.write(file, source).tadka(&["check", file]);
            assert_eq!([checked.success(), &checked.errors].concat(), "", "{file}");
            continue;
        }
        for step in block.split("\n$ ").skip(1) {
            let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
            let words = shlex::split(line).unwrap();
            let mut command =
                if words[0] == "tadka" { scratch.command(&[]) } else { Command::new(scratch.path(&words[0])) };
            command.args(&words[1..]);
            let ending = finish(command, &[]);
            assert_eq!([ending.errors, ending.output].concat().trim_end(), shown.trim_end(), "{line}");
            assert_eq!(ending.code == Some(0), !shown.contains("error: "), "{line}");
            commands += 1;
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
}
