//! The `bin/curry` of an installation: the prompt with PAKCS's command line, settings and exit codes.

use super::rewritten::Rewritten;
use super::{Done, Repl, Session, existing_file};
use crate::carried::Carried;
use crate::executable::Runner;
use crate::installation::{BASE_VERSION, Installation, Outputs, System};
use crate::messages::{Failure, Status, print, say};
use crate::replace;
use crate::source_files::module_file;
use clap::{Args, Parser};
use std::path::{Path, PathBuf};
use tadka_aot::{Loaded, Root, Target};

const USAGE: &str = "\
Usage: curry [FLAG...] [:COMMAND [WORD...]]... [-- ARG...]

Obeys the commands, and then those on standard input. `:help` lists them, and `:save [EXPR]` writes an executable.

  --compiler-name, --numeric-version, --base-version  print this and leave
  -q, --quiet, -n, --nocypm, --noreadline, -DKEY=VALUE  accepted, with no effect";

/// The switches of PAKCS that are off in Tadka, and so may be switched off.
const ALWAYS_OFF: [&str; 10] =
    ["allfails", "compact", "consfail", "debug", "echo", "printfail", "profile", "single", "spy", "suspend"];

#[derive(Args)]
pub struct Curry {
    #[command(flatten)]
    installation: Installation,
    /// The command line of PAKCS
    #[arg(last = true)]
    words: Vec<String>,
}

/// What a session has only when it stands in for PAKCS.
pub struct Dialect {
    pub installation: Installation,
    /// From `:set path`. It comes before `CURRYPATH`.
    pub path: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

#[derive(Default)]
struct CommandLine {
    /// What flags such as `--compiler-name` ask for.
    replies: Vec<String>,
    commands: Vec<String>,
    arguments: Vec<String>,
}

impl CommandLine {
    fn parse(words: Vec<String>, system: System) -> Result<CommandLine, Failure> {
        let mut line = CommandLine::default();
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            match (word.as_str(), line.commands.last_mut()) {
                ("--", last) if !last.as_ref().is_some_and(|command| command.starts_with(":set args")) => {
                    line.arguments.extend(&mut words)
                }
                _ if word.starts_with(':') => line.commands.push(word),
                (_, Some(command)) => command.extend([" ", &word]),
                ("--compiler-name", _) => line.replies.push(system.name().into()),
                ("--numeric-version", _) => line.replies.push(system.version()),
                ("--base-version", _) => line.replies.push(BASE_VERSION.into()),
                ("-V" | "--version", _) => line.replies.push(concat!("Tadka ", env!("CARGO_PKG_VERSION")).into()),
                ("-h" | "-?" | "--help", _) => line.replies.push(USAGE.into()),
                ("-q" | "--quiet" | "-n" | "--nocypm" | "--noreadline" | "--nocolor", _) => {}
                ("-D", _) => drop(words.next()),
                _ if word.starts_with("-D") => {}
                _ => return Err(Failure::error(format!("there is no flag `{word}`; `--help` lists them"))),
            }
        }
        Ok(line)
    }
}

fn is_quit(command: &str) -> bool {
    command.len() > 1 && ":quit".starts_with(command.trim_end())
}

fn abbreviates(name: &str, command: &str, shortest: usize) -> bool {
    name.len() >= shortest && command.starts_with(name)
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_lowercase) && text.chars().all(|letter| letter.is_alphanumeric() || "_'".contains(letter))
}

fn means_load(name: &str) -> bool {
    abbreviates(name, "load", 1) || abbreviates(name, "compile", 3)
}

/// Whether the commands end by loading a module and leaving, which a tool does for the files that PAKCS then writes.
fn only_compiles(commands: &[String]) -> bool {
    let [.., load, quit] = commands else { return false };
    is_quit(quit) && load[1..].split_whitespace().next().is_some_and(means_load)
}

pub fn curry(Curry { installation, words }: Curry) -> Result<Status, Failure> {
    let system = installation.system;
    let line = CommandLine::parse(words, system)?;
    if !line.replies.is_empty() {
        return print(&line.replies.join("\n"));
    }
    let mut session = Session::new(Repl::parse_from(["curry"]), Vec::new())?;
    session.dialect = Some(Dialect { installation, path: Vec::new(), warnings: Vec::new() });
    session.settings.arguments = line.arguments;
    session.settings.batch = u64::MAX;
    session.reload("")?;
    for command in &line.commands {
        let outcome = session.obey(command);
        session.note(outcome);
        // After a `:load` that failed, an `:eval` or a `:save` would take the wrong program.
        if session.has_failed || session.ending.is_some() {
            break;
        }
    }
    if only_compiles(&line.commands)
        && !session.has_failed
        && let Err(failure) = session.write_interfaces(system)
    {
        say(&format!("warning: the interfaces were not all written\n{}", failure.text));
    }
    if line.commands.iter().any(|command| is_quit(command)) {
        session.ending.get_or_insert(Status::Success);
    }
    let is_for_script = session.ending.is_some() || !session.reader.is_terminal();
    Ok(match session.converse() {
        Status::Success if session.has_failed && is_for_script => Status::Error,
        status => status,
    })
}

