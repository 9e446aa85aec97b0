//! Pattern matching: by every rule that matches, as functions and `fcase` do, or by the first, as `case` does.
//!
//! Both only ever divide the rows, so each right side is lowered once and the code is linear in the patterns.

use super::{Lowering, Step, wrap};
use crate::entities::ConstructorId;
use crate::matching::{self, Branch, Head, Subjects};
use crate::session::Session;
use crate::tree::{self, LocalId, PatternKind};
use tadka_core::{self as core, Alt, Atom, Expr, Join, Label, Pattern, Place, Rep};

/// What happens when nothing matches.
#[derive(Clone, Copy)]
pub(super) enum Fallback {
    Fail(Place),
    Jump(Label),
    /// Goes to code that reports the mismatch and fails.
    Report(Label),
}

/// Lowers the right side of a row, given by its position.
type RightSides<'f, 's> = &'f mut dyn FnMut(&mut Lowering<'s>, usize, Fallback) -> Expr;

type Table<'t> = matching::Table<'t, Atom>;
type Row<'t> = matching::Row<'t, Atom>;

impl Subjects for Lowering<'_> {
    type Subject = Atom;

    fn session(&self) -> &Session {
        self.session
    }

    fn bind(&mut self, local: LocalId, subject: &Atom) {
        self.current.atoms.insert(local, subject.clone());
    }

    fn field(&mut self, pattern: Option<&tree::Pattern>) -> Atom {
        Atom::Var(match pattern {
            Some(pattern) => self.parameter_for(pattern),
            None => self.temporary(Rep::Any),
        })
    }

    fn is_erased(&self, constructor: ConstructorId) -> bool {
        Lowering::is_erased(self, constructor)
    }
}

