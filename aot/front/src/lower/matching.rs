//! Pattern matching: by every rule that matches, as functions and `fcase` do, or by the first, as `case` does.
//!
//! Both only ever divide the rows, so each right side is lowered once and the code is linear in the patterns.

use super::expressions::constant;
use super::{Lowering, Step, wrap};
use crate::entities::ConstructorId;
use crate::syntax::ast::Literal;
use crate::tree::{self, PatternKind};
use rustc_hash::FxHashMap;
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

/// A pattern, or the rest of a list or a string.
#[derive(Clone, Copy)]
enum Part<'t> {
    Pattern(&'t tree::Pattern),
    List(&'t [tree::Pattern]),
    Text(&'t [u32]),
    Char(u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Constructor(ConstructorId),
    Literal(core::Literal),
}

/// What a row asks of one value, if it asks anything.
type Cell<'t> = Option<(Head, Vec<Part<'t>>)>;

struct Row<'t> {
    position: usize,
    cells: Vec<Cell<'t>>,
    lazy: Vec<(&'t tree::Pattern, Atom)>,
}

/// Each row has a cell for each subject.
struct Table<'t> {
    subjects: Vec<Atom>,
    rows: Vec<Row<'t>>,
}

impl Table<'_> {
    fn without_idle_columns(mut self) -> Self {
        let is_tested = |column: usize| self.rows.iter().any(|row| row.cells[column].is_some());
        let tested: Vec<bool> = (0..self.subjects.len()).map(is_tested).collect();
        if tested.contains(&false) {
            keep(&mut self.subjects, &tested);
            self.rows.iter_mut().for_each(|row| keep(&mut row.cells, &tested));
        }
        self
    }
}

fn keep<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&true));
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

    /// Binds the variables at the top of a part, and gives the test that remains.
    fn cell<'t>(&mut self, part: Part<'t>, subject: &Atom, lazy: &mut Vec<(&'t tree::Pattern, Atom)>) -> Cell<'t> {
        let cons = |head, tail| Some((Head::Constructor(ConstructorId::CONS), vec![head, tail]));
        let pattern = match part {
            Part::List([]) | Part::Text([]) => return Some((Head::Constructor(ConstructorId::NIL), Vec::new())),
            Part::List([first, rest @ ..]) => return cons(Part::Pattern(first), Part::List(rest)),
            Part::Text([first, rest @ ..]) => return cons(Part::Char(*first), Part::Text(rest)),
            Part::Char(code) => return Some((Head::Literal(core::Literal::Char(code)), Vec::new())),
            Part::Pattern(pattern) => pattern,
        };
        if let PatternKind::Variable(local) | PatternKind::As(local, _) = pattern.kind {
            self.current.atoms.insert(local, subject.clone());
        }
        let inner = match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Error(_) => return None,
            PatternKind::Lazy(inner) => {
                lazy.push((inner, subject.clone()));
                return None;
            }
            PatternKind::As(_, inner) => Part::Pattern(inner),
            PatternKind::List(elements) => Part::List(elements),
            PatternKind::Literal(Literal::String(text), _) => Part::Text(text),
            PatternKind::Literal(literal, ty) => {
                let ty = ty.and_then(|ty| self.session.types.head_constructor(ty));
                let Atom::Literal(literal) = constant(literal, ty == Some(self.session.known().float)) else {
                    unreachable!("only the empty string is no literal of Core")
                };
                return Some((Head::Literal(literal), Vec::new()));
            }
            PatternKind::Constructor(id, parts) if self.is_erased(*id) => Part::Pattern(&parts[0]),
            PatternKind::Constructor(id, parts) => {
                return Some((Head::Constructor(*id), parts.iter().map(Part::Pattern).collect()));
            }
        };
        self.cell(inner, subject, lazy)
    }

    fn table<'t>(&mut self, subjects: &[Atom], rows: impl IntoIterator<Item = &'t [tree::Pattern]>) -> Table<'t> {
        let row = |(position, patterns): (usize, &'t [tree::Pattern])| {
            let mut lazy = Vec::new();
            let cell = |(pattern, subject)| self.cell(Part::Pattern(pattern), subject, &mut lazy);
            Row { position, cells: patterns.iter().zip(subjects).map(cell).collect(), lazy }
        };
        Table { subjects: subjects.to_vec(), rows: rows.into_iter().enumerate().map(row).collect() }
    }

    /// Divides rows that all test one column by what they find there, in the order of first appearance.
    fn divide<'t>(&mut self, table: Table<'t>, column: usize) -> Vec<(Pattern, Table<'t>)> {
        let (mut branches, mut positions) = (Vec::new(), FxHashMap::default());
        for mut row in table.rows {
            let (head, parts) = row.cells[column].take().expect("each row tests the column");
            let position = *positions.entry(head).or_insert_with_key(|head| {
                let var = |part: &Part<'_>| match part {
                    Part::Pattern(pattern) => self.parameter_for(pattern),
                    _ => self.temporary(Rep::Any),
                };
                let fields: Vec<core::Var> = parts.iter().map(var).collect();
                let mut subjects = table.subjects.clone();
                subjects.splice(column..=column, super::atoms(&fields));
                let pattern = match head {
                    Head::Constructor(id) => Pattern::Con(self.constructor(*id), fields),
                    Head::Literal(literal) => Pattern::Literal(literal.clone()),
                };
                branches.push((pattern, Table { subjects, rows: Vec::new() }));
                branches.len() - 1
            });
            let (_, branch) = &mut branches[position];
            let fields = parts.into_iter().zip(&branch.subjects[column..]);
            let cells: Vec<Cell<'t>> = fields.map(|(part, field)| self.cell(part, field, &mut row.lazy)).collect();
            row.cells.splice(column..=column, cells);
            branch.rows.push(row);
        }
        branches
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
        let table = self.table(subjects, rows);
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
        let Table { subjects, rows } = table.without_idle_columns();
        if subjects.is_empty() {
            let is_choice = rows.len() > 1;
            self.current.has_overlap |= is_choice;
            let body = |row: Row<'_>| {
                let (position, body) = (row.position, self.matched(row, fallback, right_sides));
                if is_choice { self.branch_of_rules(&[position], body, place) } else { body }
            };
            let bodies: Vec<Expr> = rows.into_iter().map(body).collect();
            return bodies.into_iter().rev().reduce(choice).unwrap_or(Expr::Fail(place));
        }
        let column =
            (0..subjects.len()).find(|&column| rows.iter().all(|row| row.cells[column].is_some())).unwrap_or(0);
        let (testing, others): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.cells[column].is_some());
        let positions =
            |rows: &[Row<'_>]| Vec::from_iter(rows.iter().filter(|_| self.labels_branches).map(|row| row.position));
        let (first_rules, second_rules) = (positions(&testing), positions(&others));
        let branches = self.divide(Table { subjects: subjects.clone(), rows: testing }, column);
        let alt = |(pattern, branch)| Alt { pattern, body: self.flexible(branch, fallback, place, right_sides) };
        let alts: Vec<Alt> = branches.into_iter().map(alt).collect();
        let default = self.default_for(&alts, fallback);
        let switch = self.switch(Expr::Atom(subjects[column].clone()), true, alts, default, place);
        if others.is_empty() {
            return switch;
        }
        self.current.has_overlap = true;
        let second = self.flexible(Table { subjects, rows: others }, fallback, place, right_sides);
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
        let table = self.table(subjects, rows);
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
            let tests = |row: &Row<'_>| row.cells.first().map(Option::is_some);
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
