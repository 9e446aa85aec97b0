//! `tadka test`. Each file in `properties/` has its whole report beside it.

mod harness;

use harness::{Scratch, repository};
use std::fs;

fn check_report(name: &str, flags: &[&str], code: i32) {
    let (scratch, file) = (Scratch::new(), format!("{name}.curry"));
    let read = |file: &str| fs::read_to_string(repository("tests/properties").join(file)).unwrap();
    let ending = scratch.write(&file, read(&file)).tadka(&[&["test", &file], flags].concat());
    // Where a loop is when its time is up differs from run to run.
    let report: String = ending.output.split_inclusive('\n').filter(|line| !line.trim().starts_with("in `")).collect();
    assert_eq!((report, ending.code), (read(&format!("{name}.report")), Some(code)), "{}", ending.errors);
}

#[test]
fn true_properties_pass() {
    check_report("Holding", &["-O0", "--timeout", "100"], 0);
    check_report("Holding", &["-O2", "--timeout", "100"], 0);
}

#[test]
fn each_false_property_gets_its_smallest_counterexample() {
    check_report("Failing", &["--timeout", "3"], 1);
}

#[test]
fn a_package_runs_its_suites_in_their_folder() {
    let scratch = Scratch::new();
    let suite = r#"{ "src-dir": "test", "modules": ["Checks"], "options": "-m7" }"#;
    scratch.write("p/package.json", format!(r#"{{ "name": "p", "version": "1.0.0", "testsuite": {suite} }}"#));
    scratch.write("p/src/Hidden.curry", "module Hidden (T, size) where\ndata T = T Int\nsize (T n) = abs n\n");
    let checks =
        "import Hidden\nimport Test.Prop\nsized t = always (size t >= 0)\nfile = readFile \"data\" `returns` \"x\"\n";
    scratch.write("p/test/Checks.curry", checks).write("p/test/data", "x").write("p/test/Unlisted.curry", "Prop (");
    let expected =
        "ok     sized (p/test/Checks.curry:3): 7 tests\nok     file (p/test/Checks.curry:4)\n2 passed, 0 failed\n";
    assert_eq!(scratch.tadka(&["test", "p"]).success(), expected);

    let ending = scratch.tadka(&["test", "p/test"]);
    assert_eq!((ending.code, ending.output.lines().last()), (Some(3), Some("1 passed, 2 failed")));
}
