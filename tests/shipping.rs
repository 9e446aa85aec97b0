//! Limits, the sandbox, and the commands that inspect an artifact.

mod harness;

use harness::Scratch;

const GREEDY: &str = "
deep :: Int -> Int
deep n = if n < 0 then 0 else n `div` deep (n + 1)

hoard :: [Int] -> Int -> [Int]
hoard kept n = if n < 0 then kept else hoard (n : kept) (n + 1)

spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)
";

#[test]
fn each_limit_exits_with_4_and_names_the_function() {
    let scratch = Scratch::new();
    scratch.write("Greedy.curry", GREEDY);
    for (limit, goal, function) in [
        (["--max-stack", "4M"], "deep (0 ? 1)", "deep"),
        (["--max-heap", "32M"], "hoard [] (0 ? 1)", "hoard"),
        (["--max-steps", "100000"], "spin (0 ? 1)", "spin"),
        (["--timeout", "0.2"], "spin (0 ? 1)", "limit"),
    ] {
        for way in [["--native", "off"], ["--native", "always"], ["--jobs", "2"]] {
            scratch
                .tadka(&[&["eval", "--load", "Greedy.curry", goal], &limit[..], &way].concat())
                .assert_fails(4, function);
        }
    }
}

#[test]
fn the_sandbox_refuses_files_with_an_error_that_can_be_caught() {
    let scratch = Scratch::new();
    scratch.write("secret", "text");
    scratch.tadka(&["eval", "--sandbox", "readFile \"secret\""]).assert_fails(1, "sandbox");
    let caught = "writeFile \"new\" \"\" `catch` \\_ -> putStrLn \"refused\"";
    assert_eq!(scratch.tadka(&["eval", "--sandbox", caught]).success(), "refused\n");
    assert!(!scratch.path("new").exists());
}

#[test]
fn verify_and_info_describe_an_artifact() {
    let scratch = Scratch::new();
    scratch.write("Hello.curry", "main = putStrLn \"Hello\"").write("Cat.curry", "main = readFile \"x\" >>= putStr");
    scratch.tadka(&["build", "--strip", "Hello.curry", "-o", "hello.tdk"]).success();
    scratch.tadka(&["build", "Cat.curry", "-o", "cat.tdk"]).success();
    assert!(scratch.read("hello.tdk").len() < 2048);
    assert!(scratch.tadka(&["verify", "hello.tdk"]).success().contains("ok"));
    let info = |file| scratch.tadka(&["info", file]).success().to_owned();
    assert!(info("hello.tdk").contains("stripped: yes") && info("hello.tdk").contains("outside access: none"));
    assert!(info("cat.tdk").contains("stripped: no") && !info("cat.tdk").contains("outside access: none"));
    scratch.tadka(&["verify", "Hello.curry"]).assert_fails(3, "not a Tadka artifact");
}

#[test]
#[cfg(feature = "native")]
fn dump_lists_machine_code() {
    let scratch = Scratch::new();
    scratch.write("Greedy.curry", format!("{GREEDY}main = deep 0"));
    assert!(scratch.tadka(&["dump", "--stage", "native", "Greedy.curry"]).success().contains("deep"));
}
