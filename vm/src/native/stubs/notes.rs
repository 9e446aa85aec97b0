//! Finishing thunks and binding variables, where no thread waits for them.
//!
//! Each piece makes all its tests before it changes anything, so that it can leave the whole step to the machine.

use super::*;
use crate::heap::Heap;
use crate::notes::Chain;

const CELL: Reg = MAPPED[0];
const LEVEL: Reg = MAPPED[1];
const SLOT: Reg = MAPPED[2];
const SPARE: Reg = MAPPED[3];
const OLDER: Reg = MAPPED[4];

pub(super) const EMPTY: i64 = Chain::EMPTY.0.bits() as i64;

/// Jumps unless a stamp stands. Leaves its level in `level`, and may use the third scratch register.
pub(super) fn unless_standing(assembler: &mut Assembler, stamp: Reg, level: Reg, to: Label) {
    assembler.set(level, stamp);
    assembler.shift(Shift::Left, level, Stamp::SERIAL_SHIFT as u8);
    assembler.shift(Shift::Right, level, Stamp::SERIAL_SHIFT as u8 + 1);
    assembler.branch(Word, level, Condition::Above, layout::LEVEL, to);
    assembler.set(T2, layout::STANDING);
    assembler.load_indexed(T2, T2, level);
    assembler.branch(Word, T2, Unequal, stamp, to);
}

/// The write barrier: jumps unless the object is young, or is known to be remembered.
fn unless_writable(assembler: &mut Assembler, object: Reg, to: Label) {
    let writable = assembler.label();
    assembler.set(SPARE, object);
    assembler.compute(Operation::Subtract, SPARE, layout::OLD_START);
    assembler.branch(Word, SPARE, Condition::NotBelow, layout::OLD_BYTES, writable);
    assembler.set(SPARE, object);
    assembler.shift(Shift::Right, SPARE, Heap::RECENT_SHIFT as u8);
    assembler.compute(Operation::And, SPARE, Heap::RECENT as i64 - 1);
    assembler.address_of(T2, layout::RECENTLY_REMEMBERED);
    assembler.load_indexed(SPARE, T2, SPARE);
    assembler.branch(Word, SPARE, Unequal, object, to);
    assembler.bind(writable);
}

fn settle(assembler: &mut Assembler, value: Reg, otherwise: Label) {
    unless_writable(assembler, CELL, otherwise);
    assembler.store_byte(layout::header(CELL, 0), Kind::Done as u8);
    assembler.store(layout::word(CELL, 0, 0), value);
}

/// What `Chain::write` does for a value, given the cell, its slot and the level.
fn write_note(assembler: &mut Assembler, value: Reg, otherwise: Label) {
    const BYTES: i32 = 4 * WORD as i32;
    let [is_boxed, is_below, keeps_older, fill] = [(); 4].map(|()| assembler.label());
    assembler.branch_on_bits(SLOT, 1, false, is_boxed);
    unless_standing(assembler, SLOT, SPARE, otherwise);
    assembler.set(OLDER, SLOT);
    assembler.branch(Word, SPARE, Below, LEVEL, is_below);
    assembler.set(OLDER, EMPTY);
    assembler.bind(is_below);
    unless_writable(assembler, CELL, otherwise);
    assembler.address_of(SPARE, Address(BUMP, BYTES));
    assembler.branch(Word, SPARE, Condition::Above, layout::HEAP_LIMIT, otherwise);
    assembler.set(SLOT, BUMP);
    assembler.set(BUMP, SPARE);
    assembler.set(SPARE, Header::new(Kind::ValueNote, 0, 3, 0).bits() as i64);
    assembler.store(layout::header(SLOT, 0), SPARE);
    assembler.store(layout::word(SLOT, 0, Chain::OLDER), OLDER);
    assembler.address_of(SPARE, Address(SLOT, Value::OTHER_TAG as i32));
    assembler.store(layout::word(CELL, 0, 0), SPARE);
    assembler.jump(fill);

    // The value of an earlier branch. Its box serves again.
    assembler.bind(is_boxed);
    assembler.compute(Operation::Subtract, SLOT, Value::OTHER_TAG as i64);
    assembler.branch_on_bits(SLOT, TAG, true, otherwise);
    assembler.branch(Byte, layout::header(SLOT, 0), Unequal, Kind::ValueNote as i64, otherwise);
    assembler.set(OLDER, layout::word(SLOT, 0, Chain::OLDER));
    assembler.branch_on_bits(OLDER, 1, false, otherwise);
    unless_standing(assembler, OLDER, SPARE, otherwise);
    assembler.branch(Word, SPARE, Below, LEVEL, keeps_older);
    assembler.set(OLDER, EMPTY);
    assembler.bind(keeps_older);
    unless_writable(assembler, SLOT, otherwise);
    assembler.store(layout::word(SLOT, 0, Chain::OLDER), OLDER);

    assembler.bind(fill);
    assembler.set(T2, layout::STANDING);
    assembler.load_indexed(T2, T2, LEVEL);
    assembler.store(layout::word(SLOT, 0, Chain::STAMP), T2);
    assembler.store(layout::word(SLOT, 0, Chain::CONTENT), value);
    assembler.set(T2, layout::CONDITIONAL_WRITES);
    assembler.compute(Operation::Add, T2, 1);
    assembler.store(layout::CONDITIONAL_WRITES, T2);
}

