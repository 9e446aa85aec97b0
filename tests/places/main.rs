//! A run that goes wrong names the user's function, its line, and the calls that led there.

mod chains;
#[path = "../random/draws.rs"]
#[allow(dead_code, reason = "the other random tests use the rest")]
mod draws;
#[path = "../harness/mod.rs"]
mod harness;

use harness::{Scratch, repository};
use std::fs;

/// `Faults.curry` has a goal for each message of `Faults.messages`. A line that starts with a level is for that level alone.
#[test]
fn each_kind_of_fault_has_its_place_at_each_level() {
    let read = |file: &str| fs::read_to_string(repository("tests/places").join(file)).unwrap();
    let scratch = Scratch::new();
    scratch.write("Faults.curry", read("Faults.curry"));
    for case in read("Faults.messages").split("$ ").skip(1) {
        let (goal, message) = case.split_once('\n').unwrap();
        for (level, native) in [("-O0", "off"), ("-O2", "off"), ("-O2", "always")] {
            let lines = message.trim_end().lines().filter_map(|line| match line.starts_with("-O") {
                true => line.strip_prefix(level)?.strip_prefix(' '),
                false => Some(line),
            });
            let expected: String = lines.map(|line| format!("{line}\n")).collect();
            let limits = ["--max-stack", "4M", "--max-steps", "3000000"];
            let command = [&["eval", level, "--native", native][..], &limits, &["--load", "Faults.curry", goal]];
            assert_eq!(scratch.tadka(&command.concat()).errors, expected, "{goal} at {level}, native {native}");
        }
    }
}

const FOURTH: &str =
    "fourth xs = xs !! 3\nthird xs = xs !! 2\nmain = print (third \"abc\") >> print (fourth \"abc\")\n";

#[test]
fn an_artifact_keeps_its_places_unless_it_is_stripped() {
    let scratch = Scratch::new();
    scratch.write("P.curry", FOURTH);
    scratch.tadka(&["build", "-Wnone", "P.curry", "-o", "whole.tdk"]).success();
    scratch.tadka(&["build", "-Wnone", "--strip", "P.curry", "-o", "bare.tdk"]).success();
    let place = "in `!!`, needed by `fourth` at P.curry:1\n  from `main` at P.curry:3\n";
    assert!(scratch.tadka(&["run", "whole.tdk"]).errors.ends_with(place));
    assert_eq!(scratch.tadka(&["run", "bare.tdk"]).errors, "error: no answer: every branch failed\n");
}

#[test]
fn places_cost_a_run_that_succeeds_no_instruction() {
    let scratch = Scratch::new();
    scratch.write("P.curry", FOURTH.replace("\"abc\"", "\"abcd\""));
    for level in ["-O0", "-O2"] {
        let counts = [&[][..], &["--strip"]].map(|strip| {
            scratch.tadka(&[&["build", "-Wnone", level, "P.curry", "-o", "p.tdk"], strip].concat()).success();
            scratch.tadka(&["run", "--count", "p.tdk"]).figure("instructions")
        });
        assert_eq!(counts[0], counts[1], "{level}");
    }
}