impl Session {
    /// Obeys a command that PAKCS has and the usual prompt lacks, or reads in another way. Gives nothing for any other.
    pub(super) fn obey_as_pakcs(&mut self, name: &str, operand: &str) -> Option<Done> {
        let system = self.dialect.as_ref()?.installation.system;
        if abbreviates(name, "save", 2) {
            Some(self.save(if operand.is_empty() { "main" } else { operand }, system))
        } else if means_load(name) && !operand.is_empty() {
            Some(self.load_module(operand))
        } else if abbreviates(name, "eval", 1) && is_name(operand) {
            Some(self.evaluate_name(operand, system))
        } else if abbreviates(name, "set", 1) && !operand.is_empty() {
            Some(self.set_as_pakcs(operand))
        } else {
            None
        }
    }

    /// A module is looked for in the whole load path.
    fn load_module(&mut self, name: &str) -> Done {
        let found = existing_file(Path::new(name)).filter(|path| path.is_file()).or_else(|| {
            let folders = [&[PathBuf::new()], self.compiler(None).import_folders()].concat();
            module_file(&folders, name)
        });
        self.last_loaded = Some(found.unwrap_or(name.trim_matches('"').into()));
        self.open()
    }

    /// For the loaded module and its imports, but for those that are built in.
    fn write_interfaces(&self, system: System) -> Done {
        let Some(file) = self.scope.file() else { return Ok(()) };
        let mut outputs = Outputs::of(system);
        let mut wanted = |Loaded { name, file, imports }: Loaded<'_>| {
            let source = file.filter(|file| file.is_file());
            outputs.note(name, source, imports);
            let is_stale = source.is_some() && outputs.current(name, "icurry").is_none();
            Vec::from_iter(is_stale.then_some(Target::Interface))
        };
        let translate =
            |options: &_| tadka_aot::translate(Root::File(file.clone()), system.macros(), options, &mut wanted);
        for translated in self.compiler(Some(file)).with_options(translate)?.modules {
            for (_, text) in translated.texts {
                outputs.write(&translated.module, "icurry", &text)?;
            }
        }
        Ok(())
    }

    fn set_as_pakcs(&mut self, text: &str) -> Done {
        let Some(dialect) = &mut self.dialect else { return self.set(text) };
        let (setting, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match setting {
            "path" => {
                dialect.path = std::env::split_paths(rest.trim()).filter(|it| !it.as_os_str().is_empty()).collect();
                return Ok(());
            }
            "parser" => {
                dialect.warnings =
                    rest.split_whitespace().filter_map(|it| it.strip_prefix("-W")).map(Into::into).collect();
                return Ok(());
            }
            "args" => {
                self.settings.arguments = rest.split_whitespace().map(Into::into).collect();
                return Ok(());
            }
            "printdepth" => return Ok(()),
            "v0" | "v1" | "v2" | "v3" | "v4" | "+bindings" => {}
            "+warn" => dialect.warnings.clear(),
            "-warn" => dialect.warnings = vec!["none".into()],
            _ if setting.strip_prefix('-').is_some_and(|switch| ALWAYS_OFF.contains(&switch)) => {}
            _ if ["--", "-O", "-I"].iter().any(|start| setting.starts_with(start)) => return self.set(text),
            _ => self.set(setting)?,
        }
        if rest.trim().is_empty() { Ok(()) } else { self.set_as_pakcs(rest.trim()) }
    }

    fn evaluate_name(&mut self, name: &str, system: System) -> Done {
        let find = |file| Rewritten::find(file, &self.compiler(Some(file)), system);
        let rewritten = self.scope.file().map(find).transpose()?.flatten();
        let Some(rewritten) = rewritten.filter(|program| program.defines(name)) else { return self.evaluate(name) };
        let artifact = tadka::internal::load_built(rewritten.build(name)?)?;
        let outcome = self.run_compiled(name, artifact, &self.settings.arguments.clone());
        // The answer need not have the type that the source gives it.
        self.it = None;
        outcome
    }

    /// Writes an executable with the name of the loaded module.
    fn save(&mut self, expression: &str, system: System) -> Done {
        let file = self.scope.file().ok_or_else(|| Failure::usage("`:save` needs a loaded module".into()))?;
        let runner = Runner::installed().map_err(Failure::refused)?;
        let output = PathBuf::from(file.module_name() + runner.ending());
        if output.canonicalize().is_ok_and(|output| Path::new(&file.path).canonicalize().is_ok_and(|it| it == output)) {
            return Err(Failure::usage(format!("the executable would replace its own source, `{}`", file.path)));
        }
        let compiler = self.compiler(Some(file));
        let artifact = match Rewritten::find(file, &compiler, system)? {
            Some(rewritten) => rewritten.build(expression)?,
            None => compiler.build_at_prompt(&mut self.scope, expression)?,
        };
        let bytes = runner.carrying(Carried { flags: Vec::new(), artifact }).map_err(Failure::refused)?;
        replace::executable(&output, &bytes).map_err(Failure::cannot_write(&output))
    }
}
