//! The sources that the benchmarks compile: the programs in `programs/`, and generated ones of any size.

use std::collections::BTreeMap;
use std::path::Path;

/// The texts of a program's modules, by name. It starts from `Main`.
pub struct Modules(pub BTreeMap<String, String>);

pub fn one_module(source: String) -> Modules {
    Modules(BTreeMap::from([("Main".into(), source)]))
}

/// The name and the small size of each benchmark program.
pub fn small_sizes() -> BTreeMap<&'static str, u64> {
    let mut sizes = BTreeMap::new();
    for row in include_str!("../programs/outputs.txt").lines().filter(|line| !line.starts_with('#')) {
        let columns: Vec<&str> = row.split_whitespace().collect();
        sizes.insert(columns[0], columns[1].parse().unwrap());
    }
    sizes
}

pub fn sized(name: &str, size: u64) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{name}.curry"));
    std::fs::read_to_string(path).unwrap().replace("main = bench 1", &format!("main = bench {size}"))
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (1..=count).map(text).collect()
}

fn joined(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((1..=count).map(text)).join(separator)
}

/// A `main` that prints `function` of a number which the compiler cannot know.
fn printing(function: &str) -> String {
    format!("main :: IO ()\nmain = getLine >>= print . {function} . length\n")
}

/// Copies of every benchmark program, each a module. An argument says which one runs.
pub fn large(copies: usize) -> Modules {
    let mut modules = BTreeMap::new();
    let (mut imports, mut alternatives) = (String::new(), String::new());
    for (name, size) in small_sizes() {
        let source = sized(name, size);
        let run = if source.contains("main :: IO") { "" } else { "const (return ()) $!! " };
        for copy in 1..=copies {
            let module = format!("{name}{copy}");
            imports += &format!("import qualified {module}\n");
            alternatives += &format!("  [\"{module}\"] -> {run}{module}.main\n");
            modules.insert(module, source.clone());
        }
    }
    let main = format!("main = getArgs >>= \\arguments -> case arguments of\n{alternatives}  _ -> return ()\n");
    modules.insert("Main".into(), format!("import System.Environment\n{imports}main :: IO ()\n{main}"));
    Modules(modules)
}

/// Functions that each call the one before.
pub fn chained_functions(count: usize) -> Modules {
    let functions = each(count, |n| {
        format!("f{n} :: Int -> Int\nf{n} x = if x > {n} then f{0} (x - 1) else f{0} (x + {n}) + 1\n", n - 1)
    });
    one_module(format!("f0 :: Int -> Int\nf0 x = x\n{functions}{}", printing(&format!("f{count}"))))
}

/// Modules that each import the one before.
pub fn chained_modules(count: usize) -> Modules {
    let mut modules = BTreeMap::from([("M0".into(), "f0 :: Int -> Int\nf0 x = x\n".into())]);
    for n in 1..=count {
        let data = format!("data T{n} = A{n} Int | B{n} deriving (Eq, Show)");
        let rule = format!("f{n} x = if A{n} x == B{n} then 0 else f{} (length (show (A{n} x)))", n - 1);
        modules.insert(format!("M{n}"), format!("import M{}\n{data}\nf{n} :: Int -> Int\n{rule}\n", n - 1));
    }
    modules.insert("Main".into(), format!("import M{count}\n{}", printing(&format!("f{count}"))));
    Modules(modules)
}

/// A table of numbers, texts and calls.
pub fn constant_list(count: usize) -> Modules {
    let rows = joined(count, "\n  , ", |n| format!("({n}, (\"row {n}\", Just (-{n}), twice {n}))"));
    let table = format!("table :: [(Int, (String, Maybe Int, Int))]\ntable =\n  [ {rows} ]\n");
    one_module(format!("twice :: Int -> Int\ntwice n = 2 * n\n{table}{}", printing("flip lookup table")))
}

/// A `do` block that binds results and then uses them all.
pub fn live_results(count: usize) -> Modules {
    let statements = each(count, |n| format!("  x{n} <- getLine\n"));
    let all = joined(count, ", ", |n| format!("x{n}"));
    one_module(format!("main :: IO ()\nmain = do\n{statements}  putStr (unlines [{all}])\n"))
}

/// Local functions that each call the one before, and use one more local value.
pub fn local_functions(count: usize) -> Modules {
    let locals = each(count, |n| {
        format!("    g{n} x = if x > {n} then g{0} (x - 1) else g{0} (x + y{n})\n    y{n} = a * {n}\n", n - 1)
    });
    one_module(format!("f :: Int -> Int\nf a = g{count} a\n  where\n    g0 x = x + a\n{locals}{}", printing("f")))
}

/// The same in a ring, so that each reaches all.
pub fn local_ring(count: usize) -> Modules {
    let locals = each(count, |n| {
        format!("    g{n} x = if x > y{n} then x else g{} (x + y{n})\n    y{n} = a * {n}\n", n % count + 1)
    });
    one_module(format!("f :: Int -> Int\nf a = g1 a\n  where\n{locals}{}", printing("f")))
}

/// Definitions to enter at the prompt.
pub fn prompt_entries(count: usize) -> Vec<String> {
    (1..=count).map(|n| format!("f{n} x = x + {n}")).collect()
}
