//! The formatter. It keeps the tokens and the author's line breaks, and decides all other white space.
//!
//! So the result depends on no column of the input, and formatting it again changes nothing. The result is parsed before it is
//! given out, and must have the same tokens, comments and blocks.

mod alignment;
mod groups;
mod indentation;
mod lines;
mod print;
mod spacing;

use super::parser::{self, Extent};
use super::{SourceFile, SourceMap, add, code_and_pragmas, decode, literate};
use crate::{Code, Diagnostic, Source};
use groups::Groups;
use lines::{Line, Word};

/// Nothing is lined up in a way that would carry a line past this column.
const PAGE_WIDTH: usize = 100;

/// A file as the formatter sees it.
struct Document<'a> {
    words: Vec<Word<'a>>,
    lines: Vec<Line<'a>>,
    extents: Vec<Extent>,
}

impl Document<'_> {
    fn means_the_same_as(&self, other: &Document<'_>) -> bool {
        self.extents == other.extents
            && self.words.iter().map(|word| word.text).eq(other.words.iter().map(|word| word.text))
            && self.comments().eq(other.comments())
    }

    fn comments(&self) -> impl Iterator<Item = &str> {
        let inline = self.words.iter().flat_map(|word| word.comments.iter().copied());
        inline.chain(self.lines.iter().filter_map(Line::comment))
    }
}

/// The text of a file in the one style, or its syntax errors.
pub fn format(source: Source) -> Result<String, Vec<Diagnostic>> {
    let mut sources = SourceMap::default();
    format_in(&mut sources, source).map_err(|errors| errors.into_iter().map(|error| error.locate(&sources)).collect())
}

fn format_in(sources: &mut SourceMap, source: Source) -> Result<String, Vec<Diagnostic>> {
    let path = source.path.clone();
    let (file, doubt) = decode(sources, source)?;
    if let Some(doubt) = doubt {
        return Err(vec![
            Diagnostic::new(Code::Encoding, doubt.span(), "this file is not UTF-8").help("save it as UTF-8"),
        ]);
    }
    let document = read(&file)?;
    let text = print::print(&document, &Groups::new(&document));
    let result = add(sources, &path, text.clone().into())?;
    if !read(&result).is_ok_and(|result| result.means_the_same_as(&document)) {
        let message = format!("{path} cannot be formatted without a change to its blocks");
        return Err(vec![Diagnostic::plain(&message).help("start each top-level declaration in the first column")]);
    }
    Ok(text)
}

fn read(file: &SourceFile) -> Result<Document<'_>, Vec<Diagnostic>> {
    let (code, _) = code_and_pragmas(file).map_err(|error| vec![error])?;
    let (tokens, extents) = parser::parse_extents(&code, file.start())?;
    let (words, lines) = lines::split(file, &code, &tokens, literate::is_literate(file.path()));
    Ok(Document { words, lines, extents })
}
