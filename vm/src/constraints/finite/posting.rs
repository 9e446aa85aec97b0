//! Turns a constraint into its propagators, or at once into smaller domains.

use super::agenda::{Cost, Events, Interest};
use super::counting::Count;
use super::cumulative::{Cumulative, Task};
use super::different::Different;
use super::element::Element;
use super::equal::Equal;
use super::linear::{Comparison, Linear, Sum, Term};
use super::matching::Matching;
use super::product::Product;
use super::table::Table;
use super::{Exclusion, LIMIT, Propagator, Solver, Variable, View, clamped, within_limit};
use crate::constraints::{Setback, Solved};

/// The work of a propagator that reads only the operands that have changed.
const WORK_OF_REPORTS: usize = 16;

/// What a constraint says of its operands.
#[derive(Clone)]
pub(crate) enum Relation {
    /// The first is 1 if the weighted sum of the others compares so with the constant, and otherwise 0.
    Linear { coefficients: Box<[i64]>, comparison: Comparison, constant: i64 },
    /// The first is the product of the other two.
    Product,
    /// No two are equal. Only the value of a fixed one is taken from the others.
    Different,
    /// The same, and no value is left that is in no solution.
    Distinct,
    /// The first counts those of the others that have this value.
    Count(i64),
    /// The first is an index from 0 into the third and those after it, and the second is the item there.
    Element,
    /// They are one of these rows, which lie end to end.
    Table(Box<[i64]>),
    /// The first is a capacity. The others are tasks, three by three: a start, a duration and a use.
    Cumulative,
}

pub(crate) struct Constraint {
    pub relation: Relation,
    pub operands: Box<[View]>,
}

impl Constraint {
    pub fn equal(one: View, other: View) -> Constraint {
        let relation = Relation::Linear { coefficients: [1, -1].into(), comparison: Comparison::Equal, constant: 0 };
        Constraint { relation, operands: [View { variable: Variable::ZERO, offset: 1 }, one, other].into() }
    }

    /// Whether it has the operands that its relation speaks of.
    pub fn is_well_formed(&self) -> bool {
        let count = self.operands.len();
        match &self.relation {
            Relation::Linear { coefficients, .. } => count == 1 + coefficients.len(),
            Relation::Product => count == 3,
            Relation::Different | Relation::Distinct => true,
            Relation::Count(_) => count >= 1,
            Relation::Element => count >= 2,
            Relation::Table(rows) => count >= 1 && rows.len().is_multiple_of(count),
            Relation::Cumulative => count % 3 == 1,
        }
    }
}

fn watching(variables: &[Variable], events: Events) -> Vec<(Variable, Interest)> {
    variables.iter().map(|&variable| (variable, Interest::Events(events))).collect()
}

