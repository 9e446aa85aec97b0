//! Any bytes, as a source file, must get a result or a message from the front end.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tadka_front::{Diagnostic, Goal, Loader, Options, Severity, Source};

struct OnlyTheBaseLibrary;

impl Loader for OnlyTheBaseLibrary {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

/// Writes each message in both forms, and says whether one is an error.
fn has_error(diagnostics: &[Diagnostic]) -> bool {
    assert!(diagnostics.iter().all(|diagnostic| !diagnostic.to_json().contains('\n')));
    diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
}

fn examine(bytes: &[u8]) {
    let is_literate = bytes.windows(3).any(|window| window == b"\n\n>");
    let file = Source { path: if is_literate { "Fuzzed.lcurry" } else { "Fuzzed.curry" }.into(), bytes: bytes.into() };
    if has_error(&tadka_front::check(file.clone(), &mut OnlyTheBaseLibrary, &Options::default())) {
        return;
    }
    let goal = Goal::Function { file, name: "main".into() };
    if let Err(diagnostics) = tadka_front::compile(goal, &mut OnlyTheBaseLibrary, &Options::default()) {
        assert!(has_error(&diagnostics));
    }
}

fuzz_target!(|bytes: &[u8]| {
    // The pipeline runs the front end on a large stack too.
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, || examine(bytes)).unwrap();
    });
});
