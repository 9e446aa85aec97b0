//! `--pgmF`, with shell scripts for preprocessors, and the options of contracts.

mod harness;

use harness::{Scratch, finish};
use std::fs;
use std::os::unix::fs::PermissionsExt;

const PRAGMA: &str = "{-# OPTIONS_FRONTEND -F --pgmF=./fill --optF=s/HOLE/4,2/ #-}";
const RUN: &[&str] = &["run", "--allow-preprocessor", "./fill", "Main.curry"];

fn write_script(scratch: &Scratch, name: &str, script: &str) {
    scratch.write(name, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(scratch.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

/// The module that asks for the preprocessor is an import.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Main.curry", "import Part\nmain = part\n").write("Part.curry", format!("{PRAGMA}\npart = [HOLE]\n"));
    write_script(&scratch, "fill", r#"echo "$1" > seen; echo chatter; sed "$4" "$2" > "$3""#);
    scratch
}

#[test]
fn nothing_runs_without_leave() {
    let scratch = project();
    for command in [&["check", "Part.curry"][..], &["run", "Main.curry"], &["frontend", "--flat", "Main"]] {
        for leave in [&[][..], &["--allow-preprocessor", "fill"]] {
            let ending = scratch.tadka(&[&command[..1], leave, &command[1..]].concat());
            assert!(ending.code != Some(0) && ending.errors.contains("`--allow-preprocessor ./fill`"), "{ending:?}");
        }
    }
    assert!(!scratch.path("seen").exists());
}

#[test]
fn a_flag_or_the_environment_gives_leave() {
    let scratch = project();
    assert_eq!(scratch.tadka(RUN).success(), "[4,2]\n");
    assert_eq!(scratch.read("seen"), b"Part.curry\n");
    let mut command = scratch.command(&["frontend", "--uacy", "Part"]);
    command.env("TADKA_ALLOW_PREPROCESSORS", "other:./fill");
    finish(command, &[]).success();
    assert!(scratch.text(".curry/Part.uacy").contains("CIntc 4"));
}

#[test]
fn the_leave_of_a_test_run_reaches_its_scripts_and_properties() {
    let scratch = project();
    let suites = r#"[{ "src-dir": ".", "script": "check.sh" }, { "src-dir": ".", "modules": ["Leave"] }]"#;
    scratch.write("package.json", format!(r#"{{ "name": "app", "version": "1.0.0", "testsuite": {suites} }}"#));
    write_script(&scratch, "check.sh", r#""$CURRYBIN" :load Main :eval main :quit"#);
    let property = r#"leave = getEnv "TADKA_ALLOW_PREPROCESSORS" `returns` "./fill""#;
    scratch.write("Leave.curry", format!("import System.Environment\nimport Test.Prop\n{property}"));
    let report = |flags: &[&str]| {
        let mut command = scratch.command(&[&["test"], flags].concat());
        command.env("TADKA_HOME", scratch.path("home"));
        finish(command, &[]).output
    };
    assert!(report(&[]).ends_with("0 passed, 2 failed\n"));
    assert!(report(&["--allow-preprocessor", "./fill"]).ends_with("2 passed, 0 failed\n"));
}

#[test]
fn a_literate_file_gives_its_code() {
    let scratch = project();
    scratch.write("Prose.lcurry", format!("\u{feff}Prose.\r\n\r\n> {PRAGMA}\r\n> main = [HOLE]\r\n"));
    assert_eq!(scratch.tadka(&["run", "--allow-preprocessor", "./fill", "Prose.lcurry"]).success(), "[4,2]\n");
}

#[test]
fn no_result_of_a_preprocessor_is_reused() {
    let scratch = project();
    for answer in ["1", "2"] {
        write_script(&scratch, "fill", &format!(r#"echo "part = {answer}" > "$3""#));
        let mut command = scratch.command(RUN);
        command.env("TADKA_CACHE", scratch.path("cache"));
        assert_eq!(finish(command, &[]).success().trim(), answer);
        scratch.tadka(&["frontend", "--allow-preprocessor", "./fill", "--uacy", "Main"]).success();
        assert!(scratch.text(".curry/Part.uacy").contains(&format!("CIntc {answer}")));
    }
}

#[test]
fn a_failure_names_the_program_and_the_file() {
    let scratch = project();
    let fails_with = |reason: &str| {
        let ending = scratch.tadka(RUN);
        let message = format!("the preprocessor `./fill` failed on `Part.curry`: {reason}");
        assert!(ending.code != Some(0) && ending.errors.contains(&message), "{ending:?}");
    };
    write_script(&scratch, "fill", "exit 3");
    fails_with("it ended with exit status: 3");
    write_script(&scratch, "fill", "true");
    fails_with("it wrote no output file");
    fs::remove_file(scratch.path("fill")).unwrap();
    fails_with("it cannot be started");
}

fn with_contracts(option: &str, code: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("Main.curry", format!("{{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=contracts {option} #-}}\n{code}"));
    scratch
}

#[test]
fn contracts_can_be_for_outer_calls_alone() {
    let code =
        "down'pre n = n > (0 :: Int)\ndown n = if n == 0 then n else down (n - 1 :: Int)\nmain = down 2 ? down 0";
    let ending = with_contracts("--optF=-t", code).tadka(&["run", "Main.curry"]);
    assert!(ending.output == "0\n" && ending.errors.contains("Precondition of 'down'"), "{ending:?}");
}

#[test]
fn the_choices_of_a_condition_can_be_encapsulated() {
    let code = "same'pre _ = True ? True\nsame x = x\nmain = same 'x'";
    assert_eq!(with_contracts("", code).tadka(&["run", "Main.curry"]).success(), "'x'\n'x'\n");
    assert_eq!(with_contracts("--optF=-e", code).tadka(&["run", "Main.curry"]).success(), "'x'\n");
}

#[test]
fn an_error_under_a_contract_names_the_function_as_written() {
    let scratch = with_contracts("", "half'pre n = n >= 0\nhalf :: Int -> Int\nhalf n = 10 `div` n\nmain = half 0");
    scratch.tadka(&["run", "Main.curry"]).assert_fails(1, "needed by `half` at Main.curry:4\n  from `main`");
}

#[test]
fn a_function_with_a_contract_stays_one_function() {
    let scratch = with_contracts("--optF=defaultrules", "one'pre = not\none :: Bool -> DET Bool\none x = x ? x\n");
    let browsed = finish(scratch.command(&["repl"]), b":load Main\n:browse\n");
    for text in [browsed.success(), scratch.tadka(&["test", "Main.curry"]).success()] {
        assert!(text.contains("one ") && !text.contains("#unchecked"), "{text}");
    }
}

#[test]
fn a_call_under_a_contract_is_traced_once_by_its_own_name() {
    let scratch = with_contracts("", "half'pre n = n >= 0\nhalf :: Int -> Int\nhalf 0 = 0\nhalf 2 = 1 + half 0\n");
    let trace = |what, goal| scratch.tadka(&["eval", "--load", "Main.curry", "--trace", what, goal]).errors;
    let calls = "call: half'pre 2 = True\ncall: half 2 = 1\ncall:   half'pre 0 = True\ncall:   half 0 = 0\n";
    assert_eq!(trace("calls", "half 2"), format!("-- calls of an answer\n{calls}"));
    assert!(trace("failures", "half 1").starts_with("no match: half 1\nerror: "));
    let verdict = finish(scratch.command(&["repl", "Main.curry"]), b":debug half 0\nn\nt\nn\n");
    assert!(verdict.success().contains("The fault is in this rule of `half`, at Main.curry:4"), "{verdict:#?}");
}

#[test]
fn warnings_are_about_the_rules_as_they_are_written() {
    let code = "first'pre :: Eq a => [a] -> Bool\nfirst'pre xs = xs /= []\nfirst :: [a] -> a\nfirst (x : _) = x\n";
    let ending = with_contracts("", code).tadka(&["check", "Main.curry"]);
    let text = format!("{}{}", ending.success(), ending.errors);
    assert_eq!(text.matches("warning: ").count(), 2, "{text}");
    assert!(text.contains("`first'pre` is not checked") && !text.contains("#unchecked"), "{text}");
}
