//! How `tadka` and `tadka-run` begin and end.

use crate::carried::{self, Carried};
use crate::execute::execute;
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status};
use clap::Parser;
use std::process::ExitCode;
use tadka_format::Artifact;
use tadka_vm::process;

#[global_allocator]
static ALLOCATOR: process::Allocator = process::Allocator;

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    machine: MachineFlags,
}

/// Runs the program that this executable carries, or with none obeys the command line.
pub fn run_process(obey_command_line: fn() -> Result<Status, Failure>) -> ExitCode {
    process::spare_address_space();
    anstyle_query::windows::enable_ansi_colors();
    let outcome = carried::own_section().map_or_else(obey_command_line, run_carried);
    let status = outcome.unwrap_or_else(Failure::report);
    process::obey_signal();
    status.into()
}

/// All arguments are the program's.
fn run_carried(section: &[u8]) -> Result<Status, Failure> {
    let damaged = || Failure::refused("this executable is damaged; build or copy it again".into());
    let Carried { flags, artifact } = Carried::from_section(section).ok_or_else(damaged)?;
    let artifact = Artifact::from_bytes(artifact).map_err(|reason| Failure::refused(reason.to_string()))?;
    let machine = if flags.is_empty() { MachineFlags::default() } else { parse(&flags)? };
    execute(artifact, &machine, std::env::args_os().skip(1).collect())
}

fn parse(flags: &[String]) -> Result<MachineFlags, Failure> {
    let unknown = |_| Failure::usage(format!("this executable's runner cannot follow the flags `{}`", flags.join(" ")));
    let mut machine = Flags::try_parse_from(flags).map_err(unknown)?.machine;
    // The working folder must not choose the code that runs.
    for plugin in machine.plugins.iter_mut().filter(|plugin| plugin.is_relative()) {
        let lost =
            |cause| Failure::refused(format!("cannot find this executable, beside which its plugins lie: {cause}"));
        *plugin = std::env::current_exe().map_err(lost)?.with_file_name(&plugin);
    }
    Ok(machine)
}
