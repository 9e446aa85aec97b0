//! Contexts: the chains of calls, between the user's functions, that costs are charged to.
//!
//! # Note [Recursion in a chain]
//! A call of a function that is on the chain already cuts the chain back to it, unless that would drop another function from the
//! chain altogether. So `f` calling `g` calling `f` gives `f g f`, and the next call of `g` gives `f g` again. Chains stay short,
//! and a function's total still has all that ran while it was on the chain.
//!
//! # Note [Applying a closure]
//! A closure runs in the applier's context, extended by the part of its maker's that the two do not share. An `IO` action is a
//! closure that the library applies, so otherwise its work would belong to no function. A constant is made in the context of its
//! first user, behind a *fence*, and a closure brings along only what lies after that. Or else all work with a dictionary would
//! count for whoever needed it first.

use super::budget::Detail;
use super::memo::Memo;
use super::results::{Chain, Cost};
use rustc_hash::FxHashMap;

/// A number from [`ROOT`] up.
pub(super) type Context = u32;

/// The context of no function.
pub(super) const ROOT: Context = 1;

/// A line of one of the user's functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Line {
    pub function: u32,
    pub number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    caller: Context,
    /// The root and the fences have none.
    line: Option<Line>,
    /// Whether its code has been inlined into the caller's.
    is_inlined: bool,
}

#[derive(Clone, Copy)]
struct Node {
    link: Link,
    depth: u16,
    /// The first context with the same functions, whatever their lines.
    namesake: Context,
    /// Whether its function is also among its callers.
    is_recursive: bool,
}

impl Node {
    fn function(&self) -> Option<u32> {
        self.link.line.map(|line| line.function)
    }
}

pub(super) struct Contexts {
    /// These two are by context.
    pub costs: Vec<Cost>,
    nodes: Vec<Node>,
    by_link: FxHashMap<Link, Context>,
    /// By the namesake of the caller, and the function.
    namesakes: FxHashMap<(Context, Option<u32>), Context>,
    pub detail: Detail,
    /// Whether a chain has lost a function for want of detail.
    pub is_shortened: bool,
}

impl Contexts {
    pub fn new(detail: Detail) -> Contexts {
        let link = Link { caller: 0, line: None, is_inlined: false };
        Contexts {
            costs: vec![Cost::default(); 2],
            nodes: vec![Node { link, depth: 0, namesake: ROOT, is_recursive: false }; 2],
            by_link: FxHashMap::default(),
            namesakes: FxHashMap::default(),
            detail,
            is_shortened: false,
        }
    }

    /// The context and its callers, innermost first, without the root.
    fn outward(&self, mut context: Context) -> impl Iterator<Item = Node> {
        std::iter::from_fn(move || {
            let node = (context != ROOT).then(|| self.nodes[context as usize])?;
            context = node.link.caller;
            Some(node)
        })
    }

    fn with_link(&mut self, mut link: Link) -> Context {
        let Node { depth, namesake, .. } = self.nodes[link.caller as usize];
        if !self.detail.has_call_lines {
            link.caller = namesake;
        }
        if let Some(&known) = self.by_link.get(&link) {
            return known;
        }
        let is_recursive = link
            .line
            .is_some_and(|line| self.outward(link.caller).any(|caller| caller.function() == Some(line.function)));
        let context = self.nodes.len() as Context;
        let namesake = *self.namesakes.entry((namesake, link.line.map(|line| line.function))).or_insert(context);
        self.nodes.push(Node { link, depth: depth + 1, namesake, is_recursive });
        self.costs.push(Cost::default());
        self.by_link.insert(link, context);
        context
    }

    /// The part of a context that a new link may follow.
    fn with_room(&mut self, mut context: Context) -> Context {
        while self.nodes[context as usize].depth > self.detail.callers {
            (context, self.is_shortened) = (self.nodes[context as usize].link.caller, true);
        }
        context
    }

    /// See Note [Recursion in a chain].
    fn call(&mut self, caller: Context, line: Line, is_inlined: bool) -> Context {
        // A thunk or a loop that was lifted out of a function is still that function's, whatever was inlined where it starts.
        let (mut is_same_code, mut drops_function, mut earlier) = (!is_inlined, false, None);
        for node in self.outward(caller).take_while(|node| node.function().is_some()) {
            let is_free = is_same_code || !drops_function;
            if node.function() == Some(line.function) && (is_free || !self.detail.keeps_cycles) {
                let is_inlined = if is_same_code { node.link.is_inlined } else { is_inlined };
                earlier = Some((Link { caller: node.link.caller, line: Some(line), is_inlined }, is_free));
                break;
            }
            is_same_code &= node.link.is_inlined;
            drops_function |= !node.is_recursive;
        }
        let (link, is_free) = earlier.unwrap_or((Link { caller, line: Some(line), is_inlined }, true));
        self.is_shortened |= !is_free;
        let caller = self.with_room(link.caller);
        self.with_link(Link { caller, ..link })
    }

    /// The context of code that was called in another. It has these lines, each inlined into the one before.
    pub fn within(&mut self, caller: Context, lines: &[Line]) -> Context {
        lines.iter().enumerate().fold(caller, |caller, (index, &line)| self.call(caller, line, index > 0))
    }

    /// The context for making a constant. See Note [Applying a closure].
    pub fn fenced(&mut self, user: Context) -> Context {
        let caller = self.with_room(user);
        self.with_link(Link { caller, line: None, is_inlined: false })
    }

    /// See Note [Applying a closure].
    pub fn applied(&mut self, applier: Context, maker: Context, known: &mut Memo) -> Context {
        known.get_or_insert_with((applier, maker), || {
            let [appliers, makers] = [applier, maker].map(|context| Vec::from_iter(self.outward(context)));
            let pairs = appliers.iter().rev().zip(makers.iter().rev());
            let shared = pairs.take_while(|(one, other)| one.function() == other.function()).count();
            let own = makers[..makers.len() - shared].iter().map_while(|node| node.link.line);
            Vec::from_iter(own).into_iter().rfold(applier, |caller, line| self.call(caller, line, false))
        })
    }

    /// The innermost line of a context.
    pub fn line(&self, context: Context) -> Option<Line> {
        self.outward(context).find_map(|node| node.link.line)
    }

    /// The cost of the root, and the other contexts without the fences.
    pub fn chains(&self) -> (Cost, Vec<Chain>) {
        let (mut outside, mut chains) = (Cost::default(), Vec::<Chain>::new());
        let mut rows: Vec<Option<usize>> = Vec::with_capacity(self.nodes.len());
        for (node, &own) in self.nodes.iter().zip(&self.costs) {
            let caller = rows.get(node.link.caller as usize).copied().flatten();
            let Some(Line { function, number }) = node.link.line else {
                *caller.map_or(&mut outside, |row| &mut chains[row].own) += own;
                rows.push(caller);
                continue;
            };
            rows.push(Some(chains.len()));
            let (function, is_recursive) = (function as usize, node.is_recursive);
            chains.push(Chain { caller, function, line: number, is_recursive, own, total: Cost::default() });
        }
        for row in (0..chains.len()).rev() {
            let Chain { caller, own, total: callees, .. } = chains[row];
            chains[row].total += own;
            if let Some(caller) = caller {
                chains[caller].total += own;
                chains[caller].total += callees;
            }
        }
        (outside, chains)
    }
}
