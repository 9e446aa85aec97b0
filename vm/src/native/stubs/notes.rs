//! Finishing thunks and binding variables, where no thread waits for them.
//!
//! Each piece makes all its tests before it changes anything, so that it can leave the whole step to the machine.

use super::*;
use crate::logic::Chain;
use crate::memory::{Heap, Tag};

pub(super) const CELL: Reg = MAPPED[0];
const LEVEL: Reg = MAPPED[1];
const SLOT: Reg = MAPPED[2];
const SPARE: Reg = MAPPED[3];
const OLDER: Reg = MAPPED[4];
const STAMP: Reg = MAPPED[8];

/// Of a box, a stamp and `()`, only a box has neither of these bits.
pub(super) const NOT_BOXED: u8 = 0b011;
const EMPTY: i64 = Chain::EMPTY.0.bits() as i64;

fn slot() -> Address {
    layout::word(CELL, Tag::Cell, 0)
}

/// Jumps if the variable is met. See Note [Normal terms].
pub(in crate::native) fn if_met(assembler: &mut Assembler, variable: Reg, to: Label) {
    let unmet = Header::new(Kind::Variable, 0, 1, 0).bits() >> Header::SIZE_SHIFT;
    assembler.branch(Half, Address(variable, 4), Unequal, unmet as i64, to);
}

/// A word of the box in `SLOT`.
fn word(index: usize) -> Address {
    layout::word(SLOT, Tag::Other, index)
}

/// Jumps unless the old object with this header is known to be remembered. It uses `spare` and the third scratch register.
pub(in crate::native) fn unless_remembered(assembler: &mut Assembler, header: Address, spare: Reg, to: Label) {
    assembler.address_of(spare, header);
    assembler.shift(Shift::Right, spare, Heap::RECENT_SHIFT as u8);
    assembler.compute(Operation::And, spare, Heap::RECENT as i64 - 1);
    assembler.set(T2, layout::RECENTLY_REMEMBERED);
    assembler.load_indexed(spare, T2, spare);
    assembler.address_of(T2, header);
    assembler.branch(Word, spare, Unequal, T2, to);
}

/// The write barrier: jumps unless the object with this header is young, or is known to be remembered.
fn unless_writable(assembler: &mut Assembler, cold: &mut Cold, header: Address, to: Label) {
    let writable = assembler.label();
    let is_old = cold.later(assembler, move |assembler| {
        unless_remembered(assembler, header, SPARE, to);
        assembler.jump(writable);
    });
    assembler.address_of(SPARE, header);
    assembler.compute(Operation::Subtract, SPARE, layout::OLD_START);
    assembler.branch(Word, SPARE, Below, layout::OLD_BYTES, is_old);
    assembler.bind(writable);
}

fn settle(assembler: &mut Assembler, cold: &mut Cold, value: Reg, otherwise: Label) {
    unless_writable(assembler, cold, layout::header(CELL, Tag::Cell), otherwise);
    assembler.store_byte(layout::header(CELL, Tag::Cell), Kind::Done as u8);
    assembler.store(slot(), value);
}

/// Gives the cell a new box, in `SLOT`, above the notes in `older`. Its stamp and content are still to be set.
fn allocate(assembler: &mut Assembler, cold: &mut Cold, kind: Kind, older: impl Into<Source>, otherwise: Label) {
    assembler.branch(Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, otherwise);
    unless_writable(assembler, cold, layout::header(CELL, Tag::Cell), otherwise);
    assembler.store(layout::word(BUMP, Tag::Cell, Chain::OLDER), older);
    assembler.set(SPARE, Header::new(kind, 0, 3, 0).bits() as i64);
    assembler.store(layout::header(BUMP, Tag::Cell), SPARE);
    assembler.address_of(SLOT, Address(BUMP, Tag::Other as i32));
    assembler.compute(Operation::Add, BUMP, 4 * WORD as i64);
    assembler.store(slot(), SLOT);
}

