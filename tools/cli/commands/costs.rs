//! `profile` and `bench`: exact costs by source function, counted in the interpreter.

use crate::execute::explain;
use crate::invocation::{Invocation, main_artifact};
use crate::messages::{Failure, Status, print};
use crate::program_file::ProgramFile;
use crate::replace;
use clap::Args;
use serde_json::{Value, json};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tadka_vm::Cost;

/// The most functions in a report.
const MOST_ROWS: usize = 30;

type Costs = BTreeMap<String, Cost>;

#[derive(Args)]
pub struct Profile {
    /// Also draw where the instructions ran, by stack
    #[arg(long, value_name = "OUT.svg")]
    flamegraph: Option<PathBuf>,
    #[command(flatten)]
    invocation: Invocation,
}

#[derive(Args)]
pub struct Bench {
    /// Write the counts to a file, as JSON
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Show the change since counts that were saved
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail if instructions or allocations rise above the baseline by more than this
    #[arg(long, value_name = "PERCENT", default_value_t = 3.0, value_parser = percent, requires = "baseline")]
    threshold: f64,
    #[command(flatten)]
    invocation: Invocation,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches('%').parse().ok().filter(|&percent| percent >= 0.0).ok_or("expected a number from 0 up")
}

fn measure(invocation: Invocation) -> Result<(tadka_vm::Profile, Status), Failure> {
    if let Some(flag) = invocation.machine.division() {
        return Err(Failure::usage(format!("costs are counted in one whole search, without `{flag}`")));
    }
    let (program, arguments) = invocation.program()?;
    let file = ProgramFile::read_into_memory(&program).map_err(Failure::refused)?;
    let artifact = main_artifact(file, invocation.compiler, &invocation.machine)?;
    let mut instance = invocation.machine.instance(artifact, arguments).map_err(Failure::refused)?;
    instance.options.profile = true;
    instance.options.count = true;
    let report = instance.run();
    let status = explain(&report, &invocation.machine);
    Ok((report.profile.unwrap_or_default(), status))
}

fn total(costs: &Costs) -> Cost {
    let sum = |field: fn(&Cost) -> u64| costs.values().map(field).fold(0, u64::saturating_add);
    Cost {
        instructions: sum(|cost| cost.instructions),
        allocations: sum(|cost| cost.allocations),
        choices: sum(|cost| cost.choices),
    }
}

/// An artifact's names may hold anything.
fn printable(name: &str) -> String {
    name.replace(char::is_control, "\u{fffd}")
}

fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    replace::file(path, bytes).map_err(Failure::cannot_write(path))
}

fn table(costs: &Costs) -> String {
    let whole = total(costs);
    let row = |name: &str, Cost { instructions, allocations, choices }: Cost| {
        let share = 100.0 * instructions as f64 / whole.instructions.max(1) as f64;
        format!("{instructions:>14} {share:>5.1}% {allocations:>13} {choices:>11}  {}\n", printable(name))
    };
    let mut rows: Vec<(&String, &Cost)> = costs.iter().collect();
    rows.sort_by_key(|(_, cost)| Reverse(cost.instructions));
    let mut text = format!("{:>14} {:>6} {:>13} {:>11}  function\n", "instructions", "share", "allocations", "choices");
    text.extend(rows.iter().take(MOST_ROWS).map(|(name, cost)| row(name, **cost)));
    if let Some(rest) = rows.get(MOST_ROWS..).filter(|rest| !rest.is_empty()) {
        let costs = rest.iter().map(|&(name, &cost)| (name.clone(), cost)).collect();
        text += &row(&format!("({} more)", rest.len()), total(&costs));
    }
    text + &row("total", whole)
}

pub fn profile(command: Profile) -> Result<Status, Failure> {
    let (profile, status) = measure(command.invocation)?;
    print(&table(&profile.functions))?;
    if let Some(path) = command.flamegraph {
        write(&path, &flame_graph(&profile)?)?;
    }
    Ok(status)
}

