//! `tadka profile` and `tadka bench`.

mod harness;

use harness::{Ending, Scratch, repository};
use serde_json::Value;

const LEVELS: [&str; 2] = ["-O0", "-O2"];

fn program(size: u32) -> String {
    format!(
        "(<&>) :: Int -> Int -> Int\na <&> b = if a <= 0 then b else 1 + ((a - 1) <&> b)\n\nmain :: Int\nmain = {size} <&> (0 ? 1)\n"
    )
}

fn kept(name: &str) -> String {
    repository("tests").join(name).to_str().unwrap().into()
}

#[track_caller]
fn row<'a>(report: &'a str, function: &str) -> Vec<&'a str> {
    let line = report.lines().find(|line| line.ends_with(function));
    line.unwrap_or_else(|| panic!("no {function} in {report}")).split_whitespace().collect()
}

/// The row after the heading, with single spaces.
#[track_caller]
fn top_row(report: &str) -> String {
    let line = report.lines().skip_while(|line| !line.contains(" share ")).nth(1);
    Vec::from_iter(line.unwrap_or_else(|| panic!("{report}")).split_whitespace()).join(" ")
}

/// The own and the total share of a function, in percent.
#[track_caller]
fn shares(report: &str, function: &str) -> [f64; 2] {
    [1, 6].map(|column| row(report, function)[column].trim_end_matches('%').parse().unwrap())
}

#[track_caller]
fn json(ending: &Ending) -> Value {
    serde_json::from_str(&ending.output).unwrap_or_else(|_| panic!("{ending:#?}"))
}

#[test]
fn a_profile_adds_up_to_the_exact_counts() {
    let scratch = Scratch::new();
    let counted = scratch.write("Main.curry", program(2000)).tadka(&["run", "--count", "Main.curry"]);
    let ending = scratch.tadka(&["profile", "--flamegraph", "out.svg", "Main.curry"]);
    let report = ending.success().strip_prefix("2000\n2001\n").unwrap();
    let [instructions, allocations] = ["instructions", "allocations"].map(|name| counted.figure(name).to_string());
    assert_eq!(row(report, "total")[..4], [&*instructions, "100.0%", &*allocations, "1"]);
    assert!(top_row(report).ends_with("Main.curry:2 Main.<&>"), "{report}");
    let svg = scratch.text("out.svg");
    assert!(svg.contains("&lt;&amp;&gt;") && !svg.contains("<&>"));
}

#[test]
fn profiling_changes_nothing_in_the_machine() {
    let (scratch, source) = (Scratch::new(), kept("costs/Everything.curry"));
    for level in LEVELS {
        scratch.tadka(&["build", level, &source, "-o", "main.tdk"]).success();
        scratch.tadka(&["build", level, &source, "--main", "search", "--strip", "-o", "search.tdk"]).success();
        let ways: [&[&str]; 5] = [
            &["main.tdk"],
            &["main.tdk", "--gc-stress"],
            &["search.tdk", "--search=bfs"],
            &["search.tdk", "--search=ids", "--gc-stress"],
            &["search.tdk", "--search=fair"],
        ];
        for way in ways {
            let [counted, profiled] =
                ["run", "profile"].map(|command| scratch.tadka(&[&[command, "--count"], way].concat()));
            let report = profiled.success().strip_prefix(counted.success()).unwrap();
            let total = row(report, "total");
            for (column, name) in [(0, "instructions"), (2, "allocations"), (3, "choice_points"), (4, "bulk_words")] {
                assert_eq!(total[column], counted.figure(name).to_string(), "{name} at {level} {way:?}");
            }
            for name in ["allocated_bytes", "promoted_bytes", "minor_collections", "major_collections"] {
                assert_eq!(profiled.figure(name), counted.figure(name), "{name} at {level} {way:?}");
            }
        }
        let heap = scratch.tadka(&["profile", "--heap", "--gc-stress", "main.tdk"]);
        assert!(heap.success().contains("Everything.squares") || heap.output.contains("array or text"), "{heap:#?}");
    }
}

