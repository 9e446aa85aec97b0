//! Finds a wrong call whose own calls are all right, by asking about the call that halves what is still in doubt.
//!
//! A call's parent is the call whose right side names its function. So the calls of a function that is passed on are not
//! below the call that applies it, and they are suspects in their turn before that one is blamed.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use tadka_vm::{Excerpt, TracedCall};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    Right,
    Wrong,
    Unknown,
    /// The rules of the call's function are right. What they call may not be.
    Trusted,
}

pub enum Step {
    Ask(usize),
    /// The wrong call, or none for the goal itself, and the calls below it that nobody has judged.
    Blame(Option<usize>, Vec<usize>),
}

/// Calls with the same question have the same reply.
#[derive(PartialEq, Eq, Hash)]
enum Question<'c> {
    Whole {
        function: &'c Excerpt,
        call: &'c str,
        result: &'c str,
        scope: Option<usize>,
    },
    /// Its text does not say all.
    Only(usize),
}

pub struct Suspects<'c> {
    calls: &'c [TracedCall],
    /// For each call, the first that has the same question.
    questions: Vec<usize>,
    /// Oldest first.
    replies: Vec<(usize, Reply)>,
}

impl<'c> Suspects<'c> {
    pub fn new(calls: &'c [TracedCall]) -> Suspects<'c> {
        let mut firsts = HashMap::new();
        let mut questions: Vec<usize> = Vec::new();
        for (position, TracedCall { function, call, result, scope, is_cut, .. }) in calls.iter().enumerate() {
            let question = match *is_cut || call.contains("<function") {
                true => Question::Only(position),
                false => Question::Whole { function, call, result, scope: scope.map(|scope| questions[scope]) },
            };
            questions.push(*firsts.entry(question).or_insert(position));
        }
        Suspects { calls, questions, replies: Vec::new() }
    }

    pub fn reply(&mut self, call: usize, reply: Reply) {
        self.replies.push((call, reply));
    }

    /// Takes back the last reply, if there is one.
    pub fn undo(&mut self) -> bool {
        self.replies.pop().is_some()
    }

    /// What is known of each call.
    fn verdicts(&self) -> Vec<Option<Reply>> {
        let replies: HashMap<_, _> = self.replies.iter().map(|&(call, reply)| (self.questions[call], reply)).collect();
        let trusted = self.replies.iter().filter(|(_, reply)| *reply == Reply::Trusted);
        let trusted: HashSet<_> = trusted.map(|&(call, _)| Rc::as_ptr(&self.calls[call].function)).collect();
        let verdict = |(call, question): (&TracedCall, &usize)| match replies.get(question) {
            Some(&reply @ (Reply::Right | Reply::Wrong)) => Some(reply),
            _ if trusted.contains(&Rc::as_ptr(&call.function)) => Some(Reply::Trusted),
            reply => reply.copied().or(call.is_opaque.then_some(Reply::Unknown)),
        };
        self.calls.iter().zip(&self.questions).map(verdict).collect()
    }

    fn ancestors(&self, call: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.calls[call].parent, |&call| self.calls[call].parent)
    }

    /// Whether each call is in doubt, once one is known to be wrong.
    fn doubts(&self, wrong: Option<usize>, verdicts: &[Option<Reply>], is_first: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut doubts = vec![false; self.calls.len()];
        for (position, call) in self.calls.iter().enumerate() {
            let is_below = is_first(position) || call.parent.is_some_and(|parent| doubts[parent]);
            doubts[position] = is_below && verdicts[position] != Some(Reply::Right) && Some(position) != wrong;
        }
        doubts
    }

    /// The calls that may be those of a function which a call was given.
    fn lent_to(&self, wrong: usize) -> HashSet<usize> {
        let mut lenders = HashSet::new();
        let mut borrower = Some(wrong);
        while let Some(call) = borrower.map(|call| &self.calls[call]).filter(|call| call.takes_function) {
            lenders.insert(call.parent);
            borrower = call.parent;
        }
        let (text, above) = (&self.calls[wrong].call, HashSet::<_>::from_iter(self.ancestors(wrong)));
        let arguments = text.strip_prefix(&self.calls[wrong].function.name).unwrap_or(text);
        let is_lent = |&position: &usize| {
            let call = &self.calls[position];
            lenders.contains(&call.parent)
                && !above.contains(&position)
                && (arguments.contains("<function") || arguments.contains(&call.function.name))
        };
        (0..self.calls.len()).filter(is_lent).collect()
    }

    pub fn next(&self) -> Step {
        let verdicts = self.verdicts();
        let mut blamed = HashSet::new();
        let mut wrong = self.replies.iter().rfind(|(_, reply)| *reply == Reply::Wrong).map(|&(call, _)| call);
        loop {
            blamed.insert(wrong);
            let own = self.doubts(wrong, &verdicts, |call| self.calls[call].parent == wrong);
            let lent = wrong.map(|wrong| self.lent_to(wrong)).unwrap_or_default();
            let lent = self.doubts(wrong, &verdicts, |call| lent.contains(&call));
            let in_doubt = || (0..self.calls.len()).filter(|&call| own[call] || lent[call]);
            // The same question may have been answered for another call.
            let is_wrong = |&call: &usize| verdicts[call] == Some(Reply::Wrong) && !blamed.contains(&Some(call));
            if let Some(known) = in_doubt().rfind(is_wrong) {
                wrong = Some(known);
                continue;
            }
            return match self.halving(&own, &verdicts).or_else(|| self.halving(&lent, &verdicts)) {
                Some(call) => Step::Ask(call),
                None => Step::Blame(wrong, in_doubt().filter(|&call| verdicts[call] == Some(Reply::Unknown)).collect()),
            };
        }
    }

    /// The call with no verdict that has most nearly half of such calls at or below it.
    fn halving(&self, doubts: &[bool], verdicts: &[Option<Reply>]) -> Option<usize> {
        let is_open = |&call: &usize| doubts[call] && verdicts[call].is_none();
        let mut weights = vec![0_usize; self.calls.len()];
        for call in (0..self.calls.len()).rev().filter(|&call| doubts[call]) {
            weights[call] += usize::from(is_open(&call));
            if let Some(parent) = self.calls[call].parent {
                weights[parent] += weights[call];
            }
        }
        let open = || (0..self.calls.len()).filter(is_open);
        // The wrong call above them is a suspect too.
        let suspects = open().count() + 1;
        open().min_by_key(|&call| (2 * weights[call]).abs_diff(suspects))
    }
}
