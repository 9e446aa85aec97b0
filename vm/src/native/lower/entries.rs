//! The ways into a function, and the order of its parts.

use super::{Lowering, T0, T1, T2};
use crate::memory::{Frame, Kind, Stack, SystemFrame, Tag, WORD};
use crate::native::assembler::{Assembler, FRAME, Label, MAPPED, MacroAssembler, Operation};
use crate::native::batch::Batch;
use crate::native::bounds::Bounds;
use crate::native::flow::{Flow, Set};
use crate::native::layout::{self, Entry, MOST_APPLIED};
use crate::native::registers::{Location, Registers, Slot, frame_word, shuffle};
use crate::native::sites::PREDICTED_RETURNS;
use crate::native::{helpers, stubs};
use rustc_hash::FxHashMap;
use tadka_format::{Form, FunctionRow, Instruction, Opcode, Rep, Site, Yields};

/// The offsets of a function's parts in its batch.
pub(in crate::native) struct Entries {
    pub from_native: Vec<(Entry, usize)>,
    /// Where the interpreter starts the function, after its own poll.
    pub from_interpreter: usize,
    /// Where it joins each loop, by the offset of the loop's bytecode.
    pub loops: Vec<(usize, usize)>,
    pub sites: Vec<usize>,
    pub resumptions: Vec<Resumption>,
}

/// A return address that can stand for one in bytecode, if these registers of the frame hold small integers within
/// these bounds.
#[derive(Clone)]
pub(in crate::native) struct Resumption {
    pub bytecode: usize,
    pub native: usize,
    pub small: Box<[(usize, Bounds)]>,
}

impl Resumption {
    pub fn suits(&self, frame: Frame) -> bool {
        self.small
            .iter()
            .all(|&(register, bounds)| frame.value(register).as_small().is_some_and(|it| bounds.contains(it)))
    }
}

/// The entries that the verifier lets a program use.
fn entries_of(row: &FunctionRow<'_>) -> Vec<Entry> {
    let mut entries = vec![Entry::Call];
    if matches!(row.yields, Yields::Value) && row.params.iter().all(|rep| rep != Rep::Float) {
        let open = (0..row.params.len()).rev().take_while(|&index| row.params.get(index) == Some(Rep::Any)).count();
        entries.extend((1..=open.min(MOST_APPLIED)).map(Entry::Apply).chain([Entry::Thunk]));
    }
    entries
}

/// The size of a function's frame where it calls itself, if that is small, and it does so in one place outside any loop.
fn linear_recursion(function: u32, flow: &Flow) -> Option<usize> {
    let is_own_call = |it: &Instruction| it.opcode.form() == Form::Call && it.number == i64::from(function);
    let mut calls = flow.steps.iter().enumerate().filter(|(_, step)| is_own_call(&step.instruction));
    let (at, call) = calls.next().filter(|_| calls.next().is_none())?;
    let is_in_loop = flow.steps[..=at].iter().any(|step| step.loop_end.is_some_and(|end| end > at));
    Some(usize::from(call.instruction.site.size))
        .filter(|size| !is_in_loop && PREDICTED_RETURNS * size <= Stack::DEEP_WORDS)
}

