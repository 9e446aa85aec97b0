//! `--trace failures`, `--trace calls` and `--trace-only`.

mod harness;

use harness::{Ending, Scratch};

const PROGRAM: &str = "
import Control.Search.SetFunctions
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

double :: Num a => a -> a
double x = x + x
quadruple x = double (double x)
doubles xs = map double xs
from n = n : from (n + 1)
ring = let xs = 1 : 2 : xs in xs
coin = 0 ? 1
twice f x = f (f x)
plus x y = x + y
scale n xs = go xs
  where go []       = []
        go (y : ys) = n * y : go ys
fuse :: Int -> Int
fuse n = if n == 0 then error \"boom\" else fuse (n - 1)
greet name = putStrLn name
main = greet \"a\" >> catch (print (fuse 1)) (\\_ -> greet \"b\")
instance Eq Colour where left == right = code left == code right
member x xs = any (== x) xs
";

const SORT: &str = "
sort xs | length xs < 2 = xs
        | otherwise     = merge (sort front) (sort back)
  where (front, back) = splitAt (length xs `div` 2) xs
merge [] ys = ys
merge (x : xs) [] = x : xs
merge (x : xs) (y : ys) | x <= y    = x : merge xs (y : ys)
                        | otherwise = y : merge xs ys
main = print (sort [3, 1, 2 :: Int])
";

fn eval(flags: &[&str], goal: &str) -> Ending {
    Scratch::new().write("A.curry", PROGRAM).tadka(&[&["eval", "--load", "A.curry", goal], flags].concat())
}

/// The rest of each line of a trace that starts so.
fn lines<'e>(ending: &'e Ending, start: &str) -> Vec<&'e str> {
    ending.errors.lines().filter_map(|line| line.strip_prefix(start)).collect()
}

#[test]
fn each_kind_of_mismatch_is_reported() {
    for what in ["failures", "calls"] {
        let ending = eval(&["--trace", what], "code Blue ? factorial (-1) ? unwrap Nothing ? final [] ? head []");
        let calls = ["code Blue", "factorial (-1)", "case Nothing", "final []", "head []"];
        assert_eq!(ending.output, "");
        assert_eq!(lines(&ending, "no match: "), calls[..if what == "calls" { 4 } else { 5 }]);
    }
}

#[test]
fn a_call_that_some_rule_matches_is_not_reported() {
    let ending = eval(&["--trace", "failures"], "factorial 3");
    assert_eq!((ending.success(), &*ending.errors), ("6\n", ""));
}

#[test]
fn tracing_changes_no_answer() {
    for goal in [
        "(code c, three n) where c, n free",
        "(double coin, plus coin coin)",
        "(take 2 (from 1), fst (1, fuse 0))",
        "sortValues (set1 (plus coin) (double coin))",
    ] {
        for flags in [&["--search", "dfs", "--gc-stress"][..], &["--search", "bfs"]] {
            let traced = eval(&[flags, &["--trace", "calls"]].concat(), goal);
            assert_eq!(traced.success(), eval(flags, goal).success(), "{goal}");
        }
    }
}

#[test]
fn a_call_shows_its_depth_its_result_and_its_arguments_as_they_were_in_the_end() {
    for (goal, expected) in [
        ("quadruple (1 + 1)", &["quadruple 2 = 8", "  double 4 = 8", "  double 2 = 4"][..]),
        // The goal's own call needs these, and `doubles` has made them.
        (
            "quadruple (head (doubles [1, 2]))",
            &["quadruple 2 = 8", "  double 4 = 8", "  double 2 = 4", "doubles [1,2] = 2:_", "  double 1 = 2"],
        ),
        ("take 2 (from 1)", &["from 1 = 1:2:_", "  from 2 = 2:_"]),
        ("scale 2 [3]", &["scale 2 [3] = [6]", "  go [3] = [6]", "    go [] = []"]),
        ("twice (plus 1) 0", &["twice (plus 1) 0 = 2", "plus 1 1 = 2", "plus 1 0 = 1"]),
        ("twice (\\x -> x) 'a'", &["twice <function at <expression>:1> 'a' = 'a'"]),
        (
            "member Red [Red]",
            &["member Red [Red] = True", "  Red == Red = True", "    code Red = 1", "    code Red = 1"],
        ),
        ("twice (filter (elem 1)) [[1]]", &["twice (filter (elem 1)) [[1]] = [[1]]"]),
        ("twice id x where x free", &["twice id _a = _a"]),
        ("twice id (2 ^ 1000) > 0", &["twice id <integer of up to 309 digits> = <integer of up to 309 digits>"]),
    ] {
        assert_eq!(lines(&eval(&["--trace", "calls"], goal), "call: "), expected, "{goal}");
    }
}

