//! Any bytes as an artifact. The checksum is mended, or nothing would get past it.

#![no_main]

#[allow(dead_code, reason = "the other target changes instructions")]
#[path = "../../tests/hostile/mutation.rs"]
mod mutation;

use tadka_format::Artifact;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut bytes = input.to_vec();
    mutation::mend_checksum(&mut bytes);
    if let Ok(artifact) = Artifact::from_bytes(bytes.clone()) {
        (0..artifact.tables().code.len()).for_each(|offset| _ = artifact.places().chain(offset).count());
        tadka_format::disassemble(&artifact);
        mutation::verify_and_run(bytes);
    }
});
