//! Returns to the update frame of a thunk that depends on no choice, in a run that makes few.

use super::*;

impl Stubs {
    /// Finishes the thunk and returns again, if the return word in the second scratch register allows. The first is the result.
    pub(super) fn updating(&self, assembler: &mut Assembler) {
        let (thunk, spare, room) = (MAPPED[0], MAPPED[1], MAPPED[2]);
        let [is_old, writable] = [(); 2].map(|()| assembler.label());
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, self.give);
        assembler.branch(Word, layout::DEPENDENCY, Unequal, 0, self.give);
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
        assembler.branch_if_negative(room, self.give);
        assembler.store(layout::SETTLED_ROOM, room);
        assembler.set(spare, layout::SETTLED);
        assembler.store_indexed(spare, room, thunk);
        assembler.jump(writable);
    }
}
