//! A search's constraints: its solvers, and the links between their variables and its own.
//!
//! # Note [Solvers under stamps]
//! The solvers change in place, with a trail, and backtracking does not call them. A reference, the *history*, holds the number of
//! their marks that count in the present branch. Each use first undoes the others, and makes a mark if the top level has none yet.
//! So choice costs what it did, and every search order, `catch` and the collector's renumbering need nothing more.
//!
//! # Note [Links]
//! A constrained variable has the number of a *link* in front of its waiting threads. No short way binds a variable that threads
//! wait for, so every binding comes to `wake`, which runs the library's *hook* to tell the solver. In the other direction, a variable
//! that a solver has fixed is bound at once, or by the library if threads wait for it. While no thread waits for any, nothing can
//! look at them in the middle of a labelling, so that binds them only at a solution.

use super::{Chain, Level, Stamp, Store, Waiters};
use crate::constraints::finite::{self, View};
use crate::constraints::{Pace, Solved, reals};
use crate::memory::{Element, Kind, Object, OutOfMemory, Span, Value};
use tadka_format::Waiting;

const NO_LINK: u32 = u32::MAX;

/// What a constrained variable is to a solver.
#[derive(Clone, Copy)]
pub(crate) enum Unknown {
    Integer(View),
    Real(reals::Variable),
}

impl Unknown {
    /// Its solver and its variable there, as numbers.
    fn owner(self) -> (usize, usize) {
        match self {
            Unknown::Integer(view) => (0, view.variable.index()),
            Unknown::Real(variable) => (1, variable.index()),
        }
    }
}

struct Link {
    unknown: Unknown,
    /// The link to the same variable of the solver that was made before it.
    previous: u32,
}

#[derive(Clone, Copy)]
struct Mark {
    finite: finite::Mark,
    reals: reals::Mark,
    links: usize,
    reported: [usize; 2],
    unfinished: usize,
}

pub(crate) struct Network {
    /// An array of the history, a block with the variable of each link, and the hook.
    pub root: Value,
    pub finite: finite::Solver,
    pub reals: reals::Solver,
    /// Where each product of reals was posted.
    pub origins: Vec<Vec<Waiting>>,
    /// Whether a thread has ever waited for a constrained variable.
    pub is_awaited: bool,
    /// Whether the search had a scheduler before each branch and bound that is under way, by the number of its labelling.
    pub was_scheduled: Vec<bool>,
    /// The links whose variables are not known to be bound, and the labellings that have not ended. With none, nothing can
    /// ever ask for what the solvers know.
    pub unfinished: usize,
    /// The links of an answer that is leaving, each with the parent's variable for it.
    pub exported: Vec<(usize, Object)>,
    /// Its share of [`super::Searches::words`].
    pub(super) counted_words: usize,
    links: Vec<Link>,
    /// By solver and variable, the newest link.
    newest: [Vec<u32>; 2],
    /// How many of each solver's fixed variables have been bound.
    reported: [usize; 2],
    /// The state with no constraint at all, and then the marks.
    marks: Vec<Mark>,
}

impl Network {
    const HISTORY: usize = 0;
    const VARIABLES: usize = 1;
    const HOOK: usize = 2;

    fn part(&self, index: usize) -> Object {
        let root = self.root.as_other().expect("the root is an array");
        root.get(index).as_other().expect("the history and the variables are objects")
    }

    pub fn hook(&self) -> Value {
        self.root.as_other().map_or(Value::UNIT, |root| root.get(Network::HOOK))
    }

    fn variables(&self) -> Span {
        let block = self.part(Network::VARIABLES);
        Span::of_block(block.tagged(Kind::Array.tag()), block.header().size(), Element::Value)
    }

    pub fn unknown(&self, link: usize) -> Option<Unknown> {
        self.links.get(link).map(|link| link.unknown)
    }

    fn mark(&mut self) {
        let (finite, reals) = (self.finite.mark(), self.reals.mark());
        self.marks.push(Mark {
            finite,
            reals,
            links: self.links.len(),
            reported: self.reported,
            unfinished: self.unfinished,
        });
    }

