//! The calls of a branch as text, and the lines of a trace.

use super::Ending;
use crate::host::Host;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::rc::Rc;

/// The most calls that one branch holds at a time.
pub const MOST_CALLS: usize = 100_000;
/// A deeper call is indented no further, and has its depth as a number.
const DEEPEST_INDENT: usize = 20;

/// A function or one of its rules. All but the name is empty unless the program was compiled for debugging.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Excerpt {
    pub name: String,
    pub path: String,
    pub line: u32,
    /// Whole lines, from that one on.
    pub source: String,
}

impl Excerpt {
    /// Reads the description that `observe` is given, which has each field on a line.
    pub(super) fn parse(description: &str) -> Excerpt {
        let mut fields = description.splitn(4, '\n');
        let mut field = || fields.next().unwrap_or_default();
        Excerpt {
            name: field().into(),
            path: field().into(),
            line: field().parse().unwrap_or(0),
            source: field().into(),
        }
    }
}

/// Names a call among all of a run, and knows its depth. The program hands it on as an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CallId(pub i64);

impl CallId {
    pub const GOAL: CallId = CallId(0);
    const DEPTH_BITS: u32 = 26;
    const DEEPEST: i64 = (1 << CallId::DEPTH_BITS) - 1;
    const LAST_SERIAL: i64 = (1 << (62 - CallId::DEPTH_BITS)) - 1;

    pub fn child(self, serial: i64) -> CallId {
        CallId((serial & CallId::LAST_SERIAL) << CallId::DEPTH_BITS | (self.depth() as i64 + 1).min(CallId::DEEPEST))
    }

    /// The goal's is 0.
    fn depth(self) -> usize {
        (self.0 & CallId::DEEPEST) as usize
    }
}

/// A call, and those that it is related to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kin {
    pub id: CallId,
    pub parent: CallId,
    /// For a local function, the call in which it was defined.
    pub scope: CallId,
}

/// A call of one of the program's own functions. Its values are shown as far as they were evaluated when the branch ended.
#[derive(Clone, Debug)]
pub struct TracedCall {
    pub function: Rc<Excerpt>,
    /// The rule that gave the result, if one applied.
    pub rule: Option<Rc<Excerpt>>,
    /// The function with its arguments.
    pub call: String,
    pub result: String,
    /// Whether the result is an action or a function that cannot be shown.
    pub is_opaque: bool,
    /// Whether a value was cut short.
    pub is_cut: bool,
    pub takes_function: bool,
    /// The position of the call whose right side made this one, which comes earlier. The goal has none.
    pub parent: Option<usize>,
    /// The same for the call in which a local function was defined.
    pub scope: Option<usize>,
    pub(super) kin: Kin,
}

/// The calls of one branch of the search, in the order in which they were needed.
#[derive(Clone, Debug)]
pub struct Branch {
    pub ending: Ending,
    /// As it prints. It is empty for an action's `()`, and for any other ending.
    pub answer: String,
    pub calls: Vec<TracedCall>,
    /// Whether calls after the first [`MOST_CALLS`] are missing.
    pub is_partial: bool,
}

/// Finds each call's relatives. A call in an inner search is there once for each answer, and then the last so far is meant.
pub(super) fn link(calls: &mut [TracedCall]) {
    let mut positions = FxHashMap::default();
    for (position, call) in calls.iter_mut().enumerate() {
        (call.parent, call.scope) = (positions.get(&call.kin.parent).copied(), positions.get(&call.kin.scope).copied());
        positions.insert(call.kin.id, position);
    }
}

/// Writes each call under its parent, or on its own if that is not among them.
pub(super) fn print(heading: &str, mut calls: Vec<TracedCall>, host: &mut dyn Host) {
    if calls.is_empty() {
        return;
    }
    link(&mut calls);
    let (mut children, mut agenda) = (vec![Vec::new(); calls.len()], Vec::new());
    for (position, call) in calls.iter().enumerate().rev() {
        call.parent.map_or(&mut agenda, |parent| &mut children[parent]).push(position);
    }
    let mut lines = String::from(heading);
    while let Some(position) = agenda.pop() {
        let TracedCall { call, result, kin, .. } = &calls[position];
        let depth = kin.id.depth();
        let indent = "  ".repeat(depth.clamp(1, DEEPEST_INDENT) - 1);
        let number = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        let _ = write!(lines, "\ncall: {indent}{number}{call} = {result}");
        agenda.append(&mut children[position]);
    }
    host.write_trace(&lines);
}
