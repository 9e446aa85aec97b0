//! Labelling: which variable to split next and where, and the bound of branch and bound. The library makes the choices.
//!
//! Each decision follows from the state of the branch alone, the random ones too, so a replayed path reaches the same state.
//! Only the best solution outlasts backtracking.

use super::domains::{Domain, Domains, Slot};
use super::{Solver, UNBOUNDED, View};
use crate::constraints::{Pace, Setback, Solved};

/// Ties go to the leftmost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selection {
    Leftmost,
    FewestValues,
    /// Among those with the fewest values.
    MostConstraints,
    LeastMin,
    GreatestMax,
    Random(i64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Up,
    Down,
    Random(i64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Split {
    /// One value, or else all others, after which any variable may be selected.
    Step,
    /// The same, but it stays with the variable.
    Enumerate,
    Bisect,
}

pub(crate) struct Plan {
    pub variables: Box<[View]>,
    pub selection: Selection,
    pub order: Order,
    pub split: Split,
    /// With whether it is to be least.
    pub objective: Option<(View, bool)>,
    /// It gets the number of choices on the way to a solution.
    pub tally: Option<View>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// A decision waits for its turn.
    Choice,
    Solution,
}

struct Best {
    cost: i64,
    /// Those of the variables, and then of the tally.
    values: Vec<i64>,
}

pub(super) struct Labelling {
    plan: Plan,
    /// The variables before this one are fixed.
    first_open: Slot,
    /// The last decision: the index of its variable, where the objective comes after the others, and the value.
    chosen: Slot,
    pivot: Slot,
    choices: Slot,
    best: Option<Best>,
}

/// A number below `count`, the same on every computer.
fn drawn(seed: i64, choices: i64, count: u64) -> u64 {
    let mut state = (seed as u64).wrapping_add((choices as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    for _ in 0..2 {
        state = (state ^ state >> 31).wrapping_mul(0xd6e8_feb8_6659_fd93);
    }
    ((u128::from(state) * u128::from(count)) >> u64::BITS) as u64
}

impl Labelling {
    /// The variable of a decision, with how to split it. An objective that is still open tries its best value first.
    fn subject(&self, index: usize) -> Option<(View, Order, Split)> {
        let of_objective = |(view, is_least)| (view, if is_least { Order::Up } else { Order::Down }, Split::Bisect);
        let variable = self.plan.variables.get(index).map(|&view| (view, self.plan.order, self.plan.split));
        variable.or(self.plan.objective.map(of_objective))
    }

    fn pivot(&self, domains: &Domains, view: View, order: Order, split: Split) -> i64 {
        let domain = domains.of(view.variable);
        match (split, order) {
            (Split::Bisect, _) => {
                let middle = (domain.min + domain.max + 2 * view.offset) / 2 - view.offset;
                middle.min(domain.max - 1)
            }
            (_, Order::Up) => domain.min,
            (_, Order::Down) => domain.max,
            (_, Order::Random(seed)) => {
                let mut rank = drawn(!seed, domains.read(self.choices), domain.size()) as i64;
                let mut values = domains.runs(view.variable).filter_map(|run| {
                    let value = run.min + rank;
                    rank -= run.max - run.min + 1;
                    (value <= run.max).then_some(value)
                });
                values.next().unwrap_or(domain.min)
            }
        }
    }
}

impl Solver {
    /// Gives the number of a new labelling.
    pub fn start_labelling(&mut self, plan: Plan) -> usize {
        self.model_words += 24 + 3 * plan.variables.len();
        let [first_open, chosen, pivot, choices] = [0, -1, 0, 0].map(|number| self.domains.new_slot(number));
        self.labellings.push(Labelling { plan, first_open, chosen, pivot, choices, best: None });
        self.labellings.len() - 1
    }

    pub fn has_labelling(&self, number: usize) -> bool {
        number < self.labellings.len()
    }

    pub fn is_optimizing(&self, number: usize) -> bool {
        self.labellings[number].plan.objective.is_some()
    }

    /// Takes one side of the last decision, and asks for a better solution than the best so far.
    pub fn take_turn(&mut self, number: usize, turn: Turn, pace: &mut dyn Pace) -> Solved {
        let (labelling, domains) = (&self.labellings[number], &mut self.domains);
        let decision = usize::try_from(domains.read(labelling.chosen)).ok().and_then(|index| labelling.subject(index));
        let (View { variable, .. }, order, split) = decision.ok_or(Setback::Failure)?;
        let pivot = domains.read(labelling.pivot);
        match (split, turn) {
            (Split::Bisect, _) if (turn == Turn::Left) == (order != Order::Down) => {
                domains.lower_max(variable, pivot)?
            }
            (Split::Bisect, _) => domains.raise_min(variable, pivot + 1)?,
            (_, Turn::Left) => domains.assign(variable, pivot)?,
            (_, Turn::Right) => domains.remove(variable, pivot)?,
        }
        domains.write(labelling.choices, domains.read(labelling.choices) + 1);
        match (labelling.plan.objective, &labelling.best) {
            (Some((view, true)), Some(best)) => domains.lower_max(view.variable, best.cost - view.offset - 1)?,
            (Some((view, false)), Some(best)) => domains.raise_min(view.variable, best.cost - view.offset + 1)?,
            _ => {}
        }
        self.propagate(pace)
    }

    /// Makes the next decision, if a variable is still open.
    pub fn decide(&mut self, number: usize, pace: &mut dyn Pace) -> Solved<Progress> {
        let (labelling, domains) = (&self.labellings[number], &mut self.domains);
        let (variables, mut first_open) = (&labelling.plan.variables, domains.read(labelling.first_open) as usize);
        while variables.get(first_open).is_some_and(|view| domains.of(view.variable).is_fixed()) {
            first_open += 1;
        }
        domains.write(labelling.first_open, first_open as i64);
        let index = self.select(labelling, first_open);
        let domains = &mut self.domains;
        let Some((view, order, split)) = labelling.subject(index).filter(|it| !domains.of(it.0.variable).is_fixed())
        else {
            if let Some(tally) = labelling.plan.tally {
                domains.assign(tally.variable, domains.read(labelling.choices) - tally.offset)?;
                self.propagate(pace)?;
            }
            return Ok(Progress::Solution);
        };
        let domain = domains.of(view.variable);
        let pivot = match order {
            _ if domain.is_finite() => labelling.pivot(domains, view, order, split),
            Order::Up if index == variables.len() && domain.min != -UNBOUNDED => domain.min,
            Order::Down if index == variables.len() && domain.max != UNBOUNDED => domain.max - 1,
            _ => return Err(Setback::Unbounded),
        };
        domains.write(labelling.chosen, index as i64);
        domains.write(labelling.pivot, pivot);
        Ok(Progress::Choice)
    }

    /// The index of the variable to split, or their number if all are fixed.
    fn select(&self, labelling: &Labelling, first_open: usize) -> usize {
        let (Plan { variables, selection, split, .. }, domains) = (&labelling.plan, &self.domains);
        let last = domains.read(labelling.chosen) as usize;
        if *split == Split::Enumerate && variables.get(last).is_some_and(|view| !domains.of(view.variable).is_fixed()) {
            return last;
        }
        let all = variables
            .iter()
            .enumerate()
            .skip(first_open)
            .map(|(index, &view)| (index, view, domains.of(view.variable)));
        let mut open = all.filter(|(_, _, domain)| !domain.is_fixed());
        let selected = match *selection {
            Selection::Leftmost => return first_open,
            Selection::FewestValues => with_fewest_values(open),
            Selection::MostConstraints => with_fewest_values(open.clone()).and_then(|(_, _, fewest)| {
                let tied = open.filter(|(_, _, domain)| domain.size() == fewest.size());
                tied.min_by_key(|&(_, view, _)| std::cmp::Reverse(self.constraints_on(view)))
            }),
            Selection::LeastMin => open.min_by_key(|(_, view, domain)| domain.min + view.offset),
            Selection::GreatestMax => open.min_by_key(|(_, view, domain)| -domain.max - view.offset),
            Selection::Random(seed) => {
                let rank = drawn(seed, domains.read(labelling.choices), open.clone().count() as u64);
                open.nth(rank as usize)
            }
        };
        selected.map_or(variables.len(), |(index, _, _)| index)
    }

    fn constraints_on(&self, view: View) -> usize {
        let exclusions = self.exclusions[view.variable.index()].iter();
        let open = exclusions.filter(|exclusion| !self.domains.of(exclusion.other).is_fixed());
        open.count() + self.domains.agenda.watchers(view.variable).count()
    }

    /// Keeps the present solution as the best, if it is better than that.
    pub fn record_solution(&mut self, number: usize) {
        let (Labelling { plan, best, .. }, domains) = (&mut self.labellings[number], &self.domains);
        let value = |view: &View| domains.of(view.variable).min + view.offset;
        let Some((cost, is_least)) = plan.objective.map(|(view, is_least)| (value(&view), is_least)) else { return };
        if best.as_ref().is_none_or(|best| if is_least { cost < best.cost } else { cost > best.cost }) {
            *best = Some(Best { cost, values: plan.variables.iter().chain(&plan.tally).map(value).collect() });
        }
    }

    /// Gives the objective its value in the best solution, and the variables too if `is_whole`.
    pub fn adopt_best(&mut self, number: usize, is_whole: bool, pace: &mut dyn Pace) -> Solved {
        let (Labelling { plan, best, .. }, domains) = (&mut self.labellings[number], &mut self.domains);
        let ((objective, _), best) = plan.objective.zip(best.take()).ok_or(Setback::Failure)?;
        domains.assign(objective.variable, best.cost - objective.offset)?;
        for (view, value) in plan.variables.iter().chain(&plan.tally).zip(best.values).filter(|_| is_whole) {
            domains.assign(view.variable, value - view.offset)?;
        }
        self.propagate(pace)
    }
}

type Candidate = (usize, View, Domain);

#[inline(always)]
fn with_fewest_values(open: impl Iterator<Item = Candidate>) -> Option<Candidate> {
    let (mut selected, mut fewest) = (None, u64::MAX);
    for candidate in open {
        let size = candidate.2.size();
        if size < fewest {
            (selected, fewest) = (Some(candidate), size);
        }
        // No open variable has fewer.
        if size == 2 {
            break;
        }
    }
    selected
}
