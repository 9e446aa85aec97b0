//! Changes to a module's text that mend an error. Each keeps the layout, and the `>` of a literate file.

use crate::diagnostic::Repair;
use crate::entities::{Definition, ModuleId, TypeEntity, Typing, Value, ValueEntity, ValueId, ValueRole};
use crate::modules::{Imported, Namespace};
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, ImportList, Name};
use crate::syntax::{SourceFile, Span, Symbol, is_literate};
use crate::tooling::prefix;
use crate::types::{Scheme, TypePrinter};

/// Where a module's imports are written.
#[derive(Default)]
pub struct ImportPlaces {
    header_end: Span,
    body_start: Span,
    written: Vec<WrittenImport>,
}

struct WrittenImport {
    module: Symbol,
    qualifier: Symbol,
    span: Span,
    has_list: bool,
}

impl ImportPlaces {
    pub fn of(ast: &ast::Module) -> ImportPlaces {
        let written = ast.imports.iter().filter(|import| import.span != Span::NONE).map(|import| WrittenImport {
            module: import.module.symbol,
            qualifier: import.alias.unwrap_or(import.module).symbol,
            span: import.span,
            has_list: matches!(import.list, ImportList::Only(_)),
        });
        ImportPlaces { header_end: ast.header_end, body_start: ast.body_start, written: written.collect() }
    }

    /// Some place in the module's file.
    pub fn inside(&self) -> Span {
        self.body_start
    }

    /// Whether an import with this qualifier is written, though its module may not exist.
    pub fn has(&self, qualifier: Symbol) -> bool {
        self.written.iter().any(|import| import.qualifier == qualifier)
    }
}

/// What a new line starts with, for its text to stand in the column of an offset.
fn margin(file: &SourceFile, offset: u32) -> String {
    let line = file.line_before(offset);
    let (track, code) = line.split_at(usize::from(is_literate(file.path()) && line.starts_with('>')));
    track.chars().chain(code.chars().map(|character| if character == '\t' { '\t' } else { ' ' })).collect()
}

fn starts_line(file: &SourceFile, offset: u32) -> bool {
    margin(file, offset) == file.line_before(offset)
}

/// Where to add a line after some code: behind the comment that ends its line, if there is one.
fn end_of_line(file: &SourceFile, offset: u32) -> Span {
    let rest = file.line_after(offset);
    let is_comment = rest.trim_start().starts_with("--") || rest.trim_start().is_empty();
    Span::at(if is_comment { offset + rest.len() as u32 } else { offset })
}

/// The start of the line of an offset, or of the comments just above it.
fn start_of_paragraph(file: &SourceFile, offset: u32) -> Span {
    let is_comment = |line: &u32| file.text()[file.line_range(*line)].trim_start_matches(['>', ' ']).starts_with("--");
    let line = file.line(offset);
    Span::at(file.start() + file.line_range((1..line).rev().take_while(is_comment).last().unwrap_or(line)).start as u32)
}

impl Session {
    /// Adds a whole import declaration after the others.
    pub fn add_import(&self, module: ModuleId, import: &str) -> Option<Repair> {
        let ImportPlaces { header_end, body_start, written } = &self[module].import_places;
        let file = self.sources.file(*body_start).filter(|file| starts_line(file, body_start.start))?;
        let margin = margin(file, body_start.start);
        let blank = margin.trim_end();
        let (span, text) = match written.last() {
            Some(last) => (end_of_line(file, last.span.end), format!("\n{margin}{import}")),
            None if *header_end != Span::NONE => {
                (end_of_line(file, header_end.end), format!("\n{blank}\n{margin}{import}"))
            }
            None => (start_of_paragraph(file, body_start.start), format!("{margin}{import}\n{blank}\n")),
        };
        Some(Repair { title: format!("Add `{import}`"), span, text })
    }

    /// Adds a name to the list of an import whose module exports it.
    pub fn extend_import(
        &self,
        module: ModuleId,
        import: &Imported,
        name: Name,
        namespace: Namespace,
    ) -> Option<Repair> {
        let source = &self[import.module];
        let is_it =
            |one: &&WrittenImport| one.has_list && one.module == source.name && one.qualifier == import.qualifier;
        let written =
            self[module].import_places.written.iter().find(is_it).filter(|_| import.answers_to(name.qualifier))?;
        let owner = match (namespace, source.exports.values.get(&name.symbol)) {
            (Namespace::Values, Some(&ValueEntity::Constructor(id))) => Some(self[id].owner),
            (Namespace::Values, Some(&ValueEntity::Value(id))) if let ValueRole::Field(owner) = self[id].role => {
                Some(owner)
            }
            _ => None,
        };
        let item = match owner.filter(|&id| source.exports.types.get(&self[id].name) == Some(&TypeEntity::Type(id))) {
            Some(owner) => format!("{} ({})", self[owner].name, prefix(name.symbol)),
            None => prefix(name.symbol),
        };
        let before = self.sources.text(written.span).strip_suffix(')')?;
        let list = before.trim_end();
        // The last line of the list may end in a comment.
        let list = if list.lines().next_back()?.contains("--") || list.ends_with("\n>") { before } else { list };
        let separator = if list.ends_with('(') { "" } else { ", " };
        let (span, text) = (Span::at(written.span.start + list.len() as u32), format!("{separator}{item}"));
        Some(Repair { title: format!("Import `{}` from `{}`", name.symbol, source.name), span, text })
    }

