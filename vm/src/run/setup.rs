//! Puts the machines of a run together: what they share, their tiers, and their parts of the search.

use crate::host::Host;
use crate::interpreter;
use crate::logic::order::{Member, Scheduler, Share};
use crate::logic::{Allowance, Crew, Strategy};
use crate::machine::{Compiler, Division, Machine, Options, Outcome, Progress, Shared, Tiers};
use crate::memory::{Foundation, OutOfMemory};
#[cfg(native_tier)]
use crate::native::{CodeCache, Tier};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use tadka_format::Artifact;

/// The machine code of one artifact, which several machines share.
#[derive(Clone)]
pub(super) struct SharedCode(#[cfg(native_tier)] Arc<CodeCache>);

#[cfg(native_tier)]
impl SharedCode {
    pub fn new(perf_map: bool) -> SharedCode {
        SharedCode(Arc::new(CodeCache::new(perf_map)))
    }

    pub fn synchronize(&self) {
        self.0.synchronize();
    }

    /// Only the interpreter counts instructions and traces choices.
    fn compiler(&self, options: &Options) -> Option<Box<dyn Compiler>> {
        if options.count || options.trace_choices {
            return None;
        }
        Some(Box::new(Tier::new(options.native, self.0.clone())?))
    }
}

#[cfg(not(native_tier))]
impl SharedCode {
    pub fn new(_perf_map: bool) -> SharedCode {
        SharedCode()
    }

    pub fn synchronize(&self) {}

    fn compiler(&self, _: &Options) -> Option<Box<dyn Compiler>> {
        None
    }
}

/// Whether anything but the native tier's counters depends on steps being counted.
pub(super) fn is_metered(options: &Options) -> bool {
    options.max_steps.is_some()
        || options.timeout.is_some()
        || options.interrupt.is_some()
        || matches!(options.strategy, Strategy::Fair | Strategy::BreadthFirst)
        || options.jobs > 1
}

fn cannot_start(_: OutOfMemory) -> Outcome {
    Outcome::Limit("there is not enough memory to start".into())
}

pub(super) struct Run<'run> {
    pub shared: Shared<'run>,
    code: SharedCode,
}

impl<'run> Run<'run> {
    pub fn start(artifact: &'run Artifact, options: &'run Options, host: &mut dyn Host) -> Run<'run> {
        Run::with_code(artifact, options, SharedCode::new(options.perf_map), host)
    }

    /// Code that was made for a run that [`is_metered`] serves only such runs, and other code only the others.
    pub fn with_code(
        artifact: &'run Artifact,
        options: &'run Options,
        code: SharedCode,
        host: &mut dyn Host,
    ) -> Run<'run> {
        host.start(&artifact.names().module);
        let allowance = Allowance {
            steps: AtomicU64::new(options.max_steps.unwrap_or(u64::MAX)),
            deadline: options.timeout.and_then(|timeout| host.clock()().checked_add(timeout)),
            is_over: AtomicBool::new(false),
            interrupt: options.interrupt.clone(),
            is_metered: is_metered(options),
        };
        let progress = Progress::new(options.progress && !artifact.names().is_action, host);
        Run { shared: Shared { artifact, options, allowance: Arc::new(allowance), progress }, code }
    }

    pub fn is_action(&self) -> bool {
        self.shared.artifact.names().is_action
    }

    /// The scheduler of one job. Jobs that cannot steal from each other divide the shard between them.
    pub fn scheduler<'job>(&self, job: usize, member: Option<Member<'job>>) -> Option<Box<Scheduler<'job>>> {
        let options = self.shared.options;
        let (index, shards) = options.shard.unwrap_or((0, 1));
        let (job, jobs) = if member.is_some() { (0, 1) } else { (job as u64, options.jobs.max(1) as u64) };
        let top = Share::top_for(if shards > 1 { shards.into() } else { jobs });
        let share = Share { index: u64::from(index) + u64::from(shards) * job, count: u64::from(shards) * jobs, top };
        let is_plain = options.strategy == Strategy::DepthFirst && member.is_none() && share.count == 1;
        (!is_plain && !self.is_action()).then(|| Box::new(Scheduler::new(options.strategy, share, member)))
    }

    /// How an action divides the searches that it starts, if it does.
    pub fn division(&self, crew: Option<Arc<Crew>>) -> Option<Division> {
        let shard = self.shared.options.shard.filter(|&(_, shards)| shards > 1).map(|(index, shards)| Share {
            index: index.into(),
            count: shards.into(),
            top: Share::top_for(shards.into()),
        });
        (self.is_action() && (crew.is_some() || shard.is_some())).then(|| Division::new(crew, shard))
    }

    /// One of `jobs` machines that divide the limits on memory among them.
    pub fn machine(
        &self,
        scheduler: Option<Box<Scheduler<'run>>>,
        jobs: usize,
        host: &'run mut dyn Host,
    ) -> Result<Box<Machine<'run>>, Outcome> {
        self.machine_from(self.foundation(host)?, self.tiers(), scheduler, jobs, host)
    }

    pub fn machine_from(
        &self,
        foundation: Foundation<'run>,
        tiers: Tiers,
        scheduler: Option<Box<Scheduler<'run>>>,
        jobs: usize,
        host: &'run mut dyn Host,
    ) -> Result<Box<Machine<'run>>, Outcome> {
        Machine::new(self.shared.clone(), foundation, tiers, scheduler, jobs, host).map_err(cannot_start)
    }

    pub fn foundation(&self, host: &dyn Host) -> Result<Foundation<'run>, Outcome> {
        Foundation::new(self.shared.artifact, host.page_source()).map_err(cannot_start)
    }

    pub fn tiers(&self) -> Tiers {
        let options = self.shared.options;
        Tiers::new(interpreter::handlers(options.count), self.code.compiler(options))
    }
}
