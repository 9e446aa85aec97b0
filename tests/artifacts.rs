//! Artifacts outlast the release that built them, and do not depend on where they were built.
//!
//! `tests/artifacts/N/` has artifacts of format version N, each with its output. Once that version is released they are
//! never built again. `tests/artifacts/sources/` has the programs that they came from.

mod harness;

use harness::{Scratch, finish, repository};
use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use tadka_format::{Artifact, Instruction, Opcode};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository("tests/artifacts").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == extension)));
    assert!(!files.is_empty());
    files
}

#[test]
fn the_artifacts_of_every_version_run() {
    for artifact in (1..=tadka_format::VERSION).flat_map(|version| files(&version.to_string(), "tdk")) {
        let expected = fs::read_to_string(artifact.with_extension("out")).unwrap();
        for native in ["off", "always"] {
            let ending = Scratch::new().tadka(&["run", "--native", native, artifact.to_str().unwrap()]);
            assert_eq!(ending.success(), expected, "{}", artifact.display());
        }
    }
}

#[test]
fn the_kept_artifacts_have_every_instruction() {
    let mut missing = BTreeSet::from_iter(Opcode::ALL.iter().map(|&opcode| opcode as u8));
    missing.extend(tadka_format::FUSED.iter().map(|row| row.opcode));
    for path in (1..=tadka_format::VERSION).flat_map(|version| files(&version.to_string(), "tdk")) {
        let (artifact, mut instruction, mut start) =
            (Artifact::open(&path).unwrap(), Instruction::new(Opcode::Fail), 0);
        while let Some(end) = instruction.decode(artifact.tables().code, start) {
            missing.remove(&(instruction.opcode as u8));
            missing.remove(&artifact.tables().code[start]);
            start = end;
        }
    }
    assert!(missing.is_empty(), "no kept artifact has {missing:x?}");
}

#[test]
fn an_artifact_has_the_lowest_version_that_holds_it() {
    for (source, version) in [("Logic", 1), ("Patterns", 2)] {
        let (scratch, source) = (Scratch::new(), repository(&format!("tests/artifacts/sources/{source}.curry")));
        scratch.tadka(&["build", source.to_str().unwrap(), "-o", "new.tdk"]).success();
        assert!(scratch.tadka(&["info", "new.tdk"]).success().starts_with(&format!("format version: {version}\n")));
    }
}

#[test]
fn a_primitive_is_refused_in_a_version_that_lacks_it() {
    let (scratch, mut bytes) = (Scratch::new(), fs::read(repository("tests/artifacts/2/Patterns.tdk")).unwrap());
    bytes[8] = 1;
    scratch.write("old.tdk", bytes).tadka(&["verify", "old.tdk"]).assert_fails(3, "newer than the format version");
}

/// Builds each source where it lies, and again from a copy in another folder with the command that `other` gives.
fn assert_same_bytes(other: impl Fn(&Scratch, &[&str]) -> std::process::Command) {
    for source in files("sources", "curry") {
        let (scratch, copy) = (Scratch::new(), format!("elsewhere/{}", source.file_name().unwrap().display()));
        scratch.write(&copy, fs::read(&source).unwrap());
        scratch.tadka(&["build", source.to_str().unwrap(), "-o", "here.tdk"]).success();
        finish(other(&scratch, &["build", &copy, "-o", "there.tdk"]), &[]).success();
        assert!(scratch.read("here.tdk") == scratch.read("there.tdk"), "{}", source.display());
    }
}

#[test]
fn another_folder_gives_the_same_bytes() {
    assert_same_bytes(Scratch::command);
}

#[test]
#[ignore = "needs TADKA_EMULATED, the command that runs a Tadka for another processor"]
fn an_emulated_processor_gives_the_same_bytes() {
    let words = shlex::split(&std::env::var("TADKA_EMULATED").unwrap()).unwrap();
    assert_same_bytes(|scratch, arguments| {
        let mut command = std::process::Command::new(&words[0]);
        command.args(&words[1..]).args(arguments).current_dir(scratch.path(""));
        command
    });
}
