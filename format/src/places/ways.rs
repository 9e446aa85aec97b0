//! The calls that led to a function and have left no frame.
//!
//! # Note [Certain calls]
//! The stack shows which function a frame started in, and which one it is in now. It has lost the tail calls between the
//! two, and who made the thunk or the closure that it started from. The code has every way that this can have gone. An instruction
//! that lies on all those ways has certainly run, and only such are reported. So a message may leave a call out, but is never wrong.

use super::Places;
use super::mentions::{Mention, Mentions, Way};
use std::collections::{HashMap, HashSet, VecDeque};

/// How a frame came to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Start {
    Call(u32),
    Thunk(u32),
    /// By the application of a closure.
    Closure,
    Unknown,
}

/// One step of every way: the offsets of the instructions, of which one has run.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub offsets: Vec<usize>,
    /// Whether it ran in the same frame. Otherwise it ran earlier, and led to the making of a thunk or a closure.
    pub is_in_frame: bool,
}

/// A function, and whether it ran in the frame at hand.
type Node = (u32, bool);

pub(super) struct Ways<'code> {
    pub mentions: &'code Mentions,
    pub places: &'code Places,
    pub entry: u32,
    pub start: Start,
}

impl Ways<'_> {
    /// The steps that lie on every way to a function, nearest first. See Note [Certain calls].
    pub fn certain_steps(&self, function: u32) -> Vec<Step> {
        let may_be_closure = match self.start {
            Start::Call(first) | Start::Thunk(first) => self.mentions.may_end_in_closure(first),
            Start::Closure | Start::Unknown => true,
        };
        let goal = (function, true);
        let way = self.shortest_way(goal, may_be_closure);
        let nodes = std::iter::once(goal).chain(way.iter().map(|&(_, node)| node));
        let positions: HashMap<Node, usize> = nodes.clone().zip(0..).collect();
        // A step is certain if nothing before it can get past it in another way.
        let (mut steps, mut seen, mut pending, mut farthest) = (Vec::new(), HashSet::new(), Vec::new(), 0);
        for (position, (node, &(taken, next))) in nodes.zip(&way).enumerate() {
            let mut alike = Vec::new();
            pending.push(node);
            while let Some(node) = pending.pop() {
                if self.is_beginning(node) {
                    return steps;
                }
                for (mention, earlier) in self.earlier(node, may_be_closure) {
                    if self.is_alike(mention, taken) {
                        alike.push((mention, earlier));
                    } else if let Some(&reached) = positions.get(&earlier) {
                        farthest = farthest.max(reached);
                    } else if seen.insert(earlier) {
                        pending.push(earlier);
                    }
                }
            }
            if farthest <= position {
                let offsets = alike.iter().map(|(mention, _)| mention.code.start).collect();
                steps.push(Step { offsets, is_in_frame: next.1 });
            } else if !next.1 && self.start != Start::Unknown {
                // Whatever is certain beyond this is further away than the frames below.
                return steps;
            }
            for (_, earlier) in alike {
                match positions.get(&earlier) {
                    Some(&reached) => farthest = farthest.max(reached),
                    None => pending.extend(seen.insert(earlier).then_some(earlier)),
                }
            }
        }
        steps
    }

    /// Whether two instructions are the same call of the source, or calls of one function by another.
    fn is_alike(&self, one: &Mention, other: &Mention) -> bool {
        let place = |mention: &Mention| self.places.number_at(mention.code.start);
        (one.from, one.to) == (other.from, other.to) || place(one) == place(other)
    }

    fn is_beginning(&self, (function, is_in_frame): Node) -> bool {
        function == self.entry || (is_in_frame && self.start == Start::Call(function))
    }

    /// The instructions that can have led to a node, each with its own.
    fn earlier(&self, (function, is_in_frame): Node, may_be_closure: bool) -> impl Iterator<Item = (&Mention, Node)> {
        self.mentions.leading_to(function).filter_map(move |mention| {
            let is_possible = match mention.way {
                Way::TailCall if is_in_frame => return Some((mention, (mention.from, true))),
                _ if !is_in_frame || self.start == Start::Unknown => true,
                Way::Thunk => self.start == Start::Thunk(function),
                Way::Closure => may_be_closure,
                Way::Call | Way::TailCall => false,
            };
            is_possible.then_some((mention, (mention.from, false)))
        })
    }

    /// From the goal back to a beginning. It is empty if there is none.
    fn shortest_way(&self, goal: Node, may_be_closure: bool) -> Vec<(&Mention, Node)> {
        let (mut queue, mut reached_by) = (VecDeque::from([goal]), HashMap::new());
        while let Some(mut node) = queue.pop_front() {
            if self.is_beginning(node) {
                let mut way = Vec::new();
                while let Some(&(mention, later)) = reached_by.get(&node) {
                    way.push((mention, node));
                    node = later;
                }
                way.reverse();
                return way;
            }
            for (mention, earlier) in self.earlier(node, may_be_closure) {
                if earlier != goal && !reached_by.contains_key(&earlier) {
                    reached_by.insert(earlier, (mention, node));
                    queue.push_back(earlier);
                }
            }
        }
        Vec::new()
    }
}
