//! What `Store::try_bind` does, in the scratch registers alone, so that the caller need not spill.

use super::marks::unless_own_variable;
use super::notes::NOT_BOXED;
use super::*;
use crate::logic::Chain;

/// The write barrier: jumps unless the object with this header is young, or is known to be remembered. It keeps the third
/// scratch register.
fn unless_writable(assembler: &mut Assembler, cold: &mut Cold, header: Address, spare: Reg, to: Label) {
    let writable = assembler.label();
    let is_old = cold.later(assembler, move |assembler| {
        assembler.store(layout::SPARE_WORD, T2);
        unless_remembered(assembler, header, spare, to);
        assembler.set(T2, layout::SPARE_WORD);
        assembler.jump(writable);
    });
    assembler.address_of(spare, header);
    assembler.compute(Operation::Subtract, spare, layout::OLD_START);
    assembler.branch(Word, spare, Below, layout::OLD_BYTES, is_old);
    assembler.bind(writable);
}

fn end_with_success(assembler: &mut Assembler) {
    assembler.set(T0, layout::LEVEL);
    assembler.store(layout::DEPENDENCY, T0);
    assembler.end_subroutine();
}

/// Gives the box in the first scratch register the top stamp, and the value in the third.
fn fill(assembler: &mut Assembler) {
    assembler.set(T1, layout::TOP_STAMP);
    assembler.store(layout::word(T0, Tag::Other, Chain::STAMP), T1);
    assembler.store(layout::word(T0, Tag::Other, Chain::CONTENT), T2);
    assembler.increment(layout::CONDITIONAL_WRITES);
    end_with_success(assembler);
}

impl Stubs {
    pub(super) fn assignment(&self, assembler: &mut Assembler, cold: &mut Cold) {
        let [is_permanent, is_older, is_boxed, is_dead, declined] = [(); 5].map(|()| assembler.label());
        let (header, slot) = (layout::header(T1, Tag::Cell), layout::word(T1, Tag::Cell, 0));
        assembler.align(16);
        assembler.bind(self.assign);
        unless_own_variable(assembler, T1, T0, declined);
        assembler.set(T0, slot);
        assembler.branch(Word, T0, Unequal, layout::TOP_STAMP, is_older);
        assembler.bind(is_permanent);
        unless_writable(assembler, cold, header, T0, declined);
        assembler.store_byte(header, Kind::Done as u8);
        assembler.store(slot, T2);
        end_with_success(assembler);

        assembler.bind(is_older);
        assembler.branch_on_bits(T0, NOT_BOXED, false, is_boxed);
        assembler.branch(Word, layout::LEVEL, Equal, Level::TRUNK.0 as i64, is_permanent);
        assembler.branch(Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, declined);
        assembler.store(layout::word(BUMP, Tag::Cell, Chain::OLDER), T0);
        unless_writable(assembler, cold, header, T0, declined);
        assembler.set(T0, Header::new(Kind::ValueNote, 0, 3, 0).bits() as i64);
        assembler.store(layout::header(BUMP, Tag::Cell), T0);
        assembler.address_of(T0, Address(BUMP, Tag::Other as i32));
        assembler.compute(Operation::Add, BUMP, 4 * WORD as i64);
        assembler.store(slot, T0);
        fill(assembler);

        // The box serves again if it holds the value of an earlier branch, and is the only one.
        let (stamp, value) = (layout::word(T0, Tag::Other, Chain::STAMP), layout::UNIFIED_RIGHT);
        assembler.bind(is_boxed);
        assembler.branch(Byte, layout::header(T0, Tag::Other), Unequal, Kind::ValueNote as i64, declined);
        assembler.store(value, T2);
        peek::level_of(assembler, stamp);
        peek::unless_standing(assembler, stamp, is_dead);
        assembler.bind(declined);
        assembler.set(T0, 0);
        assembler.end_subroutine();

        let is_conditional = assembler.label();
        assembler.bind(is_dead);
        assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, declined);
        assembler.set(T2, layout::word(T0, Tag::Other, Chain::OLDER));
        assembler.branch_on_bits(T2, NOT_BOXED, false, declined);
        assembler.branch(Word, T2, Unequal, layout::TOP_STAMP, is_conditional);
        assembler.set(T2, value);
        assembler.jump(is_permanent);
        assembler.bind(is_conditional);
        assembler.set(T2, value);
        assembler.branch(Word, layout::LEVEL, Equal, Level::TRUNK.0 as i64, is_permanent);
        unless_writable(assembler, cold, layout::header(T0, Tag::Other), T1, declined);
        fill(assembler);
    }
}
