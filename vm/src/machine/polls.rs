//! Polls: the only places where the machine counts steps against a limit, moves the stack, or collects.

use super::{Control, Machine};
use crate::host::Stop;
use crate::logic::SLICE;
use crate::memory::{OutOfMemory, Pc, Program};
use tadka_format::{Live, Rep, operands};

impl Machine<'_> {
    /// Brings `poll_limit` up to date, after anything that may have allocated or moved the stack.
    #[inline(always)]
    pub(super) fn arm_poll(&mut self) {
        self.poll_limit = if self.store.heap.wants_collection() { 0 } else { self.store.search.stack.limit.address() };
    }

    /// Makes sure that a frame can start `words` above the top of the stack, for the instruction `at` if there is one. The
    /// running frame moves with the stack.
    #[inline(always)]
    pub(super) fn make_room(&mut self, words: usize, at: Option<Pc>) -> Result<(), Control> {
        let stack = &self.store.search.stack;
        if stack.top.up(words) <= stack.limit { Ok(()) } else { self.grow_stack(words, at) }
    }

    #[cold]
    fn grow_stack(&mut self, words: usize, at: Option<Pc>) -> Result<(), Control> {
        let below = self.store.searches.running().words_below;
        let stack = &mut self.store.search.stack;
        let most = self.stack_limit.most_words(below + stack.height() + words, self.host).saturating_sub(below);
        let reservation = || self.stack_limit.reservation(self.host).saturating_sub(below);
        let (kept, source) = (self.store.program.largest_frame, self.store.heap.page_source);
        let grown = stack.make_room(words, kept, most, reservation, source);
        grown.map_err(|OutOfMemory| self.obey(Stop::Limit("stack"), at))
    }

    /// A slice of steps has ended, in this function.
    #[cold]
    fn tick(&mut self, function: u32) -> Result<(), Stop> {
        let mut slice = None;
        if self.meter.fuel < 0 {
            slice = self.with_compiler(|compiler, machine| compiler.sample(machine, function)).flatten();
        }
        self.meter.refill(slice.unwrap_or(SLICE))?;
        if self.progress.is_wanted() {
            self.progress.count_branches(self.store.choice_points(), self.host);
        }
        self.meter.heed_requests_to_stop(self.host)
    }

    /// Does what is due of counting steps, growing the stack and collecting, before the instruction at `at`.
    /// `live` calls its argument with each register of the top frame that holds a value. A branch that `has_ended`
    /// must not be put aside for later, or its answer would come again.
    #[inline(always)]
    fn poll(
        &mut self,
        at: Pc,
        has_ended: bool,
        live: impl FnOnce(&Program<'_>, &mut dyn FnMut(usize)),
    ) -> Result<(), Control> {
        if self.meter.is_empty() {
            self.tick(self.store.program.function_at(at)).map_err(|stop| self.obey(stop, Some(at)))?;
            if self.meter.allowance.is_metered && !has_ended {
                self.preempt()?;
            }
            if self.role.is_some() {
                self.play_role()?;
            }
        }
        self.make_room(0, Some(at))?;
        if self.store.heap.wants_collection() {
            let mut registers = Vec::new();
            live(&self.store.program, &mut |register| registers.push(register));
            self.collect(at, &registers)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn collect(&mut self, at: Pc, live: &[usize]) -> Result<(), Control> {
        #[cfg(feature = "profile")]
        if let Some(collected) = self.collect_profiled(at, live) {
            return collected.map_err(|OutOfMemory| self.obey(Stop::HEAP_LIMIT, Some(at)));
        }
        let collected = self.collector.collect(&mut self.store, at, live, self.host, None);
        collected.map_err(|OutOfMemory| self.obey(Stop::HEAP_LIMIT, Some(at)))?;
        self.with_compiler(|compiler, machine| compiler.sample_stack(machine));
        Ok(())
    }

    /// The first instruction of a function whose arguments are in the top frame, after a poll if one is due.
    #[inline(always)]
    pub(super) fn enter(&mut self, function: u32) -> Control {
        self.meter.fuel -= 1;
        let stack = &self.store.search.stack;
        if self.meter.fuel < 0 || stack.top > stack.limit || self.store.heap.wants_collection() {
            return self.poll_and_enter(function);
        }
        Control::Run(self.store.program.entry(function))
    }

    /// The same, once the step has been counted.
    #[cold]
    pub(super) fn poll_and_enter(&mut self, function: u32) -> Control {
        let polled = self.poll(self.store.program.bytecode(function), false, |program, visit| {
            let Some(row) = program.tables.function(function) else { return };
            for (register, _) in row.params.iter().enumerate().filter(|&(_, rep)| rep != Rep::Float) {
                visit(register);
            }
        });
        polled.err().unwrap_or(Control::Run(self.store.program.entry(function)))
    }

    fn poll_with(&mut self, at: Pc, live: Live) -> Result<(), Control> {
        self.poll(at, false, |program, visit| program.tables.each_live(live, visit).unwrap_or(()))
    }

    /// Polls for the `Loop` at `pc`, once the step has been counted. A loop that has been compiled goes on as that.
    #[inline(never)]
    pub fn poll_in_loop(&mut self, pc: Pc) -> Pc {
        let operands::Loop { target, live, .. } = operands::Loop::at(pc);
        let control =
            self.poll_with(pc, live).err().unwrap_or_else(|| Control::Run(self.tiers.loop_head(pc.jump(target))));
        self.drive(control)
    }

    /// Polls in a branch that has failed, once the step has been counted. It counts for the newest choice's function.
    #[cold]
    #[inline(never)]
    pub(super) fn poll_between_branches(&mut self) -> Result<(), Control> {
        let choice = self.store.search.stack.newest_barrier.return_word().pc();
        self.poll(choice.in_bytecode(&self.store.program.tables).jump(-1), true, |_, _| {})
    }

    /// Collects, so that the instruction at `pc` can make an object of `size` words when it starts again.
    #[inline(never)]
    pub fn collect_at(&mut self, pc: Pc, live: Live, size: usize) -> Pc {
        self.store.heap.request_collection();
        let control = self.poll_with(pc, live).err().unwrap_or(Control::Run(pc));
        self.store.heap.admit(size);
        self.drive(control)
    }
}