    /// Goes back to when there were so many marks.
    fn undo(&mut self, depth: usize) {
        let Some(mark) = self.marks.get(depth) else { return };
        self.finite.undo(&mark.finite, depth);
        self.reals.undo(&mark.reals);
        self.origins.truncate(self.reals.product_count());
        for Link { unknown, previous } in self.links.drain(mark.links..).rev() {
            let (solver, variable) = unknown.owner();
            self.newest[solver][variable] = previous;
        }
        (self.reported, self.unfinished) = (mark.reported, mark.unfinished);
        self.marks.truncate(depth);
    }

    fn words(&self) -> usize {
        self.finite.words() + self.reals.words + 4 * self.links.len() + self.marks.len() * size_of::<Mark>() / 8
    }
}

fn depth_in(notes: Chain, history: Object) -> usize {
    notes.content(Kind::ValueNote).unwrap_or(history.get(1)).as_index().unwrap_or(0)
}

impl Store<'_> {
    /// Gives the running search a network, unless it has one.
    pub fn provide_network(&mut self, hook: Value) {
        if self.searches.running().network.is_some() {
            return;
        }
        let history = self.heap.make(Kind::Reference, self.search.number, 0, &[Chain::EMPTY.0, Value::small(1)]);
        let variables = self.heap.make(Kind::Array, 0, 0, &[Value::UNIT; 16]);
        let mut network = Box::new(Network {
            root: self.heap.make(Kind::Array, 0, 0, &[history, variables, hook]),
            finite: finite::Solver::new(),
            reals: reals::Solver::default(),
            origins: Vec::new(),
            is_awaited: false,
            was_scheduled: Vec::new(),
            unfinished: 0,
            exported: Vec::new(),
            counted_words: 0,
            links: Vec::new(),
            newest: Default::default(),
            reported: [0; 2],
            marks: Vec::new(),
        });
        network.mark();
        self.searches.running().network = Some(network);
    }

    /// Takes out the running search's network, in the state of the present branch. It must be put back before the next poll.
    /// See Note [Solvers under stamps].
    #[inline]
    pub fn take_network(&mut self) -> Option<Box<Network>> {
        let mut network = self.searches.running().network.take()?;
        self.search.depend_on_top();
        let history = network.part(Network::HISTORY);
        let notes = Chain::of(history).alive(&mut self.search.stamps);
        network.undo(depth_in(notes, history));
        let level = notes.stamp().map_or(Level::TRUNK, Stamp::level);
        if network.unfinished == 0 {
            self.forget_finished(&mut network, notes, level);
        }
        if level < self.search.stamps.level() {
            network.mark();
            self.write_reference(history, Value::small(network.marks.len() as i64));
        }
        Some(network)
    }

    /// Counts its memory against the limit on the heap.
    #[inline]
    pub fn put_back(&mut self, mut network: Box<Network>) {
        let words = network.words();
        self.searches.words = self.searches.words - std::mem::replace(&mut network.counted_words, words) + words;
        if self.searches.is_crowded() {
            self.heap.request_collection();
        }
        self.searches.running().network = Some(network);
    }

    /// Forgets what was posted at the level of the newest note, if nothing is unfinished there or below it. So a loop that solves
    /// one problem after another, each under a `catch` or with no choice left, keeps only the last.
    #[cold]
    fn forget_finished(&mut self, network: &mut Network, notes: Chain, level: Level) {
        let history = network.part(Network::HISTORY);
        let depth =
            if level == Level::TRUNK { 0 } else { depth_in(notes.below(level, &mut self.search.stamps), history) };
        if network.marks.get(depth).is_some_and(|mark| mark.unfinished == 0) {
            network.undo(depth);
            network.mark();
            let (holder, index) = notes.boxed().map_or((history, 1), |note| (note, Chain::CONTENT));
            holder.set(index, Value::small(network.marks.len() as i64));
        }
    }

    /// The link of an unbound variable of the running search.
    #[inline]
    pub fn link_of(&mut self, variable: Object) -> Option<usize> {
        self.waiters(variable).linked().map(|(link, _)| link)
    }

    /// Constrains an unbound variable of the running search that has no link. If the solver has fixed it already, that is added to
    /// `pending` as [`Store::report_fixed`] does.
    pub fn link(
        &mut self,
        network: &mut Network,
        variable: Object,
        unknown: Unknown,
        pending: &mut Vec<Value>,
    ) -> Result<(), OutOfMemory> {
        let (link, (solver, index)) = (network.links.len(), unknown.owner());
        if link == network.variables().length() {
            let longer = self.heap.new_block(Element::Value, 2 * link)?;
            self.heap.fill_items(longer, Value::UNIT.into());
            self.heap.copy_items(longer, network.variables());
            let root = Span::of_block(network.root, Network::HOOK, Element::Value);
            self.heap.fill_items(root.part(Network::VARIABLES..Network::HOOK), longer.block().into());
        }
        self.heap.fill_items(network.variables().part(link..link + 1), variable.as_cell().into());
        let newest = &mut network.newest[solver];
        newest.resize(newest.len().max(index + 1), NO_LINK);
        network.links.push(Link { unknown, previous: std::mem::replace(&mut newest[index], link as u32) });
        network.unfinished += 1;
        let threads = self.waiters(variable);
        network.is_awaited |= threads != Waiters::NONE;
        let waiters = Waiters::with_link(link, threads, &mut self.heap);
        self.set_waiters(variable, waiters);
        self.report_link(network, link, pending);
        Ok(())
    }

    /// Binds the variables that the solvers have fixed. Each one that threads wait for is added to `pending` with its value instead.
    pub fn report_fixed(&mut self, network: &mut Network, pending: &mut Vec<Value>) {
        for solver in 0..network.newest.len() {
            while let Some(index) = match solver {
                0 => network.finite.fixed().get(network.reported[solver]).map(|variable| variable.index()),
                _ => network.reals.fixed().get(network.reported[solver]).map(|variable| variable.index()),
            } {
                network.reported[solver] += 1;
                let mut link = network.newest[solver].get(index).copied().unwrap_or(NO_LINK);
                while link != NO_LINK {
                    self.report_link(network, link as usize, pending);
                    link = network.links[link as usize].previous;
                }
            }
        }
    }

    fn report_link(&mut self, network: &mut Network, link: usize, pending: &mut Vec<Value>) {
        let value = match network.links[link].unknown {
            Unknown::Integer(view) => network.finite.value(view).map(Value::small),
            Unknown::Real(variable) => network.reals.value(variable).map(|value| self.heap.float(value)),
        };
        let variable = value.and(network.variables().value(link)).and_then(|cell| self.unbound(cell));
        let Some((variable, value)) = variable.filter(|&variable| self.owns(variable)).zip(value) else { return };
        // A variable that has been bound to another has told the solver of that, or is about to.
        match self.waiters(variable).linked().filter(|&(own, _)| own == link) {
            Some((_, Waiters::NONE)) => {
                self.bind(variable, value);
                network.unfinished = network.unfinished.saturating_sub(1);
            }
            Some(_) => pending.extend([variable.as_cell(), value]),
            None => {}
        }
    }

    /// Gives the running search the constraints of the one whose answer it has just got, which is `inner`.
    pub fn absorb(&mut self, inner: &mut Network, pace: &mut dyn Pace) -> Result<Solved, OutOfMemory> {
        self.provide_network(inner.hook());
        let Some(mut network) = self.take_network() else { return Ok(Ok(())) };
        let earlier_reals = network.reals.absorb(&inner.reals);
        let earlier =
            network.finite.absorb(&inner.finite).and_then(|earlier| network.finite.propagate(pace).map(|()| earlier));
        let mut outcome = Ok(earlier.map(drop));
        for (link, variable) in inner.exported.drain(..) {
            let (Ok(earlier), Ok(_)) = (earlier, &outcome) else { break };
            let unknown = match inner.links[link].unknown {
                Unknown::Integer(view) => Unknown::Integer(view.absorbed(earlier)),
                Unknown::Real(variable) => Unknown::Real(variable.absorbed(earlier_reals)),
            };
            outcome = self.link(&mut network, variable, unknown, &mut Vec::new()).map(Ok);
        }
        self.put_back(network);
        outcome
    }
}
