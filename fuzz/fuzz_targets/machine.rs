//! Changes to the instructions of a sound artifact. What passes the verifier runs in both tiers, which must agree.

#![no_main]

#[path = "../../tests/hostile/mutation.rs"]
mod mutation;

use mutation::{CHANGE, Original};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

macro_rules! kept {
    ($($name:literal),*) => {
        vec![$(Original::new(include_bytes!(concat!("../../tests/artifacts/", $name, ".tdk")).into())),*]
    };
}

static ORIGINALS: LazyLock<Vec<Original>> = LazyLock::new(|| {
    kept![
        "1/Small",
        "1/Logic",
        "1/Numbers",
        "1/Searches",
        "1/Actions",
        "1/Rare",
        "1/Runs",
        "2/Guards",
        "2/Layouts",
        "2/Typed",
        "2/Arrays"
    ]
});
static TRIED: AtomicU64 = AtomicU64::new(0);
static PASSED: AtomicU64 = AtomicU64::new(0);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&which, changes)) = input.split_first() else { return };
    let changed = ORIGINALS[usize::from(which) % ORIGINALS.len()].changed(&changes[..changes.len().min(8 * CHANGE)]);
    let passed = PASSED.fetch_add(mutation::verify_and_run(changed).into(), Ordering::Relaxed);
    let tried = TRIED.fetch_add(1, Ordering::Relaxed) + 1;
    if tried.is_multiple_of(10_000) {
        eprintln!("{passed} of {tried} passed the verifier");
    }
});
