//! Arithmetic on small integers and raw floats.

use super::{Lowering, T0, T1, T2, index};
use crate::memory::{Kind, Tag, Value};
use crate::native::assembler::{
    Address, Condition, FLOAT_SCRATCH, FloatOperation, FloatReg, MacroAssembler, Operation, Reg, Shift, Source, Width,
};
use crate::native::bounds::Bounds;
use crate::native::layout;
use crate::native::registers::{Location, own_register, transfer};
use crate::native::template::{Division, IntegerOperation};
use tadka_format::{Immediate, Register};

impl Lowering<'_> {
    /// Bails out unless a register holds a small integer within these bounds.
    pub(super) fn require_within(&mut self, register: Register, bounds: Bounds) {
        let known = self.registers.slots[index(register)];
        if known.small && bounds.hull(known.bounds) == bounds {
            return;
        }
        let holder = self.small(register, T0);
        if known.bounds.least < bounds.least {
            let (least, bail) = (self.tagged(bounds.least, T1), self.bail());
            self.assembler.branch(Width::Word, holder, Condition::Less, least, bail);
        }
        if known.bounds.most > bounds.most {
            let (above, bail) = (self.tagged(bounds.most + 1, T1), self.bail());
            self.assembler.branch(Width::Word, holder, Condition::AtLeast, above, bail);
        }
    }

    /// Bails out unless a register holds a small integer, and gives the machine register that holds it.
    pub(super) fn small(&mut self, register: Register, spare: Reg) -> Reg {
        let holder = self.word(register, spare);
        if !self.registers.slots[index(register)].small {
            let bail = self.bail();
            self.assembler.branch_on_bits(holder, 1, false, bail);
            self.registers.slots[index(register)].small = true;
        }
        holder
    }

    pub(super) fn small_operand(&mut self, register: Register, spare: Reg) -> Source {
        if self.registers.slots[index(register)].small {
            self.operand(register, spare)
        } else {
            self.small(register, spare).into()
        }
    }

    /// Any number as an operand.
    fn number(&mut self, number: i64, spare: Reg) -> Source {
        if i32::try_from(number).is_ok() {
            return number.into();
        }
        self.assembler.set(spare, number);
        spare.into()
    }

    pub(super) fn tagged(&mut self, number: i64, spare: Reg) -> Source {
        self.number(Value::small(number).bits() as i64, spare)
    }

    /// A floating-point register that holds a frame register's word: its own if it has one, and otherwise `spare`.
    pub(super) fn float(&mut self, register: Register, spare: FloatReg) -> FloatReg {
        let from = self.registers.location(index(register));
        if let Location::Constant(bits) = from {
            // The first scratch register may hold the other operand's bits no longer, so it is free.
            self.assembler.set(T0, bits);
            self.assembler.float_from_bits(spare, T0);
            return spare;
        }
        let own = own_register(index(register), true);
        let holder = if let Some(Location::Float(own)) = own { own } else { spare };
        transfer(self.assembler, Location::Float(holder), from);
        let slot = &mut self.registers.slots[index(register)];
        (slot.copy, slot.raw) = (own.or(slot.copy), true);
        holder
    }

    pub(super) fn float_target(&self, register: Register) -> FloatReg {
        if let Some(Location::Float(own)) = own_register(index(register), true) { own } else { FLOAT_SCRATCH[0] }
    }

    #[inline(never)]
    pub(super) fn define_small(&mut self, dst: Register, result: Reg) {
        self.define(dst, Location::Word(result), false);
        self.registers.slots[index(dst)].small = true;
    }

    fn bounds(&self, register: Register) -> Bounds {
        self.registers.slots[index(register)].bounds
    }

    /// Records what is known of the small integer that has just been defined.
    pub(super) fn bound(&mut self, dst: Register, bounds: Bounds) {
        self.registers.slots[index(dst)].bounds = bounds;
    }

    /// The integer in a register, if it is known and would fit in an instruction.
    fn known_number(&self, register: Register) -> Option<i64> {
        self.constant(register)
            .filter(|&bits| bits & 1 == 1)
            .map(|bits| bits >> 1)
            .filter(|&it| i32::try_from(it).is_ok())
    }

    /// Where to compute a result that may still be given up: not in a register that bailing out would need.
    pub(super) fn tentative_target(&self, dst: Register) -> Reg {
        if self.step().live.contains(index(dst)) { T0 } else { self.target(dst) }
    }

    /// The register that the step in hand writes, and the first and the last that it reads.
    fn operands(&self) -> (Register, Register, Register) {
        let instruction = &self.step().instruction;
        (instruction.writes[0], instruction.reads[0], instruction.reads[instruction.reads.len() - 1])
    }

    pub(super) fn integers(&mut self, operation: IntegerOperation) {
        let (dst, lhs, rhs) = self.operands();
        let commutes = matches!(operation, IntegerOperation::Add | IntegerOperation::Multiply);
        let (lhs, rhs) = if commutes && self.known_number(lhs).is_some() { (rhs, lhs) } else { (lhs, rhs) };
        match operation {
            IntegerOperation::Add | IntegerOperation::Subtract | IntegerOperation::Multiply
                if let Some(number) = self.known_number(rhs) =>
            {
                self.with_number(operation, dst, lhs, number);
            }
            IntegerOperation::Add => self.add(Operation::Add, dst, lhs, rhs),
            IntegerOperation::Subtract => self.add(Operation::Subtract, dst, lhs, rhs),
            IntegerOperation::Multiply => {
                let result = self.bounds(lhs).combine(self.bounds(rhs), i64::saturating_mul);
                let (lhs, rhs) = (self.small(lhs, T0), self.small(rhs, T1));
                self.assembler.set(T1, rhs);
                self.assembler.shift(Shift::RightSigned, T1, 1);
                self.multiply(dst, lhs, Source::Reg(T1), result);
            }
            IntegerOperation::Divide(division) => {
                match self.constant(rhs).filter(|&bits| bits & 1 == 1).map(|bits| bits >> 1) {
                    Some(divisor @ 1..) => self.divide_by_number(division, dst, lhs, divisor),
                    _ => self.divide(division, dst, lhs, rhs),
                }
            }
        }
    }

    pub(super) fn integer_and_number(&mut self, operation: IntegerOperation) {
        let ((dst, lhs, _), number) = (self.operands(), self.step().instruction.number);
        self.with_number(operation, dst, lhs, number);
    }

    fn with_number(&mut self, operation: IntegerOperation, dst: Register, lhs: Register, number: i64) {
        match operation {
            IntegerOperation::Add => self.add_number(dst, lhs, number),
            IntegerOperation::Subtract => self.add_number(dst, lhs, -number),
            IntegerOperation::Multiply => {
                let result = self.bounds(lhs).combine(Bounds::only(number), i64::saturating_mul);
                let lhs = self.small(lhs, T0);
                self.multiply(dst, lhs, number.into(), result);
            }
            IntegerOperation::Divide(division) => self.divide_by_number(division, dst, lhs, number),
        }
    }

    pub(super) fn square_root(&mut self) {
        let (dst, src, _) = self.operands();
        let (src, target) = (self.float(src, FLOAT_SCRATCH[0]), self.float_target(dst));
        self.assembler.square_root(target, src);
        self.define(dst, Location::Float(target), true);
    }

    pub(super) fn unbox_float(&mut self) {
        let (dst, src, _) = self.operands();
        let (boxed, bail) = (self.word(src, T1), self.bail());
        self.assembler.address_of(T0, layout::header(boxed, Tag::Other));
        self.assembler.branch_on_bits(T0, Value::TAG_MASK as u8, true, bail);
        self.assembler.branch(Width::Byte, Address(T0, 0), Condition::Unequal, Kind::Float as i64, bail);
        self.define(dst, Location::Memory(layout::word(boxed, Tag::Other, 0)), true);
    }

    pub(super) fn ord(&mut self) {
        let (dst, src, _) = self.operands();
        let (character, bail) = (self.word(src, T1), self.bail());
        self.assembler.address_of(T0, Address(character, -(Immediate::CHAR_TAG as i32)));
        self.assembler.branch_on_bits(T0, 0b1111, true, bail);
        // The tag `1110` shifts down to the tag of an integer.
        let target = self.target(dst);
        self.assembler.set(target, character);
        self.assembler.shift(Shift::Right, target, 3);
        self.define_small(dst, target);
        self.bound(dst, Bounds::between(0, Immediate::MAX_CHAR.into()));
    }

    /// `dst = lhs + amount` or `lhs - amount` on the words, with what [`Bounds::combine`] says of that. In place, an overflow is
    /// undone before bailing out.
    fn offset(
        &mut self,
        dst: Register,
        lhs: Reg,
        operation: Operation,
        amount: Source,
        (bounds, fits): (Bounds, bool),
    ) {
        let mut target = self.target(dst);
        if fits {
            self.assembler.set(target, lhs);
            self.assembler.compute(operation, target, amount);
        } else {
            let mut overflow = self.bail();
            if target == lhs && lhs != T0 {
                let (undo, bail) =
                    (if operation == Operation::Add { Operation::Subtract } else { Operation::Add }, overflow);
                overflow = self.later(move |this| {
                    this.assembler.compute(undo, lhs, amount);
                    this.assembler.jump(bail);
                });
            } else {
                target = self.tentative_target(dst);
            }
            self.assembler.set(target, lhs);
            self.assembler.compute_checked(operation, target, amount, overflow);
        }
        self.define_small(dst, target);
        self.bound(dst, bounds);
    }

    fn add_number(&mut self, dst: Register, lhs: Register, number: i64) {
        let result = self.bounds(lhs).combine(Bounds::only(number), i64::saturating_add);
        let (lhs, amount) = (self.small(lhs, T0), self.number(2 * number, T1));
        self.offset(dst, lhs, Operation::Add, amount, result);
    }

    fn add(&mut self, operation: Operation, dst: Register, lhs: Register, rhs: Register) {
        let (lhs, rhs) = if operation == Operation::Add && dst == rhs { (rhs, lhs) } else { (lhs, rhs) };
        let on_numbers = if operation == Operation::Add { i64::saturating_add } else { i64::saturating_sub };
        let result = self.bounds(lhs).combine(self.bounds(rhs), on_numbers);
        let (lhs, rhs) = (self.small(lhs, T0), self.small(rhs, T1));
        self.assembler.address_of(T1, Address(rhs, -1));
        self.offset(dst, lhs, operation, T1.into(), result);
    }

    /// Multiplies a tagged integer by a factor that has no tag.
    fn multiply(&mut self, dst: Register, lhs: Reg, factor: Source, (bounds, fits): (Bounds, bool)) {
        let result = self.target(dst);
        let (target, bail) = if fits { (result, None) } else { (self.tentative_target(dst), Some(self.bail())) };
        self.assembler.address_of(target, Address(lhs, -1));
        match bail {
            Some(bail) => self.assembler.compute_checked(Operation::Multiply, target, factor, bail),
            None => self.assembler.compute(Operation::Multiply, target, factor),
        }
        self.assembler.address_of(result, Address(target, 1));
        self.define_small(dst, result);
        self.bound(dst, bounds);
    }

    /// Tags the integer in a scratch register as the result.
    #[inline(never)]
    pub(super) fn define_untagged(&mut self, dst: Register, number: Reg) {
        let target = self.target(dst);
        self.assembler.compute(Operation::Add, number, number);
        self.assembler.address_of(target, Address(number, 1));
        self.define_small(dst, target);
    }

    /// A divisor that is not positive is the interpreter's.
    fn divide(&mut self, division: Division, dst: Register, lhs: Register, rhs: Register) {
        let (dividend, divisor) = (self.bounds(lhs), self.bounds(rhs));
        let (lhs, rhs) = (self.small(lhs, T0), self.small(rhs, T1));
        if divisor.least < 1 {
            let bail = self.bail();
            self.assembler.branch(Width::Word, rhs, Condition::AtMost, 1, bail);
        }
        let (rounded, assembler) = (self.assembler.label(), &mut *self.assembler);
        for (scratch, operand) in [(T0, lhs), (T1, rhs)] {
            assembler.set(scratch, operand);
            assembler.shift(Shift::RightSigned, scratch, 1);
        }
        assembler.divide();
        if division.rounds_down && !dividend.is_natural() {
            let negative = self.later(move |this| {
                this.assembler.compute(Operation::Subtract, T0, 1);
                this.assembler.compute(Operation::Add, T2, T1);
                this.assembler.jump(rounded);
            });
            self.assembler.branch_if_negative(T2, negative);
            self.assembler.bind(rounded);
        }
        self.define_untagged(dst, if division.gives_quotient { T0 } else { T2 });
        self.bound_division(division, dst, dividend, divisor);
    }

    /// The divisor has turned out to be positive.
    fn bound_division(&mut self, division: Division, dst: Register, dividend: Bounds, divisor: Bounds) {
        let bounds = match division.gives_quotient {
            true => dividend.quotient(divisor.least.max(1)),
            false => dividend.remainder(divisor.most.max(1), division.rounds_down),
        };
        self.bound(dst, bounds);
    }

    fn divide_by_number(&mut self, division: Division, dst: Register, lhs: Register, divisor: i64) {
        let dividend = self.bounds(lhs);
        if divisor.count_ones() == 1 {
            self.divide_by_shifting(division, dst, lhs, divisor);
        } else {
            self.divide_by_multiplying(division, dst, lhs, divisor);
        }
        self.bound_division(division, dst, dividend, Bounds::only(divisor));
    }

    fn divide_by_shifting(&mut self, division: Division, dst: Register, lhs: Register, divisor: i64) {
        let Division { gives_quotient, rounds_down } = division;
        let dividend = self.small(lhs, T0);
        let (mask, target) = (self.number(2 * divisor - 1, T1), self.target(dst));
        self.assembler.set(target, dividend);
        let divided = self.assembler.label();
        if !rounds_down && !self.bounds(lhs).is_natural() {
            // Rounding toward zero is rounding down, once a negative dividend has been raised by all but the divisor.
            let negative = self.later(move |this| {
                this.assembler.compute(Operation::Add, target, mask);
                this.assembler.compute(Operation::Subtract, target, 1);
                if gives_quotient {
                    this.assembler.shift(Shift::RightSigned, target, divisor.trailing_zeros() as u8);
                } else {
                    this.assembler.compute(Operation::And, target, mask);
                    this.assembler.compute(Operation::Subtract, target, mask);
                }
                this.assembler.compute(Operation::Or, target, 1);
                this.assembler.jump(divided);
            });
            self.assembler.branch_if_negative(target, negative);
        }
        if gives_quotient {
            self.assembler.shift(Shift::RightSigned, target, divisor.trailing_zeros() as u8);
            self.assembler.compute(Operation::Or, target, 1);
        } else {
            self.assembler.compute(Operation::And, target, mask);
        }
        self.assembler.bind(divided);
        self.define_small(dst, target);
    }

    /// Multiplies by the inverse. A negative dividend takes a longer way.
    fn divide_by_multiplying(&mut self, division: Division, dst: Register, lhs: Register, divisor: i64) {
        let Division { gives_quotient, rounds_down } = division;
        let (dividend, divided) = (self.small(lhs, T0), self.assembler.label());
        let negative = (!self.bounds(lhs).is_natural()).then(|| {
            self.later(move |this| {
                let (done, assembler) = (this.assembler.label(), &mut *this.assembler);
                assembler.set(T1, divisor);
                assembler.divide();
                if rounds_down {
                    assembler.branch(Width::Word, T2, Condition::AtLeast, 0, done);
                    assembler.compute(Operation::Subtract, T0, 1);
                }
                assembler.bind(done);
                assembler.set(T2, T0);
                assembler.jump(divided);
            })
        });
        // For n < 2⁶², with 2ˡ⁻¹ < d ≤ 2ˡ and m = ⌊2⁶³⁺ˡ / d⌋ + 1 < 2⁶⁴, ⌊n / d⌋ = ⌊n m / 2⁶³⁺ˡ⌋.
        let bits = (divisor as u64).next_power_of_two().trailing_zeros();
        let inverse = ((1_u128 << (63 + bits)) / divisor as u128 + 1) as u64;
        let assembler = &mut *self.assembler;
        assembler.set(T0, dividend);
        assembler.shift(Shift::RightSigned, T0, 1);
        if let Some(negative) = negative {
            assembler.branch_if_negative(T0, negative);
        }
        assembler.set(T1, inverse as i64);
        assembler.multiply_high();
        assembler.shift(Shift::Right, T2, (bits - 1) as u8);
        assembler.bind(divided);
        if gives_quotient {
            return self.define_untagged(dst, T2);
        }
        let (doubled, target) = (self.number(2 * divisor, T1), self.target(dst));
        self.assembler.compute(Operation::Multiply, T2, doubled);
        transfer(self.assembler, Location::Word(target), self.registers.location(index(lhs)));
        self.assembler.compute(Operation::Subtract, target, T2);
        self.define_small(dst, target);
    }

    pub(super) fn float_arithmetic(&mut self, operation: FloatOperation) {
        let (dst, lhs, rhs) = self.operands();
        let (lhs, rhs, own) =
            (self.float(lhs, FLOAT_SCRATCH[0]), self.float(rhs, FLOAT_SCRATCH[1]), self.float_target(dst));
        let commutes = matches!(operation, FloatOperation::Add | FloatOperation::Multiply);
        let (lhs, rhs) = if commutes && own == rhs { (rhs, lhs) } else { (lhs, rhs) };
        let target = if own == rhs && own != lhs { FLOAT_SCRATCH[0] } else { own };
        self.assembler.float_move(target, lhs);
        self.assembler.float_compute(operation, target, rhs);
        self.define(dst, Location::Float(target), true);
    }
}
