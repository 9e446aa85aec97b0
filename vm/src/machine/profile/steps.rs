//! The machine's steps in a profiled run, where they need more than a handler does.

use super::census::Censuses;
use super::contexts::{Context, ROOT};
use super::{Census, Needs, Profile, Profiler, census, context_of_call};
use crate::logic::{Alternative, Store};
use crate::machine::{Halt, Machine, Outcome, Stats};
use crate::memory::{Bump, Frame, Object, OutOfMemory, Pc, ReturnWord, SystemFrame, Update};
use tadka_format::operands as op;

/// How many frames are searched for the call that waits for a closure's result.
const NEAREST_FRAMES: usize = 16;

impl Profiler {
    #[inline(always)]
    fn has_charged_choices(&self, store: &Store<'_>) -> bool {
        self.charged_choices == (store.search.number, store.search.stamps.pushed())
    }

    /// Charges the new choice points of the running search, and so many that it is about to make.
    fn charge_choices(&mut self, store: &Store<'_>, coming: u64) {
        let (record, pushed) = (store.searches.running_number() as usize, store.search.stamps.pushed() + coming);
        if self.charged_by_search.len() <= record {
            self.charged_by_search.resize(record + 1, 0);
        }
        let charged = std::mem::replace(&mut self.charged_by_search[record], pushed);
        self.contexts.costs[self.context as usize].choices += pushed.saturating_sub(charged);
        self.charged_choices = (store.search.number, pushed);
    }

    fn take_census(&mut self, store: &Store<'_>, live: &[usize]) -> Census {
        Census { time: self.instructions(), holdings: census::take(store, live, &mut self.origins, &self.contexts) }
    }

    /// The context of the application whose arguments are the newest frames, of which `last` is about to be taken.
    fn applier(&mut self, top: Frame, last: Frame) -> Context {
        while self.waiting_arguments.pop_if(|(frames, _)| frames.start > top).is_some() {}
        let newest = self.waiting_arguments.last().filter(|(frames, _)| frames.contains(&last)).map(|it| it.1);
        self.waiting_arguments.pop_if(|(frames, _)| frames.start >= last);
        // The machine itself applies the operands of `catch`, and the goal of an inner search.
        let waiting = || top.continuation().take(NEAREST_FRAMES).find_map(|(word, _)| context_of_call(word));
        newest.or_else(waiting).unwrap_or(self.context)
    }
}

