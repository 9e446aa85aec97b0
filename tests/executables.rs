//! `tadka-run`, and the executables of `build --exe`.
//!
//! The ignored tests take a runner for another system from `TADKA_RUNNER`, the command that starts its executables from
//! `TADKA_LAUNCHER`, and its `strip` from `TADKA_STRIP`.

mod harness;

use harness::{Ending, Scratch, finish, repository};
use object::{Object, ObjectSection};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::Path;

const ECHO: &str = "import System.Environment\nmain = getArgs >>= print";
const TAG: &[u8] = b"\x89TDK-RUNNER\r\n";

fn with_echo() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Echo.curry", ECHO);
    scratch
}

fn start(scratch: &Scratch, program: impl AsRef<Path>, arguments: &[&str]) -> Ending {
    finish(scratch.other_command(&[program.as_ref()], arguments), &[])
}

fn foreign_runner() -> String {
    std::env::var("TADKA_RUNNER").expect("TADKA_RUNNER must be set")
}

#[test]
fn the_runner_ends_as_tadka_run_does() {
    let scratch = with_echo();
    scratch.write("Count.curry", "main = from 1 where from n = n ? from (n + 1 :: Int)");
    scratch
        .write("Cat.curry", "main = readFile \"absent\" >>= putStr")
        .write("None.curry", "main = head ([] :: [Int])");
    for name in ["Echo", "Count", "Cat", "None"] {
        scratch.tadka(&["build", "-Wnone", &format!("{name}.curry"), "-o", &format!("{name}.tdk")]).success();
    }
    scratch.write("cut.tdk", &scratch.read("Echo.tdk")[..100]);
    for (line, code) in [
        ("Echo.tdk a -- --first b", 0),
        ("--first 3 --search bfs Count.tdk", 0),
        ("--max-steps 100 --native off Count.tdk", 4),
        ("Cat.tdk", 1),
        ("--sandbox Cat.tdk", 1),
        ("None.tdk", 1),
        ("--jobs 0 Echo.tdk", 2),
        ("absent.tdk", 3),
        ("cut.tdk", 3),
    ] {
        let words = Vec::from_iter(line.split(' '));
        let (alone, whole) =
            (start(&scratch, harness::runner(), &words), scratch.tadka(&[&["run"], &words[..]].concat()));
        assert_eq!((alone.code, alone.output, alone.errors), (Some(code), whole.output, whole.errors), "{line}");
    }
    start(&scratch, harness::runner(), &["Echo.curry"]).assert_fails(3, "not a Tadka artifact");
    start(&scratch, harness::runner(), &[]).assert_fails(2, "Usage");
}

#[test]
fn an_executable_takes_all_arguments_and_carries_the_notices() {
    let scratch = with_echo();
    scratch.tadka(&["build", "--exe", "Echo.curry", "-o", "echo"]).success();
    let mut echo = scratch.other_command(&[scratch.path("echo")], &["--help", "a b", "--", "--notices"]);
    echo.env_clear();
    assert_eq!(finish(echo, &[]).success(), "[\"--help\",\"a b\",\"--\",\"--notices\"]\n");
    let notices = scratch.tadka(&["notices"]).success().to_owned();
    assert!(notices.contains("Mozilla Public License"));
    assert_eq!(start(&scratch, harness::runner(), &["--notices"]).success(), notices);
    assert!(String::from_utf8_lossy(&scratch.read("echo")).contains(&notices));
    assert!(scratch.read("echo").len() < fs::read(harness::binary()).unwrap().len() / 2);
}

#[test]
fn a_lone_tadka_is_its_own_runner() {
    let scratch = with_echo();
    start(&scratch, "cp", &[harness::binary().to_str().unwrap(), "lone"]).success();
    for output in ["alone", "beside_a_stranger"] {
        start(&scratch, scratch.path("lone"), &["build", "--exe", "Echo.curry", "-o", output]).success();
        assert_eq!(start(&scratch, scratch.path(output), &["run"]).success(), "[\"run\"]\n");
        scratch.write("tadka-run", "#!/bin/sh\n");
    }
}

#[test]
fn an_executable_follows_the_flags_that_it_carries() {
    let scratch = Scratch::new();
    scratch
        .write("Deep.curry", "main = loop ? 1 where loop = loop' (0 :: Int)\nloop' n = loop' (n + 1) ? failed :: Int");
    scratch.write("Cat.curry", "main = readFile \"Cat.curry\" >>= putStr");
    let build_and_start = |source: &str, flags: &[&str]| {
        scratch.tadka(&[&["build", "--exe", source, "-o", "program"], flags].concat()).success();
        start(&scratch, scratch.path("program"), &["--max-steps", "1"])
    };
    build_and_start("Deep.curry", &["--max-steps", "1000"]).assert_fails(4, "limit");
    build_and_start("Cat.curry", &["--sandbox"]).assert_fails(1, "sandbox");
    let flags = ["--search", "fair", "--jobs", "3", "--first", "1", "--jobs", "2", "--max-heap", "1G"];
    assert_eq!(build_and_start("Deep.curry", &flags).success(), "1\n");
    let info = scratch.tadka(&["info", "program"]);
    assert!(info.success().contains("\ncarried flags: --first=1 --search=fair --jobs=2 --max-heap=1G\n"), "{info:#?}");
    scratch.tadka(&["build", "--jobs", "2", "Cat.curry", "-o", "cat.tdk"]).assert_fails(2, "--exe");
}

