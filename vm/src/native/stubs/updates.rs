//! Returns to the update frame of a thunk that depends on no choice.

use super::*;

impl Stubs {
    /// The short way for a run that makes few choices. The second scratch register holds the return word.
    pub(super) fn updating(&self, assembler: &mut Assembler) {
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, self.give);
        self.finish_plainly(assembler, self.give, self.give);
    }

    /// Finishes the thunk with the first scratch register, and returns again. It changes nothing before it jumps.
    pub(super) fn finish_plainly(&self, assembler: &mut Assembler, has_dependency: Label, otherwise: Label) {
        let (thunk, spare, room) = (MAPPED[0], MAPPED[1], MAPPED[2]);
        let [is_old, writable] = [(); 2].map(|()| assembler.label());
        assembler.branch(Word, layout::DEPENDENCY, Unequal, 0, has_dependency);
        assembler.set(thunk, below(FRAME, SystemFrame::Update, 0));
        assembler.set(spare, thunk);
        assembler.compute(Operation::Subtract, spare, layout::OLD_START);
        assembler.branch(Word, spare, Below, layout::OLD_BYTES, is_old);
        assembler.bind(writable);
        assembler.store_byte(layout::header(thunk, Tag::Cell), Kind::Done as u8);
        assembler.store(layout::word(thunk, Tag::Cell, 0), T0);
        assembler.set(spare, below(FRAME, SystemFrame::Update, 1));
        assembler.store(layout::DEPENDENCY, spare);
        assembler.compute(Operation::Subtract, FRAME, bytes(SystemFrame::Update));
        give(assembler, self);

        assembler.bind(is_old);
        assembler.set(room, layout::SETTLED_ROOM);
        assembler.compute(Operation::Subtract, room, 1);
        assembler.branch_if_negative(room, otherwise);
        assembler.store(layout::SETTLED_ROOM, room);
        assembler.set(spare, layout::SETTLED);
        assembler.store_indexed(spare, room, thunk);
        assembler.jump(writable);
    }
}
