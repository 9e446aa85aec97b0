//! An `IO` action with workers for its searches. The thread that starts them runs the action.

use super::{More, Run, on_one_thread};
use crate::host::{Host, Job};
use crate::logic::Crew;
use crate::logic::order::{Hand, Scheduler};
use crate::machine::{Outcome, Report, Stats};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Lets the workers go however the action ends, since a panic of the host would otherwise wait for them.
struct Dismissal<'run>(&'run Run<'run>, &'run Crew);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.shared.allowance.is_over.store(true, Ordering::Relaxed);
        self.1.dismiss();
    }
}

/// The action does without workers if they cannot be started.
pub(super) fn with_workers(run: &Run<'_>, host: &mut dyn Host, more: &mut More<'_>) -> Report {
    let (crew, stats) = (Arc::new(Crew::new(run.shared.options.stress)), Mutex::new(Stats::default()));
    let jobs = (0..run.shared.options.jobs).map(|worker| -> Job<'_> {
        let (crew, stats) = (&crew, &stats);
        Box::new(move |host| work(run, crew, worker, host, stats))
    });
    let mut report = None;
    host.run_jobs(jobs.collect(), &mut |host, started| {
        let _dismissal = Dismissal(run, &crew);
        report = Some(on_one_thread(run, started.is_ok().then(|| crew.clone()), None, host, more));
    });
    let mut report = report.unwrap_or_else(|| on_one_thread(run, None, None, host, more));
    report.stats.add(&stats.lock());
    report
}

/// Each task gets a new machine.
fn work(run: &Run<'_>, crew: &Crew, worker: usize, host: &mut dyn Host, stats: &Mutex<Stats>) {
    let mut seen = 0;
    while let Some(task) = crew.next_task(&mut seen) {
        let hand = Hand::new(task.board.clone(), worker, crew.stint);
        if let Ok(mut machine) = run.machine(Some(Box::new(Scheduler::for_tree())), run.shared.options.jobs, host) {
            machine.work(&task, hand);
            stats.lock().add(&machine.report_on(Outcome::Answered).stats);
        }
    }
}