fn fill(assembler: &mut Assembler, value: Reg) {
    assembler.store(word(Chain::STAMP), STAMP);
    assembler.store(word(Chain::CONTENT), value);
    assembler.increment(layout::CONDITIONAL_WRITES);
}

/// Jumps unless the box in `SLOT` holds the value of an earlier branch and is the only one. Loads `OLDER`.
fn unless_reusable(assembler: &mut Assembler, otherwise: Label) {
    assembler.branch(Byte, layout::header(SLOT, Tag::Other), Unequal, Kind::ValueNote as i64, otherwise);
    assembler.set(OLDER, word(Chain::OLDER));
    assembler.branch_on_bits(OLDER, NOT_BOXED, false, otherwise);
}

/// What `Chain::write` does at the top level, for a cell that was entered or made before the newest choice point.
pub(super) fn write_at_top(assembler: &mut Assembler, cold: &mut Cold, value: Reg, otherwise: Label) {
    let [is_bare, has_box] = [(); 2].map(|()| assembler.label());
    assembler.set(SLOT, slot());
    assembler.branch_on_bits(SLOT, NOT_BOXED, true, is_bare);
    unless_reusable(assembler, otherwise);
    unless_writable(assembler, cold, layout::header(SLOT, Tag::Other), otherwise);
    assembler.bind(has_box);
    assembler.set(STAMP, layout::TOP_STAMP);
    fill(assembler, value);
    cold.defer(is_bare, move |assembler, cold| {
        allocate(assembler, cold, Kind::ValueNote, SLOT, otherwise);
        assembler.jump(has_box);
    });
}

/// What `Store::bind` does, but for the dependency. It leaves `value` as it is.
pub(super) fn assign(assembler: &mut Assembler, cold: &mut Cold, value: Reg, otherwise: Label) {
    let [has_birth, is_permanent, bound] = [(); 3].map(|()| assembler.label());
    assembler.set(SLOT, slot());
    assembler.set(OLDER, SLOT);
    assembler.branch_on_bits(SLOT, NOT_BOXED, true, has_birth);
    unless_reusable(assembler, otherwise);
    assembler.bind(has_birth);
    assembler.branch(Word, OLDER, Equal, layout::TOP_STAMP, is_permanent);
    assembler.branch(Word, layout::LEVEL, Equal, Level::TRUNK.0 as i64, is_permanent);
    write_at_top(assembler, cold, value, otherwise);
    assembler.jump(bound);
    assembler.bind(is_permanent);
    settle(assembler, cold, value, otherwise);
    assembler.bind(bound);
}

/// Empties `OLDER` unless the stamp in it lies below the level of the stamp in `STAMP`.
///
/// It marks a running thunk as busy, so it is alive. Only a cut can have lowered its level.
fn keep_or_drop_older(assembler: &mut Assembler, otherwise: Label) {
    let is_older = assembler.label();
    assembler.branch_on_bits(OLDER, 1, false, otherwise);
    assembler.branch(Half, OLDER, Below, STAMP, is_older);
    assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, otherwise);
    assembler.set(OLDER, EMPTY);
    assembler.bind(is_older);
}

/// Pops the update frame, and goes back to the dependency that it saved if that is newer.
fn leave_update(assembler: &mut Assembler) {
    assembler.compute(Operation::Subtract, FRAME, bytes(SystemFrame::Update));
    assembler.maximum(LEVEL, frame_word(1));
    assembler.store(layout::DEPENDENCY, LEVEL);
}

