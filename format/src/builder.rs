//! Writes an artifact. The builder checks nothing: that is the verifier's job.

use crate::interface::Interface;
use crate::metadata::{self, DebugInfo, Names, Origin};
use crate::tables::{CONSTANT_ROW, FUNCTION_ROW, NarrowingPattern, Reps, Selector};
use crate::{Demand, Instruction, Live, Opcode, Register, Rep, Returns, container};
use std::collections::HashMap;

/// A value for the constant table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// The digits in base 2³², least first.
    Int {
        negative: bool,
        digits: Vec<u32>,
    },
    /// A `Float` value, by its bits.
    Float(u64),
    String(Vec<u32>),
    Function(u32),
}

/// A function as the builder takes it.
pub struct FunctionCode<'function> {
    pub code: &'function [u8],
    pub registers: usize,
    pub params: &'function [Rep],
    pub returns: &'function Returns,
    pub selector: Option<Selector>,
}

/// An artifact in the making. Equal lists and equal constants are stored once.
#[derive(Default)]
pub struct Builder {
    pub names: Names,
    pub debug: DebugInfo,
    /// One for each of the places in `debug`.
    pub origins: Vec<Origin>,
    pub interface: Option<Interface>,
    code: Vec<u8>,
    functions: Vec<u32>,
    constructors: Vec<u32>,
    constants: Vec<u32>,
    pool: Vec<u32>,
    known_lists: HashMap<Vec<u32>, u32>,
    known_constants: HashMap<[u32; CONSTANT_ROW], u32>,
}

impl Builder {
    fn list(&mut self, words: Vec<u32>) -> u32 {
        *self.known_lists.entry(words).or_insert_with_key(|words| {
            let offset = self.pool.len() as u32;
            self.pool.push(words.len() as u32);
            self.pool.extend(words);
            offset
        })
    }

    fn reps(&mut self, reps: &[Rep]) -> u32 {
        self.list(reps.iter().copied().map(Reps::number).collect())
    }

    /// The offset in the code section at which the next function will start.
    pub fn code_size(&self) -> usize {
        self.code.len()
    }

    pub fn add_constructor(&mut self, name: &str, fields: &[Rep]) {
        let fields = self.reps(fields);
        self.constructors.push(fields);
        self.names.constructors.push(name.into());
    }

    pub fn add_function(&mut self, function: &FunctionCode<'_>) {
        let (result, fields) = match function.returns {
            Returns::One(Rep::Any | Rep::Evaluated) => (0, 0),
            Returns::One(Rep::Float) => (1, 0),
            Returns::Fields(fields) => (2, self.reps(fields)),
        };
        let (selected, field) = function.selector.map_or((0, 0), |selector| (selector.constructor + 1, selector.field));
        let (start, length) = (self.code.len() as u32, function.code.len() as u32);
        let row: [u32; FUNCTION_ROW] =
            [start, length, function.registers as u32, self.reps(function.params), result, fields, selected, field];
        self.functions.extend(row);
        self.code.extend_from_slice(function.code);
    }

    /// The number of a constant.
    pub fn constant(&mut self, constant: Constant) -> u32 {
        let row = match constant {
            Constant::Int { negative, digits } => [u32::from(negative), self.list(digits)],
            Constant::Float(bits) => [2, self.list(vec![bits as u32, (bits >> 32) as u32])],
            Constant::String(codes) => [3, self.list(codes)],
            Constant::Function(function) => [4, function],
        };
        *self.known_constants.entry(row).or_insert_with(|| {
            self.constants.extend(row);
            (self.constants.len() / CONSTANT_ROW - 1) as u32
        })
    }

    pub fn live(&mut self, registers: impl IntoIterator<Item = Register>) -> Live {
        let mut words = vec![0];
        for register in registers.into_iter().map(|register| usize::from(register.0)) {
            words.resize(words.len().max(register / 32 + 1), 0);
            words[register / 32] |= 1 << (register % 32);
        }
        match words[..] {
            [bits] if bits >> Live::INLINE == 0 => Live(bits),
            _ => Live::pooled(self.list(words)),
        }
    }

    /// The demand that narrows to these patterns, in this order.
    pub fn flexible(&mut self, patterns: &[NarrowingPattern]) -> Demand {
        let words = patterns.iter().flat_map(|pattern| match *pattern {
            NarrowingPattern::Immediate(immediate) => [0, immediate.to_word() as u32],
            NarrowingPattern::Constructor(constructor) => [1, constructor],
            NarrowingPattern::Constant(constant) => [2, constant],
        });
        Demand::flexible(self.list(words.collect()))
    }

    /// The lowest format version that has every section, and every instruction of the code.
    fn lowest_version(&self) -> u32 {
        let mut instruction = Instruction::new(Opcode::Fail);
        let mut start = 0;
        let mut version = if self.interface.is_some() { 2 } else { 1 };
        while let Some(end) = instruction.decode(&self.code, start) {
            version = version.max(instruction.since(self.code[start]));
            start = end;
        }
        version
    }

    /// The bytes of the file, or `None` if they would pass 4 GiB.
    pub fn finish(&self, strip: bool) -> Option<Vec<u8>> {
        let bytes = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
        let sections: [&[u8]; _] = [
            &self.code,
            &bytes(&self.functions),
            &bytes(&self.constructors),
            &bytes(&self.constants),
            &bytes(&self.pool),
            &metadata::encode(&self.names)?,
            &if strip { Vec::new() } else { metadata::encode(&(&self.debug, &self.origins))? },
            &self.interface.as_ref().map_or(Some(Vec::new()), metadata::encode)?,
        ];
        container::write(self.lowest_version(), sections)
    }
}