impl Machine<'_> {
    /// The machine must have the profiler's handlers and no compiler, and must not have started.
    pub fn start_profiling(&mut self, takes_censuses: bool) {
        self.store.program.intercept_entries();
        // The profiler counts the objects itself.
        self.collector.figures.allocations = None;
        if takes_censuses {
            Censuses::hasten_collection(&mut self.store.heap, 0);
        }
        self.profiler = Some(Profiler::new(&self.store.heap, takes_censuses));
    }

    #[inline(always)]
    pub fn profiler(&mut self) -> &mut Profiler {
        self.profiler.as_mut().expect("only a machine with a profiler has its handlers")
    }

    #[inline(always)]
    fn with_profiler<T>(&mut self, work: impl FnOnce(&mut Profiler, &Store<'_>) -> T) -> Option<T> {
        Some(work(self.profiler.as_mut()?, &self.store))
    }

    /// The instruction at `pc` runs for the first time in its activation.
    #[inline(never)]
    pub fn learn_instruction(&mut self, pc: Pc, needs: Needs, next: Bump) {
        self.with_profiler(|profiler, store| {
            profiler.learn(&store.program, pc);
            profiler.step(pc, needs, next)
        });
    }

    /// Starts the function whose entry has been intercepted at `pc`.
    #[inline(never)]
    pub fn enter_profiled(&mut self, pc: Pc) -> Pc {
        let (function, steps) = (self.store.program.intercepted_function(pc), self.meter.steps());
        if let Err(reason) = self.store.program.artifact.verify_function(function) {
            let control = self.stop(Halt::Ended(Outcome::Refused(reason.to_string())));
            return self.drive(control);
        }
        self.with_profiler(|profiler, store| {
            let frame = store.search.stack.top;
            let context = match profiler.expected.take() {
                Some((expected, context)) if expected == function => context,
                _ if frame.return_word().is(SystemFrame::Update) => {
                    profiler.context_of_thunk(Update(frame.below()).thunk())
                }
                _ => profiler.context,
            };
            profiler.keep_to_budget(steps);
            profiler.activate(&store.program, function, context);
            if !profiler.has_charged_choices(store) {
                profiler.charge_choices(store, 0);
            }
        });
        self.store.program.bytecode(function)
    }

    /// The test at `pc` has found its thunk or closure.
    #[inline(never)]
    pub fn admit_guest(&mut self, object: Object, pc: Pc) {
        self.with_profiler(|profiler, store| profiler.admit_guest(&store.program, object, pc));
    }

    /// Asks for a collection if a census is due, since a program may allocate nothing for a long time.
    #[inline(never)]
    pub fn look_for_census(&mut self) {
        let (steps, censuses) = (self.meter.steps(), self.profiler.as_ref().and_then(|it| it.censuses.as_ref()));
        if censuses.is_some_and(|censuses| censuses.is_overdue(steps)) {
            self.store.heap.request_collection();
        }
    }

    /// Narrowing makes its choice points just before the frame that demanded it goes on.
    #[inline(always)]
    pub fn has_new_choices(&self) -> bool {
        self.profiler.as_ref().is_some_and(|profiler| !profiler.has_charged_choices(&self.store))
    }

    #[inline(never)]
    pub fn charge_new_choices(&mut self) {
        self.with_profiler(|profiler, store| profiler.charge_choices(store, 0));
    }

    /// [`Machine::choose`], with a relay for the right branch.
    #[inline(never)]
    pub fn choose_profiled(&mut self, pc: Pc) -> Pc {
        let op::Choice { left, next, .. } = op::Choice::at(pc);
        let right = self.profiler().return_address(pc, next);
        self.with_profiler(|profiler, store| {
            profiler.charge_choices(store, 1);
            if store.search.is_scheduled {
                let point = (store.searches.running_number(), store.search.stamps.level().0);
                profiler.turns.insert(point, profiler.activation);
            }
        });
        let (onward, search) = (self.choose(pc), &self.store.search);
        if onward == pc.jump(left)
            && search.alternatives().next() == Some(Alternative::Resume)
            && search.stack.newest_barrier.return_word() == ReturnWord::new(next)
        {
            search.stack.newest_barrier.set_return_word(ReturnWord::new(right));
        }
        onward
    }

    /// A scheduler has popped a point at which it had turned, and the choice is about to run again.
    #[inline(always)]
    pub(in crate::machine) fn profile_replay(&mut self) {
        self.with_profiler(|profiler, store| {
            let point = (store.searches.running_number(), store.search.stamps.level().0);
            profiler.activation = profiler.turns.get(&point).copied().unwrap_or(profiler.activation);
        });
    }

    /// The running instruction is about to leave so many arguments in frames from `first` on.
    #[inline(never)]
    pub fn note_arguments(&mut self, first: Frame, count: usize) {
        let profiler = self.profiler();
        while profiler.waiting_arguments.pop_if(|(frames, _)| frames.start >= first).is_some() {}
        profiler.waiting_arguments.push((first..first.up(count * SystemFrame::Apply.size()), profiler.context));
    }

    /// The context for a closure with this origin that the running instruction applies.
    #[inline(never)]
    pub fn context_of_closure(&mut self, maker: Context) -> Context {
        let profiler = self.profiler();
        profiler.contexts.applied(profiler.context, maker, &mut profiler.applications)
    }

    /// A closure is about to take the arguments that wait for it.
    #[inline(never)]
    pub fn profile_application(&mut self, closure: Object) {
        self.with_profiler(|profiler, store| {
            let (top, missing) = (store.search.stack.top, closure.header().extra() as usize);
            let arguments = top.continuation().take(missing).take_while(|(word, _)| word.is(SystemFrame::Apply));
            let (given, last) = arguments.fold((0, top), |(count, _), (_, frame)| (count + 1, frame));
            let applier = profiler.applier(top, last);
            let context = profiler.context_of_closure(closure, applier);
            if given == missing {
                profiler.expect(closure.header().id(), context);
            } else {
                profiler.origins.mark(store.heap.nursery.next, context);
            }
        });
    }

    #[inline(never)]
    pub fn profiled_primitive_at(&mut self, pc: Pc) -> Pc {
        self.with_profiler(|profiler, store| profiler.origins.expect_spill(&store.heap, profiler.context));
        let onward = self.counted_primitive_at(pc);
        self.with_profiler(|profiler, store| profiler.origins.mark_large(&store.heap, profiler.context));
        onward
    }

    /// Collects, if the run is profiled. There is a census if one is due, or the heap has reached its limit.
    pub(in crate::machine) fn collect_profiled(&mut self, at: Pc, live: &[usize]) -> Option<Result<(), OutOfMemory>> {
        let (profiler, store, collector) = (self.profiler.as_mut()?, &mut self.store, &mut self.collector);
        profiler.charge_choices(store, 0);
        let steps = self.meter.steps();
        let (majors, allocated) = (collector.figures.major_collections, collector.figures.allocated_bytes);
        let is_due = profiler.censuses.as_ref().is_some_and(|censuses| censuses.is_due(&store.heap, allocated, steps));
        collector.policy.major_requested |= is_due;
        let outcome = collector.collect(store, at, live, self.host, Some(&mut profiler.origins));
        if profiler.censuses.is_some() {
            Censuses::hasten_collection(&mut store.heap, allocated);
        }
        if collector.figures.major_collections == majors {
            return Some(outcome);
        }
        // A major collection starts the serials of choice points again.
        profiler.charged_by_search.clear();
        profiler.charge_choices(store, 0);
        if let Some(mut censuses) = profiler.censuses.take_if(|_| is_due || outcome.is_err()) {
            let census = profiler.take_census(store, live);
            censuses.add(census, &store.heap, allocated, steps);
            profiler.censuses = Some(censuses);
        }
        Some(outcome)
    }

    /// Ends the profile, and completes the final statistics with its counts.
    pub(in crate::machine) fn finish_profile(
        &mut self,
        outcome: &Outcome,
        mut stats: Stats,
    ) -> (Option<Profile>, Stats) {
        let (Some(profiler), store) = (&mut self.profiler, &self.store) else { return (None, stats) };
        profiler.charge_choices(store, 0);
        profiler.origins.count_new_objects(&store.heap);
        let mut censuses = profiler.censuses.take().map(|censuses| censuses.taken);
        if let Some(censuses) = &mut censuses
            && matches!(outcome, Outcome::Limit(_) | Outcome::Error(_) | Outcome::Interrupted(_))
        {
            // It misses what only the running frame holds, so it counts only if it shows growth.
            let last = profiler.take_census(store, &[]);
            if censuses.last().is_none_or(|before| before.bytes() < last.bytes()) {
                censuses.push(last);
            }
        }
        profiler.settle();
        let costs = &mut profiler.contexts.costs;
        costs.iter_mut().zip(&profiler.origins.allocations).for_each(|(cost, &count)| cost.allocations = count);
        let charged: u64 = costs.iter().map(|cost| cost.choices).sum();
        costs[ROOT as usize].choices += stats.choice_points.saturating_sub(charged);
        stats.instructions = Some(costs.iter().map(|cost| cost.instructions).sum());
        stats.allocations = Some(profiler.origins.allocations.iter().sum());
        let (outside, chains) = profiler.contexts.chains();
        let profile = Profile {
            functions: std::mem::take(&mut profiler.sources.functions),
            chains,
            outside,
            is_shortened: profiler.contexts.is_shortened,
            censuses: censuses.unwrap_or_default(),
        };
        (Some(profile), stats)
    }
}
