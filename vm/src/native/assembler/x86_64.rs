//! The back end for x86-64, with the calling convention of System V or of Windows.

#![allow(clippy::useless_conversion, reason = "the assembler's macro converts each register's number")]

use super::{
    Address, Condition, Destination, FloatOperation, FloatReg, Label, MacroAssembler, Operation, Reg, Shift, Source,
    Width,
};
use dynasmrt::x64::X64Relocation;
use dynasmrt::{AssemblyOffset, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

pub(in crate::native) const VM: Reg = Reg(3);
pub(in crate::native) const FRAME: Reg = Reg(5);
pub(in crate::native) const BUMP: Reg = Reg(12);
/// `rax`, `rcx` and `rdx`, as division needs them.
pub(in crate::native) const SCRATCH: [Reg; 3] = [Reg(0), Reg(1), Reg(2)];
/// They stand for the frame's first registers.
pub(in crate::native) const MAPPED: [Reg; 9] =
    [Reg(6), Reg(7), Reg(8), Reg(9), Reg(10), Reg(11), Reg(13), Reg(14), Reg(15)];
pub(in crate::native) const FLOAT_SCRATCH: [FloatReg; 2] = [FloatReg(14), FloatReg(15)];

pub(in crate::native) struct Assembler(VecAssembler<X64Relocation>);

macro_rules! emit {
    ($this:ident; $($text:tt)*) => { dynasm!($this.0; .arch x64; $($text)*) };
}

/// An instruction with a memory operand between two runs of text, in the shortest form that holds its distance.
macro_rules! memory {
    ($this:ident; [$($before:tt)*] $address:ident [$($after:tt)*]) => {{
        let Address(Reg(base), distance) = $address;
        match i8::try_from(distance) {
            Ok(near) => emit!($this; $($before)* [BYTE Rq(base) + near] $($after)*),
            Err(_) => emit!($this; $($before)* [Rq(base) + distance] $($after)*),
        }
    }};
}

/// An instruction with a number as its last operand, in the shortest form that holds it.
macro_rules! number {
    ($this:ident; [$($before:tt)*] $number:ident) => {
        match i8::try_from($number) {
            Ok(small) => emit!($this; $($before)* BYTE small),
            Err(_) => emit!($this; $($before)* DWORD narrow($number)),
        }
    };
}

macro_rules! two_operands {
    ($this:ident; $name:ident $dst:ident, $src:ident) => {
        match $src {
            Source::Reg(Reg(src)) => emit!($this; $name Rq($dst), Rq(src)),
            Source::Number(number) => number!($this; [$name Rq($dst),] number),
            Source::Memory(address) => memory!($this; [$name Rq($dst),] address []),
        }
    };
}

const SAVED_FLOAT_BYTES: i32 = 10 * 16;

/// The floating-point registers that a function must keep on Windows, each with its place on the native stack.
fn saved_floats() -> impl Iterator<Item = (u8, i32)> {
    (6..16).zip((0..SAVED_FLOAT_BYTES).step_by(16))
}

fn narrow(number: i64) -> i32 {
    debug_assert!(i32::try_from(number).is_ok());
    number as i32
}

impl Assembler {
    fn compare(&mut self, width: Width, lhs: Source, rhs: Source) {
        match (width, lhs, rhs) {
            (Width::Word, Source::Reg(Reg(lhs)), Source::Number(0)) => emit!(self; test Rq(lhs), Rq(lhs)),
            (Width::Word, Source::Reg(Reg(lhs)), Source::Number(rhs)) => emit!(self; cmp Rq(lhs), narrow(rhs)),
            (Width::Word, Source::Reg(Reg(lhs)), Source::Reg(Reg(rhs))) => emit!(self; cmp Rq(lhs), Rq(rhs)),
            (Width::Word, Source::Reg(Reg(lhs)), Source::Memory(rhs)) => memory!(self; [cmp Rq(lhs),] rhs []),
            (Width::Word, Source::Memory(lhs), Source::Reg(Reg(rhs))) => memory!(self; [cmp] lhs [, Rq(rhs)]),
            (Width::Word, Source::Memory(lhs), Source::Number(rhs)) => memory!(self; [cmp QWORD] lhs [, narrow(rhs)]),
            (Width::Half, Source::Reg(Reg(lhs)), Source::Reg(Reg(rhs))) => emit!(self; cmp Rd(lhs), Rd(rhs)),
            (Width::Half, Source::Reg(Reg(lhs)), Source::Memory(rhs)) => memory!(self; [cmp Rd(lhs),] rhs []),
            (Width::Half, Source::Reg(Reg(lhs)), Source::Number(rhs)) => emit!(self; cmp Rd(lhs), rhs as i32),
            (Width::Half, Source::Memory(lhs), Source::Number(rhs)) => memory!(self; [cmp DWORD] lhs [, rhs as i32]),
            (Width::Byte, Source::Memory(lhs), Source::Number(rhs)) => memory!(self; [cmp BYTE] lhs [, rhs as i8]),
            operands => unreachable!("no instruction compares {operands:?}"),
        }
    }
}

// The common instructions are never inlined: their encodings at each use would come to 100 KB.
impl MacroAssembler for Assembler {
    const ROW_SHIFT: u8 = 3;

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

    #[inline(never)]
    fn label(&mut self) -> Label {
        self.0.new_dynamic_label()
    }

    #[inline(never)]
    fn bind(&mut self, label: Label) {
        self.0.dynamic_label(label);
    }

    fn bind_at(&mut self, label: Label, offset: usize) {
        let _ = self.0.labels_mut().define_dynamic(label, AssemblyOffset(offset));
    }

    fn offset_of(&self, label: Label) -> Option<usize> {
        self.0.labels().resolve_dynamic(label).ok().map(|offset| offset.0)
    }

    #[inline(never)]
    fn align(&mut self, bytes: usize) {
        const NOPS: [&[u8]; 9] = [
            b"",
            b"\x90",
            b"\x66\x90",
            b"\x0f\x1f\x00",
            b"\x0f\x1f\x40\x00",
            b"\x0f\x1f\x44\x00\x00",
            b"\x66\x0f\x1f\x44\x00\x00",
            b"\x0f\x1f\x80\x00\x00\x00\x00",
            b"\x0f\x1f\x84\x00\x00\x00\x00\x00",
        ];
        while !self.offset().is_multiple_of(bytes) {
            self.data(NOPS[(self.offset().next_multiple_of(bytes) - self.offset()).min(8)]);
        }
    }

    #[inline(never)]
    fn data(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
    }

    fn marker(&mut self) {
        emit!(self; nop);
    }

    #[inline(never)]
    fn set(&mut self, Reg(dst): Reg, src: impl Into<Source>) {
        match src.into() {
            Source::Reg(Reg(src)) if src == dst => {}
            Source::Reg(Reg(src)) => emit!(self; mov Rq(dst), Rq(src)),
            Source::Number(number) if u32::try_from(number).is_ok() => emit!(self; mov Rd(dst), number as i32),
            Source::Number(number) if i32::try_from(number).is_ok() => emit!(self; mov Rq(dst), DWORD number as i32),
            Source::Number(number) => emit!(self; mov Rq(dst), QWORD number),
            Source::Memory(address) => memory!(self; [mov Rq(dst),] address []),
        }
    }

    #[inline(never)]
    fn load(&mut self, width: Width, Reg(dst): Reg, address: Address) {
        match width {
            Width::Byte => memory!(self; [movzx Rd(dst), BYTE] address []),
            Width::Short => memory!(self; [movzx Rd(dst), WORD] address []),
            Width::Half => memory!(self; [mov Rd(dst),] address []),
            Width::Word => memory!(self; [mov Rq(dst),] address []),
        }
    }

    #[inline(never)]
    fn load_indexed(&mut self, Reg(dst): Reg, Reg(base): Reg, Reg(index): Reg) {
        emit!(self; mov Rq(dst), [Rq(base) + Rq(index) * 8]);
    }

    #[inline(never)]
    fn load_from_table(&mut self, Reg(dst): Reg, Address(Reg(table), distance): Address, Reg(index): Reg) {
        emit!(self; mov Rq(dst), [Rq(table) + Rq(index) * 8 + distance]);
    }

    #[inline(never)]
    fn store(&mut self, address: Address, src: impl Into<Source>) {
        match src.into() {
            Source::Reg(Reg(src)) => memory!(self; [mov] address [, Rq(src)]),
            Source::Number(number) => memory!(self; [mov QWORD] address [, narrow(number)]),
            Source::Memory(_) => unreachable!("no instruction copies memory"),
        }
    }

    #[inline(never)]
    fn store_indexed(&mut self, Reg(base): Reg, Reg(index): Reg, Reg(src): Reg) {
        emit!(self; mov [Rq(base) + Rq(index) * 8], Rq(src));
    }

    #[inline(never)]
    fn store_byte(&mut self, address: Address, byte: u8) {
        memory!(self; [mov BYTE] address [, byte as i8]);
    }

    fn store_low_byte(&mut self, address: Address, Reg(src): Reg) {
        memory!(self; [mov] address [, Rb(src)]);
    }

    fn store_last(&mut self, address: Address, src: Reg) {
        self.store(address, src);
    }

    #[inline(never)]
    fn increment(&mut self, address: Address) {
        memory!(self; [inc QWORD] address []);
    }

    #[inline(never)]
    fn address_of(&mut self, Reg(dst): Reg, address: Address) {
        match address {
            Address(base, 0) => self.set(Reg(dst), base),
            Address(Reg(base), distance) if base == dst => self.compute(Operation::Add, Reg(dst), i64::from(distance)),
            _ => memory!(self; [lea Rq(dst),] address []),
        }
    }

    #[inline(never)]
    fn address_of_label(&mut self, Reg(dst): Reg, label: Label) {
        emit!(self; lea Rq(dst), [=>label]);
    }

    #[inline(never)]
    fn compute(&mut self, operation: Operation, Reg(dst): Reg, src: impl Into<Source>) {
        let src = src.into();
        match (operation, src) {
            (Operation::Add, _) => two_operands!(self; add dst, src),
            (Operation::Subtract, _) => two_operands!(self; sub dst, src),
            (Operation::And, _) => two_operands!(self; and dst, src),
            (Operation::Or, _) => two_operands!(self; or dst, src),
            (Operation::Xor, _) => two_operands!(self; xor dst, src),
            (Operation::Multiply, Source::Reg(Reg(src))) => emit!(self; imul Rq(dst), Rq(src)),
            (Operation::Multiply, Source::Number(number)) => number!(self; [imul Rq(dst), Rq(dst),] number),
            (Operation::Multiply, Source::Memory(address)) => memory!(self; [imul Rq(dst),] address []),
        }
    }

    #[inline(never)]
    fn compute_checked(&mut self, operation: Operation, dst: Reg, src: impl Into<Source>, overflow: Label) {
        self.compute(operation, dst, src);
        emit!(self; jo =>overflow);
    }

    #[inline(never)]
    fn maximum(&mut self, Reg(dst): Reg, other: Address) {
        memory!(self; [cmp Rq(dst),] other []);
        memory!(self; [cmovb Rq(dst),] other []);
    }

    #[inline(never)]
    fn shift(&mut self, shift: Shift, Reg(dst): Reg, bits: u8) {
        match shift {
            _ if bits == 0 => {}
            Shift::Left => emit!(self; shl Rq(dst), bits as i8),
            Shift::Right => emit!(self; shr Rq(dst), bits as i8),
            Shift::RightSigned => emit!(self; sar Rq(dst), bits as i8),
        }
    }

    fn shift_by_second(&mut self, shift: Shift, Reg(dst): Reg) {
        match shift {
            Shift::Left => emit!(self; shl Rq(dst), cl),
            Shift::Right => emit!(self; shr Rq(dst), cl),
            Shift::RightSigned => emit!(self; sar Rq(dst), cl),
        }
    }

    fn add_scaled(&mut self, Reg(dst): Reg, Reg(src): Reg) {
        emit!(self; lea Rq(dst), [Rq(dst) + Rq(src) * 4]);
    }

    fn divide(&mut self) {
        emit!(self; cqo; idiv rcx);
    }

    fn multiply_high(&mut self) {
        emit!(self; mul rcx);
    }

    #[inline(never)]
    fn branch(&mut self, width: Width, lhs: impl Into<Source>, test: Condition, rhs: impl Into<Source>, to: Label) {
        self.compare(width, lhs.into(), rhs.into());
        match test {
            Condition::Equal => emit!(self; je =>to),
            Condition::Unequal => emit!(self; jne =>to),
            Condition::Less => emit!(self; jl =>to),
            Condition::AtMost => emit!(self; jle =>to),
            Condition::AtLeast => emit!(self; jge =>to),
            Condition::Below => emit!(self; jb =>to),
            Condition::NotAbove => emit!(self; jbe =>to),
            Condition::Above => emit!(self; ja =>to),
            Condition::NotBelow => emit!(self; jae =>to),
        }
    }

    #[inline(never)]
    fn branch_on_bits(&mut self, Reg(src): Reg, mask: u8, any: bool, to: Label) {
        emit!(self; test Rb(src), mask as i8);
        if any { emit!(self; jnz =>to) } else { emit!(self; jz =>to) }
    }

    #[inline(never)]
    fn branch_if_negative(&mut self, Reg(src): Reg, to: Label) {
        emit!(self; test Rq(src), Rq(src); js =>to);
    }

    #[inline(never)]
    fn jump(&mut self, to: Label) {
        emit!(self; jmp =>to);
    }

    #[inline(never)]
    fn jump_to(&mut self, address: impl Into<Source>) {
        match address.into() {
            Source::Reg(Reg(target)) => emit!(self; jmp Rq(target)),
            Source::Memory(address) => memory!(self; [jmp QWORD] address []),
            Source::Number(_) => unreachable!("no instruction jumps to a number"),
        }
    }

    #[inline(never)]
    fn jump_indexed(&mut self, Address(Reg(table), distance): Address, Reg(index): Reg) {
        emit!(self; jmp QWORD [Rq(table) + Rq(index) * 8 + distance]);
    }

    /// The call overwrites the word that the prologue has left spare.
    #[inline(never)]
    fn jump_away(&mut self, to: Destination) {
        match to {
            Destination::Label(to) => emit!(self; add rsp, BYTE 8; call =>to),
            Destination::Reg(Reg(to)) => emit!(self; add rsp, BYTE 8; call Rq(to)),
        }
    }

    #[inline(never)]
    fn jump_back(&mut self, Reg(address): Reg) {
        emit!(self; push Rq(address); ret);
    }

    fn has_shadow_stack() -> bool {
        let mut top: u64 = 0;
        // SAFETY: `rdssp` only reads the shadow stack's pointer. Where there is none, it is a `nop`.
        unsafe { std::arch::asm!("rdsspq {}", inout(reg) top, options(nomem, nostack, preserves_flags)) };
        top != 0
    }

    #[inline(never)]
    fn subroutine(&mut self, to: Label) {
        emit!(self; call =>to);
    }

    #[inline(never)]
    fn end_subroutine(&mut self) {
        emit!(self; ret);
    }

    fn table_row(&mut self, to: Label) {
        emit!(self; jmp =>to; int3; int3; int3);
    }

    #[inline(never)]
    fn float_move(&mut self, FloatReg(dst): FloatReg, FloatReg(src): FloatReg) {
        if dst != src {
            emit!(self; movaps Rx(dst), Rx(src));
        }
    }

    #[inline(never)]
    fn float_load(&mut self, FloatReg(dst): FloatReg, address: Address) {
        memory!(self; [movsd Rx(dst), QWORD] address []);
    }

    #[inline(never)]
    fn float_store(&mut self, address: Address, FloatReg(src): FloatReg) {
        memory!(self; [movsd QWORD] address [, Rx(src)]);
    }

    #[inline(never)]
    fn float_from_bits(&mut self, FloatReg(dst): FloatReg, Reg(src): Reg) {
        emit!(self; movq Rx(dst), Rq(src));
    }

    #[inline(never)]
    fn float_to_bits(&mut self, Reg(dst): Reg, FloatReg(src): FloatReg) {
        emit!(self; movq Rq(dst), Rx(src));
    }

    fn float_from_integer(&mut self, FloatReg(dst): FloatReg, Reg(src): Reg) {
        emit!(self; xorps Rx(dst), Rx(dst); cvtsi2sd Rx(dst), Rq(src));
    }

    fn float_to_integer(&mut self, Reg(dst): Reg, src: FloatReg) {
        emit!(self; cvttsd2si Rq(dst), Rx(src.0));
    }

    fn float_compute(&mut self, operation: FloatOperation, FloatReg(dst): FloatReg, FloatReg(src): FloatReg) {
        match operation {
            FloatOperation::Add => emit!(self; addsd Rx(dst), Rx(src)),
            FloatOperation::Subtract => emit!(self; subsd Rx(dst), Rx(src)),
            FloatOperation::Multiply => emit!(self; mulsd Rx(dst), Rx(src)),
            FloatOperation::Divide => emit!(self; divsd Rx(dst), Rx(src)),
        }
    }

    fn square_root(&mut self, dst: FloatReg, src: FloatReg) {
        self.float_move(dst, src);
        emit!(self; sqrtsd Rx(dst.0), Rx(dst.0));
    }

    fn float_branch_unless(&mut self, FloatReg(lhs): FloatReg, test: Condition, FloatReg(rhs): FloatReg, to: Label) {
        emit!(self; ucomisd Rx(rhs), Rx(lhs));
        match test {
            Condition::Less => emit!(self; jbe =>to),
            Condition::AtMost => emit!(self; jb =>to),
            _ => emit!(self; jne =>to; jp =>to),
        }
    }

    fn prologue(&mut self) {
        emit!(self; push rbx; push rbp; push r12; push r13; push r14; push r15);
        if cfg!(windows) {
            emit!(self; push rsi; push rdi; sub rsp, SAVED_FLOAT_BYTES);
            for (float, place) in saved_floats() {
                emit!(self; movups [rsp + place], Rx(float));
            }
            emit!(self; push rax; mov rbx, rcx; mov rax, rdx);
        } else {
            emit!(self; push rax; mov rbx, rdi; mov rax, rsi);
        }
    }

    fn epilogue(&mut self) {
        emit!(self; pop rcx);
        if cfg!(windows) {
            for (float, place) in saved_floats() {
                emit!(self; movups Rx(float), [rsp + place]);
            }
            emit!(self; add rsp, SAVED_FLOAT_BYTES; pop rdi; pop rsi);
        }
        emit!(self; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    }

    #[inline(never)]
    fn call(&mut self, function: usize) {
        if cfg!(windows) {
            // The callee owns the four words above its return address.
            emit!(self; mov r9, rdx; mov r8, rcx; mov rdx, rax; mov rcx, rbx; sub rsp, BYTE 32);
            emit!(self; mov rax, QWORD function as i64; call rax; add rsp, BYTE 32);
        } else {
            emit!(self; mov rdi, rbx; mov rsi, rax; xchg rcx, rdx; mov rax, QWORD function as i64; call rax);
        }
    }

    fn describe(code: &[u8]) -> Option<(String, usize)> {
        use yaxpeax_arch::LengthedInstruction;
        let instruction = yaxpeax_x86::amd64::InstDecoder::default().decode_slice(code).ok()?;
        Some((instruction.to_string(), instruction.len().to_const() as usize))
    }
}
