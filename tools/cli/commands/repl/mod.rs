//! `repl`. A definition is checked once. An expression is compiled together with what it reaches.

mod debug;
mod evaluation;
mod input;
mod pakcs;
mod rewritten;
mod settings;
mod shell;
mod suspects;

pub use pakcs::{Curry, curry};
pub use settings::Repl;

use crate::compiler::Compiler;
use crate::diagnostics::{MessageFormat, is_error, show};
use crate::messages::{Failure, Status, print, say};
use crate::program_file::ProgramFile;
use crate::source_files::is_named_like_source;
use input::Reader;
use settings::Settings;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tadka_aot::{Entry, Input, Kept, Prompt, Query, Source};

type Done = Result<(), Failure>;

struct Command {
    name: &'static str,
    operand: &'static str,
    purpose: &'static str,
    perform: fn(&mut Session, &str) -> Done,
}

/// Any start of a name stands for the first command that has it.
#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    Command { name: "load", operand: "FILE", purpose: "load a file, and forget the definitions made here", perform: Session::load },
    Command { name: "reload", operand: "", purpose: "load the last file again", perform: Session::reload },
    Command { name: "add", operand: "MODULE...", purpose: "import modules", perform: Session::add },
    Command { name: "type", operand: "EXPR", purpose: "show the type of an expression", perform: Session::show_type },
    Command { name: "info", operand: "NAME...", purpose: "show a name's declaration and place", perform: Session::info },
    Command { name: "browse", operand: "[MODULE]", purpose: "list what a module declares", perform: Session::browse },
    Command { name: "eval", operand: "EXPR", purpose: "evaluate an expression", perform: Session::evaluate },
    Command { name: "main", operand: "[ARG...]", purpose: "run `main` with these arguments", perform: Session::run_main },
    Command { name: "debug", operand: "EXPR", purpose: "find a wrong rule by answering questions", perform: Session::debug },
    Command { name: "doc", operand: "NAME...", purpose: "show a name's type and documentation", perform: Session::doc },
    Command { name: "edit", operand: "[FILE]", purpose: "start $VISUAL or $EDITOR, and then reload", perform: Session::edit },
    Command { name: "!", operand: "COMMAND", purpose: "run a command of the shell", perform: |_, line| shell::run(line) },
    Command { name: "set", operand: "[SETTING]", purpose: "change a setting, or list them", perform: Session::set },
    Command { name: "cd", operand: "FOLDER", purpose: "change the working folder", perform: Session::change_folder },
    Command { name: "help", operand: "", purpose: "show this", perform: Session::help },
    Command { name: "quit", operand: "", purpose: "leave, as Ctrl-D does", perform: Session::quit },
];

const HELP: &str = "\
Type an expression to see its answers, perhaps with `where x free`. Ctrl-C stops it.
`it` is the last answer. `x <- ACTION` runs an action once, and keeps its value.
Type a declaration or an import to add it. Put several lines between `:{` and `:}`.
";

struct Session {
    reader: Reader,
    settings: Settings,
    scope: Prompt,
    /// What `:reload` loads, whether or not it loaded the last time.
    last_loaded: Option<PathBuf>,
    /// The last answer, until it is in scope.
    it: Option<Arc<Kept>>,
    interrupt: Arc<AtomicBool>,
    ending: Option<Status>,
    /// Whether any command or evaluation has failed.
    has_failed: bool,
    dialect: Option<pakcs::Dialect>,
}

pub fn repl(command: Repl) -> Result<Status, Failure> {
    let mut session = Session::new(command, std::env::args_os().skip(2).collect())?;
    if session.reader.is_terminal() {
        print(concat!("Tadka ", env!("CARGO_PKG_VERSION"), ". Type :help for help."))?;
    }
    let outcome = session.reload("");
    session.note(outcome);
    Ok(session.converse())
}

/// What a path names, if its ending may have been left out.
fn existing_file(path: &Path) -> Option<PathBuf> {
    let name = path.to_string_lossy();
    [".curry", ".lcurry", ""].iter().map(|ending| PathBuf::from(format!("{name}{ending}"))).find(|path| path.exists())
}

