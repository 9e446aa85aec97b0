//! Calls from a program that embeds the machine.

use super::Run;
use crate::host::{Conversion, Host, Term};
use crate::machine::{Answer, Halt, Machine, Options, Outcome, Tiers};
use crate::memory::Foundation;
use crate::primitives::Request;
use tadka_format::Artifact;

/// The answers of a call from a program that embeds the machine. An error is the last.
pub struct Answers<'run>(Option<Result<Box<Machine<'run>>, Outcome>>);

/// Calls a function that the artifact exports, on one thread, in the order of `options.strategy`. An action runs depth first.
///
/// If the artifact records types and the call does not fit them, the only item is [`Outcome::Refused`].
pub fn call<'run>(
    artifact: &'run Artifact,
    options: &'run Options,
    host: &'run mut dyn Host,
    name: &str,
    arguments: &[Term],
) -> Answers<'run> {
    Answers(Some(request(artifact, name, arguments, host.conversion()).and_then(|request| {
        let run = Run::start(artifact, options, host);
        run.answering(request, run.foundation(host)?, run.tiers(), host)
    })))
}

pub(super) fn request(
    artifact: &Artifact,
    name: &str,
    arguments: &[Term],
    conversion: Conversion,
) -> Result<Request, Outcome> {
    if !artifact.names().has_exports {
        return Err(Outcome::Refused("the artifact exports nothing; build it with `--export`".into()));
    }
    Request::new(artifact, name, arguments, conversion).map_err(Outcome::Refused)
}

impl<'run> Run<'run> {
    /// A machine that answers a request.
    pub(super) fn answering(
        &self,
        request: Request,
        foundation: Foundation<'run>,
        tiers: Tiers,
        host: &'run mut dyn Host,
    ) -> Result<Box<Machine<'run>>, Outcome> {
        let is_action = request.signature(self.shared.artifact).is_some_and(|signature| signature.is_action);
        let scheduler = self.scheduler(0, None).filter(|_| !is_action);
        let mut machine = self.machine_from(foundation, tiers, scheduler, 1, host)?;
        machine.primitives.request = Some(request);
        Ok(machine)
    }
}

/// The machine must not be asked again unless this gives an answer.
pub(super) fn next_answer(machine: &mut Machine<'_>) -> Option<Result<Term, Outcome>> {
    let (halt, flushed) = (machine.next_answer(), machine.host.flush());
    if let Some(payload) = machine.primitives.panic.take() {
        std::panic::resume_unwind(payload);
    }
    match (halt, flushed) {
        (Halt::Ended(outcome), _) => Some(Err(outcome)),
        (_, Err(stop)) => Some(Err(stop.into())),
        (Halt::Answer(Answer::Term(term)), _) => Some(Ok(term)),
        _ => None,
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Term, Outcome>;

    fn next(&mut self) -> Option<Result<Term, Outcome>> {
        let mut machine = match self.0.take()? {
            Ok(machine) => machine,
            Err(outcome) => return Some(Err(outcome)),
        };
        let item = next_answer(&mut machine)?;
        self.0 = item.is_ok().then_some(Ok(machine));
        Some(item)
    }
}
