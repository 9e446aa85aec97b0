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

/// The twins in SWI-Prolog print the same.
#[test]
fn constraint_problems() {
    let sudoku = "541792368368451729297638451623175984984326517175984632412567893859243176736819245";
    let sudoku = Vec::from_iter(sudoku.chars().map(String::from)).join(" ") + "\n";
    let problems = [
        ("Queens", None, "6", "4\n"),
        ("Sudoku", Some("sudokus.txt"), "1", &sudoku),
        ("MagicSeries", None, "4", "1 2 1 0\n2 0 2 0\n"),
        ("Golomb", None, "6", "0 1 4 10 12 17\n"),
        ("JobShop", Some("jobs.txt"), "3", "95\n"),
        ("Roster", Some("prices.txt"), "2", "0 1 3 2 0 1 0 1 0 2 3 1 14\n"),
    ];
    let (scratch, folder) = (Scratch::new(), repository("benches/constraints"));
    for (name, instance, size, expected) in problems {
        let (source, instance) = (folder.join(format!("{name}.curry")), instance.map(|file| folder.join(file)));
        for (level, native) in [("-O0", "off"), ("-O2", "always")] {
            let mut arguments = vec!["run", level, "--native", native, source.to_str().unwrap(), "--"];
            arguments.extend(instance.as_ref().map(|path| path.to_str().unwrap()));
            arguments.push(size);
            assert_eq!(scratch.tadka(&arguments).success(), expected, "{name} at {level}");
        }
    }
}
