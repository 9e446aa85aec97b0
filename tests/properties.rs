//! `tadka test`. Each file in `properties/` has its whole report beside it.

mod harness;

use harness::{Ending, Scratch, repository};
use serde_json::{Value, json};
use std::fs;

fn check_report(name: &str, flags: &[&str], code: i32) {
    let (scratch, file) = (Scratch::new(), format!("{name}.curry"));
    let read = |file: &str| fs::read_to_string(repository("tests/properties").join(file)).unwrap();
    let ending = scratch.write(&file, read(&file)).tadka(&[&["test", &file], flags].concat());
    // Where a loop is when its time is up differs from run to run.
    let is_place = |line: &str| line.trim().starts_with("in `") || line.trim().starts_with("from `");
    let report: String = ending.output.split_inclusive('\n').filter(|line| !is_place(line)).collect();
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
fn faults_of_large_inputs_are_found_and_shrunk() {
    check_report("Large", &["--timeout", "100"], 1);
}

#[test]
fn equivalent_functions_pass() {
    check_report("Equivalent", &["--timeout", "30"], 0);
}

#[test]
fn different_functions_fail() {
    check_report("Different", &["-O0", "--timeout", "100"], 1);
    check_report("Different", &["-O2", "--timeout", "100"], 1);
}

#[test]
fn a_difference_late_in_a_finite_result_is_found() {
    check_report("Long", &["--timeout", "1000"], 1);
}

#[test]
fn ambiguous_properties_fail() {
    check_report("Ambiguous", &["-O0"], 1);
    check_report("Ambiguous", &["-O2"], 1);
}

#[test]
fn false_claims_of_determinism_fail() {
    check_report("Determinism", &["--timeout", "100"], 1);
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
    let expected = "ok     sized (p/test/Checks.curry:3): 7 tests, and 7 random\nok     file (p/test/Checks.curry:4)\n\
         random inputs from `--seed 1`\n2 passed, 0 failed\n";
    assert_eq!(scratch.tadka(&["test", "p"]).success(), expected);

    let ending = scratch.tadka(&["test", "p/test"]);
    assert_eq!((ending.code, ending.output.lines().last()), (Some(3), Some("1 passed, 2 failed")));
}

const CHECKS: &str = "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
import Test.Prop
counted n = always (n == (n :: Int))
rare n = n > (0 :: Int) ==> always True
typed x = collect x (always True)
both x y = y && x
both'spec x y = x && y
toss :: DET Bool
toss = True ? False
action = return 1 `returns` 2
";

fn test_suites(suites: Value, flags: &[&str]) -> Ending {
    let scratch = Scratch::new();
    scratch.write("package.json", json!({ "name": "p", "version": "1.0.0", "testsuite": suites }).to_string());
    scratch.write("src/Checks.curry", CHECKS).write("src/Plain.curry", "plain = 1");
    scratch.write("src/Good.curry", "import Test.Prop\ngood = always True").tadka(&[&["test"], flags].concat())
}

#[test]
fn a_suite_follows_the_options_of_currycheck() {
    for (options, flags, lines) in [
        ("-m 7", &[][..], &["curry:3): 7 tests", "1 LT", "3 passed, 3 failed"][..]),
        ("--maxtests 7 --nospec", &[], &["curry:3): 7 tests", "3 passed, 2 failed"]),
        ("-m3 --maxt=7 --nodet --noiotest --nosource", &[], &["curry:3): 7 tests", "3 passed, 1 failed"]),
        ("-m 7 -d Bool", &["-m", "9"], &["curry:3): 9 tests", "1 True"]),
        ("-f 5 --deftype=Char", &[], &["gave up after 4 tests: the condition was false 5 times", "1 'a'"]),
        ("-e 'Ground'", &[], &["curry:7): 4 tests, all that there are", "4 passed, 2 failed"]),
        ("--noprop", &[], &["0 passed, 0 failed"]),
    ] {
        let ending = test_suites(json!({ "modules": ["Checks"], "options": options }), flags);
        assert!(lines.iter().all(|line| ending.output.contains(line)), "{options}: {ending:#?}");
        assert!(!ending.errors.contains("warning"), "{options}: {ending:#?}");
    }
    let ending = test_suites(json!({ "modules": ["Good"], "options": "-v2 --statfile=x -m 1 -k -e safe" }), &[]);
    assert!(ending.success().ends_with("1 passed, 0 failed\n"));
    for option in ["`-v2`", "`--statfile=x`", "`-k`", "`-e safe`"] {
        assert!(
            ending.errors.lines().any(|line| line.contains(option) && line.contains("not followed")),
            "{ending:#?}"
        );
    }
}

#[test]
fn a_suite_that_is_not_run_fails() {
    let good = json!({ "modules": ["Good", "Plain"] });
    assert!(test_suites(good.clone(), &[]).success().ends_with("1 passed, 0 failed\n"));
    for (suite, code, reason) in [
        (json!({ "script": "test.sh", "options": "-m x" }), 1, "the script `test.sh`"),
        (json!({ "module": ["Good"] }), 1, "it has no `modules`"),
        (json!({ "modules": ["Good"], "options": "-m many" }), 1, "invalid value 'many'"),
        (json!({ "modules": ["Absent"] }), 3, "Absent.curry"),
        (json!({ "modules": [7] }), 3, "7.curry"),
    ] {
        let ending = test_suites(json!([suite, good]), &[]);
        assert_eq!((ending.code, ending.output.lines().last()), (Some(code), Some("1 passed, 1 failed")));
        assert!((ending.output + &ending.errors).contains(reason), "{reason}");
    }
}

#[test]
fn a_folder_has_all_its_properties_found() {
    let scratch = Scratch::new();
    scratch.write("Tools.curry", "module Tools (module Test.Prop) where\nimport Test.Prop");
    scratch.write("Indirect.curry", "import Tools\nindirect = always True").write("Unrelated.curry", "x = y");
    let ending = scratch.tadka(&["test"]);
    assert_eq!(
        ending.success(),
        "ok     indirect (./Indirect.curry:2): 1 test\n1 passed, 0 failed\n"
            .replace('/', std::path::MAIN_SEPARATOR_STR)
    );
    assert!(ending.errors.contains("Unrelated.curry` does not compile"), "{ending:#?}");

    let ending = scratch.write("Toss.curry", "toss :: DET Bool\ntoss = True ? False").tadka(&["test"]);
    assert_eq!((ending.code, ending.output.lines().last()), (Some(1), Some("1 passed, 1 failed")));
}

#[test]
fn a_copy_of_test_prop_does_not_replace_the_built_in_one() {
    let scratch = Scratch::new();
    scratch.write("Test/Prop/Types.curry", "module Test.Prop.Types where\ndata Prop = Prop");
    scratch.write("Test/Prop.curry", "module Test.Prop where\nimport Test.Prop.Types\nalways _ = Prop");
    scratch.write("Checks.curry", "import Test.Prop\nimport Test.Prop.Types\ntruth :: Prop\ntruth = always True");
    assert_eq!(
        scratch.tadka(&["test", "Checks.curry"]).success(),
        "ok     truth (Checks.curry:4): 1 test\n1 passed, 0 failed\n"
    );
}

fn json_report(scratch: &Scratch, arguments: &[&str]) -> Value {
    let ending = scratch.tadka(&[&["test", "-O0", "--timeout", "100", "--format", "json"], arguments].concat());
    serde_json::from_str(&ending.output).unwrap_or_else(|_| panic!("{ending:#?}"))
}

#[test]
fn a_seed_repeats_its_inputs() {
    let scratch = Scratch::new();
    // Few steps of shrinking keep this false, so the counterexample depends on the input that was drawn.
    scratch.write("A.curry", "import Test.Prop\nrare n = always (n < 1000 || n * n `mod` 101 > (19 :: Int))");
    let found = |flags: &[&str]| json_report(&scratch, &[&["A.curry"], flags].concat())["properties"][0].take();
    let first = found(&["--seed", "7"]);
    assert_eq!((&first["status"], &first["random"]["seed"]), (&json!("failed"), &json!(7)));
    assert_eq!(found(&["--seed", "7"]), first);
    assert_ne!(found(&["--seed", "8"])["arguments"], first["arguments"]);
    let without = found(&["--random", "0"]);
    assert_eq!((&without["status"], &without["random"]), (&json!("passed"), &Value::Null));
}

#[test]
fn a_filter_chooses_by_name() {
    let suite = json!({ "modules": ["Checks"] });
    let ending = test_suites(suite.clone(), &["--filter", "count", "--filter", "ype", "--random", "0"]);
    let names: Vec<_> =
        ending.success().lines().filter_map(|line| line.strip_prefix("ok")?.split_whitespace().next()).collect();
    assert_eq!((names, ending.output.lines().last()), (vec!["counted", "typed"], Some("2 passed, 0 failed")));
    let ending = test_suites(suite, &["--filter", "absent"]);
    assert_eq!((ending.code, &*ending.errors), (Some(1), "error: no property has a name that contains `absent`\n"));
}

#[test]
fn the_json_report_keeps_text_as_it_is() {
    let scratch = Scratch::new();
    let text = r#"import Test.Prop
loud = (putStr "\"],\0é\n" >> return 1) `returns` 1
raising c = if c < ' ' then error ['"', '\\', c] else label "a \"b\"" (always True)
labelled b = label "a \"b\"" (always (b || True))
"#;
    scratch.write("A.curry", text).write("B.curry", "import Test.Prop\nbroken = always x");
    let report = json_report(&scratch, &["A.curry", "B.curry"]);
    assert_eq!((&report["passed"], &report["failed"], &report["coverage"]), (&json!(2), &json!(2), &Value::Null));
    let [loud, raising, labelled] = &report["properties"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&loud["stdout"], &loud["file"], &loud["line"]), (&json!("\"],\0é\n"), &json!("A.curry"), &json!(2)));
    let character = raising["reasons"][0].as_str().unwrap().strip_prefix("error: \"\\").unwrap();
    assert!(character.len() == 1 && character < " ", "{raising}");
    assert_eq!(labelled["labels"], json!([{ "label": "a \"b\"", "tests": 2 }]));
    assert!(report["errors"][0]["message"].as_str().unwrap().starts_with("error: `x` is not in scope"), "{report}");
}

