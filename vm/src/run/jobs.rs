//! A search on many threads. Each job has a machine of its own, and the thread that started them writes the answers.

use super::{More, Run, deliver, take_answers};
use crate::host::{Host, Job};
use crate::logic::Strategy;
use crate::logic::order::{Onward, Team};
use crate::machine::{Outcome, Progress, Report, Shared};
use crossbeam::channel::{self, Receiver, RecvTimeoutError};
use std::sync::atomic::Ordering;

/// What a job tells the thread that started it.
enum Message {
    Answer(String),
    Ended(Box<Report>),
}

pub(super) fn on_many_threads(run: &Run<'_>, host: &mut dyn Host, more: &mut More<'_>) -> Report {
    let (options, is_over) = (run.shared.options, &run.shared.allowance.is_over);
    let (sender, receiver) = channel::bounded(1024);
    let (team, deques) = Team::new(options.jobs, host.clock());
    let mut jobs: Vec<Job<'_>> = Vec::new();
    for (job, deque) in deques.into_iter().enumerate() {
        let (team, to_starter) = (&team, sender.clone());
        jobs.push(Box::new(move |host| {
            let steals = options.strategy == Strategy::DepthFirst;
            let mut scheduler = run.scheduler(job, steals.then(|| team.member(deque, job == 0, is_over)));
            if steals && job > 0 && !matches!(scheduler.as_mut().map(|it| it.next_branch(0)), Some(Onward::Branch(())))
            {
                return;
            }
            let report = take_answers(run, run.machine(scheduler, options.jobs, host), |_, answer| {
                Ok(to_starter.send(Message::Answer(answer.unwrap_or_default())).is_ok())
            });
            let _ = host.flush();
            let _ = to_starter.send(Message::Ended(Box::new(report)));
        }));
    }
    drop(sender);
    let mut receiver = Some(receiver);
    let mut report = Report::from(Outcome::Limit("this host has no threads".into()));
    host.run_jobs(jobs, &mut |host, started| {
        // It is dropped here, so that no job waits to send.
        let Some(receiver) = receiver.take() else { return };
        report = match started {
            Ok(()) => gather(&run.shared, host, &receiver, more),
            Err(reason) => {
                is_over.store(true, Ordering::Relaxed);
                Outcome::Limit(reason).into()
            }
        };
    });
    report
}

/// Writes the jobs' answers, until enough have come or a job ends the run, and sums up their reports.
fn gather(shared: &Shared<'_>, host: &mut dyn Host, receiver: &Receiver<Message>, more: &mut More<'_>) -> Report {
    let mut total = Report::from(Outcome::NoAnswer("no answer".into()));
    let (mut answers, mut verdict, mut most_steps) = (0, None, 0);
    loop {
        match receiver.recv_timeout(Progress::INTERVAL) {
            Ok(Message::Answer(text)) if verdict.is_none() => {
                answers += 1;
                verdict = match deliver(shared, host, Some(&text), answers, more) {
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
            Err(RecvTimeoutError::Timeout) => verdict = verdict.or(host.flush().err().map(Outcome::from)),
            Err(RecvTimeoutError::Disconnected) => break,
        }
        shared.allowance.is_over.fetch_or(verdict.is_some(), Ordering::Relaxed);
    }
    total.outcome = verdict.or((answers > 0).then_some(Outcome::Answered)).unwrap_or(total.outcome);
    total
}
