//! Chooses the part of a search tree that a picture shows, and what each of its boxes says.

use std::collections::{HashSet, VecDeque};
use tadka_vm::{End, Ending, Fork, Leaf, SearchTree, Tally};

/// The most boxes below each other, and about the most side by side.
const MOST_ROWS: usize = 80;
const MOST_COLUMNS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Choice,
    Narrowing,
    Ended(Ending),
    Folded,
    Unexplored,
    /// Where asides leave a branch. It has no text.
    Junction,
}

pub struct Node {
    /// What stands on the line that leads to it.
    pub label: String,
    pub is_aside: bool,
    pub look: Look,
    /// The second may be empty.
    pub lines: [String; 2],
    pub children: Vec<Node>,
}

struct Layout<'t> {
    tree: &'t SearchTree,
    /// The twigs whose branches and asides are shown.
    open: HashSet<usize>,
    rows: usize,
}

/// The ways to the first answer and to the end of the run are shown first, and then the top of the tree.
pub fn lay_out(tree: &SearchTree) -> Node {
    let mut layout = Layout { tree, open: HashSet::new(), rows: 1 };
    for ending in [Ending::Error, Ending::Stop, Ending::Answer, Ending::Suspension] {
        layout.open_way_to(ending);
    }
    let mut agenda = VecDeque::from([(0, 0)]);
    while let Some((twig, column)) = agenda.pop_front() {
        if layout.try_open(twig, column) {
            agenda.extend(layout.below(twig).map(|next| (next, layout.column_of(next, twig, column))));
        }
    }
    layout.node(0)
}