impl<'s> Lowering<'s> {
    /// Whether matching the pattern evaluates its subject.
    pub(super) fn is_demanding(&self, pattern: &tree::Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Constructor(id, parts) if self.is_erased(*id) => self.is_demanding(&parts[0]),
            PatternKind::As(_, inner) => self.is_demanding(inner),
            kind => matches!(kind, PatternKind::Literal(..) | PatternKind::Constructor(..) | PatternKind::List(_)),
        }
    }

    /// Divides rows that all test one column.
    fn divide<'t>(&mut self, table: Table<'t>, column: usize) -> Vec<(Pattern, Table<'t>)> {
        let branches = table.divide(column, self);
        let with_pattern = |Branch { head, fields, table }: Branch<'t, Atom>| match head {
            Head::Constructor(id) => {
                (Pattern::Con(self.constructor(id), fields.iter().filter_map(Atom::var).collect()), table)
            }
            Head::Literal(literal) => (Pattern::Literal(literal), table),
        };
        branches.into_iter().map(with_pattern).collect()
    }

    fn matched(&mut self, row: Row<'_>, fallback: Fallback, right_sides: RightSides<'_, 's>) -> Expr {
        let parts = row.lazy.iter().flat_map(|(pattern, subject)| self.lazy_match(pattern, subject));
        let steps = parts.map(|(var, part)| Step::Let(var, part)).collect();
        wrap(steps, right_sides(self, row.position, fallback))
    }

    pub(super) fn every_match<'t>(
        &mut self,
        subjects: &[Atom],
        rows: impl IntoIterator<Item = &'t [tree::Pattern]>,
        fallback: Fallback,
        place: Place,
        right_sides: RightSides<'_, 's>,
    ) -> Expr {
        let table = Table::new(subjects, rows, self);
        self.flexible(table, fallback, place, right_sides)
    }

    fn flexible(
        &mut self,
        table: Table<'_>,
        fallback: Fallback,
        place: Place,
        right_sides: RightSides<'_, 's>,
    ) -> Expr {
        let choice = |second, first| Expr::choice(first, second, place);
        let table = table.without_idle_columns();
        if table.subjects.is_empty() {
            let is_choice = table.rows.len() > 1;
            self.current.has_overlap |= is_choice;
            let body = |row: Row<'_>| {
                let (position, body) = (row.position, self.matched(row, fallback, right_sides));
                if is_choice { self.branch_of_rules(&[position], body, place) } else { body }
            };
            let bodies: Vec<Expr> = table.rows.into_iter().map(body).collect();
            return bodies.into_iter().rev().reduce(choice).unwrap_or(Expr::Fail(place));
        }
        let column = table.demanded_column();
        let (subject, (testing, others)) = (table.subjects[column].clone(), table.partition(column));
        let positions =
            |rows: &[Row<'_>]| Vec::from_iter(rows.iter().filter(|_| self.labels_branches).map(|row| row.position));
        let (first_rules, second_rules) = (positions(&testing.rows), positions(&others.rows));
        let branches = self.divide(testing, column);
        let alt = |(pattern, branch)| Alt { pattern, body: self.flexible(branch, fallback, place, right_sides) };
        let alts: Vec<Alt> = branches.into_iter().map(alt).collect();
        let default = self.default_for(&alts, fallback);
        let switch = self.switch(Expr::Atom(subject), true, alts, default, place);
        if others.rows.is_empty() {
            return switch;
        }
        self.current.has_overlap = true;
        let second = self.flexible(others, fallback, place, right_sides);
        choice(self.branch_of_rules(&second_rules, second, place), self.branch_of_rules(&first_rules, switch, place))
    }

    pub(super) fn first_match<'t>(
        &mut self,
        subjects: &[Atom],
        rows: impl IntoIterator<Item = &'t [tree::Pattern]>,
        fallback: Fallback,
        place: Place,
        right_sides: RightSides<'_, 's>,
    ) -> Expr {
        let table = Table::new(subjects, rows, self);
        self.rigid(table, fallback, place, right_sides)
    }

    pub(super) fn fall_back(&mut self, fallback: Fallback) -> Expr {
        match fallback {
            Fallback::Fail(place) => Expr::Fail(place),
            Fallback::Jump(label) | Fallback::Report(label) => {
                self.current.used_labels.insert(label);
                Expr::Jump(label, Vec::new())
            }
        }
    }

    /// Cuts the rows into runs that all test the first column or all do not. Each run falls back on the next.
    fn rigid(&mut self, table: Table<'_>, fallback: Fallback, place: Place, right_sides: RightSides<'_, 's>) -> Expr {
        let Table { subjects, rows } = table.without_idle_columns();
        let mut rows = rows.into_iter().peekable();
        let mut earlier: Option<(Label, Expr)> = None;
        while let Some(first) = rows.next() {
            let tests = |row: &Row<'_>| (!subjects.is_empty()).then(|| row.tests(0));
            let (sort, mut run) = (tests(&first), vec![first]);
            run.extend(std::iter::from_fn(|| rows.next_if(|row| sort.is_some() && tests(row) == sort)));
            let label = rows.peek().map(|_| self.program.variables.fresh_label());
            let (next, mut run) =
                (label.map_or(fallback, Fallback::Jump), Table { subjects: subjects.clone(), rows: run });
            let mut code = match sort {
                None => self.matched(run.rows.remove(0), next, right_sides),
                Some(false) => self.rigid(run, next, place, right_sides),
                Some(true) => self.rigid_switch(run, next, place, right_sides),
            };
            if let Some((label, body)) = earlier.take() {
                code = Expr::Join(Box::new(Join { label, params: Vec::new(), target: code, body }));
            }
            match label.filter(|label| self.current.used_labels.contains(label)) {
                Some(label) => earlier = Some((label, code)),
                None => return code,
            }
        }
        self.fall_back(fallback)
    }

    fn rigid_switch(
        &mut self,
        table: Table<'_>,
        fallback: Fallback,
        place: Place,
        right_sides: RightSides<'_, 's>,
    ) -> Expr {
        let scrutinee = Expr::Atom(table.subjects[0].clone());
        let branches = self.divide(table, 0);
        let alt = |(pattern, branch)| Alt { pattern, body: self.rigid(branch, fallback, place, right_sides) };
        let alts: Vec<Alt> = branches.into_iter().map(alt).collect();
        let default = self.default_for(&alts, fallback);
        self.switch(scrutinee, false, alts, default, place)
    }

    fn default_for(&mut self, alts: &[Alt], fallback: Fallback) -> Option<Expr> {
        let family_size = |con: core::ConId| self.program[self.program[con].owner].constructors.len();
        let is_exhaustive = matches!(alts[0].pattern, Pattern::Con(con, _) if family_size(con) == alts.len());
        (!is_exhaustive && !matches!(fallback, Fallback::Fail(_))).then(|| self.fall_back(fallback))
    }
}