#[test]
fn an_executable_can_be_made_of_an_artifact() {
    let (scratch, kept) = (Scratch::new(), repository("tests/artifacts/1/Small.tdk"));
    let build = ["build", "--exe", kept.to_str().unwrap(), "-o", "small"];
    scratch.tadka(&build).success();
    assert_eq!(
        start(&scratch, scratch.path("small"), &[]).success(),
        fs::read_to_string(kept.with_extension("out")).unwrap()
    );
    let mut piped = scratch.other_command(&["sh", "-c", "cat \"$1\" | \"$0\" build --exe /dev/stdin -o piped"], &[]);
    piped.arg(harness::binary()).arg(&kept);
    finish(piped, &[]).success();
    assert!(scratch.read("piped") == scratch.read("small"));
    scratch.tadka(&[&build[..], &["--strip"]].concat()).assert_fails(2, "need a source");
}

#[test]
fn info_reads_an_executable_of_the_first_release() {
    let (scratch, kept) = (Scratch::new(), repository("tests/artifacts/1/Small.tdk"));
    let artifact = fs::read(&kept).unwrap();
    scratch.write("old", [b"\x7fELF", &artifact[..], &(artifact.len() as u64).to_le_bytes(), b"TDK-EXE\n"].concat());
    let expected = format!("{}carried flags: none\n", scratch.tadka(&["info", kept.to_str().unwrap()]).success());
    assert_eq!(scratch.tadka(&["info", "old"]).success(), expected);
    assert!(scratch.tadka(&["verify", "old"]).success().contains("ok"));
    scratch.write("long", [&u64::MAX.to_le_bytes()[..], b"TDK-EXE\n"].concat());
    scratch.tadka(&["info", "long"]).assert_fails(3, "not a Tadka artifact");
}

#[test]
fn what_cannot_be_a_runner_is_refused() {
    let (scratch, runner) = (with_echo(), fs::read(harness::runner()).unwrap());
    scratch.tadka(&["build", "--exe", "Echo.curry", "-o", "loaded"]).success();
    let mark = memchr::memmem::find(&runner, TAG).unwrap();
    let mut old = runner.clone();
    old[mark + 16] = 1;
    scratch.write("old", old).write("cut", &runner[..mark + 100]).write("whole", runner);
    let new_artifact = repository("tests/artifacts/2/Patterns.tdk");
    for (runner, message) in [
        ("absent", "cannot read `absent`"),
        (".", "is not a Tadka runner"),
        ("/dev/zero", "is not a Tadka runner"),
        ("/bin/sh", "is not a Tadka runner"),
        ("loaded", "already carries a program"),
        ("cut", "cannot be used as a runner"),
        ("old", "is too old: it reads format versions up to 1, and the program has version 2"),
    ] {
        let build = ["build", "--exe", "--runner", runner, new_artifact.to_str().unwrap(), "-o", "out"];
        scratch.tadka(&build).assert_fails(3, message);
        assert!(!scratch.path("out").exists());
    }
    scratch.tadka(&["build", "--exe", "--runner", "whole", "Echo.curry", "-o", "whole"]).assert_fails(2, "own runner");
    scratch.tadka(&["build", "--runner", "whole", "Echo.curry", "-o", "out"]).assert_fails(2, "--exe");
    scratch.tadka(&["info", "whole"]).assert_fails(3, "carries no program");
    let loaded = scratch.read("loaded");
    scratch.write("half", &loaded[..mark + 100]).tadka(&["info", "half"]).assert_fails(3, "damaged");
}

/// Builds `echo.exe` on a runner, and checks it after each change.
fn check_changes(runner: &str, launcher: Option<&[String]>, changes: &[&dyn Fn(&Scratch)]) -> Scratch {
    let scratch = with_echo();
    scratch
        .tadka(&["build", "--exe", "--runner", runner, "--max-heap", "64M", "Echo.curry", "-o", "echo.exe"])
        .success();
    let info = scratch.tadka(&["info", "echo.exe"]).success().to_owned();
    assert!(info.contains("module: Echo\n") && info.contains("carried flags: --max-heap=64M\n"), "{info}");
    for change in [&[&(|_: &Scratch| ()) as &dyn Fn(&Scratch)], changes].concat() {
        change(&scratch);
        assert_eq!(scratch.tadka(&["info", "echo.exe"]).success(), info);
        if let Some(launcher) = launcher {
            let words = [launcher, &["./echo.exe".into()]].concat();
            assert_eq!(finish(scratch.other_command(&words, &["-x", "y z"]), &[]).success(), "[\"-x\",\"y z\"]\n");
        }
    }
    scratch
}

