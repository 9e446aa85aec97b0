//! Each benchmark gives the right output at a small size.

mod harness;

use harness::{Scratch, repository};
use sha2::{Digest, Sha256};
use std::fs;

fn check_outputs(level: &str) {
    let table = fs::read_to_string(repository("benches/programs/outputs.txt")).unwrap();
    let rows: Vec<&str> = table.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(rows.len() + 1, fs::read_dir(repository("benches/programs")).unwrap().count(), "a row for each program");
    let mut faults = Vec::new();
    for row in rows {
        let [name, size, digest] = row.split_whitespace().collect::<Vec<_>>()[..] else { panic!("bad row: {row}") };
        let source = fs::read_to_string(repository(&format!("benches/programs/{name}.curry"))).unwrap();
        let scratch = Scratch::new();
        scratch.write("Sized.curry", source.replace("main = bench 1", &format!("main = bench {size}")));
        let ending = scratch.tadka(&["run", level, "--check-passes", "Sized.curry"]);
        let mut lines: Vec<&str> = ending.output.split_inclusive('\n').collect();
        lines.sort_unstable();
        if ending.code != Some(0) || format!("{:x}", Sha256::digest(lines.concat())) != digest {
            faults.push(format!("{name}: exit {:?}\n{:.200}{:.600}", ending.code, ending.output, ending.errors));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn unoptimized() {
    check_outputs("-O0");
}

#[test]
fn locally_optimized() {
    check_outputs("-O1");
}

#[test]
fn optimized() {
    check_outputs("-O2");
}
