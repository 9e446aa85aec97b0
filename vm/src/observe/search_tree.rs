//! The tree of a search's choices, of bounded size: what lies beyond the bounds is only counted.

use super::Ending;
use std::ops::{AddAssign, Range};

/// Up to each depth, the most twigs at one depth. So the top of the tree is whole, however long its first branch takes.
const MOST_AT_DEPTH: [(usize, usize); 2] = [(50, 2000), (DEEPEST, 100)];
const DEEPEST: usize = 1000;
/// The most inner searches of one twig that are told apart.
const MOST_ASIDES: usize = 12;

/// The root is the first twig, and a twig comes before the branches of its choice.
#[derive(Debug)]
pub struct SearchTree {
    pub twigs: Vec<Twig>,
    at_depth: Vec<usize>,
}

/// A branch, up to its next choice or its end.
#[derive(Debug, Default)]
pub struct Twig {
    /// The pattern, the rules or the operand that sets it apart from the others of its choice, or what kind of aside it is.
    pub label: String,
    /// The inner searches that made a choice on the way, and the actions whose errors were caught.
    pub asides: Vec<usize>,
    pub end: End,
    depth: usize,
}

#[derive(Debug, Default)]
pub enum End {
    #[default]
    Unexplored,
    Fork(Fork),
    Leaf(Leaf),
    Folded(Tally),
}

#[derive(Debug)]
pub struct Fork {
    /// The user's function that has led to the choice, and its file and line. Both are empty if there is none.
    pub function: String,
    pub place: String,
    pub is_narrowing: bool,
    pub twigs: Range<usize>,
}

#[derive(Debug)]
pub struct Leaf {
    pub ending: Ending,
    /// The start of the answer or of the message.
    pub text: String,
    /// As in [`Fork`].
    pub function: String,
    pub place: String,
}

/// What a part of the tree holds. Of its asides only the choices count.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub choices: u64,
    /// By [`Ending`].
    endings: [u64; 5],
    pub first_answer: Option<String>,
}

impl Tally {
    pub fn of(&self, ending: Ending) -> u64 {
        self.endings[ending as usize]
    }

    pub(super) fn count(&mut self, ending: Ending, text: impl FnOnce() -> String) {
        self.endings[ending as usize] += 1;
        if ending == Ending::Answer {
            self.first_answer.get_or_insert_with(text);
        }
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.choices += other.choices;
        self.endings.iter_mut().zip(other.endings).for_each(|(count, more)| *count += more);
        self.first_answer = self.first_answer.take().or(other.first_answer);
    }
}

impl Default for SearchTree {
    fn default() -> SearchTree {
        SearchTree { twigs: vec![Twig::default()], at_depth: vec![0; DEEPEST + 1] }
    }
}

impl SearchTree {
    /// Counts a twig and all below it.
    pub fn tally(&self, twig: usize) -> Tally {
        let mut tally = Tally::default();
        match &self.twigs[twig].end {
            End::Unexplored => {}
            End::Leaf(leaf) => tally.count(leaf.ending, || leaf.text.clone()),
            End::Folded(folded) => tally = folded.clone(),
            End::Fork(fork) => {
                tally.choices = 1;
                fork.twigs.clone().for_each(|branch| tally += self.tally(branch));
            }
        }
        tally.choices += self.twigs[twig].asides.iter().map(|&aside| self.tally(aside).choices).sum::<u64>();
        tally
    }

    pub(super) fn has_room_below(&self, twig: usize) -> bool {
        let depth = self.twigs[twig].depth + 1;
        let bound = MOST_AT_DEPTH.iter().find(|&&(deepest, _)| depth <= deepest);
        bound.is_some_and(|&(_, most)| self.at_depth[depth] < most)
    }

    pub(super) fn add_below(&mut self, twig: usize, labels: impl IntoIterator<Item = String>) -> Range<usize> {
        let (start, depth) = (self.twigs.len(), self.twigs[twig].depth + 1);
        self.twigs.extend(labels.into_iter().map(|label| Twig { label, depth, ..Twig::default() }));
        if let Some(count) = self.at_depth.get_mut(depth) {
            *count += self.twigs.len() - start;
        }
        start..self.twigs.len()
    }

    /// A new aside of a twig that is not folded. Past the bounds, it is a folded one that takes all further ones too.
    pub(super) fn add_aside(&mut self, twig: usize, label: &str) -> usize {
        const FURTHER: &str = "further";
        let last = self.twigs[twig].asides.last().copied();
        if let Some(further) = last.filter(|&last| self.twigs[last].label == FURTHER) {
            return further;
        }
        let has_room = self.has_room_below(twig) && self.twigs[twig].asides.len() < MOST_ASIDES;
        let aside = self.add_below(twig, [if has_room { label } else { FURTHER }.into()]).start;
        if !has_room {
            self.twigs[aside].end = End::Folded(Tally::default());
        }
        self.twigs[twig].asides.push(aside);
        aside
    }

    /// Makes an aside of all that has come of a twig, which then goes on.
    pub(super) fn set_aside(&mut self, twig: usize, label: &str) {
        if matches!(self.twigs[twig].end, End::Unexplored | End::Folded(_)) {
            return;
        }
        let asides = std::mem::take(&mut self.twigs[twig].asides);
        let tally = self.tally(twig);
        self.twigs[twig].asides = asides;
        let (end, aside) = (std::mem::take(&mut self.twigs[twig].end), self.add_aside(twig, label));
        match &mut self.twigs[aside].end {
            End::Folded(further) => *further += tally,
            unexplored => *unexplored = end,
        }
    }
}
