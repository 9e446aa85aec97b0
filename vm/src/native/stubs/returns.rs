//! Returns to the machine's own frames, and through barriers to frozen ones.

use super::*;
use crate::code::ReturnWord;

/// The place above the newest frozen frame.
pub(super) const FROZEN: Reg = MAPPED[7];

/// The link of the barrier that the running frame returns to.
pub(super) fn link() -> Address {
    below(FRAME, Own::Barrier, Barrier::LINK)
}

/// Pops frozen frames down to the place in `above`, which is lost.
pub(super) fn relink(assembler: &mut Assembler, above: Reg) {
    let linked = assembler.label();
    assembler.set(T2, Address(above, -(WORD as i32)));
    assembler.branch(Word, T2, Unequal, layout::BARRIER_WORD, linked);
    assembler.set(above, below(above, Own::Barrier, Barrier::LINK));
    assembler.bind(linked);
    assembler.store(link(), above);
}

/// Takes the collector's marks off a return word, and jumps unless it is then an address of native code.
fn unless_native(assembler: &mut Assembler, word: Reg, to: Label) {
    assembler.shift(Shift::Left, word, ReturnWord::FLAG_BITS as u8);
    assembler.shift(Shift::Right, word, ReturnWord::FLAG_BITS as u8);
    assembler.branch(Byte, Address(word, 0), Unequal, i64::from(NATIVE_OPCODE), to);
}

impl Stubs {
    pub(super) fn returns(&self, assembler: &mut Assembler, functions: usize) {
        let [not_update, not_plain, barrier, not_barrier, not_apply, in_general] = [(); 6].map(|()| assembler.label());
        let (thunk, distance) = (MAPPED[0], MAPPED[1]);
        assembler.align(32);
        assembler.bind(self.give);
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, not_update);
        // A young thunk that depends on no choice.
        assembler.branch(Word, layout::DEPENDENCY, Unequal, 0, not_plain);
        assembler.set(thunk, below(FRAME, Own::Update, 0));
        assembler.set(distance, thunk);
        assembler.compute(Operation::Subtract, distance, layout::OLD_START);
        assembler.branch(Word, distance, Below, layout::OLD_BYTES, in_general);
        assembler.store_byte(layout::header(thunk, Value::CELL_TAG), Kind::Done as u8);
        assembler.store(layout::word(thunk, Value::CELL_TAG, 0), T0);
        assembler.set(thunk, below(FRAME, Own::Update, 1));
        assembler.store(layout::DEPENDENCY, thunk);
        assembler.compute(Operation::Subtract, FRAME, bytes(Own::Update));
        give(assembler, self);

        assembler.bind(not_plain);
        notes::finish(assembler, FRAME, T0, in_general);
        assembler.compute(Operation::Subtract, FRAME, bytes(Own::Update));
        give(assembler, self);

        assembler.bind(not_update);
        assembler.branch(Word, T1, Unequal, layout::BARRIER_WORD, not_barrier);
        assembler.bind(barrier);
        Stubs::return_to_frozen(assembler, barrier, in_general);

        assembler.bind(not_barrier);
        assembler.branch(Word, T1, Unequal, layout::APPLY_WORD, not_apply);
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

        assembler.bind(not_apply);
        unless_native(assembler, T1, in_general);
        assembler.jump_to(T1);
        assembler.bind(in_general);
        leave(assembler, self, helpers::give);
    }

    /// Finishes a frozen thunk and goes on at `again`, or returns to a copy of a frozen frame of native code.
    fn return_to_frozen(assembler: &mut Assembler, again: Label, otherwise: Label) {
        let (source, word) = (MAPPED[0], MAPPED[1]);
        let [not_plain, not_update, is_native, copying] = [(); 4].map(|()| assembler.label());
        assembler.set(FROZEN, link());
        assembler.set(T1, Address(FROZEN, -(WORD as i32)));
        assembler.branch_if_negative(T1, not_plain);
        assembler.bind(is_native);
        assembler.load(Short, T2, layout::site_size(T1));
        assembler.shift(Shift::Left, T2, 3);
        assembler.set(source, FROZEN);
        assembler.compute(Operation::Subtract, source, T2);
        assembler.set(word, source);
        relink(assembler, word);
        assembler.bind(copying);
        assembler.set(word, Address(source, 0));
        assembler.store(frame_word(0), word);
        assembler.compute(Operation::Add, FRAME, WORD as i64);
        assembler.compute(Operation::Add, source, WORD as i64);
        assembler.branch(Word, source, Below, FROZEN, copying);
        assembler.jump_to(T1);

        assembler.bind(not_plain);
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, not_update);
        notes::finish(assembler, FROZEN, T0, otherwise);
        assembler.compute(Operation::Subtract, FROZEN, bytes(Own::Update));
        relink(assembler, FROZEN);
        assembler.jump(again);
        assembler.bind(not_update);
        unless_native(assembler, T1, otherwise);
        assembler.jump(is_native);
    }
}
