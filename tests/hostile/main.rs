//! Damaged and hostile artifacts are refused, or run safely and alike in both tiers.
//!
//! `TADKA_SEEDS=FROM..TO cargo test --release --test hostile -- --nocapture` runs other seeds, or more.

mod mutation;

use mutation::{CHANGE, Original, mend_checksum, verify_and_run};
use std::path::Path;
use tadka_format::{Artifact, LoadError, Opcode};
use tadka_vm::{Native, Options, Outcome, System};

fn kept(name: &str) -> Vec<u8> {
    let paths = [1, 2]
        .map(|version| Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/artifacts/{version}/{name}.tdk")));
    paths.into_iter().find_map(|path| std::fs::read(path).ok()).unwrap()
}

#[test]
fn every_truncation_is_refused() {
    let bytes = kept("Logic");
    for length in 0..bytes.len() {
        assert!(matches!(Artifact::from_bytes(bytes[..length].into()), Err(LoadError::Truncated)), "{length}");
    }
}

#[test]
fn every_changed_byte_is_refused_or_runs_safely() {
    let (bytes, mut passed) = (kept("Small"), 0);
    for (index, flipped) in (0..bytes.len()).flat_map(|index| [1, 2, 0x80, 0xff].map(|flipped| (index, flipped))) {
        let mut changed = bytes.clone();
        changed[index] ^= flipped;
        assert!(Artifact::from_bytes(changed.clone()).is_err(), "the checksum misses byte {index}");
        mend_checksum(&mut changed);
        passed += usize::from(verify_and_run(changed));
    }
    assert!((1..4 * bytes.len()).contains(&passed));
}

#[test]
fn every_changed_byte_of_the_types_is_refused_or_runs_safely() {
    let (bytes, mut passed) = (kept("Typed"), 0);
    let (_, length) = Artifact::from_bytes(bytes.clone()).unwrap().section_sizes().last().unwrap();
    for index in bytes.len() - length..bytes.len() {
        for byte in [0, bytes[index] ^ 1, bytes[index].wrapping_add(2)] {
            let mut changed = bytes.clone();
            changed[index] = byte;
            mend_checksum(&mut changed);
            passed += usize::from(verify_and_run(changed));
        }
    }
    assert!((length / 2..3 * length).contains(&passed), "{passed} of {}", 3 * length);
}

#[test]
fn version_1_has_no_types() {
    let mut bytes = kept("Typed");
    bytes[8] = 1;
    assert!(matches!(Artifact::from_bytes(bytes), Err(LoadError::Invalid(reason)) if reason.starts_with("section 7")));
}

#[test]
fn changed_instructions_are_refused_or_run_safely() {
    let seeds = std::env::var("TADKA_SEEDS").unwrap_or("0..4000".into());
    let (from, to) =
        seeds.split_once("..").map(|(from, to)| (from.parse::<u64>().unwrap(), to.parse().unwrap())).unwrap();
    let originals = ["Logic", "Numbers", "Searches", "Actions", "Unoptimized", "Guards", "Layouts", "Arrays"]
        .map(|name| Original::new(kept(name)));
    let mut passed = 0;
    for seed in from..to {
        let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let changes = Vec::from_iter((0..CHANGE * (1 + seed as usize % 3)).map(|_| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 56) as u8
        }));
        let changed = originals[seed as usize % originals.len()].changed(&changes);
        let verdict = std::panic::catch_unwind(|| verify_and_run(changed));
        passed += u64::from(verdict.unwrap_or_else(|_| panic!("seed {seed}")));
    }
    println!("{passed} of {} changed artifacts passed the verifier", to - from);
    assert!(passed > (to - from) / 10, "too few reach the machine to prove much");
}

#[test]
fn a_function_of_a_large_artifact_is_refused_at_its_first_call() {
    let mut bytes = kept("Unoptimized");
    let artifact = Artifact::from_bytes(bytes.clone()).unwrap();
    let entry = artifact.tables().function(artifact.names().entry).unwrap();
    let code = u32::from_le_bytes(*bytes[28..].first_chunk().unwrap()) as usize;
    bytes[code + entry.code.start..][..3].copy_from_slice(&[Opcode::Return as u8, 0, 0]);
    mend_checksum(&mut bytes);
    let damaged = Artifact::from_bytes(bytes).expect("its code is not verified at once");
    for native in [Native::Off, Native::Always] {
        let report =
            tadka_vm::run(&damaged, &Options { native, ..Options::default() }, &mut System::captured(Vec::new()));
        assert!(matches!(report.outcome, Outcome::Refused(_)), "{:?}", report.outcome);
    }
    assert!(damaged.verify_all().is_err());
}
