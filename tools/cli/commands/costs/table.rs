//! Tables, as plain text and as Markdown.

use crate::escaping::{as_markdown, printable};

/// The most functions in a table.
pub const MOST_ROWS: usize = 30;

pub struct Table {
    /// So many columns are figures. The rest are words.
    figures: usize,
    /// The first is the heading.
    rows: Vec<Vec<String>>,
}

pub fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

impl Table {
    pub fn new(figures: &[&str], words: &[&str]) -> Table {
        Table { figures: figures.len(), rows: vec![figures.iter().chain(words).map(|&head| head.into()).collect()] }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().map(|cell| printable(&cell)).collect());
    }

    pub fn text(&self) -> String {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        // A width in a format may not be larger.
        let widths = Vec::from_iter((0..self.rows[0].len()).map(|column| width(column).min(u16::MAX.into())));
        let line = |row: &Vec<String>| {
            let cells =
                row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| match column < self.figures {
                    true => format!("{cell:>width$}"),
                    false => format!("{cell:width$}"),
                });
            format!("{}\n", Vec::from_iter(cells).join("  ").trim_end())
        };
        self.rows.iter().map(line).collect()
    }

    /// The words come first here.
    pub fn markdown(&self) -> String {
        let line = |mut cells: Vec<String>| {
            cells.rotate_left(self.figures);
            format!("| {} |\n", cells.join(" | "))
        };
        let mut lines = self.rows.iter().map(|row| line(row.iter().map(|cell| as_markdown(cell)).collect()));
        let rule = (0..self.rows[0].len()).map(|column| if column < self.figures { "--:" } else { "---" }.into());
        lines.next().into_iter().chain([line(rule.collect())]).chain(lines).collect()
    }
}
