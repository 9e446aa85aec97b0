//! Returns to the machine's own frames, and through barriers to frozen ones.

use super::*;
use crate::code::ReturnWord;

/// The place above the newest frozen frame.
pub(super) const FROZEN: Reg = MAPPED[7];

/// The link of the barrier that the running frame returns to.
pub(super) fn link() -> Address {
    below(FRAME, Own::Barrier, Barrier::LINK)
}

/// Pops frozen frames down to the place in `above`, which becomes the new link.
pub(super) fn relink(assembler: &mut Assembler, above: Reg) {
    let linked = assembler.label();
    assembler.set(MAPPED[1], Address(above, -(WORD as i32)));
    assembler.branch(Word, MAPPED[1], Unequal, layout::BARRIER_WORD, linked);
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
        let [not_update, not_plain, not_barrier, not_apply, in_general] = [(); 5].map(|()| assembler.label());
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
        notes::finish(assembler, FRAME, T0, in_general, |assembler| {
            assembler.compute(Operation::Subtract, FRAME, bytes(Own::Update));
            give(assembler, self);
        });

        assembler.bind(not_update);
        assembler.branch(Word, T1, Unequal, layout::BARRIER_WORD, not_barrier);
        Stubs::return_to_frozen(assembler, in_general);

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

    /// Finishes the frozen thunks, and returns to a copy of the frozen frame of native code below them.
    fn return_to_frozen(assembler: &mut Assembler, otherwise: Label) {
        let [not_plain, not_update, is_native] = [(); 3].map(|()| assembler.label());
        assembler.set(FROZEN, link());
        assembler.set(T1, Address(FROZEN, -(WORD as i32)));
        assembler.branch_if_negative(T1, not_plain);
        assembler.bind(is_native);
        Stubs::thaw_frame(assembler);

        assembler.bind(not_plain);
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, not_update);
        notes::finish(assembler, FROZEN, T0, otherwise, |assembler| {
            assembler.compute(Operation::Subtract, FROZEN, bytes(Own::Update));
            relink(assembler, FROZEN);
            assembler.set(T1, Address(FROZEN, -(WORD as i32)));
            assembler.branch_if_negative(T1, not_plain);
            Stubs::thaw_frame(assembler);
        });
        assembler.bind(not_update);
        unless_native(assembler, T1, otherwise);
        assembler.jump(is_native);
    }

    /// Pops and copies the newest frozen frame, and jumps to its return address, which is in the second scratch register.
    fn thaw_frame(assembler: &mut Assembler) {
        /// So many words are copied whether the frame has them or not, since the end of a loop is hard to predict.
        const ALWAYS: usize = 4;
        let (word, size) = (MAPPED[1], MAPPED[2]);
        let [is_large, copied] = [(); 2].map(|()| assembler.label());
        assembler.load(Short, size, layout::site_size(T1));
        assembler.set(T2, size);
        assembler.shift(Shift::Left, T2, 3);
        assembler.compute(Operation::Subtract, FROZEN, T2);
        for index in 0..ALWAYS {
            assembler.set(word, Address(FROZEN, (index * WORD) as i32));
            assembler.store(frame_word(index), word);
        }
        assembler.branch(Word, size, Condition::Above, ALWAYS as i64 + 1, is_large);
        assembler.bind(copied);
        relink(assembler, FROZEN);
        assembler.compute(Operation::Add, FRAME, T2);
        assembler.jump_to(T1);

        assembler.bind(is_large);
        assembler.compute(Operation::Subtract, size, 1);
        assembler.load_indexed(word, FROZEN, size);
        assembler.store_indexed(FRAME, size, word);
        assembler.branch(Word, size, Condition::Above, ALWAYS as i64, is_large);
        assembler.jump(copied);
    }
}
