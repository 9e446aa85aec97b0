//! The column in which a line of code starts.
//!
//! A line either lines up with a word above it, or *hangs*: it is one step to the right of the margin of the line that it continues.

use super::PAGE_WIDTH;
use super::alignment::MOST_PADDING;
use super::groups::{Group, Groups, is_dollar, is_operator};
use super::lines::Word;
use super::spacing::Spacing;
use crate::syntax::parser::Shape;
use crate::syntax::token::Kind;
use rustc_hash::FxHashMap;

pub const STEP: usize = 2;

pub struct Indenter<'a> {
    words: &'a [Word<'a>],
    groups: &'a Groups,
    /// That of each word that has been printed.
    pub columns: Vec<usize>,
    /// The width of the widest line that continues each part, by the part's first word.
    widest: FxHashMap<usize, usize>,
}

impl<'a> Indenter<'a> {
    pub fn new(words: &'a [Word<'a>], groups: &'a Groups, spacing: &Spacing<'_>) -> Indenter<'a> {
        let mut widest = FxHashMap::<usize, usize>::default();
        for (index, word) in words.iter().enumerate().filter(|(index, word)| word.line.start == *index) {
            let group = groups.continued_by(index);
            let part = if words[index.saturating_sub(1)].kind == Kind::Comma {
                group.words.start
            } else {
                group.part_at(index)
            };
            let width = widest.entry(part).or_default();
            *width = spacing.width(word.line.clone()).max(*width);
        }
        Indenter { words, groups, columns: vec![0; words.len()], widest }
    }

    /// The column of a word that starts a line. All words before it have theirs.
    pub fn column_of(&self, word: usize) -> usize {
        let group = self.groups.continued_by(word);
        if word == 0 || group.shape == Shape::Block {
            return self.columns[group.words.start];
        }
        let starts_block =
            self.groups.around(word).take_while(|it| it.words.start == word).any(|it| it.shape == Shape::Block);
        if starts_block && group.parent.is_none() {
            return 0;
        }
        let wanted = if starts_block { self.first_item(word, group) } else { self.continuation(word, group) };
        wanted.min(self.most(word)).max(self.least(word, group))
    }

    /// A line must be to the left of the blocks that it ends.
    fn most(&self, word: usize) -> usize {
        let ended = self.groups.around(word - 1).take_while(|group| group.words.end == word);
        let outermost = ended.filter(|group| group.shape == Shape::Block).last();
        outermost.map_or(usize::MAX, |block| self.columns[block.words.start].saturating_sub(1))
    }

    /// It must be to the right of the item that it continues. Only an `if` that is a statement may have its parts below it.
    fn least(&self, word: usize, group: &Group) -> usize {
        let mut outer = std::iter::successors(Some(group), |group| self.groups.parent(group));
        let Some(block) = outer.find(|group| group.shape == Shape::Block) else { return 0 };
        let is_statement = self
            .groups
            .parent(group)
            .is_some_and(|item| item.shape == Shape::Item && item.words.start == group.words.start);
        self.columns[block.words.start]
            + usize::from(!(is_statement && matches!(self.kind(word), Kind::Then | Kind::Else)))
    }

    fn kind(&self, word: usize) -> Kind {
        self.words[word].kind
    }

    fn starts_line(&self, word: usize) -> bool {
        self.words[word].line.start == word
    }

    fn ends_line(&self, word: usize) -> bool {
        self.words[word].line.end == word + 1
    }

    fn hang(&self, word: usize) -> usize {
        self.margin(word) + STEP
    }

    /// The column of `target` if the lines that continue a part fit there. If not, they hang.
    fn under(&self, target: usize, part: usize) -> usize {
        let fits = self.columns[target] + self.widest.get(&part).copied().unwrap_or(0) <= PAGE_WIDTH;
        if fits { self.columns[target] } else { self.hang(part).min(self.columns[target]) }
    }

    /// The column from which a line hangs that continues the line of this word.
    fn margin(&self, word: usize) -> usize {
        let mut first = self.words[word].line.start;
        for group in self.groups.around(word) {
            let part = group.part_at(word);
            // What has ended by this word does not count, so the margin is that of the line on which it began.
            while let Some(ended) = self
                .groups
                .around(first)
                .take_while(|it| it.words.end <= word)
                .last()
                .filter(|it| it.words.start < first)
            {
                first = self.words[ended.words.start].line.start;
            }
            let start = match (group.shape, self.kind(group.words.start)) {
                (Shape::Item, _) => self
                    .guard_before(word, group)
                    .filter(|&bar| bar >= first)
                    .map_or(group.words.start, |bar| word.min(bar + 1)),
                (Shape::Brackets, _) if group.is_stacked && word > group.words.start => part.min(word),
                (Shape::Keyword, Kind::If) if group.is_stacked && group.words.start >= first => {
                    self.head_of_chain(group)
                }
                _ if group.words.start >= first => continue,
                _ => break,
            };
            if start >= first {
                return self.columns[start];
            }
            break;
        }
        let is_bullet = matches!(self.kind(first), Kind::Equals | Kind::DoubleColon) && first < word;
        self.columns[first + usize::from(is_bullet)]
    }

    /// The `|` of the guard in which a word lies, if the item has guards below each other.
    fn guard_before(&self, word: usize, item: &Group) -> Option<usize> {
        let earlier = &item.separators[..item.separators.partition_point(|&separator| separator <= word)];
        earlier.iter().rev().take(2).copied().find(|&separator| item.is_stacked && self.kind(separator) == Kind::Bar)
    }

    /// The `else` before an `if` on its line, or else that `if`.
    fn head_of_chain(&self, conditional: &Group) -> usize {
        let start = conditional.words.start;
        start - usize::from(!self.starts_line(start) && self.kind(start - 1) == Kind::Else)
    }

    fn first_item(&self, word: usize, group: &Group) -> usize {
        let (keyword, start) = (word - 1, self.columns[group.words.start]);
        match (self.kind(keyword), self.kind(group.words.start)) {
            (Kind::Where, Kind::Class | Kind::Instance) => start + STEP,
            // That is one step if the `where` has had to move left, and else two.
            (Kind::Where, _) if self.starts_line(keyword) => start + STEP * (self.columns[keyword] - start),
            (Kind::Where, _) => start + STEP,
            _ => self.hang(group.words.start),
        }
    }

    fn continuation(&self, word: usize, group: &Group) -> usize {
        let is_own = |word: usize| std::ptr::eq(self.groups.owner(word), group);
        if is_own(word)
            && let Some(column) = self.at_separator(word, group)
        {
            return column;
        }
        let part = group.part_at(word);
        if part == word {
            return self.after_separator(word, group);
        }
        let starts_item = |start: usize| group.shape == Shape::Item && start == group.words.start;
        if is_own(word) && is_operator(self.kind(word)) {
            let chain = if is_dollar(&self.words[word]) { part } else { group.chain_at(word) };
            let steps_in = starts_item(chain) || self.starts_line(chain);
            return if steps_in { self.columns[chain] + STEP } else { self.under(chain, part) };
        }
        if is_own(word - 1) && is_operator(self.kind(word - 1)) {
            return match group.chain_at(word) {
                chain if chain == word => self.hang(part),
                chain if starts_item(chain) => self.columns[chain] + STEP,
                chain => self.under(chain, part),
            };
        }
        self.argument(word, group)
    }

    /// For a line that starts with a separator or a closing bracket of the group.
    fn at_separator(&self, word: usize, group: &Group) -> Option<usize> {
        let start = group.words.start;
        let one_step = self.columns[start] + STEP;
        Some(match (group.shape, self.kind(word)) {
            (Shape::Brackets, kind)
                if kind.is_closer() || matches!(kind, Kind::Comma | Kind::Semicolon | Kind::Bar | Kind::DotDot) =>
            {
                match self.ends_line(start) && !self.starts_line(start) {
                    true => self.margin(start) + STEP * usize::from(group.is_stacked),
                    false => self.columns[start],
                }
            }
            (_, Kind::RightArrow | Kind::DoubleArrow) if group.first_colons.is_some_and(|colons| colons < word) => {
                let colons = group.first_colons?;
                if self.ends_line(colons) { self.hang(colons) } else { self.under(colons, start) }
            }
            (Shape::Item, Kind::Bar) => {
                let first =
                    if self.kind(start) == Kind::Data { self.constructors_sign(group) } else { group.first_bar };
                first
                    .filter(|&first| first < word && !self.ends_line(first))
                    .map_or(one_step, |first| self.columns[first])
            }
            (Shape::Item, Kind::Equals | Kind::RightArrow) if group.first_bar.is_some_and(|bar| bar < word) => {
                self.columns[group.part_at(word) - 1] + STEP
            }
            (
                Shape::Item,
                Kind::Where
                | Kind::Deriving
                | Kind::Equals
                | Kind::RightArrow
                | Kind::LeftArrow
                | Kind::DoubleArrow
                | Kind::DoubleColon
                | Kind::Comma,
            ) => one_step,
            (_, Kind::Then) => self.columns[self.head_of_chain(group)] + STEP,
            (_, Kind::Else) => self.at_else(word, group),
            (_, Kind::In | Kind::Of) => self.columns[start],
            (_, Kind::Equals | Kind::RightArrow | Kind::LeftArrow | Kind::DoubleColon) => {
                self.hang(group.part_at(word))
            }
            _ => return None,
        })
    }

    fn constructors_sign(&self, declaration: &Group) -> Option<usize> {
        declaration.separators.iter().copied().find(|&word| self.kind(word) == Kind::Equals)
    }

    fn at_else(&self, word: usize, conditional: &Group) -> usize {
        let then = conditional.separators.iter().copied().find(|&it| self.kind(it) == Kind::Then).unwrap_or(word);
        let head = self.head_of_chain(conditional);
        let is_chain = head < conditional.words.start || self.kind(word + 1) == Kind::If;
        let is_short = self.words[then].line.end == word
            && self.columns[then] - self.columns[head].min(self.columns[then]) <= MOST_PADDING;
        if self.starts_line(then) || (is_short && !is_chain) { self.columns[then] } else { self.columns[head] }
    }

    /// For a line after one that ends with a separator or an opening bracket of the group.
    fn after_separator(&self, word: usize, group: &Group) -> usize {
        let (separator, start) = (word - 1, group.words.start);
        let is_data = self.kind(start) == Kind::Data;
        let after = |mark: Option<usize>| mark.filter(|&mark| mark < separator).map_or(start, |mark| mark + 1);
        match (group.shape, self.kind(separator)) {
            (_, opener) if opener.is_opener() => {
                self.hang(start) + STEP * usize::from(group.is_stacked && !self.starts_line(start))
            }
            (Shape::Brackets, Kind::Comma | Kind::Semicolon) => {
                self.under(after(group.first_bar).max(start + 1), start)
            }
            (Shape::Brackets, Kind::Bar) => self.under(start + 1, word),
            (Shape::Item, Kind::Equals) if is_data && group.is_stacked => self.hang(start) + STEP,
            (Shape::Item, Kind::Bar) if is_data => self.columns[after(self.constructors_sign(group))],
            (_, Kind::RightArrow | Kind::DoubleArrow) if group.first_colons.is_some_and(|colons| colons < word) => {
                self.under(after(group.first_colons), word)
            }
            (Shape::Keyword, Kind::In) if !self.starts_line(separator) => self.columns[start],
            (Shape::Keyword, Kind::Else) if self.words[start].line.contains(&separator) => self.under(start, word),
            (Shape::Keyword, Kind::RightArrow) => self.lambda_body(word, group),
            (Shape::Item, _) if self.guard_before(separator, group).is_none() => self.columns[start] + STEP,
            _ => self.hang(separator),
        }
    }

    /// In `a >>= \x ->`, the body is the next step of a chain.
    fn lambda_body(&self, body: usize, lambda: &Group) -> usize {
        let start = lambda.words.start;
        let (outer, before) = (self.groups.continued_by(start), &self.words[start.saturating_sub(1)]);
        let part = outer.part_at(start);
        let is_step = is_operator(before.kind) && !is_dollar(before) && part + 1 < start;
        let starts_item = outer.shape == Shape::Item && part == outer.words.start;
        let is_block = matches!(self.kind(body), Kind::Case | Kind::Fcase | Kind::Do) && !self.starts_line(part);
        if is_step && !starts_item && !is_block { self.columns[part] } else { self.hang(start) }
    }

    /// An argument stands under the first one, unless that is far to the right.
    fn argument(&self, word: usize, group: &Group) -> usize {
        let function = group.operand_at(word);
        let atom =
            self.groups.around(function).take_while(|it| it.words.start == function && it.words.end <= word).last();
        let first_argument = atom.map_or(function + 1, |atom| atom.words.end);
        if self.kind(word) == Kind::OpenBrace || (group.shape == Shape::Item && !self.kind(function).starts_atom()) {
            return self.hang(function);
        }
        // To hang would be to start left of a bracket or a keyword that the argument lies in.
        let line = &self.words[function].line;
        let is_enclosed = self.groups.continued_by(function).shape == Shape::Brackets
            || (group.shape == Shape::Keyword && (line.start + 1 == function || line.start < group.words.start));
        let is_near = || self.columns[first_argument] <= self.margin(function) + MOST_PADDING;
        if first_argument < word && line.contains(&first_argument) && (is_enclosed || is_near()) {
            self.under(first_argument, group.part_at(word))
        } else if is_enclosed {
            (self.under(function, group.part_at(word)) + STEP).max(self.hang(function))
        } else {
            self.hang(function)
        }
    }
}
