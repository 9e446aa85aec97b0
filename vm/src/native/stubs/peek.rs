//! Reading a cell of the running search without leaving the frame: what `Store::follow` does, for short chains.

use super::notes::NOT_BOXED;
use super::*;
use crate::logic::Chain;

/// A longer chain of aliases is left to the machine, which shortens it.
const MOST_HOPS: i64 = 3;

/// What [`Stubs::peek`] gives in place of a value. Each has a cell's tag.
#[derive(Clone, Copy)]
pub(in crate::native) enum Peeked {
    /// Only the machine can tell.
    Undecided = 0,
    /// A variable that no thread waits for.
    Unbound = 8,
    /// A thunk that can be entered. If it had notes, they were dead, and it is now a fresh one.
    Fresh = 16,
    Failed = 24,
}

fn give_back(assembler: &mut Assembler, peeked: Peeked) {
    assembler.set(T0, peeked as i64);
    assembler.end_subroutine();
}

/// Jumps unless a stamp stands, given its level in the third scratch register, which is lost.
pub(super) fn unless_standing(assembler: &mut Assembler, stamp: impl Into<Source>, to: Label) {
    assembler.branch(Word, T2, Condition::NotBelow, layout::STANDING_ROWS, to);
    assembler.shift(Shift::Left, T2, 3);
    assembler.compute(Operation::Add, T2, layout::STANDING);
    assembler.set(T2, Address(T2, 0));
    assembler.branch(Word, T2, Unequal, stamp, to);
}

/// Puts the level of the stamp at this address in the third scratch register.
pub(super) fn level_of(assembler: &mut Assembler, stamp: Address) {
    assembler.load(Half, T2, stamp);
    assembler.shift(Shift::Right, T2, 1);
}

/// Raises the dependency to the level of the stamp at this address. The trunk counts too, which only costs a slower update.
fn depend_on(assembler: &mut Assembler, stamp: Address) {
    level_of(assembler, stamp);
    assembler.maximum(T2, layout::DEPENDENCY);
    assembler.store(layout::DEPENDENCY, T2);
}

/// Jumps if a cell is a variable of the running search that has no notes. It uses the first scratch register.
pub(in crate::native) fn if_never_bound(assembler: &mut Assembler, cell: Reg, to: Label) {
    let otherwise = assembler.label();
    marks::unless_own_variable(assembler, cell, T0, otherwise);
    assembler.set(T0, layout::word(cell, Tag::Cell, 0));
    assembler.branch_on_bits(T0, NOT_BOXED, false, otherwise);
    transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
    assembler.jump(to);
    assembler.bind(otherwise);
}

impl Stubs {
    pub(super) fn peeking(&self, assembler: &mut Assembler) {
        let [inspect, next_note, found, alias, has_no_notes, not_value] = [(); 6].map(|()| assembler.label());
        let [is_dead, not_boxed, not_variable, revive, fresh, undecided] = [(); 6].map(|()| assembler.label());
        let (header, slot) = (layout::header(T1, Tag::Cell), layout::word(T1, Tag::Cell, 0));
        let (kind, word) = (layout::header(T0, Tag::Other), |index| layout::word(T0, Tag::Other, index));
        assembler.align(16);
        assembler.bind(self.peek);
        assembler.store(layout::HOPS, MOST_HOPS);
        assembler.bind(inspect);
        assembler.set(T0, slot);
        // The kinds of an entered thunk and of a variable differ in one bit.
        assembler.set(T2, header);
        assembler.compute(Operation::Or, T2, Kind::Entered as i64 ^ Kind::Variable as i64);
        assembler.compute(Operation::Subtract, T2, layout::FRESH_THUNK);
        assembler.branch(Half, T2, Unequal, Kind::Variable as i64 - Kind::Thunk as i64, has_no_notes);
        assembler.branch_on_bits(T0, NOT_BOXED, true, not_boxed);
        assembler.bind(next_note);
        level_of(assembler, word(Chain::STAMP));
        unless_standing(assembler, word(Chain::STAMP), is_dead);
        assembler.branch(Byte, kind, Unequal, Kind::ValueNote as i64, not_value);
        depend_on(assembler, word(Chain::STAMP));
        assembler.set(T0, word(Chain::CONTENT));
        assembler.bind(found);
        assembler.branch_on_bits(T0, TAG, false, alias);
        assembler.end_subroutine();

        assembler.bind(alias);
        assembler.set(T1, T0);
        assembler.set(T2, layout::HOPS);
        assembler.compute(Operation::Subtract, T2, 1);
        assembler.store(layout::HOPS, T2);
        assembler.branch(Word, T2, Condition::AtLeast, 0, inspect);
        assembler.bind(undecided);
        give_back(assembler, Peeked::Undecided);

        assembler.bind(has_no_notes);
        assembler.branch(Byte, header, Equal, Kind::Done as i64, found);
        assembler.set(T2, header);
        assembler.branch(Half, T2, Unequal, layout::FRESH_THUNK, undecided);
        assembler.jump(fresh);

        assembler.bind(not_value);
        assembler.branch(Byte, kind, Unequal, Kind::FailureNote as i64, undecided);
        assembler.branch(Word, word(Chain::CONTENT), Unequal, Value::UNIT.bits() as i64, undecided);
        depend_on(assembler, word(Chain::STAMP));
        give_back(assembler, Peeked::Failed);

        assembler.bind(is_dead);
        assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, undecided);
        assembler.set(T0, word(Chain::OLDER));
        assembler.branch_on_bits(T0, NOT_BOXED, false, next_note);
        assembler.bind(not_boxed);
        assembler.branch(Byte, header, Unequal, Kind::Variable as i64, not_variable);
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        give_back(assembler, Peeked::Unbound);

        assembler.bind(not_variable);
        assembler.branch_on_bits(T0, 1, false, revive);
        assembler.set(T2, T0);
        assembler.shift(Shift::Left, T2, Stamp::SERIAL_SHIFT as u8);
        assembler.shift(Shift::Right, T2, Stamp::SERIAL_SHIFT as u8 + 1);
        let is_not_busy = assembler.label();
        unless_standing(assembler, T0, is_not_busy);
        assembler.jump(undecided);
        assembler.bind(is_not_busy);
        assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, undecided);
        assembler.bind(revive);
        assembler.set(T2, header);
        assembler.shift(Shift::Right, T2, Header::ID_SHIFT as u8);
        assembler.branch(Word, T2, Equal, i64::from(Header::NO_FUNCTION), undecided);
        assembler.store_byte(header, Kind::Thunk as u8);
        assembler.bind(fresh);
        give_back(assembler, Peeked::Fresh);
    }
}
