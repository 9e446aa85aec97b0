//! The solver for finite domains: variables, the propagators that narrow their domains, and labelling.

mod agenda;
mod counting;
mod cumulative;
mod different;
mod domains;
mod element;
mod equal;
mod labelling;
mod linear;
mod matching;
mod posting;
mod product;
mod table;

pub(crate) use domains::{Interval, LIMIT, UNBOUNDED, Variable, clamped};
pub(crate) use labelling::{Order, Plan, Progress, Selection, Split, Turn};
pub(crate) use linear::Comparison;
pub(crate) use posting::{Constraint, Relation};

use super::{Pace, Setback, Solved};
use agenda::{Cost, Interest};
use domains::Domains;
use labelling::Labelling;

/// The solver tells its [`Pace`] of so much work at a time.
const STRETCH: usize = 1 << 14;

/// A variable plus a constant. It has no domain of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct View {
    pub variable: Variable,
    pub offset: i64,
}

impl View {
    pub fn of(variable: Variable) -> View {
        View { variable, offset: 0 }
    }

    pub fn constant(value: i64) -> Solved<View> {
        View::of(Variable::ZERO).plus(value)
    }

    pub fn plus(self, more: i64) -> Solved<View> {
        Ok(View { offset: within_limit(i128::from(self.offset) + i128::from(more))?, ..self })
    }

    /// The same view in a solver that has absorbed this one's variables after so many of its own.
    pub fn absorbed(self, earlier: usize) -> View {
        let is_constant = self.variable == Variable::ZERO;
        if is_constant { self } else { View { variable: Variable(self.variable.0 + earlier as u32 - 1), ..self } }
    }
}

pub(crate) fn within_limit(number: i128) -> Solved<i64> {
    if number.abs() <= LIMIT.into() { Ok(number as i64) } else { Err(Setback::TooLarge) }
}

/// How a run of a propagator has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Another run would change nothing.
    Settled,
    /// It must run again if it has changed a domain.
    Unsure,
    /// Its constraint holds whatever values are left.
    Entailed,
}

/// Removes values that belong to no solution of one constraint. It must fail if its variables are all fixed and break that.
trait Propagator: Send {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome>;

    /// Whether its constraint plainly says that these two differ.
    fn separates(&self, _one: View, _other: View) -> bool {
        false
    }
}

struct Posted {
    propagator: Box<dyn Propagator>,
    cost: Cost,
    /// About how many words a run reads.
    work: u32,
}

/// When its owner is fixed, `other` loses that value plus `offset`. Most constraints of a puzzle are of this kind, and it needs
/// no place in a queue.
#[derive(Clone, Copy)]
struct Exclusion {
    other: Variable,
    offset: i64,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    domains: domains::Mark,
    agenda: agenda::Mark,
    propagators: usize,
    excluding: usize,
    constraints: usize,
    labellings: usize,
    model_words: usize,
}

pub(crate) struct Solver {
    domains: Domains,
    propagators: Vec<Posted>,
    exclusions: Vec<Vec<Exclusion>>,
    /// The owner of each exclusion, oldest first.
    excluding: Vec<Variable>,
    /// How many of the fixed variables have had their exclusions applied.
    applied: usize,
    /// All that has been posted, so that another solver can absorb it.
    constraints: Vec<Constraint>,
    labellings: Vec<Labelling>,
    model_words: usize,
}

