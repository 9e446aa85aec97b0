//! The commands of the tutorial give what it shows.

mod harness;

use harness::{Scratch, finish, repository};
use std::process::Command;

#[test]
fn the_tutorial_is_true() {
    let (page, scratch) = (std::fs::read_to_string(repository("docs/tutorial.md")).unwrap(), Scratch::new());
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(source) = block.strip_prefix("curry\n") {
            scratch.write("change/src/Main.curry", source);
            continue;
        }
        for step in block.split("$ ").skip(1) {
            let (line, shown) = step.split_once('\n').unwrap();
            let words = shlex::split(line).unwrap();
            let mut command =
                if words[0] == "tadka" { scratch.command(&[]) } else { Command::new(scratch.path(&words[0])) };
            command.args(&words[1..]);
            let ending = finish(command, &[]);
            assert_eq!([ending.success(), &ending.errors].concat(), shown, "{line}");
            commands += 1;
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
}
