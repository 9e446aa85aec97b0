//! Artifacts outlast the release that built them, and do not depend on where they were built.
//!
//! `tests/artifacts/N/` has artifacts of format version N, each with its output. Once that version is released they are
//! never built again. `1-primitives/` has more of version 1. `tests/artifacts/sources/` has the programs that they came
//! from. Those in its folder `primitives/` run each primitive, and were built with `-O0 -I ../externals`.

mod harness;

use harness::{Scratch, finish, repository};
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use tadka::{Program, Term};
use tadka_format::{Artifact, Instruction, Opcode, Primitive};

/// The one artifact that a Rust program must call.
const EMBEDDED: &str = "1-primitives/Host.tdk";

/// The primitives that are never the operand of [`Opcode::Primitive`], each with the instructions that stand for it.
/// A test whose branches are swapped is the opposite comparison, and counts as that.
const OWN_INSTRUCTIONS: &[(Primitive, &[Opcode])] = &[
    (Primitive::AddInt, &[Opcode::Add]),
    (Primitive::SubInt, &[Opcode::Subtract]),
    (Primitive::MulInt, &[Opcode::Multiply]),
    (Primitive::DivInt, &[Opcode::Div]),
    (Primitive::ModInt, &[Opcode::Mod]),
    (Primitive::QuotInt, &[Opcode::Quot]),
    (Primitive::RemInt, &[Opcode::Rem]),
    (Primitive::EqInt, &[Opcode::IfEqual, Opcode::IfUnequal]),
    (Primitive::LtInt, &[Opcode::IfLess]),
    (Primitive::LeInt, &[Opcode::IfAtMost]),
    (Primitive::EqChar, &[Opcode::IfCharUnequal]),
    (Primitive::LtChar, &[Opcode::IfCharLess]),
    (Primitive::LeChar, &[Opcode::IfCharAtMost]),
    (Primitive::Ord, &[Opcode::Ord]),
    (Primitive::BoxFloat, &[Opcode::BoxFloat]),
    (Primitive::UnboxFloat, &[Opcode::UnboxFloat]),
    (Primitive::AddFloat, &[Opcode::AddFloat]),
    (Primitive::SubFloat, &[Opcode::SubtractFloat]),
    (Primitive::MulFloat, &[Opcode::MultiplyFloat]),
    (Primitive::DivFloat, &[Opcode::DivideFloat]),
    (Primitive::SqrtFloat, &[Opcode::SquareRoot]),
    (Primitive::EqFloat, &[Opcode::UnlessFloatEqual]),
    (Primitive::LtFloat, &[Opcode::UnlessFloatLess]),
    (Primitive::LeFloat, &[Opcode::UnlessFloatAtMost]),
    (Primitive::IsUnbound, &[Opcode::IfCell, Opcode::UnlessCell]),
    (Primitive::Bind, &[Opcode::Bind]),
    (Primitive::Spark, &[Opcode::Spark]),
    (Primitive::Catch, &[Opcode::Catch]),
    (Primitive::Advance, &[Opcode::Advance]),
    (Primitive::Length, &[Opcode::Length]),
    (Primitive::Subslice, &[Opcode::Subslice]),
    (Primitive::SubValues, &[Opcode::Subslice]),
    (Primitive::ItemValue, &[Opcode::ItemValue]),
    (Primitive::ItemInt, &[Opcode::ItemInt]),
    (Primitive::ItemByte, &[Opcode::ItemByte]),
    (Primitive::ItemFloat, &[Opcode::ItemFloat]),
    (Primitive::GetValue, &[Opcode::ReadValue]),
    (Primitive::GetInt, &[Opcode::ReadInt]),
    (Primitive::GetByte, &[Opcode::ReadByte]),
    (Primitive::GetFloat, &[Opcode::ReadFloat]),
    (Primitive::SetValue, &[Opcode::WriteValue]),
    (Primitive::SetInt, &[Opcode::WriteInt]),
    (Primitive::SetByte, &[Opcode::WriteByte]),
    (Primitive::SetFloat, &[Opcode::WriteFloat]),
];

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repository("tests/artifacts").join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == extension)));
    assert!(!files.is_empty());
    files
}

fn kept_artifacts() -> Vec<PathBuf> {
    let versions = (1..=tadka_format::VERSION).map(|version| version.to_string());
    versions.chain(["1-primitives".into()]).flat_map(|folder| files(&folder, "tdk")).collect()
}

/// Visits each instruction with its first byte, which differs from its opcode at the start of a fused run.
fn for_each_instruction(path: &Path, mut visit: impl FnMut(&Instruction, u8)) {
    let (artifact, mut instruction, mut start) = (Artifact::open(path).unwrap(), Instruction::new(Opcode::Fail), 0);
    while let Some(end) = instruction.decode(artifact.tables().code, start) {
        visit(&instruction, artifact.tables().code[start]);
        start = end;
    }
}

#[test]
fn the_artifacts_of_every_version_run() {
    for artifact in kept_artifacts().into_iter().filter(|path| !path.ends_with(EMBEDDED)) {
        let expected = fs::read_to_string(artifact.with_extension("out")).unwrap();
        let expected_errors = fs::read_to_string(artifact.with_extension("err")).ok();
        for native in ["off", "always"] {
            let ending = Scratch::new().tadka(&["run", "--native", native, artifact.to_str().unwrap()]);
            assert_eq!(ending.success(), expected, "{}", artifact.display());
            if let Some(errors) = &expected_errors {
                assert_eq!(&ending.errors, errors, "{}", artifact.display());
            }
        }
    }
}

