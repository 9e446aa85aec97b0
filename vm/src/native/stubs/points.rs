//! Pushing choice points, and backtracking into them.
//!
//! # Note [Points that serve again]
//! In `a ? b ? c` a failure would pop a point only to push its like. So the first point holds the address of code that gives it
//! a new stamp and the next alternative in place. That is kept as an integer, where a plain choice holds nothing, and only
//! the stub for failure looks at it. Narrowing renews its point in the same way.

use super::*;

/// What `Stamps::push` does, and the dependency on the new level. Jumps, with nothing changed, if anything needs attention.
pub(in crate::native) fn push_stamp(assembler: &mut Assembler, attention: Label) {
    assembler.branch(Word, FRAME, Condition::Above, layout::POLL_LIMIT, attention);
    assembler.set(T0, layout::LEVEL);
    assembler.compute(Operation::Add, T0, 1);
    assembler.branch(Word, T0, Condition::NotBelow, layout::STANDING_ROWS, attention);
    assembler.set(T1, 1 << Stamp::SERIAL_SHIFT);
    assembler.compute(Operation::Add, T1, layout::SERIAL);
    assembler.branch_if_negative(T1, attention);
    assembler.store(layout::LEVEL, T0);
    stand(assembler);
}

/// Does what popping and pushing the point would, but for its alternative and its link, given the top level in the first
/// scratch register. Jumps, with nothing changed, if anything needs attention. It leaves a barrier's return word in the second.
pub(in crate::native) fn renew_point(assembler: &mut Assembler, attention: Label) {
    assembler.branch(Word, POINT, Condition::Above, layout::POLL_LIMIT, attention);
    assembler.set(T1, 1 << Stamp::SERIAL_SHIFT);
    assembler.compute(Operation::Add, T1, layout::SERIAL);
    assembler.branch_if_negative(T1, attention);
    stand(assembler);
    assembler.set(T1, point_word(Barrier::READY));
    assembler.store(layout::READY, T1);
    assembler.set(T1, layout::BARRIER_WORD);
    assembler.store(point_word(SystemFrame::Barrier.size() - 1), T1);
}

/// Makes the top stamp from the level in the first scratch register and the serial in the second.
fn stand(assembler: &mut Assembler) {
    assembler.store(layout::SERIAL, T1);
    assembler.store(layout::DEPENDENCY, T0);
    assembler.compute(Operation::Add, T1, T0);
    assembler.compute(Operation::Add, T1, T0);
    assembler.store(layout::TOP_STAMP, T1);
    assembler.set(T2, layout::STANDING);
    assembler.store_indexed(T2, T0, T1);
}

/// What `Stack::freeze` does at this word of the running frame, but for the link. The second scratch register is left
/// with a barrier's return word.
pub(in crate::native) fn write_barrier_frame(assembler: &mut Assembler, at: usize, held: Source, alternative: Source) {
    assembler.store(frame_word(at + Barrier::HELD), held);
    assembler.store(frame_word(at + Barrier::ALTERNATIVE), alternative);
    for (word, field) in [(Barrier::READY, layout::READY), (Barrier::PREVIOUS, layout::NEWEST_BARRIER)] {
        transfer(assembler, Location::Memory(frame_word(at + word)), Location::Memory(field));
    }
    assembler.address_of(T0, frame_word(at));
    assembler.store(layout::NEWEST_BARRIER, T0);
    assembler.set(T1, layout::BARRIER_WORD);
    assembler.store(frame_word(at + SystemFrame::Barrier.size() - 1), T1);
}

/// The newest barrier, and the return address of the frame below it.
pub(in crate::native) const POINT: Reg = MAPPED[0];
pub(super) const WAITING: Reg = MAPPED[7];

pub(super) fn point_word(index: usize) -> Address {
    Address(POINT, (index * WORD) as i32)
}

/// Counts a failure as a step. Jumps, with nothing changed, if none is left.
pub(super) fn take_step(assembler: &mut Assembler, style: Style, otherwise: Label) {
    if style.metered {
        assembler.set(T1, layout::FUEL);
        assembler.compute(Operation::Subtract, T1, 1);
        assembler.branch_if_negative(T1, otherwise);
        assembler.store(layout::FUEL, T1);
    }
}

/// What `Search::pop_point` does, given the top level in the first scratch register.
pub(super) fn pop_point(assembler: &mut Assembler) {
    for (field, index) in [(layout::NEWEST_BARRIER, Barrier::PREVIOUS), (layout::READY, Barrier::READY)] {
        assembler.set(T1, point_word(index));
        assembler.store(field, T1);
    }
    assembler.set(T2, layout::STANDING);
    assembler.set(T1, Stamp::FALLEN.to_value().bits() as i64);
    assembler.store_indexed(T2, T0, T1);
    assembler.compute(Operation::Subtract, T0, 1);
    assembler.store(layout::LEVEL, T0);
    assembler.store(layout::DEPENDENCY, T0);
    assembler.load_indexed(T1, T2, T0);
    assembler.store(layout::TOP_STAMP, T1);
    assembler.set(FRAME, POINT);
}

impl Stubs {
    /// What `Machine::fail` does, if the newest choice point is a choice or a narrowing of native code.
    pub(super) fn failure(&self, assembler: &mut Assembler, cold: &mut Cold, style: Style) {
        let [is_independent, store, not_plain, not_choice, serves_again, in_general] =
            [(); 6].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.fail);
        assembler.set(T0, layout::LEVEL);
        assembler.branch(Word, T0, NotAbove, Level::TRUNK.0 as i64, in_general);
        assembler.branch(Word, layout::DEPENDENCY, Below, T0, is_independent);
        assembler.set(POINT, layout::NEWEST_BARRIER);
        assembler.set(WAITING, Address(POINT, -(WORD as i32)));
        assembler.branch_if_negative(WAITING, in_general);
        let resume = Alternative::Resume.to_word().bits() as i64;
        assembler.branch(Word, point_word(Barrier::ALTERNATIVE), Unequal, resume, not_choice);
        take_step(assembler, style, in_general);
        assembler.set(T1, point_word(Barrier::HELD));
        assembler.branch_on_bits(T1, 1, true, serves_again);
        assembler.bind(self.backtrack);
        pop_point(assembler);
        assembler.jump_to(WAITING);
        assembler.bind(serves_again);
        assembler.compute(Operation::Subtract, T1, 1);
        assembler.jump_to(T1);

        // A handler may raise the failure again as an error, whose message needs the frames.
        assembler.bind(is_independent);
        assembler.set(T1, layout::NEWEST_BARRIER);
        let (alternative, handler) =
            (Address(T1, (Barrier::ALTERNATIVE * WORD) as i32), Alternative::Handler.to_word());
        assembler.branch(Word, alternative, Equal, handler.bits() as i64, in_general);

        // What `Store::store_failure` does.
        assembler.bind(store);
        assembler.set(T1, frame_word(-1));
        assembler.branch_if_negative(T1, not_plain);
        assembler.load(Short, T1, layout::site_size(T1));
        assembler.shift(Shift::Left, T1, 3);
        assembler.compute(Operation::Subtract, FRAME, T1);
        assembler.jump(store);
        assembler.bind(not_plain);
        assembler.branch(Word, T1, Unequal, layout::UPDATE_WORD, in_general);
        notes::finish_with_failure(assembler, cold, in_general);
        assembler.jump(self.fail);

        assembler.bind(not_choice);
        self.narrowing(assembler, cold, style, in_general);

        assembler.bind(in_general);
        assembler.set(T0, T2);
        leave(assembler, self, helpers::fail);
    }
}