impl Solver {
    /// The caller must propagate afterwards.
    pub fn post(&mut self, constraint: Constraint) -> Solved {
        let (operands, before) = (&constraint.operands[..], (self.propagators.len(), self.excluding.len()));
        match &constraint.relation {
            Relation::Linear { coefficients, comparison, constant } => {
                self.post_linear(operands[0], coefficients, &operands[1..], *comparison, *constant)?;
            }
            Relation::Different => self.post_different(operands)?,
            Relation::Distinct => {
                self.post_different(operands)?;
                let variables: Vec<Variable> = operands.iter().map(|view| view.variable).collect();
                let (matching, work) = (Box::new(Matching::new(operands)), operands.len().pow(2));
                self.add(matching, Cost::Slow, work, &watching(&variables, Events::VALUES));
            }
            Relation::Product => {
                let mut variables = self.plain_variables(operands)?;
                if operands[1] == operands[2] {
                    variables[2] = variables[1];
                }
                let product = Product { result: variables[0], factors: [variables[1], variables[2]] };
                self.add_over(Box::new(product), Cost::Quick, &variables, Events::VALUES);
            }
            Relation::Count(value) => {
                let total = self.plain_variable(operands[0])?;
                let count = Count::new(total, *value, &operands[1..], &mut self.domains);
                let interests = count.interests();
                self.add(Box::new(count), Cost::Quick, WORK_OF_REPORTS, &interests);
            }
            Relation::Element => {
                let variables = self.plain_variables(operands)?;
                let element = Element::new(variables[0], variables[1], &variables[2..]);
                self.add_over(Box::new(element), Cost::Slow, &variables, Events::VALUES);
            }
            Relation::Table(rows) => {
                let variables = self.plain_variables(operands)?;
                let table = Box::new(Table::new(&variables, rows, &mut self.domains));
                self.model_words += 2 * rows.len();
                self.add(table, Cost::Slow, rows.len(), &watching(&variables, Events::VALUES));
            }
            Relation::Cumulative => {
                let variables = self.plain_variables(operands)?;
                let tasks = variables[1..].as_chunks().0.iter();
                let tasks = tasks.map(|&[start, duration, usage]| Task { start, duration, usage }).collect();
                let cumulative = Cumulative::new(variables[0], tasks, &mut self.domains)?;
                self.add_over(Box::new(cumulative), Cost::Slow, &variables, Events::BOUNDS);
            }
        }
        if before != (self.propagators.len(), self.excluding.len()) {
            self.model_words += 24 + 8 * operands.len();
            self.constraints.push(constraint);
        }
        Ok(())
    }

    fn add_over(&mut self, propagator: Box<dyn Propagator>, cost: Cost, variables: &[Variable], events: Events) {
        self.add(propagator, cost, variables.len(), &watching(variables, events));
    }

    /// A variable with the values of a view.
    fn plain_variable(&mut self, view: View) -> Solved<Variable> {
        if view.offset == 0 {
            return Ok(view.variable);
        }
        let variable = self.new_variable();
        match self.value(view) {
            Some(value) => self.domains.assign(variable, value)?,
            None => {
                self.add_equal(Equal { left: variable, right: view.variable, is_mirrored: false, offset: view.offset })
            }
        }
        Ok(variable)
    }

    fn plain_variables(&mut self, views: &[View]) -> Solved<Vec<Variable>> {
        views.iter().map(|&view| self.plain_variable(view)).collect()
    }

    fn add_equal(&mut self, equal: Equal) {
        self.add_over(Box::new(equal), Cost::Quick, &[equal.left, equal.right], Events::VALUES);
    }