/// What `Store::finish` does for the update frame that the running one returns to, which it pops. `go_on` writes what
/// follows, and must end in a jump.
pub(super) fn finish(
    assembler: &mut Assembler,
    cold: &mut Cold,
    value: Reg,
    otherwise: Label,
    go_on: impl Fn(&mut Assembler),
) {
    let [is_permanent, is_boxed, has_box] = [(); 3].map(|()| assembler.label());
    assembler.set(CELL, below(FRAME, SystemFrame::Update, 0));
    assembler.set(SLOT, slot());
    assembler.set(LEVEL, layout::DEPENDENCY);
    assembler.branch(Word, LEVEL, NotAbove, Level::TRUNK.0 as i64, is_permanent);
    assembler.branch(Word, LEVEL, Condition::Above, layout::LEVEL, otherwise);
    assembler.set(T2, layout::STANDING);
    assembler.load_indexed(STAMP, T2, LEVEL);
    assembler.branch_on_bits(SLOT, NOT_BOXED, false, is_boxed);
    assembler.set(OLDER, SLOT);
    keep_or_drop_older(assembler, otherwise);
    allocate(assembler, cold, Kind::ValueNote, OLDER, otherwise);
    assembler.bind(has_box);
    fill(assembler, value);
    leave_update(assembler);
    go_on(assembler);

    assembler.bind(is_boxed);
    unless_reusable(assembler, otherwise);
    keep_or_drop_older(assembler, otherwise);
    unless_writable(assembler, cold, layout::header(SLOT, Tag::Other), otherwise);
    assembler.store(word(Chain::OLDER), OLDER);
    assembler.jump(has_box);

    let has_no_waiters = assembler.label();
    assembler.bind(is_permanent);
    assembler.branch_on_bits(SLOT, NOT_BOXED, true, has_no_waiters);
    unless_reusable(assembler, otherwise);
    assembler.bind(has_no_waiters);
    settle(assembler, cold, value, otherwise);
    leave_update(assembler);
    go_on(assembler);
}

/// The same for the frozen update frame below the place in `above`, which moves down past it. Whatever returns through a
/// barrier depends on the top level.
pub(super) fn finish_frozen(assembler: &mut Assembler, cold: &mut Cold, above: Reg, value: Reg, otherwise: Label) {
    assembler.set(CELL, below(above, SystemFrame::Update, 0));
    write_at_top(assembler, cold, value, otherwise);
    assembler.compute(Operation::Subtract, above, bytes(SystemFrame::Update));
}

/// The same as [`finish`] for a failure that depends on less than the top level.
pub(super) fn finish_with_failure(assembler: &mut Assembler, cold: &mut Cold, otherwise: Label) {
    let counted = assembler.label();
    assembler.set(CELL, below(FRAME, SystemFrame::Update, 0));
    assembler.set(SLOT, slot());
    assembler.branch(Word, SLOT, Unequal, layout::TOP_STAMP, otherwise);
    allocate(assembler, cold, Kind::FailureNote, EMPTY, otherwise);
    assembler.set(LEVEL, layout::DEPENDENCY);
    assembler.set(T2, layout::STANDING);
    assembler.load_indexed(STAMP, T2, LEVEL);
    assembler.store(word(Chain::STAMP), STAMP);
    assembler.store(word(Chain::CONTENT), Value::UNIT.bits() as i64);
    assembler.branch(Word, LEVEL, NotAbove, Level::TRUNK.0 as i64, counted);
    assembler.increment(layout::CONDITIONAL_WRITES);
    assembler.bind(counted);
    leave_update(assembler);
}

impl Stubs {
    /// What `Machine::bind_at` does for a variable of this search that is not met, and that no thread waits for.
    pub(super) fn binding(&self, assembler: &mut Assembler, cold: &mut Cold) {
        let (position, value, in_general) = (MAPPED[5], MAPPED[6], assembler.label());
        assembler.bind(self.bind);
        assembler.set(position, T0);
        assembler.set(value, T2);
        assembler.branch_on_bits(T1, TAG, true, in_general);
        assembler.subroutine(self.peek);
        assembler.branch(Word, T0, Unequal, Peeked::Unbound as i64, in_general);
        assembler.set(CELL, T1);
        if_met(assembler, CELL, in_general);
        assembler.store_byte(layout::ANY_LAZY_BINDING, 1);
        assign(assembler, cold, value, in_general);
        assembler.set(T0, Value::TRUE.bits() as i64);
        give(assembler, self);
        assembler.bind(in_general);
        assembler.set(T0, position);
        assembler.set(T2, value);
        leave(assembler, self, helpers::bind);
    }
}
