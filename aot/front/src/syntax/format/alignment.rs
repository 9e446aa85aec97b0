//! Lining up the patterns, guards and signs of neighbouring lines.

use super::PAGE_WIDTH;
use super::groups::{Group, Groups, is_operator};
use super::lines::Word;
use super::spacing::Spacing;
use crate::syntax::parser::Shape;
use crate::syntax::token::Kind;
use std::ops::Range;

/// A wider gap would be harder to read than a ragged column.
pub const MOST_PADDING: usize = 28;

/// The signs of rules with no guard do not move to the right of a longer one.
const LONGEST_SHARED_GUARD: usize = 16;

/// An item with more lines than this is too far from the next to line up with it.
const MOST_LINES: usize = 3;

/// Widens the spaces so that neighbours line up.
pub fn align<'a>(words: &'a [Word<'a>], groups: &Groups, spacing: &mut Spacing<'a>) {
    let mut aligner = Aligner { words, groups, spacing };
    for group in groups.all.iter().rev() {
        match group.shape {
            Shape::Block => aligner.block(group),
            Shape::Brackets if words[group.words.start].kind == Kind::OpenBrace => aligner.fields(group),
            _ => {}
        }
    }
}

struct Aligner<'a, 'b> {
    words: &'a [Word<'a>],
    groups: &'b Groups,
    spacing: &'b mut Spacing<'a>,
}

/// The words before one that is to line up with others.
#[derive(Clone)]
struct Row {
    words: Range<usize>,
    /// How far to the right of the other rows it starts.
    offset: usize,
}

impl From<Range<usize>> for Row {
    fn from(words: Range<usize>) -> Row {
        Row { words, offset: 0 }
    }
}

/// The first line of a signature, a rule or an alternative.
struct Head<'a> {
    item: &'a Group,
    /// Its `::`, `|`, `=` or `->`, if that is on this line.
    sign: Option<usize>,
    /// Where its name and each of its patterns start.
    cells: Vec<usize>,
    /// The function that it defines, if it has arguments.
    function: Option<&'a str>,
    is_signature: bool,
}

