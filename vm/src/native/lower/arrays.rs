//! The items of slices and buffers. Each access checks what it is given, and the bounds.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::logic::Buffer;
use crate::memory::{Card, Element, Header, Kind, Slice, Tag, Value, WORD};
use crate::native::assembler::{Address, BUMP, Condition, MacroAssembler, Operation, Reg, Shift, Width};
use crate::native::bounds::Bounds;
use crate::native::registers::{Location, Slot, transfer};
use crate::native::{layout, stubs};
use tadka_format::Register;

const TAG: u8 = Value::TAG_MASK as u8;
/// Those of a length, and so of an index that has been checked.
const LENGTHS: Bounds = Bounds::between(0, (u32::MAX as i64) * WORD as i64);

/// A word of the object whose header the second scratch register points to.
fn word(position: usize) -> Address {
    layout::word(T1, Tag::Cell, position)
}

impl Lowering<'_> {
    /// Points the second scratch register to the header of the first operand, or bails out unless that has the tag of an array.
    fn array_header(&mut self) -> Label {
        let (array, bail) = (self.word(self.step().instruction.reads[0], T1), self.bail());
        self.assembler.address_of(T1, layout::header(array, Tag::Other));
        self.assembler.branch_on_bits(T1, TAG, true, bail);
        bail
    }

    /// Bails out unless that header is of one of these kinds, whose numbers follow each other.
    fn require_kinds(&mut self, first: Kind, last: Kind, bail: Label) {
        self.assembler.load(Width::Byte, T2, Address(T1, 0));
        self.assembler.compute(Operation::Subtract, T2, first as i64);
        self.assembler.branch(Width::Word, T2, Condition::Above, last as i64 - first as i64, bail);
    }

    fn note_checked(&mut self, position: Register) {
        let slot = &mut self.registers.slots[index(position)];
        slot.bounds = slot.bounds.within(LENGTHS);
    }

    pub(super) fn length(&mut self) {
        let (bail, dst) = (self.array_header(), self.step().instruction.writes[0]);
        self.require_kinds(Kind::Slice, Kind::Buffer, bail);
        let target = self.target(dst);
        self.assembler.set(target, word(Slice::LENGTH));
        self.define_small(dst, target);
        self.bound(dst, LENGTHS);
    }

    /// A range that the slice does not have is the interpreter's.
    pub(super) fn subslice(&mut self) {
        let (instruction, start) = (&self.step().instruction, self.reserve_object());
        let (from, to) = (instruction.reads[1], instruction.reads[2]);
        self.small(from, T0);
        self.small(to, T0);
        let bail = self.array_header();
        self.require_kinds(Kind::Slice, Kind::LazySlice, bail);
        let (first, end) = (self.word(from, T0), self.word(to, T2));
        let (new, assembler) =
            (|position: usize| Address(BUMP, start + ((1 + position) * WORD) as i32), &mut *self.assembler);
        assembler.branch(Width::Word, end, Condition::Above, word(Slice::LENGTH), bail);
        assembler.branch(Width::Word, first, Condition::Above, end, bail);
        assembler.address_of(T2, Address(end, 1));
        assembler.compute(Operation::Subtract, T2, first);
        assembler.store(new(Slice::LENGTH), T2);
        assembler.address_of(T2, Address(first, -1));
        assembler.compute(Operation::Add, T2, word(Slice::START));
        assembler.store(new(Slice::START), T2);
        transfer(assembler, Location::Memory(new(Slice::BLOCK)), Location::Memory(word(Slice::BLOCK)));
        transfer(assembler, Location::Memory(Address(BUMP, start)), Location::Memory(Address(T1, 0)));
        self.define_object(start, Tag::Other);
    }

    pub(super) fn item(&mut self, element: Element) {
        let position = self.step().instruction.reads[1];
        let (tagged, bail) = (self.small(position, T0), self.array_header());
        let assembler = &mut *self.assembler;
        assembler.branch(Width::Half, Address(T1, 0), Condition::Unequal, i64::from(Slice::low_header(element)), bail);
        assembler.branch(Width::Word, tagged, Condition::NotBelow, word(Slice::LENGTH), bail);
        assembler.address_of(T0, Address(tagged, -1));
        assembler.compute(Operation::Add, T0, word(Slice::START));
        assembler.set(T1, word(Slice::BLOCK));
        self.note_checked(position);
        self.load_item(T0, element, bail);
    }

    /// Where an item lies, given the block in the second scratch register and its index as a value.
    fn item_address(&mut self, tagged: Reg, element: Element) -> Address {
        if element != Element::Byte {
            // Four times the tagged index skips the header too, but for the tag of the block.
            const { assert!(Tag::Other as usize + 4 == WORD) };
            self.assembler.add_scaled(T1, tagged);
            return Address(T1, 0);
        }
        self.assembler.set(T0, tagged);
        self.assembler.shift(Shift::Right, T0, 1);
        self.assembler.compute(Operation::Add, T1, T0);
        layout::word(T1, Tag::Other, 0)
    }

    fn load_item(&mut self, tagged: Reg, element: Element, bail: Label) {
        let (address, dst) = (self.item_address(tagged, element), self.step().instruction.writes[0]);
        match element {
            Element::Value => self.define(dst, Location::Memory(address), false),
            Element::Float => self.define(dst, Location::Memory(address), true),
            Element::Int => {
                let target = self.tentative_target(dst);
                self.assembler.set(target, address);
                self.assembler.branch_on_bits(target, 1, false, bail);
                self.define_small(dst, target);
            }
            Element::Byte => {
                self.assembler.load(Width::Byte, T0, address);
                self.define_untagged(dst, T0);
                self.bound(dst, Bounds::between(0, u8::MAX.into()));
            }
        }
    }

    /// Bails out unless that header is of a buffer of the running search, one of whose stamps is the newest.
    fn require_stamp(&mut self, stamp: usize, bail: Label) {
        let assembler = &mut *self.assembler;
        assembler.set(T2, Address(T1, 0));
        assembler.compute(Operation::Subtract, T2, layout::FRESH_THUNK);
        assembler.branch(Width::Half, T2, Condition::Unequal, Kind::Buffer as i64 - Kind::Thunk as i64, bail);
        assembler.set(T2, word(stamp));
        assembler.branch(Width::Word, T2, Condition::Unequal, layout::TOP_STAMP, bail);
    }

    /// What `Store::ready_span` does. It puts the block in the second scratch register, and gives the register of the index.
    fn ready_block(&mut self, element: Element, writes: bool) -> (Reg, Label) {
        let position = self.step().instruction.reads[1];
        let (tagged, bail, ready) = (self.small(position, T0), self.array_header(), self.assembler.label());
        let high_half = (Header::with_low(0, Buffer::WORDS, element as u32).bits() >> Header::SIZE_SHIFT) as i64;
        self.assembler.branch(Width::Half, Address(T1, 4), Condition::Unequal, high_half, bail);
        if writes {
            self.require_stamp(Buffer::WRITABLE, bail);
        } else {
            self.assembler.branch(Width::Byte, Address(T1, 0), Condition::Unequal, Kind::Buffer as i64, bail);
        }
        let has_log = self.later(move |this| {
            if !writes {
                this.require_stamp(Buffer::READABLE, bail);
            }
            this.assembler.branch(Width::Word, tagged, Condition::NotBelow, word(Buffer::LENGTH), bail);
            this.assembler.set(T2, layout::LEVEL);
            this.assembler.store(layout::DEPENDENCY, T2);
            this.assembler.jump(ready);
        });
        self.assembler.branch(Width::Word, tagged, Condition::NotBelow, word(Buffer::PLAIN_LENGTH), has_log);
        self.assembler.bind(ready);
        self.assembler.set(T1, word(Buffer::BLOCK));
        self.note_checked(position);
        (tagged, bail)
    }

    pub(super) fn read_item(&mut self, element: Element) {
        let (tagged, bail) = self.ready_block(element, false);
        self.load_item(tagged, element, bail);
    }

    pub(super) fn write_item(&mut self, element: Element) {
        let instruction = &self.step().instruction;
        let (position, item) = (instruction.reads[1], instruction.reads[2]);
        if matches!(element, Element::Int | Element::Byte) {
            self.small(item, T0);
        }
        let (mut tagged, bail) = self.ready_block(element, true);
        if element == Element::Value && self.constant(item).is_none() && !self.registers.slots[index(item)].small {
            self.require_no_barrier(item, tagged, bail);
            tagged = self.word(position, T0);
        }
        let (address, source) = (self.item_address(tagged, element), self.registers.location(index(item)));
        if element == Element::Byte {
            transfer(self.assembler, Location::Word(T0), source);
            self.assembler.shift(Shift::Right, T0, 1);
            self.assembler.store_low_byte(address, T0);
        } else {
            transfer(self.assembler, Location::Memory(address), source);
        }
        self.registers.slots[index(instruction.writes[0])] = Slot::constant(Value::UNIT.bits() as i64, false);
    }

    /// Bails out unless the item is no pointer, or the block is young or remembered, or the card is marked.
    fn require_no_barrier(&mut self, item: Register, tagged: Reg, bail: Label) {
        let (header, [is_small, done]) = (layout::header(T1, Tag::Other), [(); 2].map(|()| self.assembler.label()));
        let assembler = &mut *self.assembler;
        transfer(assembler, Location::Word(T2), self.registers.location(index(item)));
        assembler.branch_on_bits(T2, 1, true, done);
        assembler.compute(Operation::Subtract, T2, Value::UNIT.bits() as i64);
        assembler.branch_on_bits(T2, TAG, false, done);
        assembler.branch(Width::Half, header, Condition::Unequal, i64::from(Header::LARGE_ARRAY), is_small);
        assembler.set(T2, tagged);
        assembler.shift(Shift::Right, T2, 1 + Card::SHIFT as u8);
        assembler.compute(Operation::Xor, T2, -1);
        assembler.compute(Operation::Add, T2, T1);
        assembler.branch(Width::Byte, layout::header(T2, Tag::Other), Condition::Equal, 0, bail);
        assembler.jump(done);
        assembler.bind(is_small);
        assembler.set(T2, T1);
        assembler.compute(Operation::Subtract, T2, layout::OLD_START);
        assembler.branch(Width::Word, T2, Condition::NotBelow, layout::OLD_BYTES, done);
        stubs::unless_remembered(assembler, header, T0, bail);
        assembler.bind(done);
    }
}
