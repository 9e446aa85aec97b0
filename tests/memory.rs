//! What programs allocate and keep, by the figures of `--stats` and `--count`.

mod harness;

use harness::{Ending, Scratch, repository};

const MEGABYTE: u64 = 1 << 20;

fn measure(flags: &[&str], definitions: &str, expression: &str, answer: &str) -> Ending {
    let scratch = Scratch::new();
    scratch.write("Subject.curry", definitions);
    let ending = scratch.tadka(&[&["eval", "--load", "Subject.curry", expression], flags].concat());
    assert_eq!(ending.success().trim_end(), answer);
    ending
}

fn benchmark(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("benches/programs/{name}.curry"))).unwrap()
}

#[test]
fn fib_and_tak_allocate_nothing_in_their_recursion() {
    for (name, [small, large]) in [("Fib", [(10, 55), (24, 46368)]), ("Tak", [(18, 17), (24, 17)])] {
        let allocations = |(size, answer): (u32, u32)| {
            measure(&["--count"], &benchmark(name), &format!("bench {size}"), &answer.to_string()).figure("allocations")
        };
        assert_eq!(allocations(small), allocations(large), "{name}");
    }
}

#[test]
fn default_rules_on_bound_arguments_push_no_choice_point() {
    let rules = std::fs::read_to_string(repository("tests/corpus/search/DecidedRules.curry")).unwrap();
    let rules = rules.replace("module DecidedRules where", "");
    let goals = [
        ("length (filter isZero [0 .. 99])", "1"),
        ("map (keyword 0) (words \"if i #x\")", "[\"keyword\",\"name\",\"comment\"]"),
        ("map large [[], [3], [12]]", "[0,0,12]"),
        ("map (same (Line 2) . Line) [1, 2]", "[False,True]"),
        ("map (`firstOf` [2]) [[], [1]]", "[2,1]"),
        ("map (isEmpty . set1 half) [1, 2]", "[True,False]"),
        ("map (maxValue . set1 (\\n -> n ? half n ? 2 * n)) [-2, 3]", "[(-1),6]"),
    ];
    for (goal, answer) in goals {
        assert_eq!(measure(&["--count"], &rules, goal, answer).figure("choice_points"), 0, "{goal}");
    }
    let goal = "let start = 0 ? 1; count = length (filter isZero (map (+ start) [0 .. 99])) in start + count";
    assert_eq!(measure(&["--count"], &rules, goal, "1\n1").figure("choice_points"), 1);
}

#[test]
fn the_stack_grows_with_a_deep_recursion() {
    measure(&["-O0"], "", "foldr (+) 0 [1 .. 1000000]", "500000500000");
}

const TOTAL: &str = "
total :: Int -> [Int] -> Int
total done []       = done
total done (x : xs) = let next = done + x in next `seq` total next xs
";

#[test]
fn a_stream_stays_in_the_nursery() {
    let ending = measure(&["-O0", "--stats"], TOTAL, "total 0 [1 .. 2000000]", "2000001000000");
    assert!(ending.figure("allocated_bytes") > 32 * MEGABYTE);
    assert!(ending.figure("max_live_bytes") < 4 * MEGABYTE);
    assert!(ending.figure("promoted_bytes") * 100 < ending.figure("allocated_bytes"));
}

#[test]
fn a_stream_needs_little_space_when_optimized() {
    let ending = measure(&["-O2", "--stats"], TOTAL, "total 0 [1 .. 2000000]", "2000001000000");
    assert!(ending.figure("max_live_bytes") < 4 * MEGABYTE);
}

#[test]
fn failed_branches_leave_nothing_behind() {
    let search = "
upTo :: Int -> Int -> Int
upTo low high | low <= high = low ? upTo (low + 1) high

final :: Int -> Int
final high | x >= high = x where x = upTo 1 high
";
    for level in ["-O0", "-O2"] {
        let ending = measure(&[level, "--stats"], search, "final 1000000", "1000000");
        assert!(ending.figure("max_live_bytes") < 4 * MEGABYTE, "{level}");
    }
}

#[test]
fn output_and_a_lazily_read_file_are_streams() {
    let copy = r#"
main :: IO ()
main = do
  writeFile "lines" (unlines (map show [1 .. 200000]))
  text <- readFile "lines"
  print (length (lines text))
"#;
    for level in ["-O0", "-O2"] {
        let ending = measure(&[level, "--stats"], copy, "main", "200000");
        assert!(ending.figure("max_live_bytes") < 8 * MEGABYTE, "{level}: {}", ending.errors);
    }
}

#[test]
fn counts_are_repeatable() {
    let counts = || {
        let ending = measure(&["--count"], &benchmark("QueensDet"), "bench 7", "40");
        [ending.figure("instructions"), ending.figure("allocations")]
    };
    assert!(counts()[0] > 1000);
    assert_eq!(counts(), counts());
}

#[test]
fn dead_old_cells_do_not_drag_their_values_along() {
    let relations = "
append :: [Int] -> [Int] -> [Int] -> Bool
append []       ys zs = ys =:= zs
append (x : xs) ys zs = zs =:= x : rest && append xs ys rest where rest free

reversed :: [Int] -> [Int] -> Bool
reversed []       result = result =:= []
reversed (x : xs) result = reversed xs rest && append rest [x] result where rest free
";
    let goal = "let { n = anyOf [300 .. 320]; r free } in reversed [1 .. n] r &> solve (n > 319) &> head r";
    let ending = measure(&["--stats"], relations, goal, "320");
    assert!(ending.figure("promoted_bytes") * 20 < ending.figure("allocated_bytes"), "{}", ending.errors);
}

