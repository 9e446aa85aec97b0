//! What an answer says of its variables that are constrained and have no value.

use super::constraints::Metered;
use super::{Context, floats};
use crate::constraints::Solved;
use crate::constraints::finite::{Interval, UNBOUNDED};
use crate::constraints::reals::Bound;
use crate::host::Stop;
use crate::logic::{Network, Unknown};
use crate::memory::Value;

/// A domain with more runs is cut short.
const MOST_RUNS: usize = 100;

fn run_text(Interval { min, max }: Interval) -> String {
    let end = |end: i64, missing: &str| if end.abs() == UNBOUNDED { missing.into() } else { end.to_string() };
    if min == max { min.to_string() } else { format!("{}..{}", end(min, "inf"), end(max, "sup")) }
}

/// A bound comes from a linear program, so its last digits mean nothing.
fn bound_text(bound: Bound) -> (String, &'static str) {
    let rounded = format!("{:.11e}", bound.value).parse().unwrap_or(bound.value);
    (floats::show(rounded), if bound.is_reached { "<=" } else { "<" })
}

fn describe(network: &mut Network, unknown: Unknown, name: &str, pace: &mut Metered<'_>) -> Solved<Option<String>> {
    match unknown {
        Unknown::Integer(view) => {
            let mut runs: Vec<String> = network.finite.runs(view).take(MOST_RUNS + 1).map(run_text).collect();
            runs.get_mut(MOST_RUNS).into_iter().for_each(|last| *last = "...".into());
            Ok(Some(format!("{name} in {}", runs.join(" \\/ "))))
        }
        Unknown::Real(variable) => {
            let lower = network.reals.bound(variable, 1.0, pace)?.map(bound_text);
            let upper = network.reals.bound(variable, -1.0, pace)?.map(bound_text);
            let is_bounded = lower.is_some() || upper.is_some();
            let lower = lower.map(|(number, sign)| format!("{number} {sign} ")).unwrap_or_default();
            let upper = upper.map(|(number, sign)| format!(" {sign} {number}")).unwrap_or_default();
            Ok(is_bounded.then(|| format!("{lower}{name}{upper}")))
        }
    }
}

impl Context<'_, '_> {
    /// Such as ` where x in 1..3, 0.0 < y`, for those of these variables that are constrained, oldest first.
    #[cold]
    pub(super) fn open_domains<'name>(
        &mut self,
        variables: impl Iterator<Item = (Value, &'name str)>,
    ) -> Result<String, Stop> {
        let Some(mut network) = self.store.take_network() else { return Ok(String::new()) };
        let linked = variables.filter_map(|(variable, name)| Some((self.store.link_of(variable.as_cell()?)?, name)));
        let names: std::collections::BTreeMap<usize, &str> = linked.collect();
        let mut pace = Metered::new(self.meter, self.host);
        let described = names.into_iter().filter_map(|(link, name)| {
            let unknown = network.unknown(link)?;
            describe(&mut network, unknown, name, &mut pace).transpose()
        });
        let described = described.collect::<Solved<Vec<String>>>();
        self.store.put_back(network);
        let described = pace.conclude(described)?.unwrap_or_default();
        Ok(if described.is_empty() { String::new() } else { format!(" where {}", described.join(", ")) })
    }
}
