//! Places in source files.
//!
//! All files of a compilation share one range of offsets, so a span also says which file it is in.

use super::Macros;
use std::sync::{Arc, OnceLock};

/// A range of bytes in the [`SourceMap`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of what no file holds.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    /// Whether an offset lies inside or at either end.
    pub fn touches(self, offset: u32) -> bool {
        (self.start..=self.end).contains(&offset)
    }
}

/// A point in a text as editors count: the line from 0, and the UTF-16 units before it on that line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A part of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub path: String,
    pub start: Position,
    pub end: Position,
}

/// A decoded file.
#[derive(Debug)]
pub struct SourceFile {
    path: String,
    text: std::borrow::Cow<'static, str>,
    start: u32,
    line_starts: OnceLock<Vec<u32>>,
    pub(super) macros: Arc<Macros>,
}

impl SourceFile {
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The offset of the file's first byte in its map.
    pub fn start(&self) -> u32 {
        self.start
    }

    /// The position in [`SourceFile::text`] of an offset in the map.
    pub fn position(&self, offset: u32) -> usize {
        self.text.floor_char_boundary(offset.saturating_sub(self.start) as usize)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(position, _)| position as u32 + 1)).collect()
        })
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start <= offset.saturating_sub(self.start)) as u32
    }

    /// Where a line lies in the text, without its line break.
    pub fn line_range(&self, line: u32) -> std::ops::Range<usize> {
        let starts = self.line_starts();
        starts[line as usize - 1] as usize..starts.get(line as usize).map_or(self.text.len(), |&next| next as usize - 1)
    }

    /// The column of an offset, in characters from 1.
    pub fn column(&self, offset: u32) -> u32 {
        self.text[self.line_range(self.line(offset)).start..self.position(offset)].chars().count() as u32 + 1
    }

    /// The text of an offset's line, up to the offset.
    pub fn line_before(&self, offset: u32) -> &str {
        &self.text[self.line_range(self.line(offset)).start..self.position(offset)]
    }

    /// The rest of that line.
    pub fn line_after(&self, offset: u32) -> &str {
        &self.text[self.position(offset)..self.line_range(self.line(offset)).end]
    }

    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() as u32 }
    }

    pub fn place(&self, span: Span) -> Place {
        let position = |offset| {
            let before = self.line_before(offset);
            let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
            Position { line: self.line(offset) - 1, column: column as u32 }
        };
        Place { path: self.path.clone(), start: position(span.start), end: position(span.end) }
    }

    /// The offset of a position. One past the end of its line or of the file stands for that end.
    pub fn offset(&self, Position { line, column }: Position) -> u32 {
        if line as usize >= self.line_starts().len() {
            return self.span().end;
        }
        let (range, mut units) = (self.line_range(line + 1), 0);
        let is_past = |character: char| {
            units += character.len_utf16();
            units > column as usize
        };
        self.start + self.text[range.clone()].find(is_past).map_or(range.end, |length| range.start + length) as u32
    }
}

/// The files of one compilation.
#[derive(Debug, Default)]
pub struct SourceMap {
    files: Vec<Arc<SourceFile>>,
    /// For the files that are added from now on.
    pub macros: Arc<Macros>,
}

impl SourceMap {
    /// Adds a file, unless the offsets have run out.
    pub(super) fn add(&mut self, path: &str, text: std::borrow::Cow<'static, str>) -> Option<Arc<SourceFile>> {
        // The gap gives the end of each file an offset of its own, and leaves 0 to `Span::NONE`.
        let start = self.files.last().map_or(1, |last| last.start + last.text.len() as u32 + 1);
        i32::try_from(start as usize + text.len()).ok()?;
        let macros = self.macros.clone();
        let file = Arc::new(SourceFile { path: path.into(), text, start, line_starts: OnceLock::new(), macros });
        self.files.push(file.clone());
        Some(file)
    }

    /// How many bytes all files have.
    pub fn size(&self) -> usize {
        self.files.last().map_or(0, |last| last.span().end as usize)
    }

    /// The file that holds a span. [`Span::NONE`] has none.
    pub fn file(&self, span: Span) -> Option<&Arc<SourceFile>> {
        self.files[..self.files.partition_point(|file| file.start <= span.start)].last()
    }

    /// The source text of a span.
    pub fn text(&self, span: Span) -> &str {
        self.file(span)
            .map_or("", |file| &file.text[file.position(span.start)..file.position(span.end.max(span.start))])
    }
}
