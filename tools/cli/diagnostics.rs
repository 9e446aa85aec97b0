//! The compiler's errors and warnings on standard error.

use crate::messages::{Failure, Status, has_color, say};
use clap::ValueEnum;
use tadka_aot::{Diagnostic, Severity};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(diagnostics: Vec<Diagnostic>) -> Failure {
        Failure { status: Status::Refused, text: render(&diagnostics, MessageFormat::Human) }
    }
}

pub fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity() == Severity::Error
}

pub fn show(diagnostics: &[Diagnostic], format: MessageFormat) {
    if !diagnostics.is_empty() {
        say(&render(diagnostics, format));
    }
}

fn render(diagnostics: &[Diagnostic], format: MessageFormat) -> String {
    let color = has_color();
    let for_reader = |diagnostic: &Diagnostic| diagnostic.render(color).trim_end_matches('\n').to_owned();
    match format {
        MessageFormat::Human => Vec::from_iter(diagnostics.iter().map(for_reader)).join("\n\n"),
        MessageFormat::Json => Vec::from_iter(diagnostics.iter().map(Diagnostic::to_json)).join("\n"),
    }
}
