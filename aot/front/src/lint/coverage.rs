//! Which values a list of rules or alternatives misses, and which it matches twice.
//!
//! The values are split by one position after another until no pattern tells them apart. That can take exponential
//! time, so the work has a budget, linear in the number of rules. What was found before it ran out still holds.

use crate::entities::ConstructorId;
use crate::session::Session;
use crate::syntax::ast::Literal;
use crate::tree::{Body, Expr, ExprKind, Pattern, PatternKind, Rule};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

const MOST_EXAMPLES: usize = 4;
const BUDGET_FOR_EACH_ROW: usize = 40;
const LEAST_BUDGET: usize = 30_000;

/// The most positions that are looked at on one path.
const MOST_POSITIONS: usize = 500;

pub struct Row<'a> {
    pub patterns: &'a [Pattern],
    /// Whether later rows are tried after this one has matched.
    pub may_decline: bool,
}

impl<'a> Row<'a> {
    pub fn of(session: &Session, rule: &'a Rule) -> Row<'a> {
        let always_holds = |(guard, _): &(Expr, Expr)| match guard.kind {
            ExprKind::Global(id, _) => id == session.prelude_value("otherwise"),
            ExprKind::Constructor(id) => session[id].name == "True",
            _ => false,
        };
        let may_decline = matches!(&rule.body, Body::Guarded(guards) if !guards.iter().any(always_holds));
        Row { patterns: &rule.patterns, may_decline }
    }
}

#[derive(Default)]
pub struct Coverage {
    /// Patterns, as text, for some of the values that no row matches.
    pub missing: Vec<String>,
    /// The first two rows that were found to match one value.
    pub overlap: Option<(usize, usize)>,
    /// The rows that earlier ones leave nothing to.
    pub unreachable: Vec<usize>,
    /// Whether the budget has sufficed, so that nothing more is missing or overlaps.
    pub is_complete: bool,
}

/// A pattern, or a part of one that has no node of its own.
#[derive(Clone, Copy)]
enum Part<'a> {
    Any,
    Pattern(&'a Pattern),
    List(&'a [Pattern]),
    String(&'a [u32]),
    Char(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head<'a> {
    Constructor(ConstructorId),
    Int(&'a IBig),
    Float(u64),
    Char(u32),
}

impl<'a> Part<'a> {
    /// What the part demands of a value, and the parts for that value's fields.
    fn split(self) -> Option<(Head<'a>, Vec<Part<'a>>)> {
        let cons = |first, rest| Some((Head::Constructor(ConstructorId::CONS), vec![first, rest]));
        match self {
            Part::Any => None,
            Part::List([]) | Part::String([]) => Some((Head::Constructor(ConstructorId::NIL), Vec::new())),
            Part::List([first, rest @ ..]) => cons(Part::Pattern(first), Part::List(rest)),
            Part::String([first, rest @ ..]) => cons(Part::Char(*first), Part::String(rest)),
            Part::Char(code) => Some((Head::Char(code), Vec::new())),
            Part::Pattern(pattern) => match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Lazy(_) | PatternKind::Error(_) => None,
                PatternKind::As(_, inner) => Part::Pattern(inner).split(),
                PatternKind::List(elements) => Part::List(elements).split(),
                PatternKind::Constructor(id, fields) => {
                    Some((Head::Constructor(*id), fields.iter().map(Part::Pattern).collect()))
                }
                PatternKind::Literal(Literal::String(codes), _) => Part::String(codes).split(),
                PatternKind::Literal(Literal::Char(code), _) => Part::Char(*code).split(),
                PatternKind::Literal(Literal::Int(value), _) => Some((Head::Int(value), Vec::new())),
                PatternKind::Literal(Literal::Float(value), _) => Some((Head::Float(value.to_bits()), Vec::new())),
            },
        }
    }
}

/// A row that may still match, with the parts that are left, the next one last.
#[derive(Clone)]
struct Candidate<'a> {
    row: usize,
    parts: Vec<Part<'a>>,
}

struct OutOfBudget;

struct Analysis<'a> {
    session: &'a Session,
    rows: &'a [Row<'a>],
    budget: usize,
    /// What is known of the value, in prefix order. `None` stands for anything that the rows do not name.
    path: Vec<Option<Head<'a>>>,
    reached: Vec<bool>,
    coverage: Coverage,
}

/// There must be a row, and all must be equally long.
pub fn analyze(session: &Session, rows: &[Row]) -> Coverage {
    let candidates = rows.iter().enumerate().map(|(row, Row { patterns, .. })| Candidate {
        row,
        parts: patterns.iter().rev().map(Part::Pattern).collect(),
    });
    let budget = LEAST_BUDGET + BUDGET_FOR_EACH_ROW * rows.len();
    let reached = vec![false; rows.len()];
    let mut analysis = Analysis { session, rows, budget, path: Vec::new(), reached, coverage: Coverage::default() };
    if analysis.explore(candidates.collect()).is_ok() {
        analysis.coverage.is_complete = true;
        analysis.coverage.unreachable = (0..rows.len()).filter(|&row| !analysis.reached[row]).collect();
    }
    analysis.coverage
}

impl<'a> Analysis<'a> {
    fn spend(&mut self, amount: usize) -> Result<(), OutOfBudget> {
        self.budget =
            self.budget.checked_sub(amount).filter(|_| self.path.len() < MOST_POSITIONS).ok_or(OutOfBudget)?;
        Ok(())
    }

