//! Code that all functions of a batch share: crossing to the interpreter, and the usual cases of the machine's rules.
//!
//! No frame register is live in a stub but the arguments that its comment names, so it may use theirs.

mod application;
mod assignment;
mod evaluation;
mod images;
mod marks;
mod narrowing;
mod notes;
mod only_pattern;
mod peek;
mod points;
mod returns;
mod unify;
mod updates;

pub(super) use images::Images;
pub(super) use narrowing::table as narrowing_table;
pub(super) use notes::{if_met, unless_remembered};
pub(super) use only_pattern::OnlyPattern;
pub(super) use peek::{Peeked, if_never_bound};
pub(super) use points::{POINT, push_stamp, renew_point, write_barrier_frame};

use super::assembler::{Address, Assembler, BUMP, Condition, FRAME, Label, MAPPED, MacroAssembler, Operation, Reg};
use super::assembler::{Destination, SCRATCH, Shift, Source, Width};
use super::batch::Style;
use super::helpers::{self, Helper};
use super::layout::{self, Entry, MOST_APPLIED};
use super::registers::{Location, frame_word, transfer};
use super::sites::PREDICTED_RETURNS;
use crate::logic::{Alternative, Level, Stamp};
use crate::memory::{Barrier, Header, Kind, NATIVE_OPCODE, SystemFrame, Tag, Value, WORD};
use Condition::{Below, Equal, NotAbove, Unequal};
use Width::{Byte, Half, Short, Word};

const T0: Reg = SCRATCH[0];
const T1: Reg = SCRATCH[1];
const T2: Reg = SCRATCH[2];
const TAG: u8 = Value::TAG_MASK as u8;

type Piece = Box<dyn FnOnce(&mut Assembler, &mut Cold)>;

/// Rare cases, which are written after all the usual ones. Each ends in a jump.
#[derive(Default)]
struct Cold(Vec<(Label, Piece)>);

impl Cold {
    fn defer(&mut self, label: Label, code: impl FnOnce(&mut Assembler, &mut Cold) + 'static) {
        self.0.push((label, Box::new(code)));
    }

    fn later(&mut self, assembler: &mut Assembler, code: impl FnOnce(&mut Assembler) + 'static) -> Label {
        let label = assembler.label();
        self.defer(label, |assembler, _| code(assembler));
        label
    }

    fn write(mut self, assembler: &mut Assembler) {
        while let Some((label, code)) = self.0.pop() {
            assembler.bind(label);
            code(assembler, &mut self);
        }
    }
}

/// Each comment says what the scratch registers hold on entry.
pub(super) struct Stubs {
    /// The first is a position in either tier. The machine holds the frame and the bump pointer.
    pub go_on: Label,
    /// The first is a position in bytecode.
    pub exit: Label,
    /// The first is a result, and the second a return word that is not a plain address.
    give: Label,
    /// The same, where the word is likely to be that of a plain update.
    update: Label,
    pairs_returns: bool,
    /// The first is a cell, to be evaluated in place of the running frame.
    pub evaluate: Label,
    /// The second is a cell that is not a fresh thunk.
    pub read_cell: Label,
    /// The second is any value, to be applied to this many arguments.
    pub apply: [Label; MOST_APPLIED + 1],
    /// The third is the position of the instruction that fails. It is read only if no choice point is left.
    pub fail: Label,
    /// The first is the top level. It pops the choice in [`POINT`], and takes its other branch.
    pub backtrack: Label,
    /// The first is an unbound variable, and the second the plain return address of a frame that does not take it as it is.
    narrow: Label,
    /// The second is to be bound to the third. The first is the position of the instruction.
    pub bind: Label,
    /// The second and the third are to be unified. It jumps back to the first, with the result of `helpers::unify` there.
    pub unify: Label,
    /// A subroutine that changes only the scratch registers. The second is a cell, and moves along its aliases. The first
    /// becomes its evaluated value, or a [`Peeked`].
    pub peek: Label,
    /// Another. The second is a cell, to be bound to the third with no check. That stays, or the first becomes 0.
    pub assign: Label,
    /// Another. The second is a cell or a constructor with fields. The first becomes 0 unless that is sure to be a normal
    /// form, and then the second still stands for it.
    pub is_normal: Label,
    /// Another. The first is a constructor with fields, and becomes 0 unless it has a mark of the occurs check.
    pub is_marked: Label,
}

/// The offsets of the stubs that are reached from outside the batch.
#[derive(Clone)]
pub(super) struct Shared {
    /// A C function of the machine and a position in native code. It gives the position in bytecode to go on at.
    pub trampoline: usize,
    /// What the table holds for a function that is not compiled.
    pub fallbacks: Vec<(Entry, usize)>,
    pub sites: Vec<usize>,
}

/// Hands the state to the machine and calls a helper.
#[inline(never)]
pub(super) fn call(assembler: &mut Assembler, helper: Helper) {
    assembler.store(layout::TOP_FRAME, FRAME);
    assembler.store(layout::NURSERY_NEXT, BUMP);
    assembler.call(helper as usize);
}

/// The same, and goes on where it says.
#[inline(never)]
pub(super) fn leave(assembler: &mut Assembler, stubs: &Stubs, helper: Helper) {
    call(assembler, helper);
    assembler.jump(stubs.go_on);
}

/// Returns the first scratch register.
#[inline(never)]
pub(super) fn give(assembler: &mut Assembler, stubs: &Stubs) {
    assembler.set(T1, frame_word(-1));
    assembler.branch_if_negative(T1, stubs.update);
    return_to_code(assembler, stubs);
}