#[test]
fn a_kept_artifact_answers_its_host_and_calls_it() {
    let mut program = Program::load(repository("tests/artifacts").join(EMBEDDED)).unwrap();
    program.define("doubled", |arguments| match arguments {
        [Term::Int(number)] => Ok(Term::Int(number * 2)),
        other => Err(format!("{other:?}")),
    });
    let answers: Vec<Term> = program.call("doubledTwice", &[5.into()]).collect::<Result<_, _>>().unwrap();
    assert_eq!(answers, [Term::List(vec![10.into(), 20.into()])]);
}

#[test]
fn the_kept_artifacts_have_every_instruction() {
    let mut missing = BTreeSet::from_iter(Opcode::ALL.iter().map(|&opcode| opcode as u8));
    missing.extend(tadka_format::FUSED.iter().map(|row| row.opcode));
    for path in kept_artifacts() {
        for_each_instruction(&path, |instruction, first_byte| {
            missing.remove(&(instruction.opcode as u8));
            missing.remove(&first_byte);
        });
    }
    assert!(missing.is_empty(), "no kept artifact has {missing:x?}");
}

#[test]
fn the_kept_artifacts_have_every_primitive() {
    let mut missing = BTreeSet::from_iter(Primitive::ALL.iter().map(|primitive| primitive.name()));
    for path in kept_artifacts() {
        for_each_instruction(&path, |instruction, _| {
            let rows = OWN_INSTRUCTIONS.iter().filter(|(_, opcodes)| opcodes.contains(&instruction.opcode));
            for primitive in rows.map(|&(primitive, _)| primitive).chain(instruction.primitive()) {
                missing.remove(primitive.name());
            }
        });
    }
    assert!(missing.is_empty(), "no kept artifact has {missing:?}");
}

#[test]
fn the_sandbox_refuses_each_primitive_that_is_not_harmless() {
    let refused = Vec::from_iter(Primitive::ALL.iter().filter(|primitive| !primitive.access().is_harmless()));
    assert!(!refused.is_empty());
    for primitive in refused {
        // The empty string names no file, variable or command, in case the sandbox lets it through.
        let operands = vec!["`[]`"; primitive.params().len()].join(", ");
        let call = format!("result! <- prim {} ({operands})", primitive.name());
        let scratch = Scratch::new();
        scratch.write("Call.mil", format!("function main\n  start ():\n    {call}\n    return `[]`\n"));
        for native in ["off", "always"] {
            let ending = scratch.tadka(&["run", "--sandbox", "--native", native, "Call.mil"]);
            assert!(ending.code == Some(1) && ending.errors.contains("sandbox"), "{}: {ending:#?}", primitive.name());
        }
    }
}

#[test]
fn an_artifact_has_the_lowest_version_that_holds_it() {
    for (source, version) in [("Numbers", 1), ("Patterns", 2)] {
        let (scratch, source) = (Scratch::new(), repository(&format!("tests/artifacts/sources/{source}.curry")));
        scratch.tadka(&["build", "-O1", source.to_str().unwrap(), "-o", "new.tdk"]).success();
        assert!(scratch.tadka(&["info", "new.tdk"]).success().starts_with(&format!("format version: {version}\n")));
    }
}

#[test]
fn a_primitive_is_refused_in_a_version_that_lacks_it() {
    let (scratch, mut bytes) = (Scratch::new(), fs::read(repository("tests/artifacts/2/Patterns.tdk")).unwrap());
    bytes[8] = 1;
    scratch.write("old.tdk", bytes).tadka(&["verify", "old.tdk"]).assert_fails(3, "newer than the format version");
}

/// Builds each source where it lies, and again from a copy in another folder with the compiler that these words start.
fn assert_same_bytes(compiler: &[impl AsRef<OsStr>]) {
    let plain = files("sources", "curry").into_iter().map(|source| (source, "-O2"));
    let others = [("Logic", "-O0"), ("Actions", "--strip")]
        .map(|(name, flag)| (repository(&format!("tests/artifacts/sources/{name}.curry")), flag));
    for (source, flag) in plain.chain(others) {
        let (scratch, copy) = (Scratch::new(), format!("elsewhere/{}", source.file_name().unwrap().display()));
        scratch.write(&copy, fs::read(&source).unwrap());
        scratch.tadka(&["build", flag, source.to_str().unwrap(), "-o", "here.tdk"]).success();
        finish(scratch.other_command(compiler, &["build", flag, &copy, "-o", "there.tdk"]), &[]).success();
        assert!(scratch.read("here.tdk") == scratch.read("there.tdk"), "{flag} {}", source.display());
    }
}

#[test]
fn another_folder_gives_the_same_bytes() {
    assert_same_bytes(&[harness::binary()]);
}

/// `TADKA_FOREIGN_COMPILER` is a command that is called as `COMMAND build FLAG FILE -o OUT`, with relative paths.
#[test]
#[ignore = "needs TADKA_FOREIGN_COMPILER"]
fn a_foreign_compiler_gives_the_same_bytes() {
    assert_same_bytes(&harness::command_in("TADKA_FOREIGN_COMPILER"));
}
