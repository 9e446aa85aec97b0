//! Tables of patterns, and how a test divides one. The lowerings to Core and to FlatCurry build their cases from these.

use crate::entities::ConstructorId;
use crate::session::Session;
use crate::syntax::ast::Literal;
use crate::tree::{LocalId, Pattern, PatternKind};
use rustc_hash::FxHashMap;
use tadka_core as core;

/// What a lowering adds to the tables: its own names for the values that are matched.
pub trait Subjects {
    type Subject: Clone;

    fn session(&self) -> &Session;

    /// From now on the variable stands for the subject.
    fn bind(&mut self, local: LocalId, subject: &Self::Subject);

    /// A new subject, for a field that has this pattern in the first row that looks at it.
    fn field(&mut self, pattern: Option<&Pattern>) -> Self::Subject;

    /// Whether a constructor is no test, as that of a newtype may be.
    fn is_erased(&self, constructor: ConstructorId) -> bool;

    /// Whether a string is one test, and not one for each of its cells and characters.
    fn keeps_strings(&self) -> bool {
        false
    }
}

/// A pattern, or the rest of a list or a string.
#[derive(Clone, Copy)]
enum Part<'t> {
    Pattern(&'t Pattern),
    List(&'t [Pattern]),
    Text(&'t [u32]),
    Char(u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(ConstructorId),
    Literal(core::Literal),
}

/// What a row asks of one value, if it asks anything.
type Cell<'t> = Option<(Head, Vec<Part<'t>>)>;

#[derive(Clone)]
pub struct Row<'t, Subject> {
    pub position: usize,
    cells: Vec<Cell<'t>>,
    /// The lazy patterns that it has met.
    pub lazy: Vec<(&'t Pattern, Subject)>,
}

/// Each row has a cell for each subject.
#[derive(Clone)]
pub struct Table<'t, Subject> {
    pub subjects: Vec<Subject>,
    pub rows: Vec<Row<'t, Subject>>,
}

/// The rows that are left once a subject is known to have a head, whose fields have taken its column.
pub struct Branch<'t, Subject> {
    pub head: Head,
    pub fields: Vec<Subject>,
    pub table: Table<'t, Subject>,
}

impl<'t, Subject: Clone> Row<'t, Subject> {
    pub fn tests(&self, column: usize) -> bool {
        self.cells[column].is_some()
    }

    pub fn first_test(&self) -> Option<usize> {
        self.cells.iter().position(Option::is_some)
    }

    /// Binds the variables at the top of a part, and gives the test that remains.
    fn cell(&mut self, part: Part<'t>, subject: &Subject, lowering: &mut impl Subjects<Subject = Subject>) -> Cell<'t> {
        let cons = |head, tail| Some((Head::Constructor(ConstructorId::CONS), vec![head, tail]));
        let literal = |literal| Some((Head::Literal(literal), Vec::new()));
        let pattern = match part {
            Part::List([]) | Part::Text([]) => return Some((Head::Constructor(ConstructorId::NIL), Vec::new())),
            Part::List([first, rest @ ..]) => return cons(Part::Pattern(first), Part::List(rest)),
            Part::Text([first, rest @ ..]) => return cons(Part::Char(*first), Part::Text(rest)),
            Part::Char(code) => return literal(core::Literal::Char(code)),
            Part::Pattern(pattern) => pattern,
        };
        if let PatternKind::Variable(local) | PatternKind::As(local, _) = pattern.kind {
            lowering.bind(local, subject);
        }
        let inner = match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Error(_) => return None,
            PatternKind::Lazy(inner) => {
                self.lazy.push((inner, subject.clone()));
                return None;
            }
            PatternKind::As(_, inner) => Part::Pattern(inner),
            PatternKind::List(elements) => Part::List(elements),
            PatternKind::Literal(Literal::String(text), _) if !lowering.keeps_strings() => Part::Text(text),
            PatternKind::Literal(written, ty) => {
                let session = lowering.session();
                let ty = ty.and_then(|ty| session.types.head_constructor(ty));
                return literal(value_of(written, ty == Some(session.known().float)));
            }
            PatternKind::Constructor(id, parts) if lowering.is_erased(*id) => Part::Pattern(&parts[0]),
            PatternKind::Constructor(id, parts) => {
                return Some((Head::Constructor(*id), parts.iter().map(Part::Pattern).collect()));
            }
        };
        self.cell(inner, subject, lowering)
    }
}