fn flame_graph(profile: &tadka_vm::Profile) -> Result<Vec<u8>, Failure> {
    let line = |(stack, count): (&Vec<String>, &u64)| {
        let frames = stack.iter().map(|name| printable(name).replace([';', ' '], "_"));
        format!("{} {count}", std::iter::once("program".into()).chain(frames).collect::<Vec<String>>().join(";"))
    };
    let mut lines: Vec<String> = profile.stacks.iter().map(line).collect();
    if lines.is_empty() {
        lines.push("program 1".into());
    }
    let mut options = inferno::flamegraph::Options::default();
    options.count_name = "instructions".into();
    options.deterministic = true;
    let mut svg = Vec::new();
    inferno::flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut svg)
        .map_err(|cause| Failure::error(format!("cannot draw the flame graph: {cause}")))?;
    Ok(svg)
}

pub fn bench(command: Bench) -> Result<Status, Failure> {
    let baseline = command.baseline.as_deref().map(read_baseline).transpose().map_err(Failure::refused)?;
    let (tadka_vm::Profile { functions: costs, .. }, status) = measure(command.invocation)?;
    if !matches!(status, Status::Success | Status::Chosen(0)) {
        return Ok(status);
    }
    print(&baseline.as_ref().map_or_else(|| table(&costs), |baseline| changes(baseline, &costs)))?;
    let (before, after) = (total(baseline.as_ref().unwrap_or(&costs)), total(&costs));
    for (name, before, after) in [
        ("instructions", before.instructions, after.instructions),
        ("allocations", before.allocations, after.allocations),
    ] {
        if after as f64 > before as f64 * (1.0 + command.threshold / 100.0) {
            let message = format!("{name} rose from {before} to {after}, by more than {}%", command.threshold);
            return Err(Failure::error(message));
        }
    }
    if let Some(path) = command.save {
        let entry = |cost: &Cost| json!({ "instructions": cost.instructions, "allocations": cost.allocations, "choices": cost.choices });
        let mut saved = entry(&after);
        saved["functions"] = costs.iter().map(|(name, cost)| (name.clone(), entry(cost))).collect();
        write(&path, format!("{saved:#}\n").as_bytes())?;
    }
    Ok(Status::Success)
}

fn read_baseline(path: &Path) -> Result<Costs, String> {
    let bytes = tadka_aot::read_source(path)?.bytes;
    let entry = |(name, cost): (&String, &Value)| {
        let count = |field| cost.get(field)?.as_u64();
        Some((
            name.clone(),
            Cost {
                instructions: count("instructions")?,
                allocations: count("allocations")?,
                choices: count("choices")?,
            },
        ))
    };
    let costs = |saved: Value| saved.get("functions")?.as_object()?.iter().map(entry).collect();
    serde_json::from_slice(&bytes)
        .ok()
        .and_then(costs)
        .ok_or(format!("`{}` was not written by `tadka bench --save`", path.display()))
}

/// The functions whose costs differ, the largest change first, and the totals.
fn changes(before: &Costs, after: &Costs) -> String {
    let row = |name: &str, old: Cost, new: Cost| {
        let column = |old: u64, new: u64| format!("{new:>14} {:>+13}", i128::from(new) - i128::from(old));
        format!(
            "{} {}  {}\n",
            column(old.instructions, new.instructions),
            column(old.allocations, new.allocations),
            printable(name)
        )
    };
    let cost = |costs: &Costs, name: &String| costs.get(name).copied().unwrap_or_default();
    let names: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    let mut rows: Vec<_> = names.into_iter().map(|name| (name, cost(before, name), cost(after, name))).collect();
    rows.retain(|(_, old, new)| old != new);
    rows.sort_by_key(|(_, old, new)| Reverse(old.instructions.abs_diff(new.instructions)));
    let mut text =
        format!("{:>14} {:>13} {:>14} {:>13}  function\n", "instructions", "change", "allocations", "change");
    text.extend(rows.iter().take(MOST_ROWS).map(|&(name, old, new)| row(name, old, new)));
    text + &row("total", total(before), total(after))
}
