//! Frees the cached constants that no code can load any more.
//!
//! Code can still run if a frame returns to it, a thunk or a closure names it, or such code mentions it. Following all that
//! takes time, so it is done only while the constants alone hold much of the heap. A constant that is freed by mistake is
//! only computed again.

use super::copy::Copier;
use crate::logic::Searches;
use crate::memory::{Cursor, Frame, Header, Kind, Object, Pc, Roots, SystemFrame, Thread};
use std::ops::Range;
use tadka_format::{ConstantRow, Instruction, Opcode, OperandKind, Tables};

/// Constants are large once they hold this many words, and one for each byte of code.
const LEAST_LARGE: usize = 1 << 16;

/// The search for the code that can still run.
pub(super) struct LiveCode<'run> {
    tables: Tables<'run>,
    /// By offset, whether the instruction there has been reached.
    is_reached: Vec<bool>,
    pending: Vec<usize>,
    /// By function, whether its cached value may be loaded.
    is_loaded: Vec<bool>,
}

impl<'run> LiveCode<'run> {
    pub fn new(tables: Tables<'run>) -> Self {
        let (is_reached, is_loaded) = (vec![false; tables.code.len()], vec![false; tables.function_count()]);
        LiveCode { tables, is_reached, pending: Vec::new(), is_loaded }
    }

    fn reach(&mut self, offset: usize) {
        if self.is_reached.get_mut(offset).is_some_and(|flag| !std::mem::replace(flag, true)) {
            self.pending.push(offset);
        }
    }

    fn reach_function(&mut self, function: u32) {
        if let Some(row) = self.tables.function(function) {
            self.reach(row.code.start);
        }
    }

    fn reach_position(&mut self, pc: Pc) {
        if let Some(offset) = pc.offset_in(&self.tables) {
            self.reach(offset);
        }
    }

    /// Reaches where the frame `above` returns to, and gives the frame below it.
    fn reach_caller(&mut self, above: Frame) -> Frame {
        self.reach_position(above.return_word().pc().in_bytecode(&self.tables));
        above.below()
    }

    fn reach_stack(&mut self, mut above: Frame) {
        while !above.return_word().is(SystemFrame::Bottom) {
            above = self.reach_caller(above);
        }
    }

    pub fn reach_object(&mut self, object: Object, searches: &Searches<'_>) {
        let header = object.header();
        match header.kind() {
            Kind::Thunk | Kind::Entered | Kind::Closure if header.id() != Header::NO_FUNCTION => {
                self.reach_function(header.id());
            }
            Kind::Thread => {
                let Some(frames) = Thread::of(object).map(Thread::frames) else { return };
                let mut above = frames.end;
                while above > frames.start {
                    above = self.reach_caller(above);
                }
            }
            Kind::Search => {
                let record = searches.record_of(object).map(|number| &searches.records[number as usize]);
                if let Some(search) = record.and_then(|record| record.search.as_ref()) {
                    self.reach_stack(search.stack.top);
                }
            }
            Kind::Thunk
            | Kind::Entered
            | Kind::Closure
            | Kind::Done
            | Kind::Variable
            | Kind::Hole
            | Kind::Constructor
            | Kind::MixedConstructor
            | Kind::Reference
            | Kind::ValueNote
            | Kind::FailureNote
            | Kind::WaitersNote
            | Kind::Float
            | Kind::Positive
            | Kind::Negative
            | Kind::Bytes
            | Kind::Array
            | Kind::Slice
            | Kind::LazySlice
            | Kind::Bookmark
            | Kind::Buffer => {}
        }
    }

    /// Follows the code that has been reached, and gives the cached constants that it is the first to load. The code
    /// may not have been verified.
    fn follow(&mut self) -> Vec<u32> {
        let (mut instruction, mut loaded) = (Instruction::new(Opcode::Fail), Vec::new());
        while let Some(start) = self.pending.pop() {
            let Some(end) = instruction.decode(self.tables.code, start) else { continue };
            let (number, operands) = (instruction.number as u32, instruction.opcode.operands());
            if instruction.opcode == Opcode::LoadCached {
                if self.is_loaded.get_mut(number as usize).is_some_and(|flag| !std::mem::replace(flag, true)) {
                    loaded.push(number);
                }
            } else if operands.contains(&OperandKind::Function) {
                self.reach_function(number);
            } else if operands.contains(&OperandKind::Constant)
                && let Some(ConstantRow::Function(function)) = self.tables.constant(number)
            {
                self.reach_function(function);
            }
            instruction.targets.iter().for_each(|&distance| self.reach(start.wrapping_add_signed(distance as isize)));
            if instruction.falls_through() {
                self.reach(end);
            }
        }
        loaded
    }
}

impl Copier<'_, '_> {
    /// Forwards the roots in a major collection, after all else. The running code goes on at `position`.
    pub fn all_roots(&mut self, roots: &mut Roots, position: Pc) {
        let tables = self.program.tables;
        let cached = tables.constant_count()..tables.constant_count() + tables.function_count();
        for &value in &roots.values[cached.end..] {
            self.forward(value);
        }
        self.drain();
        let without_constants = self.copied();
        self.free_constants(roots, cached, position);
        roots.update(true, |value| self.root(value));
        self.drain();
        roots.has_large_constants = self.copied() - without_constants > LEAST_LARGE.max(tables.code.len());
    }

    fn copied(&self) -> usize {
        self.old.used() - self.marked.words() + self.marked.live + self.survivors.used() + self.large.words
    }

    /// If live code is followed, keeps the constants in these rows that it can load, and unsets the others.
    fn free_constants(&mut self, roots: &mut Roots, rows: Range<usize>, position: Pc) {
        let Some(live) = &mut self.live_code else { return };
        live.reach_position(position);
        live.reach_stack(self.running.stack.top);
        for enclosing in self.searches.enclosing() {
            live.reach_stack(enclosing.stack.top);
        }
        let mut unseen = self.first_copies;
        while let Some(loaded) = self.follow_copies(&mut unseen) {
            for function in loaded {
                match (roots.get(rows.start + function as usize), &mut self.live_code) {
                    (Roots::UNSET, Some(live)) => live.reach_function(function),
                    (value, _) => {
                        self.forward(value);
                    }
                }
            }
            self.drain();
        }
        let is_loaded = self.live_code.take().map(|live| live.is_loaded).unwrap_or_default();
        for (row, _) in rows.zip(is_loaded).filter(|&(_, is_loaded)| !is_loaded) {
            roots.values[row] = Roots::UNSET;
        }
    }

    /// Reaches the code of the objects that have been copied since the last call; marked ones reach theirs as they are
    /// scanned. If any code is left to follow, follows it.
    fn follow_copies(&mut self, unseen: &mut [Cursor; 2]) -> Option<Vec<u32>> {
        let live = self.live_code.as_mut()?;
        for (next, space) in unseen.iter_mut().zip([self.old, self.survivors]) {
            while let Some(object) = space.next_object(next) {
                live.reach_object(object, self.searches);
            }
        }
        (!live.pending.is_empty()).then(|| live.follow())
    }
}
