//! Machine instructions, counted by callgrind, for loading and running a few programs.
//!
//! `cargo bench` needs valgrind and `cargo install iai-callgrind-runner --version 0.16.1`.

use iai_callgrind::{Callgrind, LibraryBenchmarkConfig, library_benchmark, library_benchmark_group, main};
use std::path::Path;
use tadka_aot::{Goal, Options};
use tadka_format::Artifact;
use tadka_vm::{Outcome, System};

fn compile(name: &str, size: u32) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{name}.curry"));
    let goal = Goal::Expression { file: Some(tadka_aot::read_source(&path).unwrap()), text: format!("bench {size}") };
    tadka_aot::build(goal, &Options::default()).unwrap().artifact
}

fn load(name: &str, size: u32) -> Artifact {
    Artifact::from_bytes(compile(name, size)).unwrap()
}

#[library_benchmark(setup = load)]
#[bench::calls("Fib", 22)]
#[bench::thunks("Primes", 150)]
#[bench::collector("BinaryTrees", 11)]
#[bench::floats("NBody", 150)]
#[bench::choices("QueensPerm", 7)]
#[bench::unification("Last", 5000)]
fn run(artifact: Artifact) -> Vec<u8> {
    let mut system = System::captured(Vec::new());
    let report = tadka_vm::run(&artifact, &tadka_vm::Options::default(), &mut system);
    assert!(matches!(report.outcome, Outcome::Answered));
    system.captured_output()
}

#[library_benchmark(setup = compile)]
#[bench::json("Json", 5)]
fn verify(bytes: Vec<u8>) -> Artifact {
    Artifact::from_bytes(bytes).unwrap()
}

library_benchmark_group!(name = machine; benchmarks = run, verify);

// Callgrind would take each jump from one handler to the next for a call, and keep them all.
main!(
    config = LibraryBenchmarkConfig::default().tool(Callgrind::with_args(["--pop-on-jump=*::handlers::*"]));
    library_benchmark_groups = machine
);
