//! `profile`.

use super::heap::History;
use super::{callgrind, chart, flame_graph, functions, prepare, write};
use crate::execute::{GRACE, explain};
use crate::invocation::Invocation;
use crate::messages::{Failure, Status, print, say};
use crate::program_file::ProgramFile;
use clap::Args;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;
use tadka::internal::Instance;
use tadka_vm::{Outcome, Report, Watch, process};

/// As a shell reports a command that Ctrl-C has ended.
const INTERRUPTED: Status = Status::Chosen(130);

#[derive(Args)]
pub struct Profile {
    /// The function to run
    #[arg(long, value_name = "NAME", default_value = "main")]
    main: String,
    /// Also draw the instructions by chain of calls
    #[arg(long, value_name = "OUT.svg")]
    flamegraph: Option<PathBuf>,
    /// Also write the costs by line and by call, in Callgrind's format
    #[arg(long, value_name = "OUT")]
    callgrind: Option<PathBuf>,
    /// Show the live data, and who made them, instead of the costs
    #[arg(long)]
    heap: bool,
    /// Also draw the live data over time; implies --heap
    #[arg(long, value_name = "OUT.svg")]
    chart: Option<PathBuf>,
    #[command(flatten)]
    invocation: Invocation,
}

/// Runs the program so that Ctrl-C and the time limit end the run and not the process, even while it waits for input.
fn run_to_report(instance: &mut Instance, takes_censuses: bool) -> Result<Report, Failure> {
    let interrupt = Arc::new(AtomicBool::new(false));
    process::flag_interrupt(interrupt.clone())
        .map_err(|cause| Failure::error(format!("cannot watch for Ctrl-C: {cause}")))?;
    let (start, timeout, flag) = (Instant::now(), instance.options.timeout, interrupt.clone());
    let is_overdue = move || timeout.is_some_and(|timeout| start.elapsed() > timeout.saturating_add(GRACE));
    let heartbeat = move || _ = flag.fetch_or(is_overdue(), Ordering::Relaxed);
    instance.system.set_watch(Watch { interrupt: interrupt.clone(), heartbeat: Some(Arc::new(heartbeat)) });
    instance.options.interrupt = Some(interrupt);
    let mut report = tadka_vm::profile(&instance.artifact, &instance.options, takes_censuses, &mut instance.system);
    if matches!(report.outcome, Outcome::Interrupted(_)) && is_overdue() {
        report.outcome = Outcome::Limit("the running time has reached its limit".into());
    }
    Ok(report)
}

pub fn profile(command: Profile) -> Result<Status, Failure> {
    let (invocation, shows_heap) = (&command.invocation, command.heap || command.chart.is_some());
    let (program, arguments) = invocation.program()?;
    let file = ProgramFile::read_into_memory(&program).map_err(Failure::refused)?;
    let source = if let ProgramFile::Source(source) = &file { PathBuf::from(&source.path) } else { program };
    process::watch_output(false);
    let mut instance = prepare(invocation, file, &command.main, arguments)?;
    let report = run_to_report(&mut instance, shows_heap)?;
    let status = explain(&report, &invocation.machine);
    let profile = report.profile.unwrap_or_default();
    let history = History::of(&profile, &instance.artifact, report.stats.instructions.unwrap_or(0));
    print(&match &history {
        Some(history) => history.text(),
        None if shows_heap => "The run was too short for a census of its heap.".into(),
        None => functions::table(&functions::rows(&profile)).text(),
    })?;
    if profile.is_shortened && !shows_heap {
        say("note: there were too many chains of calls to keep apart, so some totals are too low; own costs are exact");
    }
    if let Some(path) = command.flamegraph {
        write(&path, flame_graph::svg(&profile)?)?;
    }
    if let Some(path) = command.callgrind {
        write(&path, callgrind::text(&profile, &source))?;
    }
    if let Some(path) = command.chart {
        write(&path, chart::svg(history.as_ref()))?;
    }
    Ok(if matches!(report.outcome, Outcome::Interrupted(_)) { INTERRUPTED } else { status })
}
