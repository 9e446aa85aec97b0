//! What `:set` changes.

use super::shell;
use crate::compiler::CompilerFlags;
use crate::machine_flags::MachineFlags;
use crate::messages::Failure;
use crate::observing::ObserverFlags;
use clap::Parser;
use std::ffi::OsString;
use std::path::PathBuf;
use tadka_aot::Options;

#[derive(Parser, Clone)]
#[command(args_override_self = true)]
pub struct Repl {
    /// A source or a package folder to load
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub compiler: CompilerFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
    #[command(flatten)]
    pub observer: ObserverFlags,
}

impl Repl {
    fn options(&self) -> Result<Options, Failure> {
        Ok(self.observer.compiling(self.machine.compiling(self.compiler.clone().options())?))
    }
}

const HELP: &str = "\
:set +first, -first              stop after the first answer
:set +interactive, -interactive  ask before each further answer; never ask
:set +time, -time                show how long each evaluation takes
:set dfs, bfs, ids, fair         the order of the search
:set path DIR:DIR                look for imports in these folders too
:set args ARG...                 what `getArgs` gives
:set FLAG...                     any flags of `tadka run`, such as --timeout 5 or --search-tree OUT.svg
:set default                     drop all flags";

/// As in `CURRYPATH`.
const PATH_SEPARATOR: char = if cfg!(windows) { ';' } else { ':' };

pub struct Settings {
    /// The flags so far. All are parsed again when one is added.
    words: Vec<OsString>,
    pub flags: Repl,
    /// What the flags ask of the compiler.
    pub options: Options,
    pub only_first: bool,
    /// On a terminal, how many answers come before a question.
    pub batch: u64,
    pub shows_time: bool,
    pub arguments: Vec<String>,
}

impl Settings {
    pub fn new(flags: Repl, words: Vec<OsString>) -> Result<Settings, Failure> {
        let options = flags.options()?;
        Ok(Settings { words, flags, options, only_first: false, batch: 10, shows_time: false, arguments: Vec::new() })
    }

    /// Gives the text to print, if any.
    pub fn set(&mut self, text: &str) -> Result<Option<&'static str>, Failure> {
        let words = shell::words(text)?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        match words[..] {
            [] => return Ok(Some(HELP)),
            ["args", ref arguments @ ..] => {
                self.arguments = arguments.iter().map(|&argument| argument.into()).collect()
            }
            ["path", folders] => self.add_flags(folders.split(PATH_SEPARATOR).flat_map(|folder| ["-I", folder]))?,
            ["default"] => {
                self.words.clear();
                self.add_flags([])?;
            }
            [first, ..] if first.starts_with("--") || first.starts_with("-O") || first.starts_with("-I") => {
                self.add_flags(words)?
            }
            _ => {
                for word in words {
                    self.switch(word)?;
                }
            }
        }
        Ok(None)
    }

    fn switch(&mut self, word: &str) -> Result<(), Failure> {
        match word {
            "+first" | "-first" => self.only_first = word == "+first",
            "+time" | "-time" => self.shows_time = word == "+time",
            "+interactive" => self.batch = 1,
            "-interactive" => self.batch = u64::MAX,
            "dfs" | "bfs" | "ids" | "fair" => self.add_flags(["--search", word])?,
            _ => return Err(Failure::usage(format!("there is no setting `{word}`; `:set` lists them"))),
        }
        Ok(())
    }

    fn add_flags<'a>(&mut self, added: impl IntoIterator<Item = &'a str>) -> Result<(), Failure> {
        let words: Vec<OsString> = self.words.iter().cloned().chain(added.into_iter().map(OsString::from)).collect();
        let flags = Repl::try_parse_from([&[":set".into()], &words[..]].concat()).map_err(|fault| {
            let message = fault.to_string();
            Failure::usage(message.lines().next().unwrap_or("").trim_start_matches("error: ").into())
        })?;
        (self.options, self.flags, self.words) = (flags.options()?, flags, words);
        Ok(())
    }
}
