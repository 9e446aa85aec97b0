//! Making heap objects. One check of the nursery serves all the allocations up to the next jump or call.

use super::{Lowering, T0, index};
use crate::logic::Chain;
use crate::memory::{Header, Kind, Slice, Tag, WORD};
use crate::native::assembler::{Address, BUMP, Condition, MacroAssembler, Operation, Width};
use crate::native::layout;
use crate::native::registers::{Location, transfer};
use crate::native::template::{Allocation, Template};
use tadka_format::{Form, Instruction, Rep};

/// The bytes of the object that an instruction makes.
fn bytes(instruction: &Instruction) -> i32 {
    let words = match Template::of(instruction.opcode) {
        Template::Allocate(Allocation::Constructor | Allocation::Closure) => 1 + instruction.arguments.len(),
        Template::Allocate(Allocation::Thunk | Allocation::Variable | Allocation::Hole | Allocation::Float) => {
            2 + instruction.arguments.len()
        }
        Template::Subslice => 1 + Slice::WORDS,
        _ => 0,
    };
    (words * WORD) as i32
}

/// Whether an instruction can only go on to the next or bail out.
fn is_straight(instruction: &Instruction) -> bool {
    use Form::{Closure, Construct, Field, Move, Next, Thunk};
    instruction.targets.is_empty()
        && matches!(instruction.opcode.form(), Next | Move | Field | Construct | Closure | Thunk)
}

impl Lowering<'_> {
    fn reserve(&mut self) {
        let following = self.flow.steps[self.at + 1..].iter();
        let following = following.take_while(|step| !step.is_target && is_straight(&step.instruction)).take(32);
        let total = following.chain([self.step()]).map(|step| bytes(&step.instruction)).sum();
        self.registers.reserved = total;
        let bail = self.bail();
        self.assembler.compute(Operation::Add, BUMP, i64::from(total));
        self.assembler.branch(Width::Word, BUMP, Condition::Above, layout::HEAP_LIMIT, bail);
    }

    /// How far from the bump pointer the object of the step in hand starts.
    pub(super) fn reserve_object(&mut self) -> i32 {
        if self.registers.reserved == 0 {
            self.reserve();
        }
        -self.registers.reserved
    }

    /// Ends that step, once the object is filled.
    pub(super) fn define_object(&mut self, start: i32, tag: Tag) {
        let instruction = &self.step().instruction;
        let target = self.target(instruction.writes[0]);
        self.assembler.address_of(target, Address(BUMP, start + tag as i32));
        self.define(instruction.writes[0], Location::Word(target), false);
        self.registers.reserved -= bytes(instruction);
    }

    pub(super) fn allocate(&mut self, allocation: Allocation) {
        let (instruction, tables) = (&self.step().instruction, &self.batch.tables);
        let (number, size) = (instruction.number as u32, bytes(instruction) as usize / WORD - 1);
        let (kind, extra) = match allocation {
            Allocation::Constructor => {
                let fields = tables.constructor(number).into_iter().flat_map(|fields| fields.iter().enumerate());
                let raw: u32 = fields.filter(|&(_, rep)| rep == Rep::Float).map(|(index, _)| 1 << index).sum();
                (if raw == 0 { Kind::Constructor } else { Kind::MixedConstructor }, raw)
            }
            Allocation::Closure => {
                (Kind::Closure, tables.function(number).map_or(0, |row| row.params.len() - size) as u32)
            }
            Allocation::Thunk => (Kind::Thunk, 0),
            Allocation::Variable => (Kind::Variable, 0),
            Allocation::Hole => (Kind::Hole, 0),
            Allocation::Float => (Kind::Float, 0),
        };
        let start = self.reserve_object();
        let word = |index: usize| Location::Memory(Address(BUMP, start + ((index + 1) * WORD) as i32));
        let header = Header::new(kind, extra, size, number).bits() as i64;
        let is_cell = kind.tag() == Tag::Cell;
        // A cell's header names the running search, as the header of a fresh thunk does.
        self.assembler.set(T0, if is_cell { header - Kind::Thunk as i64 } else { header });
        if is_cell {
            self.assembler.compute(Operation::Add, T0, layout::FRESH_THUNK);
        }
        self.assembler.store(Address(BUMP, start), T0);
        for (position, &src) in (usize::from(is_cell)..).zip(instruction.reads.iter().chain(&instruction.arguments)) {
            transfer(self.assembler, word(position), self.registers.location(index(src)));
        }
        if kind == Kind::Variable {
            transfer(self.assembler, word(0), Location::Memory(layout::TOP_STAMP));
            transfer(self.assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        } else if kind == Kind::Hole {
            transfer(self.assembler, word(0), Location::Constant(Chain::EMPTY.0.bits() as i64));
        }
        self.define_object(start, kind.tag());
    }
}