impl<'code> Lowering<'code> {
    /// Writes a function. The entry that is `likely` to be used most runs straight into its body.
    pub(in crate::native) fn function(
        assembler: &'code mut Assembler,
        batch: &'code Batch<'code>,
        (function, row, flow): (u32, &FunctionRow<'_>, &'code Flow),
        (start, likely): (Label, Entry),
    ) -> Entries {
        let mut arrived = Registers::in_frame(row.registers);
        row.params
            .iter()
            .enumerate()
            .for_each(|(index, rep)| arrived.slots[index] = Slot::fresh(index, rep == Rep::Float));
        let (edges, registers) = (vec![Vec::new(); flow.steps.len()], arrived.clone());
        let mut this = Lowering {
            assembler,
            batch,
            flow,
            at: 0,
            registers,
            reachable: true,
            edges,
            loops: Vec::new(),
            deferred: Vec::new(),
            bail: None,
            detours: FxHashMap::default(),
            offered_point: None,
            sites: Vec::new(),
            resumptions: Vec::new(),
            is_whole: true,
            recursion: linear_recursion(function, flow).filter(|_| batch.style.pairs_returns),
        };
        let (mut entries, mut from_native, arity) = (entries_of(row), Vec::new(), row.params.len());

        this.assembler.align(16);
        if let Some(position) = entries.iter().position(|&entry| entry == likely) {
            from_native.push((entries.remove(position), this.assembler.offset()));
            this.enter(likely, &arrived, arity);
        }
        this.assembler.bind(start);
        this.poll_at_entry(function, arity);
        let polled = this.assembler.label();
        this.assembler.bind(polled);
        this.body();
        this.write_deferred();

        for entry in entries {
            from_native.push((entry, this.assembler.offset()));
            this.enter(entry, &arrived, arity);
            this.assembler.jump(start);
        }
        let from_interpreter = this.join_from_interpreter(0, &arrived, polled);
        let loops = std::mem::take(&mut this.loops);
        let loops =
            loops.iter().map(|(at, head, goal)| (flow.steps[*at].offset, this.join_from_interpreter(*at, goal, *head)));
        let loops = loops.collect();
        this.write_deferred();
        Entries {
            from_native,
            from_interpreter,
            loops,
            sites: this.sites,
            resumptions: if this.is_whole { this.resumptions } else { Vec::new() },
        }
    }

    /// A function that starts no other cannot run on for ever, and its frame fits in the slack.
    fn poll_at_entry(&mut self, function: u32, arity: usize) {
        let is_leaf = self.flow.steps.iter().all(|step| {
            let opcode = step.instruction.opcode;
            let hands_on = matches!(opcode.form(), Form::TailCall | Form::TailApply | Form::Primitive);
            !(step.has_site() || hands_on || opcode == Opcode::TailEval)
        });
        if is_leaf && !self.batch.style.metered {
            return;
        }
        let poll = self.later(move |this| {
            this.registers.spill(this.assembler, Set::of(0..arity));
            this.assembler.set(T0, i64::from(function));
            stubs::leave(this.assembler, &this.batch.stubs, helpers::poll_at_entry);
        });
        self.poll(poll);
    }

    /// Puts the arguments where the body expects them.
    fn enter(&mut self, entry: Entry, arrived: &Registers, arity: usize) {
        if entry == Entry::Thunk {
            self.start_thunk();
        }
        let source = |index: usize| match entry {
            Entry::Call => Slot::fresh(index, false).location(index),
            Entry::Thunk => Location::Memory(layout::word(T1, Tag::Cell, 1 + index)),
            Entry::Apply(count) if index + count < arity => Location::Memory(layout::word(T1, Tag::Other, index)),
            Entry::Apply(count) => Location::Word(MAPPED[index + count - arity]),
        };
        shuffle(self.assembler, (0..arity).map(|index| (arrived.location(index), source(index))).collect());
    }

    /// What `Store::start_thunk` does.
    fn start_thunk(&mut self) {
        let assembler = &mut *self.assembler;
        assembler.store(frame_word(0), T1);
        assembler.set(T0, layout::DEPENDENCY);
        assembler.store(frame_word(1), T0);
        assembler.store(layout::DEPENDENCY, 0);
        assembler.set(T2, layout::UPDATE_WORD);
        assembler.store(frame_word(2), T2);
        assembler.store_byte(layout::header(T1, Tag::Cell), Kind::Entered as u8);
        assembler.set(T0, layout::TOP_STAMP);
        assembler.store(layout::word(T1, Tag::Cell, 0), T0);
        assembler.compute(Operation::Add, FRAME, (SystemFrame::Update.size() * WORD) as i64);
    }

    /// An entry at a step, with every value in the frame. It looks like the return address of an empty frame.
    fn join_from_interpreter(&mut self, at: usize, goal: &Registers, to: Label) -> usize {
        (self.at, self.registers) = (at, Registers::in_frame(goal.slots.len()));
        let label = self.assembler.label();
        let offset = self.return_address(label, Site::default(), None);
        self.meet_expectations(goal);
        self.assembler.jump(to);
        offset
    }
}
