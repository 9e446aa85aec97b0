//! What `Machine::narrow` does for a frame of native code.
//!
//! Each flexible demand of a batch has a table, which its return addresses point to. A row is two words: an immediate value
//! or a constructor's header, and then the bytes of the constructor's fields, with the lowest bit set if more rows follow.

use super::notes::CELL;
use super::points::{WAITING, point_word, pop_point, push_stamp, renew_point, take_step, write_barrier_frame};
use super::returns::{FROZEN, thaw_frame};
use super::*;
use tadka_format::{Demand, NarrowingPattern, Tables};

const MOST_PATTERNS: usize = 256;
/// The nursery's reserve holds a constructor of this many variables.
const MOST_FIELDS: usize = 64;
const HAS_MORE: u8 = 1;

const VARIABLE: Reg = MAPPED[5];
const ROW: Reg = MAPPED[6];
/// The word of the alternative that names the row.
const ALTERNATIVE: Reg = MAPPED[1];

/// The bytes of a demand's table. `None` leaves the demand to the machine.
pub(in crate::native) fn table(tables: &Tables<'_>, demand: Demand) -> Option<Vec<u8>> {
    let patterns = tables.patterns(demand.patterns()?).filter(|it| (1..=MOST_PATTERNS).contains(&it.count()))?;
    let mut bytes = Vec::new();
    for index in 0..patterns.count() {
        let (word, fields) = match patterns.get(index)? {
            NarrowingPattern::Immediate(immediate) => (Value::immediate(immediate).bits(), 0),
            NarrowingPattern::Constructor(number) => match tables.constructor(number)?.len() {
                0 => (Value::nullary(number).bits(), 0),
                fields @ ..=MOST_FIELDS => (Header::new(Kind::Constructor, 0, fields, number).bits(), fields),
                _ => return None,
            },
            NarrowingPattern::Constant(_) => return None,
        };
        let shape = (fields * WORD) as u64 | u64::from(index + 1 < patterns.count());
        bytes.extend([word, shape].into_iter().flat_map(u64::to_le_bytes));
    }
    Some(bytes)
}

/// Points `ROW` at the table of the waiting frame. Jumps if it has none, or if the machine must look first.
fn find_table(assembler: &mut Assembler, otherwise: Label) {
    assembler.branch(Byte, layout::IS_SCHEDULED, Unequal, 0, otherwise);
    assembler.branch(Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, otherwise);
    assembler.load(Half, T1, layout::site_patterns(WAITING));
    assembler.branch(Word, T1, Equal, 0, otherwise);
    assembler.set(ROW, WAITING);
    assembler.compute(Operation::Subtract, ROW, T1);
}

/// Puts the row's pattern in the first scratch register, as `Store::with_fresh_fields` would make it.
fn instantiate(assembler: &mut Assembler) {
    let (field, end, header, birth) = (MAPPED[1], MAPPED[2], MAPPED[3], MAPPED[4]);
    let [next_field, made] = [(); 2].map(|()| assembler.label());
    assembler.set(T0, Address(ROW, 0));
    assembler.set(end, Address(ROW, WORD as i32));
    assembler.compute(Operation::And, end, !i64::from(HAS_MORE));
    assembler.branch(Word, end, Equal, 0, made);
    assembler.store(layout::header(BUMP, Tag::Cell), T0);
    assembler.address_of(T0, Address(BUMP, Tag::Constructor as i32));
    assembler.address_of(field, layout::word(BUMP, Tag::Cell, 0));
    assembler.compute(Operation::Add, end, field);
    assembler.set(BUMP, end);
    assembler.set(header, layout::header(VARIABLE, Tag::Cell));
    assembler.set(birth, layout::TOP_STAMP);
    assembler.bind(next_field);
    assembler.store(layout::header(BUMP, Tag::Cell), header);
    assembler.store(layout::word(BUMP, Tag::Cell, 0), birth);
    assembler.store(Address(field, 0), BUMP);
    assembler.compute(Operation::Add, BUMP, 2 * WORD as i64);
    assembler.compute(Operation::Add, field, WORD as i64);
    assembler.branch(Word, field, Below, end, next_field);
    assembler.bind(made);
}

