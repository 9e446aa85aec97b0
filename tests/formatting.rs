//! `tadka fmt`.

mod harness;

use harness::{Scratch, finish, repository, sources_below};
use std::path::Path;

/// The folders whose sources are copies, or have their layout for their point.
const UNFORMATTED: [&str; 4] = ["tests/artifacts", "tests/corpus", "tests/newcomer", "tests/warnings"];

fn formatted(name: &str, source: impl AsRef<[u8]>) -> String {
    let scratch = Scratch::new();
    scratch.write(name, source).tadka(&["fmt", name]).success();
    scratch.tadka(&["fmt", "--check", name]).success();
    scratch.text(name)
}

#[test]
fn each_sample_gets_the_style() {
    for (messy, tidy) in [("Messy.curry.txt", "Tidy.curry"), ("Messy.lcurry.txt", "Tidy.lcurry")] {
        let read = |name: &str| std::fs::read_to_string(repository("tests/formatting").join(name)).unwrap();
        assert_eq!(formatted(tidy, read(messy)), read(tidy));
    }
}

#[test]
fn the_page_shows_the_style() {
    let page = std::fs::read_to_string(repository("docs/formatting.md")).unwrap();
    let sample = page.split("```").nth(1).unwrap().strip_prefix("curry\n").unwrap();
    assert_eq!(formatted("Page.curry", sample), sample);
}

#[test]
fn the_project_is_formatted() {
    let mut sources = ["aot/front/base", "benches", "examples", "tests", "tools/c"]
        .map(repository)
        .map(|it| sources_below(&it))
        .concat();
    sources.retain(|path| !UNFORMATTED.iter().any(|folder| path.starts_with(repository(folder))));
    let mut command = Scratch::new().command(&["fmt", "--check"]);
    command.args(sources).current_dir(repository(""));
    let ending = finish(command, &[]);
    assert_eq!((ending.output.as_str(), ending.errors.as_str(), ending.code), ("", "", Some(0)));
}

#[test]
fn the_corpus_keeps_its_code_and_is_stable() {
    let (scratch, corpus) = (Scratch::new(), repository("tests/corpus"));
    let mut sources = sources_below(&corpus);
    sources.retain(|path| !path.starts_with(corpus.join("errors")));
    let name = |path: &Path| path.strip_prefix(&corpus).unwrap().to_str().unwrap().to_owned();
    sources.iter().for_each(|path| _ = scratch.write(&name(path), std::fs::read(path).unwrap()));
    let first = scratch.tadka(&["fmt", "."]);
    assert!(!first.errors.contains("cannot be formatted"), "{}", first.errors);
    assert_eq!(scratch.tadka(&["fmt", "--check", "."]).output, "");
    let visible = |bytes: Vec<u8>| {
        String::from_iter(String::from_utf8_lossy(&bytes).split(|it: char| it.is_whitespace() || it == '\u{feff}'))
    };
    for path in &sources {
        assert_eq!(visible(scratch.read(&name(path))), visible(std::fs::read(path).unwrap()), "{path:?}");
    }
}

#[test]
fn a_file_as_people_save_it_gives_the_same() {
    let (source, tidy) = ("f x =  do\n\tprint \"é\"\n\tprint x", "f x = do\n  print \"é\"\n  print x\n");
    let utf16 = Vec::from_iter(format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [source.into(), source.replace('\n', "\r\n").into(), format!("\u{feff}{source}").into(), utf16] {
        assert_eq!(formatted("A.curry", bytes), tidy);
    }
    assert_eq!(formatted("Empty.curry", "\n\n"), "");
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_done() {
    let scratch = Scratch::new();
    scratch.write("A.curry", "f  = (1\n").write("B.curry", b"g  = \"\xe9\"\n").write("C.curry", "h  = 1\n");
    let ending = scratch.tadka(&["fmt", "A.curry", "B.curry", "Missing.curry", "C.curry"]);
    for message in ["A.curry:1:", "this file is not UTF-8", "cannot read `Missing.curry`"] {
        ending.assert_fails(3, message);
    }
    assert_eq!(scratch.read("A.curry"), b"f  = (1\n");
    assert_eq!(scratch.read("B.curry"), b"g  = \"\xe9\"\n");
    assert_eq!(scratch.read("C.curry"), b"h = 1\n");
}

#[test]
fn a_check_lists_files_and_changes_none() {
    let scratch = Scratch::new();
    let ending =
        scratch.write("A.curry", "f=1\n").write("B.curry", "g = 1\n").tadka(&["fmt", "--check", "A.curry", "B.curry"]);
    assert_eq!((ending.code, ending.output.as_str()), (Some(1), "A.curry\n"));
    assert_eq!(scratch.read("A.curry"), b"f=1\n");
    assert_eq!(finish(scratch.command(&["fmt", "-"]), b"f=1").success(), "f = 1\n");
}

#[cfg(unix)]
#[test]
fn a_script_keeps_its_permissions_and_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let script = scratch.write("Script.curry", "#!/usr/bin/env tadka\nmain=1\n").path("Script.curry");
    std::fs::set_permissions(&script, PermissionsExt::from_mode(0o750)).unwrap();
    symlink(&script, scratch.path("Link.curry")).unwrap();
    scratch.tadka(&["fmt", "Link.curry"]).success();
    assert_eq!(scratch.read("Script.curry"), b"#!/usr/bin/env tadka\nmain = 1\n");
    assert!(scratch.path("Link.curry").is_symlink());
    assert_eq!(script.metadata().unwrap().permissions().mode() & 0o777, 0o750);
}
