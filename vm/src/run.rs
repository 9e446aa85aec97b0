//! A whole run: the machines, on one thread or on many, and what becomes of their answers.

use crate::machine::{Answer, Halt, Machine};
use crate::native::CodeCache;
use crate::progress::Progress;
use crate::strategy::{Director, Member, Share, Team};
use crate::system::{Stop, System};
use crate::{Options, Outcome, Report, Strategy, Term};
use crossbeam::channel::{self, RecvTimeoutError};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;
use tadka_format::Artifact;

/// What the machines of one run have in common.
pub(crate) struct Shared<'run> {
    pub artifact: &'run Artifact,
    pub options: &'run Options,
    #[cfg_attr(not(native_tier), expect(dead_code, reason = "only the native tier reads it"))]
    pub cache: CodeCache,
    /// Whether anything but the native tier's counters depends on steps being counted.
    pub is_metered: bool,
    /// The steps that no machine has drawn yet.
    pub steps: AtomicU64,
    pub deadline: Option<Instant>,
    /// The run is over, and the machines that are still at work should end.
    pub stop: AtomicBool,
    pub progress: Progress,
}

impl<'run> Shared<'run> {
    pub fn new(artifact: &'run Artifact, options: &'run Options) -> Shared<'run> {
        let is_metered = options.max_steps.is_some()
            || options.timeout.is_some()
            || options.interrupt.is_some()
            || options.strategy == Strategy::Fair
            || options.jobs > 1;
        Shared {
            artifact,
            options,
            cache: CodeCache::new(options.perf_map),
            is_metered,
            steps: AtomicU64::new(options.max_steps.unwrap_or(u64::MAX)),
            deadline: options.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            stop: AtomicBool::new(false),
            progress: Progress::new(options.progress && !artifact.names().is_action),
        }
    }

    /// The director of one job. Jobs that cannot steal from each other divide the shard between them.
    pub fn director<'job>(&self, job: usize, member: Option<Member<'job>>) -> Option<Box<Director<'job>>> {
        let (options, (index, shards)) = (self.options, self.options.shard.unwrap_or((0, 1)));
        let (job, jobs) = if member.is_some() { (0, 1) } else { (job as u64, options.jobs.max(1) as u64) };
        let top = Share::top_for(if shards > 1 { shards.into() } else { jobs });
        let share = Share { index: u64::from(index) + u64::from(shards) * job, count: u64::from(shards) * jobs, top };
        let is_plain = options.strategy == Strategy::DepthFirst && member.is_none() && share.count == 1;
        (!is_plain && !self.artifact.names().is_action)
            .then(|| Box::new(Director::new(options.strategy, share, member)))
    }
}

/// Whether the user wants another answer.
type More<'ask> = Option<&'ask mut dyn FnMut() -> bool>;

/// Writes an answer, which is the run's `count`th, and tells whether to look for another.
fn deliver(
    shared: &Shared<'_>,
    system: &mut System,
    answer: Option<&str>,
    count: u64,
    more: &mut More<'_>,
) -> Result<bool, Stop> {
    shared.progress.count_answer();
    answer.map_or(Ok(()), |text| system.write_answer(text))?;
    match more {
        _ if Some(count) == shared.options.first => Ok(false),
        Some(more) => system.flush().map(|()| more()),
        None => Ok(true),
    }
}

pub(crate) fn run(artifact: &Artifact, options: &Options, system: &mut System, mut more: More<'_>) -> Report {
    system.set_program_name(&artifact.names().module);
    let shared = Arc::new(Shared::new(artifact, options));
    let mut report = if options.jobs > 1 && !artifact.names().is_action {
        on_many_threads(&shared, system, more)
    } else {
        let mut count = 0;
        one_machine(&shared, shared.director(0, None), system, |system, answer| {
            count += 1;
            deliver(&shared, system, answer.as_deref(), count, &mut more)
        })
    };
    shared.progress.erase();
    if let (Err(stop), Outcome::Answered) = (system.flush(), &report.outcome) {
        report.outcome = stop.into();
    }
    report
}