    fn explore(&mut self, candidates: Vec<Candidate<'a>>) -> Result<(), OutOfBudget> {
        if candidates.first().is_none_or(|first| first.parts.is_empty()) {
            self.conclude(&candidates);
            return Ok(());
        }
        let mut groups: Vec<(Head, usize, Vec<Candidate>)> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut indifferent = Vec::new();
        for mut candidate in candidates {
            self.spend(1)?;
            let Some((head, fields)) = candidate.parts.pop().and_then(Part::split) else {
                indifferent.push(candidate);
                continue;
            };
            let position = *positions.entry(head).or_insert_with(|| {
                groups.push((head, fields.len(), Vec::new()));
                groups.len() - 1
            });
            candidate.parts.extend(fields.into_iter().rev());
            groups[position].2.push(candidate);
        }
        let others = match groups.first() {
            Some(&(Head::Constructor(id), ..)) => {
                let siblings =
                    self.session[self.session[id].owner].constructors.iter().map(|&id| Head::Constructor(id));
                let wanted = if indifferent.is_empty() { MOST_EXAMPLES } else { 1 };
                siblings.filter(|head| !positions.contains_key(head)).take(wanted).map(Some).collect()
            }
            _ => vec![None],
        };
        for (head, arity, mut group) in groups {
            for candidate in &indifferent {
                self.spend(1 + candidate.parts.len() + arity)?;
                let parts = candidate.parts.iter().copied().chain(std::iter::repeat_n(Part::Any, arity)).collect();
                group.push(Candidate { row: candidate.row, parts });
            }
            group.sort_by_key(|candidate| candidate.row);
            self.explore_with(&[Some(head)], group)?;
        }
        for head in others {
            let mut known = vec![head];
            known.resize(1 + self.arity(head), None);
            self.explore_with(&known, std::mem::take(&mut indifferent))?;
        }
        Ok(())
    }

    fn explore_with(&mut self, known: &[Option<Head<'a>>], candidates: Vec<Candidate<'a>>) -> Result<(), OutOfBudget> {
        self.path.extend(known);
        self.explore(candidates)?;
        self.path.truncate(self.path.len() - known.len());
        Ok(())
    }

    fn arity(&self, head: Option<Head>) -> usize {
        if let Some(Head::Constructor(id)) = head { self.session[id].arity } else { 0 }
    }

    /// Notes that exactly these rows match the values on the path.
    fn conclude(&mut self, matching: &[Candidate]) {
        if matching.is_empty() && self.coverage.missing.len() < MOST_EXAMPLES {
            let (mut path, width) = (self.path.iter().copied(), self.rows[0].patterns.len());
            let patterns: Vec<String> = (0..width).map(|_| self.text(&mut path, true)).collect();
            self.coverage.missing.push(patterns.join(" "));
        }
        if let [first, second, ..] = matching {
            self.coverage.overlap.get_or_insert((first.row, second.row));
        }
        for candidate in matching {
            self.reached[candidate.row] = true;
            if !self.rows[candidate.row].may_decline {
                break;
            }
        }
    }

    /// The next pattern on a path.
    fn text(&self, path: &mut dyn Iterator<Item = Option<Head<'a>>>, as_argument: bool) -> String {
        let id = match path.next().flatten() {
            None => return "_".into(),
            Some(Head::Int(value)) if *value < IBig::ZERO => return format!("({value})"),
            Some(Head::Int(value)) => return value.to_string(),
            Some(Head::Float(bits)) => return format!("{:?}", f64::from_bits(bits)),
            Some(Head::Char(code)) => {
                return char::from_u32(code)
                    .filter(char::is_ascii_graphic)
                    .map_or(format!("'\\{code}'"), |plain| format!("{plain:?}"));
            }
            Some(Head::Constructor(id)) => id,
        };
        let constructor = &self.session[id];
        let (name, is_tuple) = (constructor.name, self.session[constructor.owner].tuple_size().is_some());
        let fields: Vec<String> = (0..constructor.arity).map(|_| self.text(path, !is_tuple)).collect();
        let text = match &fields[..] {
            _ if is_tuple => return format!("({})", fields.join(", ")),
            [] => return name.to_string(),
            [left, right] if name.is_operator() => format!("{left} {name} {right}"),
            _ => format!("{name} {}", fields.join(" ")),
        };
        if as_argument { format!("({text})") } else { text }
    }
}
