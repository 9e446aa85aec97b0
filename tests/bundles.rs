//! Long nests of closures, whose variables reach the bottom in bundles.

mod harness;

use harness::Scratch;

fn each(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((1..=count).map(text)).join(separator)
}

fn check(source: &str, expected: &str) {
    let scratch = Scratch::new();
    scratch.write("Nest.curry", source);
    for level in ["-O0", "-O1", "-O2"] {
        let ending = scratch.tadka(&["run", level, "--check-passes", "--trace-rules", "Nest.curry"]);
        assert_eq!(ending.success(), expected, "at {level}");
        assert!(ending.errors.contains("bundle/far-variables"), "at {level}");
    }
}

fn counting(count: usize) -> String {
    let statements = each(count, "", |n| format!("  x{n} <- modifyIORef next (+ 1) >> readIORef next\n"));
    let all = each(count, ", ", |n| format!("x{n}"));
    format!("import Data.IORef\nmain :: IO ()\nmain = do\n  next <- newIORef (0 :: Int)\n{statements}  print [{all}]\n")
}

#[test]
fn each_result_of_a_long_block_arrives() {
    check(&counting(500), &format!("[{}]\n", each(500, ",", |n| n.to_string())));
}

#[test]
fn results_that_are_used_along_the_way_arrive() {
    let statements = each(300, "", |n| format!("  x{n} <- return $! fromInt {n} + 0.5\n  print x{}\n", n.div_ceil(2)));
    check(&format!("main :: IO ()\nmain = do\n{statements}"), &each(300, "", |n| format!("{}.5\n", n.div_ceil(2))));
}

#[test]
fn a_choice_in_a_bundle_is_shared_and_lazy() {
    let values =
        each(120, "", |n| format!("    x{n} = {}\n", if n % 60 == 1 { "\"a\" ? \"b\"" } else { "reverse \"\"" }));
    let text = each(120, " ++ ", |n| format!("x{n}"));
    let source =
        format!("main :: String\nmain = {text} ++ x1 ++ const [] unused\n  where\n    unused = failed\n{values}");
    check(&source, "\"aaa\"\n\"aba\"\n\"bab\"\n\"bbb\"\n");
}

#[test]
fn local_functions_in_a_wide_ring_reach_their_own_values() {
    let locals = each(80, "", |n| {
        format!("    g{n} x = if x > 5000 then x else g{} (x + y{n})\n    y{n} = a * {n}\n", n % 80 + 1)
    });
    let scratch = Scratch::new();
    scratch.write(
        "Ring.curry",
        format!("main :: [Int]\nmain = map f [1, 2]\nf :: Int -> Int\nf a = g1 0\n  where\n{locals}"),
    );
    assert_eq!(scratch.tadka(&["run", "--check-passes", "Ring.curry"]).success(), "[5010,5112]\n");
}

#[test]
fn the_artifact_grows_with_the_block() {
    for level in ["-O0", "-O2"] {
        let [small, large] = [100, 1000].map(|count| {
            let scratch = Scratch::new();
            scratch
                .write("Nest.curry", counting(count))
                .tadka(&["build", level, "Nest.curry", "-o", "nest.tdk"])
                .success();
            scratch.read("nest.tdk").len()
        });
        assert!(large <= 15 * small, "{small} and {large} bytes at {level}");
    }
}
