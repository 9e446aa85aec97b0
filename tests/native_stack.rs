//! The interpreter runs in constant native stack.
//!
//! In a release build its handlers end in calls that the Rust compiler must turn into jumps; see `vm/build.rs`. One that
//! stays a call leaves a frame behind, so an external function then finds itself deeper in the stack than before.
//! That shows for any handler that runs even once.

mod harness;

use harness::{Scratch, repository};
use std::fs;
use std::hint::black_box;
use std::sync::mpsc;
use tadka::Term;
use tadka_format::Artifact;
use tadka_vm::{Native, Options, System};

const PROBED: &str = "
probe :: IO ()
probe external

probed :: Int -> IO ()
probed size = probe >> (const probe $!! bench size)
";

/// The address of the native stack before a benchmark program runs, and at its first answer.
fn stack_addresses(name: &str, size: i64, level: &str) -> Vec<usize> {
    let source = fs::read_to_string(repository(&format!("benches/programs/{name}.curry"))).unwrap();
    let scratch = Scratch::new();
    scratch.write("Main.curry", source + PROBED);
    scratch.tadka(&["build", level, "--export", "probed", "Main.curry", "-o", "main.tdk"]).success();
    let artifact = Artifact::from_bytes(scratch.read("main.tdk")).unwrap();

    let (sender, addresses) = mpsc::channel();
    let mut system = System::captured(Vec::new());
    let probe = move |_: &[Term]| {
        let local = 0_u8;
        sender.send(black_box(&raw const local).addr()).unwrap();
        Ok(Term::Tuple(Vec::new()))
    };
    system.define("probe", Box::new(probe));
    let options = Options { native: Native::Off, ..Options::default() };
    let answer = tadka_vm::call(&artifact, &options, &mut system, "probed", &[size.into()]).next();
    assert!(matches!(answer, Some(Ok(_))), "{name} {level}: {answer:?}");
    addresses.try_iter().collect()
}

#[test]
fn no_handler_leaves_a_frame_behind() {
    let table = fs::read_to_string(repository("benches/programs/outputs.txt")).unwrap();
    for row in table.lines().filter(|line| !line.starts_with('#')) {
        let columns: Vec<&str> = row.split_whitespace().collect();
        let name = columns[0];
        for level in ["-O0", "-O2"] {
            let addresses = stack_addresses(name, columns[1].parse().unwrap(), level);
            assert_eq!(addresses.len(), 2, "{name} {level}");
            assert_eq!(addresses[0], addresses[1], "{name} {level}: a jump was lost; see docs/embedding.md");
        }
    }
}
