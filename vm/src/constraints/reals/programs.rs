//! The linear programs that the inequalities need, which the crate `microlp` solves. Each finds a step from the witness.

use crate::constraints::{Pace, Setback, Solved};
use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Solution, Variable};

/// The crate itself forgives an error that is this small.
const TOLERANCE: f64 = 1e-9;

/// A linear function of a step.
pub(super) struct Row {
    /// Its value with no step, and the error that this may have.
    pub value: f64,
    pub error: f64,
    pub terms: Vec<(usize, f64)>,
}

impl Row {
    pub fn change(&self, step: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, coefficient)| coefficient * step[column]).sum()
    }
}

/// A program to minimize. Each coordinate of the step is the difference of two variables that are not negative, so that it has a
/// vertex to start from.
struct Program {
    problem: Problem,
    coordinates: Vec<[Variable; 2]>,
    work: usize,
}

impl Program {
    /// Each coordinate has a price for going up and one for going down.
    fn new(prices: impl Iterator<Item = [f64; 2]>) -> Program {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let coordinates =
            prices.map(|prices| prices.map(|price| problem.add_var(price, (0.0, f64::INFINITY)))).collect();
        Program { problem, coordinates, work: 0 }
    }

    fn change(&mut self, row: &Row) -> LinearExpr {
        self.work += self.coordinates.len();
        let parts = row.terms.iter().map(|&(column, coefficient)| (self.coordinates[column], coefficient));
        parts.flat_map(|([up, down], coefficient)| [(up, coefficient), (down, -coefficient)]).collect()
    }

    fn require(&mut self, row: &Row, least_change: f64) {
        let change = self.change(row);
        self.problem.add_constraint(change, ComparisonOp::Ge, least_change);
    }

    fn solve(&self, pace: &mut dyn Pace) -> Solved<(Vec<f64>, Solution)> {
        pace.spend(self.work)?;
        let solution = self.problem.solve().map_err(|error| match error {
            microlp::Error::Infeasible | microlp::Error::Unbounded => Setback::Failure,
            microlp::Error::InternalError(_) | microlp::Error::Limit => Setback::Imprecise,
        })?;
        let step: Vec<f64> = self.coordinates.iter().map(|&[up, down]| solution[up] - solution[down]).collect();
        if step.iter().all(|part| part.is_finite()) { Ok((step, solution)) } else { Err(Setback::Imprecise) }
    }
}

/// The shortest step after which no row is negative, or at least none by more than its error.
pub(super) fn nearest_step(columns: usize, rows: &[Row], pace: &mut dyn Pace) -> Solved<Vec<f64>> {
    let mut attempt = |is_lenient: bool| {
        let mut program = Program::new(std::iter::repeat_n([1.0, 1.0], columns));
        rows.iter().for_each(|row| program.require(row, -row.value - if is_lenient { row.error } else { 0.0 }));
        program.solve(pace).map(|(step, _)| step)
    };
    match attempt(false) {
        Err(Setback::Failure) if rows.iter().any(|row| row.error > TOLERANCE) => attempt(true),
        outcome => outcome,
    }
}

/// The step that lowers the cost most, and makes no row negative. Fails if the cost can fall for ever.
pub(super) fn best_step(columns: usize, rows: &[Row], cost: &Row, pace: &mut dyn Pace) -> Solved<Vec<f64>> {
    let mut prices = vec![[0.0; 2]; columns];
    cost.terms.iter().for_each(|&(column, coefficient)| prices[column] = [coefficient, -coefficient]);
    let mut program = Program::new(prices.into_iter());
    rows.iter().for_each(|row| program.require(row, -row.value.max(0.0)));
    Ok(program.solve(pace)?.0)
}

/// A direction in which no row falls, the cost does not rise, and as many rows as can rise by at least 1. Tells which do.
pub(super) fn way_inward(
    columns: usize,
    rows: &[&Row],
    cost: Option<&Row>,
    pace: &mut dyn Pace,
) -> Solved<(Vec<f64>, Vec<bool>)> {
    let mut program = Program::new(std::iter::repeat_n([0.0, 0.0], columns));
    let rises: Vec<Variable> = rows.iter().map(|_| program.problem.add_var(-1.0, (0.0, 1.0))).collect();
    for (row, &rise) in rows.iter().zip(&rises) {
        let mut change = program.change(row);
        change.add(rise, -1.0);
        program.problem.add_constraint(change, ComparisonOp::Ge, 0.0);
    }
    if let Some(cost) = cost {
        let change = program.change(cost);
        program.problem.add_constraint(change, ComparisonOp::Le, 0.0);
    }
    // No step at all is a solution, so a failure here is one of precision.
    let precise = |setback| if setback == Setback::Failure { Setback::Imprecise } else { setback };
    let (direction, solution) = program.solve(pace).map_err(precise)?;
    Ok((direction, rises.into_iter().map(|rise| solution[rise] > 0.5).collect()))
}
