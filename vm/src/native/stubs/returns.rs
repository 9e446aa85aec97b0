//! Returns to the machine's own frames, and through barriers to frozen ones.

use super::*;
use crate::memory::{ReturnWord, Tag};

/// The place above the newest frozen frame.
pub(super) const FROZEN: Reg = MAPPED[7];

/// The link of the barrier that the running frame returns to.
pub(super) fn link() -> Address {
    below(FRAME, SystemFrame::Barrier, Barrier::LINK)
}

/// Pops frozen frames down to the place in `above`, which becomes the new link.
pub(super) fn relink(assembler: &mut Assembler, above: Reg) {
    let linked = assembler.label();
    assembler.set(MAPPED[1], Address(above, -(WORD as i32)));
    assembler.branch(Word, MAPPED[1], Unequal, layout::BARRIER_WORD, linked);
    assembler.set(above, below(above, SystemFrame::Barrier, Barrier::LINK));
    assembler.bind(linked);
    assembler.store(link(), above);
}

/// Takes the collector's marks off a return word, and jumps unless it is then an address of native code.
fn unless_native(assembler: &mut Assembler, word: Reg, to: Label) {
    assembler.shift(Shift::Left, word, ReturnWord::FLAG_BITS as u8);
    assembler.shift(Shift::Right, word, ReturnWord::FLAG_BITS as u8);
    assembler.branch(Byte, Address(word, 0), Unequal, i64::from(NATIVE_OPCODE), to);
}

/// Pops and copies the newest frozen frame, and jumps to its return address, which is in the second scratch register.
pub(super) fn thaw_frame(assembler: &mut Assembler, cold: &mut Cold) {
    /// So many words are copied whether the frame has them or not, since the end of a loop is hard to predict.
    const ALWAYS: usize = 3;
    let (word, index, copied) = (MAPPED[1], MAPPED[2], assembler.label());
    let is_large = cold.later(assembler, move |assembler| {
        let next_word = assembler.label();
        assembler.load(Short, index, layout::site_size(T1));
        assembler.compute(Operation::Subtract, index, 1);
        assembler.bind(next_word);
        assembler.compute(Operation::Subtract, index, 1);
        assembler.load_indexed(word, FROZEN, index);
        assembler.store_indexed(FRAME, index, word);
        assembler.branch(Word, index, Condition::Above, ALWAYS as i64, next_word);
        assembler.jump(copied);
    });
    assembler.load(Short, T2, layout::site_size(T1));
    assembler.shift(Shift::Left, T2, 3);
    assembler.compute(Operation::Subtract, FROZEN, T2);
    for index in 0..ALWAYS {
        assembler.set(word, Address(FROZEN, (index * WORD) as i32));
        assembler.store(frame_word(index), word);
    }
    assembler.branch(Word, T2, Condition::Above, ((ALWAYS + 1) * WORD) as i64, is_large);
    assembler.bind(copied);
    relink(assembler, FROZEN);
    assembler.compute(Operation::Add, FRAME, T2);
    assembler.jump_to(T1);
}

/// Finishes the frozen thunks, and returns to a copy of the frozen frame of native code below them.
fn return_to_frozen(assembler: &mut Assembler, cold: &mut Cold, otherwise: Label) {
    let [next_frame, is_update, not_update, not_plain, is_native, stop] = [(); 6].map(|()| assembler.label());
    assembler.set(FROZEN, link());
    assembler.set(T1, Address(FROZEN, -(WORD as i32)));
    assembler.bind(next_frame);
    assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, not_update);
    assembler.bind(is_update);
    notes::finish_frozen(assembler, cold, FROZEN, T0, stop);
    assembler.set(T1, Address(FROZEN, -(WORD as i32)));
    assembler.branch_if_negative(T1, not_plain);
    thaw_frame(assembler, cold);

    assembler.bind(not_update);
    assembler.branch_if_negative(T1, not_plain);
    assembler.bind(is_native);
    thaw_frame(assembler, cold);

    let not_barrier = assembler.label();
    assembler.bind(not_plain);
    assembler.branch(Word, T1, Unequal, layout::BARRIER_WORD, not_barrier);
    assembler.set(FROZEN, below(FROZEN, SystemFrame::Barrier, Barrier::LINK));
    assembler.set(T1, Address(FROZEN, -(WORD as i32)));
    assembler.jump(next_frame);
    assembler.bind(not_barrier);
    assembler.branch(Word, T1, Equal, layout::UPDATE_WORD, is_update);
    unless_native(assembler, T1, stop);
    assembler.jump(is_native);
    assembler.bind(stop);
    assembler.store(link(), FROZEN);
    assembler.jump(otherwise);
}

impl Stubs {
    pub(super) fn returns(&self, assembler: &mut Assembler, cold: &mut Cold, functions: usize, style: Style) {
        let [is_update, is_barrier, is_other, not_apply, in_general] = [(); 5].map(|()| assembler.label());
        assembler.align(32);
        assembler.bind(self.give);
        // The likelier of the two frames comes first.
        let mut frames = [
            (SystemFrame::Update, layout::UPDATE_WORD, is_update),
            (SystemFrame::Barrier, layout::BARRIER_WORD, is_barrier),
        ];
        frames.rotate_left(usize::from(style.searches));
        for ((own, word, label), next) in frames.into_iter().zip([frames[1].2, is_other]) {
            assembler.bind(label);
            assembler.branch(Word, T1, Unequal, word, next);
            match own {
                SystemFrame::Update => self.return_to_update(assembler, cold, in_general),
                _ => return_to_frozen(assembler, cold, in_general),
            }
        }

        assembler.bind(is_other);
        assembler.branch(Word, T1, Unequal, layout::APPLY_WORD, not_apply);
        assembler.address_of(T1, layout::header(T0, Tag::Other));
        assembler.branch_on_bits(T1, TAG, true, in_general);
        assembler.set(T2, Address(T1, 0));
        assembler.branch(Half, T2, Unequal, i64::from(Header::low_for(Kind::Closure, 1)), in_general);
        assembler.set(MAPPED[0], below(FRAME, SystemFrame::Apply, 0));
        assembler.compute(Operation::Subtract, FRAME, bytes(SystemFrame::Apply));
        assembler.set(T1, T0);
        assembler.set(T0, T2);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Apply(1), functions);

        let not_caller = assembler.label();
        assembler.bind(not_apply);
        assembler.branch(Word, T1, Unequal, layout::CALLER_WORD, not_caller);
        assembler.set(T1, below(FRAME, SystemFrame::Caller, 0));
        assembler.branch_on_bits(T1, TAG, false, in_general);
        assembler.set(T0, T1);
        assembler.compute(Operation::Subtract, FRAME, bytes(SystemFrame::Caller));
        give(assembler, self);

        assembler.bind(not_caller);
        unless_native(assembler, T1, in_general);
        assembler.jump_to(T1);
        assembler.bind(in_general);
        leave(assembler, self, helpers::give);
    }

    fn return_to_update(&self, assembler: &mut Assembler, cold: &mut Cold, otherwise: Label) {
        let not_plain = assembler.label();
        self.finish_plainly(assembler, not_plain, otherwise);
        assembler.bind(not_plain);
        notes::finish(assembler, cold, T0, otherwise, |assembler| give(assembler, self));
    }
}
