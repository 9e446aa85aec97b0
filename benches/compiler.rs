//! Times the compiler on a large program, and on generated ones at two sizes. It needs GNU `time`.

mod sources;

use sources::Modules;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

/// How often the large program holds each benchmark program.
const COPIES: usize = 15;
const RUNS: usize = 3;
const OUTPUT: &str = "-oMain.tdk";

/// A kind of program: its name, the smaller of its two sizes, and its source at a size.
type Shape = (&'static str, usize, fn(usize) -> Modules);

const SHAPES: [Shape; 6] = [
    ("chained functions", 1000, sources::chained_functions),
    ("chained modules", 100, sources::chained_modules),
    ("constant list", 1000, sources::constant_list),
    ("live results", 300, sources::live_results),
    ("local functions", 300, sources::local_functions),
    ("local ring", 300, sources::local_ring),
];

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// The fastest of some runs in a folder, with the file `input` as standard input.
fn measure(folder: &Path, arguments: &[&str]) -> Cost {
    let costs = (0..RUNS).map(|_| {
        let mut command = Command::new("time");
        command.args(["-f%U %S %M", "-ocost", env!("CARGO_BIN_EXE_tadka")]).args(arguments).current_dir(folder);
        command.env("TADKA_CACHE", folder.join("cache")).stdout(Stdio::null());
        command.stdin(File::open(folder.join("input")).map_or(Stdio::null(), Stdio::from));
        assert!(command.status().expect("GNU time is installed").success());
        let report = fs::read_to_string(folder.join("cost")).unwrap();
        let figures = Vec::from_iter(report.split_whitespace().map(|figure| figure.parse::<f64>().unwrap()));
        Cost { seconds: figures[0] + figures[1], megabytes: figures[2] / 1024.0 }
    });
    costs.min_by(|left, right| left.seconds.total_cmp(&right.seconds)).unwrap()
}

fn write(modules: &Modules) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in &modules.0 {
        fs::write(folder.path().join(format!("{name}.curry")), text).unwrap();
    }
    folder
}

fn report_large() {
    let modules = sources::large(COPIES);
    let (folder, lines) = (write(&modules), modules.0.values().map(|text| text.lines().count()).sum::<usize>());
    println!("A program of {lines} lines");
    for command in ["check", "build -O0", "build -O1", "build -O2", "run"] {
        let is_build = command.starts_with("build");
        let arguments = Vec::from_iter(command.split(' ').chain(["Main.curry"]).chain(is_build.then_some(OUTPUT)));
        let Cost { seconds, megabytes } = measure(folder.path(), &arguments);
        print!("  {command:18}{seconds:6.2} s{megabytes:6.0} MB");
        if is_build {
            print!(", an artifact of {} KB", fs::metadata(folder.path().join("Main.tdk")).unwrap().len() / 1024);
        }
        println!();
    }
}

fn report_growth(name: &str, size: usize, cost_at: impl Fn(usize) -> Cost) {
    let (small, large) = (cost_at(size), cost_at(10 * size));
    let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
    println!(
        "  {name:18}{size:5}: {:5.2} s{:5.0} MB. Ten times that: {time:4.1}x the time, {memory:4.1}x the memory",
        small.seconds, small.megabytes
    );
}

fn main() {
    report_large();
    println!("Growth at -O2");
    for (name, size, source) in SHAPES {
        report_growth(name, size, |size| {
            measure(write(&source(size)).path(), &["build", "-Wnone", "Main.curry", OUTPUT])
        });
    }
    report_growth("prompt entries", 1000, |size| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("input"), sources::prompt_entries(size).join("\n")).unwrap();
        measure(folder.path(), &["repl"])
    });
}
