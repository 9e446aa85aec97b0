//! Code that all functions of a batch share: crossing to the interpreter, and the usual cases of the machine's rules.
//!
//! No frame register is live in a stub but the arguments that its comment names, so it may use theirs.

use super::assembler::{Address, Assembler, BUMP, Condition, FRAME, Label, MAPPED, MacroAssembler, Operation, Reg};
use super::assembler::{SCRATCH, Shift, Width};
use super::helpers::{self, Helper};
use super::layout::{self, Entry, MOST_APPLIED};
use super::registers::{Location, frame_word, transfer};
use crate::code::{NATIVE_OPCODE, Own};
use crate::heap::{Header, Kind, WORD};
use crate::notes::Chain;
use crate::search::Alternative;
use crate::stack::Barrier;
use crate::stamps::{Level, Stamp};
use crate::value::Value;
use Condition::{Below, Equal, NotAbove, Unequal};
use Width::{Byte, Half, Short, Word};

const T0: Reg = SCRATCH[0];
const T1: Reg = SCRATCH[1];
const T2: Reg = SCRATCH[2];
const TAG: u8 = Value::TAG_MASK as u8;

/// Each comment says what the scratch registers hold on entry.
pub(super) struct Stubs {
    /// The first is a position in either tier. The machine holds the frame and the bump pointer.
    pub go_on: Label,
    /// The first is a position in bytecode.
    pub exit: Label,
    /// The first is a result, and the second a return word that is not a plain address.
    give: Label,
    /// The first is a cell, to be evaluated in place of the running frame.
    pub evaluate: Label,
    /// The second is a cell, and the first its header. If it is an unentered thunk, this is the slow way.
    pub read_cell: Label,
    /// The second is any value, to be applied to this many arguments.
    pub apply: [Label; MOST_APPLIED + 1],
    /// The third is the position of the instruction that fails.
    pub fail: Label,
}

/// The offsets of the stubs that are reached from outside the batch.
pub(super) struct Shared {
    /// A C function of the machine and a position in native code. It gives the position in bytecode to go on at.
    pub trampoline: usize,
    /// What the table holds for a function that is not compiled.
    pub fallbacks: Vec<(Entry, usize)>,
}

/// Hands the state to the machine and calls a helper.
pub(super) fn call(assembler: &mut Assembler, helper: Helper) {
    assembler.store(layout::TOP_FRAME, FRAME);
    assembler.store(layout::NURSERY_NEXT, BUMP);
    assembler.call(helper as usize);
}

/// The same, and goes on where it says.
pub(super) fn leave(assembler: &mut Assembler, stubs: &Stubs, helper: Helper) {
    call(assembler, helper);
    assembler.jump(stubs.go_on);
}

/// Returns the first scratch register.
pub(super) fn give(assembler: &mut Assembler, stubs: &Stubs) {
    assembler.set(T1, frame_word(-1));
    assembler.branch_if_negative(T1, stubs.give);
    assembler.jump_to(T1);
}

/// Jumps to an entry of the function that the first scratch register names.
pub(super) fn jump_to_entry(assembler: &mut Assembler, entry: Entry, functions: usize) {
    assembler.set(T2, layout::ENTRIES);
    assembler.jump_indexed(Address(T2, (entry.index(0, functions) * WORD) as i32), T0);
}

fn bytes(own: Own) -> i64 {
    (own.size() * WORD) as i64
}

/// A word of the frame of the machine's own that lies just below the place in a register.
fn below(above: Reg, own: Own, index: usize) -> Address {
    Address(above, (index * WORD) as i32 - bytes(own) as i32)
}

impl Stubs {
    pub fn new(assembler: &mut Assembler) -> Stubs {
        let [go_on, exit, give, evaluate, read_cell, fail] = [(); 6].map(|()| assembler.label());
        Stubs { go_on, exit, give, evaluate, read_cell, apply: std::array::from_fn(|_| assembler.label()), fail }
    }

