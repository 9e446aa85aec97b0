//! The commands, their flags, their messages and their exit codes.

mod harness;

use harness::{Scratch, finish, repository};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

const COINS: &str = "main :: Int\nmain = 1 ? 2 ? 3\n\nother :: String\nother = \"other\"\n";
const COMMANDS_ON_A_FILE: [&[&str]; 5] =
    [&["run"], &["check"], &["build", "-o", "out.tdk"], &["dump", "--stage", "core"], &["eval", "main", "--load"]];

fn with_main(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Main.curry", source);
    scratch
}

#[track_caller]
fn assert_all_refuse(scratch: &Scratch, file: &str, message: &str) {
    for command in COMMANDS_ON_A_FILE {
        scratch.tadka(&[command, &[file]].concat()).assert_fails(3, message);
    }
    assert!(!scratch.path("out.tdk").exists());
}

#[test]
fn the_example_runs() {
    let example = repository("examples/Queens.curry");
    let ending = Scratch::new().tadka(&["run", example.to_str().unwrap()]);
    assert_eq!(ending.success(), "[3,6,2,5,1,4]\n[2,4,6,1,3,5]\n[5,3,1,6,4,2]\n[4,1,5,2,6,3]\n");
    assert_eq!(Scratch::new().tadka(&["check", example.to_str().unwrap()]).errors, "");
}

#[test]
fn a_syntax_error_is_refused() {
    assert_all_refuse(&with_main("main :: Int\nmain = 1 + )\n"), "Main.curry", "Main.curry:2");
}

#[test]
fn a_type_error_is_refused() {
    assert_all_refuse(&with_main("main :: Bool\nmain = not 'x'\n"), "Main.curry", "Main.curry:2");
}

#[test]
fn a_missing_file_is_refused() {
    for file in ["Absent.curry", "absent.tdk", "."] {
        assert_all_refuse(&Scratch::new(), file, &format!("cannot read `{file}`"));
    }
}

#[test]
fn a_damaged_artifact_is_refused() {
    let scratch = with_main(COINS);
    scratch.tadka(&["build", "Main.curry", "-o", "whole.tdk"]).success();
    let whole = scratch.read("whole.tdk");
    for length in [0, 4, 20, whole.len() / 2, whole.len() - 1] {
        scratch.write("cut.tdk", &whole[..length]).tadka(&["run", "cut.tdk"]).assert_fails(3, "cut.tdk");
    }
    let mut changed = whole.clone();
    changed[whole.len() / 2] ^= 1;
    scratch.write("changed.tdk", changed).tadka(&["run", "changed.tdk"]).assert_fails(3, "changed.tdk");
}

#[test]
fn wrong_usage_exits_with_2() {
    let scratch = with_main(COINS);
    let mistakes: [&[&str]; 9] = [
        &[],
        &["frobnicate"],
        &["run"],
        &["run", "-O3", "Main.curry"],
        &["run", "--first", "0", "Main.curry"],
        &["run", "--disable", "no-such-pass", "Main.curry"],
        &["build", "Main.curry"],
        &["dump", "--stage", "assembly", "Main.curry"],
        &["check"],
    ];
    for arguments in mistakes {
        scratch.tadka(arguments).assert_fails(2, "--help");
    }
    scratch.tadka(&["build", "Main.curry", "-o", "./Main.curry"]).assert_fails(2, "its own source");
    assert_eq!(scratch.read("Main.curry"), COINS.as_bytes());
}

#[test]
fn each_example_in_the_help_works() {
    let scratch = Scratch::new();
    for example in ["examples/Queens.curry", "examples/Sorting.curry"] {
        scratch.write(example, std::fs::read(repository(example)).unwrap());
    }
    // `add` and `install` would ask the public index.
    for command in
        "run eval build check doc test repl dump verify info profile bench new completions notices".split(' ')
    {
        let help = scratch.tadka(&[command, "--help"]);
        let words = shlex::split(help.success().split_once("Example:\n").unwrap().1).unwrap();
        assert_eq!(words[..2], ["tadka", command]);
        scratch.tadka(&words[1..].iter().map(String::as_str).collect::<Vec<_>>()).success();
    }
}

#[test]
fn errors_and_missing_answers_exit_with_1() {
    let scratch = Scratch::new();
    scratch.tadka(&["eval", "error \"boom\" :: Int"]).assert_fails(1, "boom");
    scratch.tadka(&["eval", "head [] :: Int"]).assert_fails(1, "no ");
}