impl<'b, 'a: 'b> Aligner<'a, 'b> {
    /// Pads each of the rows to the width of the widest, and tells whether it did.
    fn line_up(&mut self, rows: &[Row]) -> bool {
        let widths = Vec::from_iter(rows.iter().map(|row| row.offset + self.spacing.width(row.words.clone())));
        let widest = widths.iter().copied().max().unwrap_or(0);
        let length = |row: &Row| row.offset + self.spacing.width(self.words[row.words.start].line.clone());
        let stays_on_page = || rows.iter().zip(&widths).all(|(row, width)| length(row) + widest - width <= PAGE_WIDTH);
        let fits = rows.len() > 1
            && widths.iter().all(|width| widest - width <= MOST_PADDING)
            && (stays_on_page() || rows.iter().any(|row| length(row) > PAGE_WIDTH));
        if fits {
            rows.iter().zip(widths).for_each(|(row, width)| self.spacing.before[row.words.end] += widest - width);
        }
        fits
    }

    fn is_on_one_line(&self, first: usize, second: usize) -> bool {
        self.words[first].line.contains(&second)
    }

    fn block(&mut self, block: &'b Group) {
        let opener = block.words.start.checked_sub(1).map(|word| self.words[word].kind);
        if opener == Some(Kind::Do) {
            return;
        }
        let heads = Vec::from_iter(self.groups.items(block).map(|item| self.head(item, opener == Some(Kind::Of))));
        let are_neighbours = |upper: &Option<Head<'_>>, lower: &Option<Head<'_>>| {
            let (Some(upper), Some(lower)) = (upper, lower) else { return false };
            let (above, below) = (&upper.item.words, &self.words[lower.item.words.start]);
            let breaks = above.clone().filter(|&word| self.words[word].line.end == word + 1);
            let is_near = !below.is_after_gap && breaks.take(MOST_LINES + 1).count() <= MOST_LINES;
            is_near && below.line.start == lower.item.words.start && upper.is_signature == lower.is_signature
        };
        for run in Vec::from_iter(heads.chunk_by(are_neighbours)) {
            let run = Vec::from_iter(run.iter().flatten());
            for table in run.chunk_by(|one, other| one.function == other.function) {
                if table[0].function.is_some() {
                    self.patterns(table);
                }
                self.signs(table);
            }
        }
    }

    fn head(&self, item: &'b Group, is_alternative: bool) -> Option<Head<'b>> {
        let start = item.words.start;
        let is_sign = |&word: &usize| {
            matches!(self.words[word].kind, Kind::DoubleColon | Kind::Bar | Kind::Equals | Kind::RightArrow)
        };
        let sign = item.separators.iter().copied().find(is_sign)?;
        if !self.words[start].kind.starts_atom() && !matches!(self.words[start].kind, Kind::Minus | Kind::Tilde) {
            return None;
        }
        let is_signature = self.words[sign].kind == Kind::DoubleColon;
        let cells = Vec::from_iter((start..sign).filter(|&word| {
            let is_own = word == start || std::ptr::eq(self.groups.continued_by(word), item);
            is_own && (word == start || self.spacing.before[word] > 0) && self.is_on_one_line(start, word)
        }));
        let operator = cells.iter().find(|&&word| is_operator(self.words[word].kind));
        let name = match operator {
            Some(&word) if self.words[word].kind == Kind::Backquote => word + 1,
            Some(&word) => word,
            None => start + usize::from(self.words[start].kind == Kind::OpenParenthesis),
        };
        let function = (!is_signature && !is_alternative && cells.len() > 1).then_some(self.words[name].text);
        Some(Head { item, sign: self.is_on_one_line(start, sign).then_some(sign), cells, function, is_signature })
    }

    fn patterns(&mut self, rules: &[&Head<'_>]) {
        let count = rules.iter().map(|rule| rule.cells.len()).min().unwrap_or(0);
        if rules.len() < 2 || rules.iter().any(|rule| rule.cells.len() != count) {
            return;
        }
        for cell in 1..count.min(PAGE_WIDTH) {
            if !self.line_up(&Vec::from_iter(rules.iter().map(|rule| (rule.cells[cell - 1]..rule.cells[cell]).into())))
            {
                return;
            }
        }
    }

    /// The guards line up, and then all the signs. If those do not fit, the signs of each kind may.
    fn signs(&mut self, heads: &[&Head<'_>]) {
        let (mut plain, mut bars, mut guards) = (Vec::new(), Vec::new(), Vec::new());
        for head in heads {
            let start = head.item.words.start;
            match head.sign.map(|sign| (sign, &self.words[sign])) {
                None => _ = self.line_up(&Vec::from_iter(self.guards(head).into_iter().map(Row::from))),
                Some((bar, word)) if word.kind == Kind::Bar => bars.push((head, Row::from(start..bar))),
                Some((sign, word)) if word.kind == Kind::Equals && word.line.end == sign + 1 => {}
                Some((sign, _)) => plain.push(Row::from(start..sign)),
            }
        }
        self.line_up(&Vec::from_iter(bars.iter().map(|(_, row)| row.clone())));
        for (head, Row { words: before_bar, .. }) in bars {
            let offset = self.spacing.width(before_bar.clone()) + self.spacing.before[before_bar.end];
            guards.push(Vec::from_iter(self.guards(head).into_iter().map(|words| Row { words, offset })));
        }
        let is_short = |guard: &Row| self.spacing.width(guard.words.clone()) <= LONGEST_SHARED_GUARD;
        let are_alike = plain.is_empty() || guards.iter().flatten().all(is_short);
        if !are_alike || !self.line_up(&[guards.concat(), plain.clone()].concat()) {
            guards.iter().chain([&plain]).for_each(|rows| _ = self.line_up(rows));
        }
    }

    /// Each from its `|` to its sign.
    fn guards(&self, head: &Head<'_>) -> Vec<Range<usize>> {
        let pairs = head.item.separators.windows(2).map(|pair| pair[0]..pair[1]);
        Vec::from_iter(pairs.filter(|guard| {
            let (bar, sign) = (&self.words[guard.start], &self.words[guard.end]);
            let is_in_column = bar.line.start == guard.start || head.sign == Some(guard.start);
            let has_sign = matches!(sign.kind, Kind::Equals | Kind::RightArrow) && bar.line.contains(&guard.end);
            bar.kind == Kind::Bar && is_in_column && has_sign
        }))
    }

    /// Those of a record that has one on each line.
    fn fields(&mut self, braces: &Group) {
        let pairs = braces.separators.windows(2).map(|pair| pair[0] + 1..pair[1]);
        let fields = Vec::from_iter(pairs.filter(|field| {
            matches!(self.words[field.end].kind, Kind::Equals | Kind::DoubleColon)
                && matches!(self.words[field.start - 1].kind, Kind::OpenBrace | Kind::Comma)
                && self.is_on_one_line(field.start, field.end)
        }));
        if fields.iter().skip(1).all(|field| self.words[field.start].line.start + 1 >= field.start) {
            self.line_up(&Vec::from_iter(fields.into_iter().map(Row::from)));
        }
    }
}