/// Hands each answer to `take`, which tells whether it wants another. An action's `()` has no text.
fn one_machine<'run>(
    shared: &Arc<Shared<'run>>,
    director: Option<Box<Director<'run>>>,
    system: &'run mut System,
    mut take: impl FnMut(&mut System, Option<String>) -> Result<bool, Stop>,
) -> Report {
    let Ok(mut machine) = Machine::new(shared.clone(), director, system) else {
        return no_memory().into();
    };
    let mut has_answered = false;
    let outcome = loop {
        match machine.next_answer() {
            Halt::Answer(_) if has_answered && shared.artifact.names().is_action => {
                break Outcome::Error("non-determinism in I/O actions occurred!".into());
            }
            Halt::Answer(Answer::Term(_)) => {}
            Halt::Answer(Answer::Text(text)) => match take(machine.system, text) {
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

fn no_memory() -> Outcome {
    Outcome::Limit("there is not enough memory to start".into())
}

/// The answers of a call from a program that embeds the machine. An error is the last.
pub struct Answers<'run>(Option<Result<Box<Machine<'run>>, Outcome>>);

/// Calls a function that the artifact exports, on one thread.
pub fn call<'run>(
    artifact: &'run Artifact,
    options: &'run Options,
    system: &'run mut System,
    name: &str,
    arguments: &[Term],
) -> Answers<'run> {
    if !artifact.names().has_exports {
        return Answers(Some(Err(Outcome::Refused("the artifact exports nothing; build it with `--export`".into()))));
    }
    system.set_program_name(&artifact.names().module);
    system.host.request = Some((name.into(), arguments.to_vec()));
    let machine = Machine::new(Arc::new(Shared::new(artifact, options)), None, system);
    Answers(Some(machine.map_err(|_| no_memory())))
}

impl Iterator for Answers<'_> {
    type Item = Result<Term, Outcome>;

    fn next(&mut self) -> Option<Result<Term, Outcome>> {
        let mut machine = match self.0.take()? {
            Ok(machine) => machine,
            Err(outcome) => return Some(Err(outcome)),
        };
        let (halt, flushed) = (machine.next_answer(), machine.system.flush());
        if let Some(payload) = machine.system.host.panic.take() {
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

/// What a job tells the thread that started it.
enum Message {
    Answer(String),
    Ended(Box<Report>),
}

fn on_many_threads(shared: &Arc<Shared<'_>>, system: &mut System, more: More<'_>) -> Report {
    let (options, (sender, receiver)) = (shared.options, channel::bounded(1024));
    let (team, deques) = Team::new(options.jobs);
    std::thread::scope(|scope| {
        for (job, deque) in deques.into_iter().enumerate() {
            let (team, to_starter, mut own_system) = (&team, sender.clone(), system.for_job());
            let work = move || {
                let steals = options.strategy == Strategy::DepthFirst;
                let mut director = shared.director(job, steals.then(|| team.member(deque, job == 0, &shared.stop)));
                if steals && job > 0 && !director.as_mut().is_some_and(|director| director.next_branch(0)) {
                    return;
                }
                let report = one_machine(shared, director, &mut own_system, |_, answer| {
                    Ok(to_starter.send(Message::Answer(answer.unwrap_or_default())).is_ok())
                });
                let _ = own_system.flush();
                let _ = to_starter.send(Message::Ended(Box::new(report)));
            };
            if let Err(cause) = std::thread::Builder::new().spawn_scoped(scope, work) {
                shared.stop.store(true, Ordering::Relaxed);
                drop(receiver);
                let outcome = Outcome::Limit(format!("cannot start thread {}: {cause}", job + 1));
                return outcome.into();
            }
        }
        drop(sender);
        gather(shared, system, &receiver, more)
    })
}

/// Writes the jobs' answers, until enough have come or a job ends the run, and sums up their reports.
fn gather(
    shared: &Shared<'_>,
    system: &mut System,
    receiver: &channel::Receiver<Message>,
    mut more: More<'_>,
) -> Report {
    let mut total = Report::from(Outcome::NoAnswer("no answer".into()));
    let (mut answers, mut verdict, mut most_steps) = (0, None, 0);
    loop {
        match receiver.recv_timeout(Progress::INTERVAL) {
            Ok(Message::Answer(text)) if verdict.is_none() => {
                answers += 1;
                verdict = match deliver(shared, system, Some(&text), answers, &mut more) {
                    Ok(goes_on) => (!goes_on).then_some(Outcome::Answered),
                    Err(stop) => Some(stop.into()),
                };
            }
            Ok(Message::Answer(_)) => {}
            Ok(Message::Ended(report)) => {
                let Report { outcome, stats, warnings, .. } = *report;
                total.stats.add(&stats);
                total.warnings = if total.warnings.is_empty() { warnings } else { total.warnings };
                match outcome {
                    Outcome::Answered => {}
                    none @ Outcome::NoAnswer(_) => total.outcome = none,
                    // Of the jobs that meet a limit, the one that has done most is likeliest to be the cause.
                    limit @ Outcome::Limit(_) if matches!(verdict, None | Some(Outcome::Limit(_))) => {
                        if stats.steps >= most_steps {
                            (verdict, most_steps) = (Some(limit), stats.steps);
                        }
                    }
                    ending => verdict = verdict.or(Some(ending)),
                }
            }
            Err(RecvTimeoutError::Timeout) => verdict = verdict.or(system.flush().err().map(Outcome::from)),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        shared.stop.fetch_or(verdict.is_some(), Ordering::Relaxed);
    }
    total.outcome = verdict.or((answers > 0).then_some(Outcome::Answered)).unwrap_or(total.outcome);
    total
}