#[test]
fn build_takes_another_entry_and_any_name() {
    let scratch = with_main(COINS);
    scratch.tadka(&["build", "--main", "other", "Main.curry", "-o", "plain"]).success();
    assert_eq!(scratch.tadka(&["run", "plain"]).success(), "\"other\"\n");
    scratch.tadka(&["build", "--main", "absent", "Main.curry", "-o", "plain"]).assert_fails(3, "absent");
    assert_eq!(scratch.tadka(&["run", "plain"]).success(), "\"other\"\n");
    scratch.tadka(&["build", "Main.curry", "-o", "no/such/folder.tdk"]).assert_fails(1, "cannot write");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn the_same_source_gives_the_same_artifact_anywhere() {
    let source = std::fs::read(repository("benches/programs/Json.curry")).unwrap();
    let build = |path: &str, flags: &[&str]| {
        let scratch = Scratch::new();
        scratch.write(path, &source).tadka(&[&["build", path, "-o", "out.tdk"], flags].concat()).success();
        scratch.read("out.tdk")
    };
    for level in ["-O0", "-O2"] {
        assert!(build("Json.curry", &[level]) == build("deep/er/Json.curry", &[level]), "{level}");
    }
    assert!(build("Json.curry", &["--strip"]).len() < build("Json.curry", &[]).len());
}

#[test]
fn imports_come_from_the_own_folder_then_flags_then_currypath() {
    let scratch = Scratch::new();
    scratch.write("app/Main.curry", "import Deep.Name\nmain :: String\nmain = name\n");
    let run = || {
        let mut command = scratch.command(&["run", "-I", "first", "-I", "second", "app/Main.curry"]);
        command.env("CURRYPATH", "absent:setting");
        finish(command, &[])
    };
    run().assert_fails(3, "Deep.Name");
    for folder in ["setting", "second", "first", "app"] {
        let module = format!("module Deep.Name where\nname :: String\nname = {folder:?}\n");
        scratch.write(&format!("{folder}/Deep/Name.curry"), module);
        assert_eq!(run().success(), format!("{folder:?}\n"));
    }
}

#[test]
fn a_module_in_a_hierarchy_finds_its_neighbours() {
    let scratch = Scratch::new();
    scratch.write("src/A/B.curry", "-- This module uses C.\nmodule A.B where\nimport A.C\nmain :: Int\nmain = c\n");
    scratch.write("src/A/C.lcurry", "> module A.C where\n> c :: Int\n> c = 7\n");
    assert_eq!(scratch.tadka(&["run", "src/A/B.curry"]).success(), "7\n");
    let mut inside = scratch.command(&["run", "B.curry"]);
    inside.current_dir(scratch.path("src/A"));
    assert_eq!(finish(inside, &[]).success(), "7\n");
}

#[test]
fn only_check_and_build_warn() {
    let scratch = with_main("first :: Int -> Int -> Int\nfirst x spare = x\nmain :: Int\nmain = first 1 2\n");
    for command in COMMANDS_ON_A_FILE {
        let ending = scratch.tadka(&[command, &["Main.curry"]].concat());
        ending.success();
        assert_eq!(ending.errors.contains("spare"), matches!(command[0], "check" | "build"), "{command:?}");
    }
    assert_eq!(scratch.tadka(&["check", "-Wnone", "Main.curry"]).errors, "");
}

#[test]
fn check_reports_every_file_as_json() {
    let scratch = with_main("main :: Bool\nmain = not \"a \\\"quote\\\"\"\n");
    let ending = scratch.tadka(&["check", "--message-format", "json", "Main.curry", "Main.curry", "a \"b\".curry"]);
    ending.assert_fails(3, "Main.curry");
    let messages: Vec<serde_json::Value> = ending.errors.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(messages.len(), 2, "{}", ending.errors);
    assert!(messages[1]["message"].as_str().unwrap().contains("a \"b\".curry"));
}

#[test]
fn dump_prints_each_stage() {
    let scratch = with_main("count :: Int -> Int\ncount n = if n < 9 then 1 + count (n + 1) else n\nmain = count 0\n");
    let dump = |stage, file| scratch.tadka(&["dump", "--stage", stage, file]);
    let texts = ["core", "core-opt", "mil", "bytecode"].map(|stage| dump(stage, "Main.curry").success().to_owned());
    assert!(texts.iter().all(|text| text.contains("count")) && texts.windows(2).all(|pair| pair[0] != pair[1]));
    scratch.tadka(&["build", "Main.curry", "-o", "main.tdk"]).success();
    assert_eq!(dump("bytecode", "main.tdk").success(), texts[3]);
    dump("core", "main.tdk").assert_fails(2, "bytecode");
}

#[test]
fn the_optimizer_can_be_traced_and_held_back() {
    let scratch = Scratch::new();
    let trace = |flags: &[&str]| {
        let ending = scratch.tadka(&[&["eval", "--trace-rules", "length (map (+ 1) [1 .. 5])"], flags].concat());
        assert_eq!(ending.success(), "5\n");
        ending.errors
    };
    assert_eq!(trace(&["--opt-fuel", "0"]), "");
    assert_eq!(trace(&["--disable", &tadka_aot::PASSES.join(",")]), "");
    let (some, all) = (trace(&["--opt-fuel", "3"]), trace(&[]));
    assert!(!some.is_empty() && some.len() < all.len() && all.starts_with(&some));
}

const DERIVED: &str = "
twice :: (a -> a) -> a -> a
twice f x = f (f x)

raise :: Int -> Int
raise n = twice (+ 1) n

main :: [Int]
main = map raise (take 2 (iterate raise 0))
";

#[test]
fn a_derivation_shows_each_rewrite_of_a_function() {
    let scratch = Scratch::new();
    scratch.write("Main.curry", DERIVED);
    let errors = |flags: &[&str]| {
        let ending = scratch.tadka(&[&["run", "Main.curry"], flags].concat());
        assert_eq!(ending.success(), "[2,4]\n");
        ending.errors
    };
    let (derivation, trace) = (errors(&["--derivation", "raise"]), errors(&["--trace-rules"]));
    let is_step = |line: &&str| line.starts_with(|it: char| it.is_ascii_digit()) && line.ends_with(" in Main.raise");
    let steps = Vec::from_iter(trace.lines().filter(is_step));
    assert!(steps.len() > 3);
    assert_eq!(Vec::from_iter(derivation.lines().filter(is_step)), steps);
    assert!(derivation.starts_with("== Main.raise in Core, as written\n  Main.raise(n) =\n"), "{derivation}");
    let step = "inline/partial in Main.raise\n  before:\n    let t = apply Main.raise.t(n) in\n  after:\n    let t = Main.raise.t(n) in\n";
    assert!(derivation.contains(step), "{derivation}");
    assert_eq!(errors(&["--derivation", "Main.raise"]), derivation);
    assert!(!errors(&["--derivation", "raise", "--opt-fuel", "0"]).contains("before:"));
}

#[test]
fn a_derivation_is_bounded() {
    let terms = Vec::from_iter((1..400).map(|number| format!("id (x + {number})")));
    let scratch = Scratch::new();
    scratch.write("Main.curry", format!("f :: Int -> [Int]\nf x = [{}]\nmain = length (f 1)\n", terms.join(", ")));
    let ending = scratch.tadka(&["run", "-O1", "Main.curry", "--derivation", "f"]);
    assert_eq!(ending.success(), "399\n");
    assert!(ending.errors.contains("more rewrites are left out") && ending.errors.contains("more lines"));
    assert!(ending.errors.lines().count() < 5000);
}

#[test]
fn a_derivation_shows_the_rewrites_on_mil() {
    let scratch = Scratch::new();
    let code = "function first\n start (left, right): pair! <- alloc `(,)` (left, right) return left\n";
    scratch.write("Main.mil", format!("entry main\n{code}function main\n start (): call first (`[]`, 1)\n"));
    let ending = scratch.tadka(&["dump", "--stage", "mil", "Main.mil", "-O1", "--derivation", "first"]);
    ending.success();
    assert!(ending.errors.contains(" in first\n  before:\n    t2! <- alloc `(,)` (t0, t1)\n"), "{}", ending.errors);
}

#[test]
fn a_derivation_needs_a_function() {
    let scratch = Scratch::new();
    scratch.write("Main.curry", DERIVED);
    let derive = |name| scratch.tadka(&["run", "Main.curry", "--derivation", name]);
    derive("rasie").assert_fails(3, "the program reaches no function `rasie` to derive");
    derive("rasie").assert_fails(3, "did you mean `Main.raise`?");
    derive("Other.twice").assert_fails(3, "did you mean `Main.twice`?");
    derive("").assert_fails(3, "a top-level function that the entry uses");
}

#[test]
fn statistics_end_standard_error_even_after_an_error() {
    let ending = Scratch::new().tadka(&["eval", "-O0", "--stats", "(1 ? 2) `div` 0"]);
    ending.assert_fails(1, "division by zero");
    assert!(ending.figure("choice_points") >= 1);
    for name in ["allocated_bytes", "promoted_bytes", "max_live_bytes", "minor_collections", "major_collections"] {
        assert!(ending.figure(name) < 1 << 20, "{name}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = Scratch::new();
    for endless in ["anyOf [1 ..]", "mapM_ print [1 ..]", "mapM_ print [1 ..] `catch` \\_ -> error \"caught\""] {
        let mut command = scratch.command(&["eval", endless]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
        let ending = child.wait_with_output().unwrap();
        assert_eq!((ending.status.code(), &*String::from_utf8_lossy(&ending.stderr)), (Some(0), ""));
    }
}

#[test]
fn a_prompt_appears_before_the_program_waits() {
    let scratch = with_main("main :: IO ()\nmain = putStr \"name? \" >> getLine >>= putStrLn . reverse\n");
    let mut child =
        scratch.command(&["run", "Main.curry"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut prompt = [0; 6];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.take().unwrap().write_all(b"abc\n").unwrap();
    assert_eq!((&prompt, &*child.wait_with_output().unwrap().stdout), (b"name? ", &b"cba\n"[..]));
}

#[test]
fn the_two_output_streams_keep_their_order() {
    let scratch = with_main("import System.IO\nmain = putStr \"a\" >> hPutStr stderr \"b\" >> putStr \"c\"\n");
    let both = std::fs::File::create(scratch.path("both")).unwrap();
    let status = scratch.command(&["run", "Main.curry"]).stdout(both.try_clone().unwrap()).stderr(both).status();
    assert!(status.unwrap().success());
    assert_eq!(scratch.read("both"), b"abc");
}