#[test]
fn work_counts_for_the_function_that_asked_for_it() {
    let (scratch, source) = (Scratch::new(), kept("costs/Asking.curry"));
    let cases = [
        ("helpers", "fresh", 9, "stage"),
        ("lazily", "rare", 22, "rare"),
        ("tailCall", "distinct", 28, "distinct"),
        ("action", "report", 34, "report"),
        ("afterChoice", "slow", 40, "slow"),
        ("inSearch", "slow", 40, "slow"),
        ("afterWaiting", "slow", 40, "slow"),
        ("recursion", "slow", 40, "ping"),
    ];
    for (level, (entry, guilty, line, caller)) in LEVELS.into_iter().flat_map(|level| cases.map(|case| (level, case))) {
        let ending = scratch.tadka(&["profile", level, "--main", entry, &source]);
        let (report, guilty) = (ending.success(), format!("Asking.{guilty}"));
        assert!(top_row(report).ends_with(&format!("Asking.curry:{line} {guilty}")), "{level} {entry}: {report}");
        assert!(shares(report, &guilty)[0] > 90.0, "{level} {entry}: {report}");
        for caller in [caller, entry] {
            assert!((90.0..=100.0).contains(&shares(report, &format!("Asking.{caller}"))[1]), "{level}: {report}");
        }
    }
}

#[test]
fn a_derived_read_has_one_row() {
    let scratch = Scratch::new();
    scratch.write("Main.curry", "data T = N Int | T :+ T deriving Read\nmain = read \"(N 1 :+ N 2) :+ N 3\" :: T");
    for level in LEVELS {
        let ending = scratch.tadka(&["profile", level, "Main.curry"]);
        assert!(top_row(ending.success()).ends_with("Main.readsPrec") && !ending.output.contains("readerForms"));
    }
}

#[test]
fn a_thunk_keeps_its_maker_through_every_kind_of_collection() {
    let source = "import Data.List (nub)\n\
        delay :: Int -> [Int]\ndelay n = map (length . nub . enumFromTo 1) (replicate n 12)\n\
        force :: [Int] -> Int\nforce [] = 0\nforce (x : xs) = x + force xs\n\
        main :: (Int, Int)\nmain = let xs = delay 300 in (length xs, force xs)\n";
    let scratch = Scratch::new();
    let [calm, stressed] = [&[][..], &["--gc-stress"]].map(|flags| {
        let ending = scratch.write("Main.curry", source).tadka(&[&["profile", "-O0", "Main.curry"], flags].concat());
        ["Main.delay", "Main.force"].map(|function| row(ending.success(), function)[2].to_string())
    });
    assert_eq!(calm, stressed);
}

#[test]
fn a_callgrind_file_has_lines_and_counts_no_recursion_twice() {
    let (scratch, source) = (Scratch::new(), kept("costs/Asking.curry"));
    let ending = scratch.tadka(&["profile", "-O0", "--main", "recursion", "--callgrind", "out", &source]);
    let text = scratch.text("out");
    let lines = Vec::from_iter(text.lines());
    for (function, line) in [("Asking.ping", "56"), ("Asking.pong", "52"), ("Asking.slow", "53")] {
        let calls = lines.windows(4).filter(|call| call[1] == format!("cfn={function}"));
        let [[file, _, _, cost]] = Vec::from_iter(calls)[..] else { panic!("{text}") };
        assert_eq!(*file, format!("cfi={source}"));
        assert_eq!(Vec::from_iter(cost.split(' ').take(2)), [line, row(ending.success(), function)[5]]);
    }
}

#[test]
fn a_leak_is_the_top_row_of_the_heap() {
    let (scratch, source) = (Scratch::new(), kept("costs/Leaking.curry"));
    for level in LEVELS {
        for (flags, code) in [(&[][..], 0), (&["--main", "endless", "--max-heap", "2M"], 4)] {
            let ending = scratch.tadka(&[&["profile", level, "--chart", "out.svg", &source], flags].concat());
            let top = top_row(&ending.output);
            assert!(ending.code == Some(code) && top.ends_with("Leaking.curry:11 Leaking.remember"), "{ending:#?}");
            assert!(top.contains(" Entry "), "{ending:#?}");
            assert!(scratch.text("out.svg").contains("<title>Leaking.remember</title>"));
        }
    }
}

