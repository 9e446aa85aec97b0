//! The machine runs on a host that has no operating system: all that it needs comes through `tadka_vm::Host`.

mod harness;

use harness::Scratch;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use tadka_format::{Artifact, Primitive};
use tadka_vm::{Clock, Datum, Host, Options, Outcome, Stop};

/// It keeps what is written, has no files and no threads, and its clock gains an hour each time that it is read.
#[derive(Default)]
struct Bare {
    output: String,
    memory: Option<u64>,
}

impl Host for Bare {
    fn call(&mut self, primitive: Primitive, operands: &[Datum], _: usize) -> Result<Datum, Stop> {
        match (primitive, operands) {
            (Primitive::GetLine, _) => Ok(Datum::Text("typed".into())),
            (Primitive::PutChar, &[_, Datum::Char(code)]) => {
                self.output.extend(char::from_u32(code));
                Ok(Datum::Unit)
            }
            _ => Err(Stop::Raise(format!("no {}", primitive.name()))),
        }
    }

    fn write_answer(&mut self, answer: &str) -> Result<(), Stop> {
        self.output += &format!("{answer}\n");
        Ok(())
    }

    fn clock(&self) -> Clock {
        static HOURS: AtomicU64 = AtomicU64::new(0);
        || Duration::from_secs(3600 * HOURS.fetch_add(1, Ordering::Relaxed))
    }

    fn memory_size(&self) -> Option<u64> {
        self.memory
    }
}

fn run(source: &str, options: &Options, mut host: Bare) -> (Outcome, String) {
    let scratch = Scratch::new();
    scratch.write("Main.curry", source);
    scratch.tadka(&["build", "Main.curry", "-o", "main.tdk"]).success();
    let artifact = Artifact::from_bytes(scratch.read("main.tdk")).unwrap();
    (tadka_vm::run(&artifact, options, &mut host).outcome, host.output)
}

fn is_limit(outcome: &Outcome, start: &str) -> bool {
    matches!(outcome, Outcome::Limit(message) if message.starts_with(start))
}

#[test]
fn input_output_and_errors_are_the_hosts() {
    let source = "main = getLine >>= putStrLn . reverse >> (readFile \"Main.curry\" >>= putStr) `catch` print";
    let (outcome, output) = run(source, &Options::default(), Bare::default());
    assert_eq!(outcome, Outcome::Answered);
    assert!(output.starts_with("depyt\n") && output.contains("no openFile"), "{output}");
}

#[test]
fn the_heap_and_the_stack_grow_in_the_hosts_pages() {
    let source = "main = let xs = [1 .. 500000 :: Int] in foldr (+) 0 xs ? length xs";
    assert_eq!(run(source, &Options::default(), Bare::default()), (Outcome::Answered, "125000250000\n500000\n".into()));
}

#[test]
fn the_hosts_memory_sets_the_limit() {
    let source = "main = let xs = [1 .. 3000000 :: Int] in length xs + xs !! 2999999";
    assert_eq!(run(source, &Options::default(), Bare::default()), (Outcome::Answered, "6000000\n".into()));
    let (outcome, _) = run(source, &Options::default(), Bare { memory: Some(64 << 20), ..Bare::default() });
    assert!(is_limit(&outcome, "the heap"), "{outcome:?}");
}

#[test]
fn the_hosts_clock_ends_the_run() {
    let options = Options { timeout: Some(Duration::from_secs(100 * 3600)), ..Options::default() };
    let (outcome, _) = run("main = length [1 :: Int ..]", &options, Bare::default());
    assert!(is_limit(&outcome, "the running time"), "{outcome:?}");
}

#[test]
fn a_host_need_not_have_threads() {
    let (outcome, output) = run("main = True ? False", &Options { jobs: 2, ..Options::default() }, Bare::default());
    assert_eq!((outcome, output), (Outcome::Limit("this host has no threads".into()), String::new()));
}
