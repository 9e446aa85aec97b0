//! What `Machine::unify` does, as long as only the last field of a constructor leads to another.
//!
//! For anything else the machine starts again from the newest pair of constructors, whose earlier fields now agree.

use super::marks::branch_on_mark;
use super::notes::CELL;
use super::*;
use tadka_format::Builtin;

/// The addresses of the two fields in hand, and how many pairs are left, this one included.
const LEFT: Reg = MAPPED[5];
const RIGHT: Reg = MAPPED[6];
const REMAINING: Reg = MAPPED[7];
/// The head of the left field. A variable that is to be bound goes here too.
const HEAD: Reg = CELL;
/// After so many pairs of constructors the machine takes over, in case they form a ring.
const MOST_PAIRS: i64 = 1 << 10;

/// Makes the variable in the second scratch register met if the one to be bound is. Their headers differ in nothing else.
fn pass_on_meeting(assembler: &mut Assembler) {
    assembler.set(T2, layout::header(CELL, Tag::Cell));
    assembler.compute(Operation::Or, T2, layout::header(T1, Tag::Cell));
    assembler.store(layout::header(T1, Tag::Cell), T2);
}

/// Puts the count of a constructor's fields in `dst`, or jumps if some are raw floats.
fn count_fields(assembler: &mut Assembler, dst: Reg, object: Reg, otherwise: Label) {
    assembler.branch(Byte, layout::header(object, Tag::Constructor), Unequal, Kind::Constructor as i64, otherwise);
    assembler.load(Half, dst, layout::high_header(object));
    assembler.compute(Operation::And, dst, Header::SIZE_MASK as i64);
}

impl Stubs {
    pub(super) fn unification(&self, assembler: &mut Assembler, cold: &mut Cold) {
        let [next, left_known, both_known, constructors, not_constructors, advance] =
            [(); 6].map(|()| assembler.label());
        let [left_cell, right_cell, bind, assign, unfinished, clash, in_general] = [(); 7].map(|()| assembler.label());
        assembler.align(16);
        assembler.bind(self.unify);
        assembler.store(layout::SPARE_WORD, T0);
        assembler.store(layout::UNIFIED_LEFT, T1);
        assembler.store(layout::UNIFIED_RIGHT, T2);
        assembler.store(layout::UNIFIED_PAIRS, MOST_PAIRS);
        assembler.address_of(LEFT, layout::UNIFIED_LEFT);
        assembler.address_of(RIGHT, layout::UNIFIED_RIGHT);
        assembler.set(REMAINING, 1);

        assembler.bind(next);
        assembler.set(T0, Address(LEFT, 0));
        assembler.branch_on_bits(T0, TAG, false, left_cell);
        assembler.bind(left_known);
        assembler.set(HEAD, T0);
        assembler.set(T0, Address(RIGHT, 0));
        assembler.branch_on_bits(T0, TAG, false, right_cell);
        assembler.bind(both_known);
        assembler.branch_on_bits(T0, layout::NOT_CONSTRUCTOR, false, constructors);
        assembler.branch(Word, T0, Unequal, HEAD, not_constructors);
        assembler.bind(advance);
        assembler.compute(Operation::Add, LEFT, WORD as i64);
        assembler.compute(Operation::Add, RIGHT, WORD as i64);
        assembler.compute(Operation::Subtract, REMAINING, 1);
        assembler.branch(Word, REMAINING, Unequal, 0, next);
        assembler.set(T0, Value::NIL.bits() as i64);
        assembler.jump_to(layout::SPARE_WORD);

        assembler.bind(constructors);
        assembler.branch_on_bits(HEAD, layout::NOT_CONSTRUCTOR, true, clash);
        assembler.load(Half, T1, layout::high_header(T0));
        assembler.branch(Half, T1, Unequal, layout::high_header(HEAD), clash);
        let are_same = cold.later(assembler, move |assembler| {
            assembler.branch(Half, layout::header(T0, Tag::Constructor), Equal, marks::GROUND, advance);
            assembler.jump(in_general);
        });
        assembler.branch(Word, T0, Equal, HEAD, are_same);
        assembler.branch(Word, REMAINING, Unequal, 1, in_general);
        assembler.store(layout::UNIFIED_LEFT, HEAD);
        assembler.store(layout::UNIFIED_RIGHT, T0);
        assembler.set(T1, layout::UNIFIED_PAIRS);
        assembler.compute(Operation::Subtract, T1, 1);
        assembler.branch_if_negative(T1, in_general);
        assembler.store(layout::UNIFIED_PAIRS, T1);
        count_fields(assembler, REMAINING, T0, in_general);
        assembler.address_of(LEFT, layout::word(HEAD, Tag::Constructor, 0));
        assembler.address_of(RIGHT, layout::word(T0, Tag::Constructor, 0));
        assembler.jump(next);

        // Floats and big integers can be equal at two addresses.
        assembler.bind(not_constructors);
        assembler.address_of(T1, layout::header(HEAD, Tag::Other));
        assembler.branch_on_bits(T1, TAG, false, in_general);
        assembler.bind(clash);
        assembler.set(T0, helpers::CLASH);
        assembler.jump_to(layout::SPARE_WORD);

        assembler.bind(left_cell);
        self.head_of(assembler, left_known, unfinished);
        assembler.set(CELL, T1);
        assembler.set(T0, Address(RIGHT, 0));
        assembler.branch_on_bits(T0, TAG, true, bind);
        self.head_of(assembler, bind, unfinished);
        assembler.branch(Word, T1, Equal, CELL, advance);
        pass_on_meeting(assembler);
        assembler.set(T0, T1);
        assembler.jump(assign);

        assembler.bind(right_cell);
        self.head_of(assembler, both_known, unfinished);
        assembler.set(T0, HEAD);
        assembler.set(CELL, T1);
        assembler.bind(bind);
        let has_fields = assembler.label();
        assembler.branch_on_bits(T0, layout::NOT_CONSTRUCTOR, false, has_fields);
        assembler.bind(assign);
        notes::assign(assembler, cold, T0, in_general);
        assembler.jump(advance);
        assembler.bind(has_fields);
        self.shallow_occurs_check(assembler, assign, in_general);

        assembler.bind(unfinished);
        assembler.branch(Word, T0, Unequal, Peeked::Fresh as i64, in_general);
        assembler.branch(Word, REMAINING, Unequal, 1, in_general);
        assembler.branch(Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, in_general);
        put_off(assembler);

        assembler.bind(in_general);
        assembler.set(T1, layout::UNIFIED_LEFT);
        assembler.set(T2, layout::UNIFIED_RIGHT);
        assembler.store(layout::NURSERY_NEXT, BUMP);
        assembler.call(helpers::unify as *const () as usize);
        assembler.set(BUMP, layout::NURSERY_NEXT);
        assembler.jump_to(layout::SPARE_WORD);
    }