    fn post_different(&mut self, views: &[View]) -> Solved {
        let mut sorted = views.to_vec();
        sorted.sort_unstable();
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Setback::Failure);
        }
        let variables: Vec<Variable> = views.iter().map(|view| view.variable).collect();
        let different = Different::new(views, &mut self.domains);
        self.add_over(Box::new(different), Cost::Quick, &variables, Events::FIXED);
        Ok(())
    }

    /// The open variables of a weighted sum, each once, and what the rest of it comes to.
    fn open_terms(&self, coefficients: &[i64], views: &[View]) -> Solved<(Vec<Term>, i128)> {
        let (mut weighted, mut rest) = (Vec::with_capacity(views.len()), 0_i128);
        for (&coefficient, &view) in coefficients.iter().zip(views) {
            let value = self.value(view);
            let known = i128::from(coefficient) * i128::from(value.unwrap_or(view.offset));
            rest = rest.checked_add(known).ok_or(Setback::TooLarge)?;
            weighted.extend(value.is_none().then_some(Term { variable: view.variable, coefficient }));
        }
        weighted.sort_unstable_by_key(|term| term.variable);
        let mut terms = Vec::with_capacity(weighted.len());
        for alike in weighted.chunk_by(|one, other| one.variable == other.variable) {
            let coefficient = within_limit(alike.iter().map(|term| i128::from(term.coefficient)).sum())?;
            terms.extend((coefficient != 0).then_some(Term { variable: alike[0].variable, coefficient }));
        }
        // So that no sum of bounds can overflow.
        let weight: i128 = terms.iter().map(|term| i128::from(term.coefficient.abs())).sum();
        if weight > 8 * i128::from(LIMIT) || rest.unsigned_abs() > i128::MAX as u128 / 4 {
            return Err(Setback::TooLarge);
        }
        Ok((terms, rest))
    }

    fn post_linear(
        &mut self,
        truth: View,
        coefficients: &[i64],
        views: &[View],
        comparison: Comparison,
        constant: i64,
    ) -> Solved {
        self.restrict(truth, 0, 1)?;
        let (mut terms, rest) = self.open_terms(coefficients, views)?;
        let constant = i128::from(constant) - rest;
        let divisor = terms.iter().fold(0, |divisor, term| common_divisor(divisor, term.coefficient.abs()));
        let is_exact = divisor != 0 && constant % i128::from(divisor) == 0;
        if terms.is_empty() || (!is_exact && matches!(comparison, Comparison::Equal | Comparison::Unequal)) {
            let holds = i64::from(comparison.holds(0, constant));
            return self.restrict(truth, holds, holds);
        }
        terms.iter_mut().for_each(|term| term.coefficient /= divisor);
        let constant = constant.div_euclid(divisor.into());
        let decided = self.value(truth).map(|truth| if truth == 1 { comparison } else { comparison.negated() });
        if let Some(comparison) = decided
            && self.post_short(&terms, comparison, constant)?
        {
            return Ok(());
        }
        let truth = if decided.is_some() { None } else { Some(self.plain_variable(truth)?) };
        let sum = Sum::new(terms, constant, &mut self.domains);
        let linear = Linear { sum, comparison: decided.unwrap_or(comparison), truth };
        let interests = linear.interests();
        let work = if linear.sum.is_long() { WORK_OF_REPORTS } else { interests.len() };
        self.add(Box::new(linear), Cost::Quick, work, &interests);
        Ok(())
    }

    /// Posts a sum of one variable, or an equation or its negation over two with no factor. Tells whether it was one.
    fn post_short(&mut self, terms: &[Term], comparison: Comparison, constant: i128) -> Solved<bool> {
        let (first, sign) = (terms[0].variable, terms[0].coefficient);
        let offset = clamped(constant * i128::from(sign.signum()));
        match (terms, comparison) {
            ([_], Comparison::Equal) => self.domains.assign(first, offset)?,
            ([_], Comparison::Unequal) => self.domains.remove(first, offset)?,
            ([_], Comparison::AtMost) if sign > 0 => self.domains.lower_max(first, offset)?,
            ([_], Comparison::AtMost) => self.domains.raise_min(first, offset)?,
            ([_], Comparison::Above) if sign > 0 => self.domains.raise_min(first, offset + 1)?,
            ([_], Comparison::Above) => self.domains.lower_max(first, offset - 1)?,
            ([_, second], _) if sign.abs() != 1 || second.coefficient.abs() != 1 || offset.abs() > LIMIT => {
                return Ok(false);
            }
            ([_, second], Comparison::Equal) => {
                let is_mirrored = second.coefficient == sign;
                if !is_mirrored && self.are_separated(first, View { variable: second.variable, offset }) {
                    return Err(Setback::Failure);
                }
                self.add_equal(Equal { left: first, right: second.variable, is_mirrored, offset });
            }
            ([_, second], Comparison::Unequal) if second.coefficient != sign => {
                for (owner, other, offset) in [(second.variable, first, offset), (first, second.variable, -offset)] {
                    self.exclusions[owner.index()].push(Exclusion { other, offset });
                    self.excluding.push(owner);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Whether a constraint plainly says that two differ. Propagation would see that only once they are fixed.
    fn are_separated(&self, variable: Variable, view: View) -> bool {
        let excludes = |it: &Exclusion| it.other == view.variable && it.offset == -view.offset;
        let separates = |number: u32| self.propagators[number as usize].propagator.separates(View::of(variable), view);
        self.exclusions[variable.index()].iter().any(excludes) || self.domains.agenda.watchers(variable).any(separates)
    }
}

fn common_divisor(mut one: i64, mut other: i64) -> i64 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
