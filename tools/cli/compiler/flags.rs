//! The flags for compiling, and the options that they and the environment give.

use crate::cache::Cache;
use crate::machine_flags::{MachineFlags, SearchFlag, TraceFlag};
use crate::messages::Failure;
use crate::preprocessors::PreprocessorFlags;
use clap::builder::PossibleValuesParser;
use clap::{Args, value_parser};
use std::path::PathBuf;
use tadka_aot::{Options, Trace};

#[derive(Args)]
pub struct WarningFlags {
    /// Switch warnings off: `-Wnone` for all, `-Wno-NAME` for one kind
    #[arg(short = 'W', value_name = "SWITCH")]
    pub switches: Vec<String>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Compiling")]
pub struct CompilerFlags {
    /// No optimization (0), local rewrites (1), or everything (2)
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, overrides_with = "level")]
    #[arg(value_parser = value_parser!(u8).range(0..=2))]
    level: u8,
    /// Look for imports here, after the program's own folder and before CURRYPATH
    #[arg(short = 'I', value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// Leave this `external` operation to a plugin [default: those of each --plugin]
    #[arg(long = "external", value_name = "NAME", value_delimiter = ',')]
    externals: Vec<String>,
    #[command(flatten)]
    pub preprocessors: PreprocessorFlags,
    /// Leave out an optimizer pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(tadka_aot::PASSES.iter().copied()))]
    disable: Vec<String>,
    /// Print each rewrite on standard error
    #[arg(long)]
    trace_rules: bool,
    /// Show each rewrite of a function on standard error, with the code before and after
    #[arg(long, value_name = "FUNCTION")]
    derivation: Option<String>,
    /// Stop optimizing after N rewrites
    #[arg(long, value_name = "N")]
    opt_fuel: Option<u64>,
    /// Neither read nor write the cache of compiled programs
    #[arg(long)]
    no_cache: bool,
    /// Run the Core checker after each pass
    #[arg(long, hide = true)]
    check_passes: bool,
}

impl CompilerFlags {
    /// There is none for flags that ask for the optimizer's work itself, and not only for its result.
    pub fn cache(&self) -> Option<Cache> {
        (!self.no_cache && !self.trace_rules && self.derivation.is_none() && !self.check_passes).then(Cache::open)?
    }

    pub fn options(self) -> Options {
        let optimization = tadka_aot::Optimization {
            level: self.level,
            disabled: self.disable,
            trace: self.trace_rules,
            fuel: self.opt_fuel,
            check: self.check_passes,
        };
        let import_folders = with_curry_path(self.import_folders);
        Options {
            optimization,
            import_folders,
            preprocessors: self.preprocessors.allowed(),
            externals: self.externals,
            derivation: self.derivation,
            ..Default::default()
        }
    }
}

impl MachineFlags {
    /// Adds what running with these flags asks of the compiler.
    pub fn compiling(&self, mut options: Options) -> Result<Options, Failure> {
        // These orders go by the depth of each answer. The parts of a divided search have no order, and must share one tree.
        if !matches!(self.search, SearchFlag::Dfs) && self.division().is_none() {
            options.optimization.disabled.push("prune".into());
        }
        let trace = self.trace.map(|flag| if flag == TraceFlag::Calls { Trace::Calls } else { Trace::Failures });
        with_plugins(Options { trace, ..options }, &self.plugins)
    }

    /// The flag that divides the search, if one does.
    pub fn division(&self) -> Option<&'static str> {
        let jobs = self.jobs.is_some_and(|jobs| jobs > 1).then_some("--jobs");
        jobs.or(self.shard.map(|_| "--shard"))
    }
}

/// Leaves to plugins the operations that they supply, unless the options name those already. The names are all that a
/// compiled program, and so the cache, knows of a plugin.
pub fn with_plugins(mut options: Options, plugins: &[PathBuf]) -> Result<Options, Failure> {
    if options.externals.is_empty() {
        options.externals = tadka_plugin::load(plugins).map_err(Failure::refused)?.keys().cloned().collect();
        options.externals.sort();
    }
    Ok(options)
}

/// These folders, and then those of `CURRYPATH`.
pub fn with_curry_path(mut import_folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let setting = std::env::var_os("CURRYPATH").unwrap_or_default();
    import_folders.extend(std::env::split_paths(&setting).filter(|folder| !folder.as_os_str().is_empty()));
    import_folders
}

/// The options for a program that is run at once, which shows errors only.
pub fn without_warnings(options: Options) -> Options {
    Options { warnings: vec!["none".into()], ..options }
}
