//! Missing cases, and rules that overlap or cannot be reached.

use super::Linter;
use super::coverage::{Coverage, Row, analyze};
use crate::syntax::{Span, Symbol};
use crate::tree::{Function, Rule};
use crate::{Code, Diagnostic};

/// The patterns of a rule, or all of it if it has none.
fn head(rule: &Rule) -> Span {
    match &rule.patterns[..] {
        [] => rule.span,
        [only] => only.span,
        [first, .., last] => first.span.to(last.span),
    }
}

impl Linter<'_> {
    pub(super) fn check_function(&mut self, name: Symbol, function: &Function) {
        let coverage = self.cover(&function.rules);
        if !coverage.missing.is_empty() && function.default.is_none() {
            let prefix = if name.is_operator() { format!("({name}) ") } else { format!("{name} ") };
            let warning =
                Diagnostic::warning(head(&function.rules[0]), format!("`{name}` has no rule for some arguments"));
            self.warn(Code::IncompletePatterns, warning.note(examples(&prefix, &coverage.missing)));
        }
        self.check_overlap(&format!("two rules of `{name}`"), &function.rules, &coverage);
    }

    pub(super) fn check_case(&mut self, flexible: bool, scrutinee: Span, alternatives: &[Rule]) {
        let coverage = self.cover(alternatives);
        if !coverage.missing.is_empty() {
            let warning = Diagnostic::warning(scrutinee, "some values of this have no alternative");
            self.warn(Code::IncompletePatterns, warning.note(examples("", &coverage.missing)));
        }
        if flexible {
            return self.check_overlap("two alternatives of this `fcase`", alternatives, &coverage);
        }
        for &row in &coverage.unreachable {
            let warning = Diagnostic::warning(head(&alternatives[row]), "this alternative is never taken");
            self.warn(Code::Overlapping, warning.label("earlier ones match all that this does"));
        }
    }

    fn cover(&self, rules: &[Rule]) -> Coverage {
        analyze(self.session, &Vec::from_iter(rules.iter().map(|rule| Row::of(self.session, rule))))
    }

    fn check_overlap(&mut self, subject: &str, rules: &[Rule], coverage: &Coverage) {
        // A functional pattern has left only a variable, which would overlap with anything.
        let Some((first, second)) = coverage.overlap.filter(|_| rules.iter().all(|rule| rule.conditions.is_none()))
        else {
            return;
        };
        let warning = Diagnostic::warning(head(&rules[second]), format!("{subject} overlap, so both can give answers"))
            .also(head(&rules[first]), "this matches some of the same values")
            .note("unlike in Haskell, the later one applies even where the earlier one has matched")
            .help("to take only the first match, use `case`, or one rule with guards and `otherwise`");
        self.warn(Code::Overlapping, warning);
    }
}

fn examples(prefix: &str, missing: &[String]) -> String {
    let quoted: Vec<String> = missing.iter().map(|patterns| format!("`{prefix}{patterns}`")).collect();
    format!("not matched: {}", quoted.join(", "))
}
