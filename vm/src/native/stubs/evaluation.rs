//! What `Machine::evaluate` does for the cells of the running search.

use super::returns::{FROZEN, link, relink};
use super::*;
use crate::notes::Chain;
use tadka_format::Demand;

/// The cell that was asked for. The machine starts from it again, so that it can shorten a long chain of aliases.
const ASKED: Reg = MAPPED[5];
const HOPS: Reg = MAPPED[6];
const MOST_HOPS: i64 = 2;

impl Stubs {
    /// Gives the offset of the way that always calls the machine.
    pub(super) fn evaluation(&self, assembler: &mut Assembler, functions: usize) -> usize {
        let [start, inspect, not_done, found, alias, in_general] = [(); 6].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.evaluate);
        assembler.set(T1, T0);
        assembler.set(T0, layout::header(T1, Value::CELL_TAG));
        assembler.branch(Half, T0, Unequal, layout::FRESH_THUNK, self.read_cell);
        assembler.bind(start);
        let offset = self.start_thunk(assembler, functions);

        assembler.bind(self.read_cell);
        assembler.set(ASKED, T1);
        assembler.set(HOPS, MOST_HOPS);
        assembler.bind(inspect);
        assembler.branch(Byte, layout::header(T1, Value::CELL_TAG), Unequal, Kind::Done as i64, not_done);
        assembler.set(T0, layout::word(T1, Value::CELL_TAG, 0));
        assembler.bind(found);
        assembler.branch_on_bits(T0, TAG, false, alias);
        give(assembler, self);

        assembler.bind(alias);
        assembler.compute(Operation::Subtract, HOPS, 1);
        assembler.branch_if_negative(HOPS, in_general);
        assembler.set(T1, T0);
        assembler.set(T0, layout::header(T1, Value::CELL_TAG));
        assembler.branch(Half, T0, Equal, layout::FRESH_THUNK, start);
        assembler.jump(inspect);

        assembler.bind(not_done);
        self.read_notes(assembler, [start, found, in_general]);
        assembler.bind(in_general);
        assembler.set(T0, ASKED);
        leave(assembler, self, helpers::evaluate);
        offset
    }

    /// Enters the thunk in the second scratch register, whose header is in the first, with the hand-over if it is due.
    fn start_thunk(&self, assembler: &mut Assembler, functions: usize) -> usize {
        let [enter, not_plain, not_update, in_general] = [(); 4].map(|()| assembler.label());
        assembler.set(T2, frame_word(-1));
        assembler.branch_if_negative(T2, not_plain);
        assembler.bind(enter);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Thunk, functions);

        assembler.bind(not_plain);
        assembler.branch(Word, T2, Unequal, layout::UPDATE_WORD, not_update);
        notes::finish(assembler, FRAME, T1, in_general, |assembler| {
            assembler.compute(Operation::Subtract, FRAME, bytes(Own::Update));
            assembler.jump(enter);
        });

        assembler.bind(not_update);
        assembler.branch(Word, T2, Unequal, layout::BARRIER_WORD, enter);
        assembler.set(FROZEN, link());
        assembler.set(T2, Address(FROZEN, -(WORD as i32)));
        assembler.branch(Word, T2, Unequal, layout::UPDATE_WORD, enter);
        notes::finish(assembler, FROZEN, T1, in_general, |assembler| {
            assembler.compute(Operation::Subtract, FROZEN, bytes(Own::Update));
            relink(assembler, FROZEN);
            assembler.jump(enter);
        });

        assembler.bind(in_general);
        let offset = assembler.offset();
        assembler.set(T0, T1);
        leave(assembler, self, helpers::evaluate);
        offset
    }

    /// Passes over the dead notes of the cell in the second scratch register, whose header is in the first.
    fn read_notes(&self, assembler: &mut Assembler, [start, found, in_general]: [Label; 3]) {
        let (chain, stamp, level, kind) = (MAPPED[0], MAPPED[1], MAPPED[2], MAPPED[3]);
        let [next_note, is_dead, not_boxed, has_none, unbound, is_demanded] = [(); 6].map(|()| assembler.label());
        let [noted, variable] = [Kind::Noted, Kind::Variable].map(|kind| kind as i64 - Kind::Thunk as i64);
        assembler.set(chain, layout::word(T1, Value::CELL_TAG, 0));
        assembler.set(kind, T0);
        assembler.compute(Operation::Subtract, kind, layout::FRESH_THUNK);
        assembler.branch(Half, kind, Equal, noted, next_note);
        assembler.branch(Half, kind, Unequal, variable, in_general);
        assembler.bind(next_note);
        assembler.branch_on_bits(chain, notes::NOT_BOXED, true, not_boxed);
        assembler.set(stamp, layout::word(chain, Value::OTHER_TAG, Chain::STAMP));
        notes::unless_standing(assembler, stamp, level, is_dead);
        assembler.branch(Byte, layout::header(chain, Value::OTHER_TAG), Unequal, Kind::ValueNote as i64, in_general);
        assembler.set(T0, layout::word(chain, Value::OTHER_TAG, Chain::CONTENT));
        assembler.branch(Word, level, NotAbove, layout::DEPENDENCY, found);
        assembler.branch(Word, level, NotAbove, Level::TRUNK.0 as i64, found);
        assembler.store(layout::DEPENDENCY, level);
        assembler.jump(found);

        assembler.bind(is_dead);
        assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, in_general);
        assembler.set(chain, layout::word(chain, Value::OTHER_TAG, Chain::OLDER));
        assembler.jump(next_note);

        assembler.bind(not_boxed);
        assembler.branch(Half, kind, Equal, variable, unbound);
        assembler.branch(Byte, layout::ANY_MERGED, Unequal, 0, in_general);
        assembler.branch_on_bits(chain, 1, false, has_none);
        notes::unless_standing(assembler, chain, level, has_none);
        assembler.jump(in_general);
        assembler.bind(has_none);
        assembler.set(T2, T0);
        assembler.shift(Shift::Right, T2, Header::ID_SHIFT as u8);
        assembler.branch(Word, T2, Unequal, i64::from(Header::NO_FUNCTION), start);
        assembler.jump(in_general);

        assembler.bind(unbound);
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        assembler.set(T0, T1);
        assembler.set(T1, frame_word(-1));
        assembler.branch_if_negative(T1, is_demanded);
        assembler.branch(Half, layout::site_demand(T1), Unequal, i64::from(Demand::LAX.0), is_demanded);
        assembler.jump_to(T1);
        assembler.bind(is_demanded);
        leave(assembler, self, helpers::give_variable);
    }
}