#[test]
fn a_deep_stack_is_live_data_too() {
    let scratch = Scratch::new();
    scratch
        .write("Main.curry", "(<&>) :: Int -> Int -> Int\na <&> b = b - ((a + 1) <&> b)\nmain :: Int\nmain = 0 <&> 1");
    let ending = scratch.tadka(&["profile", "--max-stack", "1M", "--chart", "out.svg", "Main.curry"]);
    assert!(
        ending.code == Some(4) && top_row(&ending.output).ends_with("stack frame Main.curry:2 Main.<&>"),
        "{ending:#?}"
    );
    let svg = scratch.text("out.svg");
    assert!(svg.contains("Main.&lt;&amp;&gt;") && !svg.contains("<&>"));
}

#[test]
fn a_run_that_ends_badly_has_its_profile() {
    let scratch = Scratch::new();
    scratch.write("Main.curry", program(2000).replace("(0 ? 1)", "error \"late\""));
    for (flags, code) in [(&[][..], 1), (&["--max-steps", "500"], 4)] {
        let ending = scratch.tadka(&[&["profile", "-O0", "Main.curry"], flags].concat());
        assert!(ending.code == Some(code) && top_row(&ending.output).ends_with("Main.<&>"), "{ending:#?}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_run_and_not_the_report() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::process::Stdio;
    let scratch = Scratch::new();
    let mut command = scratch.command(&["profile", "--heap", "--main", "waiting", &kept("costs/Leaking.curry")]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _open_input = child.stdin.take();
    while !scratch.path("ready").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let ending = child.wait_with_output().unwrap();
    assert_eq!(ending.status.code(), Some(130));
    assert!(top_row(&String::from_utf8(ending.stdout).unwrap()).ends_with("Leaking.remember"));
}

#[test]
fn bench_fails_past_its_threshold_and_names_the_function() {
    let scratch = Scratch::new();
    let bench = |size, flags: &[&str]| {
        scratch.write("Main.curry", program(size)).tadka(&[&["bench", "Main.curry"], flags].concat())
    };
    bench(2000, &["--save", "base.json"]).success();
    let saved = scratch.read("base.json");
    assert_eq!(row(bench(2000, &["--baseline", "base.json"]).success(), "total")[1], "+0");
    assert!(row(bench(1000, &["--baseline", "base.json"]).success(), "<&>")[1].starts_with('-'));

    let slower = bench(2200, &["--baseline", "base.json", "--save", "base.json"]);
    assert!(slower.code == Some(1) && slower.errors.contains("more than 3%"), "{slower:?}");
    assert!(row(&slower.output, "<&>")[1].starts_with('+') && scratch.read("base.json") == saved);
    bench(2200, &["--baseline", "base.json", "--threshold", "15"]).success();
    bench(1, &["--baseline", "Main.curry"]).assert_fails(3, "tadka bench --save");

    scratch.write("marked.json", format!("\u{feff}{}", String::from_utf8(saved).unwrap().replace('\n', "\r\n")));
    bench(2000, &["--baseline", "marked.json"]).success();
    let markdown = bench(2200, &["--baseline", "base.json", "--format", "markdown"]).output;
    assert!(
        markdown.starts_with("| gate | program | instructions |") && markdown.contains("\n| FAILED | Main | "),
        "{markdown}"
    );
    assert!(markdown.contains("\n| Main.\\<\\&\\> | "), "{markdown}");
}

#[test]
fn bench_takes_several_programs_and_keeps_their_output_apart() {
    let scratch = Scratch::new();
    let source =
        "import System.Environment\nmain, other :: IO ()\nmain = getArgs >>= print\nother = mapM_ print [1 .. 9]";
    scratch.write("A.curry", source).write("B.curry", source);
    let bench = |words: &[&str]| scratch.tadka(&[&["bench", "--format", "json"], words].concat());
    let saved = bench(&["--main", "main,other", "A.curry", "B.curry", "x", "--save", "base.json", "--", "B.curry"]);
    assert_eq!(saved.errors.matches("[\"x\",\"B.curry\"]\n1\n2\n").count(), 2, "{saved:#?}");
    let names = json(&saved)["benchmarks"]
        .as_array()
        .unwrap()
        .clone()
        .into_iter()
        .map(|it| format!("{}{}", it["program"], it["entry"]));
    assert_eq!(String::from_iter(names).replace('"', ""), "AmainAotherBmainBother");

    scratch.write("B.curry", source.replace('9', "99"));
    let words = ["--main", "other", "--baseline", "base.json", "./B.curry", "A.curry", "--", "x", "B.curry"];
    let gated = bench(&words);
    let (report, rises) = (json(&gated), |benchmark: &Value| benchmark["regressions"].as_array().unwrap().len());
    assert!(gated.code == Some(1) && gated.errors.contains("in `B --main other`, instructions rose"), "{gated:#?}");
    assert!(report["passed"] == false && rises(&report["benchmarks"][0]) > 0 && rises(&report["benchmarks"][1]) == 0);
    assert_eq!(report["benchmarks"][1]["baseline"]["instructions"], report["benchmarks"][1]["instructions"]);
}

#[test]
fn a_source_after_a_program_that_reads_arguments_is_an_argument() {
    let scratch = Scratch::new();
    scratch.write("Reads.curry", "import System.Environment\nmain = getArgs >>= print").write("B.curry", "main = 1");
    let count = |words: &[&str]| {
        let ending = scratch.tadka(&[&["bench", "--format", "json"], words].concat());
        (json(&ending)["benchmarks"].as_array().unwrap().len(), ending.errors.contains("[\"B.curry\"]"))
    };
    assert_eq!(count(&["Reads.curry", "B.curry"]), (1, true));
    assert_eq!(count(&["Reads.curry", "B.curry", "--"]), (2, false));
    assert_eq!(count(&["B.curry", "Reads.curry"]), (2, false));
}

#[test]
fn a_mismatch_with_the_baseline_is_refused_by_name() {
    let scratch = Scratch::new();
    let source = |[first, second]: [&str; 2]| {
        format!(
            "{first}, {second} :: Int -> Int\n{first} n = if n < 2 then n else {second} (n - 1) + {first} (n - 2)\n\
                 {second} n = if n < 2 then 1 else {first} (n - 1) * {second} (n - 2)\nmain, other :: Int\nmain = {first} 9\nother = 1"
        )
    };
    scratch
        .write("A.curry", source(["f", "g"]))
        .write("B.curry", source(["f", "g"]))
        .write("new/A.curry", source(["p", "q"]));
    scratch.tadka(&["bench", "--save", "base.json", "A.curry"]).success();
    let saved = scratch.text("base.json");
    scratch.write("old.json", saved.replace(env!("CARGO_PKG_VERSION"), "0.0.1"));
    let cases: [(&[&str], &str); 7] = [
        (&["base.json", "B.curry"], "is of the program `A`, and not of `B`"),
        (&["base.json", "A.curry", "--main", "other"], "is of the program `A`, and not of `A --main other`"),
        (&["base.json", "new/A.curry"], "is of another program"),
        (&["base.json", "A.curry", "a b"], "other arguments for `A`: none there, and `a b` here"),
        (&["base.json", "A.curry", "-O1"], "other flags for `A`: none there, and `-O1` here"),
        (&["base.json", "A.curry", "--search", "bfs"], "`--search=bfs` here"),
        (&["old.json", "A.curry"], "is from version 0.0.1 of Tadka"),
    ];
    for (words, reason) in cases {
        scratch.tadka(&[&["bench", "--baseline"], words].concat()).assert_fails(3, reason);
        scratch.tadka(&[&["bench", "--ignore-mismatch", "--threshold", "1e6", "--baseline"], words].concat()).success();
    }
    scratch.tadka(&["build", "A.curry", "-o", "new/A.tdk"]).success();
    scratch.tadka(&["bench", "--baseline", "base.json", "-O2", "--timeout", "99", "new/A.tdk"]).success();
}

#[test]
fn a_baseline_of_the_first_release_still_gates() {
    let (scratch, baseline) = (Scratch::new(), kept("costs/released.json"));
    let same = scratch.tadka(&["bench", "--baseline", &baseline, &kept("artifacts/1/Unoptimized.tdk"), "Input.curry"]);
    let total = row(same.success(), "total");
    assert_eq!([total[1], total[3], total[5]], ["+0", "+0", "-"]);
    let slower = scratch.write("Main.curry", program(900_000)).tadka(&["bench", "--baseline", &baseline, "Main.curry"]);
    assert!(slower.code == Some(1) && slower.errors.contains("instructions rose"), "{slower:#?}");
}

#[test]
fn a_larger_power_fails_the_gate() {
    let scratch = Scratch::new();
    let bench = |exponent: u32, flag| {
        scratch.write("Main.curry", format!("main :: Bool\nmain = 3 ^ {exponent} > 0"));
        scratch.tadka(&["bench", flag, "base.json", "Main.curry"])
    };
    bench(1_100_000, "--save").success();
    let larger = bench(9_000_000, "--baseline");
    assert!(larger.code == Some(1) && larger.errors.contains("bulk words rose"), "{larger:#?}");
}

#[test]
fn bulk_words_follow_the_size_of_each_operation() {
    // Each line has an operation, and the words that it takes for a thousand in `n`.
    let operations = [
        ("long + long `seq` done", 2000),
        ("(long < other) `seq` done", 1000),
        ("popCount long `seq` done", 1000),
        ("T.replicate n (T.pack \"12345678\") `seq` done", 1000),
        ("(text == same) `seq` done", 1000),
        ("T.isInfixOf (T.pack \"xy\") text `seq` done", 1000),
        ("((text, n) =:= (same, n)) `seq` done", 1000),
        ("H.new >>= \\table -> H.insert table (n, text) ()", 1000),
        ("M.set buffer 1", 1000),
        ("U.freeze buffer >> done", 1000),
        ("T.writeFile \"out\" text", 1000),
    ];
    let arms =
        String::from_iter(operations.iter().enumerate().map(|(index, (code, _))| format!("    {index} -> {code}\n")));
    let source = format!(
        "import Data.Bits\nimport qualified Data.HashTable as H\nimport qualified Data.Text as T\n\
         import qualified Data.Text.IO as T\nimport qualified Data.Vector.Unboxed as U\n\
         import qualified Data.Vector.Unboxed.Mutable as M\nimport System.Environment\n\
         main :: IO ()\nmain = do\n  [n, operation] <- fmap (map read) getArgs\n  buffer <- M.replicate n (0 :: Int)\n  \
         let long = shiftL 1 (64 * n)\n      other = long + 1\n      text = T.replicate n (T.pack \"abcdefgh\")\n      \
         same = T.replicate (n `div` 2) (T.pack \"abcdefghabcdefgh\")\n  \
         other `seq` text `seq` same `seq` case operation of\n{arms}    _ -> done\n where done = return ()\n"
    );
    let scratch = Scratch::new();
    scratch.write("Main.curry", source).tadka(&["build", "-O0", "-Wnone", "Main.curry", "-o", "main.tdk"]).success();
    let words = |size: &str, operation: usize| {
        let ending = scratch.tadka(&["run", "--count", "main.tdk", size, &operation.to_string()]);
        ending.success();
        ending.figure("bulk_words")
    };
    let growth = |operation| words("2000", operation) - words("1000", operation);
    let preparation = growth(operations.len());
    for (index, (code, expected)) in operations.into_iter().enumerate() {
        assert_eq!(growth(index) - preparation, expected, "{code}");
    }
    let answer = scratch.tadka(&["eval", "--count", "replicate 7998 'a'"]);
    assert_eq!(answer.figure("bulk_words"), 1000);
    let unified = scratch.tadka(&["eval", "--count", "-O0", "((=:=) $## [1 .. 500]) $## [1 .. 500]"]);
    assert!(unified.figure("bulk_words") >= 1000, "{unified:#?}");
}
