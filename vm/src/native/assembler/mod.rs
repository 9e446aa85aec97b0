//! A small macro assembler, with one back end for each architecture.
//!
//! No operation reads flags that another has set, and none changes a register that it does not name.

#[cfg(target_arch = "aarch64")]
#[path = "aarch64.rs"]
mod back_end;
#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
mod back_end;

pub(super) use back_end::{Assembler, BUMP, FLOAT_SCRATCH, FRAME, MAPPED, SCRATCH, VM};
pub(super) use dynasmrt::DynamicLabel as Label;

/// The bytes, labels and jumps that a new assembler has room for.
const ROOM: [usize; 3] = [1 << 16, 1 << 11, 1 << 11];

/// A general register, by the architecture's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reg(pub u8);

/// A floating-point register. Those below [`FLOAT_SCRATCH`] stand for the frame's registers of the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FloatReg(pub u8);

/// A register and a distance in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Address(pub Reg, pub i32);

/// An operand that is read. Only [`MacroAssembler::set`] takes a number that needs more than 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Reg(Reg),
    Number(i64),
    Memory(Address),
}

impl From<Reg> for Source {
    fn from(register: Reg) -> Source {
        Source::Reg(register)
    }
}

impl From<i64> for Source {
    fn from(number: i64) -> Source {
        Source::Number(number)
    }
}

impl From<Address> for Source {
    fn from(address: Address) -> Source {
        Source::Memory(address)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Label(Label),
    Reg(Reg),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Width {
    Byte,
    Short,
    Half,
    Word,
}

/// `Below` and `Above` are unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Equal,
    Unequal,
    Less,
    AtMost,
    AtLeast,
    Below,
    NotAbove,
    Above,
    NotBelow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    Left,
    Right,
    RightSigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FloatOperation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

pub(super) trait MacroAssembler {
    /// How many bytes, as a power of two, each row of [`MacroAssembler::table_row`] takes.
    const ROW_SHIFT: u8;

    fn new() -> Self;
    /// The code, or `None` if a jump does not reach.
    fn finish(self) -> Option<Vec<u8>>;
    fn offset(&self) -> usize;
    fn label(&mut self) -> Label;
    fn bind(&mut self, label: Label);
    fn bind_at(&mut self, label: Label, offset: usize);
    /// Where a label has been bound.
    fn offset_of(&self, label: Label) -> Option<usize>;
    /// Pads with instructions that do nothing.
    fn align(&mut self, bytes: usize);
    fn data(&mut self, bytes: &[u8]);
    /// An instruction that does nothing, and whose first byte the interpreter takes for an opcode.
    fn marker(&mut self);

    fn set(&mut self, dst: Reg, src: impl Into<Source>);
    /// Loads an unsigned number.
    fn load(&mut self, width: Width, dst: Reg, address: Address);
    /// Loads the word at `base + 8 * index`.
    fn load_indexed(&mut self, dst: Reg, base: Reg, index: Reg);
    /// The same at an address, whose register is lost.
    fn load_from_table(&mut self, dst: Reg, table: Address, index: Reg);
    /// Stores a register or a number.
    fn store(&mut self, address: Address, src: impl Into<Source>);
    fn store_indexed(&mut self, base: Reg, index: Reg, src: Reg);
    fn store_byte(&mut self, address: Address, byte: u8);
    fn store_low_byte(&mut self, address: Address, src: Reg);
    /// Stores a word, so that a thread which sees it sees all earlier stores too.
    fn store_last(&mut self, address: Address, src: Reg);
    /// Adds one to a word in memory.
    fn increment(&mut self, address: Address);
    fn address_of(&mut self, dst: Reg, address: Address);
    fn address_of_label(&mut self, dst: Reg, label: Label);

    fn compute(&mut self, operation: Operation, dst: Reg, src: impl Into<Source>);
    /// Adds, subtracts or multiplies, and jumps with the wrapped result if it overflows.
    fn compute_checked(&mut self, operation: Operation, dst: Reg, src: impl Into<Source>, overflow: Label);
    /// The larger of two unsigned words, with no branch.
    fn maximum(&mut self, dst: Reg, other: Address);
    fn shift(&mut self, shift: Shift, dst: Reg, bits: u8);
    /// The same by the bits in the second scratch register, which are fewer than a word has.
    fn shift_by_second(&mut self, shift: Shift, dst: Reg);
    /// Adds four times a register.
    fn add_scaled(&mut self, dst: Reg, src: Reg);
    /// Divides the first scratch register by the second, which is positive. The remainder goes to the third.
    fn divide(&mut self);
    /// Puts the high word of the unsigned product of the first two scratch registers in the third. The first is lost.
    fn multiply_high(&mut self);

    /// Compares a register or memory with anything but more memory. Narrow operands are unsigned.
    fn branch(&mut self, width: Width, lhs: impl Into<Source>, test: Condition, rhs: impl Into<Source>, to: Label);
    /// Jumps if whether any of these bits is set equals `any`.
    fn branch_on_bits(&mut self, src: Reg, mask: u8, any: bool, to: Label);
    fn branch_if_negative(&mut self, src: Reg, to: Label);
    fn jump(&mut self, to: Label);
    fn jump_to(&mut self, address: impl Into<Source>);
    /// Jumps to the address at `table + 8 * index`. The table's register is lost.
    fn jump_indexed(&mut self, table: Address, index: Reg);
    /// Jumps to a label or to the address in a register, and tells the processor that a [`MacroAssembler::jump_back`] will
    /// come to the next instruction. Nothing has to, and nothing is kept on the native stack.
    fn jump_away(&mut self, to: Destination);
    /// Jumps to the address in a register, which the processor expects to follow the newest open `jump_away`.
    fn jump_back(&mut self, address: Reg);
    /// Whether the processor checks this thread's returns against its calls. Then those two jumps must not be used.
    fn has_shadow_stack() -> bool;
    /// Calls code that makes no call itself, and ends in [`MacroAssembler::end_subroutine`].
    fn subroutine(&mut self, to: Label);
    fn end_subroutine(&mut self);
    /// A jump of a fixed size.
    fn table_row(&mut self, to: Label);

    fn float_move(&mut self, dst: FloatReg, src: FloatReg);
    fn float_load(&mut self, dst: FloatReg, address: Address);
    fn float_store(&mut self, address: Address, src: FloatReg);
    fn float_from_bits(&mut self, dst: FloatReg, src: Reg);
    fn float_to_bits(&mut self, dst: Reg, src: FloatReg);
    fn float_from_integer(&mut self, dst: FloatReg, src: Reg);
    /// Rounds toward zero. A float that is too large, but no NaN, gives the least or the largest word.
    fn float_to_integer(&mut self, dst: Reg, src: FloatReg);
    fn float_compute(&mut self, operation: FloatOperation, dst: FloatReg, src: FloatReg);
    fn square_root(&mut self, dst: FloatReg, src: FloatReg);
    /// Jumps unless the test, which is `Equal`, `Less` or `AtMost`, holds. None holds of a NaN.
    fn float_branch_unless(&mut self, lhs: FloatReg, test: Condition, rhs: FloatReg, to: Label);

    /// Starts a C function of the machine and one word, which goes to the first scratch register.
    fn prologue(&mut self);
    /// Returns the first scratch register from that function.
    fn epilogue(&mut self);
    /// Calls a C function with the machine and the scratch registers. Its result goes to the first of them, and only
    /// [`VM`], [`FRAME`] and [`BUMP`] survive.
    fn call(&mut self, function: usize);

    /// The text and the length of the instruction at the start of these bytes.
    fn describe(code: &[u8]) -> Option<(String, usize)>;
}
