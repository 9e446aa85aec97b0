//! What a message needs to know of the stack.

use super::Machine;
use crate::memory::{Frame, Pc, ReturnWord, SystemFrame, Thread, Update};
use rustc_hash::FxHashSet;
use tadka_format::{Location, Waiting};

/// How many frames are kept of a stack that may be needed later.
const SHORT_TRACE: usize = 64;
/// How many different ones are kept of a stack at the end of a run.
const LONG_TRACE: usize = 1024;

/// The instruction in hand and the frames that wait for it, newest first.
pub(super) type Trace = Vec<Waiting>;

impl<'run> Machine<'run> {
    fn code_at(&self, pc: Pc) -> Waiting {
        pc.offset_in(&self.store.program.tables).map_or(Waiting::Gap, Waiting::Code)
    }

    fn call_of(&self, word: ReturnWord) -> Waiting {
        self.code_at(word.pc().in_bytecode(&self.store.program.tables).jump(-1))
    }

    /// Visits the frames that one will return through, while `visit` says so. Tells whether it came to the end.
    pub(super) fn visit_frames(&self, top: Frame, visit: &mut dyn FnMut(Waiting) -> bool) -> bool {
        top.continuation().all(|(word, frame)| match Thread::held_by(word, frame) {
            Some(rest) => rest.return_words().all(|word| visit(self.call_of(word))),
            None if word.is(SystemFrame::Update) => visit(Waiting::Thunk(Update(frame).thunk().header().id())),
            None => visit(self.call_of(word)),
        })
    }

    /// The same for the running search, and then for those that enclose it.
    fn visit_stacks(&self, visit: &mut dyn FnMut(Waiting) -> bool) {
        let searches = &self.store.searches;
        searches.chain.iter().rev().all(|&number| {
            let search = searches.records[number as usize].search.as_deref().unwrap_or(&self.store.search);
            self.visit_frames(search.stack.top, visit)
        });
    }

    /// Makes a trace that of the newest frames, in the memory that it has.
    pub(super) fn retrace(&self, trace: &mut Trace, at: Option<Pc>, length: usize) {
        trace.clear();
        trace.extend(at.map(|pc| self.code_at(pc)));
        self.visit_stacks(&mut |frame| {
            trace.push(frame);
            trace.len() < length
        });
    }

    pub(super) fn trace(&self, at: Option<Pc>) -> Trace {
        let mut trace = Trace::new();
        self.retrace(&mut trace, at, SHORT_TRACE);
        trace
    }

    /// The whole stack, but for the repetitions of a recursion.
    #[cold]
    pub(super) fn whole_trace(&self, at: Option<Pc>) -> Trace {
        let mut trace = Trace::from_iter(at.map(|pc| self.code_at(pc)));
        let (mut seen, mut recent, mut is_skipping) = (FxHashSet::default(), [Waiting::Gap; 2], false);
        self.visit_stacks(&mut |frame| {
            let is_repeated = recent.contains(&frame) || !seen.insert(frame);
            recent = [frame, recent[0]];
            // A repeated frame still says how the new one above it was started.
            if !(is_repeated && is_skipping) {
                trace.extend((is_skipping && !is_repeated).then_some(Waiting::Gap));
                trace.push(frame);
            }
            is_skipping = is_repeated;
            trace.len() < LONG_TRACE
        });
        trace
    }

    /// The places of the calls that a trace stands for, newest first.
    pub(super) fn locations(&self, trace: &[Waiting]) -> impl Iterator<Item = Location<'run>> {
        self.store.program.artifact.callers(trace).map(|caller| caller.location)
    }
}