impl Session {
    /// The words are those that gave the flags.
    fn new(flags: Repl, words: Vec<OsString>) -> Result<Session, Failure> {
        let interrupt = Arc::new(AtomicBool::new(false));
        tadka_vm::process::flag_interrupt(interrupt.clone())
            .map_err(|cause| Failure::error(format!("cannot watch for Ctrl-C: {cause}")))?;
        tadka_vm::process::watch_output(false);
        Ok(Session {
            last_loaded: flags.file.clone(),
            reader: Reader::new(COMMANDS.iter().map(|command| command.name).collect())?,
            settings: Settings::new(flags, words)?,
            scope: Prompt::new(None),
            it: None,
            interrupt,
            ending: None,
            has_failed: false,
            dialect: None,
        })
    }

    fn note(&mut self, outcome: Done) {
        if let Err(failure) = outcome {
            failure.report();
            self.has_failed = true;
        }
    }

    /// Obeys the input to its end.
    fn converse(&mut self) -> Status {
        loop {
            if let Some(status) = self.ending {
                return status;
            }
            let file = self.scope.file().and_then(|file| Path::new(&file.path).file_stem());
            let prompt = format!("{}> ", file.map_or("Prelude".into(), |stem| stem.to_string_lossy()));
            let Some(text) = self.reader.next(&prompt) else { return Status::Success };
            self.interrupt.store(false, Ordering::Relaxed);
            let outcome = self.obey(&text);
            self.note(outcome);
        }
    }

    fn obey(&mut self, text: &str) -> Done {
        let Some(command) = text.trim_start().strip_prefix(':') else {
            return match tadka_aot::classify(text).0 {
                Input::Nothing => Ok(()),
                Input::Definition => self.define(text.into()),
                Input::Expression | Input::Binding => {
                    self.obey_as_pakcs("eval", text.trim()).unwrap_or_else(|| self.evaluate(text))
                }
            };
        };
        let (name, operand) = match command.strip_prefix('!') {
            Some(line) => ("!", line),
            None => command.split_once(char::is_whitespace).unwrap_or((command, "")),
        };
        if let Some(outcome) = self.obey_as_pakcs(name, operand.trim()) {
            return outcome;
        }
        let start = if matches!(name, "" | "?") { "help" } else { name };
        match COMMANDS.iter().find(|command| command.name.starts_with(start)) {
            None => Err(Failure::usage(format!("there is no command `:{name}`; `:help` lists them"))),
            Some(command) if operand.trim().is_empty() && command.operand.starts_with(char::is_uppercase) => {
                Err(Failure::usage(format!("the command is `:{} {}`", command.name, command.operand)))
            }
            Some(command) => (command.perform)(self, operand.trim()),
        }
    }

    fn compiler(&self, file: Option<&Source>) -> Compiler {
        let mut options = self.settings.options.clone();
        let Some(dialect) = &self.dialect else { return Compiler::new(file, options) };
        options.import_folders.splice(..0, dialect.path.iter().cloned());
        options.warnings.extend_from_slice(&dialect.warnings);
        Compiler::within(&dialect.installation, file, options)
    }

    /// Makes a scope the current one, if it has no error.
    fn adopt(&mut self, mut scope: Prompt) -> Done {
        self.compiler(scope.file()).with_options(|options| scope.check(options))?;
        self.reader.withdraw_names();
        self.reader.offer(scope.new_names()?);
        (self.scope, self.it) = (scope, None);
        Ok(())
    }

    fn define(&mut self, entry: String) -> Done {
        self.settle_it();
        self.compiler(self.scope.file()).with_options(|options| self.scope.enter(entry, options))?;
        self.reader.offer(self.scope.new_names()?);
        Ok(())
    }

    fn add(&mut self, modules: &str) -> Done {
        for module in modules.split_whitespace() {
            self.define(format!("import {module}"))?;
        }
        Ok(())
    }

    fn load(&mut self, name: &str) -> Done {
        self.last_loaded = Some(name.trim_matches('"').into());
        self.open()
    }

