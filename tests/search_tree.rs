//! `--search-tree`, by the texts of the picture's boxes and lines.

mod harness;

use harness::{Ending, Scratch};
use regex_lite::Regex;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const PROGRAM: &str = "\
import Control.Search.SetFunctions
data Colour = Red | Green | Blue
code Red = 1
code Green = 2
pick (x : _) = x
pick (_ : xs) = pick xs
positive n | n > 0 = n
boom = error \"<b> & \\a\"
bits n = if n == 0 then [] else (0 ? 1) : bits (n - 1)
forever n = forever (n + 1) ? n
main = catch boom (\\_ -> print (sortValues (set1 pick [1, 2])))
";

/// The most bytes of any picture here.
const BOUND: usize = 100_000;

fn draw(flags: &[&str], goal: &str) -> (Ending, String) {
    let scratch = Scratch::new();
    let arguments = [&["eval", "--load", "A.curry", "--search-tree", "tree.svg", goal], flags].concat();
    let ending = scratch.write("A.curry", PROGRAM).tadka(&arguments);
    (ending, scratch.text("tree.svg"))
}

/// The heading, and then each box as `class: text` and each label, in the order of the search.
fn outline(picture: &str) -> Vec<String> {
    assert!(picture.len() < BOUND && picture.ends_with("</svg>\n"));
    let part = r#"(?s)<g><title>([^<]*)</title>\s*<rect class="(\w+)".*?</g>|"/>\s*<text [^>]*>([^<]*)</text>"#;
    let (legend, tree) = picture.split_once("not explored</text>").unwrap();
    let heading = legend.split("<title>").nth(1).unwrap().split('<').next().unwrap();
    let parts = Vec::from_iter(Regex::new(part).unwrap().captures_iter(tree).map(|found| match found.get(3) {
        Some(label) => label.as_str().into(),
        None => format!("{}: {}", &found[2], &found[1]),
    }));
    [vec![heading.into()], parts].concat()
}

#[test]
fn each_branch_has_its_place_and_its_end_in_every_order() {
    let expected = [
        "Search tree: 2 choices, 1 answer, 2 failures",
        "choice: pick A.curry:5",
        "line 5",
        "failure: failed in positive at A.curry:7",
        "line 6",
        "choice: pick A.curry:5",
        "line 5",
        "answer: 1",
        "line 6",
        "failure: failed in pick at A.curry:5",
    ];
    for flags in [["--search", "dfs"], ["--search", "bfs"], ["--search", "ids"], ["--search", "fair"], ["--jobs", "2"]]
    {
        let (ending, picture) = draw(&flags, "positive (pick [0, 1])");
        assert_eq!((ending.success(), &outline(&picture)[..]), ("1\n", &expected.map(String::from)[..]), "{flags:?}");
    }
}

#[test]
fn narrowing_shows_its_patterns_and_a_choice_its_operands() {
    for order in ["dfs", "bfs"] {
        let (_, picture) = draw(&["--search", order], "code c where c free");
        assert_eq!(
            outline(&picture)[1..],
            ["narrowing: code A.curry:3", "Red", "answer: {c=Red} 1", "Green", "answer: {c=Green} 2"]
        );
    }
    let (ending, picture) = draw(&[], "1 ? x + 1 ? boom ? 4 where x free");
    assert_eq!(ending.code, Some(1));
    let expected = [
        "choice: the goal &lt;expression&gt;:1",
        "1",
        "answer: {x=x} 1",
        "x + 1",
        "suspension: suspended in the goal at &lt;expression&gt;:1",
        "boom",
        "error: error: &lt;b&gt; &amp; \u{fffd} in boom at A.curry:8",
        "unexplored: not explored",
    ];
    assert_eq!(outline(&picture)[1..], expected);
}

#[test]
fn an_action_shows_what_it_caught_and_its_inner_searches() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.write("A.curry", PROGRAM).tadka(&["run", "--search-tree", "t.svg", "A.curry"]).success(),
        "[1,2]\n"
    );
    let outline = outline(&scratch.text("t.svg"));
    let starts = Vec::from_iter(outline[1..].iter().map(|part| part.split(" in ").next().unwrap()));
    assert_eq!(
        starts[..4],
        ["catch", "error: error: &lt;b&gt; &amp; \u{fffd}", "inner search", "choice: pick A.curry:5"]
    );
    assert!(starts.contains(&"answer: 2") && starts.ends_with(&["answer: finished"]), "{starts:?}");
}

#[test]
fn a_large_search_is_folded_and_its_counts_add_up() {
    let outline = outline(&draw(&[], "bits 14").1);
    assert_eq!(outline[0], "Search tree: 16383 choices, 16384 answers");
    let folded = Regex::new(r"^folded: \d+ choices?, (\d+) answers first: \[").unwrap();
    let answers = |part: &String| match folded.captures(part) {
        Some(found) => found[1].parse().unwrap(),
        None => usize::from(part.starts_with("answer: ")),
    };
    assert_eq!(outline.iter().map(answers).sum::<usize>(), 16384);
    assert!(outline.contains(&format!("answer: [{}]", ["0"; 14].join(","))));
}

#[test]
fn an_endless_search_is_drawn_at_its_limit() {
    let (ending, picture) = draw(&["--max-steps", "20000"], "forever 0");
    let outline = outline(&picture);
    assert_eq!(ending.code, Some(4));
    assert!(outline[0].ends_with("choices, stopped") && outline[1].starts_with("choice: forever, "), "{outline:?}");
}

#[test]
fn an_endless_search_is_drawn_at_ctrl_c() {
    let scratch = Scratch::new();
    let arguments =
        ["eval", "--load", "A.curry", "--search-tree", "tree.svg", "1 ? positive (foldr (-) (-99) (bits 98))"];
    let mut command = scratch.write("A.curry", PROGRAM).command(&arguments);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(outline(&scratch.text("tree.svg"))[0].ends_with(", stopped"));
}

#[test]
fn a_path_that_cannot_be_meant_is_refused_before_the_run() {
    for (path, message) in [("absent/tree.svg", "no folder"), ("A.curry", "names a program"), (".", "is a folder")] {
        let ending = Scratch::new().tadka(&["eval", "--search-tree", path, "1"]);
        ending.assert_fails(2, message);
        assert_eq!(ending.output, "");
    }
}

#[test]
fn the_prompt_draws_its_last_evaluation() {
    let scratch = Scratch::new();
    let ending = harness::finish(scratch.command(&["repl"]), b":set --search-tree tree.svg\n1 ? 2 ? 3\nit ? 4");
    assert_eq!(ending.success(), "1\n2\n3\n3\n4\n");
    assert_eq!(outline(&scratch.text("tree.svg"))[0], "Search tree: 1 choice, 2 answers");
}
