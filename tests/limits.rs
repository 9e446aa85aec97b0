//! Programs that need more memory than they may have, in the heap and outside it.

#![cfg(target_os = "linux")]

mod harness;

use harness::{Ending, Scratch, finish};

const GREEDY: &str = "
import Control.Search.SetFunctions

branch :: Int -> Int
branch n = if n < 0 then 0 else branch (2 * n) ? branch (2 * n + 1)

nest :: Int -> Int
nest n = selectValue (set1 nest (n + 1 ? n))

recurse :: Int -> Int
recurse n = if n < 0 then 0 else n `div` recurse (n + 1)

choose :: Int -> Int
choose n = if n < 0 then 0 else choose n ? choose n

square :: Int -> Int
square n = if n < 0 then n else square (n * n)

wide, nested, deep, points, hoarded, squared, shown :: Int
wide = branch 1
nested = nest 0
deep = recurse 0
points = choose 0
hoarded = foldr (-) 0 (reverse [1 .. 1000000000000])
squared = square 3
shown = length (show (2 ^ 30000000))

long :: [Int]
long = [1 .. 30000000]

shared :: [Int]
shared = replicate 100000 (10 ^ 2000)

line :: IO ()
line = getLine >>= print . length
";

fn built(main: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("Greedy.curry", GREEDY)
        .tadka(&["build", "-Wnone", "--main", main, "Greedy.curry", "-o", "a.tdk"])
        .success();
    scratch
}

fn run(scratch: &Scratch, limit: &str, flags: &[&str]) -> Ending {
    let script = format!("ulimit {limit}; exec </dev/zero");
    finish(scratch.after_script(&script, &[&["run"], flags, &["a.tdk"]].concat()), &[])
}

/// The machine's own message names what has grown. The allocator's says only "the memory".
#[test]
fn the_default_limits_keep_within_those_of_the_process() {
    for main in ["wide", "nested", "deep", "points", "hoarded", "shown", "long", "shared", "line"] {
        let scratch = built(main);
        for limit in ["-v 204800", "-d 153600"] {
            let ending = run(&scratch, limit, &["--search", if main == "wide" { "bfs" } else { "dfs" }]);
            ending.assert_fails(4, "has reached its limit");
            assert!(!ending.errors.contains("the memory"), "{main} under {limit}");
        }
    }
}

/// A run that went far past its limit would meet the allocator's.
#[test]
fn the_heap_limit_holds_for_what_is_made_outside_the_heap() {
    for (main, flags, message) in [
        ("wide", &["--search", "bfs"][..], "the heap"),
        ("nested", &[], "the heap"),
        ("squared", &[], "the heap"),
        ("shown", &[], "the heap"),
        ("shared", &[], "the length of an answer"),
        ("line", &["--sandbox"], "the heap"),
    ] {
        run(&built(main), "-v 204800", &[flags, &["--max-heap", "16M"]].concat()).assert_fails(4, message);
    }
}

#[test]
fn limits_that_the_process_cannot_meet_end_it_in_order() {
    for (main, flags) in [("wide", &["--search", "bfs"][..]), ("nested", &[]), ("shared", &[]), ("line", &[])] {
        let flags = [flags, &["--max-heap", "64G", "--max-stack", "64G"]].concat();
        run(&built(main), "-v 153600", &flags).assert_fails(4, "has reached its limit");
    }
}

#[test]
fn a_small_program_runs_in_a_small_process() {
    let scratch = Scratch::new();
    scratch.write("Sum.curry", "main = print (foldr (+) 0 [1 .. 1000000])");
    for limit in ["ulimit -v 1000000", "ulimit -d 300000"] {
        assert_eq!(finish(scratch.after_script(limit, &["run", "-O0", "Sum.curry"]), &[]).success(), "500000500000\n");
    }
}

#[test]
fn a_long_answer_takes_little_more_than_its_text() {
    let scratch = Scratch::new();
    scratch
        .write("Long.curry", "main = [1 .. 1000000] :: [Int]")
        .tadka(&["build", "Long.curry", "-o", "a.tdk"])
        .success();
    let numbers = Vec::from_iter((1..=1_000_000).map(|number| number.to_string()));
    assert!(run(&scratch, "-v 256000", &["--max-heap", "100M"]).success() == format!("[{}]\n", numbers.join(",")));
}