impl Stubs {
    /// It starts with a failure into a point that is no plain choice, and jumps to `fail_in_general` unless that narrows.
    pub(super) fn narrowing(&self, assembler: &mut Assembler, cold: &mut Cold, style: Style, fail_in_general: Label) {
        let [has_row, is_last, not_started, not_pushed, not_bound] = [(); 5].map(|()| assembler.label());
        let [is_popped, has_point] = [(); 2].map(|()| assembler.label());
        let [first, second] = [0, 1].map(|index| Alternative::Narrow(index).to_word().bits() as i64);
        assembler.set(ALTERNATIVE, point_word(Barrier::ALTERNATIVE));
        assembler.branch(Word, ALTERNATIVE, Below, first, fail_in_general);
        assembler.branch_on_bits(ALTERNATIVE, 1, true, fail_in_general);
        assembler.set(VARIABLE, point_word(Barrier::HELD));
        assembler.branch_on_bits(VARIABLE, TAG, true, fail_in_general);
        let kind = layout::header(VARIABLE, Tag::Cell);
        assembler.branch(Byte, kind, Unequal, Kind::Variable as i64, fail_in_general);
        find_table(assembler, fail_in_general);
        take_step(assembler, style, fail_in_general);
        // The words of two alternatives lie as many apart as those of their rows.
        assembler.address_of(T1, Address(ALTERNATIVE, -first as i32));
        assembler.shift(Shift::Left, T1, 3);
        assembler.compute(Operation::Add, ROW, T1);
        assembler.set(T1, Address(ROW, WORD as i32));
        assembler.branch_on_bits(T1, HAS_MORE, false, is_popped);
        renew_point(assembler, is_popped);
        assembler.compute(Operation::Add, ALTERNATIVE, second - first);
        assembler.store(point_word(Barrier::ALTERNATIVE), ALTERNATIVE);
        assembler.set(FRAME, POINT);
        assembler.jump(has_point);
        assembler.bind(is_popped);
        pop_point(assembler);

        assembler.bind(has_row);
        assembler.set(T0, Address(ROW, WORD as i32));
        assembler.branch_on_bits(T0, HAS_MORE, false, is_last);
        push_stamp(assembler, not_pushed);
        assembler.compute(Operation::Add, ALTERNATIVE, second - first);
        write_barrier_frame(assembler, 0, VARIABLE.into(), ALTERNATIVE.into());
        assembler.bind(has_point);
        assembler.store(frame_word(Barrier::LINK), FRAME);
        assembler.compute(Operation::Add, FRAME, bytes(SystemFrame::Barrier));
        instantiate(assembler);
        assembler.set(CELL, VARIABLE);
        notes::write_at_top(assembler, cold, T0, not_bound);
        assembler.set(T1, WAITING);
        assembler.address_of(FROZEN, below(FRAME, SystemFrame::Barrier, 0));
        thaw_frame(assembler, cold);

        assembler.bind(is_last);
        instantiate(assembler);
        assembler.set(CELL, VARIABLE);
        notes::assign(assembler, cold, T0, not_bound);
        assembler.jump_to(WAITING);

        assembler.bind(self.narrow);
        assembler.set(VARIABLE, T0);
        assembler.set(WAITING, T1);
        find_table(assembler, not_started);
        assembler.set(ALTERNATIVE, first);
        assembler.jump(has_row);

        assembler.bind(not_started);
        leave(assembler, self, helpers::give_variable);
        assembler.bind(not_pushed);
        assembler.set(T0, VARIABLE);
        assembler.set(T1, ALTERNATIVE);
        leave(assembler, self, helpers::narrow);
        assembler.bind(not_bound);
        assembler.set(T1, T0);
        assembler.set(T0, VARIABLE);
        leave(assembler, self, helpers::bind_pattern);
    }
}
