//! Leaving out the type errors that follow from another.
//!
//! # Note [One mistake, one error]
//! A definition with an unknown name gets no type errors, since it may not have been read as it was meant. After a first
//! type error, a definition reports a further mismatch only in another rule or statement and between other types, and it
//! reports no missing instance. A caller's errors are dropped if they go away once the signatures of the faulty functions
//! are forgotten.

use super::Inference;
use super::mismatch::Reason;
use crate::Diagnostic;
use crate::types::{Node, Type};

/// What a definition has reported.
#[derive(Default)]
pub(super) struct Faults {
    /// Whether no further error is wanted.
    is_silent: bool,
    has_any: bool,
    /// Whether the rule or statement at hand has one.
    is_in_faulty_part: bool,
    /// The heads of the types that did not fit.
    clashes: Vec<[Type; 2]>,
}

impl Faults {
    pub(super) fn after_errors(has_errors: bool) -> Faults {
        Faults { is_silent: has_errors, ..Faults::default() }
    }
}

impl Inference<'_> {
    /// Checks a rule, a statement or a condition, which can have a mistake of its own.
    pub(super) fn separately(&mut self, check: impl FnOnce(&mut Self)) {
        let outer = self.faults.is_in_faulty_part;
        check(self);
        self.faults.is_in_faulty_part = outer;
    }

    pub(super) fn report(&mut self, error: Diagnostic) {
        let is_wanted = !self.faults.is_silent && !self.faults.is_in_faulty_part;
        self.report_if(is_wanted, error);
    }

    /// Reports that two types do not fit.
    pub(super) fn report_clash(&mut self, error: Diagnostic, found: Type, expected: Type, reason: Reason) {
        let types = &self.session.types;
        let head = |ty| if let Node::Variable(_) = types.node(types.head(ty)) { Type::STAR } else { types.head(ty) };
        let (found, expected) = (head(found), head(expected));
        if self.faults.clashes.contains(&[found, expected]) {
            return self.report_if(false, error);
        }
        self.faults.clashes.push([found, expected]);
        // A wrong signature shows the other way round where the function calls itself.
        if matches!(reason, Reason::Result(_) | Reason::Pattern) {
            self.faults.clashes.push([expected, found]);
        }
        self.report(error);
    }

    /// Reports a predicate that cannot be solved.
    pub(super) fn report_unsolved(&mut self, error: Diagnostic) {
        self.report_if(!self.faults.is_silent && !self.faults.has_any, error);
    }

    fn report_if(&mut self, is_wanted: bool, error: Diagnostic) {
        (self.is_damaged, self.faults.has_any, self.faults.is_in_faulty_part) = (true, true, true);
        if is_wanted {
            self.faults.is_silent = self.suspect.is_some();
            self.session.report(self.suspect.take().unwrap_or(error));
        }
    }
}