/// The same for a function that calls itself from frames of this size. See Note [Deep recursion].
pub(super) fn give_in_recursion(assembler: &mut Assembler, stubs: &Stubs, size: usize) {
    let [is_shallow, is_deep] = [(); 2].map(|()| assembler.label());
    assembler.set(T1, frame_word(-1));
    assembler.branch_if_negative(T1, stubs.update);
    assembler.branch(Word, FRAME, Condition::Above, layout::DEEP_FRAME, is_deep);
    assembler.bind(is_shallow);
    return_to_code(assembler, stubs);
    assembler.bind(is_deep);
    assembler.branch(Word, T1, Unequal, frame_word(-1 - (PREDICTED_RETURNS * size) as i32), is_shallow);
    assembler.jump_to(T1);
}

/// Jumps to the plain return address in the second scratch register.
#[inline(never)]
fn return_to_code(assembler: &mut Assembler, stubs: &Stubs) {
    if stubs.pairs_returns {
        assembler.compute(Operation::Subtract, T1, layout::site_landing(T1));
        assembler.jump_back(T1);
    } else {
        assembler.jump_to(T1);
    }
}

/// Jumps to code that is going to return to the next instruction.
pub(super) fn call_code(assembler: &mut Assembler, stubs: &Stubs, to: Destination) {
    match to {
        _ if stubs.pairs_returns => assembler.jump_away(to),
        Destination::Label(label) => assembler.jump(label),
        Destination::Reg(address) => assembler.jump_to(address),
    }
}

/// Puts an entry of the function that the first scratch register names in the third.
pub(super) fn find_entry(assembler: &mut Assembler, entry: Entry, functions: usize) {
    assembler.set(T2, layout::ENTRIES);
    assembler.load_from_table(T2, Address(T2, (entry.index(0, functions) * WORD) as i32), T0);
}

/// Jumps to an entry of the function that the first scratch register names.
pub(super) fn jump_to_entry(assembler: &mut Assembler, entry: Entry, functions: usize) {
    assembler.set(T2, layout::ENTRIES);
    assembler.jump_indexed(Address(T2, (entry.index(0, functions) * WORD) as i32), T0);
}

fn bytes(own: SystemFrame) -> i64 {
    (own.size() * WORD) as i64
}

/// A word of the frame of the machine's own that lies just below the place in a register.
fn below(above: Reg, own: SystemFrame, index: usize) -> Address {
    Address(above, (index * WORD) as i32 - bytes(own) as i32)
}

impl Stubs {
    pub fn new(assembler: &mut Assembler, style: Style) -> Stubs {
        let [
            go_on,
            exit,
            give,
            evaluate,
            read_cell,
            fail,
            backtrack,
            narrow,
            bind,
            unify,
            peek,
            assign,
            is_normal,
            is_marked,
        ] = [(); 14].map(|()| assembler.label());
        Stubs {
            go_on,
            exit,
            give,
            update: if style.pairs_returns { assembler.label() } else { give },
            pairs_returns: style.pairs_returns,
            evaluate,
            read_cell,
            apply: std::array::from_fn(|_| assembler.label()),
            fail,
            backtrack,
            narrow,
            bind,
            unify,
            peek,
            assign,
            is_normal,
            is_marked,
        }
    }

    pub fn write(&self, assembler: &mut Assembler, functions: usize, style: Style) -> Shared {
        let (trampoline, mut cold) = (assembler.offset(), Cold::default());
        self.crossings(assembler);
        let call = assembler.offset();
        (0..).zip(MAPPED).for_each(|(index, argument)| assembler.store(frame_word(index), argument));
        assembler.set(T0, T2);
        leave(assembler, self, helpers::enter);
        if style.pairs_returns {
            assembler.align(32);
            assembler.bind(self.update);
            self.updating(assembler);
        }
        self.returns(assembler, &mut cold, functions, style);
        let thunk = self.evaluation(assembler, &mut cold, functions);
        self.peeking(assembler);
        self.failure(assembler, &mut cold, style);
        self.binding(assembler, &mut cold);
        self.unification(assembler, &mut cold);
        self.assignment(assembler, &mut cold);
        self.normal_forms(assembler);
        let (mut fallbacks, sites) = self.applications(assembler, functions);
        cold.write(assembler);
        fallbacks.extend([(Entry::Call, call), (Entry::Thunk, thunk)]);
        Shared { trampoline, fallbacks, sites }
    }

    fn crossings(&self, assembler: &mut Assembler) {
        assembler.prologue();
        assembler.bind(self.go_on);
        assembler.set(FRAME, layout::TOP_FRAME);
        assembler.set(BUMP, layout::NURSERY_NEXT);
        assembler.branch(Byte, Address(T0, 0), Unequal, i64::from(NATIVE_OPCODE), self.exit);
        // The machine has put the result in its register. A return address expects it as a callee leaves it.
        assembler.set(T1, T0);
        assembler.load(Short, T2, layout::site_result(T1));
        assembler.load_indexed(T0, FRAME, T2);
        assembler.load(Short, T2, layout::site_size(T1));
        assembler.shift(Shift::Left, T2, 3);
        assembler.compute(Operation::Add, FRAME, T2);
        assembler.jump_to(T1);
        assembler.bind(self.exit);
        assembler.store(layout::TOP_FRAME, FRAME);
        assembler.store(layout::NURSERY_NEXT, BUMP);
        assembler.epilogue();
    }
}
