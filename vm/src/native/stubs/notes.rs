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
const STAMP: Reg = MAPPED[8];

/// Of a box, a stamp and `()`, only a box has neither of these bits.
pub(super) const NOT_BOXED: u8 = 0b011;
const EMPTY: i64 = Chain::EMPTY.0.bits() as i64;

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

/// Jumps to `is_older` if the note with the stamp in `OLDER` lies below the level of the stamp in `STAMP`.
///
/// That note marks a running thunk as busy, or a variable's birth, so it is alive. Only a cut can have lowered its level.
fn keep_or_drop_older(assembler: &mut Assembler, is_older: Label, otherwise: Label) {
    assembler.branch(Half, OLDER, Below, STAMP, is_older);
    assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, otherwise);
    assembler.set(OLDER, EMPTY);
}

/// What `Chain::write` does for a value, given the cell, its slot and the stamp.
fn write_note(assembler: &mut Assembler, value: Reg, otherwise: Label) {
    const BYTES: i32 = 4 * WORD as i32;
    let [is_boxed, allocate, reuse, fill] = [(); 4].map(|()| assembler.label());
    let word = |index| layout::word(SLOT, Value::OTHER_TAG, index);
    assembler.branch_on_bits(SLOT, NOT_BOXED, false, is_boxed);
    assembler.branch_on_bits(SLOT, 1, false, otherwise);
    assembler.set(OLDER, SLOT);
    keep_or_drop_older(assembler, allocate, otherwise);
    assembler.bind(allocate);
    unless_writable(assembler, CELL, otherwise);
    assembler.address_of(SPARE, Address(BUMP, BYTES));
    assembler.branch(Word, SPARE, Condition::Above, layout::HEAP_LIMIT, otherwise);
    assembler.address_of(SLOT, Address(BUMP, Value::OTHER_TAG as i32));
    assembler.set(BUMP, SPARE);
    assembler.set(SPARE, Header::new(Kind::ValueNote, 0, 3, 0).bits() as i64);
    assembler.store(layout::header(SLOT, Value::OTHER_TAG), SPARE);
    assembler.store(layout::word(CELL, 0, 0), SLOT);
    assembler.jump(fill);

    // The value of an earlier branch. Its box serves again.
    assembler.bind(is_boxed);
    assembler.branch(Byte, layout::header(SLOT, Value::OTHER_TAG), Unequal, Kind::ValueNote as i64, otherwise);
    assembler.set(OLDER, word(Chain::OLDER));
    assembler.branch_on_bits(OLDER, 1, false, otherwise);
    keep_or_drop_older(assembler, reuse, otherwise);
    assembler.bind(reuse);
    assembler.address_of(CELL, layout::header(SLOT, Value::OTHER_TAG));
    unless_writable(assembler, CELL, otherwise);

    assembler.bind(fill);
    assembler.store(word(Chain::OLDER), OLDER);
    assembler.store(word(Chain::STAMP), STAMP);
    assembler.store(word(Chain::CONTENT), value);
    assembler.increment(layout::CONDITIONAL_WRITES);
}

/// What `Machine::finish` does for the update frame that lies below the place in `above`. `go_on` writes what follows,
/// which must end in a jump.
pub(super) fn finish(
    assembler: &mut Assembler,
    above: Reg,
    value: Reg,
    otherwise: Label,
    go_on: impl Fn(&mut Assembler),
) {
    let [is_permanent, below_top, written, is_newer] = [(); 4].map(|()| assembler.label());
    assembler.set(CELL, below(above, Own::Update, 0));
    assembler.set(SLOT, layout::word(CELL, 0, 0));
    assembler.set(LEVEL, layout::DEPENDENCY);
    assembler.branch(Word, LEVEL, NotAbove, Level::TRUNK.0 as i64, is_permanent);
    assembler.branch(Word, LEVEL, Unequal, layout::LEVEL, below_top);
    assembler.set(STAMP, layout::TOP_STAMP);
    write_note(assembler, value, otherwise);
    go_on(assembler);

    assembler.bind(below_top);
    assembler.branch(Word, LEVEL, Condition::Above, layout::LEVEL, otherwise);
    assembler.set(T2, layout::STANDING);
    assembler.load_indexed(STAMP, T2, LEVEL);
    write_note(assembler, value, otherwise);
    assembler.jump(written);
    assembler.bind(is_permanent);
    assembler.branch_on_bits(SLOT, 1, false, otherwise);
    settle(assembler, value, otherwise);
    assembler.bind(written);
    assembler.set(SPARE, below(above, Own::Update, 1));
    assembler.branch(Word, SPARE, NotAbove, LEVEL, is_newer);
    assembler.store(layout::DEPENDENCY, SPARE);
    assembler.bind(is_newer);
    go_on(assembler);
}

