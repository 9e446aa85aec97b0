//! The line that a long build shows on a terminal. A module that is a pipe makes a build last as long as a test needs.

mod harness;
#[path = "harness/terminal.rs"]
mod terminal;

use harness::Scratch;
use std::process::Command;
use terminal::Terminal;

#[test]
fn a_long_build_shows_its_step_and_erases_it_before_the_program_runs() {
    let scratch = Scratch::new();
    scratch.write("Main.curry", "import Slow\nmain = slow + 1");
    assert!(Command::new("mkfifo").arg(scratch.path("Slow.curry")).status().unwrap().success());
    let mut terminal = Terminal::running(&scratch, &["run", "Main.curry"]);
    terminal.expect("\rcompiling: checking (1/4), ");
    scratch.write("Slow.curry", "slow = 41");
    terminal.expect("\r\x1b[K\r42\r\n");
}
