//! The command line's grammar and help.

use crate::costs::{Bench, Profile};
use crate::machine_flags::MachineFlags;
use crate::package::commands::{Add, Install, New};
use crate::prompt::Repl;
use crate::properties::Test;
use clap::builder::PossibleValuesParser;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, value_parser};
use clap_complete::Shell;
use std::ffi::OsString;
use std::path::PathBuf;

const EXIT_CODES: &str = "\
Example:
  tadka run examples/Queens.curry

Exit codes:
  0  at least one answer, or `main` finished
  1  a run-time error, or no answer
  2  wrong usage
  3  a source file or artifact is missing or was refused
  4  a limit was reached";

/// Compiles and runs Curry programs
#[derive(Parser)]
#[command(name = "tadka", version, after_help = EXIT_CODES)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run `main`, or print each of its answers if it is not an IO action
    #[command(after_help = "Example:\n  tadka run --first 1 examples/Queens.curry")]
    Run(Run),
    /// Print each answer of an expression
    #[command(after_help = "Example:\n  tadka eval 'xs ++ ys =:= [1, 2] where xs, ys free'")]
    Eval(Eval),
    /// Compile a program to an artifact that `tadka run` accepts
    #[command(after_help = "Example:\n  tadka build examples/Queens.curry -o queens.tdk")]
    Build(Build),
    /// Report errors and warnings
    #[command(after_help = "Example:\n  tadka check examples/Queens.curry")]
    Check(Check),
    /// Test the `Test.Prop` properties of files, folders or a package
    #[command(after_help = "Example:\n  tadka test examples/Sorting.curry")]
    Test(Test),
    /// Start a prompt, as plain `tadka` does on a terminal
    #[command(after_help = "Example:\n  tadka repl examples/Queens.curry")]
    Repl(Repl),
    /// Print a program as one stage of the compiler sees it
    #[command(after_help = "Example:\n  tadka dump --stage core-opt examples/Queens.curry")]
    Dump(Dump),
    /// Check all of an artifact without running it
    #[command(after_help = "Example:\n  tadka verify queens.tdk")]
    Verify {
        /// A .tdk artifact
        artifact: PathBuf,
    },
    /// Show an artifact's version, its sections and the outside access that it asks for
    #[command(after_help = "Example:\n  tadka info queens.tdk")]
    Info {
        /// A .tdk artifact
        artifact: PathBuf,
    },
    /// Count instructions, allocations and choices by source function
    #[command(after_help = "Example:\n  tadka profile --flamegraph queens.svg examples/Queens.curry")]
    Profile(Profile),
    /// Save a program's exact costs, or compare them with saved ones
    #[command(after_help = "Example:\n  tadka bench --save queens.json examples/Queens.curry")]
    Bench(Bench),
    /// Make a package in a new folder
    #[command(after_help = "Example:\n  tadka new hello")]
    New(New),
    /// Add a dependency to the package here, and install it
    #[command(after_help = "Example:\n  tadka add containers")]
    Add(Add),
    /// Bring the dependencies of the package here into .cpm/packages
    #[command(after_help = "Example:\n  tadka install --upgrade")]
    Install(Install),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  tadka completions bash")]
    Completions { shell: Shell },
    /// Print the licences of the code in this binary
    #[command(after_help = "Example:\n  tadka notices")]
    Notices,
}

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "tadka", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

#[derive(Args)]
pub struct Run {
    /// A .curry or .lcurry source, a package folder, or a .tdk artifact
    pub program: PathBuf,
    /// What `getArgs` gives; put `--` before any that begins with `-`
    #[arg(value_name = "ARG")]
    pub arguments: Vec<OsString>,
    #[command(flatten)]
    pub compiler: CompilerFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Eval {
    /// An expression, perhaps followed by `where x, y free`
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    pub expression: String,
    /// Bring all of a file's top level and imports into scope
    #[arg(long, value_name = "FILE")]
    pub load: Option<PathBuf>,
    #[command(flatten)]
    pub compiler: CompilerFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Args)]
pub struct Build {
    /// A .curry or .lcurry source, or a package folder
    pub program: PathBuf,
    /// Where to write the artifact
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The function to start from
    #[arg(long, value_name = "NAME", default_value = "main")]
    pub main: String,
    /// Make an artifact for embedding, whose caller chooses among these functions
    #[arg(long, value_name = "NAME", value_delimiter = ',', conflicts_with_all = ["main", "exe"])]
    pub export: Vec<String>,
    /// Leave out function names and source places
    #[arg(long)]
    pub strip: bool,
    /// Write one executable that needs nothing installed
    #[arg(long)]
    pub exe: bool,
    #[command(flatten)]
    pub warnings: WarningFlags,
    #[command(flatten)]
    pub compiler: CompilerFlags,
}

#[derive(Args)]
pub struct Check {
    /// .curry or .lcurry sources, or package folders
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// How to write the messages
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t = MessageFormat::Human)]
    pub message_format: MessageFormat,
    #[command(flatten)]
    pub warnings: WarningFlags,
    #[command(flatten)]
    pub compiler: CompilerFlags,
}

#[derive(Args)]
pub struct Dump {
    /// A .curry or .lcurry source, a package folder, or for `--stage bytecode` and `native` a .tdk artifact
    pub program: PathBuf,
    /// What to print
    #[arg(long, value_enum)]
    pub stage: Stage,
    /// The function to start from
    #[arg(long, value_name = "NAME", default_value = "main")]
    pub main: String,
    #[command(flatten)]
    pub compiler: CompilerFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    Core,
    CoreOpt,
    Mil,
    Bytecode,
    Native,
}

impl From<Stage> for tadka_aot::Stage {
    fn from(stage: Stage) -> tadka_aot::Stage {
        match stage {
            Stage::Core => tadka_aot::Stage::Core,
            Stage::CoreOpt => tadka_aot::Stage::OptimizedCore,
            Stage::Mil => tadka_aot::Stage::Mil,
            Stage::Bytecode | Stage::Native => tadka_aot::Stage::Bytecode,
        }
    }
}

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
    /// Leave out an optimizer pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(tadka_aot::PASSES.iter().copied()))]
    disable: Vec<String>,
    /// Print each rewrite on standard error
    #[arg(long)]
    trace_rules: bool,
    /// Stop optimizing after N rewrites
    #[arg(long, value_name = "N")]
    opt_fuel: Option<u64>,
    /// Run the Core checker after each pass
    #[arg(long, hide = true)]
    check_passes: bool,
}

impl CompilerFlags {
    pub fn options(self) -> tadka_aot::Options {
        let optimization = tadka_aot::Optimization {
            level: self.level,
            disabled: self.disable,
            trace: self.trace_rules,
            fuel: self.opt_fuel,
            check: self.check_passes,
        };
        let mut import_folders = self.import_folders;
        let setting = std::env::var_os("CURRYPATH").unwrap_or_default();
        import_folders.extend(std::env::split_paths(&setting).filter(|folder| !folder.as_os_str().is_empty()));
        tadka_aot::Options { optimization, import_folders, ..Default::default() }
    }
}
