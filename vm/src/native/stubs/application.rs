//! Applying a value that is not a closure which lacks just the arguments at hand.
//!
//! Arguments wait for their function in a frame of generated code. Where the machine has to step in, each gets a system frame.

use super::*;
use crate::memory::NO_BYTECODE;
use crate::native::sites::{Landing, SiteData};
use tadka_format::{Demand, Live, Register, Site};

impl Stubs {
    /// Gives the entries that stand for a function which is not compiled, and the offsets of the sites.
    pub(super) fn applications(
        &self,
        assembler: &mut Assembler,
        functions: usize,
    ) -> (Vec<(Entry, usize)>, Vec<usize>) {
        let [waits, in_general] = [(); 2].map(|()| [(); MOST_APPLIED + 1].map(|()| assembler.label()));
        let mut sites = Vec::new();
        for count in 1..=MOST_APPLIED {
            self.application(assembler, count, functions, &waits, in_general[count]);
            assembler.bind(waits[count]);
            sites.push(self.wait_for_function(assembler, count));
        }
        let mut fallbacks = Vec::new();
        for count in (1..=MOST_APPLIED).rev() {
            assembler.bind(in_general[count]);
            fallbacks.push((Entry::Apply(count), assembler.offset()));
            assembler.store(frame_word(0), MAPPED[count - 1]);
            transfer(assembler, Location::Memory(frame_word(1)), Location::Memory(layout::APPLY_WORD));
            assembler.compute(Operation::Add, FRAME, bytes(SystemFrame::Apply));
        }
        assembler.bind(self.apply[0]);
        assembler.set(T0, T1);
        assembler.branch_on_bits(T0, TAG, false, self.evaluate);
        leave(assembler, self, helpers::give);
        (fallbacks, sites)
    }

    /// It ends in the case of a cell, which runs on into the wait for it.
    fn application(
        &self,
        assembler: &mut Assembler,
        count: usize,
        functions: usize,
        waits: &[Label],
        in_general: Label,
    ) {
        let [is_cell, evaluated, inexact, has_too_many, unfinished] = [(); 5].map(|()| assembler.label());
        let exact = i64::from(Header::low_for(Kind::Closure, count as u32));
        assembler.bind(self.apply[count]);
        assembler.branch_on_bits(T1, TAG, false, is_cell);
        assembler.bind(evaluated);
        assembler.address_of(T0, layout::header(T1, Tag::Other));
        assembler.branch_on_bits(T0, TAG, true, in_general);
        assembler.set(T0, Address(T0, 0));
        assembler.branch(Half, T0, Unequal, exact, inexact);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        jump_to_entry(assembler, Entry::Apply(count), functions);

        assembler.bind(inexact);
        assembler.branch(Byte, layout::header(T1, Tag::Other), Unequal, Kind::Closure as i64, in_general);
        assembler.branch(Half, T0, Below, exact, if count > 1 { has_too_many } else { in_general });
        self.extend_closure(assembler, count, in_general);
        if count > 1 {
            assembler.bind(has_too_many);
            assembler.store(frame_word(0), MAPPED[count - 1]);
            assembler.address_of_label(T2, self.apply[count - 1]);
            assembler.jump(waits[1]);
        }

        assembler.bind(is_cell);
        assembler.branch(Byte, layout::header(T1, Tag::Cell), Unequal, Kind::Done as i64, unfinished);
        assembler.set(T1, layout::word(T1, Tag::Cell, 0));
        assembler.branch_on_bits(T1, TAG, true, evaluated);
        assembler.bind(unfinished);
        (0..count).for_each(|index| assembler.store(frame_word(index), MAPPED[index]));
        assembler.address_of_label(T2, self.evaluate);
    }

    /// Returns a closure with these arguments after those of the one in the second scratch register, whose header is in the first.
    fn extend_closure(&self, assembler: &mut Assembler, count: usize, in_general: Label) {
        let (held, end, word) = (MAPPED[MOST_APPLIED], MAPPED[MOST_APPLIED + 1], MAPPED[MOST_APPLIED + 2]);
        let [next_word, copied] = [(); 2].map(|()| assembler.label());
        assembler.load(Half, held, Address(T1, 4 - Tag::Other as i32));
        assembler.compute(Operation::And, held, Header::SIZE_MASK as i64);
        assembler.address_of(end, Address(held, 1 + count as i32));
        assembler.shift(Shift::Left, end, WORD.ilog2() as u8);
        assembler.compute(Operation::Add, end, BUMP);
        assembler.branch(Word, end, Condition::Above, layout::HEAP_LIMIT, in_general);
        let [before, after] =
            [(count as u32, 0), (0, count)].map(|(missing, size)| Header::new(Kind::Closure, missing, size, 0));
        assembler.set(T2, (after.bits() - before.bits()) as i64);
        assembler.compute(Operation::Add, T0, T2);
        assembler.store(Address(BUMP, 0), T0);
        assembler.compute(Operation::Subtract, T1, Tag::Other as i64);
        assembler.branch(Word, held, Equal, 0, copied);
        assembler.bind(next_word);
        assembler.load_indexed(word, T1, held);
        assembler.store_indexed(BUMP, held, word);
        assembler.compute(Operation::Subtract, held, 1);
        assembler.branch(Word, held, Unequal, 0, next_word);
        assembler.bind(copied);
        (0..count).for_each(|index| assembler.store(Address(end, -(((count - index) * WORD) as i32)), MAPPED[index]));
        assembler.address_of(T0, Address(BUMP, Tag::Other as i32));
        assembler.set(BUMP, end);
        give(assembler, self);
    }

    /// Leaves so many arguments waiting in the frame, and goes to the address in the third scratch register with the second
    /// in the first too. Applies the result to them. Gives the offset of the site.
    fn wait_for_function(&self, assembler: &mut Assembler, count: usize) -> usize {
        let (back, size) = (assembler.label(), count as u16 + 1);
        assembler.address_of_label(T0, back);
        assembler.store(frame_word(count), T0);
        assembler.compute(Operation::Add, FRAME, (usize::from(size) * WORD) as i64);
        assembler.set(T0, T1);
        call_code(assembler, self, Destination::Reg(T2));
        let landing = Some(Landing::here(assembler));
        assembler.compute(Operation::Subtract, FRAME, (usize::from(size) * WORD) as i64);
        (0..count).for_each(|index| assembler.set(MAPPED[index], frame_word(index)));
        assembler.set(T1, T0);
        assembler.jump(self.apply[count]);
        let site = Site { demand: Demand::RIGID, live: Live((1 << count) - 1), size, dst: Register(size) };
        SiteData { site, bytecode: NO_BYTECODE, patterns: None, landing }.write(assembler, back) - layout::SITE_DATA
    }
}
