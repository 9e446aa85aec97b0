//! Calls of known and unknown functions, and returns.
//!
//! A call stores its return address in the frame and jumps. A result comes back in the first scratch register, with the
//! callee's frame still the running one.

use super::{Label, Lowering, Resumption, T0, T1, T2, index};
use crate::memory::{Header, Kind, Tag, Value, WORD};
use crate::native::assembler::{
    Address, Condition, Destination, FRAME, MAPPED, MacroAssembler, Operation, Shift, Source, Width,
};
use crate::native::layout::{self, Entry, MOST_APPLIED};
use crate::native::registers::{Location, Slot, frame_word, own_register, shuffle, transfer};
use crate::native::sites::{Landing, SiteData};
use crate::native::stubs;
use crate::native::template::Returned;
use tadka_format::{Rep, Site, Yields};

impl Lowering<'_> {
    /// Writes a return address with its data, and gives its offset.
    pub(super) fn return_address(&mut self, label: Label, site: Site, landing: Option<Landing>) -> usize {
        let bytecode = self.flow.steps.get(self.at + 1).map_or(0, |next| next.offset as u32);
        self.sites.push(self.assembler.offset());
        SiteData { site, bytecode, patterns: self.batch.narrowing_table(site.demand), landing }
            .write(self.assembler, label)
    }

    /// Leaves the frame, whose kept registers are spilled, waiting at the step's site. Gives the return address.
    pub(super) fn suspend(&mut self) -> Label {
        let (size, back) = (self.step().instruction.site.size, self.assembler.label());
        self.assembler.address_of_label(T0, back);
        self.assembler.store(frame_word(size - 1), T0);
        self.assembler.compute(Operation::Add, FRAME, (usize::from(size) * WORD) as i64);
        back
    }

    /// Goes on at a return address, which no code runs into. Only the frame holds values.
    pub(super) fn resume(&mut self, back: Label, site: Site) {
        self.add_resumption(back, site, None);
        self.reopen_frame(site);
    }

    fn add_resumption(&mut self, back: Label, site: Site, landing: Option<Landing>) {
        let native = self.return_address(back, site, landing);
        let kept = self.flow.kept(self.at).iter().map(|kept| (kept, self.registers.slots[kept]));
        let small = kept.filter(|(_, slot)| slot.small).map(|(kept, slot)| (kept, slot.bounds)).collect();
        self.resumptions.push(Resumption { bytecode: self.flow.steps[self.at + 1].offset, native, small });
    }

    fn reopen_frame(&mut self, site: Site) {
        self.assembler.compute(Operation::Subtract, FRAME, (usize::from(site.size) * WORD) as i64);
        self.registers.clobber();
    }

    /// Jumps to code that returns to the step's site, and goes on there. See Note [Landings].
    pub(super) fn call_and_resume(&mut self, to: Destination, back: Label) {
        let site = self.step().instruction.site;
        stubs::call_code(self.assembler, &self.batch.stubs, to);
        if !self.batch.style.pairs_returns {
            return self.resume(back, site);
        }
        let landing = Landing::here(self.assembler);
        self.later(move |this| this.add_resumption(back, site, Some(landing)));
        self.reopen_frame(site);
    }

    /// The same for an entry of the function that the header in the first scratch register names, or for a stub unless the low
    /// half of the header is as expected. `otherwise` leads to the stub too. A tail call has no return address.
    pub(super) fn enter_object(
        &mut self,
        entry: Entry,
        expected: Source,
        [otherwise, stub]: [Label; 2],
        back: Option<Label>,
    ) {
        let functions = self.batch.tables.function_count();
        self.assembler.branch(Width::Half, T0, Condition::Unequal, expected, otherwise);
        self.assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        let Some(back) = back.filter(|_| otherwise != stub) else {
            stubs::jump_to_entry(self.assembler, entry, functions);
            return back.map_or((), |back| self.resume(back, self.step().instruction.site));
        };
        let found = self.assembler.label();
        stubs::find_entry(self.assembler, entry, functions);
        self.assembler.bind(found);
        self.defer(otherwise, move |this| {
            this.assembler.address_of_label(T2, stub);
            this.assembler.jump(found);
        });
        self.call_and_resume(Destination::Reg(T2), back);
    }

    /// The two labels for [`Lowering::enter_object`].
    pub(super) fn ways_to(&mut self, stub: Label, back: Option<Label>) -> [Label; 2] {
        [if back.is_some() && self.batch.style.pairs_returns { self.assembler.label() } else { stub }, stub]
    }

    /// Takes the result of the step's site, if it is needed.
    pub(super) fn take_result(&mut self, raw: bool) {
        let dst = self.step().instruction.site.dst;
        if self.flow.live_after(self.at).contains(index(dst)) {
            self.define(dst, Location::Word(T0), raw);
        }
    }

    /// Spills what a call must keep, makes these moves, and leaves the frame waiting unless the call replaces it.
    fn pass(&mut self, places: impl Iterator<Item = Location>, function: Option<Location>) -> Option<Label> {
        let (step, waits) = (self.step(), self.step().has_site());
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let sources = step.instruction.arguments.iter().map(|&src| self.registers.location(index(src)));
        shuffle(self.assembler, places.zip(sources).chain(function.map(|from| (Location::Word(T1), from))).collect());
        waits.then(|| self.suspend())
    }

    pub(super) fn call(&mut self) {
        let instruction = &self.step().instruction;
        let function = instruction.number as u32;
        let Some(callee) = self.batch.tables.function(function) else { return self.give_up() };
        let (start, above) = (self.batch.start_of(function), usize::from(instruction.site.size));
        let places = callee.params.iter().enumerate().map(|(index, rep)| {
            own_register(index, rep == Rep::Float && start.is_some())
                .unwrap_or(Location::Memory(frame_word(above + index)))
        });
        let back = self.pass(places, None);
        let to = start.map(Destination::Label).unwrap_or_else(|| {
            let row = Entry::Call.index(function, self.batch.tables.function_count());
            self.assembler.set(T2, i64::from(function));
            self.assembler.set(T0, layout::ENTRIES);
            self.assembler.set(T0, Address(T0, (row * WORD) as i32));
            Destination::Reg(T0)
        });
        match (back, to) {
            (Some(back), _) => {
                self.call_and_resume(to, back);
                self.take_result(matches!(callee.yields, Yields::Float));
            }
            (None, Destination::Label(start)) => self.assembler.jump(start),
            (None, Destination::Reg(entry)) => self.assembler.jump_to(entry),
        }
    }

    pub(super) fn apply(&mut self) {
        let instruction = &self.step().instruction;
        let count = instruction.arguments.len();
        if count > MOST_APPLIED {
            return self.give_up();
        }
        let function = self.registers.location(index(instruction.reads[0]));
        let back = self.pass(MAPPED.into_iter().map(Location::Word), Some(function));
        let ways = self.ways_to(self.batch.stubs.apply[count], back);
        self.assembler.address_of(T0, layout::header(T1, Tag::Other));
        self.assembler.branch_on_bits(T0, Value::TAG_MASK as u8, true, ways[0]);
        self.assembler.set(T0, layout::header(T1, Tag::Other));
        let expected = i64::from(Header::low_for(Kind::Closure, count as u32));
        self.enter_object(Entry::Apply(count), expected.into(), ways, back);
        if back.is_some() {
            self.take_result(false);
        }
    }

    /// Returns the first scratch register.
    pub(super) fn give_result(&mut self) {
        match self.recursion {
            Some(size) => stubs::give_in_recursion(self.assembler, &self.batch.stubs, size),
            None => stubs::give(self.assembler, &self.batch.stubs),
        }
    }

    pub(super) fn give(&mut self, returned: Returned) {
        let instruction = &self.step().instruction;
        let result = match returned {
            Returned::Fields => {
                self.assembler.set(T1, layout::RETURNED_FIELDS);
                for (position, &field) in instruction.arguments.iter().enumerate() {
                    let to = Location::Memory(Address(T1, (position * WORD) as i32));
                    transfer(self.assembler, to, self.registers.location(index(field)));
                }
                Location::Constant(Value::UNIT.bits() as i64)
            }
            Returned::Immediate => Location::Constant(instruction.number),
            Returned::Register => self.registers.location(index(instruction.reads[0])),
        };
        transfer(self.assembler, Location::Word(T0), result);
        self.give_result();
    }

    /// The step before this one is the call, which says what the fields are.
    pub(super) fn receive(&mut self) {
        let callee = self.batch.tables.function(self.flow.steps[self.at - 1].instruction.number as u32);
        let Some(Yields::Fields(reps)) = callee.map(|callee| callee.yields) else { return self.give_up() };
        self.assembler.set(T1, layout::RETURNED_FIELDS);
        self.define_all(self.step().instruction.writes.iter().enumerate().map(|(position, &dst)| {
            let known = Slot { raw: reps.get(position) == Some(Rep::Float), ..Slot::IN_FRAME };
            (dst, Location::Memory(Address(T1, (position * WORD) as i32)), known)
        }));
    }
}
