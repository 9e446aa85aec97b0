//! A run with the profiler.

use super::setup::Run;
use super::{conclude, deliver, take_answers};
use crate::host::Host;
use crate::interpreter::profiling_handlers;
use crate::machine::{Options, Report, Tiers};
use tadka_format::Artifact;

/// As [`run`](super::run), but in the interpreter and on one thread, with a [`Report::profile`]. A run that `takes_censuses` collects
/// at other times than one that only counts, so its counts may differ a little.
pub fn profile(artifact: &Artifact, options: &Options, takes_censuses: bool, host: &mut dyn Host) -> Report {
    let options = Options { count: true, jobs: 1, shard: None, ..options.clone() };
    let run = Run::start(artifact, &options, host);
    let (tiers, mut count) = (Tiers::new(profiling_handlers(), None), 0);
    let mut machine = match run.foundation(host) {
        Ok(foundation) => run.machine_from(foundation, tiers, run.scheduler(0, None), 1, host),
        Err(outcome) => Err(outcome),
    };
    if let Ok(machine) = &mut machine {
        machine.start_profiling(takes_censuses);
    }
    let report = take_answers(&run, machine, |host, answer| {
        count += 1;
        deliver(&run.shared, host, answer.as_deref(), count, &mut None)
    });
    conclude(&run.shared, host, report)
}
