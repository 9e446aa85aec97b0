//! Variables that make up one row of a table, by simple tabular reduction. It leaves no value that is in no row.

use super::domains::{Domains, Slot};
use super::{Interval, Outcome, Propagator, Variable};
use crate::constraints::{Setback, Solved};

struct Column {
    variable: Variable,
    /// The different values in it, in order, and whether a row that is still possible has each.
    values: Box<[i64]>,
    is_supported: Box<[bool]>,
    /// By row, the place of its value among those.
    places: Box<[u32]>,
    /// The size of the domain when the rows were last checked against it.
    checked_size: Slot,
}

impl Column {
    fn new(variable: Variable, cells: Vec<i64>, domains: &mut Domains) -> Column {
        let mut values = cells.clone();
        values.sort_unstable();
        values.dedup();
        Column {
            variable,
            is_supported: vec![false; values.len()].into(),
            places: cells.iter().map(|cell| values.partition_point(|value| value < cell) as u32).collect(),
            values: values.into(),
            checked_size: domains.new_slot(0),
        }
    }
}

pub(super) struct Table {
    columns: Box<[Column]>,
    /// The numbers of the rows, with the possible ones first.
    rows: Box<[u32]>,
    possible: Slot,
    /// Room for the values that a column keeps.
    kept: Vec<Interval>,
}

impl Table {
    pub fn new(variables: &[Variable], cells: &[i64], domains: &mut Domains) -> Table {
        let (width, height) = (variables.len(), cells.len() / variables.len());
        let column = |(index, &variable): (usize, &Variable)| {
            Column::new(variable, cells.iter().copied().skip(index).step_by(width).collect(), domains)
        };
        Table {
            columns: variables.iter().enumerate().map(column).collect(),
            rows: (0..height as u32).collect(),
            possible: domains.new_slot(height as i64),
            kept: Vec::new(),
        }
    }
}

impl Propagator for Table {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let mut possible = domains.read(self.possible) as usize;
        for column in &self.columns {
            let size = domains.of(column.variable).size() as i64;
            if size == domains.read(column.checked_size) {
                continue;
            }
            domains.write(column.checked_size, size);
            for index in (0..possible).rev() {
                if !domains.contains(column.variable, column.values[column.places[self.rows[index] as usize] as usize])
                {
                    possible -= 1;
                    self.rows.swap(index, possible);
                }
            }
        }
        if possible == 0 {
            return Err(Setback::Failure);
        }
        domains.write(self.possible, possible as i64);
        for column in self.columns.iter_mut() {
            if domains.of(column.variable).is_fixed() {
                continue;
            }
            column.is_supported.fill(false);
            for &row in &self.rows[..possible] {
                column.is_supported[column.places[row as usize] as usize] = true;
            }
            let supported = column.values.iter().zip(&column.is_supported).filter(|(_, is_supported)| **is_supported);
            self.kept.clear();
            self.kept.extend(supported.map(|(&value, _)| Interval { min: value, max: value }));
            domains.keep_only(column.variable, &self.kept)?;
            // A variable with two columns may have lost a value of this one's rows to the other.
            if self.kept.len() as u64 == domains.of(column.variable).size() {
                domains.write(column.checked_size, self.kept.len() as i64);
            }
        }
        Ok(Outcome::Unsure)
    }
}
