//! The costs of a profile, summed up by function.

use super::table::{MOST_ROWS, Table, share};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use tadka_vm::{Cost, Function, Profile};

/// Stands for what none of the user's functions asked for.
pub const OUTSIDE: &str = "(runtime)";
/// So many functions with the largest totals have a row, however little they do themselves.
const LARGEST_TOTALS: usize = 10;

pub fn qualified_name(function: &Function) -> String {
    match function.module.as_str() {
        "" => function.name.clone(),
        module => format!("{module}.{}", function.name),
    }
}

/// Empty if the artifact has no places.
pub fn place(function: &Function, line: u32) -> String {
    if line == 0 { String::new() } else { format!("{}:{line}", function.file) }
}

/// Orders costs. A word of a bulk operation takes about as long as an instruction.
pub fn weight(cost: Cost) -> u64 {
    cost.instructions.saturating_add(cost.bulk_words)
}

pub fn sum(costs: impl IntoIterator<Item = Cost>) -> Cost {
    let mut sum = Cost::default();
    costs.into_iter().for_each(|cost| sum += cost);
    sum
}

#[derive(Default)]
pub struct Row {
    pub name: String,
    pub own: Cost,
    pub total: Cost,
    /// The line with the largest own cost.
    pub place: String,
}

/// The functions that have any cost, the dearest first.
pub fn rows(profile: &Profile) -> Vec<Row> {
    let mut rows =
        Vec::from_iter(profile.functions.iter().map(|it| Row { name: qualified_name(it), ..Row::default() }));
    let mut lines = BTreeMap::<_, Cost>::new();
    for chain in &profile.chains {
        rows[chain.function].own += chain.own;
        if !chain.is_recursive {
            rows[chain.function].total += chain.total;
        }
        *lines.entry((chain.function, chain.line)).or_default() += chain.own;
    }
    let mut lines = Vec::from_iter(lines);
    lines.sort_by_key(|&((_, line), cost)| (weight(cost), Reverse(line)));
    for ((function, line), _) in lines {
        rows[function].place = place(&profile.functions[function], line);
    }
    rows.push(Row { name: OUTSIDE.into(), own: profile.outside, total: profile.outside, place: String::new() });
    rows.retain(|row| row.total != Cost::default());
    rows.sort_by_cached_key(|row| (Reverse((weight(row.own), weight(row.total))), row.name.clone()));
    rows
}

pub fn table(rows: &[Row]) -> Table {
    let whole = sum(rows.iter().map(|row| row.own));
    let figures = ["own instructions", "share", "allocations", "choices", "bulk words", "total instructions", "share"];
    let mut table = Table::new(&figures, &["dearest line", "function"]);
    let mut push = |own: Cost, total: Option<Cost>, place: &str, name: &str| {
        let shared = |cost: Cost| [cost.instructions.to_string(), share(cost.instructions, whole.instructions)];
        let others = [own.allocations, own.choices, own.bulk_words].map(|figure| figure.to_string());
        let total = total.map(shared).unwrap_or_default();
        table.push(shared(own).into_iter().chain(others).chain(total).chain([place.into(), name.into()]));
    };
    let mut by_total = Vec::from_iter(0..rows.len());
    by_total.sort_by_key(|&index| Reverse(weight(rows[index].total)));
    by_total.truncate(LARGEST_TOTALS);
    let (shown, rest): (Vec<_>, Vec<_>) =
        (0..rows.len()).partition(|index| *index < MOST_ROWS || by_total.contains(index));
    for row in shown.into_iter().map(|index| &rows[index]) {
        push(row.own, Some(row.total), &row.place, &row.name);
    }
    if !rest.is_empty() {
        push(sum(rest.iter().map(|&index| rows[index].own)), None, "", &format!("({} more)", rest.len()));
    }
    push(whole, None, "", "total");
    table
}
