//! The flags that say how to run a program.

use clap::{Args, ValueEnum, value_parser};
use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;
use tadka::internal::Instance;
use tadka_format::Artifact;
use tadka_vm::{Conversion, HostFunctions, Native, Options, Strategy};

#[derive(Clone, Copy, Default, ValueEnum)]
enum NativeFlag {
    /// Compile hot code
    #[default]
    Auto,
    /// Interpret only
    Off,
    /// Compile everything before it runs
    Always,
    #[value(hide = true)]
    Mixed,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum SearchFlag {
    /// Depth first
    #[default]
    Dfs,
    /// Breadth first
    Bfs,
    /// Iterative deepening
    Ids,
    /// Also gets past a branch that loops
    Fair,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TraceFlag {
    /// Each call that matches no rule
    Failures,
    /// Each call of the program's own functions with its result, each choice and each backtrack
    Calls,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Running")]
pub struct MachineFlags {
    /// Stop after N answers
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), overrides_with = "first")]
    first: Option<u64>,
    /// The order in which to search
    #[arg(long, value_name = "ORDER", value_enum, default_value_t, overrides_with = "search")]
    pub search: SearchFlag,
    /// Search on N threads
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), overrides_with = "jobs")]
    pub jobs: Option<u16>,
    /// Search only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard, overrides_with = "shard")]
    pub shard: Option<(u32, u32)>,
    /// When to compile to machine code
    #[arg(long, value_name = "WHEN", value_enum, default_value_t, overrides_with = "native")]
    native: NativeFlag,
    /// Limit the heap to a size such as 64M or 2G [default: half of the memory]
    #[arg(long, value_name = "SIZE", value_parser = size, overrides_with = "max_heap")]
    max_heap: Option<u64>,
    /// Limit the stack [default: 1G, or a third of the memory]
    #[arg(long, value_name = "SIZE", value_parser = size, overrides_with = "max_stack")]
    max_stack: Option<u64>,
    /// Limit the calls and turns of loops
    #[arg(long, value_name = "N", overrides_with = "max_steps")]
    max_steps: Option<u64>,
    /// Limit the running time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, overrides_with = "timeout")]
    timeout: Option<Duration>,
    /// Allow no files, processes, network or environment
    #[arg(long)]
    pub sandbox: bool,
    /// Take `external` operations from a shared library
    #[arg(long = "plugin", value_name = "LIBRARY", conflicts_with = "sandbox")]
    pub plugins: Vec<PathBuf>,
    /// Report on standard error what a source program does; implies -O0
    #[arg(long, value_name = "WHAT", value_enum, overrides_with = "trace")]
    pub trace: Option<TraceFlag>,
    /// End standard error with one line of JSON on memory and search
    #[arg(long)]
    stats: bool,
    /// The same as --stats, with exact counts of instructions and allocations; implies `--native off`
    #[arg(long)]
    count: bool,
    /// Name generated code in /tmp/perf-PID.map, for profilers
    #[arg(long)]
    perf_map: bool,
    /// Collect very often, and check the heap after each collection
    #[arg(long, hide = true)]
    gc_stress: bool,
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let parts = text.split_once('/').and_then(|(part, count)| Some((part.parse::<u32>().ok()?, count.parse().ok()?)));
    let (part, count) =
        parts.filter(|&(part, count)| (1..=count).contains(&part)).ok_or("expected I/N with I from 1 to N")?;
    Ok((part - 1, count))
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(|character: char| character.is_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let scale =
        ["", "K", "M", "G", "T"].iter().position(|known| *known == unit).map(|power| 1024_f64.powi(power as i32));
    let bytes = number.parse::<f64>().ok().zip(scale).map(|(number, scale)| number * scale);
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("expected a size such as 64M or 2G")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

/// Refuses a program that could stop halfway for want of a plugin. The exports of a library may need more than its `main` does.
fn check_externals(artifact: &Artifact, functions: &HostFunctions) -> Result<(), String> {
    let Some(interface) = artifact.interface().filter(|_| !artifact.names().has_exports) else { return Ok(()) };
    let missing = interface.host_functions.iter().filter(|signature| !functions.contains_key(&signature.name));
    match &Vec::from_iter(missing.map(|signature| format!("`{}`", interface.show_signature(signature))))[..] {
        [] => Ok(()),
        missing => Err(format!("no plugin supplies {}, which the program needs; see `--plugin`", missing.join(" or "))),
    }
}

impl MachineFlags {
    fn options(&self) -> Options {
        Options {
            first: self.first,
            native: match self.native {
                NativeFlag::Auto => Native::Auto,
                NativeFlag::Off => Native::Off,
                NativeFlag::Always => Native::Always,
                NativeFlag::Mixed => Native::Mixed,
            },
            strategy: match self.search {
                SearchFlag::Dfs => Strategy::DepthFirst,
                SearchFlag::Bfs => Strategy::BreadthFirst,
                SearchFlag::Ids => Strategy::IterativeDeepening,
                SearchFlag::Fair => Strategy::Fair,
            },
            jobs: self.jobs.map_or(1, usize::from),
            shard: self.shard,
            max_heap: self.max_heap,
            max_stack: self.max_stack,
            max_steps: self.max_steps,
            timeout: self.timeout,
            interrupt: None,
            progress: std::io::stderr().is_terminal(),
            perf_map: self.perf_map,
            count: self.count,
            trace_choices: self.trace == Some(TraceFlag::Calls),
            stress: self.gc_stress,
        }
    }

    /// Makes an artifact ready to run with these flags. From now on, the process sends its output before it dies of a signal.
    pub fn instance(&self, artifact: Artifact, arguments: Vec<OsString>) -> Result<Instance, String> {
        let functions = tadka_plugin::load(&self.plugins)?;
        check_externals(&artifact, &functions)?;
        tadka_vm::process::watch_output(true);
        let mut instance = Instance::new(artifact, arguments);
        instance.options = self.options();
        instance.system.set_sandboxed(self.sandbox);
        instance.system.supply(functions, Conversion::Typed);
        Ok(instance)
    }

    pub fn wants_stats(&self) -> bool {
        self.stats || self.count
    }
}
