//! Machine instructions, counted by callgrind: each benchmark program in the interpreter, some with the native tier, and
//! parts of the system alone.
//!
//! `benches/check-counts` runs this and compares the counts with `baseline.txt`.

mod sources;

use iai_callgrind::{Callgrind, EventKind, LibraryBenchmarkConfig, library_benchmark, library_benchmark_group, main};
use sources::{Modules, one_module, sized, small_sizes};
use std::process::Command;
use tadka::{CallOptions, Program, Term};
use tadka_aot::{Goal, Source};
use tadka_format::Artifact;
use tadka_vm::{Native, Outcome, System};

const QUEENS_BY_CONSTRAINTS: &str = "import CLP.FD
main = length (solveFDAll [FirstFail] rows (allC allDifferent [rows, along (+), along (-)]))
  where
    rows = take 9 (domain 1 9)
    along shift = zipWith shift rows (map fd [1 ..])
";

impl Modules {
    fn source(&self, module: &str) -> Option<Source> {
        let text = self.0.get(module)?;
        Some(Source { path: format!("{module}.curry"), bytes: text.as_bytes().into() })
    }
}

impl tadka_front::Loader for Modules {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.source(module))
    }
}

/// A benchmark program at its small size.
fn program(name: &str) -> String {
    sized(name, small_sizes()[name])
}

fn expression(text: &str) -> String {
    format!("main = {text}")
}

fn bytes(source: String) -> Vec<u8> {
    built(source, &[])
}

/// Another process compiles, since that is slow under callgrind.
fn built(source: String, flags: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Main.curry"), source).unwrap();
    let mut build = Command::new(env!("CARGO_BIN_EXE_tadka"));
    build.args(["build", "-Wnone", "Main.curry", "-o", "main.tdk"]).args(flags).current_dir(&folder);
    let status = build.status().unwrap();
    assert!(status.success());
    std::fs::read(folder.path().join("main.tdk")).unwrap()
}

fn artifact(source: String) -> Artifact {
    Artifact::from_bytes(bytes(source)).unwrap()
}

/// A small export, beside so many others that each have a function, two constants and a constructor.
fn library_bytes(others: usize) -> Vec<u8> {
    let mut source =
        String::from("small :: Int -> Maybe Int -> (Int, String)\nsmall n m = (maybe n (+ n) m, \"sum\")\n");
    let mut names = vec![String::from("small")];
    for number in 0..others {
        source += &format!(
            "data Row{number} = Row{number} String Float\nrow{number} = Row{number} \"{number}\" {number}.5\n"
        );
        names.push(format!("row{number}"));
    }
    built(source, &["--export", &names.join(",")])
}

fn library(others: usize) -> Program {
    Program::from_bytes(library_bytes(others)).unwrap()
}

fn small_arguments() -> [Term; 2] {
    [40.into(), Term::Constructor("Just".into(), vec![2.into()])]
}

fn assert_small_answer(mut answers: tadka::Answers<'_>) {
    assert_eq!((answers.next(), answers.next()), (Some(Ok(Term::Tuple(vec![42.into(), "sum".into()]))), None));
}

fn used_library(others: usize) -> Program {
    let mut program = library(others);
    assert_small_answer(program.call("small", &small_arguments()));
    program
}

fn call_budget() -> LibraryBenchmarkConfig {
    LibraryBenchmarkConfig::default().tool(Callgrind::default().hard_limits([(EventKind::Ir, 50_000)])).clone()
}

fn core(mut modules: Modules) -> tadka_core::Program {
    let goal = Goal::Function { file: modules.source("Main").unwrap(), name: "main".into() };
    tadka_front::compile(goal, &mut modules, &tadka_front::Options::default()).unwrap().program
}

fn emit(mut program: tadka_core::Program) -> Vec<u8> {
    let mut engine = tadka_core::optimize(&mut program, &tadka_core::Options::default());
    let mut module = tadka_mil::lower(&program);
    tadka_mil::optimize(&mut module, &mut engine);
    tadka_mil::emit(&module, false).unwrap()
}

