//! A batch: functions that are compiled together, and so can jump straight to each other.

use super::assembler::{Label, MacroAssembler};
use super::flow::Flow;
use super::layout::Entry;
use super::lower::{Entries, Lowering};
use super::stubs::{Images, Shared, Stubs, narrowing_table};
use super::template::{Allocation, Template};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;
use tadka_format::{Artifact, ConstantRow, Demand, Instruction, Opcode, Tables};

/// What the code of a batch is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Style {
    /// About how many bytes of bytecode go into it.
    pub bytes: usize,
    /// Whether it counts its steps.
    pub metered: bool,
    /// Whether the run has made more than a few choices.
    pub searches: bool,
    /// Whether choices are so rare that calls and returns come in pairs. See Note [Landings].
    pub pairs_returns: bool,
    /// Whether its functions expect long integers. See Note [Long integers].
    pub long: bool,
}

/// How far a function has been compiled, or found unfit for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Taken {
    Not,
    ForSmallIntegers,
    ForLongIntegers,
}

pub(super) struct Batch<'run> {
    pub tables: Tables<'run>,
    pub stubs: Stubs,
    pub style: Style,
    /// Whether it is likely to meet notes or variables, which is worth more code at each evaluation.
    pub reads_cells_inline: bool,
    starts: FxHashMap<u32, Label>,
    /// The offset of the table for each flexible demand that has one.
    narrowing_tables: FxHashMap<u32, usize>,
}

/// The code of a batch, not yet executable.
pub(super) struct Assembled {
    pub code: Vec<u8>,
    pub shared: Shared,
    pub stubs_end: usize,
    pub functions: Vec<(u32, Range<usize>, Entries)>,
}

/// The function that an instruction names, and how it is going to be entered.
fn reference(tables: &Tables<'_>, instruction: &Instruction) -> Option<(u32, Entry)> {
    let number = instruction.number as u32;
    let lacking = |function| {
        Some(Entry::Apply(tables.function(function)?.params.len().checked_sub(instruction.arguments.len())?))
    };
    let template = Template::of(instruction.opcode);
    if let Template::Call = template {
        Some((number, Entry::Call))
    } else if let Template::Allocate(Allocation::Thunk) = template {
        Some((number, Entry::Thunk))
    } else if let Template::Allocate(Allocation::Closure) = template {
        Some((number, lacking(number)?))
    } else if let Template::LoadConstant = template
        && let ConstantRow::Function(function) = tables.constant(number)?
    {
        Some((function, lacking(function)?))
    } else {
        None
    }
}

impl Batch<'_> {
    pub fn start_of(&self, function: u32) -> Option<Label> {
        self.starts.get(&function).copied()
    }

    pub fn narrowing_table(&self, demand: Demand) -> Option<usize> {
        self.narrowing_tables.get(&demand.0).copied()
    }

    /// Compiles the first of `wanted`, then those that it reaches, nearest first, and so on with the next, until the
    /// batch is full. It takes only functions that are not yet `taken`, and marks them. Code for long integers is made only for
    /// the wanted ones.
    pub fn assemble(
        artifact: &Artifact,
        mut wanted: impl Iterator<Item = u32>,
        style: Style,
        taken: &mut [Taken],
        images: &mut Images,
    ) -> Option<Assembled> {
        let (tables, mut members, mut budget) = (artifact.tables(), Vec::new(), style.bytes);
        let (mut queue, mut likely) = (VecDeque::new(), FxHashMap::default());
        let goal = if style.long { Taken::ForLongIntegers } else { Taken::ForSmallIntegers };
        while let Some(function) = queue.pop_front().or_else(|| wanted.next()) {
            let Some(mark) = taken.get_mut(function as usize).filter(|mark| **mark < goal) else { continue };
            *mark = goal;
            let row = artifact.verify_function(function).ok().and_then(|()| tables.function(function));
            let Some((flow, row)) = row.and_then(|row| Some((Flow::of(&tables, &row)?, row))) else { continue };
            for (other, entry) in flow.steps.iter().filter_map(|step| reference(&tables, &step.instruction)) {
                queue.extend((!style.long).then_some(other));
                if entry != Entry::Call {
                    likely.insert(other, entry);
                }
            }
            budget = budget.saturating_sub(row.code.len());
            members.push((function, row, flow));
            if budget == 0 {
                break;
            }
        }
        if members.is_empty() {
            return None;
        }
        let (mut assembler, stubs, shared) = images.start_batch(tables.function_count(), style)?;
        let starts = members.iter().map(|(function, ..)| (*function, assembler.label())).collect();
        let (stubs_end, mut narrowing_tables) = (assembler.offset(), FxHashMap::default());
        for demand in members.iter().flat_map(|(.., flow)| &flow.steps).map(|step| step.instruction.site.demand) {
            if !narrowing_tables.contains_key(&demand.0)
                && let Some(table) = narrowing_table(&tables, demand)
            {
                narrowing_tables.insert(demand.0, assembler.offset());
                assembler.data(&table);
            }
        }
        let makes_variables = |flow: &Flow| flow.steps.iter().any(|step| step.instruction.opcode == Opcode::Free);
        let reads_cells_inline = style.searches || members.iter().any(|(.., flow)| makes_variables(flow));
        let batch = Batch { tables, stubs, style, reads_cells_inline, starts, narrowing_tables };
        let functions = members.iter().map(|(function, row, flow)| {
            let (first, start) = (assembler.offset(), batch.starts[function]);
            let likely = likely.get(function).copied().unwrap_or(Entry::Call);
            let entries = Lowering::function(&mut assembler, &batch, (*function, row, flow), (start, likely));
            (*function, first..assembler.offset(), entries)
        });
        let functions = functions.collect();
        Some(Assembled { code: assembler.finish()?, shared, stubs_end, functions })
    }
}
