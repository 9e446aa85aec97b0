//! `:debug`: runs a goal, lets the user pick a wrong outcome, and asks about its calls until one rule is to blame.

use super::input::Reader;
use super::suspects::{Reply, Step, Suspects};
use super::{Done, Session};
use crate::compiler::Compiler;
use crate::execute::explain;
use crate::messages::{Failure, print};
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;
use tadka_aot::{Input, Options, Trace};
use tadka_vm::{Branch, CallUse, Ending, Excerpt, MOST_CALLS, Outcome, Recording, TracedCall};

const REPLIES: &str = "\
  y  it is right, for whatever stands at each `_`
  n  it is wrong
  d  don't know
  t  trust the rules of this function
  u  undo the last reply
  q  quit";

/// The most calls that are listed as not judged, and the most lines of source.
const MOST_UNJUDGED: usize = 5;
const MOST_LINES: usize = 30;

enum Response {
    Reply(Reply),
    Undo,
    Quit,
}

/// Where the search for a wrong answer stands.
enum Pick {
    Looking { has_answers: bool },
    Wrong(Branch),
    Quit,
}

impl Session {
    pub(super) fn debug(&mut self, goal: &str) -> Done {
        if tadka_aot::classify(goal).0 == Input::Binding {
            return Err(Failure::usage("`:debug` takes an expression, and no `<-`".into()));
        }
        self.settle_it_for(goal);
        let options = Options { trace: Some(Trace::Rules), traced: Vec::new(), ..self.settings.options.clone() };
        let artifact = Compiler::new(self.scope.file(), options).load_at_prompt(&mut self.scope, goal)?;
        let mut instance = self.instance(artifact, &self.settings.arguments)?;
        (instance.options.first, instance.options.trace_choices) = (None, false);
        instance.system.keep_answers(false);
        let recording = Rc::new(RefCell::new(Recording { calls: CallUse::Keep, ..Recording::default() }));
        let (mut pick, reader) = (Ok(Pick::Looking { has_answers: false }), &mut self.reader);
        let mut more = || {
            pick = pick_answer(reader, &mut recording.borrow_mut().branches);
            matches!(pick, Ok(Pick::Looking { .. }))
        };
        let (artifact, options) = (&instance.artifact, &instance.options);
        let report = tadka_vm::run_observed(artifact, options, &mut instance.system, &mut more, recording.clone());
        explain(&report, &self.settings.flags.machine);
        let Recording { mut branches, furthest_dead_end, .. } = recording.take();
        let branch = match (pick?, &report.outcome) {
            (Pick::Quit, _) => return Ok(()),
            (Pick::Wrong(branch), _) => Some(branch),
            (Pick::Looking { has_answers: false }, Outcome::NoAnswer(_)) => {
                print("These are the calls of the branch that came furthest.")?;
                furthest_dead_end
            }
            (Pick::Looking { .. }, _) => branches.pop().filter(|branch| branch.ending != Ending::Answer),
        };
        match branch {
            Some(branch) => interview(&mut self.reader, &branch),
            None => print("There is no further answer, so none is wrong. `--search-tree` shows why one is missing.")
                .map(drop),
        }
    }
}

/// Asks about the answers that have come. A search that looks ahead may have several.
fn pick_answer(reader: &mut Reader, branches: &mut Vec<Branch>) -> Result<Pick, Failure> {
    for branch in branches.drain(..) {
        let question = match branch.answer.as_str() {
            "" => "The action has finished. Was all that it did right?".into(),
            answer => format!("Is the answer {answer} right?"),
        };
        loop {
            match ask(reader, &question, "[y]es, [n]o, [q]uit: ")? {
                Response::Reply(Reply::Wrong) => return Ok(Pick::Wrong(branch)),
                Response::Reply(Reply::Right | Reply::Unknown) => break,
                Response::Reply(Reply::Trusted) | Response::Undo => {}
                Response::Quit => return Ok(Pick::Quit),
            }
        }
    }
    Ok(Pick::Looking { has_answers: true })
}