fn run(artifact: &Artifact, native: Native) -> Vec<u8> {
    let mut system = System::captured(Vec::new());
    let report = tadka_vm::run(artifact, &tadka_vm::Options { native, ..Default::default() }, &mut system);
    assert!(matches!(report.outcome, Outcome::Answered));
    system.captured_output()
}

// `WordCount` is left out, since it writes files.
#[library_benchmark(setup = artifact)]
#[bench::avl_map(program("AvlMap"))]
#[bench::big_ints(program("BigInts"))]
#[bench::binary_trees(program("BinaryTrees"))]
#[bench::build_fold(program("BuildFold"))]
#[bench::calculus(program("Calculus"))]
#[bench::catalogue(program("Catalogue"))]
#[bench::census(program("Census"))]
#[bench::cent(program("Cent"))]
#[bench::fib(program("Fib"))]
#[bench::fib_nondet(program("FibNondet"))]
#[bench::fingers(program("Fingers"))]
#[bench::flights(program("Flights"))]
#[bench::formulas(program("Formulas"))]
#[bench::grammar(program("Grammar"))]
#[bench::half(program("Half"))]
#[bench::inference(program("Inference"))]
#[bench::interp(program("Interp"))]
#[bench::json(program("Json"))]
#[bench::knights(program("Knights"))]
#[bench::last(program("Last"))]
#[bench::lexer(program("Lexer"))]
#[bench::maze(program("Maze"))]
#[bench::memo(program("Memo"))]
#[bench::money(program("Money"))]
#[bench::n_body(program("NBody"))]
#[bench::nd_test(program("NdTest"))]
#[bench::orchard(program("Orchard"))]
#[bench::packer(program("Packer"))]
#[bench::peephole(program("Peephole"))]
#[bench::perm(program("Perm"))]
#[bench::pi_digits(program("PiDigits"))]
#[bench::prime_sort(program("PrimeSort"))]
#[bench::primes(program("Primes"))]
#[bench::queens_det(program("QueensDet"))]
#[bench::queens_perm(program("QueensPerm"))]
#[bench::rays(program("Rays"))]
#[bench::relations(program("Relations"))]
#[bench::resolver(program("Resolver"))]
#[bench::reverse_builtin(program("ReverseBuiltin"))]
#[bench::reverse_foldr(program("ReverseFoldr"))]
#[bench::reverse_prim(program("ReversePrim"))]
#[bench::rewrite(program("Rewrite"))]
#[bench::routes(program("Routes"))]
#[bench::schedule(program("Schedule"))]
#[bench::scripts(program("Scripts"))]
#[bench::sort(program("Sort"))]
#[bench::sudoku(program("Sudoku"))]
#[bench::sum_primes(program("SumPrimes"))]
#[bench::sum_squares(program("SumSquares"))]
#[bench::survey(program("Survey"))]
#[bench::tak(program("Tak"))]
#[bench::type_infer(program("TypeInfer"))]
#[bench::zebra(program("Zebra"))]
#[bench::starting(expression("()"))]
#[bench::collecting(expression("let kept = [1 .. 300000] in length kept + head kept"))]
#[bench::constraints(QUEENS_BY_CONSTRAINTS.into())]
#[bench::backtracking(expression("let x = anyOf [1 .. 100000] in solve (x >= 100000)"))]
fn interpret(artifact: Artifact) -> Vec<u8> {
    run(&artifact, Native::Off)
}

// All code is compiled before it runs. At these sizes, compiling is a small part of the count.
#[library_benchmark(setup = artifact)]
#[bench::avl_map(sized("AvlMap", 20_000))]
#[bench::binary_trees(sized("BinaryTrees", 16))]
#[bench::fib(sized("Fib", 30))]
#[bench::half(sized("Half", 2_500))]
#[bench::interp(sized("Interp", 800))]
#[bench::n_body(sized("NBody", 20_000))]
#[bench::primes(sized("Primes", 1_200))]
#[bench::queens_perm(sized("QueensPerm", 9))]
#[bench::relations(sized("Relations", 3_000))]
#[bench::resolver(sized("Resolver", 20))]
#[bench::rewrite(sized("Rewrite", 20))]
fn native(artifact: Artifact) -> Vec<u8> {
    run(&artifact, Native::Always)
}

