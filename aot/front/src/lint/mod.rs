//! Warnings about a module that has no errors.

pub mod coverage;
mod declarations;
mod rules;
mod scopes;

use crate::contracts::written_name;
use crate::entities::{Definition, ModuleId, ValueRole};
use crate::modules::Doubts;
use crate::session::Session;
use crate::{Code, Diagnostic};

/// Warnings past this number are only counted.
const MOST_WARNINGS: usize = 200;

struct Linter<'s> {
    session: &'s Session,
    module: ModuleId,
    switches: Vec<&'s str>,
    warnings: Vec<(Code, Diagnostic)>,
}

impl Linter<'_> {
    /// The last switch that concerns a kind decides.
    fn wants(&self, kind: Code) -> bool {
        let verdict = |&switch: &&str| match switch {
            "none" => Some(false),
            "all" => Some(true),
            _ if switch.strip_prefix("no-") == Some(kind.name()) => Some(false),
            _ => (switch == kind.name()).then_some(true),
        };
        self.switches.iter().rev().find_map(verdict).unwrap_or(true)
    }

    fn warn(&mut self, kind: Code, warning: Diagnostic) {
        if self.wants(kind) {
            self.warnings.push((kind, warning.with_code(kind)));
        }
    }
}

/// The warnings in source order. `about_text` are the parser's, and `switches` come before the module's own.
pub fn warnings(session: &Session, module: ModuleId, about_text: Doubts, switches: &[String]) -> Vec<Diagnostic> {
    if switches.last().is_some_and(|switch| switch == "none") {
        return Vec::new();
    }
    let switches = switches.iter().chain(&session[module].pragmas.warnings).map(String::as_str).collect();
    let mut linter = Linter { session, module, switches, warnings: Vec::new() };
    for warning in about_text.encoding {
        linter.warn(Code::Encoding, warning);
    }
    for lookalike in about_text.lookalikes {
        linter.warn(Code::Lookalikes, lookalike.into_warning());
    }
    linter.check_declarations();
    for warning in &session[module].contracts.warnings {
        linter.warn(Code::UncheckedContracts, warning.clone());
    }
    for id in session[module].declared.values().filter(|&id| !session.checks_contracts(id)) {
        let value = &session[id];
        let is_written = match value.role {
            ValueRole::Function | ValueRole::DefaultMethod(..) => true,
            ValueRole::InstanceMethod(instance, _) => session[instance].derived_for.is_none(),
            _ => false,
        };
        if let (Definition::Checked(function), true) = (&value.definition, is_written) {
            scopes::walk(&mut linter, written_name(session, id), function);
        }
    }
    let mut found = linter.warnings;
    found.sort_by_key(|(_, warning)| warning.span());
    let further = found.len().saturating_sub(MOST_WARNINGS);
    let mut explained = Vec::new();
    let mut explain = |(kind, warning): (Code, Diagnostic)| {
        if explained.contains(&kind) {
            return warning;
        }
        explained.push(kind);
        warning.note(format!("`-Wno-{}` turns this kind of warning off", kind.name()))
    };
    let mut shown: Vec<Diagnostic> = found.into_iter().take(MOST_WARNINGS).map(&mut explain).collect();
    if further > 0 {
        shown.push(Diagnostic::warning(crate::syntax::Span::NONE, format!("further warnings, not shown: {further}")));
    }
    shown
}