impl Stubs {
    /// What `Machine::bind_at` does for a variable of this search that no thread waits for.
    pub(super) fn binding(&self, assembler: &mut Assembler) {
        let (position, value) = (MAPPED[5], MAPPED[6]);
        let [is_permanent, bound, in_general] = [(); 3].map(|()| assembler.label());
        assembler.bind(self.bind);
        assembler.set(position, T0);
        assembler.set(value, T2);
        assembler.branch_on_bits(T1, TAG, true, in_general);
        assembler.subroutine(self.peek);
        assembler.branch(Word, T0, Unequal, UNBOUND, in_general);
        assembler.set(CELL, T1);
        assembler.set(SLOT, layout::word(CELL, 0, 0));
        assembler.set(STAMP, layout::TOP_STAMP);
        assembler.branch(Word, SLOT, Equal, STAMP, is_permanent);
        assembler.branch(Word, layout::LEVEL, Equal, Level::TRUNK.0 as i64, is_permanent);
        write_note(assembler, value, in_general);
        assembler.jump(bound);
        assembler.bind(is_permanent);
        settle(assembler, value, in_general);
        assembler.bind(bound);
        assembler.set(T0, Value::TRUE.bits() as i64);
        give(assembler, self);
        assembler.bind(in_general);
        assembler.set(T0, position);
        assembler.set(T2, value);
        leave(assembler, self, helpers::bind);
    }

    pub(super) fn peeking(&self, assembler: &mut Assembler) {
        let [next_note, is_dead, not_boxed, found, undecided] = [(); 5].map(|()| assembler.label());
        let [noted, variable] = [Kind::Noted, Kind::Variable].map(|kind| kind as i64 - Kind::Thunk as i64);
        let stamp = layout::word(T0, Value::OTHER_TAG, Chain::STAMP);
        assembler.align(16);
        assembler.bind(self.peek);
        assembler.set(T0, layout::word(T1, Value::CELL_TAG, 0));
        assembler.set(T2, layout::header(T1, Value::CELL_TAG));
        assembler.compute(Operation::Subtract, T2, layout::FRESH_THUNK);
        assembler.branch(Half, T2, Equal, noted, next_note);
        assembler.branch(Half, T2, Unequal, variable, undecided);
        assembler.bind(next_note);
        assembler.branch_on_bits(T0, NOT_BOXED, true, not_boxed);
        assembler.load(Half, T2, stamp);
        assembler.shift(Shift::Right, T2, 1);
        assembler.branch(Word, T2, Condition::Above, layout::LEVEL, is_dead);
        assembler.shift(Shift::Left, T2, 3);
        assembler.compute(Operation::Add, T2, layout::STANDING);
        assembler.set(T2, Address(T2, 0));
        assembler.branch(Word, T2, Unequal, stamp, is_dead);
        assembler.branch(Byte, layout::header(T0, Value::OTHER_TAG), Unequal, Kind::ValueNote as i64, undecided);
        assembler.load(Half, T2, stamp);
        assembler.shift(Shift::Right, T2, 1);
        assembler.set(T0, layout::word(T0, Value::OTHER_TAG, Chain::CONTENT));
        assembler.branch_on_bits(T0, TAG, false, undecided);
        assembler.branch(Word, T2, NotAbove, layout::DEPENDENCY, found);
        assembler.branch(Word, T2, NotAbove, Level::TRUNK.0 as i64, found);
        assembler.store(layout::DEPENDENCY, T2);
        assembler.bind(found);
        assembler.end_subroutine();

        assembler.bind(is_dead);
        assembler.set(T0, layout::word(T0, Value::OTHER_TAG, Chain::OLDER));
        assembler.branch(Byte, layout::ANY_MERGED, Equal, 0, next_note);
        assembler.bind(undecided);
        assembler.set(T0, UNDECIDED);
        assembler.end_subroutine();

        assembler.bind(not_boxed);
        assembler.branch(Byte, layout::header(T1, Value::CELL_TAG), Unequal, Kind::Variable as i64, undecided);
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        assembler.set(T0, UNBOUND);
        assembler.end_subroutine();
    }
}
