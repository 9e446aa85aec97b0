//! Times `tadka lsp` on the large program beside `tadka check`, and watches its memory. It needs Linux.
//!
//! `cargo bench --bench editor -- FOLDER` takes the program from a folder that has a `Main.curry` instead.

#[path = "../tests/editor/client.rs"]
mod client;
#[expect(dead_code, reason = "only the large program is used")]
mod sources;

use client::{Client, end_of};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const COPIES: usize = 15;
const EDITS: usize = 1000;
const EARLY_EDITS: usize = 10;
const MAIN: &str = "Main.curry";

fn tadka(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::var_os("TADKA_BINARY").unwrap_or(env!("CARGO_BIN_EXE_tadka").into()));
    command.args(arguments).current_dir(folder);
    command
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

/// The most that the server has had in memory.
fn peak_megabytes(client: &Client) -> f64 {
    let status = fs::read_to_string(format!("/proc/{}/status", client.process_id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<f64>().unwrap() / 1024.0
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[(times.len() - 1) * percent / 100]
}

fn report(what: &str, times: &mut [f64], check: f64) {
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    let [median, high, worst] = [50, 99, 100].map(|percent| percentile(times, percent));
    print!("  {what:12}");
    for (label, time) in [("median", median), ("mean", mean), ("99th percentile", high), ("worst", worst)] {
        print!("  {label} {time:6.1} ms, {:5.3}x", time / check);
    }
    println!();
}

/// With `Main` open too, each edit types a new name into a file. Every other one leaves a syntax error.
fn edit(folder: &Path, name: &str, check: f64) {
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let (mut client, original) = (Client::start(tadka(folder, &["lsp"]), folder), read(name));
    let opening = milliseconds(|| _ = client.open(MAIN, &read(MAIN)));
    println!("Editing {name}. The first diagnostics take {opening:.0} ms, {:.2}x the time of `check`", opening / check);
    client.open(name, &original);
    let (mut diagnostics, mut hovers, mut completions, mut early) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for number in 1..=EDITS {
        let start = format!("{original}\ntyped{number} argument{number} = (argument{number}, ma");
        let (text, position) = (format!("{start}in{}\n", if number % 2 == 0 { ")" } else { "" }), end_of(&start));
        diagnostics.push(milliseconds(|| {
            let found = client.set_text(name, &text);
            assert_eq!(found.iter().filter(|diagnostic| diagnostic["severity"] == 1).count(), number % 2);
        }));
        hovers.push(milliseconds(|| assert!(client.ask("hover", name, &position).unwrap()["contents"].is_object())));
        completions
            .push(milliseconds(|| assert!(client.ask("completion", name, &position).unwrap()["items"][0].is_object())));
        if number == EARLY_EDITS {
            early = peak_megabytes(&client);
        }
    }
    report("diagnostics", &mut diagnostics, check);
    report("hover", &mut hovers, check);
    report("completion", &mut completions, check);
    let late = peak_megabytes(&client);
    println!(
        "  memory        {early:.1} MB after {EARLY_EDITS} edits, {late:.1} MB after {EDITS}: {:+.0}%",
        (late / early - 1.0) * 100.0
    );
}

fn main() {
    let generated = tempfile::tempdir().unwrap();
    let folder =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).map(PathBuf::from).unwrap_or_else(|| {
            for (name, text) in sources::large(COPIES).0 {
                fs::write(generated.path().join(format!("{name}.curry")), text).unwrap();
            }
            generated.path().into()
        });
    let run = |_| milliseconds(|| assert!(tadka(&folder, &["check", MAIN]).output().unwrap().status.success()));
    let check = percentile(&mut Vec::from_iter((0..9).map(run)), 50);
    println!("`check` takes {check:.0} ms");
    let main = fs::read_to_string(folder.join(MAIN)).unwrap();
    let imported = main.lines().find_map(|line| line.strip_prefix("import qualified ")).unwrap();
    edit(&folder, MAIN, check);
    edit(&folder, &format!("{imported}.curry"), check);
}
