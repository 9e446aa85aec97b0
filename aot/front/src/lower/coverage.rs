//! Code that records which rules and guards a test has taken.

use super::calls::Operand;
use super::{Lowering, Step, wrap};
use crate::syntax::Span;
use tadka_core::{Expr, Place, Rep};

impl Lowering<'_> {
    /// The code for the right side at this place, after the mark for its branch if it has one.
    pub(super) fn covered(&mut self, right_side: Span, code: Expr) -> Expr {
        let Some(marks) = &self.session.marks else { return code };
        let (reporter, Some(position)) = (marks.reporter, marks.positions.get(&right_side)) else { return code };
        let (name, mut steps) = (Operand::Atom(super::text(&format!("#{position}"))), Vec::new());
        let mark = self.global(reporter, Vec::new(), vec![name], None, Place::NONE, &mut steps);
        steps.push(Step::Force(self.temporary(Rep::Evaluated), mark, Place::NONE));
        wrap(steps, code)
    }
}
