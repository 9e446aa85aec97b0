//! Errors and warnings.
//!
//! A pass makes a diagnostic from spans alone. Before it leaves the crate, [`Diagnostic::locate`] gives it its files.

mod codes;

pub use codes::Code;

use crate::syntax::{Place, SourceFile, SourceMap, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::{Value, json};
use std::sync::Arc;

/// A marked span that covers more lines than this is cut to its first.
const MOST_MARKED_LINES: u32 = 6;

/// A line with more bytes than this is named but not shown.
const LONGEST_SHOWN_LINE: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    severity: Severity,
    code: Option<Code>,
    message: String,
    /// The first is the place of the fault.
    labels: Vec<Label>,
    notes: Vec<String>,
    helps: Vec<String>,
    /// Names the mistake. Of those in a file that have the same, only the first is shown.
    cause: Option<String>,
    /// In the file of the fault.
    fixes: Vec<Repair>,
    /// See Note [Gaps].
    is_follow_on: bool,
}

/// A change to a file that may mend a fault.
#[derive(Clone, Debug)]
pub(crate) struct Repair {
    pub title: String,
    pub span: Span,
    pub text: String,
}

/// The same for other tools.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

/// New text for a place. Its lines end in `\n`, whatever those of the file do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Repair {
    pub fn in_file(&self, file: &SourceFile) -> Fix {
        Fix { title: self.title.clone(), edits: vec![Edit { place: file.place(self.span), text: self.text.clone() }] }
    }

    fn to_json(&self, file: &SourceFile) -> Value {
        let mut edit = span_to_json(Some(file), self.span);
        edit["text"] = json!(self.text);
        json!({ "title": self.title, "edits": [edit] })
    }
}

#[derive(Clone, Debug)]
struct Label {
    span: Span,
    text: String,
    file: Option<Arc<SourceFile>>,
}