    pub fn write(&self, assembler: &mut Assembler, functions: usize) -> Shared {
        let trampoline = assembler.offset();
        self.crossings(assembler);
        let call = assembler.offset();
        (0..).zip(MAPPED).for_each(|(index, argument)| assembler.store(frame_word(index), argument));
        assembler.set(T0, T2);
        leave(assembler, self, helpers::enter);
        self.returns(assembler, functions);
        let thunk = self.evaluation(assembler, functions);
        let mut fallbacks = self.applications(assembler, functions);
        self.failure(assembler);
        fallbacks.extend([(Entry::Call, call), (Entry::Thunk, thunk)]);
        Shared { trampoline, fallbacks }
    }

    fn crossings(&self, assembler: &mut Assembler) {
        assembler.prologue();
        assembler.bind(self.go_on);
        assembler.set(FRAME, layout::TOP_FRAME);
        assembler.set(BUMP, layout::NURSERY_NEXT);
        assembler.branch(Byte, Address(T0, 0), Unequal, i64::from(NATIVE_OPCODE), self.exit);
        // The machine has put the result in its register. A return address expects it as a callee leaves it.
        assembler.set(T1, T0);
        assembler.load(Short, T2, layout::site_result(T1));
        assembler.load_indexed(T0, FRAME, T2);
        assembler.load(Short, T2, layout::site_size(T1));
        assembler.shift(Shift::Left, T2, 3);
        assembler.compute(Operation::Add, FRAME, T2);
        assembler.jump_to(T1);
        assembler.bind(self.exit);
        assembler.store(layout::TOP_FRAME, FRAME);
        assembler.store(layout::NURSERY_NEXT, BUMP);
        assembler.epilogue();
    }

    /// Finishes the thunk of the update frame below with a value, and pops the frame, if that needs no note.
    fn update(assembler: &mut Assembler, value: Reg, otherwise: Label) {
        let (thunk, distance) = (MAPPED[0], MAPPED[1]);
        assembler.set(thunk, below(FRAME, Own::Update, 0));
        assembler.branch(Word, layout::DEPENDENCY, Unequal, 0, otherwise);
        assembler.set(distance, thunk);
        assembler.compute(Operation::Subtract, distance, layout::OLD_START);
        assembler.branch(Word, distance, Below, layout::OLD_BYTES, otherwise);
        assembler.store_byte(layout::header(thunk, Value::CELL_TAG), Kind::Done as u8);
        assembler.store(layout::word(thunk, Value::CELL_TAG, 0), value);
        assembler.set(thunk, below(FRAME, Own::Update, 1));
        assembler.store(layout::DEPENDENCY, thunk);
        assembler.compute(Operation::Subtract, FRAME, bytes(Own::Update));
    }

    fn returns(&self, assembler: &mut Assembler, functions: usize) {
        let [not_update, not_barrier, in_general] = [(); 3].map(|()| assembler.label());
        assembler.align(32);
        assembler.bind(self.give);
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, not_update);
        Stubs::update(assembler, T0, in_general);
        give(assembler, self);

        assembler.bind(not_update);
        assembler.branch(Word, T1, Unequal, layout::BARRIER_WORD, not_barrier);
        Stubs::thaw_frame(assembler, in_general);

