//! Other programs, as the prompt starts them, and the words of a command line.

use crate::messages::{Failure, say};
use std::path::Path;
use std::process::Command;

/// Splits a text as a shell does, with quotes and escapes.
pub fn words(text: &str) -> Result<Vec<String>, Failure> {
    // On Windows a backslash is part of a path, and no escape.
    let text = if cfg!(windows) { &text.replace('\\', r"\\") } else { text };
    shlex::split(text).ok_or_else(|| Failure::usage("a quote is not closed".into()))
}

#[cfg(windows)]
fn shell(line: &str) -> Command {
    let mut command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(command.arg("/C"), line);
    command
}

#[cfg(not(windows))]
fn shell(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", line]);
    command
}

pub fn run(line: &str) -> Result<(), Failure> {
    let status = shell(line).status().map_err(|cause| Failure::error(format!("cannot start the shell: {cause}")))?;
    if !status.success() {
        say(&format!("warning: the command ended with {status}"));
    }
    Ok(())
}

/// Waits for the user's editor, whose setting may have arguments.
pub fn edit(file: &Path) -> Result<(), Failure> {
    let setting = |name| std::env::var(name).ok().filter(|text| !text.trim().is_empty());
    let editor = setting("VISUAL").or_else(|| setting("EDITOR"));
    let editor = editor.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.into());
    let words = if Path::new(&editor).is_file() { vec![editor.clone()] } else { words(&editor)? };
    let (program, arguments) = words.split_first().unwrap_or((&editor, &[]));
    // An editor would take a name that starts with `-` or `+` for a flag.
    let is_like_flag = file.to_string_lossy().starts_with(['-', '+']);
    let file = if is_like_flag { &Path::new(".").join(file) } else { file };
    match Command::new(program).args(arguments).arg(file).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::error(format!("`{editor}` ended with {status}, so nothing is reloaded"))),
        Err(cause) => {
            Err(Failure::error(format!("cannot start `{editor}`: {cause}; VISUAL or EDITOR names the editor")))
        }
    }
}