// As a user runs it: hot code is found by counting steps, so this is repeatable too.
#[library_benchmark(setup = artifact)]
#[bench::json(sized("Json", 300))]
#[bench::perm(sized("Perm", 9))]
fn tiered(artifact: Artifact) -> Vec<u8> {
    run(&artifact, Native::Auto)
}

#[library_benchmark(setup = bytes)]
#[bench::json(program("Json"))]
fn load(bytes: Vec<u8>) -> Artifact {
    Artifact::from_bytes(bytes).unwrap()
}

#[library_benchmark(setup = bytes)]
#[bench::json(program("Json"))]
fn load_and_verify(bytes: Vec<u8>) -> Artifact {
    let artifact = Artifact::from_bytes(bytes).unwrap();
    artifact.verify_all().unwrap();
    artifact
}

// A whole call from Rust, with all its answers.
#[library_benchmark(config = call_budget())]
#[bench::first_beside_2000(library(2000))]
#[bench::alone(used_library(0))]
#[bench::beside_2000(used_library(2000))]
fn call(mut program: Program) -> Program {
    assert_small_answer(program.call("small", &small_arguments()));
    program
}

#[library_benchmark(config = call_budget())]
#[bench::beside_2000(used_library(2000))]
fn call_with(program: Program) -> Program {
    assert_small_answer(program.call_with("small", &small_arguments(), &CallOptions::new().capture_output()).unwrap());
    program
}

// Callgrind counts this thread alone, so the rest call the stages without the pipeline's thread.
#[library_benchmark]
#[bench::hello(one_module(expression("putStrLn \"Hello\"")))]
#[bench::json(one_module(program("Json")))]
#[bench::large(sources::large(2))]
fn front_end(modules: Modules) -> tadka_core::Program {
    core(modules)
}

#[library_benchmark(setup = core)]
#[bench::json(one_module(program("Json")))]
#[bench::large(sources::large(2))]
fn optimize_and_emit(program: tadka_core::Program) -> Vec<u8> {
    emit(program)
}

// Each at two sizes, so that the baseline shows how the cost grows.
#[library_benchmark]
#[bench::chained_functions_100(sources::chained_functions(100))]
#[bench::chained_functions_1000(sources::chained_functions(1000))]
#[bench::chained_modules_20(sources::chained_modules(20))]
#[bench::chained_modules_200(sources::chained_modules(200))]
#[bench::constant_list_100(sources::constant_list(100))]
#[bench::constant_list_1000(sources::constant_list(1000))]
#[bench::live_results_100(sources::live_results(100))]
#[bench::live_results_1000(sources::live_results(1000))]
#[bench::local_functions_100(sources::local_functions(100))]
#[bench::local_functions_1000(sources::local_functions(1000))]
#[bench::local_ring_100(sources::local_ring(100))]
#[bench::local_ring_1000(sources::local_ring(1000))]
fn compile(modules: Modules) -> Vec<u8> {
    emit(core(modules))
}

#[library_benchmark]
#[bench::entries_100(sources::prompt_entries(100))]
#[bench::entries_1000(sources::prompt_entries(1000))]
fn prompt(entries: Vec<String>) -> tadka_front::Prompt {
    let (mut no_modules, options) = (Modules(Default::default()), tadka_front::Options::default());
    let mut prompt = tadka_front::Prompt::open(None, &mut no_modules, &options).unwrap();
    for entry in entries {
        prompt.enter(&entry, &mut no_modules, &options).unwrap();
    }
    prompt
}

library_benchmark_group!(name = all; benchmarks = interpret, native, tiered, load, load_and_verify, call, call_with, front_end, optimize_and_emit, compile, prompt);

// Callgrind would take each jump from one handler to the next for a call, and keep them all.
main!(
    config = LibraryBenchmarkConfig::default().tool(Callgrind::with_args(["--cache-sim=no", "--trace-children=no", "--pop-on-jump=*::handlers::*"]));
    library_benchmark_groups = all
);