impl Solver {
    pub fn new() -> Solver {
        let mut solver = Solver {
            domains: Domains::default(),
            propagators: Vec::new(),
            exclusions: Vec::new(),
            excluding: Vec::new(),
            applied: 0,
            constraints: Vec::new(),
            labellings: Vec::new(),
            model_words: 0,
        };
        let zero = solver.new_variable();
        solver.domains.assign(zero, 0).expect("a new variable has every value");
        solver
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            domains: self.domains.mark(),
            agenda: self.domains.agenda.mark(),
            propagators: self.propagators.len(),
            excluding: self.excluding.len(),
            constraints: self.constraints.len(),
            labellings: self.labellings.len(),
            model_words: self.model_words,
        }
    }

    /// Goes back to a mark that has `depth` others below it.
    pub fn undo(&mut self, mark: &Mark, depth: usize) {
        self.domains.undo(mark.domains, depth as u32);
        self.domains.agenda.undo(mark.agenda);
        for owner in self.excluding.drain(mark.excluding..) {
            self.exclusions[owner.index()].pop();
        }
        self.exclusions.truncate(self.domains.count());
        self.applied = self.applied.min(self.domains.fixed.len());
        self.propagators.truncate(mark.propagators);
        self.constraints.truncate(mark.constraints);
        self.labellings.truncate(mark.labellings);
        self.model_words = mark.model_words;
    }

    /// About how much memory it takes.
    pub fn words(&self) -> usize {
        self.domains.words() + self.model_words
    }

    pub fn new_variable(&mut self) -> Variable {
        self.exclusions.push(Vec::new());
        self.domains.new_variable()
    }

    /// The variables with one value left, in the order in which they came to that.
    pub fn fixed(&self) -> &[Variable] {
        &self.domains.fixed
    }

    pub fn value(&self, view: View) -> Option<i64> {
        let domain = self.domains.of(view.variable);
        domain.is_fixed().then_some(domain.min + view.offset)
    }

    /// The unbroken runs of a view's values. An end that has no bound is at [`UNBOUNDED`].
    pub fn runs(&self, view: View) -> impl Iterator<Item = Interval> {
        let moved = move |end: i64| if end.abs() == UNBOUNDED { end } else { end + view.offset };
        self.domains.runs(view.variable).map(move |run| Interval { min: moved(run.min), max: moved(run.max) })
    }

    /// Keeps the values of a view between these two, which are [`clamped`].
    pub fn restrict(&mut self, view: View, min: i64, max: i64) -> Solved {
        let [min, max] = [min, max].map(|end| clamped((end - view.offset).into()));
        self.domains.restrict(view.variable, min, max)
    }

    fn add(&mut self, propagator: Box<dyn Propagator>, cost: Cost, work: usize, interests: &[(Variable, Interest)]) {
        self.domains.agenda.add_propagator(cost, interests);
        self.propagators.push(Posted { propagator, cost, work: u32::try_from(work).unwrap_or(u32::MAX) });
    }

    /// Runs the propagators that are due, until none is.
    pub fn propagate(&mut self, pace: &mut dyn Pace) -> Solved {
        let mut work = 0;
        let outcome = self.run_agenda(&mut work, pace);
        self.domains.drift = 0;
        pace.spend(work).and(outcome)
    }

    #[inline(always)]
    fn run_agenda(&mut self, work: &mut usize, pace: &mut dyn Pace) -> Solved {
        let domains = &mut self.domains;
        loop {
            while let Some(&variable) = domains.fixed.get(self.applied) {
                self.applied += 1;
                let (value, exclusions) = (domains.of(variable).min, &self.exclusions[variable.index()]);
                *work += exclusions.len();
                for &Exclusion { other, offset } in exclusions {
                    domains.remove(other, value + offset)?;
                }
            }
            let Some(number) = domains.agenda.next() else { return Ok(()) };
            let (posted, changes) = (&mut self.propagators[number as usize], domains.changes);
            *work += posted.work as usize;
            match posted.propagator.run(domains) {
                Ok(Outcome::Entailed) => domains.agenda.retire(number),
                Ok(Outcome::Unsure) if domains.changes != changes => domains.agenda.repeat(number, posted.cost),
                Ok(Outcome::Settled | Outcome::Unsure) => domains.agenda.rest(number),
                Err(setback) => {
                    domains.agenda.rest(number);
                    return Err(setback);
                }
            }
            if *work >= STRETCH {
                pace.spend(std::mem::take(work))?;
            }
        }
    }

    /// Takes in all that another solver knows. Gives the number to pass to [`View::absorbed`].
    pub fn absorb(&mut self, other: &Solver) -> Solved<usize> {
        let earlier = self.domains.count();
        for original in (1..other.domains.count() as u32).map(Variable) {
            let copy = self.new_variable();
            self.domains.keep_only(copy, &other.domains.runs(original).collect::<Vec<_>>())?;
        }
        for Constraint { relation, operands } in &other.constraints {
            let operands = operands.iter().map(|view| view.absorbed(earlier)).collect();
            self.post(Constraint { relation: relation.clone(), operands })?;
        }
        Ok(earlier)
    }
}
