//! Any bytes, as a `.fcy` file, must get a message or well-formed Core from the front end.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tadka_front::{Goal, Loader, Options, Severity, Source};

struct OnlyTheBaseLibrary;

impl Loader for OnlyTheBaseLibrary {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

fn examine(bytes: &[u8]) {
    let goal = Goal::Function { file: Source { path: "Fuzzed.fcy".into(), bytes: bytes.into() }, name: "main".into() };
    match tadka_front::compile(goal, &mut OnlyTheBaseLibrary, &Options::default()) {
        Ok(compiled) => tadka_core::check(&compiled.program).unwrap(),
        Err(errors) => {
            assert!(errors.iter().any(|error| error.severity() == Severity::Error && !error.render(false).is_empty()))
        }
    }
}

fuzz_target!(|bytes: &[u8]| {
    // The pipeline runs the front end on a large stack too.
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, || examine(bytes)).unwrap();
    });
});
