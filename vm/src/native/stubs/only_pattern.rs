//! Narrowing to a single pattern. It needs no choice point, so the frame goes on running.

use super::*;
use tadka_format::{Demand, NarrowingPattern, Tables};

/// A wider constructor is left to the table.
const MOST_FIELDS: usize = 4;

#[derive(Clone, Copy)]
pub(in crate::native) enum OnlyPattern {
    Immediate(Value),
    Constructor(Header),
}

impl OnlyPattern {
    pub fn of(tables: &Tables<'_>, demand: Demand) -> Option<OnlyPattern> {
        match tables.patterns(demand.patterns()?).filter(|patterns| patterns.count() == 1)?.get(0)? {
            NarrowingPattern::Immediate(immediate) => Some(OnlyPattern::Immediate(Value::immediate(immediate))),
            NarrowingPattern::Constructor(number) => match tables.constructor(number)?.len() {
                0 => Some(OnlyPattern::Immediate(Value::nullary(number))),
                fields @ ..=MOST_FIELDS => {
                    Some(OnlyPattern::Constructor(Header::new(Kind::Constructor, 0, fields, number).with_no_thunks()))
                }
                _ => None,
            },
            NarrowingPattern::Constant(_) => None,
        }
    }

    /// Binds the unbound variable in the second scratch register to the pattern, which is then in the third.
    pub fn narrow(self, assembler: &mut Assembler, stubs: &Stubs, otherwise: Label) {
        match self {
            OnlyPattern::Immediate(value) => assembler.set(T2, value.bits() as i64),
            OnlyPattern::Constructor(header) => {
                let (count, word) = (header.short_size(), |index: usize| Address(BUMP, (index * WORD) as i32));
                assembler.branch(Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, otherwise);
                assembler.set(T0, header.bits() as i64);
                assembler.store(word(0), T0);
                assembler.set(T2, layout::TOP_STAMP);
                for field in 0..count {
                    let variable = 1 + count + 2 * field;
                    // The header says whose the variable is, and whether it is met.
                    assembler.set(T0, layout::header(T1, Tag::Cell));
                    assembler.store(word(variable), T0);
                    assembler.store(word(variable + 1), T2);
                    assembler.address_of(T0, word(variable));
                    assembler.store(word(1 + field), T0);
                }
                assembler.address_of(T2, Address(BUMP, Tag::Constructor as i32));
                assembler.compute(Operation::Add, BUMP, ((1 + 3 * count) * WORD) as i64);
            }
        }
        assembler.subroutine(stubs.assign);
        assembler.branch(Word, T0, Equal, 0, otherwise);
    }
}
