//! Left folds run in constant space, and a list that a loop shares is kept only as far as it is short.

mod harness;

use harness::{Ending, Scratch, repository};

const MOST_LIVE_BYTES: u64 = 3 << 20;
const IMPORTS: &str = "import Control.Search.SetFunctions\nimport Data.List\n";

fn run(flags: &[&str], definitions: &str, output: &str) -> Ending {
    let scratch = Scratch::new();
    scratch.write("Subject.curry", format!("{IMPORTS}{definitions}\n"));
    scratch.write("numbers.txt", "12345\n".repeat(400_000));
    let ending = scratch.tadka(&[&["run", "Subject.curry"], flags].concat());
    assert_eq!(ending.success().trim_end(), output, "{definitions}");
    ending
}

fn assert_constant_space(definitions: &str, output: &str) {
    let live = run(&["--stats"], definitions, output).figure("max_live_bytes");
    assert!(live < MOST_LIVE_BYTES, "{live} bytes are live in\n{definitions}");
}

const PARTIAL: &str = "
step :: Int -> Int
step n = head (filter even [n .. n + 1]) `mod` 10

total :: Int -> [Int] -> Int
total done []       = done
total done (x : xs) = total (done + step x) xs
";

#[test]
fn folds_under_a_handler() {
    for fold in ["sum (map step [1 .. 500000])", "total 0 [1 .. 500000]"] {
        assert_constant_space(&format!("{PARTIAL}main = catch (print ({fold})) print"), "2000000");
    }
}

#[test]
fn folds_whose_steps_may_fail_but_are_sure_to_end() {
    let digits = "digits :: Int -> [Int]\ndigits n = if n < 10 then [n] else n `mod` 10 : digits (n `div` 10)\n";
    let folds = [
        ("maximum (map step [1 .. 500000])", "8"),
        ("minimum [last (digits n) | n <- [1 .. 500000]]", "1"),
        ("sum [step n | n <- [1 .. 500000], head (digits n) < 10]", "2000000"),
    ];
    for (fold, output) in folds {
        assert_constant_space(&format!("{PARTIAL}{digits}main = catch (print ({fold})) print"), output);
    }
}

#[test]
fn folds_after_a_choice() {
    let main = "main = let n = 500000 ? 5 in n `seq` sum (map step [1 .. n])";
    assert_constant_space(&format!("{PARTIAL}{main}"), "2000000\n18");
}

#[test]
fn folds_over_searches_of_endless_lists() {
    let survey = std::fs::read_to_string(repository("benches/programs/Survey.curry")).unwrap();
    let survey = survey.replace("import Data.List (maximum, sum)", "").replace("main = bench 1", "main = bench 100000");
    assert_constant_space(&survey, "turns:   626871\npoints:  2195214\nlongest: 24");
}

#[test]
fn folds_over_a_file() {
    let folds = [
        ("sum . map length", "2000000"),
        ("maximum . map (length . words)", "1"),
        ("sum . map (ord . head)", "19600000"),
    ];
    for (fold, output) in folds {
        let action = format!("readFile \"numbers.txt\" >>= print . {fold} . lines");
        assert_constant_space(&format!("main = {action}"), output);
        assert_constant_space(&format!("main = catch ({action}) print"), output);
    }
}

#[test]
fn folds_over_a_handle_keep_only_its_bytes() {
    let action = "openFile \"numbers.txt\" ReadMode >>= hGetContents >>= print . sum . map (ord . head) . lines";
    assert_constant_space(&format!("import System.IO\nmain = catch ({action}) print"), "19600000");
}

#[test]
fn folds_over_set_functions() {
    let near = "near :: Int -> [Int]\nnear n = [n ? n + 1]\n";
    for count in ["length (sortValues (set1 near n))", "maxValue (set1 (\\m -> m `mod` 2 ? 2) n)"] {
        assert_constant_space(&format!("{near}main = print (sum [{count} | n <- [1 .. 200000 :: Int]])"), "400000");
    }
}

const PRIMES: &str = "
primesTo :: Int -> [Int]
primesTo n = [p | p <- [2 .. n], all (\\d -> p `mod` d /= 0) [2 .. p - 1]]

recurse :: Int -> Int -> Int
recurse n x = if x == 0 then 0 else length (filter (> x) (primesTo n)) + recurse n (x - 1)

main :: Int
";

#[test]
fn a_short_list_is_made_once() {
    let loops = [
        "length [x | x <- [1 .. TURNS], p <- primesTo LIMIT, p > x]",
        "length (concatMap (\\x -> filter (> x) (primesTo LIMIT)) [1 .. TURNS])",
        "length [x | x <- [1 .. TURNS], _ <- [()], p <- primesTo 1000, p > x]",
        "recurse LIMIT TURNS",
    ];
    for text in loops {
        let instructions = |turns: &str, output| {
            let main = format!("main = go (length (replicate 1000 ())) where go limit = {text}");
            let program = format!("{PRIMES}{}", main.replace("TURNS", turns).replace("LIMIT", "limit"));
            run(&["--count"], &program, output).figure("instructions")
        };
        let (few, many) = (instructions("2", "335"), instructions("20", "3269"));
        assert!(many < few + few / 2, "{few} and then {many} instructions for {text}");
    }
}

#[test]
fn a_long_list_is_not_kept() {
    let evens = "evens :: Int -> [Int]\nevens n = filter even [1 .. n]\n\nmain :: [Int]\n";
    // The lengths lie on both sides of the number of cells that are kept.
    let main = "main = [sum [x * y | x <- [1, 2], y <- evens (2 * n)] | n <- [16383, 16384, 16385, 1000000]]";
    assert_constant_space(&format!("{evens}{main}"), "[805257216,805355520,805453830,3000003000000]");
}

#[test]
fn a_short_list_of_long_ones_is_not_kept() {
    let runs = "runs :: Int -> [[Int]]\nruns n = [[1 .. m] | m <- [n .. n + 3], even m]\n\nmain :: [Int]\n";
    let main = "main = [length [y | x <- [1, 2], ys <- runs n, y <- ys, y > x] | n <- [2, 1000000]]";
    assert_constant_space(&format!("{runs}{main}"), "[6,3999998]");
}
