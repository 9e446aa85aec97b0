//! Random chains of calls that end in a fault, beside decoys that do the same and succeed.
//!
//! `TADKA_SEEDS=FROM..TO cargo test --release --test places` runs other seeds, or more.

use crate::draws::Draws;
use crate::harness::Scratch;

/// Ways for a function of `x` to call `NEXT`.
const LINKS: &[&str] = &[
    "NEXT x",
    "1 + NEXT x",
    "let y = NEXT x in if x > 100 then 0 else y + y",
    "sum (map NEXT [x, x])",
    "length (filter (\\y -> NEXT y > 0) [x .. x + 2])",
    "(negate . NEXT) x",
    "maybe 0 NEXT (Just x)",
    "foldr (\\y rest -> NEXT y + rest) 0 [x]",
    "fst (NEXT x, x)",
    "go (x + 3) where go n = if n == 0 then NEXT x else go (n - 1)",
    "case NEXT x of { 0 -> 1; y -> y }",
    "sum [NEXT y | y <- [x .. 1]]",
    "length (show (zipWith (+) [1] (map NEXT [x])))",
    "if x > 50 then NEXT (x - 1) else NEXT x",
];

/// Each goes wrong if `x` is 0, and not if it is from 1 to 3.
const FAULTS: &[&str] = &[
    "head (take x [1 ..])",
    "last [1 .. x]",
    "[1, 2, 3] !! (x - 1)",
    "10 `div` x",
    "maximum [1 .. x]",
    "fromJust (lookup x (zip [1 .. 3] [4 ..]))",
    "read (replicate x '1')",
    "foldr1 (+) [1 .. x]",
    "length (tail [1 .. x])",
    "length (init [1 .. x])",
    "sum (map head [[1 .. x]])",
    "sum (zipWith mod [1] [x])",
    "if x == 0 then error \"zero\" else x",
    "case x > 0 of True -> x",
    "y where (y : _) = [1 .. x]",
    "V.fromList [1 .. x] V.! 0",
    "ord (T.head (T.pack (replicate x 'a')))",
    "digitToInt (chr (ord '0' + x - 1))",
    "fromEnum (toEnum (x - 1) :: Ordering)",
    "head (cycle [1 .. x])",
];

/// Ways for `main` to print a value of `zero`.
const STATEMENTS: &[&str] = &[
    "print (NEXT ARGUMENT)",
    "mapM_ (print . NEXT) [ARGUMENT]",
    "when (NEXT ARGUMENT > 0) (putStrLn \"more\")",
    "catch (print (NEXT ARGUMENT)) (\\problem -> putStrLn \"caught\" >> ioError problem)",
    "return (NEXT ARGUMENT) >>= print",
];

const IMPORTS: [&str; 7] = [
    "import Control.Monad",
    "import Data.Char",
    "import Data.List",
    "import Data.Maybe",
    "import qualified Data.Text as T",
    "import qualified Data.Vector as V",
    "import System.Environment",
];

struct Program {
    lines: Vec<String>,
    /// The places of the calls that lead to the fault, innermost first, as a message has them.
    guilty: Vec<String>,
}

impl Program {
    /// Gives the place.
    fn add(&mut self, function: &str, line: String) -> String {
        self.lines.push(line);
        format!("`{function}` at P.curry:{}", self.lines.len())
    }

    fn define(&mut self, name: &str, body: String) -> String {
        self.lines.push(format!("{name} :: Int -> Int"));
        self.add(name, format!("{name} x = {body}"))
    }

    fn new(draws: &mut Draws) -> Program {
        let mut program = Program { lines: IMPORTS.map(String::from).into(), guilty: Vec::new() };
        let (fault, depth) = (draws.pick(FAULTS), 1 + draws.below(4));
        for level in 0..depth {
            let link = if level == 0 { fault } else { draws.pick(LINKS) };
            let callee = |name: &str| format!("{name}{}", level.wrapping_sub(1));
            let place = program.define(&format!("guilty{level}"), link.replace("NEXT", &callee("guilty")));
            program.guilty.push(place);
            let next = callee(draws.pick(&["decoy", "decoy", "guilty"]));
            program.define(&format!("decoy{level}"), link.replace("NEXT", &next));
        }
        program.lines.extend(["main :: IO ()", "main = do", "  zero <- fmap length getArgs"].map(String::from));
        for (name, argument) in [("decoy", "(zero + 1)"), ("guilty", "zero"), ("decoy", "(zero + 1)")] {
            let statement = draws.pick(STATEMENTS).replace("NEXT", &format!("{name}{}", depth - 1));
            let place = program.add("main", format!("  {}", statement.replace("ARGUMENT", argument)));
            program.guilty.extend((name == "guilty").then_some(place));
        }
        program
    }
}

/// The user's places in a message, each as far as it has a line.
fn places_in(message: &str) -> Vec<String> {
    let place = |line: &str| {
        let (start, rest) = line.rsplit_once("` at P.curry").or(line.rsplit_once("` in P.curry"))?;
        Some(format!("`{}` at P.curry{rest}", start.rsplit_once('`')?.1))
    };
    message.lines().filter_map(place).collect()
}

#[test]
fn a_message_starts_at_the_guilty_line_and_names_no_innocent_one() {
    let seeds = std::env::var("TADKA_SEEDS").unwrap_or("0..40".into());
    let (from, to) = seeds.split_once("..").unwrap();
    let (mut named, mut calls, mut faults) = (0, 0, Vec::new());
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let (program, scratch) = (Program::new(&mut Draws::seeded(seed)), Scratch::new());
        let source = program.lines.join("\n");
        scratch.write("P.curry", &source);
        for level in ["-O0", "-O2"] {
            let message = scratch.tadka(&["run", level, "P.curry"]).errors;
            let places = places_in(&message);
            let is_guilty = |place: &String| {
                program.guilty.iter().any(|own| own == place || own.rsplit_once(':').unwrap().0 == place)
            };
            if places.first() != program.guilty.first() || !places.iter().all(is_guilty) {
                faults.push(format!("seed {seed} at {level}:\n{source}\n{message}"));
            }
            (named, calls) = (named + places.len(), calls + program.guilty.len());
        }
    }
    assert!(faults.is_empty(), "{} are wrong:\n{}", faults.len(), faults.join("\n"));
    println!("{named} of {calls} calls are named");
    assert!(10 * named >= 8 * calls, "only {named} of {calls} calls are named");
}