/// An integer may stand for a `Float`.
pub fn value_of(literal: &Literal, is_float: bool) -> core::Literal {
    match literal {
        Literal::Int(value) if is_float => core::Literal::Float(value.to_f64().value().to_bits()),
        Literal::Int(value) => core::Literal::Int(value.clone()),
        Literal::Float(value) => core::Literal::Float(value.to_bits()),
        Literal::Char(code) => core::Literal::Char(*code),
        Literal::String(text) => core::Literal::String(text.clone()),
    }
}

impl<'t, Subject: Clone> Table<'t, Subject> {
    pub fn new(
        subjects: &[Subject],
        rows: impl IntoIterator<Item = &'t [Pattern]>,
        lowering: &mut impl Subjects<Subject = Subject>,
    ) -> Self {
        let row = |(position, patterns): (usize, &'t [Pattern])| {
            let mut row = Row { position, cells: Vec::new(), lazy: Vec::new() };
            let cell = |(pattern, subject)| row.cell(Part::Pattern(pattern), subject, lowering);
            row.cells = patterns.iter().zip(subjects).map(cell).collect();
            row
        };
        Table { subjects: subjects.to_vec(), rows: rows.into_iter().enumerate().map(row).collect() }
    }

    pub fn without_idle_columns(mut self) -> Self {
        let is_tested = |column: usize| self.rows.iter().any(|row| row.tests(column));
        let tested: Vec<bool> = (0..self.subjects.len()).map(is_tested).collect();
        if tested.contains(&false) {
            keep(&mut self.subjects, &tested);
            self.rows.iter_mut().for_each(|row| keep(&mut row.cells, &tested));
        }
        self
    }

    /// The column that a function's rules test next: the first that all of them test, or else the first.
    pub fn demanded_column(&self) -> usize {
        (0..self.subjects.len()).find(|&column| self.rows.iter().all(|row| row.tests(column))).unwrap_or(0)
    }

    /// The rows that test a column, and the others.
    pub fn partition(self, column: usize) -> (Self, Self) {
        let (testing, others) = self.rows.into_iter().partition(|row| row.tests(column));
        (Table { subjects: self.subjects.clone(), rows: testing }, Table { subjects: self.subjects, rows: others })
    }

    /// Divides the rows by what they find in a column, in the order of first appearance. One that does not test it is in
    /// every branch.
    pub fn divide(self, column: usize, lowering: &mut impl Subjects<Subject = Subject>) -> Vec<Branch<'t, Subject>> {
        let (mut branches, mut positions) = (Vec::<Branch<'t, Subject>>::new(), FxHashMap::default());
        let mut indifferent: Vec<Row<'t, Subject>> = Vec::new();
        let widened = |row: &Row<'t, Subject>, fields: usize| {
            let mut row = row.clone();
            row.cells.splice(column..=column, vec![None; fields]);
            row
        };
        for mut row in self.rows {
            let Some((head, parts)) = row.cells[column].take() else {
                branches.iter_mut().for_each(|branch| branch.table.rows.push(widened(&row, branch.fields.len())));
                indifferent.push(row);
                continue;
            };
            let position = *positions.entry(head).or_insert_with_key(|head| {
                let field =
                    |part: &Part<'_>| lowering.field(if let Part::Pattern(it) = part { Some(it) } else { None });
                let (fields, mut subjects) = (Vec::from_iter(parts.iter().map(field)), self.subjects.clone());
                subjects.splice(column..=column, fields.iter().cloned());
                let rows = indifferent.iter().map(|row| widened(row, fields.len())).collect();
                branches.push(Branch { head: head.clone(), fields, table: Table { subjects, rows } });
                branches.len() - 1
            });
            let branch = &mut branches[position];
            let cells = parts.into_iter().zip(&branch.fields).map(|(part, field)| row.cell(part, field, lowering));
            let cells: Vec<Cell<'t>> = cells.collect();
            row.cells.splice(column..=column, cells);
            branch.table.rows.push(row);
        }
        branches
    }
}

fn keep<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&true));
}
