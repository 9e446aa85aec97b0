//! Reading what is typed, from a terminal or a pipe.

use crate::messages::{Failure, say};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use tadka_vm::Blocking;

const CONTINUATION: &str = "| ";

pub enum Reader {
    Terminal(Box<Editor<Completions, FileHistory>>),
    Pipe {
        /// Not buffered, so that a program can read the lines after the one that starts it.
        input: Blocking<File>,
        read_ahead: Option<String>,
    },
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".tadka_history"))
}

impl Reader {
    /// A terminal completes the names of these commands.
    pub fn new(commands: Vec<&'static str>) -> Result<Reader, Failure> {
        let failure = |cause: &dyn std::fmt::Display| Failure::error(format!("cannot read input: {cause}"));
        if !io::stdin().is_terminal() {
            let input = tadka_vm::System::unbuffered_input().ok_or_else(|| failure(&"standard input is closed"))?;
            return Ok(Reader::Pipe { input: Blocking(input), read_ahead: None });
        }
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(|cause| failure(&cause))?;
        editor.set_helper(Some(Completions { commands, names: BTreeSet::new() }));
        if let Some(file) = history_file() {
            let _ = editor.load_history(&file);
        }
        Ok(Reader::Terminal(Box::new(editor)))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Reader::Terminal(_))
    }

    /// Adds names to complete.
    pub fn offer(&mut self, names: Vec<String>) {
        if let Some(completions) = self.completions() {
            completions.names.extend(names);
        }
    }

    pub fn withdraw_names(&mut self) {
        if let Some(completions) = self.completions() {
            completions.names.clear();
        }
    }

    fn completions(&mut self) -> Option<&mut Completions> {
        if let Reader::Terminal(editor) = self { editor.helper_mut() } else { None }
    }

    fn line(&mut self, prompt: &str) -> Line {
        match self {
            Reader::Terminal(editor) => match editor.readline(prompt) {
                Ok(text) => Line::Text(text),
                Err(ReadlineError::Interrupted) => Line::Cancelled,
                Err(ReadlineError::Eof) => Line::End,
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    say("error: what was typed is not UTF-8; is the terminal set to another encoding?");
                    Line::Cancelled
                }
                Err(cause) => {
                    say(&format!("error: cannot read input: {cause}"));
                    Line::End
                }
            },
            Reader::Pipe { read_ahead: read_ahead @ Some(_), .. } => read_ahead.take().map_or(Line::End, Line::Text),
            Reader::Pipe { input, .. } => {
                let mut bytes = Vec::new();
                let mut byte = [0];
                while byte != *b"\n" && input.read_exact(&mut byte).is_ok() {
                    bytes.push(byte[0]);
                }
                let text = String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').trim_end().into();
                if bytes.is_empty() { Line::End } else { Line::Text(text) }
            }
        }
    }

    /// The reply to a question, in lower case. There is none after Ctrl-C or Ctrl-D.
    pub fn ask(&mut self, question: &str) -> Option<String> {
        if let Line::Text(reply) = self.line(question) { Some(reply.trim().to_lowercase()) } else { None }
    }

    /// The next command, expression or definition, with all its lines. There is none at the end of the input.
    pub fn next(&mut self, prompt: &str) -> Option<String> {
        let text = match self.line(prompt) {
            Line::End => return None,
            Line::Cancelled => None,
            Line::Text(first) if first.trim() == ":{" => self.enclosed_lines(),
            Line::Text(first) if first.trim_start().starts_with(':') => Some(first),
            Line::Text(first) => self.continued(first),
        };
        if let Reader::Terminal(editor) = self
            && let Some(text) = &text
            && !text.trim().is_empty()
        {
            let _ = editor.add_history_entry(text);
            if let Some(file) = history_file() {
                let _ = editor.append_history(&file);
            }
        }
        Some(text.unwrap_or_default())
    }

    fn enclosed_lines(&mut self) -> Option<String> {
        let mut lines = Vec::new();
        loop {
            match self.line(CONTINUATION) {
                Line::Cancelled => return None,
                Line::Text(line) if line.trim() != ":}" => lines.push(line),
                _ => return Some(lines.join("\n")),
            }
        }
    }

    /// Reads on while the text is unfinished. Once a line has opened a block, only an empty line finishes it.
    fn continued(&mut self, mut text: String) -> Option<String> {
        let mut in_block = false;
        loop {
            in_block |= matches!(text.split_whitespace().last(), Some("do" | "of" | "let" | "where"));
            let (_, is_unfinished) = tadka_aot::classify(&text);
            if !in_block && !is_unfinished {
                return Some(text);
            }
            let line = match self.line(CONTINUATION) {
                Line::Cancelled => return None,
                Line::Text(line) if !line.trim().is_empty() => line,
                _ => return Some(text),
            };
            match self {
                Reader::Terminal(_) => text += &format!("\n  {line}"),
                Reader::Pipe { .. } if line.starts_with([' ', '\t']) => text += &format!("\n{line}"),
                Reader::Pipe { read_ahead, .. } => {
                    *read_ahead = Some(line);
                    return Some(text);
                }
            }
        }
    }
}

pub struct Completions {
    commands: Vec<&'static str>,
    names: BTreeSet<String>,
}

fn takes_files(command: &str) -> bool {
    let is_edit = command.len() > 1 && "edit".starts_with(command);
    is_edit || command.starts_with('!') || ["load", "main", "cd"].iter().any(|name| name.starts_with(command))
}

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, context: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |name: &str| Pair { display: name.into(), replacement: name.into() };
        let typed = &line[..cursor];
        match typed.strip_prefix(':').map(|command| (command, command.split_once(' '))) {
            Some((start, None)) => {
                let commands = self.commands.iter().copied();
                return Ok((1, commands.filter(|name| name.starts_with(start)).map(pair).collect()));
            }
            Some((_, Some((command, _)))) if takes_files(command) => {
                return FilenameCompleter::new().complete(line, cursor, context);
            }
            _ => {}
        }
        let start = typed.trim_end_matches(|last: char| last.is_alphanumeric() || "_'.".contains(last)).len();
        let names = self.names.iter().filter(|name| start < cursor && name.starts_with(&typed[start..]));
        Ok((start, names.map(|name| pair(name)).collect()))
    }
}

impl Helper for Completions {}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