    /// Puts another name in the place of one, inside its parentheses or backquotes.
    pub fn respell(&self, written: Name, meant: Name) -> Option<Repair> {
        let old = written.to_string();
        let start = written.span.start + self.sources.text(written.span).find(&old)? as u32;
        let span = Span { start, end: start + old.len() as u32 };
        let repair = Repair { title: format!("Write `{meant}`"), span, text: meant.to_string() };
        (written.symbol.is_operator() == meant.symbol.is_operator()).then_some(repair)
    }

    /// Adds `names free` to the `where` of a top-level rule.
    pub fn declare_free(&self, rule: &ast::Rule, names: &str) -> Option<Repair> {
        let (file, text) = (self.sources.file(rule.span)?, self.sources.text(rule.span));
        let title = format!("Add `where {names} free`");
        let first = match rule.right.locals.first() {
            Some(Declaration::Rule(first)) => first.span.start,
            Some(Declaration::Signature { names: others, .. }) => others[0].span.start,
            Some(Declaration::Free(others)) => {
                return Some(Repair {
                    title,
                    span: Span::at(others[others.len() - 1].span.end),
                    text: format!(", {names}"),
                });
            }
            Some(_) => return None,
            None if text.split_whitespace().next_back() == Some("where") => {
                return Some(Repair { title, span: Span::at(rule.span.end), text: format!(" {names} free") });
            }
            None => {
                // A `where` that is indented as far as a block would belong to the block's last item.
                let margin = margin(file, rule.span.start);
                let code = text.lines().skip(1).filter_map(|line| line.strip_prefix(&margin));
                let depths =
                    code.filter(|line| !line.trim().is_empty()).map(|line| line.len() - line.trim_start().len());
                let has_block = text.split_whitespace().any(|word| matches!(word, "of" | "do" | "let"));
                let depth = depths.min().filter(|_| has_block).map_or(2, |least| least.saturating_sub(1).min(2));
                let text = format!("\n{margin}{}where {names} free", " ".repeat(depth));
                return Some(Repair { title, span: end_of_line(file, rule.span.end), text });
            }
        };
        let has_braces = file.text()[..file.position(first)].trim_end().ends_with('{');
        let separator = if has_braces { "; ".into() } else { format!("\n{}", margin(file, first)) };
        Some(Repair { title, span: Span::at(first), text: format!("{names} free{separator}") })
    }

    /// Writes the inferred type of a top-level function above its first rule.
    pub fn add_signature(&self, id: ValueId) -> Option<Repair> {
        let Value {
            name,
            module,
            role: ValueRole::Function,
            typing: Typing::Polymorphic(scheme),
            definition: Definition::Checked(function),
            ..
        } = &self[id]
        else {
            return None;
        };
        let start = function.span.start;
        let file =
            self.sources.file(function.span).filter(|file| scheme.span == Span::NONE && starts_line(file, start))?;
        let ty = TypePrinter::as_source(self, *module, &scheme.variables, |printer| {
            printer.context(&scheme.context) + &printer.show(scheme.body)
        })?;
        let signature = format!("{} :: {ty}", prefix(*name));
        Some(Repair {
            title: format!("Add `{signature}`"),
            span: Span::at(start),
            text: format!("{signature}\n{}", margin(file, start)),
        })
    }

    /// Gives the signature of a scheme the context that the scheme now has, which includes the `added` constraint.
    pub fn restate_context(&self, module: ModuleId, scheme: &Scheme, added: &str) -> Option<Repair> {
        let file = self.sources.file(scheme.span)?;
        let before = &file.text()[..file.position(scheme.span.start)];
        let colons = before
            .trim_end_matches(|character: char| character.is_whitespace() || character == '(')
            .strip_suffix("::")?;
        let start = file.start() + before[colons.len()..].find('(').map_or(before.len(), |at| colons.len() + at) as u32;
        let context =
            TypePrinter::as_source(self, module, &scheme.variables, |printer| printer.context(&scheme.context))?;
        let (span, text) = match self.sources.text(scheme.span).find("=>") {
            Some(arrow) => (Span { start, end: scheme.span.start + arrow as u32 + 2 }, context.trim_end().into()),
            None => (Span::at(start), context),
        };
        Some(Repair { title: format!("Add the constraint `{added}`"), span, text })
    }
}
