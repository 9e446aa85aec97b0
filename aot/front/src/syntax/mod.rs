//! From the bytes of a file to its syntax tree.
//!
//! The steps before the lexer blank what is not code, byte for byte. So a span is a place in the text that the user sees.

pub mod ast;
mod comments;
mod conditional;
mod encoding;
mod format;
mod lexer;
pub mod literals;
mod literate;
mod outline;
mod parser;
mod pragmas;
mod preprocessed;
mod source_map;
mod symbol;
#[cfg(test)]
mod tests;
mod token;
mod tokenized;

pub use comments::Comments;
pub use conditional::Macros;
pub use format::format;
pub use literate::is_literate;
pub use preprocessed::{after_preprocessor, preprocessor_request};
pub use source_map::{Place, Position, SourceFile, SourceMap, Span};
pub use symbol::Symbol;
pub use token::{Kind, Token};
pub use tokenized::Tokenized;

use crate::{Code, Diagnostic, Source};
use encoding::Doubt;
use std::borrow::Cow;
use std::sync::Arc;

/// The deepest that expressions, patterns, types and blocks may nest.
pub const NESTING_LIMIT: u32 = 1000;

/// After this many errors, the rest of a file is not read.
const MOST_ERRORS: usize = 20;

/// Decodes and parses a file, and adds it to the map. On failure there is at least one error.
pub fn parse_module(sources: &mut SourceMap, source: Source) -> Result<ast::Module, Vec<Diagnostic>> {
    parse_with_errors(sources, source).and_then(without_errors)
}

/// The same, but the tree holds the syntax errors. It fails only if the file's code cannot be told from its other text.
pub fn parse_with_errors(sources: &mut SourceMap, source: Source) -> Result<ast::Module, Vec<Diagnostic>> {
    let (file, warning) = decode(sources, source)?;
    let mut module = parse_file(&file)?;
    module.warnings.extend(warning);
    Ok(module)
}

fn without_errors(module: ast::Module) -> Result<ast::Module, Vec<Diagnostic>> {
    if module.errors.is_empty() { Ok(module) } else { Err(module.errors) }
}

/// Adds a file of Curry to the map. There may be a warning about its encoding.
fn decode(sources: &mut SourceMap, source: Source) -> Result<(Arc<SourceFile>, Option<Diagnostic>), Vec<Diagnostic>> {
    let decoded = encoding::decode(source.bytes);
    let file = add(sources, &source.path, decoded.text.into())?;
    let first = |wanted: fn(char) -> bool| {
        let start = file.start() + file.text().find(wanted).unwrap_or(0) as u32;
        Span { start, end: start }
    };
    let warning = match decoded.doubt {
        None => None,
        Some(Doubt::Latin1) => {
            let message = "this file is not UTF-8, so it is read as Latin-1";
            Some(Diagnostic::warning(first(|character| !character.is_ascii()), message).help("save it as UTF-8"))
        }
        Some(Doubt::Damaged(encoding)) => {
            let place = first(|character| character == char::REPLACEMENT_CHARACTER);
            let message = format!("this file is {encoding} in part, but the bytes here are not");
            return Err(vec![Diagnostic::new(Code::Encoding, place, message).help("save it as UTF-8")]);
        }
        Some(Doubt::Binary) => return Err(vec![Diagnostic::plain(&format!("{} is not a text file", source.path))]),
    };
    Ok((file, warning))
}

/// The name in the header of a file of Curry, if it has one that can be read.
pub fn name_in_header(file: &SourceFile) -> Option<String> {
    lexer::name_in_header(&code_and_pragmas(file).ok()?.0).map(str::to_owned)
}

/// Decodes a file in another language than Curry, and adds it to the map.
pub fn add_text(sources: &mut SourceMap, source: Source) -> Result<Arc<SourceFile>, Vec<Diagnostic>> {
    add(sources, &source.path, encoding::decode(source.bytes).text.into())
}

