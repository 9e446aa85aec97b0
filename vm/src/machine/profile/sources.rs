//! The user's lines that each instruction comes from.

use super::contexts::Line;
use super::results::Function;
use crate::memory::{Pc, Program};
use rustc_hash::FxHashMap;
use tadka_format::{Artifact, Instruction, Opcode, OperandKind};

/// What is known of an instruction.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// The first instruction of its compiled function.
    pub entry: Pc,
    /// A row for [`Sources::lines`].
    pub lines: u32,
    pub width: usize,
    /// The offset of its return address, if it has one.
    pub returns_to: Option<u32>,
}

pub(super) struct Sources {
    pub functions: Vec<Function>,
    numbers: FxHashMap<Function, u32>,
    lines: Vec<Vec<Line>>,
    /// The row of `lines` for each place, or in a stripped artifact for each compiled function.
    rows: FxHashMap<u32, u32>,
    by_offset: FxHashMap<usize, Source>,
    instruction: Instruction,
}

impl Sources {
    pub fn new() -> Sources {
        Sources {
            functions: Vec::new(),
            numbers: FxHashMap::default(),
            lines: Vec::new(),
            rows: FxHashMap::default(),
            by_offset: FxHashMap::default(),
            instruction: Instruction::new(Opcode::Fail),
        }
    }

    /// Outermost first. Those of the library and of generated code are left out.
    pub fn lines(&self, row: u32) -> &[Line] {
        &self.lines[row as usize]
    }

    /// How many instructions have been asked for.
    pub fn count(&self) -> usize {
        self.by_offset.len()
    }

    /// For an instruction of verified code.
    pub fn of(&mut self, program: &Program<'_>, pc: Pc) -> Source {
        let offset = pc.offset_in(&program.tables).unwrap_or_default();
        if let Some(&known) = self.by_offset.get(&offset) {
            return known;
        }
        let end = self.instruction.decode(program.tables.code, offset);
        let has_site = self.instruction.opcode.operands().contains(&OperandKind::Site);
        let function = program.function_at(pc);
        let source = Source {
            entry: program.bytecode(function),
            lines: self.row(program.artifact, function, offset),
            width: end.map_or(0, |end| end - offset),
            returns_to: end.filter(|_| has_site).map(|end| end as u32),
        };
        self.by_offset.insert(offset, source);
        source
    }

    fn row(&mut self, artifact: &Artifact, compiled: u32, offset: usize) -> u32 {
        let is_stripped = artifact.debug_info().runs.is_empty();
        let key = if is_stripped { compiled } else { artifact.places().number_at(offset).unwrap_or(u32::MAX) };
        if let Some(&row) = self.rows.get(&key) {
            return row;
        }
        let mut lines = Vec::new();
        for place in artifact.places().chain(offset).filter(|place| !place.library && !place.helper) {
            let [module, name, file] = [place.module, place.function, place.file].map(String::from);
            lines.insert(0, Line { function: self.number(Function { module, name, file }), number: place.line });
        }
        if is_stripped {
            let function = Function { name: artifact.function_name(compiled), ..Function::default() };
            lines.push(Line { function: self.number(function), number: 0 });
        }
        self.rows.insert(key, self.lines.len() as u32);
        self.lines.push(lines);
        self.lines.len() as u32 - 1
    }

    fn number(&mut self, function: Function) -> u32 {
        *self.numbers.entry(function).or_insert_with_key(|function| {
            self.functions.push(function.clone());
            self.functions.len() as u32 - 1
        })
    }
}
