//! The commands and their help. Each has its flags in its own module, and none uses another.

mod build;
mod check;
mod costs;
mod doc;
mod dump;
mod eval;
mod fmt;
mod frontend;
mod inspect;
mod lsp;
mod packages;
mod repl;
mod run;
mod setup;
mod test;

use crate::installation::Installation;
use crate::messages::{self, EXIT_CODES, Failure, NOTICES, Status};
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use std::path::PathBuf;

/// Compiles and runs Curry programs
#[derive(Parser)]
#[command(name = "tadka", version, after_help = format!("Example:\n  tadka run examples/Queens.curry\n\n{EXIT_CODES}"))]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run `main`, or print each of its answers if it is not an IO action
    #[command(after_help = "Example:\n  tadka run --first 1 examples/Queens.curry")]
    Run(run::Run),
    /// Print each answer of an expression
    #[command(after_help = "Example:\n  tadka eval 'xs ++ ys =:= [1, 2] where xs, ys free'")]
    Eval(eval::Eval),
    /// Compile a program to an artifact that `tadka run` accepts, or to an executable
    #[command(after_help = "Example:\n  tadka build examples/Queens.curry -o queens.tdk")]
    Build(build::Build),
    /// Report errors and warnings
    #[command(after_help = "Example:\n  tadka check examples/Queens.curry")]
    Check(check::Check),
    /// Format sources in the one style
    #[command(after_help = "Example:\n  tadka fmt --check examples")]
    Fmt(fmt::Fmt),
    /// Write reference pages for a package, for sources or for the built-in library
    #[command(after_help = "Example:\n  tadka doc examples/Queens.curry -o pages")]
    Doc(doc::Doc),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    #[command(after_help = "Example:\n  tadka lsp")]
    Lsp(lsp::Lsp),
    /// Test the `Test.Prop` properties of files, folders or a package
    #[command(after_help = "Example:\n  tadka test examples/Sorting.curry")]
    Test(test::Test),
    /// Start a prompt, as plain `tadka` does on a terminal
    #[command(after_help = "Example:\n  tadka repl examples/Queens.curry")]
    Repl(repl::Repl),
    /// Print a program as one stage of the compiler sees it
    #[command(after_help = "Example:\n  tadka dump --stage core-opt examples/Queens.curry")]
    Dump(dump::Dump),
    /// Check all of an artifact without running it
    #[command(after_help = "Example:\n  tadka verify queens.tdk")]
    Verify {
        /// A .tdk artifact, or an executable from `build --exe`
        artifact: PathBuf,
    },
    /// Show an artifact's version, its sections and the outside access that it asks for
    #[command(after_help = "Example:\n  tadka info queens.tdk")]
    Info {
        /// A .tdk artifact, or an executable from `build --exe`
        artifact: PathBuf,
    },
    /// Show which of a program's functions its instructions, or its live data, belong to
    #[command(after_help = "Example:\n  tadka profile --flamegraph queens.svg examples/Queens.curry")]
    Profile(costs::Profile),
    /// Save the exact costs of programs, or compare them with saved ones
    #[command(after_help = "Example:\n  tadka bench --save queens.json examples/Queens.curry")]
    Bench(costs::Bench),
    /// Make a package in a new folder
    #[command(after_help = "Example:\n  tadka new hello")]
    New(packages::New),
    /// Add a dependency to the package here, and install it
    #[command(after_help = "Example:\n  tadka add containers")]
    Add(packages::Add),
    /// Take a dependency out of the package here
    #[command(after_help = "Example:\n  tadka remove containers")]
    Remove(packages::Remove),
    /// Bring the dependencies of the package here into .cpm/packages, or build a tool
    #[command(after_help = "Example:\n  tadka install --upgrade")]
    Install(packages::Install),
    /// Write modules as FlatCurry, with the arguments of Curry's official front end
    #[command(after_help = "Example:\n  tadka frontend --flat -i examples Queens")]
    Frontend(frontend::Frontend),
    /// Start a program with the modules of the package here in CURRYPATH
    #[command(after_help = "Example:\n  tadka exec cass Deterministic Main")]
    Exec(packages::Exec),
    /// Make a folder with the `bin/curry`, front end and `lib` that Curry's tools expect
    #[command(after_help = "Example:\n  tadka setup --as-pakcs ~/curry")]
    Setup(Installation),
    /// What `bin/curry` of an installation runs
    #[command(hide = true)]
    Curry(repl::Curry),
    /// Remove the files that the front end has written
    #[command(hide = true)]
    Cleancurry(setup::Clean),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  tadka completions bash")]
    Completions { shell: Shell },
    /// Print the licences of the code in this binary
    #[command(after_help = "Example:\n  tadka notices")]
    Notices,
}

impl Command {
    pub fn obey(self) -> Result<Status, Failure> {
        match self {
            Command::Run(arguments) => run::run(arguments),
            Command::Eval(arguments) => eval::eval(arguments),
            Command::Build(arguments) => build::build(arguments),
            Command::Check(arguments) => check::check(arguments),
            Command::Fmt(arguments) => fmt::fmt(arguments),
            Command::Doc(arguments) => doc::doc(arguments),
            Command::Lsp(arguments) => lsp::lsp(arguments),
            Command::Test(arguments) => test::test(arguments),
            Command::Repl(arguments) => repl::repl(arguments),
            Command::Dump(arguments) => dump::dump(arguments),
            Command::Verify { artifact } => inspect::verify(&artifact),
            Command::Info { artifact } => inspect::info(&artifact),
            Command::Profile(arguments) => costs::profile(arguments),
            Command::Bench(arguments) => costs::bench(arguments),
            Command::New(arguments) => packages::new(arguments),
            Command::Add(arguments) => packages::add(arguments),
            Command::Remove(arguments) => packages::remove(arguments),
            Command::Exec(arguments) => packages::exec(arguments),
            Command::Setup(installation) => setup::setup(installation),
            Command::Curry(arguments) => repl::curry(arguments),
            Command::Cleancurry(arguments) => setup::clean(arguments),
            Command::Install(arguments) => packages::install(arguments),
            Command::Frontend(arguments) => frontend::frontend(arguments),
            Command::Completions { shell } => messages::print(&completions(shell)),
            Command::Notices => messages::print(NOTICES),
        }
    }
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "tadka", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
