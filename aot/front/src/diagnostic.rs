//! Errors and warnings.
//!
//! A pass makes a diagnostic from spans alone. Before it leaves the crate, [`Diagnostic::locate`] gives it its files.

use crate::syntax::{SourceFile, SourceMap, Span};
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
    message: String,
    /// The first is the place of the fault.
    labels: Vec<Label>,
    notes: Vec<String>,
    helps: Vec<String>,
    /// Names the mistake. Of those in a file that have the same, only the first is shown.
    cause: Option<String>,
}

#[derive(Clone, Debug)]
struct Label {
    span: Span,
    text: String,
    file: Option<Arc<SourceFile>>,
}

impl Diagnostic {
    fn new(severity: Severity, span: Span, message: String) -> Diagnostic {
        let labels = vec![Label { span, text: String::new(), file: None }];
        Diagnostic(Box::new(Contents { severity, message, labels, notes: Vec::new(), helps: Vec::new(), cause: None }))
    }

    /// An error with no place.
    pub fn plain(message: &str) -> Diagnostic {
        Diagnostic::error(Span::NONE, message)
    }

    pub(crate) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message.into())
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, span, message.into())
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
        object["message"] = json!(self.0.message);
        object["related"] = self.0.labels[1..].iter().map(Label::to_json).collect();
        object["notes"] = json!(self.0.notes);
        object["helps"] = json!(self.0.helps);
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

    fn to_json(&self) -> Value {
        let file = self.file.as_deref();
        json!({
            "file": file.map(SourceFile::path),
            "line": file.map(|file| file.line(self.span.start)),
            "column": file.map(|file| file.column(self.span.start)),
            "end_line": file.map(|file| file.line(self.span.end)),
            "end_column": file.map(|file| file.column(self.span.end)),
            "label": Some(&self.text).filter(|text| !text.is_empty()),
        })
    }
}

/// The renderer passes notes through as they are, and a control character in one would reach the terminal.
fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}
