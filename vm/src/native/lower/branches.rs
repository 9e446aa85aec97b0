//! Tests, matches and loads of fields.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::memory::{Header, Tag, Value};
use crate::native::assembler::{
    Address, Assembler, Condition, FLOAT_SCRATCH, MacroAssembler, Operation, Reg, Shift, Source, Width,
};
use crate::native::layout::{self, NOT_CONSTRUCTOR, high_header};
use crate::native::registers::{Location, Slot};
use crate::native::stubs;
use crate::native::template::{Comparison, Test};
use tadka_format::{Form, Immediate, Opcode, Register, Rep};

/// Up to this many targets of a switch are found by comparing. Branches are predicted better than a jump through a table.
const MOST_COMPARED: usize = 12;

/// What a target of a switch does with its integer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Returned,
    /// It goes on at this step with the integer in this register.
    Passed(Register, usize),
}

impl Lowering<'_> {
    pub(super) fn test(&mut self, test: Test) {
        use Condition::{AtLeast, AtMost, Below, Equal, Less, NotAbove, Unequal};
        let (step, instruction) = (self.step(), &self.step().instruction);
        let (first, last) = (instruction.reads[0], instruction.reads[instruction.reads.len() - 1]);
        let (lhs, test, rhs): (Reg, Condition, Source) = match test {
            Test::Cell | Test::NoCell => {
                let (value, edge) = (self.word(first, T0), self.edge(step.targets[0]));
                return self.assembler.branch_on_bits(value, Value::TAG_MASK as u8, matches!(test, Test::NoCell), edge);
            }
            Test::NotFloatEqual => return self.float_test(first, Equal, last),
            Test::NotFloatLess => return self.float_test(first, Less, last),
            Test::NotFloatAtMost => return self.float_test(first, AtMost, last),
            Test::Is | Test::IsNot if let Some(bits) = self.constant(first) => {
                if (bits == instruction.number) == matches!(test, Test::Is) {
                    let edge = self.edge(step.targets[0]);
                    self.assembler.jump(edge);
                    self.reachable = false;
                }
                return;
            }
            Test::Is => (self.word(first, T0), Equal, instruction.number.into()),
            Test::IsNot => (self.word(first, T0), Unequal, instruction.number.into()),
            Test::CharUnequal => (self.word(first, T0), Unequal, self.operand(last, T1)),
            Test::CharLess => (self.word(first, T0), Below, self.operand(last, T1)),
            Test::CharAtMost => (self.word(first, T0), NotAbove, self.operand(last, T1)),
            Test::Integers(comparison @ (Comparison::Equal | Comparison::Unequal)) => {
                let lhs =
                    if self.registers.slots[index(last)].small { self.word(first, T0) } else { self.small(first, T0) };
                (lhs, if comparison == Comparison::Equal { Equal } else { Unequal }, self.operand(last, T1))
            }
            Test::Integers(Comparison::Below) => (self.small(first, T0), Less, self.tagged(instruction.number, T1)),
            Test::Integers(Comparison::NotBelow) => {
                (self.small(first, T0), AtLeast, self.tagged(instruction.number, T1))
            }
            Test::Integers(Comparison::Less) => (self.small(first, T0), Less, self.small_operand(last, T1)),
            Test::Integers(Comparison::AtMost) => (self.small(first, T0), AtMost, self.small_operand(last, T1)),
        };
        let edge = self.edge(step.targets[0]);
        self.assembler.branch(Width::Word, lhs, test, rhs, edge);
    }

    fn float_test(&mut self, lhs: Register, test: Condition, rhs: Register) {
        let (lhs, rhs) = (self.float(lhs, FLOAT_SCRATCH[0]), self.float(rhs, FLOAT_SCRATCH[1]));
        let edge = self.edge(self.step().targets[0]);
        self.assembler.float_branch_unless(lhs, test, rhs, edge);
    }

    pub(super) fn match_constructor(&mut self) {
        let (step, number) = (self.step(), self.step().instruction.number as u32);
        let Some(fields) = self.batch.tables.constructor(number) else { return self.give_up() };
        let (object, otherwise) = (self.word(step.instruction.reads[0], T1), self.edge(step.targets[0]));
        let expected = Header::with_low(0, fields.len(), number).bits() >> 32;
        self.assembler.branch_on_bits(object, NOT_CONSTRUCTOR, true, otherwise);
        self.assembler.branch(Width::Half, high_header(object), Condition::Unequal, expected as i64, otherwise);
        self.load_fields(object, 0, |index| fields.get(index) == Some(Rep::Float));
    }

    /// The constructor is not known here, so a field counts as a raw float if the code that follows reads it as one.
    pub(super) fn field(&mut self) {
        let (instruction, following) = (&self.step().instruction, &self.flow.steps[self.at + 1..]);
        let (object, first) = (self.word(instruction.reads[0], T1), instruction.number as usize);
        self.load_fields(object, first, |field| {
            let register = instruction.writes[field - first];
            let touches = |step: &&crate::native::flow::Step| {
                step.instruction.reads.contains(&register) || step.writes.contains(index(register))
            };
            following.iter().take(16).find(touches).is_some_and(|step| {
                let is_float =
                    step.instruction.opcode.operands().contains(&tadka_format::OperandKind::Read(Rep::Float));
                is_float && step.instruction.opcode.form() == Form::Next && step.instruction.reads.contains(&register)
            })
        });
    }

    fn load_fields(&mut self, object: Reg, first: usize, is_raw: impl Fn(usize) -> bool) {
        self.define_all(self.step().instruction.writes.iter().enumerate().map(|(position, &dst)| {
            let from = Location::Memory(layout::word(object, Tag::Constructor, first + position));
            (dst, from, Slot { raw: is_raw(first + position), ..Slot::IN_FRAME })
        }));
    }

    pub(super) fn switch(&mut self) {
        let (step, first) = (self.step(), self.step().instruction.number);
        let value = self.word(step.instruction.reads[0], T1);
        let (default, numbered, has_fields) = (self.assembler.label(), self.assembler.label(), self.assembler.label());
        let assembler = &mut *self.assembler;
        assembler.branch_on_bits(value, NOT_CONSTRUCTOR, false, has_fields);
        assembler.address_of(T0, Address(value, -(Immediate::CONSTRUCTOR_TAG as i32)));
        assembler.branch_on_bits(T0, 0b1111, true, default);
        assembler.shift(Shift::Right, T0, 4);
        assembler.jump(numbered);
        assembler.bind(has_fields);
        assembler.load(Width::Half, T0, high_header(value));
        assembler.shift(Shift::Right, T0, (Header::ID_SHIFT - 32) as u8);
        assembler.bind(numbered);
        assembler.compute(Operation::Subtract, T0, first);
        assembler.branch(Width::Word, T0, Condition::NotBelow, step.targets.len() as i64, default);
        match self.numbering() {
            Some((first, ending)) => self.give_position(first, ending),
            None => self.jump_to_row(),
        }
        self.assembler.bind(default);
    }

    /// If all that the targets of a switch do is to give consecutive integers, the word of the first and where they go.
    fn numbering(&self) -> Option<(i64, Ending)> {
        let mut arms = self.step().targets.iter().zip(0..).map(|(&target, position)| {
            let (arm, next) = (&self.flow.steps[target].instruction, self.flow.steps.get(target + 1));
            let ending = if arm.opcode == Opcode::ReturnImmediate {
                Ending::Returned
            } else if arm.opcode == Opcode::LoadImmediate {
                let next = next?;
                let join = if next.instruction.opcode == Opcode::Jump { next.targets[0] } else { target + 1 };
                Ending::Passed(arm.writes[0], join)
            } else {
                return None;
            };
            Some((arm.number - 2 * position, ending)).filter(|(first, _)| first & 1 == 1)
        });
        let first = arms.next()??;
        arms.all(|arm| arm == Some(first)).then_some(first)
    }

    /// Does what those targets would, for the position in the first scratch register, with no branch to mispredict.
    fn give_position(&mut self, first: i64, ending: Ending) {
        self.assembler.compute(Operation::Add, T0, T0);
        self.assembler.compute(Operation::Add, T0, first);
        let Ending::Passed(dst, join) = ending else { return stubs::give(self.assembler, &self.batch.stubs) };
        let before = self.registers.clone();
        self.define_small(dst, T0);
        let edge = self.edge(join);
        self.assembler.jump(edge);
        self.registers = before;
    }

    /// Jumps to the target of a switch at the position in the first scratch register.
    fn jump_to_row(&mut self) {
        let mut edges = std::collections::BTreeMap::new();
        let rows: Vec<Label> =
            self.step().targets.iter().map(|&to| *edges.entry(to).or_insert_with(|| self.edge(to))).collect();
        let assembler = &mut *self.assembler;
        if rows.len() <= MOST_COMPARED {
            search(assembler, &rows, 0);
        } else {
            let table = assembler.label();
            assembler.address_of_label(T2, table);
            assembler.shift(Shift::Left, T0, Assembler::ROW_SHIFT);
            assembler.compute(Operation::Add, T0, T2);
            assembler.jump_to(T0);
            assembler.bind(table);
            for row in rows {
                assembler.table_row(row);
            }
        }
    }
}

/// Jumps to the row that the first scratch register names, of those from `first` on.
fn search(assembler: &mut Assembler, rows: &[Label], first: usize) {
    let middle = rows.len() / 2;
    match rows {
        [] => {}
        [only, others @ ..] if others.iter().all(|row| row == only) => assembler.jump(*only),
        _ if middle == 1 => {
            assembler.branch(Width::Word, T0, Condition::Equal, first as i64, rows[0]);
            search(assembler, &rows[1..], first + 1);
        }
        _ => {
            let upper = assembler.label();
            assembler.branch(Width::Word, T0, Condition::NotBelow, (first + middle) as i64, upper);
            search(assembler, &rows[..middle], first);
            assembler.bind(upper);
            search(assembler, &rows[middle..], first + middle);
        }
    }
}
