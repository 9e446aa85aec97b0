//! Decides the inequalities, and finds the best value of a form under them.
//!
//! # Note [The witness]
//! The solver keeps a point at which every slack is positive. It shows at once that strict inequalities have a solution, and that no
//! others imply an equation, as `x <= 3` with `x >= 3` does. Most new inequalities hold there, or do once one parameter moves.
//! Otherwise one linear program finds the nearest point at which none is negative, and a second tells which of the slacks that are
//! 0 there can leave that. The others become equations.

use super::form::{Form, Variable};
use super::programs::{Row, best_step, nearest_step, way_inward};
use super::{Operand, Sign, Solver};
use crate::constraints::{Pace, Setback, Solved};
use rustc_hash::{FxHashMap, FxHashSet};

/// The error that a slack's value may have: this part of the size of its terms.
const RELATIVE_ERROR: f64 = 1e-12;
/// A slack counts as positive if it is so many times its error.
const MARGIN: f64 = 100.0;
/// The error that a linear program adds, however short its step.
const PROGRAM_ERROR: f64 = 1e-9;

/// Inequalities that share parameters with each other and with no others.
#[derive(Default)]
struct Component {
    parameters: Vec<Variable>,
    columns: FxHashMap<Variable, usize>,
    slacks: Vec<Variable>,
}

/// An end of the range of a variable.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub value: f64,
    pub is_reached: bool,
}

impl Solver {
    /// The definition of a slack that has parameters, and is an inequality's.
    fn inequality(&self, variable: Variable) -> Option<&Form> {
        let entry = &self.entries[variable.0];
        let is_inequality = matches!(entry.sign, Some(Sign::Positive | Sign::NotNegative));
        entry.definition.as_ref().filter(|form| is_inequality && !form.terms.is_empty())
    }

    /// The inequalities that have a parameter, each with its coefficient.
    fn inequalities_of(&self, parameter: Variable) -> impl Iterator<Item = (Variable, &Form, f64)> {
        self.entries[parameter.0].users.iter().filter_map(move |&user| {
            let form = self.inequality(user)?;
            Some((user, form, form.coefficient(parameter)?))
        })
    }

    /// The value of a form at the witness, and the error that it may have.
    fn at_witness(&self, form: &Form) -> (f64, f64) {
        let parts = form.terms.iter().map(|&(parameter, coefficient)| coefficient * self.entries[parameter.0].witness);
        let (value, size) =
            parts.fold((form.constant, form.constant.abs()), |sums, part| (sums.0 + part, sums.1 + part.abs()));
        (value, RELATIVE_ERROR * size)
    }

    fn is_positive(&self, form: &Form) -> bool {
        let (value, error) = self.at_witness(form);
        value > MARGIN * error
    }

    /// Makes a slack positive at the witness, or else 0 for good. See Note [The witness].
    pub(super) fn confirm(&mut self, slack: Variable, pace: &mut dyn Pace) -> Solved {
        let Some(form) = self.inequality(slack).filter(|form| !self.is_positive(form)).cloned() else { return Ok(()) };
        for &(parameter, _) in form.terms.iter().rev() {
            pace.spend(self.entries[parameter.0].users.len())?;
            if self.centre(parameter) {
                return Ok(());
            }
        }
        let component = self.component_of(&form);
        let step = nearest_step(component.parameters.len(), &self.rows(&component), pace)?;
        let flat = self.step_inside(&component, &step, None, pace)?;
        self.flatten(&flat)
    }

    /// Moves one parameter to the middle of the range in which all its slacks are positive. Tells whether it has such a range.
    fn centre(&mut self, parameter: Variable) -> bool {
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        for (_, form, coefficient) in self.inequalities_of(parameter) {
            let edge = -self.at_witness(form).0 / coefficient;
            (least, most) = if coefficient > 0.0 { (least.max(edge), most) } else { (least, most.min(edge)) };
        }
        let witness = self.entries[parameter.0].witness;
        let margin = |edge: f64| ((most - least) / 2.0).min(1.0 + (witness + edge).abs() / 1024.0);
        let step = if least.abs() < most.abs() { least + margin(least) } else { most - margin(most) };
        self.entries[parameter.0].witness += step;
        let fits = step.is_finite() && self.inequalities_of(parameter).all(|(_, form, _)| self.is_positive(form));
        self.entries[parameter.0].witness = witness;
        if fits {
            self.changing(parameter).witness += step;
        }
        fits
    }

    fn component_of(&self, form: &Form) -> Component {
        let (mut component, mut seen) = (Component::default(), FxHashSet::default());
        let mut pending = vec![form];
        while let Some(form) = pending.pop() {
            for &(parameter, _) in &form.terms {
                if component.columns.contains_key(&parameter) {
                    continue;
                }
                component.columns.insert(parameter, component.parameters.len());
                component.parameters.push(parameter);
                for (slack, form, _) in self.inequalities_of(parameter).filter(|(slack, ..)| seen.insert(*slack)) {
                    component.slacks.push(slack);
                    pending.push(form);
                }
            }
        }
        component
    }

