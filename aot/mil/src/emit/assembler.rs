//! Collects the instructions of one function, and turns its jumps into distances.

use super::constants::{self, Encoded};
use super::liveness::Liveness;
use super::registers::Registers;
use crate::ir::{BlockId, Constant, Function, Module, OnUnbound, Operand};
use tadka_core::Place;
use tadka_format::{Builder, Instruction, Live, Opcode, Register, Site};

pub(super) struct Assembler<'emit> {
    pub module: &'emit Module,
    pub function: &'emit Function,
    pub builder: &'emit mut Builder,
    pub liveness: Liveness,
    pub registers: Registers<'emit>,
    /// For a block that a table leads to, the loads of its fields.
    pub prologues: Vec<Vec<Instruction>>,
    pub place: Place,
    order: Vec<BlockId>,
    /// Until [`Assembler::encode`], a target is the number of a block.
    code: Vec<(Instruction, Place)>,
    /// For each block that has been assembled, the index of its first instruction.
    starts: Vec<Option<usize>>,
}

/// The opcode for this many operands, among those that begin at `least` of them. The last takes any number.
pub(super) fn by_count(count: usize, least: usize, opcodes: &[Opcode]) -> Opcode {
    opcodes[count.wrapping_sub(least).min(opcodes.len() - 1)]
}

impl<'emit> Assembler<'emit> {
    pub fn new(module: &'emit Module, function: &'emit Function, builder: &'emit mut Builder) -> Self {
        let (order, blocks) = (function.order(), function.blocks.len());
        Assembler {
            module,
            function,
            builder,
            liveness: Liveness::of(function, &order),
            registers: Registers::new(&function.reps, function.params()),
            prologues: vec![Vec::new(); blocks],
            place: function.place,
            order,
            code: Vec::new(),
            starts: vec![None; blocks],
        }
    }

    pub fn assemble(&mut self) {
        for index in 0..self.order.len() {
            let (id, following) = (self.order[index], self.order.get(index + 1).copied());
            let block = self.function.block(id);
            self.starts[id.index()] = Some(self.code.len());
            for load in std::mem::take(&mut self.prologues[id.index()]) {
                self.push(load);
            }
            self.start_of(id);
            for (statement, last_uses) in block.statements.iter().zip(self.liveness.last_uses(self.function, id)) {
                self.place = statement.place;
                self.statement(statement, &last_uses);
            }
            self.place = block.place;
            self.exit(block, following);
        }
    }

    /// Makes live just what is live at the start of a block, with those of its parameters that have registers.
    pub fn start_of(&mut self, id: BlockId) {
        let params = self.function.block(id).params.iter().filter(|param| self.liveness.is_used[param.index()]);
        self.registers.reset(params.chain(&self.liveness.live_in[id.index()]).copied());
    }

    pub fn is_behind(&self, block: BlockId) -> bool {
        self.starts[block.index()].is_some()
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.code.push((instruction, self.place));
    }

    /// The registers of the operands that are not constants.
    pub fn sources(&self, operands: &[Operand]) -> Vec<Register> {
        operands.iter().filter_map(Operand::as_temp).map(|temp| self.registers.of(temp)).collect()
    }

    pub fn live(&mut self) -> Live {
        self.builder.live(self.registers.values())
    }

    /// The site for a frame that waits with what is live now. Its result goes to a vacant register.
    pub fn site(&mut self, demand: &OnUnbound) -> Site {
        let demand = match demand {
            OnUnbound::Lax => tadka_format::Demand::LAX,
            OnUnbound::Rigid => tadka_format::Demand::RIGID,
            OnUnbound::Flexible(patterns) => {
                let patterns =
                    patterns.iter().filter_map(|pattern| constants::pattern(self.module, pattern, self.builder));
                let patterns: Vec<_> = patterns.collect();
                self.builder.flexible(&patterns)
            }
        };
        Site { demand, live: self.live(), size: self.registers.frame_size(), dst: self.registers.vacant() }
    }

    pub fn load(&mut self, constant: &Constant) -> Instruction {
        let (opcode, number) = match constants::encode(constant, self.builder) {
            Encoded::Immediate(immediate) => (Opcode::LoadImmediate, immediate.to_word().into()),
            Encoded::RawFloat(bits) => (Opcode::LoadFloat, bits as i64),
            Encoded::Row(row) => (Opcode::LoadConstant, row.into()),
        };
        Instruction { number, ..Instruction::new(opcode) }
    }

    /// The index of the instruction that a jump to a block reaches, past any that only jump on.
    fn destination(&self, block: i32) -> usize {
        let mut index = self.starts[block as usize].expect("every target is assembled");
        while let Instruction { opcode: Opcode::Jump, targets, .. } = &self.code[index].0 {
            index = self.starts[targets[0] as usize].expect("every target is assembled");
        }
        index
    }

    /// The function's bytes, and the offset and place of each instruction.
    pub fn encode(mut self) -> (Vec<u8>, Vec<(usize, Place)>) {
        let destinations =
            |instruction: &Instruction| instruction.targets.iter().map(|&to| self.destination(to)).collect();
        let destinations: Vec<Vec<usize>> =
            self.code.iter().map(|(instruction, _)| destinations(instruction)).collect();
        let needed = self.needed(&destinations);
        let (mut bytes, mut offsets) = (Vec::new(), Vec::new());
        for ((instruction, _), &is_needed) in self.code.iter().zip(&needed) {
            offsets.push(bytes.len());
            if is_needed {
                instruction.encode(&mut bytes);
            }
        }
        bytes.clear();
        let mut runs = Vec::new();
        for (index, (instruction, place)) in self.code.iter_mut().enumerate().filter(|&(index, _)| needed[index]) {
            let start = offsets[index];
            instruction.targets = destinations[index].iter().map(|&to| offsets[to] as i32 - start as i32).collect();
            instruction.encode(&mut bytes);
            runs.push((start, *place));
        }
        (bytes, runs)
    }

    /// Which instructions to keep. No jump leads to a `Jump`, so one is needed only if control runs into it, and only
    /// if it passes over something.
    fn needed(&self, destinations: &[Vec<usize>]) -> Vec<bool> {
        let is_jump = |index: usize| self.code[index].0.opcode == Opcode::Jump;
        let is_needed = |index: usize| {
            let is_reached = index == 0 || self.code[index - 1].0.falls_through();
            !is_jump(index) || (is_reached && !(index + 1..destinations[index][0]).all(is_jump))
        };
        (0..self.code.len()).map(is_needed).collect()
    }
}
