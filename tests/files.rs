//! Files that are written while they are read, byte-order marks, and names that are not UTF-8.

#![cfg(unix)]

mod harness;

use harness::{Ending, Scratch, finish, repository};
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Command;

const HELPERS: &str = r#"
import Data.Char (toUpper)
import System.Directory
import System.Environment
import System.IO
import System.Process

shout :: String -> String
shout = map toUpper

-- Gives out at the last line.
shoutUntil :: String -> String -> String
shoutUntil ending = concatMap (\line -> if line == "end" then ending else shout line ++ "\n") . lines

ignoring :: IO () -> IO ()
ignoring action = action `catch` \_ -> return ()

copyLines :: Handle -> Handle -> IO ()
copyLines source sink = hGetLine source >>= hPutStrLn sink . shout >> copyLines source sink
"#;

fn command(scratch: &Scratch, action: &str, flags: &[&str]) -> Command {
    scratch.write("Main.curry", format!("{HELPERS}\nmain :: IO ()\nmain = {action}\n"));
    let modules = repository("tests/externals");
    scratch.command(&[&["run", "-I", modules.to_str().unwrap()], flags, &["Main.curry"]].concat())
}

fn run(scratch: &Scratch, action: &str, flags: &[&str]) -> Ending {
    finish(command(scratch, action, flags), &[])
}

fn numbered(lines: usize) -> String {
    (0..lines).map(|number| format!("line é {number}\n")).chain(["end\n".into()]).collect()
}

fn shouted(text: &str) -> String {
    text.to_ascii_uppercase()
}

/// Runs each action on a file `f` that fits one read, and on one that fits no buffer.
#[track_caller]
fn check(actions: &[&str], code: i32, wanted: impl Fn(&str) -> String) {
    for action in actions {
        for (lines, level) in [(3, "-O0"), (3, "-O2"), (20_000, "-O2")] {
            let (scratch, text) = (Scratch::new(), numbered(lines));
            let ending = run(scratch.write("f", &text), action, &[level]);
            assert_eq!(ending.code, Some(code), "{action}: {}", ending.errors);
            assert!(scratch.read("f") == wanted(&text).as_bytes(), "{action}, at {level} on {lines} lines");
            assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2, "{action}");
        }
    }
}

