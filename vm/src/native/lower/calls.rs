//! Calls of known and unknown functions, and returns.
//!
//! A call stores its return address in the frame and jumps. A result comes back in the first scratch register, with the
//! callee's frame still the running one.

use super::{Label, Lowering, Resumption, T0, T1, T2, index};
use crate::memory::{Header, Kind, Tag, Value, WORD};
use crate::native::assembler::{Address, Condition, FRAME, MAPPED, MacroAssembler, Operation, Shift, Width};
use crate::native::layout::{self, Entry, MOST_APPLIED};
use crate::native::registers::{Location, Slot, frame_word, own_register, shuffle, transfer};
use crate::native::stubs;
use crate::native::template::Returned;
use tadka_format::{Rep, Site, Yields};

impl Lowering<'_> {
    /// Writes a return address, with the data of [`layout::SITE_DATA`] before it. Gives its offset.
    pub(super) fn return_address(&mut self, label: Label, site: Site) -> usize {
        let bytecode = self.flow.steps.get(self.at + 1).map_or(0, |next| next.offset as u32);
        let (here, table) = (self.assembler.offset(), self.batch.narrowing_table(site.demand));
        self.sites.push(here);
        self.assembler.data(&table.map_or(0, |table| (here + layout::SITE_DATA - table) as u32).to_le_bytes());
        self.assembler.data(&bytecode.to_le_bytes());
        self.assembler.data(&site.to_bytes());
        self.assembler.bind(label);
        let offset = self.assembler.offset();
        self.assembler.marker();
        offset
    }

    /// Leaves the frame, whose kept registers are spilled, waiting at the step's site. Gives the return address.
    pub(super) fn suspend(&mut self) -> Label {
        let (size, back) = (self.step().instruction.site.size, self.assembler.label());
        self.assembler.address_of_label(T0, back);
        self.assembler.store(frame_word(size - 1), T0);
        self.assembler.compute(Operation::Add, FRAME, (usize::from(size) * WORD) as i64);
        back
    }

    /// Goes on at a return address. Only the frame holds values.
    pub(super) fn resume(&mut self, back: Label, site: Site) {
        let native = self.return_address(back, site);
        let small = self.flow.kept(self.at).iter().filter(|&kept| self.registers.slots[kept].small).collect();
        self.resumptions.push(Resumption { bytecode: self.flow.steps[self.at + 1].offset, native, small });
        self.assembler.compute(Operation::Subtract, FRAME, (usize::from(site.size) * WORD) as i64);
        self.registers.clobber();
    }

    /// The same, and takes the result if it is needed.
    pub(super) fn resume_with_result(&mut self, back: Label, raw: bool) {
        let site = self.step().instruction.site;
        self.resume(back, site);
        if self.flow.live_after(self.at).contains(index(site.dst)) {
            self.define(site.dst, Location::Word(T0), raw);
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
        if let Some(start) = start {
            self.assembler.jump(start);
        } else {
            let row = Entry::Call.index(function, self.batch.tables.function_count());
            self.assembler.set(T2, i64::from(function));
            self.assembler.set(T0, layout::ENTRIES);
            self.assembler.jump_to(Address(T0, (row * WORD) as i32));
        }
        if let Some(back) = back {
            self.resume_with_result(back, matches!(callee.yields, Yields::Float));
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
        let (assembler, slowly) = (&mut *self.assembler, self.batch.stubs.apply[count]);
        assembler.address_of(T0, layout::header(T1, Tag::Other));
        assembler.branch_on_bits(T0, Value::TAG_MASK as u8, true, slowly);
        assembler.set(T0, layout::header(T1, Tag::Other));
        let expected = Header::low_for(Kind::Closure, count as u32);
        assembler.branch(Width::Half, T0, Condition::Unequal, i64::from(expected), slowly);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        stubs::jump_to_entry(assembler, Entry::Apply(count), self.batch.tables.function_count());
        if let Some(back) = back {
            self.resume_with_result(back, false);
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
        stubs::give(self.assembler, &self.batch.stubs);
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
