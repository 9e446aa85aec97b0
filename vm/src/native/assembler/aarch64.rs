//! The back end for AArch64. It keeps `x16` and `x17` for operands that an instruction cannot hold.

#![allow(clippy::useless_conversion, reason = "the assembler's macro converts each register's number")]

use super::{
    Address, Condition, Destination, FloatOperation, FloatReg, Label, MacroAssembler, Operation, Reg, Shift, Source,
    Width,
};
use dynasmrt::aarch64::{Aarch64Relocation, encode_logical_immediate_64bit};
use dynasmrt::{AssemblyOffset, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

pub(in crate::native) const VM: Reg = Reg(19);
pub(in crate::native) const FRAME: Reg = Reg(20);
pub(in crate::native) const BUMP: Reg = Reg(21);
pub(in crate::native) const SCRATCH: [Reg; 3] = [Reg(1), Reg(2), Reg(3)];
/// They stand for the frame's first registers.
pub(in crate::native) const MAPPED: [Reg; 13] =
    [Reg(0), Reg(4), Reg(5), Reg(6), Reg(7), Reg(8), Reg(9), Reg(10), Reg(11), Reg(12), Reg(13), Reg(14), Reg(15)];
pub(in crate::native) const FLOAT_SCRATCH: [FloatReg; 2] = [FloatReg(14), FloatReg(15)];

const FIRST: Reg = Reg(16);
const SECOND: Reg = Reg(17);

pub(in crate::native) struct Assembler(VecAssembler<Aarch64Relocation>);

macro_rules! emit {
    ($this:ident; $($text:tt)*) => { dynasm!($this.0; .arch aarch64; $($text)*) };
}

/// A load or a store of `$bytes` bytes, in the form that holds its distance. The last resort goes through `x17`.
macro_rules! access {
    ($this:ident; $scaled:ident $unscaled:ident $class:ident($register:expr), $address:ident, $bytes:literal) => {{
        let (Address(Reg(base), distance), register) = ($address, $register);
        if (0..4096 * $bytes).contains(&distance) && distance.unsigned_abs().is_multiple_of($bytes) {
            emit!($this; $scaled $class(register), [XSP(base), distance as u32]);
        } else if (-256..256).contains(&distance) {
            emit!($this; $unscaled $class(register), [XSP(base), distance]);
        } else {
            $this.set(SECOND, i64::from(distance));
            emit!($this; $scaled $class(register), [XSP(base), x17]);
        }
    }};
}

/// The architecture's number for a floating-point register. It avoids `d8` to `d15`, which a C function must keep.
fn double(FloatReg(number): FloatReg) -> u8 {
    16 + number
}

/// The number, if an addition or a comparison can hold it.
fn twelve_bits(number: i64) -> Option<u32> {
    u32::try_from(number).ok().filter(|&number| number < 4096)
}

impl Assembler {
    /// The register that holds a source: its own, or else `spare`.
    fn in_register(&mut self, width: Width, src: Source, spare: Reg) -> u8 {
        match src {
            Source::Reg(Reg(register)) => return register,
            Source::Number(number) => self.set(spare, number),
            Source::Memory(address) => self.load(width, spare, address),
        }
        spare.0
    }

    fn set_number(&mut self, dst: u8, number: i64) {
        let filler = if number < 0 { 0xffff } else { 0 };
        let part = |index: u32| u32::from((number >> (16 * index)) as u16);
        if number < 0 {
            emit!(self; movn X(dst), part(0) ^ 0xffff);
        } else {
            emit!(self; movz X(dst), part(0));
        }
        for index in (1..4).filter(|&index| part(index) != filler) {
            emit!(self; movk X(dst), part(index), lsl 16 * index);
        }
    }
}

impl MacroAssembler for Assembler {
    const ROW_SHIFT: u8 = 2;

    fn new() -> Assembler {
        let [bytes, labels, jumps] = super::ROOM;
        Assembler(VecAssembler::new_with_capacity(0, bytes, 0, 0, labels, 0, jumps))
    }

    fn finish(self) -> Option<Vec<u8>> {
        self.0.finalize().ok()
    }

    fn offset(&self) -> usize {
        self.0.offset().0
    }

    fn label(&mut self) -> Label {
        self.0.new_dynamic_label()
    }

    fn bind(&mut self, label: Label) {
        self.0.dynamic_label(label);
    }

    fn bind_at(&mut self, label: Label, offset: usize) {
        let _ = self.0.labels_mut().define_dynamic(label, AssemblyOffset(offset));
    }

    fn offset_of(&self, label: Label) -> Option<usize> {
        self.0.labels().resolve_dynamic(label).ok().map(|offset| offset.0)
    }

    fn align(&mut self, bytes: usize) {
        while !self.offset().is_multiple_of(bytes) {
            emit!(self; nop);
        }
    }

    fn data(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn marker(&mut self) {
        emit!(self; add x16, x4, 0);
    }

    fn set(&mut self, Reg(dst): Reg, src: impl Into<Source>) {
        match src.into() {
            Source::Reg(Reg(src)) if src == dst => {}
            Source::Reg(Reg(src)) => emit!(self; mov X(dst), X(src)),
            Source::Number(number) => self.set_number(dst, number),
            Source::Memory(address) => self.load(Width::Word, Reg(dst), address),
        }
    }

    fn load(&mut self, width: Width, Reg(dst): Reg, address: Address) {
        match width {
            Width::Byte => access!(self; ldrb ldurb W(dst), address, 1),
            Width::Short => access!(self; ldrh ldurh W(dst), address, 2),
            Width::Half => access!(self; ldr ldur W(dst), address, 4),
            Width::Word => access!(self; ldr ldur X(dst), address, 8),
        }
    }

    fn load_indexed(&mut self, Reg(dst): Reg, Reg(base): Reg, Reg(index): Reg) {
        emit!(self; ldr X(dst), [XSP(base), X(index), lsl 3]);
    }

    fn load_from_table(&mut self, dst: Reg, table: Address, index: Reg) {
        self.address_of(table.0, table);
        self.load_indexed(dst, table.0, index);
    }

    fn store(&mut self, address: Address, src: impl Into<Source>) {
        const ZERO: u8 = 31;
        let src = match src.into() {
            Source::Number(0) => ZERO,
            src => self.in_register(Width::Word, src, FIRST),
        };
        access!(self; str stur X(src), address, 8);
    }

    fn store_indexed(&mut self, Reg(base): Reg, Reg(index): Reg, Reg(src): Reg) {
        emit!(self; str X(src), [XSP(base), X(index), lsl 3]);
    }

    fn store_byte(&mut self, address: Address, byte: u8) {
        self.set(FIRST, i64::from(byte));
        access!(self; strb sturb W(FIRST.0), address, 1);
    }

    fn store_low_byte(&mut self, address: Address, Reg(src): Reg) {
        access!(self; strb sturb W(src), address, 1);
    }

    fn store_last(&mut self, address: Address, Reg(src): Reg) {
        self.address_of(SECOND, address);
        emit!(self; stlr X(src), [x17]);
    }

    fn increment(&mut self, address: Address) {
        self.set(FIRST, address);
        self.compute(Operation::Add, FIRST, 1);
        self.store(address, FIRST);
    }

    fn address_of(&mut self, Reg(dst): Reg, Address(Reg(base), distance): Address) {
        match (twelve_bits(distance.into()), twelve_bits(-i64::from(distance))) {
            (Some(0), _) => self.set(Reg(dst), Reg(base)),
            (Some(forward), _) => emit!(self; add XSP(dst), XSP(base), forward),
            (_, Some(back)) => emit!(self; sub XSP(dst), XSP(base), back),
            _ => {
                self.set(FIRST, i64::from(distance));
                emit!(self; add X(dst), X(base), x16);
            }
        }
    }

    fn address_of_label(&mut self, Reg(dst): Reg, label: Label) {
        emit!(self; adr X(dst), =>label);
    }

    fn compute(&mut self, operation: Operation, Reg(dst): Reg, src: impl Into<Source>) {
        let src = src.into();
        if let Source::Number(number) = src {
            let is_mask = encode_logical_immediate_64bit(number as u64).is_some();
            match (operation, twelve_bits(number), twelve_bits(-number)) {
                (Operation::Add, Some(more), _) | (Operation::Subtract, _, Some(more)) => {
                    return emit!(self; add XSP(dst), XSP(dst), more);
                }
                (Operation::Subtract, Some(less), _) | (Operation::Add, _, Some(less)) => {
                    return emit!(self; sub XSP(dst), XSP(dst), less);
                }
                (Operation::And, ..) if is_mask => return emit!(self; and XSP(dst), X(dst), number as u64),
                (Operation::Or, ..) if is_mask => return emit!(self; orr XSP(dst), X(dst), number as u64),
                _ => {}
            }
        }
        let src = self.in_register(Width::Word, src, FIRST);
        match operation {
            Operation::Add => emit!(self; add X(dst), X(dst), X(src)),
            Operation::Subtract => emit!(self; sub X(dst), X(dst), X(src)),
            Operation::Multiply => emit!(self; mul X(dst), X(dst), X(src)),
            Operation::And => emit!(self; and X(dst), X(dst), X(src)),
            Operation::Or => emit!(self; orr X(dst), X(dst), X(src)),
            Operation::Xor => emit!(self; eor X(dst), X(dst), X(src)),
        }
    }

    fn compute_checked(&mut self, operation: Operation, Reg(dst): Reg, src: impl Into<Source>, overflow: Label) {
        let src = self.in_register(Width::Word, src.into(), FIRST);
        match operation {
            Operation::Add => emit!(self; adds X(dst), X(dst), X(src); b.vs =>overflow),
            Operation::Subtract => emit!(self; subs X(dst), X(dst), X(src); b.vs =>overflow),
            _ => {
                emit!(self; smulh x17, X(dst), X(src); mul X(dst), X(dst), X(src); cmp x17, X(dst), asr 63; b.ne =>overflow)
            }
        }
    }

    fn maximum(&mut self, Reg(dst): Reg, other: Address) {
        self.set(FIRST, other);
        emit!(self; cmp X(dst), x16; csel X(dst), X(dst), x16, hs);
    }

    fn shift(&mut self, shift: Shift, Reg(dst): Reg, bits: u8) {
        let bits = u32::from(bits);
        match shift {
            _ if bits == 0 => {}
            Shift::Left => emit!(self; lsl X(dst), X(dst), bits),
            Shift::Right => emit!(self; lsr X(dst), X(dst), bits),
            Shift::RightSigned => emit!(self; asr X(dst), X(dst), bits),
        }
    }

    fn shift_by_second(&mut self, shift: Shift, Reg(dst): Reg) {
        match shift {
            Shift::Left => emit!(self; lsl X(dst), X(dst), x2),
            Shift::Right => emit!(self; lsr X(dst), X(dst), x2),
            Shift::RightSigned => emit!(self; asr X(dst), X(dst), x2),
        }
    }

    fn add_scaled(&mut self, Reg(dst): Reg, Reg(src): Reg) {
        emit!(self; add X(dst), X(dst), X(src), lsl 2);
    }

    fn divide(&mut self) {
        emit!(self; sdiv x16, x1, x2; msub x3, x16, x2, x1; mov x1, x16);
    }

    fn multiply_high(&mut self) {
        emit!(self; umulh x3, x1, x2);
    }

    fn branch(&mut self, width: Width, lhs: impl Into<Source>, test: Condition, rhs: impl Into<Source>, to: Label) {
        let (lhs, rhs) = (self.in_register(width, lhs.into(), FIRST), rhs.into());
        let number = if let Source::Number(number) = rhs { twelve_bits(number) } else { None };
        match (width, number) {
            (Width::Word, Some(number)) => emit!(self; cmp XSP(lhs), number),
            (_, Some(number)) => emit!(self; cmp WSP(lhs), number),
            (_, None) => {
                let rhs = self.in_register(width, rhs, SECOND);
                if width == Width::Word { emit!(self; cmp X(lhs), X(rhs)) } else { emit!(self; cmp W(lhs), W(rhs)) }
            }
        }
        match test {
            Condition::Equal => emit!(self; b.eq =>to),
            Condition::Unequal => emit!(self; b.ne =>to),
            Condition::Less => emit!(self; b.lt =>to),
            Condition::AtMost => emit!(self; b.le =>to),
            Condition::AtLeast => emit!(self; b.ge =>to),
            Condition::Below => emit!(self; b.lo =>to),
            Condition::NotAbove => emit!(self; b.ls =>to),
            Condition::Above => emit!(self; b.hi =>to),
            Condition::NotBelow => emit!(self; b.hs =>to),
        }
    }

    fn branch_on_bits(&mut self, Reg(src): Reg, mask: u8, any: bool, to: Label) {
        if encode_logical_immediate_64bit(mask.into()).is_some() {
            emit!(self; tst X(src), u64::from(mask));
        } else {
            self.set(FIRST, i64::from(mask));
            emit!(self; tst X(src), x16);
        }
        if any { emit!(self; b.ne =>to) } else { emit!(self; b.eq =>to) }
    }

    fn branch_if_negative(&mut self, Reg(src): Reg, to: Label) {
        emit!(self; tst X(src), X(src); b.mi =>to);
    }

    fn jump(&mut self, to: Label) {
        emit!(self; b =>to);
    }

    fn jump_to(&mut self, address: impl Into<Source>) {
        let target = self.in_register(Width::Word, address.into(), FIRST);
        emit!(self; br X(target));
    }

    fn jump_indexed(&mut self, table: Address, index: Reg) {
        self.load_from_table(FIRST, table, index);
        self.jump_to(FIRST);
    }

    fn jump_away(&mut self, to: Destination) {
        match to {
            Destination::Label(to) => emit!(self; bl =>to),
            Destination::Reg(Reg(to)) => emit!(self; blr X(to)),
        }
    }

    fn jump_back(&mut self, Reg(address): Reg) {
        emit!(self; ret X(address));
    }

    fn has_shadow_stack() -> bool {
        let mut disabled: u64 = 1;
        // SAFETY: `chkfeat` only clears the bit if there is a guarded control stack. To older processors it is a `nop`.
        unsafe { std::arch::asm!("hint #40", inout("x16") disabled, options(nomem, nostack, preserves_flags)) };
        disabled == 0
    }

    fn subroutine(&mut self, to: Label) {
        emit!(self; bl =>to);
    }

    fn end_subroutine(&mut self) {
        emit!(self; ret);
    }

    fn table_row(&mut self, to: Label) {
        self.jump(to);
    }

    fn float_move(&mut self, dst: FloatReg, src: FloatReg) {
        if dst != src {
            emit!(self; fmov D(double(dst)), D(double(src)));
        }
    }

    fn float_load(&mut self, dst: FloatReg, address: Address) {
        access!(self; ldr ldur D(double(dst)), address, 8);
    }

    fn float_store(&mut self, address: Address, src: FloatReg) {
        access!(self; str stur D(double(src)), address, 8);
    }

    fn float_from_bits(&mut self, dst: FloatReg, Reg(src): Reg) {
        emit!(self; fmov D(double(dst)), X(src));
    }

    fn float_to_bits(&mut self, Reg(dst): Reg, src: FloatReg) {
        emit!(self; fmov X(dst), D(double(src)));
    }

    fn float_from_integer(&mut self, dst: FloatReg, Reg(src): Reg) {
        emit!(self; scvtf D(double(dst)), X(src));
    }

    fn float_to_integer(&mut self, Reg(dst): Reg, src: FloatReg) {
        emit!(self; fcvtzs X(dst), D(double(src)));
    }

    fn float_compute(&mut self, operation: FloatOperation, dst: FloatReg, src: FloatReg) {
        let (dst, src) = (double(dst), double(src));
        match operation {
            FloatOperation::Add => emit!(self; fadd D(dst), D(dst), D(src)),
            FloatOperation::Subtract => emit!(self; fsub D(dst), D(dst), D(src)),
            FloatOperation::Multiply => emit!(self; fmul D(dst), D(dst), D(src)),
            FloatOperation::Divide => emit!(self; fdiv D(dst), D(dst), D(src)),
        }
    }

    fn square_root(&mut self, dst: FloatReg, src: FloatReg) {
        emit!(self; fsqrt D(double(dst)), D(double(src)));
    }

    fn float_branch_unless(&mut self, lhs: FloatReg, test: Condition, rhs: FloatReg, to: Label) {
        emit!(self; fcmp D(double(lhs)), D(double(rhs)));
        match test {
            Condition::Less => emit!(self; b.pl =>to),
            Condition::AtMost => emit!(self; b.hi =>to),
            _ => emit!(self; b.ne =>to),
        }
    }

    fn prologue(&mut self) {
        emit!(self; stp x29, x30, [sp, -48]!; mov x29, sp; stp x19, x20, [sp, 16]; str x21, [sp, 32]; mov x19, x0);
    }

    fn epilogue(&mut self) {
        emit!(self; mov x0, x1; ldp x19, x20, [sp, 16]; ldr x21, [sp, 32]; ldp x29, x30, [sp], 48; ret);
    }

    fn call(&mut self, function: usize) {
        self.set(FIRST, function as i64);
        emit!(self; mov x0, x19; blr x16; mov x1, x0);
    }

    fn describe(code: &[u8]) -> Option<(String, usize)> {
        use yaxpeax_arch::{Decoder, U8Reader};
        let instruction = yaxpeax_arm::armv8::a64::InstDecoder::default().decode(&mut U8Reader::new(code)).ok()?;
        Some((instruction.to_string(), 4))
    }
}