#[test]
fn a_file_can_be_rewritten_from_its_own_text() {
    let actions = [
        r#"readFile "f" >>= writeFile "./f" . shout"#,
        r#"do { text <- readFile "f"; putChar (head text); writeFile "f" (shout text) }"#,
        r#"do { old <- openFile "f" ReadMode; new <- openFile "f" WriteMode; hGetContents old >>= hPutStr new . shout }"#,
        r#"withFile "f" ReadMode (\old -> withFile "f" WriteMode (\new -> ignoring (copyLines old new)))"#,
        r#"do { text <- readFile "f"; new <- openFile "f" WriteMode; hFlush new; hPutStr new (shout text) }"#,
        r#"do { text <- readFile "f"; new <- openFile "f" WriteMode; hPutStr new (shout text); prim_exitWith 0 }"#,
        r#"do { text <- readFile "f"; writeFile "f" "gone"; writeFile "f" (shout text) }"#,
        r#"ignoring (readFile "f" >>= writeFile "f" . shout >> error "afterwards")"#,
        r#"do { text <- readFile "f"; new <- openFile "f" WriteMode `catch` ioError; ignoring failed; hPutStr new (shout text) }"#,
    ];
    check(&actions, 0, shouted);
    check(&[r#"readFile "f" >>= writeFile "f" . take 4"#], 0, |_| "line".into());
}

#[test]
fn every_reader_keeps_the_old_text() {
    let action = r#"do { a <- readFile "f"; b <- readFile "f"; putChar (head b); writeFile "f" "new\n";
            c <- readFile "f"; writeFile "f" (c ++ a ++ b) }"#;
    check(&[action], 0, |text| format!("new\n{text}{text}"));
}

#[test]
fn a_lazy_text_does_not_grow_with_its_file() {
    let actions = [
        r#"readFile "f" >>= appendFile "f" . shout"#,
        r#"withFile "f" AppendMode (\end -> readFile "f" >>= hPutStr end . shout)"#,
    ];
    check(&actions, 0, |text| format!("{text}{}", shouted(text)));
}

#[test]
fn an_error_or_a_failure_leaves_the_old_text() {
    let uncaught = [
        r#"readFile "f" >>= writeFile "f" . shoutUntil (error "no")"#,
        r#"readFile "f" >>= writeFile "f" . shoutUntil failed"#,
        r#"do { text <- readFile "f"; putChar (head text); writeFile "f" (shoutUntil (error "no") text) }"#,
        r#"do { text <- readFile "f"; withFile "f" WriteMode (\new -> hPutStr new (shoutUntil (error "no") text)) }"#,
    ];
    check(&uncaught, 1, str::to_owned);
    let caught = [
        r#"ignoring (readFile "f" >>= writeFile "f" . shoutUntil (error "no"))"#,
        r#"ignoring (readFile "f" >>= writeFile "f" . shoutUntil failed) >> readFile "f" >>= writeFile "f""#,
    ];
    check(&caught, 0, str::to_owned);

    let scratch = Scratch::new();
    let endless = r#"readFile "f" >>= writeFile "f" . shoutUntil (repeat 'x')"#;
    run(scratch.write("f", numbered(3)), endless, &["--max-steps", "300000"]).assert_fails(4, "steps");
    assert_eq!(scratch.read("f"), numbered(3).as_bytes());
}

#[test]
fn a_file_that_cannot_grow_keeps_its_old_text() {
    for length in [5000, 500_000] {
        let scratch = Scratch::new();
        let goal = format!(r#"readFile "f" >>= writeFile "f" . (replicate {length} 'x' ++)"#);
        let command = scratch.write("f", "text").after_script("trap '' XFSZ; ulimit -f 2", &["eval", &goal]);
        finish(command, &[]).assert_fails(1, "cannot write");
        assert_eq!(scratch.read("f"), b"text");
    }
}

#[test]
fn a_file_larger_than_the_heap_is_rewritten_in_constant_space() {
    let (scratch, text) = (Scratch::new(), numbered(400_000));
    let action = r#"do { kept <- readFile "f"; readFile "f" >>= writeFile "f" . shout; appendFile "f" kept }"#;
    let ending = run(scratch.write("f", &text), action, &["--max-heap", "4M", "--stats"]);
    assert!(ending.success().is_empty() && ending.figure("max_live_bytes") < 1 << 20);
    assert!(scratch.read("f") == format!("{}{text}", shouted(&text)).as_bytes());
}

#[test]
fn a_rewritten_file_keeps_its_other_names_and_its_permissions() {
    for name in ["hard", "soft"] {
        let scratch = Scratch::new();
        scratch.write("f", "text");
        fs::set_permissions(scratch.path("f"), fs::Permissions::from_mode(0o640)).unwrap();
        fs::hard_link(scratch.path("f"), scratch.path("hard")).unwrap();
        symlink("f", scratch.path("soft")).unwrap();
        run(&scratch, &format!(r#"readFile "f" >>= writeFile "{name}" . shout"#), &[]).success();
        assert_eq!(["f", "hard", "soft"].map(|name| scratch.read(name)), [b"TEXT"; 3]);
        assert!(scratch.path("soft").is_symlink());
        assert_eq!(scratch.path("f").metadata().unwrap().mode() & 0o777, 0o640);
    }
}

#[test]
fn standard_input_keeps_its_text_too() {
    let scratch = Scratch::new();
    let action = r#"withFile "f" WriteMode (\new -> hFlush new >> getContents >>= hPutStr new . shout)"#;
    let mut command = command(scratch.write("f", "text"), action, &[]);
    assert!(command.stdin(fs::File::open(scratch.path("f")).unwrap()).status().unwrap().success());
    assert_eq!(scratch.read("f"), b"TEXT");
}

#[test]
fn what_is_written_can_be_seen_before_the_handle_is_closed() {
    let start = r#"readFile "f" >>= putStr; new <- openFile "f" WriteMode; hPutStr new "new""#;
    for (look, seen) in [
        (r#"readFile "f" >>= putStr"#, "old new"),
        (r#"prim_system "cat f" >> return ()"#, "old new"),
        (r#"prim_fileSize "f" >>= print"#, "old 3\n"),
        (r#"hSeek new AbsoluteSeek 1; hPutChar new 'o'; readFile "f" >>= putStr"#, "old now"),
    ] {
        assert_eq!(run(Scratch::new().write("f", "old "), &format!("do {{ {start}; {look} }}"), &[]).success(), seen);
    }
    let follows = r#"do { old <- openFile "f" ReadMode; appendFile "f" "new"; hGetContents old >>= putStr }"#;
    assert_eq!(run(Scratch::new().write("f", "old "), follows, &[]).success(), "old new");
}

/// The answers are those of PAKCS 3.3.0.
#[test]
fn one_byte_order_mark_is_dropped_from_a_file_that_is_opened() {
    let scratch = Scratch::new();
    scratch.write("twice", "\u{feff}\u{feff}a").write("alone", "\u{feff}");
    let action = r#"do { readFile "twice" >>= print; h <- openFile "alone" ReadMode; hIsEOF h >>= print;
            hSeek h AbsoluteSeek 0; hGetChar h >>= print; getLine >>= print }"#;
    let ending = finish(command(&scratch, action, &[]), "\u{feff}x\n".as_bytes());
    assert_eq!(ending.success(), "\"\\65279a\"\nTrue\n'\\65279'\n\"\\65279x\"\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf_8_keeps_its_bytes() {
    let (scratch, name) = (Scratch::new(), OsStr::from_bytes(b"caf\xe9"));
    scratch.write("d/café", "UTF-8\n");
    fs::write(scratch.path("d").join(name), "Latin-1\n").unwrap();
    let action = r#"do { prim_setCurrentDirectory "d"; [given] <- getArgs; inherited <- getEnv "OLD"; setEnv "NEW" given;
            listed <- prim_getDirectoryContents ".";
            mapM_ (\name -> readFile name >>= putStr) ("caf\233" : drop 2 listed ++ [given, inherited]);
            _ <- prim_system ("cat \"$NEW\" " ++ given); writeFile "../name" given }"#;
    let mut command = command(&scratch, action, &[]);
    command.arg(name).env("OLD", name);
    assert_eq!(finish(command, &[]).success(), "UTF-8\n".repeat(2) + &"Latin-1\n".repeat(5));
    assert_eq!(scratch.read("name"), name.as_bytes());
}

#[test]
fn a_listing_counts_against_the_heap() {
    let scratch = Scratch::new();
    for number in 0..4000 {
        scratch.write(&format!("d/{number:0>200}"), "");
    }
    let action = r#"prim_getDirectoryContents "d" >>= print . length"#;
    run(&scratch, action, &["--max-heap", "4M"]).assert_fails(4, "the heap");
    assert_eq!(run(&scratch, action, &["--max-heap", "64M"]).success(), "4002\n");
}

#[test]
#[cfg(feature = "native")]
fn the_perf_map_replaces_what_has_its_name() {
    for lay in ["echo stale >", "ln -s \"$PWD/kept\""] {
        let scratch = Scratch::new();
        scratch.write("kept", "stale\n");
        let script = format!("echo $$; rm -f /tmp/perf-$$.map; {lay} /tmp/perf-$$.map");
        let ending = finish(scratch.after_script(&script, &["eval", "--perf-map", "--native", "always", "1"]), &[]);
        let path = format!("/tmp/perf-{}.map", ending.success().lines().next().unwrap());
        let map = fs::read_to_string(&path).unwrap();
        fs::remove_file(path).unwrap();
        assert!(map.contains("<stubs>") && !map.contains("stale"), "{map}");
        assert_eq!(scratch.read("kept"), b"stale\n");
    }
}

#[test]
fn a_closed_handle_takes_no_more_characters() {
    let closing = r#"do { h <- openFile "f" WriteMode; mapM_ (hPutStr h) ["ab", "c"]; hClose h; ignoring (hPutStr h "d");
        putStr "xy"; hClose stdout; putStr "z" }"#;
    for native in ["off", "always"] {
        let scratch = Scratch::new();
        let ending = run(&scratch, closing, &["--native", native]);
        assert!(ending.code == Some(1) && ending.errors.contains("not open for writing"), "{ending:#?}");
        assert_eq!((&*ending.output, &*scratch.read("f")), ("xy", &b"abc"[..]));
    }
}

/// Each search runs its own copy of the thunk that reads the next block.
#[test]
fn searches_and_their_action_read_the_same_text() {
    let text = String::from_iter((0..5000).map(|number| format!("line {number}\n")));
    let shown = [
        "unlines (concatMap (\\row -> allValues row) (lines text))",
        "show (someValue (length text)) `seq` text",
        "head [copy | copy <- allValues (text ? text), copy == text]",
        "let f = seq (length text) id in chooseValue (set1 f ()) `seq` text",
        "let parts = allValues (take 10 text ? drop 10 text) in head parts `seq` length text `seq` concat parts",
    ];
    for shown in shown {
        let scratch = Scratch::new();
        let imports = "import Control.Search.SetFunctions\nimport Control.Search.Unsafe";
        scratch.write("Main.curry", format!("{imports}\nmain = readFile \"in.txt\" >>= \\text -> putStr ({shown})\n"));
        scratch.write("in.txt", &text);
        for flags in [&["-O0"][..], &["-O2"], &["--gc-stress", "--jobs", "2"]] {
            let ending = scratch.tadka(&[&["run"], flags, &["Main.curry"]].concat());
            assert!(ending.success() == text, "{shown} with {flags:?} loses text");
        }
    }
}
