//! What `Machine::evaluate` does for the cells of the running search.

use super::returns::{FROZEN, link, relink};
use super::*;
use tadka_format::Demand;

/// The cell that was asked for. The machine starts from it again, so that it can shorten a long chain of aliases.
const ASKED: Reg = MAPPED[5];

impl Stubs {
    /// Gives the offset of the way that always calls the machine.
    pub(super) fn evaluation(&self, assembler: &mut Assembler, cold: &mut Cold, functions: usize) -> usize {
        let [start, unfinished, not_fresh, unbound, is_demanded, in_general] = [(); 6].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.evaluate);
        assembler.set(T1, T0);
        assembler.set(T0, layout::header(T1, Tag::Cell));
        assembler.branch(Half, T0, Unequal, layout::FRESH_THUNK, self.read_cell);
        assembler.bind(start);
        let offset = self.start_thunk(assembler, cold, functions);

        let not_done = assembler.label();
        assembler.bind(self.read_cell);
        assembler.branch(Byte, layout::header(T1, Tag::Cell), Unequal, Kind::Done as i64, not_done);
        assembler.set(T0, layout::word(T1, Tag::Cell, 0));
        assembler.branch_on_bits(T0, TAG, false, not_done);
        give(assembler, self);
        assembler.bind(not_done);
        assembler.set(ASKED, T1);
        assembler.subroutine(self.peek);
        assembler.branch_on_bits(T0, TAG, false, unfinished);
        give(assembler, self);

        assembler.bind(unfinished);
        assembler.branch(Word, T0, Unequal, Peeked::Fresh as i64, not_fresh);
        assembler.set(T0, layout::header(T1, Tag::Cell));
        assembler.jump(start);
        assembler.bind(not_fresh);
        assembler.branch(Word, T0, Equal, Peeked::Unbound as i64, unbound);
        assembler.branch(Word, T0, Unequal, Peeked::Failed as i64, in_general);
        assembler.branch(Word, layout::LEVEL, Condition::Above, Level::TRUNK.0 as i64, self.fail);
        assembler.bind(in_general);
        assembler.set(T0, ASKED);
        leave(assembler, self, helpers::evaluate);

        assembler.bind(unbound);
        assembler.set(T0, T1);
        assembler.set(T1, frame_word(-1));
        assembler.branch_if_negative(T1, is_demanded);
        assembler.branch(Half, layout::site_demand(T1), Unequal, i64::from(Demand::LAX.0), self.narrow);
        assembler.jump_to(T1);
        assembler.bind(is_demanded);
        leave(assembler, self, helpers::give_variable);
        offset
    }

    /// Enters the thunk in the second scratch register, whose header is in the first, with the hand-over if it is due.
    fn start_thunk(&self, assembler: &mut Assembler, cold: &mut Cold, functions: usize) -> usize {
        let [enter, not_plain, not_update, in_general] = [(); 4].map(|()| assembler.label());
        assembler.set(T2, frame_word(-1));
        assembler.branch_if_negative(T2, not_plain);
        assembler.bind(enter);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Thunk, functions);

        assembler.bind(not_plain);
        assembler.branch(Word, T2, Unequal, layout::UPDATE_WORD, not_update);
        notes::finish(assembler, cold, T1, in_general, |assembler| assembler.jump(enter));

        assembler.bind(not_update);
        assembler.branch(Word, T2, Unequal, layout::BARRIER_WORD, enter);
        assembler.set(FROZEN, link());
        assembler.set(T2, Address(FROZEN, -(WORD as i32)));
        assembler.branch(Word, T2, Unequal, layout::UPDATE_WORD, enter);
        notes::finish_frozen(assembler, cold, FROZEN, T1, in_general);
        relink(assembler, FROZEN);
        assembler.jump(enter);

        assembler.bind(in_general);
        let offset = assembler.offset();
        assembler.set(T0, T1);
        leave(assembler, self, helpers::evaluate);
        offset
    }
}
