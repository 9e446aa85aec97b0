//! `:debug`, with a user who knows what each call should give.

mod harness;
#[path = "harness/terminal.rs"]
mod terminal;

use harness::{Scratch, finish};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use terminal::Terminal;

const FAULTY: &str = "\
sort :: [Int] -> [Int]
sort xs | length xs < 2 = xs
        | otherwise     = merge (sort front) (sort back)
  where (front, back) = splitAt (length xs `div` 2) xs
merge :: [Int] -> [Int] -> [Int]
merge [] ys = ys
merge (x : xs) [] = x : xs
merge (x : xs) (y : ys) | x <= y    = x : merge xs (y : ys)
                        | otherwise = y : merge xs ys
successor :: Int -> Int
successor n = n + 2
twice f x = f (f x)
small :: Int
small = 1 ? successor 1
size :: [a] -> Int
size (_ : xs) = 1 + size xs
scale :: Int -> [Int] -> [Int]
scale n xs = map times xs
  where times x = n + x
countdown :: Int -> Int
countdown n = if n == 70 then 0 else if n == 0 then 100 else countdown (n - 1)
fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
report n = print (successor n)
ratio :: Int -> Int
ratio n = 10 `div` (n - n)
";

/// The questions of a session, and what follows the last.
fn debug(goal: &str, mut reply: impl FnMut(&str) -> &'static str) -> (Vec<String>, String) {
    let scratch = Scratch::new();
    let mut command = scratch.write("A.curry", FAULTY).command(&["repl", "A.curry"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut input, mut questions, mut verdict) = (child.stdin.take(), Vec::new(), String::new());
    writeln!(input.as_mut().unwrap(), ":debug {goal}").unwrap();
    for line in BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap) {
        if let Some(question) = line.strip_suffix(" right?") {
            let question = question.trim_start_matches("Is ");
            writeln!(input.as_mut().unwrap(), "{}", reply(question)).unwrap();
            questions.push(question.to_owned());
        } else if input.is_none()
            || ["The fault", "No call", "There is no further"].iter().any(|it| line.starts_with(it))
        {
            (input, verdict) = (None, verdict + &line + "\n");
        }
    }
    assert!(child.wait().unwrap().success());
    (questions, verdict)
}

fn numbers(text: &str) -> Vec<i64> {
    text.split(|character: char| !character.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

fn yes_if(is_right: bool) -> &'static str {
    if is_right { "y" } else { "n" }
}

/// `sort` and `merge` should both give the numbers of their arguments, in order.
fn sorting(question: &str) -> &'static str {
    let Some((call, result)) = question.split_once(" = ") else { return "n" };
    let mut expected = numbers(call);
    expected.sort();
    yes_if(numbers(result) == expected)
}

#[test]
fn a_wrong_merge_is_found_in_few_questions() {
    let (questions, verdict) = debug("sort [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 13, 15, 16]", sorting);
    let expected = "\
The fault is in this rule of `merge`, at A.curry:8:
   8 | merge (x : xs) (y : ys) | x <= y    = x : merge xs (y : ys)
   9 |                         | otherwise = y : merge xs ys
It makes this call wrong:
  merge [14] [13] = [13]
";
    assert_eq!(verdict, expected);
    assert!(questions.len() <= 10, "{questions:#?}");
}

#[test]
fn a_long_chain_is_halved() {
    let (questions, verdict) = debug("countdown 1000", |_| "n");
    assert!(questions.len() <= 12 && verdict.ends_with("  countdown 70 = 0\n"), "{questions:?} {verdict}");
}

#[test]
fn no_question_is_asked_twice() {
    let (mut questions, verdict) = debug("fib 12 + 1", |question| if question.contains("answer") { "n" } else { "d" });
    assert!(
        verdict.contains("Or it is in one of these, which were not judged:\n  fib 12 = 144, at A.curry:23\n"),
        "{verdict}"
    );
    questions.sort();
    questions.dedup();
    assert_eq!(questions.len(), 14);
}

#[test]
fn a_trusted_function_is_not_asked_about_again() {
    let reply = |question: &str| if question.starts_with("sort") { "t" } else { sorting(question) };
    let (questions, verdict) = debug("sort [1, 2, 3, 4, 6, 5, 7, 8]", reply);
    assert_eq!(questions.iter().filter(|question| question.starts_with("sort")).count(), 1, "{questions:#?}");
    assert!(verdict.ends_with("  merge [6] [5] = [5]\n"), "{verdict}");
}

#[test]
fn the_guilty_rule_is_found_behind_each_kind_of_wrong_outcome() {
    for (goal, right, finding) in [
        ("twice successor 1", "", "this rule of `successor`, at A.curry:11:"),
        ("twice (\\x -> successor x) 1", "", "this rule of `successor`, at A.curry:11:"),
        ("small", "the answer 1", "successor 1 = 3"),
        ("size [1, 2]", "", "in `size`, at A.curry:16, where no rule applied:"),
        ("scale 2 [3]", "", "times 3 = 5 (within scale 2 [3])"),
        ("report 1", "", "successor 1 = 3"),
        ("successor (ratio 1)", "successor <error> = <error>", "ratio 1 = <error>"),
        ("fib 1 + 1", "fib 1 = 1", "the fault is in the expression itself"),
        ("fib 1", "the answer 1", "There is no further answer"),
    ] {
        let (questions, verdict) = debug(goal, |question| yes_if(question == right));
        assert!(verdict.contains(finding), "{goal}: {questions:#?} {verdict}");
    }
}

#[test]
fn a_reply_can_be_taken_back_and_the_questions_left() {
    let scratch = Scratch::new();
    let command = scratch.write("A.curry", FAULTY).command(&["repl", "A.curry"]);
    let ending = finish(command, b":debug countdown 72\nn\nu\nwhat\ny\nu\nq\n6 * 7\n:debug small");
    let output = ending.success();
    assert_eq!(output.matches("Is countdown 71 = 0 right?").count(), 4, "{output}");
    assert!(output.contains("no reply to undo") && output.contains("The replies are:\n  y "), "{output}");
    assert!(output.ends_with("right?\n42\nIs the answer 1 right?\n"), "{output}");
}

#[test]
fn it_asks_on_a_terminal() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::running(scratch.write("A.curry", FAULTY), &["repl", "A.curry"]);
    terminal.enter(":deb\t successor 1\r").expect("Is the answer 3 right?").enter("n\r");
    terminal.expect("Is successor 1 = 3 right?").expect("[t]rust").press("n\r").expect("11 | successor n = n + 2");
}