    /// Reads the cell in the first scratch register. Goes on if it is an unbound variable, which is then in the second.
    fn head_of(&self, assembler: &mut Assembler, evaluated: Label, unfinished: Label) {
        assembler.set(T1, T0);
        assembler.subroutine(self.peek);
        assembler.branch_on_bits(T0, TAG, true, evaluated);
        assembler.branch(Word, T0, Unequal, Peeked::Unbound as i64, unfinished);
    }

    /// Jumps to `passed` if the constructor in the first scratch register is marked, or if each of its fields is marked, has
    /// no fields, or is an unbound variable other than the one to be bound.
    fn shallow_occurs_check(&self, assembler: &mut Assembler, passed: Label, otherwise: Label) {
        let (term, count) = (MAPPED[1], MAPPED[2]);
        let [unmarked, next_field, evaluated, checked, is_cell, has_fields] = [(); 6].map(|()| assembler.label());
        assembler.branch(Half, layout::header(T0, Tag::Constructor), Equal, Kind::Constructor as i64, unmarked);
        branch_on_mark(assembler, Some(CELL), passed, unmarked);
        assembler.bind(unmarked);
        count_fields(assembler, count, T0, otherwise);
        assembler.address_of(term, layout::header(T0, Tag::Constructor));
        assembler.bind(next_field);
        assembler.load_indexed(T0, term, count);
        assembler.branch_on_bits(T0, TAG, false, is_cell);
        assembler.bind(evaluated);
        assembler.branch_on_bits(T0, layout::NOT_CONSTRUCTOR, false, has_fields);
        assembler.bind(checked);
        assembler.compute(Operation::Subtract, count, 1);
        assembler.branch(Word, count, Unequal, 0, next_field);
        assembler.address_of(T0, Address(term, Tag::Constructor as i32));
        assembler.jump(passed);

        assembler.bind(is_cell);
        self.head_of(assembler, evaluated, otherwise);
        pass_on_meeting(assembler);
        assembler.branch(Word, T1, Unequal, CELL, checked);
        assembler.jump(otherwise);

        assembler.bind(has_fields);
        branch_on_mark(assembler, Some(CELL), checked, otherwise);
    }
}

/// Returns the list of the two fields in hand.
fn put_off(assembler: &mut Assembler) {
    const CONS: i32 = 3 * WORD as i32;
    assembler.set(T2, Header::new(Kind::Constructor, 0, 2, Builtin::Cons as u32).bits() as i64);
    assembler.set(T0, Value::NIL.bits() as i64);
    for (start, field) in [(0, RIGHT), (CONS, LEFT)] {
        assembler.set(T1, Address(field, 0));
        for (index, word) in (0..).zip([T2, T1, T0]) {
            assembler.store(Address(BUMP, start + index * WORD as i32), word);
        }
        assembler.address_of(T0, Address(BUMP, start + Tag::Constructor as i32));
    }
    assembler.compute(Operation::Add, BUMP, 2 * i64::from(CONS));
    assembler.jump_to(layout::SPARE_WORD);
}