#[test]
fn the_rules_that_no_test_reached_are_listed() {
    let scratch = Scratch::new();
    let shapes = "import Control.Search.SetFunctions
sign :: Int -> String
sign 0 = \"zero\"
sign 1 = \"one\"
sign'default n = describe n
  where describe m | m < 0     = \"negative\"
                   | otherwise = \"many\"
lastOf (_ ++ [x]) = x
coin True  = 0 ? 1
coin False = 2
coins = sortValues (set1 coin True)
";
    scratch.write("Shapes.curry", shapes);
    scratch.write("A.curry", "import Shapes\nimport Test.Prop\nsigns = map sign [0, 5] -=- [\"zero\", \"many\"]");
    scratch.write("B.curry", "import Shapes\nimport Test.Prop\nlastCoin = lastOf coins -=- 1");
    let expected = "\
not reached: a rule of `sign` (Shapes.curry:4)
not reached: a guard of `describe` (Shapes.curry:6)
not reached: a rule of `coin` (Shapes.curry:10)
rules reached: 6 of 8
2 passed, 0 failed
";
    let ending = scratch.tadka(&["test", "-O2", "--coverage", "A.curry", "B.curry"]);
    assert!(ending.success().ends_with(expected), "{ending:#?}");
    let coverage = json_report(&scratch, &["--coverage", "A.curry", "B.curry"])["coverage"].take();
    assert_eq!((&coverage["rules"], &coverage["reached"]), (&json!(8), &json!(6)));
    assert_eq!(
        coverage["unreached"][1],
        json!({ "kind": "guard", "function": "describe", "file": "Shapes.curry", "line": 6 })
    );
}

#[test]
fn a_bool_function_with_the_name_of_a_property_gets_a_warning() {
    let text = "import Test.Prop
prop_twice b = not (not b) == b
testOrder = LT < GT
proper b = b && True
propHelper b = b || True
helped b = always (propHelper b)
";
    let ending = Scratch::new().write("A.curry", text).tadka(&["test", "-O0", "A.curry"]);
    let advice = "is not tested, since it gives a `Bool`; `always (...)` of `Test.Prop` makes a `Prop` of one";
    assert!(ending.success().ends_with("1 passed, 0 failed\n"));
    assert_eq!(
        ending.errors,
        format!("warning: `prop_twice` (A.curry:2) {advice}\nwarning: `testOrder` (A.curry:3) {advice}\n")
    );
}
