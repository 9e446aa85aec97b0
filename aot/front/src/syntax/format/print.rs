//! From lines to text.

use super::alignment::{self, MOST_PADDING};
use super::groups::Groups;
use super::indentation::{Indenter, STEP};
use super::lines::{Content, Line, Word};
use super::spacing::Spacing;
use super::{Document, PAGE_WIDTH};
use crate::syntax::parser::Shape;

/// A line of the result.
#[derive(Default)]
struct Row {
    text: String,
    /// The comment after its code, or a comment that goes on with the one above.
    remark: Option<String>,
}

pub fn print(document: &Document<'_>, groups: &Groups) -> String {
    let Document { words, lines, .. } = document;
    let mut spacing = Spacing::new(words, groups);
    alignment::align(words, groups, &mut spacing);
    let mut printer = Printer { words, indenter: Indenter::new(words, groups, &spacing), spacing, rows: Vec::new() };
    let starts_declaration = |line: &Line<'_>| {
        let Content::Code(range) = &line.content else { return false };
        let mut started = groups.around(range.start).take_while(|group| group.words.start == range.start);
        started.any(|group| {
            group.shape == Shape::Item && groups.parent(group).is_some_and(|block| block.parent == Some(0))
        })
    };
    for declaration in lines.chunk_by(|_, next| !starts_declaration(next)) {
        if is_conditional_inside(declaration) {
            let is_whole =
                |line: &&Line<'_>| !line.source.is_empty() || matches!(line.content, Content::Empty | Content::Other);
            printer
                .rows
                .extend(declaration.iter().filter(is_whole).map(|line| Row { text: line.source.into(), remark: None }));
        } else {
            printer.declaration(declaration);
        }
    }
    join(&printer.rows)
}

/// Whether a directive stands inside a declaration, or before lines that may continue it. Those lines cannot be moved with it.
fn is_conditional_inside(declaration: &[Line<'_>]) -> bool {
    let is_code = |line: &Line<'_>| matches!(line.content, Content::Code(_));
    let is_directive =
        |line: &Line<'_>| matches!(line.content, Content::Other) && line.source.trim_start().starts_with('#');
    let (body, rest) = declaration.split_at(declaration.iter().rposition(is_code).unwrap_or(0));
    let rest = Vec::from_iter(rest.iter().filter(|line| !line.source.trim().is_empty()));
    let is_continued = |pair: &[&Line<'_>]| is_directive(pair[0]) && pair[1].source.starts_with([' ', '\t']);
    body.iter().skip_while(|line| !is_code(line)).any(is_directive) || rest.windows(2).any(is_continued)
}

struct Printer<'a> {
    words: &'a [Word<'a>],
    spacing: Spacing<'a>,
    indenter: Indenter<'a>,
    rows: Vec<Row>,
}

impl Printer<'_> {
    /// Prints a declaration with all that follows it up to the next.
    fn declaration(&mut self, lines: &[Line<'_>]) {
        // The column of a comment depends on the code after it, so the code comes first.
        let mut rows = Vec::from_iter(lines.iter().map(|line| self.code(line)));
        let mut next_columns = vec![None; lines.len() + 1];
        for (index, line) in lines.iter().enumerate().rev() {
            next_columns[index] = self.code_column(line).or(next_columns[index + 1]);
        }
        let mut last_column = 0;
        for (index, line) in lines.iter().enumerate() {
            let above = index.checked_sub(1).map(|above| &lines[above]);
            let mut row = std::mem::take(&mut rows[index]);
            match line.content {
                Content::Code(_) => last_column = self.code_column(line).unwrap_or(0),
                Content::Other => row.text = line.source.into(),
                Content::Empty if self.rows.last().is_none_or(|row| row.text.is_empty() && row.remark.is_none()) => {
                    continue;
                }
                Content::Empty => {}
                Content::Comment(text) => {
                    let has_remark_above = self.rows.last().is_some_and(|row| row.remark.is_some());
                    let written = line.comment_column.unwrap_or(0).saturating_sub(line.is_tracked.into());
                    if has_remark_above && above.is_some_and(|above| above.comment_column == line.comment_column) {
                        row = Row { text: margin(line, 0), remark: Some(text.into()) };
                    } else {
                        let column = next_columns[index].unwrap_or(last_column.max(STEP));
                        let is_kept = written == 0 || (text.contains('\n') && !line.source.is_empty());
                        row.text = margin(line, if is_kept { written } else { column }) + text;
                    }
                }
            }
            self.rows.push(row);
        }
    }

    fn code_column(&self, line: &Line<'_>) -> Option<usize> {
        if let Content::Code(range) = &line.content { Some(self.indenter.columns[range.start]) } else { None }
    }

    fn code(&mut self, line: &Line<'_>) -> Row {
        let Content::Code(range) = &line.content else { return Row::default() };
        let mut column = self.indenter.column_of(range.start);
        let mut text = margin(line, column);
        let mut append = |column: &mut usize, spaces: usize, piece: &str| {
            text.extend(std::iter::repeat_n(' ', spaces).chain(piece.chars()));
            *column = match piece.rsplit_once('\n') {
                Some((_, last)) => last.chars().count().saturating_sub(margin(line, 0).len()),
                None => *column + spaces + piece.chars().count(),
            };
        };
        for index in range.clone() {
            let spaces = if index == range.start { 0 } else { self.spacing.before[index] };
            self.indenter.columns[index] = column + spaces;
            append(&mut column, spaces, self.words[index].text);
            if index + 1 < range.end {
                self.words[index].comments.iter().for_each(|comment| append(&mut column, 1, comment));
            }
        }
        let remarks = &self.words[range.end - 1].comments;
        Row { text, remark: (!remarks.is_empty()).then(|| remarks.join(" ")) }
    }
}

fn margin(line: &Line<'_>, column: usize) -> String {
    String::from(if line.is_tracked { "> " } else { "" }) + &" ".repeat(column)
}

/// The remarks of neighbouring rows line up.
fn join(rows: &[Row]) -> String {
    let end = rows.iter().rposition(|row| !row.text.is_empty() || row.remark.is_some()).map_or(0, |last| last + 1);
    let width = |row: &Row| row.text.chars().count();
    let has_code = |row: &&Row| !matches!(row.text.as_str(), "" | "> ");
    let mut text = String::new();
    for run in rows[..end].chunk_by(|upper, lower| upper.remark.is_some() && lower.remark.is_some()) {
        let widest = run.iter().map(width).max().unwrap_or(0);
        let mut column = 0;
        for row in run {
            text.push_str(&row.text);
            if let Some(remark) = &row.remark {
                if has_code(&row) {
                    let fits = widest - width(row) <= MOST_PADDING && widest < PAGE_WIDTH;
                    column = 1 + if fits { widest } else { width(row) };
                }
                text.extend(std::iter::repeat_n(' ', column.saturating_sub(width(row))).chain(remark.chars()));
            }
            text.push('\n');
        }
    }
    text
}