fn strip_with(tool: String) -> impl Fn(&Scratch) {
    move |scratch| {
        let before = scratch.read("echo.exe").len();
        let stripped = start(scratch, &tool, &["echo.exe"]);
        assert_eq!((stripped.success(), &*stripped.errors), ("", ""));
        assert!(scratch.read("echo.exe").len() < before);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_program_survives_strip() {
    check_changes(harness::runner().to_str().unwrap(), Some(&["env".into()]), &[&strip_with("strip".into())]);
}

#[test]
#[ignore = "needs TADKA_RUNNER, TADKA_LAUNCHER and TADKA_STRIP"]
fn a_foreign_executable_survives_strip() {
    let strip = strip_with(std::env::var("TADKA_STRIP").unwrap());
    check_changes(&foreign_runner(), Some(&harness::command_in("TADKA_LAUNCHER")), &[&strip]);
}

/// One byte after another of the headers is spoiled.
#[test]
#[ignore = "needs TADKA_RUNNER"]
fn a_foreign_runner_with_damaged_headers_causes_no_crash() {
    let (scratch, runner) = (Scratch::new(), fs::read(foreign_runner()).unwrap());
    let artifact = repository("tests/artifacts/1/Small.tdk");
    for place in (3..1200).step_by(if runner.len() < 1 << 20 { 4 } else { 44 }) {
        let mut damaged = runner.clone();
        damaged[place] ^= 0xff;
        scratch.write("damaged", damaged);
        let built =
            scratch.tadka(&["build", "--exe", "--runner", "damaged", artifact.to_str().unwrap(), "-o", "a.exe"]);
        assert!(matches!(built.code, Some(0 | 3)), "{place}: {built:#?}");
    }
}

#[test]
#[ignore = "needs TADKA_RUNNER and TADKA_LAUNCHER for Windows, openssl and osslsigncode"]
fn a_windows_executable_survives_authenticode() {
    let sign = |scratch: &Scratch, file: &str| {
        let script = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out certificate -subj /CN=test &&
            osslsigncode sign -certs certificate -key key -in $0 -out signed && mv signed $0 &&
            osslsigncode verify -CAfile certificate -in $0";
        assert!(start(scratch, "sh", &["-c", script, file]).success().contains("Signature verification: ok"));
    };
    let (launcher, signed) = (harness::command_in("TADKA_LAUNCHER"), Scratch::new());
    sign(signed.write("runner", fs::read(foreign_runner()).unwrap()), "runner");
    for runner in [&foreign_runner(), signed.path("runner").to_str().unwrap()] {
        let scratch = check_changes(runner, Some(&launcher), &[&|scratch| sign(scratch, "echo.exe")]);
        let built = scratch.tadka(&["build", "--exe", "--runner", runner, "Echo.curry", "-o", "bare"]);
        assert!(built.errors == "wrote `bare.exe`\n" && scratch.path("bare.exe").exists(), "{built:#?}");
    }
}

/// Nothing here can run it, so the signature is checked as the kernel would: it has the hash of each page before it.
#[test]
#[ignore = "needs TADKA_RUNNER and TADKA_STRIP for macOS, with a signature"]
fn a_macos_executable_is_signed_with_its_program() {
    let check_signature = |scratch: &Scratch| {
        let bytes = scratch.read("echo.exe");
        let word = |offset: usize| u32::from_be_bytes(*bytes[offset..].first_chunk().unwrap()) as usize;
        let directory = memchr::memmem::rfind(&bytes, &0xfade_0c02_u32.to_be_bytes()).unwrap();
        let (hashes, covered, page) =
            (directory + word(directory + 16), word(directory + 32), 1 << bytes[directory + 39]);
        let (start, length) =
            object::File::parse(&*bytes).unwrap().section_by_name("__tadka").unwrap().file_range().unwrap();
        assert!(word(covered) == 0xfade_0cc0 && (start + length) as usize <= covered);
        let expected = Vec::from_iter(bytes[..covered].chunks(page).flat_map(Sha256::digest));
        assert!(bytes[hashes..].starts_with(&expected));
    };
    let strip = strip_with(std::env::var("TADKA_STRIP").unwrap());
    check_changes(&foreign_runner(), None, &[&check_signature, &strip, &check_signature]);
}
