//! Code that tells an observer which branch of one of the user's choices it is in, for a picture of the search.

use super::Lowering;
use super::call_tree::Report;
use super::calls::Operand;
use crate::syntax::Span;
use tadka_core::{Expr, Place, Rep};

/// The most characters of a label.
const LONGEST: usize = 40;

impl Lowering<'_> {
    fn labels_here(&self) -> bool {
        self.labels_branches && !self.current.is_library
    }

    fn labelled(&mut self, label: &str, branch: Expr, place: Place) -> Expr {
        let label = super::text(&String::from_iter(label.chars().take(LONGEST)));
        self.block(|this, steps| {
            let report = this.observation(Report::Branch, label, &[], place, steps);
            this.force(report, Rep::Evaluated, place, steps);
            branch
        })
    }

    /// Labels a branch with the lines of its rules, which are given by their positions among those that are being matched.
    pub(super) fn branch_of_rules(&mut self, positions: &[usize], branch: Expr, place: Place) -> Expr {
        if !self.labels_here() {
            return branch;
        }
        let spans = positions.iter().filter_map(|&position| self.current.matched_rules.get(position));
        let line = |span: &Span| Some(self.session.sources.file(*span)?.line(span.start).to_string());
        let mut lines = Vec::from_iter(spans.take(LONGEST).filter_map(line));
        lines.dedup();
        match lines.len() {
            0 => branch,
            count => {
                self.labelled(&format!("line{} {}", if count > 1 { "s" } else { "" }, lines.join(", ")), branch, place)
            }
        }
    }

    /// Code that evaluates an operand of `?`, labelled with its source. In `a ? b ? c`, only the three have labels.
    pub(super) fn branch_of_operand(&mut self, operand: Operand<'_>, place: Place) -> Expr {
        let span = if let Operand::Expr(expr, _) = operand { expr.span } else { Span::NONE };
        match self.evaluation(operand) {
            branch if !self.labels_here() || matches!(branch, Expr::Choice(..)) => branch,
            branch => {
                let words = Vec::from_iter(self.session.sources.text(span).split_whitespace().take(LONGEST));
                self.labelled(&words.join(" "), branch, place)
            }
        }
    }
}