impl<'t> Layout<'t> {
    fn fork(&self, twig: usize) -> Option<&'t Fork> {
        if let End::Fork(fork) = &self.tree.twigs[twig].end { Some(fork) } else { None }
    }

    fn below(&self, twig: usize) -> impl Iterator<Item = usize> + use<'t> {
        let branches = self.fork(self.bottom(twig)).map_or(0..0, |fork| fork.twigs.clone());
        self.tree.twigs[twig].asides.iter().copied().chain(branches)
    }

    /// Whether a twig is only the rest of its parent's choice, as in `a ? b ? c`, so that one box has the branches of both.
    fn continues(&self, twig: usize, parent: usize) -> bool {
        let (own, Some((fork, outer))) = (&self.tree.twigs[twig], self.fork(twig).zip(self.fork(parent))) else {
            return false;
        };
        twig + 1 == outer.twigs.end
            && self.bottom(twig) == twig
            && own.label.is_empty()
            && own.asides.is_empty()
            && (&fork.function, &fork.place, fork.is_narrowing) == (&outer.function, &outer.place, false)
    }

    /// The only branch of a twig's choice that the search has entered, if that is the first and the choice is all that it has.
    fn only_branch(&self, twig: usize) -> Option<usize> {
        let mut branches = self.fork(twig).filter(|_| self.tree.twigs[twig].asides.is_empty())?.twigs.clone();
        branches.next().filter(|_| branches.all(|other| matches!(self.tree.twigs[other].end, End::Unexplored)))
    }

    /// A twig, and those below it that repeat its choice while the search only descends. One box stands for all.
    fn descent(&self, twig: usize) -> Vec<usize> {
        let place = |twig| self.fork(twig).map(|fork| (&fork.function, &fork.place));
        let repeats = |&next: &usize| place(next) == place(twig) && self.only_branch(next).is_some();
        std::iter::successors(Some(twig), |&twig| self.only_branch(twig).filter(repeats)).collect()
    }

    /// The last twig that a twig's box stands for.
    fn bottom(&self, twig: usize) -> usize {
        self.descent(twig).last().copied().unwrap_or(twig)
    }

    fn column_of(&self, twig: usize, parent: usize, parents_column: usize) -> usize {
        parents_column + usize::from(!self.continues(twig, parent))
    }

    fn try_open(&mut self, twig: usize, column: usize) -> bool {
        let rows = self.rows + self.below(twig).count() - usize::from(self.fork(twig).is_some());
        if rows <= MOST_ROWS && column < MOST_COLUMNS && self.open.insert(twig) {
            self.rows = rows;
        }
        self.open.contains(&twig)
    }

    /// It takes at most half of the rows.
    fn open_way_to(&mut self, ending: Ending) {
        let (mut twig, mut column) = (0, 0);
        while self.rows < MOST_ROWS / 2
            && let Some(next) = self.below(twig).find(|&next| self.tree.tally(next).of(ending) > 0)
            && self.try_open(twig, column)
        {
            (twig, column) = (next, self.column_of(next, twig, column));
        }
    }

    fn node(&self, index: usize) -> Node {
        let (twig, is_open) = (&self.tree.twigs[index], self.open.contains(&index));
        let (look, lines) = match &twig.end {
            _ if !is_open && self.below(index).next().is_some() => folded(&self.tree.tally(index)),
            End::Folded(tally) => folded(tally),
            End::Unexplored => (Look::Unexplored, ["not explored".into(), String::new()]),
            End::Leaf(leaf) => (Look::Ended(leaf.ending), leaf_lines(leaf)),
            End::Fork(Fork { function, place, is_narrowing, .. }) => {
                let look = if *is_narrowing { Look::Narrowing } else { Look::Choice };
                (look, [if function.is_empty() { "choice" } else { function }.into(), place.clone()])
            }
        };
        let children = if is_open { self.branches(self.bottom(index)) } else { Vec::new() };
        let mut node = Node { label: twig.label.clone(), is_aside: false, look, lines, children };
        if let repeats @ 2.. = self.descent(index).len()
            && is_open
        {
            node.lines[0] += &format!(", {repeats} times");
            node.children.iter_mut().skip(1).for_each(|child| child.lines[0] += &format!(", {repeats} times"));
        }
        if !is_open || twig.asides.is_empty() {
            return node;
        }
        let asides = twig.asides.iter().map(|&aside| Node { is_aside: true, ..self.node(aside) });
        let children = asides.chain([Node { label: String::new(), ..node }]).collect();
        Node { label: twig.label.clone(), is_aside: false, look: Look::Junction, lines: Default::default(), children }
    }

    fn branches(&self, twig: usize) -> Vec<Node> {
        let nodes = |branch| match self.continues(branch, twig) && self.open.contains(&branch) {
            true => self.branches(branch),
            false => vec![self.node(branch)],
        };
        self.fork(twig).map_or(Vec::new(), |fork| fork.twigs.clone().flat_map(nodes).collect())
    }
}

fn leaf_lines(Leaf { ending, text, function, place }: &Leaf) -> [String; 2] {
    let text = match ending {
        Ending::Answer if text.is_empty() => "finished".into(),
        Ending::Answer => text.clone(),
        Ending::Failure => "failed".into(),
        Ending::Suspension => "suspended".into(),
        Ending::Error => format!("error: {text}"),
        Ending::Stop => format!("stopped: {text}"),
    };
    [text, if place.is_empty() { String::new() } else { format!("in {function} at {place}") }]
}

fn folded(tally: &Tally) -> (Look, [String; 2]) {
    let first = tally.first_answer.as_ref().filter(|text| !text.is_empty()).map(|text| format!("first: {text}"));
    (Look::Folded, [summary(tally), first.unwrap_or_default()])
}

/// Such as `3 choices, 1 answer, 3 failures`.
pub fn summary(tally: &Tally) -> String {
    let counted = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let endings = [
        (Ending::Answer, "answer"),
        (Ending::Failure, "failure"),
        (Ending::Suspension, "suspension"),
        (Ending::Error, "error"),
    ];
    let mut parts = vec![counted(tally.choices, "choice")];
    parts.extend(endings.iter().filter(|&&(it, _)| tally.of(it) > 0).map(|&(it, noun)| counted(tally.of(it), noun)));
    parts.extend((tally.of(Ending::Stop) > 0).then(|| "stopped".into()));
    parts.join(", ")
}