impl Diagnostic {
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(span, message).with_code(code)
    }

    /// An error with no place.
    pub fn plain(message: &str) -> Diagnostic {
        Diagnostic::error(Span::NONE, message)
    }

    /// An error with no code, which is not about the text of a Curry module.
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Contents {
            severity: Severity::Error,
            code: None,
            message: message.into(),
            labels: vec![Label { span, text: String::new(), file: None }],
            notes: Vec::new(),
            helps: Vec::new(),
            cause: None,
            fixes: Vec::new(),
            is_follow_on: false,
        }))
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(span, message).into_warning()
    }

    pub(crate) fn with_code(mut self, code: Code) -> Diagnostic {
        self.0.code = Some(code);
        self
    }

    pub(crate) fn repaired_by(mut self, fixes: impl IntoIterator<Item = Repair>) -> Diagnostic {
        self.0.fixes.extend(fixes);
        self
    }

    /// Keeps an error from the user if another one may have caused it.
    pub(crate) fn follow_on_if(mut self, may_follow: bool) -> Diagnostic {
        self.0.is_follow_on |= may_follow;
        self
    }

    pub(crate) fn is_follow_on(&self) -> bool {
        self.0.is_follow_on
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.labels.iter().map(|label| label.span)
    }

    /// Sets the words under the place of the fault.
    pub(crate) fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.labels[0].text = text.into();
        self
    }

    /// Marks a further place, in any file.
    pub(crate) fn also(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.0.labels.push(Label { span, text: text.into(), file: None });
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.notes.push(text.into());
        self
    }

    /// Adds advice on how to mend the fault.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.0.helps.push(text.into());
        self
    }

    pub(crate) fn caused_by(mut self, cause: impl Into<String>) -> Diagnostic {
        self.0.cause = Some(cause.into());
        self
    }

    pub(crate) fn cause(&self) -> Option<&str> {
        self.0.cause.as_deref()
    }

    pub(crate) fn into_warning(mut self) -> Diagnostic {
        self.0.severity = Severity::Warning;
        self
    }

    pub(crate) fn span(&self) -> Span {
        self.0.labels[0].span
    }

    /// Finds the file of each span.
    pub(crate) fn locate(mut self, sources: &SourceMap) -> Diagnostic {
        for label in &mut self.0.labels {
            label.file = sources.file(label.span).cloned();
        }
        self
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    pub fn code(&self) -> Option<Code> {
        self.0.code
    }

    /// The place of the fault, if it has one.
    pub fn place(&self) -> Option<Place> {
        self.0.labels[0].place()
    }

    /// The further places that are marked, each with its words.
    pub fn related(&self) -> Vec<(Place, String)> {
        self.0.labels[1..].iter().filter_map(|label| Some((label.place()?, label.text.clone()))).collect()
    }

    pub fn fixes(&self) -> Vec<Fix> {
        let file = self.0.labels[0].file.iter();
        file.flat_map(|file| self.0.fixes.iter().map(|fix| fix.in_file(file))).collect()
    }

    /// The text for a reader who has the source in view.
    pub fn summary(&self) -> String {
        let Contents { message, labels, notes, helps, .. } = &*self.0;
        let mut lines = vec![message.clone()];
        lines.extend(Some(labels[0].text.clone()).filter(|label| !label.is_empty()));
        lines.extend(notes.iter().map(|note| format!("note: {note}")));
        lines.extend(helps.iter().map(|help| format!("help: {help}")));
        printable(&lines.join("\n"))
    }

    /// The text for a reader, with no newline at its end.
    pub fn render(&self, color: bool) -> String {
        let level = match self.0.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(self.0.message.as_str()));
        let mut files: Vec<&Arc<SourceFile>> = Vec::new();
        for file in self.0.labels.iter().filter_map(|label| label.file.as_ref()) {
            if !files.iter().any(|earlier| Arc::ptr_eq(earlier, file)) {
                files.push(file);
                group = self.with_snippet(group, file);
            }
        }
        group = group.elements(self.0.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        group = group.elements(self.0.helps.iter().map(|help| Level::HELP.message(printable(help))));
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }

    fn with_snippet<'a>(&'a self, group: Group<'a>, file: &'a Arc<SourceFile>) -> Group<'a> {
        let in_file = |label: &&Label| label.file.as_ref().is_some_and(|own| Arc::ptr_eq(own, file));
        let labels: Vec<&Label> = self.0.labels.iter().filter(in_file).collect();
        let lines = || labels.iter().map(|label| label.marked_lines(file));
        let first = lines().map(|(first, _)| first).min().unwrap_or(1);
        let last = lines().map(|(_, last)| last).max().unwrap_or(1);
        if lines().flat_map(|(first, last)| first..=last).any(|line| file.line_range(line).len() > LONGEST_SHOWN_LINE) {
            let start = labels[0].span.start;
            let origin =
                Origin::path(file.path()).line(file.line(start) as usize).char_column(file.column(start) as usize);
            let said = labels.iter().filter(|label| !label.text.is_empty());
            return group.element(origin).elements(said.map(|label| Level::NOTE.message(printable(&label.text))));
        }
        let shown = file.line_range(first).start..file.line_range(last).end;
        let mut snippet = Snippet::source(&file.text()[shown.clone()]).line_start(first as usize).path(file.path());
        for label in labels {
            let start = file.position(label.span.start);
            let end = file.position(label.span.end).min(file.line_range(label.marked_lines(file).1).end).max(start);
            let primary = std::ptr::eq(label, &self.0.labels[0]);
            let kind = if primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
            snippet = snippet.annotation(kind.span(start - shown.start..end - shown.start).label(text));
        }
        group.element(snippet)
    }

    /// One line of JSON, with no newline at its end.
    pub fn to_json(&self) -> String {
        let mut object = self.0.labels[0].to_json();
        object["severity"] = json!(if self.0.severity == Severity::Error { "error" } else { "warning" });
        object["code"] = json!(self.0.code.map(Code::name));
        object["message"] = json!(self.0.message);
        object["related"] = self.0.labels[1..].iter().map(Label::to_json).collect();
        object["notes"] = json!(self.0.notes);
        object["helps"] = json!(self.0.helps);
        let file = self.0.labels[0].file.iter();
        object["fixes"] = file.flat_map(|file| self.0.fixes.iter().map(|fix| fix.to_json(file))).collect();
        object["rendered"] = json!(self.render(false));
        object.to_string()
    }
}

impl Label {
    fn marked_lines(&self, file: &SourceFile) -> (u32, u32) {
        let first = file.line(self.span.start);
        let last = file.line(self.span.end.saturating_sub(1).max(self.span.start));
        (first, if last - first < MOST_MARKED_LINES { last } else { first })
    }

    fn place(&self) -> Option<Place> {
        self.file.as_ref().map(|file| file.place(self.span))
    }

    fn to_json(&self) -> Value {
        let mut object = span_to_json(self.file.as_deref(), self.span);
        object["label"] = json!(Some(&self.text).filter(|text| !text.is_empty()));
        object
    }
}

fn span_to_json(file: Option<&SourceFile>, span: Span) -> Value {
    json!({
        "file": file.map(SourceFile::path),
        "line": file.map(|file| file.line(span.start)),
        "column": file.map(|file| file.column(span.start)),
        "end_line": file.map(|file| file.line(span.end)),
        "end_column": file.map(|file| file.column(span.end)),
    })
}

/// The renderer passes notes through as they are, and a control character in one would reach the terminal.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}
