//! Machine instructions, counted by callgrind: each benchmark program in the interpreter, and parts of the system alone.
//!
//! `benches/check-counts` runs this and compares the counts with `baseline.txt`.

use iai_callgrind::{Callgrind, LibraryBenchmarkConfig, library_benchmark, library_benchmark_group, main};
use std::path::Path;
use std::process::Command;
use tadka_aot::{Goal, Source};
use tadka_format::Artifact;
use tadka_vm::{Native, Outcome, System};

struct NoImports;

impl tadka_front::Loader for NoImports {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

/// A benchmark program at its size in `outputs.txt`.
fn program(name: &str) -> String {
    let row = include_str!("programs/outputs.txt").lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/programs/{name}.curry"));
    let size = row.unwrap().split_whitespace().next().unwrap();
    std::fs::read_to_string(path).unwrap().replace("main = bench 1", &format!("main = bench {size}"))
}

fn expression(text: &str) -> String {
    format!("main = {text}")
}

/// Another process compiles, since that is slow under callgrind.
fn bytes(source: String) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Main.curry"), source).unwrap();
    let mut build = Command::new(env!("CARGO_BIN_EXE_tadka"));
    assert!(
        build
            .args(["build", "-Wnone", "Main.curry", "-o", "main.tdk"])
            .current_dir(&folder)
            .status()
            .unwrap()
            .success()
    );
    std::fs::read(folder.path().join("main.tdk")).unwrap()
}

fn artifact(source: String) -> Artifact {
    Artifact::from_bytes(bytes(source)).unwrap()
}

fn core(source: String) -> tadka_core::Program {
    let goal = Goal::Function { file: Source { path: "Main.curry".into(), bytes: source.into() }, name: "main".into() };
    tadka_front::compile(goal, &mut NoImports, &tadka_front::Options::default()).unwrap().program
}

#[library_benchmark(setup = artifact)]
#[bench::avl_map(program("AvlMap"))]
#[bench::big_ints(program("BigInts"))]
#[bench::binary_trees(program("BinaryTrees"))]
#[bench::build_fold(program("BuildFold"))]
#[bench::cent(program("Cent"))]
#[bench::fib(program("Fib"))]
#[bench::fib_nondet(program("FibNondet"))]
#[bench::half(program("Half"))]
#[bench::interp(program("Interp"))]
#[bench::json(program("Json"))]
#[bench::last(program("Last"))]
#[bench::n_body(program("NBody"))]
#[bench::nd_test(program("NdTest"))]
#[bench::perm(program("Perm"))]
#[bench::prime_sort(program("PrimeSort"))]
#[bench::primes(program("Primes"))]
#[bench::queens_det(program("QueensDet"))]
#[bench::queens_perm(program("QueensPerm"))]
#[bench::reverse_builtin(program("ReverseBuiltin"))]
#[bench::reverse_foldr(program("ReverseFoldr"))]
#[bench::reverse_prim(program("ReversePrim"))]
#[bench::rewrite(program("Rewrite"))]
#[bench::schedule(program("Schedule"))]
#[bench::sort(program("Sort"))]
#[bench::sum_primes(program("SumPrimes"))]
#[bench::sum_squares(program("SumSquares"))]
#[bench::tak(program("Tak"))]
#[bench::type_infer(program("TypeInfer"))]
#[bench::starting(expression("()"))]
#[bench::collecting(expression("let kept = [1 .. 300000] in length kept + head kept"))]
#[bench::backtracking(expression("let x = anyOf [1 .. 100000] in solve (x >= 100000)"))]
fn interpret(artifact: Artifact) -> Vec<u8> {
    let mut system = System::captured(Vec::new());
    let report =
        tadka_vm::run(&artifact, &tadka_vm::Options { native: Native::Off, ..Default::default() }, &mut system);
    assert!(matches!(report.outcome, Outcome::Answered));
    system.captured_output()
}

#[library_benchmark(setup = bytes)]
#[bench::json(program("Json"))]
fn load(bytes: Vec<u8>) -> Artifact {
    Artifact::from_bytes(bytes).unwrap()
}

#[library_benchmark(setup = bytes)]
#[bench::json(program("Json"))]
fn load_and_verify(bytes: Vec<u8>) -> Artifact {
    Artifact::from_bytes(bytes).inspect(|artifact| artifact.verify_all().unwrap()).unwrap()
}

// Callgrind counts this thread alone, so these two call the stages without the pipeline's thread.
#[library_benchmark]
#[bench::hello(expression("putStrLn \"Hello\""))]
#[bench::json(program("Json"))]
fn front_end(source: String) -> tadka_core::Program {
    core(source)
}

#[library_benchmark(setup = core)]
#[bench::json(program("Json"))]
fn optimize_and_emit(mut program: tadka_core::Program) -> Vec<u8> {
    let mut engine = tadka_core::optimize(&mut program, &tadka_core::Options::default());
    let mut module = tadka_mil::lower(&program);
    tadka_mil::optimize(&mut module, &mut engine);
    tadka_mil::emit(&module, false).unwrap()
}

library_benchmark_group!(name = all; benchmarks = interpret, load, load_and_verify, front_end, optimize_and_emit);

// Callgrind would take each jump from one handler to the next for a call, and keep them all.
main!(
    config = LibraryBenchmarkConfig::default().tool(Callgrind::with_args(["--cache-sim=no", "--trace-children=no", "--pop-on-jump=*::handlers::*"]));
    library_benchmark_groups = all
);
