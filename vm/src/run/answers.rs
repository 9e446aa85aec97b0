//! Calls from a program that embeds the machine.

use super::Run;
use crate::host::{Host, Term};
use crate::machine::{Answer, Halt, Machine, Options, Outcome};
use tadka_format::Artifact;

/// The answers of a call from a program that embeds the machine. An error is the last.
pub struct Answers<'run>(Option<Result<Box<Machine<'run>>, Outcome>>);

/// Calls a function that the artifact exports, on one thread.
pub fn call<'run>(
    artifact: &'run Artifact,
    options: &'run Options,
    host: &'run mut dyn Host,
    name: &str,
    arguments: &[Term],
) -> Answers<'run> {
    if !artifact.names().has_exports {
        return Answers(Some(Err(Outcome::Refused("the artifact exports nothing; build it with `--export`".into()))));
    }
    let mut machine = Run::start(artifact, options, host).machine(None, options.jobs.max(1), host);
    if let Ok(machine) = &mut machine {
        machine.primitives.request = Some((name.into(), arguments.to_vec()));
    }
    Answers(Some(machine))
}

impl Iterator for Answers<'_> {
    type Item = Result<Term, Outcome>;

    fn next(&mut self) -> Option<Result<Term, Outcome>> {
        let mut machine = match self.0.take()? {
            Ok(machine) => machine,
            Err(outcome) => return Some(Err(outcome)),
        };
        let (halt, flushed) = (machine.next_answer(), machine.host.flush());
        if let Some(payload) = machine.primitives.panic.take() {
            std::panic::resume_unwind(payload);
        }
        match (halt, flushed) {
            (Halt::Ended(outcome), _) => Some(Err(outcome)),
            (_, Err(stop)) => Some(Err(stop.into())),
            (Halt::Answer(Answer::Term(term)), _) => {
                self.0 = Some(Ok(machine));
                Some(Ok(term))
            }
            _ => None,
        }
    }
}
