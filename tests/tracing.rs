//! `--trace failures` and `--trace calls`.

mod harness;

use harness::Scratch;

const PROGRAM: &str = "
data Colour = Red | Green | Blue
code Red = 1
code Green = 2
factorial :: Int -> Int
factorial 0 = 1
factorial n | n > 0 = n * factorial (n - 1)
unwrap x = case x of Just y -> y
final (_ ++ [x]) = x
three :: Int -> Bool
three x | x == 3 = True
";

/// The answers, and the lines of the trace that name a call.
fn trace(what: &str, goal: &str) -> (String, Vec<String>) {
    let ending = Scratch::new().write("A.curry", PROGRAM).tadka(&["eval", "--trace", what, "--load", "A.curry", goal]);
    let calls = ending.errors.lines().filter(|line| line.starts_with("call: ") || line.starts_with("no match: "));
    (ending.output.clone(), calls.map(String::from).collect())
}

#[test]
fn each_kind_of_mismatch_is_reported() {
    let (answers, lines) = trace("failures", "code Blue ? factorial (-1) ? unwrap Nothing ? final [] ? head []");
    assert_eq!(answers, "");
    let calls = ["code Blue", "factorial (-1)", "case Nothing", "final []", "head []"];
    assert_eq!(lines, calls.map(|call| format!("no match: {call}")));
}

#[test]
fn a_call_that_some_rule_matches_is_not_reported() {
    assert_eq!(trace("failures", "factorial 3"), ("6\n".into(), vec![]));
}

#[test]
fn tracing_changes_no_answer() {
    let (answers, _) = trace("calls", "(code c, three n) where c, n free");
    assert_eq!(answers, "{c=Red, n=3} (1,True)\n{c=Green, n=3} (2,True)\n");
}

#[test]
fn calls_of_the_program_alone_are_reported() {
    let (_, lines) = trace("calls", "map code [Green, Blue]");
    assert_eq!(lines, ["call: code Green", "call: code Blue", "no match: code Blue"]);
}
