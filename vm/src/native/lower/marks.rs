//! The usual cases of `isMarked` and `markNormal`: a ground term, and a constructor whose fields are ground.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::memory::{Header, Kind, Tag, Value};
use crate::native::assembler::{Condition, MacroAssembler, Operation, Width};
use crate::native::layout::{self, NOT_CONSTRUCTOR, high_header};
use crate::native::registers::{Location, transfer};
use tadka_format::Primitive;

const TAG: u8 = Value::TAG_MASK as u8;
const UNMARKED: i64 = Header::low_for(Kind::Constructor, 0) as i64;
const GROUND: i64 = Header::new(Kind::Constructor, 0, 0, 0).as_ground().low() as i64;

impl Lowering<'_> {
    pub(super) fn normal_form(&mut self, primitive: Primitive) {
        let [holds, done] = [(); 2].map(|()| self.assembler.label());
        let (instruction, in_general) = (&self.step().instruction, self.in_general(primitive, done));
        let header = layout::header(T1, Tag::Constructor);
        transfer(self.assembler, Location::Word(T1), self.registers.location(index(instruction.arguments[0])));
        self.assembler.branch_on_bits(T1, NOT_CONSTRUCTOR, true, holds);
        self.assembler.branch(Width::Half, header, Condition::Equal, GROUND, holds);
        self.assembler.branch(Width::Half, header, Condition::Unequal, UNMARKED, in_general);
        if primitive == Primitive::MarkNormal {
            self.mark_as_ground(in_general);
        } else {
            self.assembler.set(T1, Value::FALSE.bits() as i64);
            self.assembler.jump(done);
        }
        self.assembler.bind(holds);
        self.assembler.set(T1, Value::TRUE.bits() as i64);
        self.assembler.bind(done);
        self.define(instruction.writes[0], Location::Word(T1), false);
    }

    /// Marks the unmarked constructor in the second scratch register, or jumps unless each field is an immediate or ground.
    fn mark_as_ground(&mut self, otherwise: Label) {
        let [next, evaluated, passed] = [(); 3].map(|()| self.assembler.label());
        let assembler = &mut *self.assembler;
        assembler.load(Width::Half, T2, high_header(T1));
        assembler.compute(Operation::And, T2, Header::SIZE_MASK as i64);
        assembler.bind(next);
        assembler.compute(Operation::Subtract, T2, 1);
        assembler.address_of(T0, layout::word(T1, Tag::Constructor, 0));
        assembler.load_indexed(T0, T0, T2);
        assembler.branch_on_bits(T0, TAG, true, evaluated);
        assembler.branch(Width::Byte, layout::header(T0, Tag::Cell), Condition::Unequal, Kind::Done as i64, otherwise);
        assembler.set(T0, layout::word(T0, Tag::Cell, 0));
        assembler.bind(evaluated);
        assembler.branch_on_bits(T0, 1, true, passed);
        assembler.branch_on_bits(T0, Tag::Constructor as u8, false, otherwise);
        assembler.branch_on_bits(T0, NOT_CONSTRUCTOR, true, passed);
        assembler.branch(Width::Half, layout::header(T0, Tag::Constructor), Condition::Unequal, GROUND, otherwise);
        assembler.bind(passed);
        assembler.branch(Width::Word, T2, Condition::Unequal, 0, next);
        assembler.set(T0, layout::header(T1, Tag::Constructor));
        assembler.compute(Operation::Or, T0, GROUND);
        assembler.store(layout::header(T1, Tag::Constructor), T0);
    }
}