/// What `Machine::finish` does for the update frame that lies below the place in `above`.
pub(super) fn finish(assembler: &mut Assembler, above: Reg, value: Reg, otherwise: Label) {
    let [is_conditional, written, is_newer] = [(); 3].map(|()| assembler.label());
    assembler.set(CELL, below(above, Own::Update, 0));
    assembler.set(SLOT, layout::word(CELL, 0, 0));
    assembler.set(LEVEL, layout::DEPENDENCY);
    assembler.branch(Word, LEVEL, Condition::Above, Level::TRUNK.0 as i64, is_conditional);
    assembler.branch_on_bits(SLOT, 1, false, otherwise);
    settle(assembler, value, otherwise);
    assembler.jump(written);
    assembler.bind(is_conditional);
    assembler.branch(Word, LEVEL, Condition::Above, layout::LEVEL, otherwise);
    write_note(assembler, value, otherwise);
    assembler.bind(written);
    assembler.set(SPARE, below(above, Own::Update, 1));
    assembler.branch(Word, SPARE, NotAbove, LEVEL, is_newer);
    assembler.store(layout::DEPENDENCY, SPARE);
    assembler.bind(is_newer);
}

impl Stubs {
    /// What `Machine::bind_at` does for a variable of this search that has no note.
    pub(super) fn binding(&self, assembler: &mut Assembler) {
        let value = MAPPED[5];
        let [is_permanent, bound, in_general] = [(); 3].map(|()| assembler.label());
        assembler.bind(self.bind);
        assembler.set(value, T2);
        assembler.branch_on_bits(T1, TAG, true, in_general);
        assembler.set(CELL, T1);
        assembler.set(SPARE, layout::header(CELL, 0));
        assembler.compute(Operation::Subtract, SPARE, layout::FRESH_THUNK);
        assembler.branch(Half, SPARE, Unequal, Kind::Variable as i64 - Kind::Thunk as i64, in_general);
        assembler.set(SLOT, layout::word(CELL, 0, 0));
        assembler.branch_on_bits(SLOT, 1, false, in_general);
        assembler.set(LEVEL, layout::LEVEL);
        assembler.branch(Word, SLOT, Equal, layout::TOP_STAMP, is_permanent);
        assembler.branch(Word, LEVEL, Equal, Level::TRUNK.0 as i64, is_permanent);
        write_note(assembler, value, in_general);
        assembler.jump(bound);
        assembler.bind(is_permanent);
        settle(assembler, value, in_general);
        assembler.bind(bound);
        assembler.store(layout::DEPENDENCY, LEVEL);
        assembler.set(T0, Value::TRUE.bits() as i64);
        give(assembler, self);
        assembler.bind(in_general);
        assembler.set(T2, value);
        leave(assembler, self, helpers::bind);
    }
}
