//! Writes each program of the corpus as FlatCurry, and runs it from that.

use crate::harness::{Ending, Scratch, finish};
use crate::steps::{Action, Step, check_steps, files_below, steps_in};
use regex_lite::{Captures, Regex};
use std::fs;
use std::path::{Path, PathBuf};

/// Stands before each of a goal's variables in the tuple that has them and its answer.
const SEPARATOR: &str = "TheSeparator";

/// Those of programs that have a source, and compile.
fn steps() -> Vec<Step> {
    let mut steps = steps_in("corpus");
    steps.retain(|step| step.code != 3 && step.source.extension().is_some_and(|extension| extension != "fcy"));
    steps
}

/// Writes the step's program, or a changed copy of it, and its imports into the folder. Gives the file of the first.
fn translate(step: &Step, source: &Path, folder: &Scratch) -> Result<PathBuf, Ending> {
    let (output, version) = (folder.path("flat"), ["4", "5"][step.number % 2]);
    let mut command = folder.command(&["frontend", "--flat", "--no-warn", "--flat-version", version]);
    command.arg("-o").arg(&output).arg("-i").arg(step.source.parent().unwrap()).arg(source);
    let ending = finish(command, &[]);
    if ending.code != Some(0) {
        return Err(ending);
    }
    let written = files_below(&output);
    let named = |stem| written.iter().find(|path| path.file_stem() == stem);
    Ok(named(source.file_stem()).or(named(Some("Main".as_ref()))).unwrap().clone())
}

#[test]
fn programs_run_from_the_flat_curry_that_we_write() {
    let performed = check_steps("through FlatCurry", &steps(), |step| {
        let Action::Run { arguments, input } = step.action() else { return None };
        let (scratch, folder) = (Scratch::new(), Scratch::new());
        Some(translate(step, &step.source, &folder).map_or_else(
            |refusal| refusal,
            |program| {
                let mut run = scratch.command(&["run", program.to_str().unwrap(), "--"]);
                run.args(arguments);
                finish(run, &input)
            },
        ))
    });
    assert!(performed > 100, "{performed}");
}

/// FlatCurry has no goals, so each becomes a function of its program, which then takes the place of `main`.
#[test]
fn so_do_goals() {
    let (with_variables, main) = (Regex::new(r"^(.*) where ([\w', ]+) free$").unwrap(), r#"","main")"#);
    let performed = check_steps("through FlatCurry", &steps(), |step| {
        let Action::Eval { flags, expression } = step.action() else { return None };
        let (variables, definition) = match with_variables.captures(expression) {
            None => (Vec::new(), format!("theGoal = {expression}")),
            Some(parts) => {
                let variables = Vec::from_iter(parts[2].split(',').map(|name| name.trim().to_owned()));
                let fields = String::from_iter(variables.iter().map(|name| format!(", {SEPARATOR}, {name}")));
                (variables, format!("theGoal = ({}{fields}) where {} free", &parts[1], &parts[2]))
            }
        };
        let (scratch, folder) = (Scratch::new(), Scratch::new());
        let name = step.source.file_name().unwrap().to_str().unwrap();
        folder.write(name, with_definition(&step.source, &definition));
        Some(translate(step, &folder.path(name), &folder).map_or_else(
            |refusal| refusal,
            |program| {
                let text = fs::read_to_string(&program).unwrap();
                fs::write(&program, text.replace(main, r#"","theMain")"#).replace(r#"","theGoal")"#, main)).unwrap();
                let ending = scratch.tadka(&[&["run"], &flags[..], &[program.to_str().unwrap()]].concat());
                let output = ending.output.split_inclusive('\n').map(|line| as_answer(line, &variables)).collect();
                Ending { output, ..ending }
            },
        ))
    });
    assert!(performed > 700, "{performed}");
}

/// The text of a program with one more definition, and the type of the separator.
fn with_definition(source: &Path, definition: &str) -> Vec<u8> {
    let (text, separator) = (fs::read(source).unwrap(), format!("data {SEPARATOR} = {SEPARATOR}"));
    let (before, added) = match text.strip_suffix(b"\n}\n") {
        Some(in_braces) => (in_braces, format!("; {definition}; {separator} }}\n")),
        None if source.extension().unwrap() == "lcurry" => (&text[..], format!("\n\n> {definition}\n> {separator}\n")),
        None => (&text[..], format!("\n{definition}\n{separator}\n")),
    };
    [before, added.as_bytes()].concat()
}

/// `{x=1, y=y} [y]` for `([_a],TheSeparator,1,TheSeparator,_a)`. Any other line stays as it is.
fn as_answer(line: &str, variables: &[String]) -> String {
    let Some(inside) = line.strip_prefix('(').and_then(|rest| rest.strip_suffix(")\n")) else { return line.into() };
    let parts = Vec::from_iter(inside.split(&format!(",{SEPARATOR},")));
    let [answer, values @ ..] = &parts[..] else { return line.into() };
    if values.is_empty() {
        return line.into();
    }
    let bindings = Vec::from_iter(variables.iter().zip(values).map(|(name, value)| format!("{name}={value}")));
    let name_of = |unbound: &Captures| {
        let position = values.iter().position(|&value| value == &unbound[0]);
        position.map_or(unbound[0].to_owned(), |position| variables[position].clone())
    };
    Regex::new(r"\b_[a-z]\d*\b")
        .unwrap()
        .replace_all(&format!("{{{}}} {answer}\n", bindings.join(", ")), name_of)
        .into()
}