/// Parses a file of the base library, without copying it.
pub fn parse_built_in(sources: &mut SourceMap, path: &str, text: &'static str) -> Result<ast::Module, Vec<Diagnostic>> {
    parse_file(&*add(sources, path, text.into())?).and_then(without_errors)
}

/// Parses a part of the Prelude, but leaves the rules of most functions to [`parse_deferred`].
pub fn parse_outline(
    sources: &mut SourceMap,
    path: &str,
    text: &'static str,
) -> Result<Vec<ast::Declaration>, Vec<Diagnostic>> {
    let base = add(sources, path, text.into())?.start();
    let (names, gaps): (Vec<_>, Vec<_>) = outline::deferred_rules(text).into_iter().unzip();
    let mut declarations = without_errors(parser::parse_module(text, base, &gaps))?.declarations;
    declarations.extend(names.into_iter().zip(gaps).map(|(name, gap)| {
        let rules = Span { start: base + gap.start as u32, end: base + gap.end as u32 };
        let span = Span { end: rules.start + name.len() as u32, ..rules };
        ast::Declaration::Deferred { name: ast::Ident { symbol: Symbol::new(name), span }, rules }
    }));
    Ok(declarations)
}

/// Parses the rules of an [`ast::Declaration::Deferred`].
pub fn parse_deferred(sources: &SourceMap, rules: Span) -> Result<Vec<ast::Declaration>, Vec<Diagnostic>> {
    without_errors(parser::parse_module(sources.text(rules), rules.start, &[])).map(|module| module.declarations)
}

/// Parses an expression with an optional `where`.
pub fn parse_goal(sources: &mut SourceMap, text: &str) -> Result<ast::Goal, Vec<Diagnostic>> {
    let file = add(sources, "<expression>", encoding::decode(text.into()).text.into())?;
    parser::parse_goal(file.text(), file.start())
}

fn add(sources: &mut SourceMap, path: &str, text: Cow<'static, str>) -> Result<Arc<SourceFile>, Vec<Diagnostic>> {
    let too_large = || vec![Diagnostic::plain(&format!("with {path}, the program has more than 2 GB of source"))];
    sources.add(path, text).ok_or_else(too_large)
}

fn parse_file(file: &SourceFile) -> Result<ast::Module, Vec<Diagnostic>> {
    let (code, pragmas) = code_and_pragmas(file).map_err(|error| vec![error])?;
    let mut module = parser::parse_module(&code, file.start(), &[]);
    if let Some(refusal) = pragmas.preprocessor.refusal() {
        let gaps = ast::Gaps { spans: vec![file.span()], has_any_name: true, ..ast::Gaps::default() };
        (module.errors, module.gaps) = (vec![refusal], Some(Box::new(gaps)));
    }
    Ok(ast::Module { pragmas, ..module })
}

fn code_and_pragmas(file: &SourceFile) -> Result<(Cow<'_, str>, ast::Pragmas), Diagnostic> {
    let (mut code, base) = (Cow::Borrowed(file.text()), file.start());
    if literate::is_literate(file.path()) {
        code = literate::extract_code(&code, base)?.into();
    } else if code.starts_with("#!") {
        code.to_mut().replace_range(..2, "--");
    }
    let mut pragmas = pragmas::read(&code, base)?;
    if pragmas.extensions.conditional_compilation || file.macros.is_for_all_files {
        code = conditional::select_lines(&code, base, &file.macros)?.into();
        pragmas = pragmas::read(&code, base)?;
    }
    Ok((code, pragmas))
}

/// Each line with its line break, and its span without.
fn lines_with_spans(text: &str, base: u32) -> impl Iterator<Item = (&str, Span)> {
    text.split_inclusive('\n').scan(base, |next, line| {
        let start = *next;
        *next += line.len() as u32;
        Some((line, Span { start, end: start + line.trim_end_matches('\n').len() as u32 }))
    })
}

/// Appends a blank line with as many bytes as the given one.
fn push_blank(code: &mut String, line: &str) {
    code.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
}