    fn reload(&mut self, _: &str) -> Done {
        self.settle_it();
        let entries = self.scope.entries()?;
        self.open()?;
        for entry in entries {
            let lost = match entry {
                Entry::Written(text) => self.define(text.clone()).is_err().then_some(text),
                Entry::Kept(kept) => {
                    let is_named = tadka_aot::classify(&kept.input).0 == Input::Binding;
                    (self.keep(kept.clone()).is_err() && is_named).then(|| kept.input.clone())
                }
            };
            if let Some(text) = lost {
                say(&format!("warning: this no longer compiles, and is forgotten: {text}"));
            }
        }
        Ok(())
    }

    /// With no file loaded, the one that was edited is loaded.
    fn edit(&mut self, name: &str) -> Done {
        let named = Some(Path::new(name.trim_matches('"'))).filter(|_| !name.is_empty());
        let loaded = self.last_loaded.as_deref().and_then(existing_file).filter(|file| !file.is_dir());
        let file = match named {
            Some(path) => existing_file(path).unwrap_or(path.into()),
            None => loaded
                .or_else(|| Some(self.scope.file()?.path.clone().into()))
                .ok_or_else(|| Failure::usage("no file is loaded, so the command is `:edit FILE`".into()))?,
        };
        shell::edit(&file)?;
        if self.scope.file().is_none() && is_named_like_source(&file) && file.exists() {
            self.last_loaded = Some(file);
        }
        self.reload("")
    }

    /// Loads a file, whose ending may be left out. Failing that, a name like `Data.List` is imported.
    fn open(&mut self) -> Done {
        let Some(path) = &self.last_loaded else { return self.adopt(Prompt::new(None)) };
        let name = path.to_string_lossy();
        let is_module = name.split('.').all(|part| part.starts_with(char::is_uppercase) && !part.contains('/'));
        let file = match existing_file(path) {
            None if is_module => {
                let mut scope = Prompt::new(None);
                self.compiler(None).with_options(|options| scope.enter(format!("import {name}"), options))?;
                return self.adopt(scope);
            }
            found => ProgramFile::read_source(found.as_ref().unwrap_or(path)).map_err(Failure::refused)?,
        };
        let diagnostics = self.compiler(Some(&file)).check(file.clone());
        if diagnostics.iter().any(is_error) {
            return Err(diagnostics.into());
        }
        show(&diagnostics, MessageFormat::Human);
        self.adopt(Prompt::new(Some(file)))
    }

    fn show(&mut self, query: Query) -> Done {
        let lines = self.compiler(self.scope.file()).with_options(|options| self.scope.ask(query, options))?;
        for line in lines {
            print(&line)?;
        }
        Ok(())
    }

    fn show_type(&mut self, expression: &str) -> Done {
        self.settle_it_for(expression);
        self.show(Query::Type(expression.into()))
    }

    fn doc(&mut self, names: &str) -> Done {
        self.settle_it_for(names);
        names.split_whitespace().try_for_each(|name| self.show(Query::Doc(name.into())))
    }

    fn info(&mut self, names: &str) -> Done {
        self.settle_it_for(names);
        for name in names.split_whitespace() {
            self.show(Query::Info(name.into()))?;
        }
        Ok(())
    }

    fn browse(&mut self, module: &str) -> Done {
        let module = match module {
            "" if self.scope.file().is_some() => None,
            "" => Some("Prelude".into()),
            name => Some(name.into()),
        };
        self.show(Query::Browse(module))
    }

    fn set(&mut self, text: &str) -> Done {
        if let Some(help) = self.settings.set(text)? {
            print(help)?;
        }
        Ok(())
    }

    fn change_folder(&mut self, folder: &str) -> Done {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or(path.into());
        if let Some(file) = self.scope.file() {
            self.scope.move_file(absolute(Path::new(&file.path)).display().to_string());
            self.last_loaded = self.last_loaded.as_deref().map(absolute);
        }
        std::env::set_current_dir(folder).map_err(|cause| Failure::usage(format!("cannot enter `{folder}`: {cause}")))
    }

    fn help(&mut self, _: &str) -> Done {
        let line = |command: &Command| {
            format!("\n  :{:16} {}", format!("{} {}", command.name, command.operand), command.purpose)
        };
        print(&format!("{HELP}{}", COMMANDS.iter().map(line).collect::<String>()))?;
        Ok(())
    }

    fn quit(&mut self, _: &str) -> Done {
        self.ending = Some(Status::Success);
        Ok(())
    }
}