fn ask(reader: &mut Reader, question: &str, prompt: &str) -> Result<Response, Failure> {
    loop {
        print(question)?;
        return Ok(match reader.ask(prompt).as_deref() {
            Some("y" | "yes") => Response::Reply(Reply::Right),
            Some("n" | "no") => Response::Reply(Reply::Wrong),
            Some("d" | "?" | "don't know") => Response::Reply(Reply::Unknown),
            Some("t" | "trust") => Response::Reply(Reply::Trusted),
            Some("u" | "undo") => Response::Undo,
            Some("q" | "quit" | ":q" | ":quit") | None => Response::Quit,
            Some(_) => {
                print(&format!("The replies are:\n  {REPLIES}"))?;
                continue;
            }
        });
    }
}

fn equation(call: &TracedCall) -> String {
    format!("{} = {}", call.call, call.result)
}

/// A local function may use the variables of the call around it.
fn equation_in_scope(calls: &[TracedCall], call: usize) -> String {
    let scopes = std::iter::successors(calls[call].scope, |&scope| calls[scope].scope);
    scopes.fold(equation(&calls[call]), |text, scope| format!("{text} (within {})", calls[scope].call))
}

fn interview(reader: &mut Reader, Branch { calls, is_partial, .. }: &Branch) -> Done {
    if *is_partial {
        print(&format!("Only the first {MOST_CALLS} calls are known. With a smaller input, all would be."))?;
    }
    let mut suspects = Suspects::new(calls);
    loop {
        let call = match suspects.next() {
            Step::Ask(call) => call,
            Step::Blame(wrong, unjudged) => return print(&verdict(calls, wrong, &unjudged, *is_partial)).map(drop),
        };
        let question = format!("Is {} right?", equation_in_scope(calls, call));
        match ask(reader, &question, "[y]es, [n]o, [d]on't know, [t]rust, [u]ndo, [q]uit: ")? {
            Response::Reply(reply) => suspects.reply(call, reply),
            Response::Undo if suspects.undo() => {}
            Response::Undo => drop(print("There is no reply to undo.")?),
            Response::Quit => return Ok(()),
        }
    }
}

fn verdict(calls: &[TracedCall], wrong: Option<usize>, unjudged: &[usize], is_partial: bool) -> String {
    let mut text = match wrong {
        None => "No call is known to be wrong, so the fault is in the expression itself.".into(),
        Some(wrong) => {
            let TracedCall { function, rule, .. } = &calls[wrong];
            let Excerpt { path, line, .. } = &**rule.as_ref().unwrap_or(function);
            let finding = match rule {
                Some(_) => format!("The fault is in this rule of `{}`, at {path}:{line}:", function.name),
                None => format!("The fault is in `{}`, at {path}:{line}, where no rule applied:", function.name),
            };
            let listing = listing(rule.as_ref().unwrap_or(function));
            format!("{finding}\n{listing}It makes this call wrong:\n  {}", equation_in_scope(calls, wrong))
        }
    };
    let mut seen = HashSet::new();
    let mut firsts = unjudged.iter().map(|&call| &calls[call]).filter(|call| seen.insert(&call.function)).peekable();
    if firsts.peek().is_some() {
        text += "\nOr it is in one of these, which were not judged:";
        for call in firsts.take(MOST_UNJUDGED) {
            text += &format!("\n  {}, at {}:{}", equation(call), call.function.path, call.function.line);
        }
    }
    if is_partial {
        text += "\nOr it is in one of the calls that are not known.";
    }
    text
}

fn listing(Excerpt { line, source, .. }: &Excerpt) -> String {
    let count = source.lines().count();
    let width = (*line as usize + count.min(MOST_LINES)).to_string().len();
    let numbered = |(number, text): (u32, &str)| format!("  {number:width$} | {}\n", text.trim_end());
    let lines: String = (*line..).zip(source.lines()).take(MOST_LINES).map(numbered).collect();
    lines + if count > MOST_LINES { "  ...\n" } else { "" }
}
