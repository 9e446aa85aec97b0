//! A whole run: the machines, on one thread or on many, and what becomes of their answers.

mod answers;
mod jobs;
mod library;
#[cfg(feature = "observe")]
mod observed;
#[cfg(feature = "profile")]
mod profiling;
mod setup;
mod workers;

pub use answers::{Answers, call};
pub use library::{Call, Library};
#[cfg(feature = "observe")]
pub use observed::run_observed;
#[cfg(feature = "profile")]
pub use profiling::profile;

use crate::host::{Host, Stop};
use crate::logic::Crew;
use crate::machine::{Answer, Halt, Machine, Observer, Options, Outcome, Report, Role, Shared};
use setup::Run;
use std::sync::Arc;
use tadka_format::Artifact;

/// Runs the artifact's entry, and gives each answer to the host to write.
pub fn run(artifact: &Artifact, options: &Options, host: &mut dyn Host) -> Report {
    run_until(artifact, options, host, None, None)
}

/// The same, but after each answer it asks whether to look for another.
pub fn run_asking(
    artifact: &Artifact,
    options: &Options,
    host: &mut dyn Host,
    more: &mut dyn FnMut() -> bool,
) -> Report {
    run_until(artifact, options, host, Some(more), None)
}

/// The machine code that the native tier makes of the artifact on this computer, as text.
#[cfg(native_tier)]
pub fn native_listing(artifact: &Artifact) -> String {
    crate::native::listing(artifact)
}

/// The machine code that the native tier makes of the artifact on this computer, as text.
#[cfg(not(native_tier))]
pub fn native_listing(_: &Artifact) -> String {
    "This build of Tadka has no native tier.\n".into()
}

/// Whether the user wants another answer.
type More<'ask> = Option<&'ask mut dyn FnMut() -> bool>;

/// Writes an answer, which is the run's `count`th, and tells whether to look for another.
fn deliver(
    shared: &Shared<'_>,
    host: &mut dyn Host,
    answer: Option<&str>,
    count: u64,
    more: &mut More<'_>,
) -> Result<bool, Stop> {
    shared.progress.count_answer(host);
    if let Some(text) = answer {
        host.write_answer(text)?;
    }
    match more {
        _ if Some(count) == shared.options.first => Ok(false),
        Some(more) => host.flush().map(|()| more()),
        None => Ok(true),
    }
}

fn run_until(
    artifact: &Artifact,
    options: &Options,
    host: &mut dyn Host,
    mut more: More<'_>,
    observer: Option<Box<dyn Observer>>,
) -> Report {
    let run = Run::start(artifact, options, host);
    let report = match options.jobs {
        0 | 1 => on_one_thread(&run, None, observer, host, &mut more),
        _ if run.is_action() => workers::with_workers(&run, host, &mut more),
        _ => jobs::on_many_threads(&run, host, &mut more),
    };
    conclude(&run.shared, host, report)
}

/// Sends the last of the output.
fn conclude(shared: &Shared<'_>, host: &mut dyn Host, mut report: Report) -> Report {
    shared.progress.erase(host);
    if let (Err(stop), Outcome::Answered) = (host.flush(), &report.outcome) {
        report.outcome = stop.into();
    }
    report
}

/// Runs the entry on this thread. An action may have a crew for its searches.
fn on_one_thread(
    run: &Run<'_>,
    crew: Option<Arc<Crew>>,
    observer: Option<Box<dyn Observer>>,
    host: &mut dyn Host,
    more: &mut More<'_>,
) -> Report {
    let (mut machine, mut count) = (run.machine(run.scheduler(0, None), 1, host), 0);
    if let Ok(machine) = &mut machine {
        machine.role = run.division(crew).map(|division| Box::new(Role::Divider(division)));
        if let Some(observer) = observer {
            machine.set_observer(observer);
        }
    }
    take_answers(run, machine, |host, answer| {
        count += 1;
        deliver(&run.shared, host, answer.as_deref(), count, more)
    })
}

/// Hands each answer to `take`, which tells whether it wants another. An action's `()` has no text.
fn take_answers(
    run: &Run<'_>,
    machine: Result<Box<Machine<'_>>, Outcome>,
    mut take: impl FnMut(&mut dyn Host, Option<String>) -> Result<bool, Stop>,
) -> Report {
    let mut machine = match machine {
        Ok(machine) => machine,
        Err(outcome) => return outcome.into(),
    };
    let mut has_answered = false;
    let outcome = loop {
        match machine.next_answer() {
            Halt::Answer(_) if has_answered && run.is_action() => {
                break Outcome::Error(machine.why_action_ended_twice());
            }
            Halt::Answer(Answer::Term(_)) => {}
            Halt::Answer(Answer::Text(text)) => match take(machine.host, text) {
                Ok(true) if run.is_action() => {
                    machine.note_open_choices();
                    has_answered = true;
                }
                Ok(true) => has_answered = true,
                Ok(false) => break Outcome::Answered,
                Err(stop) => break stop.into(),
            },
            Halt::Ended(outcome) => break outcome,
            Halt::Exhausted if has_answered => break Outcome::Answered,
            Halt::Exhausted => break Outcome::NoAnswer(machine.why_no_answer()),
        }
    };
    machine.report_on(outcome)
}
