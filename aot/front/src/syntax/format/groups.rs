//! The words of a file as a tree of blocks, items, brackets and expressions that start with a keyword.

use super::Document;
use super::lines::Word;
use crate::syntax::parser::{Extent, Shape};
use crate::syntax::token::Kind;
use std::cmp::Reverse;
use std::ops::Range;

/// The lists are of the group's own words, and not of those in a group inside it.
pub struct Group {
    pub shape: Shape,
    pub words: Range<usize>,
    /// The first group, which is the whole file, has none.
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// The keywords and marks that divide it into parts.
    pub separators: Vec<usize>,
    /// The same, with the operators.
    pub joints: Vec<usize>,
    /// The operators like `$`, after which an expression starts afresh.
    pub dollars: Vec<usize>,
    pub first_bar: Option<usize>,
    pub first_colons: Option<usize>,
    /// Whether a line starts with its `,`, `;`, `|`, `then` or `else`.
    pub is_stacked: bool,
}

impl Group {
    /// The first word of the part in which a word lies, or which it ends.
    pub fn part_at(&self, word: usize) -> usize {
        self.start_after(&self.separators, word)
    }

    /// The same for what follows the last `$` of that part.
    pub fn chain_at(&self, word: usize) -> usize {
        self.part_at(word).max(self.start_after(&self.dollars, word))
    }

    /// The same for an operand.
    pub fn operand_at(&self, word: usize) -> usize {
        self.start_after(&self.joints, word)
    }

    fn start_after(&self, marks: &[usize], word: usize) -> usize {
        marks[..marks.partition_point(|&mark| mark < word)].last().map_or(self.words.start, |mark| mark + 1)
    }
}

pub struct Groups {
    pub all: Vec<Group>,
    /// The innermost group of each word.
    owners: Vec<usize>,
}

impl Groups {
    pub fn new(document: &Document<'_>) -> Groups {
        let words = &document.words;
        let mut extents = [document.extents.clone(), brackets(words)].concat();
        extents.sort_by_key(|extent| (extent.tokens.start, Reverse(extent.tokens.end), extent.shape));
        let mut extents = extents.into_iter().filter(|extent| !extent.tokens.is_empty()).peekable();
        let mut groups = Groups { all: Vec::new(), owners: Vec::new() };
        let mut owner = groups.add(Extent { shape: Shape::Item, tokens: 0..words.len() }, None);
        for (index, word) in words.iter().enumerate() {
            while let Some(parent) = groups.all[owner].parent.filter(|_| groups.all[owner].words.end <= index) {
                owner = parent;
            }
            while let Some(extent) = extents.next_if(|extent| extent.tokens.start == index) {
                owner = groups.add(extent, Some(owner));
            }
            groups.owners.push(owner);
            note(&mut groups.all[owner], index, word);
        }
        groups
    }

    fn add(&mut self, Extent { shape, tokens }: Extent, parent: Option<usize>) -> usize {
        let number = self.all.len();
        if let Some(parent) = parent {
            self.all[parent].children.push(number);
        }
        self.all.push(Group {
            shape,
            words: tokens,
            parent,
            children: Vec::new(),
            separators: Vec::new(),
            joints: Vec::new(),
            dollars: Vec::new(),
            first_bar: None,
            first_colons: None,
            is_stacked: false,
        });
        number
    }

    pub fn owner(&self, word: usize) -> &Group {
        &self.all[self.owners[word]]
    }

    pub fn parent(&self, group: &Group) -> Option<&Group> {
        group.parent.map(|parent| &self.all[parent])
    }

    /// The groups that hold a word, from the innermost.
    pub fn around(&self, word: usize) -> impl Iterator<Item = &Group> {
        std::iter::successors(Some(self.owner(word)), |group| self.parent(group))
    }

    /// The innermost group that holds both a word and the one before it.
    pub fn continued_by(&self, word: usize) -> &Group {
        self.around(word).find(|group| group.words.start < word).unwrap_or(&self.all[0])
    }

    /// The items of a block, which may be one in braces.
    pub fn items<'a>(&'a self, block: &'a Group) -> impl Iterator<Item = &'a Group> {
        block.children.iter().map(|&child| &self.all[child]).filter(|child| child.shape == Shape::Item)
    }
}

/// Whether an operator can start or end with this.
pub fn is_operator(kind: Kind) -> bool {
    kind.is_symbolic() || kind == Kind::Backquote
}

pub fn is_dollar(word: &Word<'_>) -> bool {
    matches!(word.text, "$" | "$!" | "$!!" | "$#" | "$##")
}

fn brackets(words: &[Word<'_>]) -> Vec<Extent> {
    let (mut open, mut extents) = (Vec::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        if word.kind.is_opener() {
            open.push(index);
        } else if word.kind.is_closer() {
            extents.extend(open.pop().map(|start| Extent { shape: Shape::Brackets, tokens: start..index + 1 }));
        }
    }
    extents
}

fn note(group: &mut Group, index: usize, word: &Word<'_>) {
    use Kind::*;
    let divides = word.kind.is_opener()
        || matches!(word.kind, Comma | Semicolon | Bar | DotDot | Equals | DoubleColon | LeftArrow | RightArrow)
        || matches!(word.kind, DoubleArrow | Backslash | If | Then | Else | Case | Fcase | Of | Let | In | Do | Where);
    if divides {
        group.separators.push(index);
    }
    if divides || is_operator(word.kind) {
        group.joints.push(index);
    }
    if is_dollar(word) {
        group.dollars.push(index);
    }
    group.first_bar = group.first_bar.or((word.kind == Bar).then_some(index));
    group.first_colons = group.first_colons.or((word.kind == DoubleColon).then_some(index));
    group.is_stacked |= word.line.start == index && matches!(word.kind, Comma | Semicolon | Bar | Then | Else);
}
