//! Case trees. FlatCurry has no default branch and no jump, so what follows a mismatch is written out wherever one can happen.

use super::Writer;
use super::globals::Entity;
use super::term::{Expr, ExprKind, Pattern, Var};
use crate::Diagnostic;
use crate::entities::{ConstructorId, TypeId, ValueRole};
use crate::matching::{Branch, Head, Row, Subjects, Table};
use crate::session::Session;
use crate::syntax::ast;
use crate::tree::{self, LocalId, PatternKind};
use tadka_core::Literal;

/// The most right sides that one definition may be written out to.
pub(super) const MOST_RIGHT_SIDES: usize = 1_000_000;

/// Gives what follows if no guard of a row holds.
pub(super) type Otherwise<'f, 's> = &'f mut dyn FnMut(&mut Writer<'s>, RightSides<'_, 's>) -> Expr;

/// Writes the right side of a row, given by its position.
pub(super) trait Rows<'s> {
    fn right_side(&mut self, writer: &mut Writer<'s>, position: usize, otherwise: Otherwise<'_, 's>) -> Expr;
}

pub(super) type RightSides<'f, 's> = &'f mut dyn Rows<'s>;

/// Right sides that have no guards.
pub(super) struct Unguarded<F>(pub F);

impl<'s, F: FnMut(&mut Writer<'s>, usize) -> Expr> Rows<'s> for Unguarded<F> {
    fn right_side(&mut self, writer: &mut Writer<'s>, position: usize, _: Otherwise<'_, 's>) -> Expr {
        self.0(writer, position)
    }
}

/// Adds to a table whether its strings are compared whole.
struct Matching<'w, 's> {
    writer: &'w mut Writer<'s>,
    keeps_strings: bool,
}

impl Subjects for Matching<'_, '_> {
    type Subject = Var;

    fn session(&self) -> &Session {
        self.writer.session
    }

    fn bind(&mut self, local: LocalId, subject: &Var) {
        self.writer.locals.insert(local, *subject);
    }

    fn field(&mut self, _: Option<&tree::Pattern>) -> Var {
        self.writer.fresh()
    }

    fn is_erased(&self, _: ConstructorId) -> bool {
        false
    }

    fn keeps_strings(&self) -> bool {
        self.keeps_strings
    }
}

fn has_list(pattern: &tree::Pattern) -> bool {
    match &pattern.kind {
        PatternKind::List(_) | PatternKind::Constructor(ConstructorId::NIL | ConstructorId::CONS, _) => true,
        PatternKind::Literal(ast::Literal::String(text), _) => text.is_empty(),
        PatternKind::Constructor(_, parts) => parts.iter().any(has_list),
        PatternKind::As(_, inner) => has_list(inner),
        _ => false,
    }
}

impl<'s> Writer<'s> {
    pub(super) fn matching(
        &mut self,
        subjects: &[Var],
        rows: &[&[tree::Pattern]],
        flexible: bool,
        right_sides: RightSides<'_, 's>,
    ) -> Expr {
        let keeps_strings =
            !flexible && !rows.iter().copied().flatten().any(has_list) && self.session.prelude_defines("eqString");
        let table = Table::new(subjects, rows.iter().copied(), &mut Matching { writer: self, keeps_strings });
        if flexible {
            self.every_match(table, right_sides)
        } else {
            self.first_match(table, keeps_strings, right_sides)
        }
    }

    /// Matches rigidly. `result` is told whether the pattern has matched.
    pub(super) fn match_or_else(
        &mut self,
        subject: Var,
        pattern: &tree::Pattern,
        result: &mut dyn FnMut(&mut Self, bool) -> Expr,
    ) -> Expr {
        let any = tree::Pattern { kind: PatternKind::Wildcard, span: pattern.span };
        let rows = [pattern, &any].map(std::slice::from_ref);
        self.matching(&[subject], &rows, false, &mut Unguarded(|this: &mut Self, row| result(this, row == 0)))
    }

    fn matched(&mut self, row: Row<'_, Var>, right_sides: RightSides<'_, 's>, otherwise: Otherwise<'_, 's>) -> Expr {
        self.right_sides += 1;
        let mut bindings = Vec::new();
        row.lazy.iter().for_each(|&(pattern, subject)| self.select_variables(pattern, subject, &mut bindings));
        right_sides.right_side(self, row.position, otherwise).with_bindings(bindings)
    }