#[test]
fn a_ring_is_cut_short() {
    let ending = eval(&["--trace", "calls"], "take 3 ring");
    let [line] = lines(&ending, "call: ")[..] else { panic!("{ending:#?}") };
    assert!(line.starts_with("ring = [1,2,1,2,") && line.ends_with(",...]") && line.len() < 150, "{line}");
}

#[test]
fn each_answer_has_its_own_calls_even_if_it_shares_their_work() {
    let ending = eval(&["--trace", "calls"], "let shared = double 2 in plus coin shared");
    let expected = "\
choose in `coin` at A.curry:20
-- calls of an answer
call: plus 0 4 = 4
call: coin = 0
call: double 2 = 4
backtrack in `coin` at A.curry:20
-- calls of an answer
call: plus 1 4 = 5
call: coin = 1
call: double 2 = 4
";
    assert_eq!((ending.success(), &*ending.errors), ("4\n5\n", expected));
}

#[test]
fn the_calls_come_however_a_branch_ends() {
    for (goal, expected) in [
        ("map code [Green, Blue]", &["code Green = 2", "code Blue = <failed>"][..]),
        ("double (fuse 1)", &["double <error> = <error>", "fuse 1 = <error>", "  fuse 0 = <error>"]),
        ("double x where x free", &["double _a = <suspended>"]),
        ("head (drop (factorial 1) [])", &["factorial 1 = 1", "  factorial 0 = 1"]),
        (
            "main",
            &[
                "  fuse 1 = <error>",
                "    fuse 0 = <error>",
                "main = <action>",
                "  greet \"a\" = <action>",
                "  greet \"b\" = <action>",
            ],
        ),
        ("sortValues (set1 (plus coin) 5)", &["plus 0 5 = 5", "coin = 0", "plus 1 5 = 6", "coin = 1"]),
        ("double (minValue (set1 fuse 0))", &["double _ = <error>", "fuse 0 = <error>"]),
        (
            "catch (print (double (minValue (set1 fuse 0)))) (\\_ -> return ())",
            &["double _ = <error>", "fuse 0 = <error>"],
        ),
    ] {
        assert_eq!(lines(&eval(&["--trace", "calls"], goal), "call: "), expected, "{goal}");
    }
    let ending = eval(&["--trace", "calls", "--max-steps", "1000"], "fuse (-1)");
    ending.assert_fails(
        4,
        "-- calls when the run ended\ncall: fuse (-1) = <unfinished>\ncall:   fuse (-2) = <unfinished>\n",
    );
    assert!(ending.errors.contains("  [30] fuse (-30) = <unfinished>\n"));
}

#[test]
fn a_long_run_is_traced_in_pieces() {
    let ending = eval(&["--trace", "calls", "--max-heap", "64M"], "fuse 120000");
    assert_eq!(lines(&ending, "-- calls so far").len(), 1);
    let calls = lines(&ending, "call: ");
    assert!(calls.len() == 120_001 && calls[120_000].ends_with("[120001] fuse 0 = <error>"));
}

#[test]
fn a_trace_of_one_function_shows_a_wrong_merge() {
    let ending = Scratch::new().write("Sort.curry", SORT).tadka(&["run", "--trace-only", "merge", "Sort.curry"]);
    let expected = ["merge [3] [1,2] = [1,2]", "  merge [] [2] = [2]", "merge [1] [2] = [1,2]", "  merge [] [2] = [2]"];
    assert_eq!((ending.success(), &lines(&ending, "call: ")[..]), ("[1,2]\n", &expected[..]));
}

#[test]
fn only_the_programs_own_names_can_be_chosen() {
    let ending =
        eval(&["--trace-only", "go,A.double", "--trace-only", "fuse"], "scale (quadruple 1) []  ? scale coin [] ");
    assert_eq!(lines(&ending, ""), ["-- calls of an answer", "call: go [] = []"].repeat(2));
    let ending = eval(&["--trace-only", "A.double"], "quadruple 1");
    assert_eq!(lines(&ending, "call: "), ["double 2 = 4", "double 1 = 2"]);
    let ending = eval(&["--trace", "failures", "--trace-only", "three"], "code Blue == 0 ? three 2 ? head []");
    assert_eq!(lines(&ending, "no match: "), ["three 2"]);
    eval(&["--trace-only", "duble"], "1").assert_fails(3, "did you mean `double`?");
    eval(&["--trace-only", "map"], "doubles []").assert_fails(3, "no function `map` of its own");
}
