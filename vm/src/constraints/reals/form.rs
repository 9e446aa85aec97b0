//! Linear expressions over reals.

use crate::constraints::{Setback, Solved};

/// A sum that is this small beside its parts is taken for the rounding error of 0.
const CANCELLATION: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable(pub(super) usize);

impl Variable {
    pub fn index(self) -> usize {
        self.0
    }

    /// The same variable in a solver that has absorbed this one's after so many of its own.
    pub fn absorbed(self, earlier: usize) -> Variable {
        Variable(self.0 + earlier)
    }
}

fn sum(one: f64, other: f64) -> f64 {
    let sum = one + other;
    if sum.abs() < CANCELLATION * one.abs().max(other.abs()) { 0.0 } else { sum }
}

/// Its terms are in the order of their variables, and no coefficient is 0.
#[derive(Clone, Default)]
pub(super) struct Form {
    pub constant: f64,
    pub terms: Vec<(Variable, f64)>,
}

impl Form {
    pub fn constant(constant: f64) -> Form {
        Form { constant, terms: Vec::new() }
    }

    pub fn of(variable: Variable) -> Form {
        Form { constant: 0.0, terms: vec![(variable, 1.0)] }
    }

    pub fn coefficient(&self, variable: Variable) -> Option<f64> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|index| self.terms[index].1)
    }

    pub fn largest_coefficient(&self) -> f64 {
        self.terms.iter().fold(0.0, |largest, term| largest.max(term.1.abs()))
    }

    /// This plus a multiple of another.
    pub fn plus(&self, factor: f64, other: &Form) -> Solved<Form> {
        let (mut own, mut terms) =
            (self.terms.iter().peekable(), Vec::with_capacity(self.terms.len().max(other.terms.len())));
        for &(variable, coefficient) in &other.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < variable)));
            let coefficient =
                sum(own.next_if(|term| term.0 == variable).map_or(0.0, |term| term.1), factor * coefficient);
            terms.extend((coefficient != 0.0).then_some((variable, coefficient)));
        }
        terms.extend(own);
        Form { constant: sum(self.constant, factor * other.constant), terms }.finite()
    }

    pub fn divided(mut self, divisor: f64) -> Solved<Form> {
        self.constant /= divisor;
        self.terms.iter_mut().for_each(|term| term.1 /= divisor);
        self.terms.retain(|term| term.1 != 0.0);
        self.finite()
    }

    pub fn without(mut self, variable: Variable) -> Form {
        self.terms.retain(|term| term.0 != variable);
        self
    }

    pub fn words(&self) -> usize {
        2 * self.terms.len()
    }

    fn finite(self) -> Solved<Form> {
        let is_finite = self.constant.is_finite() && self.terms.iter().all(|term| term.1.is_finite());
        if is_finite { Ok(self) } else { Err(Setback::Imprecise) }
    }
}