#[test]
fn major_collections_that_stand_in_for_minor_ones_stay_rare() {
    let tree = "
data Tree = Leaf | Node Tree Tree deriving Show

build :: Int -> Tree
build depth = if depth == 0 then Leaf else let part = build (depth - 1) in Node part part
";
    let goal = "let kept = [1 .. 100000] in length kept + length (show (build 21)) + kept !! 1 - 1";
    let ending = measure(&["--stats"], tree, goal, "25265815");
    assert!(ending.figure("major_collections") * 4 * MEGABYTE < ending.figure("allocated_bytes"), "{}", ending.errors);
}

#[test]
fn binding_a_variable_to_each_tail_of_a_list_is_linear() {
    let [small, large] = [300, 3000].map(|size| {
        let goal =
            format!("let xs, ys free in xs ++ ys =:= [1 .. {size}] &> solve (head ys > {size} - 1) &> length ys");
        measure(&["--count"], "", &goal, "1").figure("instructions")
    });
    assert!(large < 12 * small, "{small} instructions grow to {large}");
}

fn stream(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/streams/{name}.curry"))).unwrap()
}

/// Each goal takes a million, and must keep no more than a small part of so many cells.
fn assert_streams(program: &str, goals: &[(&str, &str)]) {
    for (goal, answer) in goals {
        for level in ["-O0", "-O1", "-O2"] {
            let flags = [level, "--stats", "--max-stack", "1M"];
            let ending = measure(&flags, &stream(program), &format!("{goal} 1000000"), answer);
            assert!(ending.figure("max_live_bytes") < 6 * MEGABYTE, "{goal} at {level}: {}", ending.errors);
        }
    }
}

#[test]
fn lazy_pairs_are_streams() {
    let counts = ["spanned", "broken", "cut", "counted"].map(|goal| (goal, "1000000"));
    assert_streams("LazyPairs", &counts);
    let lengths = ["longLine", "longWord", "longField", "longGroup", "longChunk", "longRun", "givenPair"];
    assert_streams("LazyPairs", &lengths.map(|goal| (goal, "[1000000]")));
    assert_streams("LazyPairs", &[("guarded", "[1000000]"), ("fromFile", "[1000000]")]);
}

#[test]
fn a_reference_under_catch_keeps_only_its_content() {
    let goals = ["counted", "nested", "retried", "walked", "walkedInside"];
    assert_streams("References", &goals.map(|goal| (goal, "1000000")));
}

#[test]
fn a_constant_is_freed_once_no_code_can_load_it() {
    assert_streams("Constants", &["walked", "derived", "guarded"].map(|goal| (goal, "1000000")));
}

#[test]
fn a_constant_is_kept_while_code_can_load_it() {
    let run = |goal: &str| measure(&["--count"], &stream("Constants"), &format!("{goal} 900000"), "4157036");
    let once = run("once");
    assert!(once.figure("major_collections") > 3);
    for goal in ["returning", "delayed", "applied", "backtracked", "waiting", "searched", "enclosing"] {
        assert!(run(goal).figure("instructions") < once.figure("instructions") / 4 * 5, "{goal}");
    }
}

#[test]
fn a_pattern_that_repeats_a_variable_is_matched_in_linear_time() {
    let pattern = "
framed :: Int -> [Int] -> [Int]
framed edge middle = edge : edge : middle ++ [edge]

inside :: [Int] -> Int
inside (framed _ middle) = length middle
";
    for level in ["-O0", "-O2"] {
        let [small, large] = [300, 3000].map(|size| {
            let goal = format!("inside (0 : 0 : map (+ 1) [1 .. {size}] ++ [0])");
            measure(&[level, "--count"], pattern, &goal, &size.to_string()).figure("allocated_bytes")
        });
        assert!(large < 12 * small, "{small} bytes grow to {large} at {level}");
    }
}

#[test]
fn a_table_that_only_a_loop_of_main_uses_is_built_once() {
    let table = "table :: [(Int, Int)]\ntable = [(n * n, n) | n <- [1 .. 20]]\n";
    let goal = "foldl (+) 0 [maybe 0 id (lookup (n `mod` 400) table) | n <- [1 .. 4000]]";
    assert!(measure(&["--count"], table, goal, "1900").figure("allocations") < 1000);
}

#[test]
fn the_contents_of_a_handle_take_little_more_than_their_bytes() {
    let scratch = Scratch::new();
    scratch.write("text", "a line of é, € and 😀\n".repeat(200_000));
    let action = r#"openFile "text" ReadMode >>= hGetContents >>= print . length . filter (== '\128512')"#;
    scratch.write("Count.curry", format!("import System.IO\nmain :: IO ()\nmain = {action}"));
    for level in ["-O0", "-O2"] {
        let ending = scratch.tadka(&["run", level, "--stats", "Count.curry"]);
        assert_eq!(ending.success(), "200000\n");
        assert!(ending.figure("max_live_bytes") < 8 * MEGABYTE, "{level}: {}", ending.errors);
    }
}

/// The ring has 24 MB, and each turn makes all of it anew.
#[test]
fn live_data_may_take_more_than_half_of_the_heap() {
    let ring = "
turn :: Int -> [Int] -> [Int] -> Int
turn rounds []       back = if rounds == 0 then length back + head back else turn (rounds - 1) back []
turn rounds (x : xs) back = let y = x + 1 in y `seq` turn rounds xs (y : back)
";
    let ending = measure(&["--stats", "--max-heap", "36M"], ring, "turn 5 [1 .. 1000000] []", "1000007");
    assert!(ending.figure("max_live_bytes") > 20 * MEGABYTE && ending.figure("major_collections") > 5);
}
