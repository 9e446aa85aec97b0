//! Moves, loads of constants, and jumps.

use super::{Lowering, T0, index};
use crate::memory::Roots;
use crate::native::assembler::{Address, Condition, MacroAssembler, Width};
use crate::native::layout;
use crate::native::registers::{Location, Slot};
use tadka_format::{Opcode, Register};

impl Lowering<'_> {
    pub(super) fn move_registers(&mut self) {
        let instruction = &self.step().instruction;
        let sources = instruction.writes.iter().zip(&instruction.arguments).map(|(&dst, &src)| {
            let slot = self.registers.slots[index(src)];
            (dst, slot.location(index(src)), slot)
        });
        self.define_all(sources.collect::<Vec<_>>().into_iter());
    }

    pub(super) fn load_number(&mut self) {
        let instruction = &self.step().instruction;
        let slot = Slot::constant(instruction.number, instruction.opcode == Opcode::LoadFloat);
        self.registers.slots[index(instruction.writes[0])] = slot;
    }

    pub(super) fn load_root(&mut self) {
        let instruction = &self.step().instruction;
        let first_row = if instruction.opcode == Opcode::LoadCached { self.batch.tables.constant_count() } else { 0 };
        let Ok(distance) = i32::try_from(8 * (first_row as i64 + instruction.number)) else { return self.give_up() };
        let (dst, bail) = (instruction.writes[0], self.bail());
        let target = if self.step().live.contains(index(dst)) { T0 } else { self.target(dst) };
        self.assembler.set(target, layout::ROOTS);
        self.assembler.set(target, Address(target, distance));
        self.assembler.branch(Width::Word, target, Condition::Equal, Roots::UNSET.bits() as i64, bail);
        self.define(dst, Location::Word(target), false);
    }

    /// Constants go to their registers first, since the other paths are unlikely to bring the same ones.
    pub(super) fn jump(&mut self) {
        let target = self.step().targets[0];
        for live in self.flow.steps[target].live.iter() {
            let slot = self.registers.slots[live];
            if let (Some(constant @ Location::Constant(_)), false) = (slot.copy, slot.in_frame) {
                self.define(Register(live as u16), constant, slot.raw);
                self.registers.slots[live] =
                    Slot { small: slot.small, bounds: slot.bounds, ..self.registers.slots[live] };
            }
        }
        let edge = self.edge(target);
        self.assembler.jump(edge);
    }
}
