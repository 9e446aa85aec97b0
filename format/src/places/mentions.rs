//! The instructions that lead to each function.

use crate::{ConstantRow, Form, Instruction, Opcode, Tables};
use std::collections::HashSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Call,
    TailCall,
    Thunk,
    Closure,
}

#[derive(Clone, Debug)]
pub(super) struct Mention {
    /// The instruction.
    pub code: Range<usize>,
    pub way: Way,
    pub from: u32,
    pub to: u32,
}

#[derive(Debug, Default)]
pub(super) struct Mentions {
    /// In the order of the code.
    all: Vec<Mention>,
    /// For each function, the indices of its mentions in other functions.
    leading_to: Vec<Vec<u32>>,
    /// For each function, where its code starts, and whether it can end by applying a closure.
    functions: Vec<(usize, bool)>,
}

impl Mentions {
    /// The code need not have been verified.
    pub fn new(tables: &Tables<'_>) -> Mentions {
        let mut mentions = Mentions { leading_to: vec![Vec::new(); tables.function_count()], ..Mentions::default() };
        let mut instruction = Instruction::new(Opcode::Fail);
        for from in 0..tables.function_count() as u32 {
            let code = tables.function(from).map_or(0..0, |row| row.code);
            let (mut start, mut applies) = (code.start, false);
            while let Some(end) = instruction.decode(tables.code, start).filter(|&end| end <= code.end) {
                applies |= instruction.opcode.form() == Form::TailApply;
                if let Some((way, to)) = mentioned(&instruction, tables)
                    && let Some(list) = mentions.leading_to.get_mut(to as usize)
                {
                    list.extend((from != to).then_some(mentions.all.len() as u32));
                    mentions.all.push(Mention { code: start..end, way, from, to });
                }
                start = end;
            }
            mentions.functions.push((code.start, applies));
        }
        mentions
    }

    pub fn leading_to(&self, function: u32) -> impl Iterator<Item = &Mention> {
        self.leading_to.get(function as usize).into_iter().flatten().map(|&index| &self.all[index as usize])
    }

    pub fn function_at(&self, offset: usize) -> u32 {
        self.functions.partition_point(|&(start, _)| start <= offset).saturating_sub(1) as u32
    }

    pub fn start_of(&self, function: u32) -> Option<usize> {
        self.functions.get(function as usize).map(|&(start, _)| start)
    }

    /// The function that the instruction around an offset calls by name.
    pub fn callee_at(&self, offset: usize) -> Option<u32> {
        let mention = self.all.get(self.all.partition_point(|mention| mention.code.end <= offset))?;
        (mention.code.contains(&offset) && mention.way == Way::Call).then_some(mention.to)
    }

    /// Whether tail calls can lead from a function to the application of a closure.
    pub fn may_end_in_closure(&self, function: u32) -> bool {
        let (mut pending, mut seen) = (vec![function], HashSet::from([function]));
        while let Some(function) = pending.pop() {
            if self.functions.get(function as usize).is_none_or(|&(_, applies)| applies) {
                return true;
            }
            let own = &self.all[self.all.partition_point(|mention| mention.from < function)..];
            let calls = own.iter().take_while(|mention| mention.from == function);
            pending.extend(calls.filter(|call| call.way == Way::TailCall && seen.insert(call.to)).map(|call| call.to));
        }
        false
    }
}

fn mentioned(instruction: &Instruction, tables: &Tables<'_>) -> Option<(Way, u32)> {
    let number = instruction.number as u32;
    match instruction.opcode.form() {
        Form::Call => Some((Way::Call, number)),
        Form::TailCall => Some((Way::TailCall, number)),
        Form::Thunk => Some((Way::Thunk, number)),
        Form::Closure => Some((Way::Closure, number)),
        _ if instruction.opcode == Opcode::LoadConstant => match tables.constant(number)? {
            ConstantRow::Function(function) => Some((Way::Closure, function)),
            _ => None,
        },
        _ => None,
    }
}
