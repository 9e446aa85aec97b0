//! Reading the marks of normal forms. See Note [Normal terms] and Note [Terms with no thunks].

use super::notes::NOT_BOXED;
use super::*;
use crate::logic::{Chain, MarkRow};
use std::mem::offset_of;

const UNMARKED: Header = Header::new(Kind::Constructor, 0, 0, 0);
pub(super) const GROUND: i64 = UNMARKED.as_ground().low() as i64;

/// Jumps to `passed` if the constructor in the first scratch register has a mark which shows that `variable` is not in it,
/// and else to `otherwise`.
pub(super) fn branch_on_mark(assembler: &mut Assembler, variable: Option<Reg>, passed: Label, otherwise: Label) {
    const { assert!(size_of::<MarkRow>() == 1 << 4) };
    let (header, has_owner) = (layout::header(T0, Tag::Constructor), assembler.label());
    let [stamp, owner] = [offset_of!(MarkRow, stamp), offset_of!(MarkRow, owner)].map(|at| Address(T1, at as i32));
    assembler.branch(Half, header, Equal, GROUND, passed);
    assembler.branch(Byte, header, Unequal, Kind::Constructor as i64, otherwise);
    assembler.load(Half, T1, header);
    assembler.shift(Shift::Right, T1, 8);
    assembler.branch(Word, T1, Equal, 0, otherwise);
    assembler.shift(Shift::Left, T1, 4);
    assembler.compute(Operation::Add, T1, layout::MARK_ROWS);
    assembler.set(T2, owner);
    assembler.branch(Word, T2, Equal, layout::CLOSED_OWNER, has_owner);
    assembler.branch(Word, T2, Unequal, layout::OPEN_OWNER, otherwise);
    if let Some(variable) = variable {
        if_met(assembler, variable, otherwise);
    }
    assembler.bind(has_owner);
    peek::level_of(assembler, stamp);
    peek::unless_standing(assembler, stamp, otherwise);
    assembler.jump(passed);
}

impl Stubs {
    /// The usual cases of `readiness::is_normal`. Each answer but 0 is some word that is in hand.
    pub(super) fn normal_forms(&self, assembler: &mut Assembler) {
        let [has_fields, is_cell, not_done, marked, holds, unknown, not_marked] = [(); 7].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.is_normal);
        assembler.branch_on_bits(T1, TAG, false, is_cell);
        assembler.bind(has_fields);
        assembler.set(T0, T1);
        let plain = i64::from(UNMARKED.with_no_thunks().low());
        assembler.branch(Half, layout::header(T1, Tag::Constructor), Unequal, plain, self.is_marked);
        assembler.branch(Byte, layout::ANY_LAZY_BINDING, Unequal, 0, unknown);
        assembler.bind(holds);
        assembler.end_subroutine();

        assembler.bind(is_cell);
        assembler.set(T0, layout::word(T1, Tag::Cell, 0));
        assembler.branch(Byte, layout::header(T1, Tag::Cell), Unequal, Kind::Done as i64, not_done);
        assembler.branch_on_bits(T0, layout::NOT_CONSTRUCTOR, true, holds);
        assembler.set(T1, T0);
        assembler.branch_on_bits(T0, TAG, true, has_fields);
        assembler.set(T0, layout::word(T1, Tag::Cell, 0));
        assembler.bind(not_done);
        unless_own_variable(assembler, T1, T2, unknown);
        assembler.branch(Byte, layout::ANY_LAZY_BINDING, Unequal, 0, unknown);
        assembler.branch_on_bits(T0, NOT_BOXED, true, holds);
        assembler.branch(Byte, layout::header(T0, Tag::Other), Unequal, Kind::ValueNote as i64, unknown);
        assembler.set(T0, layout::word(T0, Tag::Other, Chain::OLDER));
        assembler.branch_on_bits(T0, NOT_BOXED, false, unknown);
        assembler.end_subroutine();

        assembler.bind(self.is_marked);
        branch_on_mark(assembler, None, marked, not_marked);
        assembler.bind(marked);
        assembler.branch(Half, layout::header(T0, Tag::Constructor), Equal, GROUND, holds);
        assembler.set(T0, layout::LEVEL);
        assembler.store(layout::DEPENDENCY, T0);
        assembler.end_subroutine();
        assembler.bind(not_marked);
        assembler.set(T1, T0);
        assembler.bind(unknown);
        assembler.set(T0, 0);
        assembler.end_subroutine();
    }
}

/// Jumps unless a cell is a variable of the running search.
pub(super) fn unless_own_variable(assembler: &mut Assembler, cell: Reg, spare: Reg, to: Label) {
    assembler.set(spare, layout::header(cell, Tag::Cell));
    assembler.compute(Operation::Subtract, spare, layout::FRESH_THUNK);
    assembler.branch(Half, spare, Unequal, Kind::Variable as i64 - Kind::Thunk as i64, to);
}