    fn every_match(&mut self, table: Table<'_, Var>, right_sides: RightSides<'_, 's>) -> Expr {
        let table = table.without_idle_columns();
        if table.subjects.is_empty() {
            let body = |row| self.matched(row, right_sides, &mut |this, _| this.failed());
            return table.rows.into_iter().map(body).reduce(Expr::or).expect("a table has a row");
        }
        let column = table.demanded_column();
        let (subject, (testing, others)) = (table.subjects[column], table.partition(column));
        let branches = testing.divide(column, &mut Matching { writer: self, keeps_strings: false });
        let case = self.switch(true, subject, branches, &mut |this, table| match table {
            Some(table) => this.every_match(table, right_sides),
            None => this.failed(),
        });
        if others.rows.is_empty() { case } else { Expr::or(case, self.every_match(others, right_sides)) }
    }

    fn first_match(&mut self, mut table: Table<'_, Var>, keeps_strings: bool, right_sides: RightSides<'_, 's>) -> Expr {
        let Some(first) = table.rows.first().filter(|_| self.right_sides <= MOST_RIGHT_SIDES) else {
            return self.failed();
        };
        let Some(column) = first.first_test() else {
            let row = table.rows.remove(0);
            return self
                .matched(row, right_sides, &mut |this, rows| this.first_match(table.clone(), keeps_strings, rows));
        };
        let subject = table.subjects[column];
        let rows = table.rows.iter().filter(|row| !row.tests(column)).cloned().collect();
        let others = Table { subjects: table.subjects.clone(), rows };
        let branches = table.divide(column, &mut Matching { writer: self, keeps_strings });
        let is_text = matches!(branches[0].head, Head::Literal(Literal::String(_)));
        if matches!(branches[0].head, Head::Constructor(_)) || (others.rows.is_empty() && !is_text) {
            return self.switch(false, subject, branches, &mut |this, table| {
                this.first_match(table.unwrap_or_else(|| others.clone()), keeps_strings, right_sides)
            });
        }
        let mut tests = Vec::new();
        for Branch { head, table, .. } in branches {
            let Head::Literal(literal) = head else { unreachable!("the patterns of a column have one type") };
            tests.push((self.is_equal(subject, literal), self.first_match(table, keeps_strings, right_sides)));
        }
        let last = self.first_match(others, keeps_strings, right_sides);
        tests.into_iter().rfold(last, |no, (test, yes)| self.branch(test, yes, no))
    }

    fn is_equal(&mut self, subject: Var, literal: Literal) -> Expr {
        let known = self.session.known();
        let ty = match literal {
            Literal::Int(_) => Some(known.int),
            Literal::Char(_) => Some(known.char),
            Literal::Float(_) | Literal::RawFloat(_) => Some(known.float),
            Literal::String(_) => None,
        };
        let operands = [subject.into(), ExprKind::Literal(literal).into()];
        let Some(ty) = ty else { return self.call_prelude("eqString", operands) };
        let ValueRole::Method(class, index) = self.session[self.session.prelude_value("==")].role else {
            unreachable!("each Prelude has this method")
        };
        let Some(instance) = self.session.instance_for(class, ty) else {
            let message = format!("the Prelude of the load path lacks the instance `Eq {}`", self.session[ty].name);
            self.session.report(Diagnostic::plain(&message));
            return self.failed();
        };
        self.call(Entity::Implementation(instance, index), operands)
    }

    /// A case with these branches, and then one for each other constructor of their type, for which `body` gets no table.
    fn switch<'t>(
        &mut self,
        flexible: bool,
        subject: Var,
        branches: Vec<Branch<'t, Var>>,
        body: &mut dyn FnMut(&mut Self, Option<Table<'t, Var>>) -> Expr,
    ) -> Expr {
        let (mut owner, mut present, mut written): (Option<TypeId>, _, _) = (None, Vec::new(), Vec::new());
        for Branch { head, fields, table } in branches {
            let pattern = match head {
                Head::Literal(literal) => Pattern::Literal(literal),
                Head::Constructor(id) => {
                    owner = Some(self.session[id].owner);
                    present.push(id);
                    Pattern::Constructor(self.global(Entity::Constructor(id)), fields)
                }
            };
            written.push((pattern, body(self, Some(table))));
        }
        present.sort_unstable();
        let all = owner.map_or(Vec::new(), |owner| self.session[owner].constructors.clone());
        for id in all.into_iter().filter(|id| present.binary_search(id).is_err()) {
            let fields = self.fresh_variables(self.session[id].arity);
            written.push((Pattern::Constructor(self.global(Entity::Constructor(id)), fields), body(self, None)));
        }
        Expr::case(flexible, subject.into(), written)
    }
}
