//! Any text as MIL. What the parser and the checker accept must become an artifact, or be refused with a reason.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(mut module) = tadka_mil::parse("Fuzzed.mil", &String::from_utf8_lossy(input)) else { return };
    tadka_mil::optimize(&mut module, &mut tadka_core::Engine::new(&tadka_core::Options::default()));
    if let Ok(bytes) = tadka_mil::emit(&module, false) {
        let verdict = tadka_format::Artifact::from_bytes(bytes).and_then(|artifact| artifact.verify_all());
        verdict.unwrap_or_else(|reason| panic!("{reason}"));
    }
});
