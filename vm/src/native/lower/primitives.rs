//! Primitives: the usual cases of those that loops use, and a call of the machine for the rest.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::logic::{Chain, Level};
use crate::memory::{Header, Kind, Tag, Value, WORD};
use crate::native::assembler::{
    Address, BUMP, Condition, FLOAT_SCRATCH, FRAME, MacroAssembler, Operation, Reg, Shift, Width,
};
use crate::native::layout::{self, NOT_CONSTRUCTOR, high_header};
use crate::native::registers::{Location, Slot, frame_word, transfer};
use crate::native::stubs::Peeked;
use crate::native::{helpers, stubs};
use tadka_format::{Builtin, Immediate, Instruction, Primitive, Register, Rep};

const TAG: u8 = Value::TAG_MASK as u8;

/// Whether an instruction is a primitive around which a loop had better keep its values in the frame.
pub(super) fn always_calls(instruction: &Instruction) -> bool {
    use Primitive::{BlockByte, Chr, IntToFloat, NegateFloat, PutChar, ReadRef, TruncateFloat, WriteRef};
    let inline = [BlockByte, Chr, IntToFloat, NegateFloat, PutChar, ReadRef, TruncateFloat, WriteRef];
    let on_bits = [Primitive::AndInt, Primitive::OrInt, Primitive::XorInt, Primitive::ShiftLeft, Primitive::ShiftRight];
    instruction.primitive().is_some_and(|primitive| !inline.contains(&primitive) && !on_bits.contains(&primitive))
}