        assembler.bind(not_barrier);
        assembler.branch(Word, T1, Unequal, layout::APPLY_WORD, in_general);
        assembler.address_of(T1, layout::header(T0, Value::OTHER_TAG));
        assembler.branch_on_bits(T1, TAG, true, in_general);
        assembler.set(T2, Address(T1, 0));
        assembler.branch(Half, T2, Unequal, i64::from(Header::low_for(Kind::Closure, 1)), in_general);
        assembler.set(MAPPED[0], below(FRAME, Own::Apply, 0));
        assembler.compute(Operation::Subtract, FRAME, bytes(Own::Apply));
        assembler.set(T1, T0);
        assembler.set(T0, T2);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Apply(1), functions);

        assembler.bind(in_general);
        leave(assembler, self, helpers::give);
    }

    /// Returns through a barrier to a copy of a frozen frame of native code.
    fn thaw_frame(assembler: &mut Assembler, otherwise: Label) {
        let (above, frozen, back, word) = (MAPPED[0], MAPPED[1], MAPPED[2], MAPPED[3]);
        let [linked, copying] = [(); 2].map(|()| assembler.label());
        let link = below(FRAME, Own::Barrier, Barrier::LINK);
        assembler.set(above, link);
        assembler.set(back, Address(above, -(WORD as i32)));
        assembler.branch_if_negative(back, otherwise);
        assembler.load(Short, T2, layout::site_size(back));
        assembler.shift(Shift::Left, T2, 3);
        assembler.set(frozen, above);
        assembler.compute(Operation::Subtract, frozen, T2);
        assembler.set(word, frozen);
        assembler.branch(Word, Address(frozen, -(WORD as i32)), Unequal, T1, linked);
        assembler.set(word, below(frozen, Own::Barrier, Barrier::LINK));
        assembler.bind(linked);
        assembler.store(link, word);
        assembler.bind(copying);
        assembler.set(word, Address(frozen, 0));
        assembler.store(frame_word(0), word);
        assembler.compute(Operation::Add, FRAME, WORD as i64);
        assembler.compute(Operation::Add, frozen, WORD as i64);
        assembler.branch(Word, frozen, Below, above, copying);
        assembler.jump_to(back);
    }

    /// Gives the offset of the way that always calls the machine.
    fn evaluation(&self, assembler: &mut Assembler, functions: usize) -> usize {
        let [enter, not_done, has_notes, found, in_general] = [(); 5].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.evaluate);
        assembler.set(T1, T0);
        assembler.set(T0, layout::header(T1, Value::CELL_TAG));
        assembler.branch(Half, T0, Unequal, layout::FRESH_THUNK, self.read_cell);
        assembler.set(T2, frame_word(-1));
        assembler.branch(Word, T2, Equal, layout::BARRIER_WORD, in_general);
        assembler.branch(Word, T2, Unequal, layout::UPDATE_WORD, enter);
        // The hand-over.
        Stubs::update(assembler, T1, in_general);
        assembler.bind(enter);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Thunk, functions);

        assembler.bind(self.read_cell);
        assembler.branch(Byte, layout::header(T1, Value::CELL_TAG), Unequal, Kind::Done as i64, not_done);
        assembler.set(T0, layout::word(T1, Value::CELL_TAG, 0));
        assembler.branch_on_bits(T0, TAG, false, in_general);
        assembler.bind(found);
        give(assembler, self);

        // A thunk or a variable of this search, with an evaluated value in a note that stands.
        let (note, stamp, level) = (MAPPED[0], MAPPED[1], MAPPED[2]);
        assembler.bind(not_done);
        assembler.compute(Operation::Subtract, T0, layout::FRESH_THUNK);
        assembler.branch(Half, T0, Equal, Kind::Noted as i64 - Kind::Thunk as i64, has_notes);
        assembler.branch(Half, T0, Unequal, Kind::Variable as i64 - Kind::Thunk as i64, in_general);
        assembler.bind(has_notes);
        assembler.set(note, layout::word(T1, Value::CELL_TAG, 0));
        assembler.compute(Operation::Subtract, note, Value::OTHER_TAG as i64);
        assembler.branch_on_bits(note, TAG, true, in_general);
        assembler.branch(Byte, layout::header(note, 0), Unequal, Kind::ValueNote as i64, in_general);
        assembler.set(stamp, layout::word(note, 0, Chain::STAMP));
        assembler.load(Half, level, layout::word(note, 0, Chain::STAMP));
        assembler.shift(Shift::Right, level, 1);
        assembler.branch(Word, level, Condition::Above, layout::LEVEL, in_general);
        assembler.set(T2, layout::STANDING);
        assembler.load_indexed(T2, T2, level);
        assembler.branch(Word, T2, Unequal, stamp, in_general);
        assembler.set(T0, layout::word(note, 0, Chain::CONTENT));
        assembler.branch_on_bits(T0, TAG, false, in_general);
        assembler.branch(Word, level, NotAbove, layout::DEPENDENCY, found);
        assembler.branch(Word, level, NotAbove, Level::TRUNK.0 as i64, found);
        assembler.store(layout::DEPENDENCY, level);
        give(assembler, self);

        assembler.bind(in_general);
        let offset = assembler.offset();
        assembler.set(T0, T1);
        leave(assembler, self, helpers::evaluate);
        offset
    }

    /// While the function does not lack exactly these arguments, the last of them goes to a frame of its own.
    fn applications(&self, assembler: &mut Assembler, functions: usize) -> Vec<(Entry, usize)> {
        let mut fallbacks = Vec::new();
        for count in (1..=MOST_APPLIED).rev() {
            let [evaluated, peel] = [(); 2].map(|()| assembler.label());
            assembler.bind(self.apply[count]);
            assembler.branch_on_bits(T1, TAG, true, evaluated);
            assembler.branch(Byte, layout::header(T1, Value::CELL_TAG), Unequal, Kind::Done as i64, peel);
            assembler.set(T1, layout::word(T1, Value::CELL_TAG, 0));
            assembler.bind(evaluated);
            assembler.address_of(T0, layout::header(T1, Value::OTHER_TAG));
            assembler.branch_on_bits(T0, TAG, true, peel);
            assembler.set(T0, Address(T0, 0));
            assembler.branch(Half, T0, Unequal, i64::from(Header::low_for(Kind::Closure, count as u32)), peel);
            assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
            jump_to_entry(assembler, Entry::Apply(count), functions);
            assembler.bind(peel);
            fallbacks.push((Entry::Apply(count), assembler.offset()));
            assembler.store(frame_word(0), MAPPED[count - 1]);
            transfer(assembler, Location::Memory(frame_word(1)), Location::Memory(layout::APPLY_WORD));
            assembler.compute(Operation::Add, FRAME, bytes(Own::Apply));
        }
        assembler.bind(self.apply[0]);
        assembler.set(T0, T1);
        assembler.branch_on_bits(T0, TAG, false, self.evaluate);
        leave(assembler, self, helpers::give);
        fallbacks
    }

    /// Backtracks into a choice of native code, if no thunk has to keep the failure.
    fn failure(&self, assembler: &mut Assembler) {
        let (barrier, right, in_general) = (MAPPED[0], MAPPED[1], assembler.label());
        let word = |index: usize| Address(barrier, (index * WORD) as i32);
        assembler.align(16);
        assembler.bind(self.fail);
        assembler.set(T0, layout::LEVEL);
        assembler.branch(Word, T0, NotAbove, Level::TRUNK.0 as i64, in_general);
        assembler.branch(Word, layout::DEPENDENCY, Below, T0, in_general);
        assembler.set(barrier, layout::NEWEST_BARRIER);
        assembler.branch(
            Word,
            word(Barrier::ALTERNATIVE),
            Unequal,
            Alternative::Resume.to_word().bits() as i64,
            in_general,
        );
        assembler.set(right, Address(barrier, -(WORD as i32)));
        assembler.branch_if_negative(right, in_general);
        for (field, index) in [(layout::NEWEST_BARRIER, Barrier::PREVIOUS), (layout::READY, Barrier::READY)] {
            assembler.set(T1, word(index));
            assembler.store(field, T1);
        }
        assembler.set(T2, layout::STANDING);
        assembler.set(T1, Stamp::FALLEN.to_value().bits() as i64);
        assembler.store_indexed(T2, T0, T1);
        assembler.compute(Operation::Subtract, T0, 1);
        assembler.store(layout::LEVEL, T0);
        assembler.store(layout::DEPENDENCY, T0);
        assembler.load_indexed(T1, T2, T0);
        assembler.store(layout::TOP_STAMP, T1);
        assembler.set(FRAME, barrier);
        assembler.jump_to(right);
        assembler.bind(in_general);
        assembler.set(T0, T2);
        leave(assembler, self, helpers::fail);
    }
}