    /// A form as a function of a step from the witness, with a largest coefficient of 1.
    fn row(&self, component: &Component, form: &Form) -> Row {
        let ((value, error), scale) = (self.at_witness(form), form.largest_coefficient());
        let terms =
            form.terms.iter().map(|(parameter, coefficient)| (component.columns[parameter], coefficient / scale));
        Row { value: value / scale, error: error / scale, terms: terms.collect() }
    }

    fn rows(&self, component: &Component) -> Vec<Row> {
        component
            .slacks
            .iter()
            .filter_map(|&slack| self.inequality(slack))
            .map(|form| self.row(component, form))
            .collect()
    }

    fn take_step(&mut self, component: &Component, step: &[f64], length: f64) {
        for (&parameter, part) in component.parameters.iter().zip(step).filter(|(_, part)| **part != 0.0) {
            self.changing(parameter).witness += part * length;
        }
    }

    /// Takes a step to a border, and then moves off that with no rise in the cost. Gives the slacks that must stay 0.
    fn step_inside(
        &mut self,
        component: &Component,
        step: &[f64],
        cost: Option<&Row>,
        pace: &mut dyn Pace,
    ) -> Solved<Vec<Variable>> {
        self.take_step(component, step, 1.0);
        let rows = self.rows(component);
        let step_error =
            |row: &Row| RELATIVE_ERROR * row.terms.iter().map(|&(column, _)| step[column].abs()).sum::<f64>();
        let is_tight = |row: &Row| row.value <= MARGIN * row.error + step_error(row) + PROGRAM_ERROR;
        let tight: Vec<&Row> = rows.iter().filter(|row| is_tight(row)).collect();
        let (direction, can_rise) = way_inward(component.parameters.len(), &tight, cost, pace)?;
        let reach = |row: &Row| row.value / (-row.change(&direction)).max(0.0);
        let farthest = 1.0 + tight.iter().fold(0.0, |most: f64, row| most.max(row.error)) / RELATIVE_ERROR / 1024.0;
        let length =
            rows.iter().filter(|row| !is_tight(row)).fold(farthest, |length, row| length.min(reach(row).abs() / 2.0));
        self.take_step(component, &direction, length);
        let slacks = component.slacks.iter().zip(&rows).filter(|(_, row)| is_tight(row));
        Ok(slacks.zip(can_rise).filter(|(_, can_rise)| !can_rise).map(|((&slack, _), _)| slack).collect())
    }

    /// Turns inequalities into equations.
    fn flatten(&mut self, slacks: &[Variable]) -> Solved {
        if self.has_strict(slacks) {
            return Err(Setback::Failure);
        }
        slacks.iter().try_for_each(|&slack| self.post(&[(1.0, Operand::Variable(slack))], Sign::Zero))
    }

    fn has_strict(&self, slacks: &[Variable]) -> bool {
        slacks.iter().any(|slack| self.entries[slack.0].sign == Some(Sign::Positive))
    }

    /// Moves the witness to where a form is least, and gives the slacks that are 0 wherever it is. Fails if there is no least.
    fn descend(&mut self, form: &Form, pace: &mut dyn Pace) -> Solved<Vec<Variable>> {
        if form.terms.is_empty() {
            return Ok(Vec::new());
        }
        let component = self.component_of(form);
        let cost = self.row(&component, form);
        let step = best_step(component.parameters.len(), &self.rows(&component), &cost, pace)?;
        self.step_inside(&component, &step, Some(&cost), pace)
    }

    /// Requires a weighted sum to be as small as it can be. The caller must propagate afterwards.
    pub fn minimize(&mut self, terms: &[(f64, Operand)], pace: &mut dyn Pace) -> Solved {
        let flat = self.descend(&self.expanded(terms)?, pace)?;
        self.flatten(&flat)
    }

    /// The lower bound of a variable times `sign`, if it has one.
    pub fn bound(&mut self, variable: Variable, sign: f64, pace: &mut dyn Pace) -> Solved<Option<Bound>> {
        let (mark, form) = (self.mark(), self.expanded(&[(sign, Operand::Variable(variable))])?);
        let bound = self.descend(&form, pace).map(|flat| {
            let (value, error) = self.at_witness(&form);
            Bound { value: if value.abs() <= error { 0.0 } else { sign * value }, is_reached: !self.has_strict(&flat) }
        });
        self.undo(&mark);
        if matches!(bound, Err(Setback::Failure)) { Ok(None) } else { bound.map(Some) }
    }
}