impl Lowering<'_> {
    pub(super) fn primitive(&mut self) {
        let instruction = &self.step().instruction;
        let Some(primitive) = Primitive::from_number(instruction.number as u16) else { return self.give_up() };
        match primitive {
            Primitive::SameVariable => self.same_variable(),
            Primitive::Unify => self.unify(),
            Primitive::IsMarked | Primitive::MarkNormal => self.normal_form(primitive),
            Primitive::IsDivided => self.is_divided(),
            Primitive::Assign => self.assign(),
            Primitive::IsReady | Primitive::IsNormal | Primitive::MayAssign | Primitive::MayPrune => {
                self.inspect(primitive)
            }
            Primitive::BlockByte => self.block_byte(),
            Primitive::FindBytes => self.find_bytes(),
            Primitive::PutChar => self.put_char(),
            Primitive::AndInt => self.combine_bits(Operation::And),
            Primitive::OrInt => self.combine_bits(Operation::Or),
            Primitive::XorInt => self.combine_bits(Operation::Xor),
            Primitive::ShiftLeft => self.shift_bits(Shift::Left),
            Primitive::ShiftRight => self.shift_bits(Shift::RightSigned),
            Primitive::ReadRef => self.read_reference(),
            Primitive::WriteRef => self.write_reference(),
            _ if self.quick_primitive(primitive) => {}
            _ => self.call_primitive(primitive),
        }
    }

    /// A label that calls the machine, and goes on at `done` with the result in the second scratch register.
    pub(super) fn in_general(&mut self, primitive: Primitive, done: Label) -> Label {
        self.later(move |this| {
            let before = this.registers.clone();
            this.call_primitive(primitive);
            this.assembler.set(T1, frame_word(this.step().instruction.writes[0].0));
            this.conform(&before, this.flow.kept(this.at));
            this.assembler.jump(done);
        })
    }

    /// Puts the address of the first operand in the second scratch register, or jumps unless it is a reference of the running
    /// search that has no notes. Like every use of a reference, this depends on the top level.
    fn plain_reference(&mut self, otherwise: Label) {
        transfer(
            self.assembler,
            Location::Word(T1),
            self.registers.location(index(self.step().instruction.arguments[0])),
        );
        let assembler = &mut *self.assembler;
        assembler.compute(Operation::Subtract, T1, Tag::Other as i64);
        assembler.branch_on_bits(T1, TAG, true, otherwise);
        assembler.set(T0, layout::header(T1, Tag::Cell));
        assembler.compute(Operation::Subtract, T0, layout::FRESH_THUNK);
        assembler.branch(Width::Half, T0, Condition::Unequal, Kind::Reference as i64 - Kind::Thunk as i64, otherwise);
        assembler.branch(
            Width::Word,
            layout::word(T1, Tag::Cell, 0),
            Condition::Unequal,
            Chain::EMPTY.0.bits() as i64,
            otherwise,
        );
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
    }

    /// Only a machine with a role can be.
    fn is_divided(&mut self) {
        let done = self.assembler.label();
        let in_general = self.in_general(Primitive::IsDivided, done);
        self.assembler.branch(Width::Word, layout::ROLE, Condition::Unequal, 0, in_general);
        self.assembler.set(T1, Value::FALSE.bits() as i64);
        self.assembler.bind(done);
        self.define(self.step().instruction.writes[0], Location::Word(T1), false);
    }

    fn find_bytes(&mut self) {
        let done = self.assembler.label();
        self.registers.spill(self.assembler, self.step().live);
        self.load_operands([T1, T2]);
        self.assembler.call(helpers::find_byte as *const () as usize);
        self.registers.clobber();
        let in_general = self.in_general(Primitive::FindBytes, done);
        self.assembler.branch(Width::Word, T0, Condition::Equal, helpers::DECLINED, in_general);
        self.assembler.set(T1, T0);
        self.assembler.bind(done);
        self.define(self.step().instruction.writes[0], Location::Word(T1), false);
    }

    fn read_reference(&mut self) {
        let done = self.assembler.label();
        let in_general = self.in_general(Primitive::ReadRef, done);
        self.plain_reference(in_general);
        let assembler = &mut *self.assembler;
        assembler.branch(Width::Word, BUMP, Condition::NotBelow, layout::HEAP_LIMIT, in_general);
        assembler.set(T0, Header::new(Kind::Constructor, 0, 1, Builtin::Done as u32).bits() as i64);
        assembler.store(layout::header(BUMP, Tag::Cell), T0);
        transfer(
            assembler,
            Location::Memory(layout::word(BUMP, Tag::Cell, 0)),
            Location::Memory(layout::word(T1, Tag::Cell, 1)),
        );
        assembler.address_of(T1, Address(BUMP, Tag::Constructor as i32));
        assembler.compute(Operation::Add, BUMP, 2 * WORD as i64);
        assembler.bind(done);
        self.define(self.step().instruction.writes[0], Location::Word(T1), false);
    }

    fn write_reference(&mut self) {
        let [writable, done] = [(); 2].map(|()| self.assembler.label());
        let (instruction, in_general) = (&self.step().instruction, self.in_general(Primitive::WriteRef, done));
        self.plain_reference(in_general);
        let assembler = &mut *self.assembler;
        assembler.branch(Width::Word, layout::LEVEL, Condition::Unequal, Level::TRUNK.0 as i64, in_general);
        assembler.set(T0, T1);
        assembler.compute(Operation::Subtract, T0, layout::OLD_START);
        assembler.branch(Width::Word, T0, Condition::NotBelow, layout::OLD_BYTES, writable);
        stubs::unless_remembered(assembler, layout::header(T1, Tag::Cell), T0, in_general);
        assembler.bind(writable);
        let content = self.registers.location(index(instruction.arguments[1]));
        transfer(assembler, Location::Memory(layout::word(T1, Tag::Cell, 1)), content);
        assembler.bind(done);
        self.registers.slots[index(instruction.writes[0])] = Slot::constant(Value::UNIT.bits() as i64, false);
    }

    fn same_variable(&mut self) {
        let (arguments, dst) = (&self.step().instruction.arguments, self.step().instruction.writes[0]);
        let [differ, decided] = [(); 2].map(|()| self.assembler.label());
        let in_general = self.in_general(Primitive::SameVariable, decided);
        let assembler = &mut *self.assembler;
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        let count = if arguments[0] == arguments[1] { 1 } else { 2 };
        for (position, &operand) in arguments[..count].iter().rev().enumerate() {
            if position > 0 {
                assembler.store(layout::SPARE_WORD, T1);
            }
            transfer(assembler, Location::Word(T1), self.registers.location(index(operand)));
            assembler.branch_on_bits(T1, TAG, true, differ);
            assembler.subroutine(self.batch.stubs.peek);
            assembler.branch(Width::Word, T0, Condition::Equal, Peeked::Undecided as i64, in_general);
            assembler.branch(Width::Word, T0, Condition::Unequal, Peeked::Unbound as i64, differ);
            if position > 0 {
                assembler.branch(Width::Word, T1, Condition::Unequal, layout::SPARE_WORD, differ);
            }
        }
        assembler.set(T1, Value::TRUE.bits() as i64);
        assembler.jump(decided);
        assembler.bind(differ);
        assembler.set(T1, Value::FALSE.bits() as i64);
        assembler.bind(decided);
        self.define(dst, Location::Word(T1), false);
    }

    pub(super) fn call_primitive(&mut self, primitive: Primitive) {
        let instruction = &self.step().instruction;
        self.registers.spill(self.assembler, self.step().live);
        self.assembler.set(T0, self.bytecode(self.at));
        let helper = if primitive == Primitive::ClaimEntry { helpers::claim_entry } else { helpers::primitive };
        stubs::call(self.assembler, helper);
        self.assembler.set(T1, self.bytecode(self.at + 1));
        self.assembler.branch(Width::Word, T0, Condition::Unequal, T1, self.batch.stubs.go_on);
        self.assembler.set(FRAME, layout::TOP_FRAME);
        self.assembler.set(BUMP, layout::NURSERY_NEXT);
        self.registers.clobber();
        self.registers.slots[index(instruction.writes[0])] =
            Slot { raw: primitive.result() == Rep::Float, ..Slot::IN_FRAME };
    }

    /// Tells whether the primitive is one that needs no call.
    fn quick_primitive(&mut self, primitive: Primitive) -> bool {
        let (arguments, dst) = (&self.step().instruction.arguments, self.step().instruction.writes[0]);
        match primitive {
            Primitive::IntToFloat => {
                let (number, target) = (self.small(arguments[0], T0), self.float_target(dst));
                self.assembler.set(T0, number);
                self.assembler.shift(Shift::RightSigned, T0, 1);
                self.assembler.float_from_integer(target, T0);
                self.define(dst, Location::Float(target), true);
            }
            Primitive::TruncateFloat => {
                let (float, bail) = (self.float(arguments[0], FLOAT_SCRATCH[0]), self.bail());
                self.assembler.float_branch_unless(float, Condition::AtMost, float, bail);
                self.assembler.float_to_integer(T0, float);
                self.assembler.set(T1, T0);
                self.assembler.compute_checked(Operation::Add, T1, T0, bail);
                self.define_untagged(dst, T0);
            }
            Primitive::NegateFloat => {
                transfer(self.assembler, Location::Word(T0), self.registers.location(index(arguments[0])));
                self.assembler.set(T1, i64::MIN);
                self.assembler.compute(Operation::Xor, T0, T1);
                self.define(dst, Location::Word(T0), true);
            }
            Primitive::Chr => {
                let (code, bail, target) = (self.small(arguments[0], T0), self.bail(), self.target(dst));
                let most = Value::small(Immediate::MAX_CHAR.into()).bits() as i64;
                self.assembler.branch(Width::Word, code, Condition::Above, most, bail);
                self.assembler.set(target, code);
                self.assembler.shift(Shift::Left, target, 3);
                self.assembler.compute(Operation::Or, target, i64::from(Immediate::CHAR_TAG));
                self.define(dst, Location::Word(target), false);
            }
            Primitive::FieldCount => {
                let (value, counted) = (self.word(arguments[0], T1), self.assembler.label());
                self.assembler.set(T2, 0);
                self.assembler.branch_on_bits(value, NOT_CONSTRUCTOR, true, counted);
                self.field_count(T2, value);
                self.assembler.bind(counted);
                self.define_untagged(dst, T2);
            }
            Primitive::Field => {
                let (object, position, bail) = (self.word(arguments[0], T1), self.small(arguments[1], T0), self.bail());
                self.assembler.branch_on_bits(object, NOT_CONSTRUCTOR, true, bail);
                let kind = layout::header(object, Tag::Constructor);
                self.assembler.branch(Width::Byte, kind, Condition::Unequal, Kind::Constructor as i64, bail);
                self.field_count(T2, object);
                self.assembler.set(T0, position);
                self.assembler.shift(Shift::RightSigned, T0, 1);
                self.assembler.branch(Width::Word, T0, Condition::NotBelow, T2, bail);
                self.assembler.address_of(T2, layout::word(object, Tag::Constructor, 0));
                self.assembler.load_indexed(T0, T2, T0);
                self.define(dst, Location::Word(T0), false);
            }
            Primitive::SameShape => self.same_shape(dst, arguments[0], arguments[1]),
            _ => return false,
        }
        true
    }

    fn field_count(&mut self, dst: Reg, object: Reg) {
        self.assembler.load(Width::Half, dst, high_header(object));
        self.assembler.compute(Operation::And, dst, Header::SIZE_MASK as i64);
    }

    /// Floats and big integers are the interpreter's.
    fn same_shape(&mut self, dst: Register, lhs: Register, rhs: Register) {
        let (lhs, rhs, bail) = (self.word(lhs, T0), self.word(rhs, T1), self.bail());
        let [by_words, same, decided] = [(); 3].map(|()| self.assembler.label());
        let (target, assembler) = (self.target(dst), &mut *self.assembler);
        assembler.address_of(T2, layout::header(lhs, Tag::Other));
        assembler.branch_on_bits(T2, Value::TAG_MASK as u8, false, bail);
        assembler.set(T2, lhs);
        assembler.compute(Operation::Or, T2, rhs);
        assembler.branch_on_bits(T2, NOT_CONSTRUCTOR, true, by_words);
        assembler.load(Width::Half, T2, high_header(lhs));
        assembler.branch(Width::Half, T2, Condition::Equal, high_header(rhs), same);
        assembler.bind(by_words);
        assembler.branch(Width::Word, lhs, Condition::Equal, rhs, same);
        assembler.set(target, Value::FALSE.bits() as i64);
        assembler.jump(decided);
        assembler.bind(same);
        assembler.set(target, Value::TRUE.bits() as i64);
        assembler.bind(decided);
        self.define(dst, Location::Word(target), false);
    }
}
