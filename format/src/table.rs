//! The instruction table. The encoder, decoder, verifier, disassembler and handler table all derive from it.
//!
//! An instruction is one opcode byte and then its operands. An opcode is never used again for another meaning.
//! `0x90` and those from `0xf0` up are never used at all, so that a machine can have them for its own ends.
//! An instruction reads all its registers before it writes any.

use crate::Rep;
use crate::operand::{Count, Cursor, List, Live, Operand, OperandKind, Register, Site};

/// Hands the whole table to the macro `$receiver`. A row is `opcode Name handler Form { operand: Kind, .. }
/// since VERSION;`.
#[macro_export]
macro_rules! with_instructions {
    ($receiver:ident) => { $receiver! {
        /// `dst = src`.
        0x01 Move move_one Move { dst: Results[1], src: Arguments[1] } since 1;
        /// Two moves at once.
        0x02 Move2 move_two Move { dst: Results[2], src: Arguments[2] } since 1;
        /// Three moves at once.
        0x03 Move3 move_three Move { dst: Results[3], src: Arguments[3] } since 1;
        /// `dst = value`.
        0x04 LoadImmediate load_immediate Next { dst: Write[Evaluated], value: Immediate } since 1;
        /// `dst` is a number, a string or a function from the constant table.
        0x05 LoadConstant load_constant Next { dst: Write[Evaluated], constant: Constant } since 1;
        /// `dst` is the raw float with these bits.
        0x06 LoadFloat load_float Next { dst: Write[Float], bits: Bits } since 1;
        /// `dst` is the one thunk that the machine keeps for this function of no parameters.
        0x07 LoadCached load_cached Thunk { dst: Write[Any], function: Function } since 1;

        /// Goes forward.
        0x08 Jump jump Jump { target: Targets[1] } since 1;
        /// Polls, and goes back. No other instruction may.
        0x09 Loop jump_back Loop { target: Targets[1], live: Live } since 1;
        /// Ends the branch with no value.
        0x0a Fail fail Stop {} since 1;
        /// Goes to `left` with the `live` registers and the raw floats, which must lie below the site's size.
        /// Backtracking goes on after the instruction, with those that the site calls live. The site has no result.
        0x0b Choice choice Choice { left: Targets[1], live: Live, site: Site } since 1;
        /// Evaluates `src`.
        0x0c Eval eval Evaluate { src: Read[Any], site: Site } since 1;
        /// Evaluates `src` in a new thread. The result is `()`.
        0x0d Spark spark Evaluate { src: Read[Any], site: Site } since 1;
        /// Binds the unbound `variable` to `value`, and runs the threads that wait for it. The result is `True`.
        /// If the variable is from outside the running search, waits until it is bound there, and gives `False`.
        0x0e Bind bind Evaluate { variable: Read[Any], value: Read[Any], site: Site } since 1;
        /// The first result of `action ()`, or else of `handler` applied to the error.
        0x0f Catch catch Evaluate { action: Read[Any], handler: Read[Any], site: Site } since 1;

        /// Calls a function with no arguments.
        0x10 Call0 call0 Call { function: Function, arguments: Arguments[0], site: Site } since 1;
        /// Calls a function with one argument.
        0x11 Call1 call1 Call { function: Function, arguments: Arguments[1], site: Site } since 1;
        /// Calls a function with two arguments.
        0x12 Call2 call2 Call { function: Function, arguments: Arguments[2], site: Site } since 1;
        /// Calls a function with three arguments.
        0x13 Call3 call3 Call { function: Function, arguments: Arguments[3], site: Site } since 1;
        /// Calls a function with four arguments.
        0x14 Call4 call4 Call { function: Function, arguments: Arguments[4], site: Site } since 1;
        /// Calls a function with any number of arguments.
        0x15 CallMany call_many Call { function: Function, arguments: Arguments[_], site: Site } since 1;
        /// Takes the fields that the call just before it gave.
        0x16 Receive receive Receive { fields: Results[_] } since 1;
        /// Runs an inner search, as the primitive `advance` says.
        0x17 Advance advance Evaluate { search: Read[Evaluated], wanted: Read[Evaluated], site: Site } since 1;

        /// Replaces this frame by a call with no arguments.
        0x18 TailCall0 tail_call0 TailCall { function: Function, arguments: Arguments[0] } since 1;
        /// Replaces this frame by a call with one argument.
        0x19 TailCall1 tail_call1 TailCall { function: Function, arguments: Arguments[1] } since 1;
        /// Replaces this frame by a call with two arguments.
        0x1a TailCall2 tail_call2 TailCall { function: Function, arguments: Arguments[2] } since 1;
        /// Replaces this frame by a call with three arguments.
        0x1b TailCall3 tail_call3 TailCall { function: Function, arguments: Arguments[3] } since 1;
        /// Replaces this frame by a call with four arguments.
        0x1c TailCall4 tail_call4 TailCall { function: Function, arguments: Arguments[4] } since 1;
        /// Replaces this frame by a call with any number of arguments.
        0x1d TailCallMany tail_call_many TailCall { function: Function, arguments: Arguments[_] } since 1;

        /// Evaluates `function`, waits until it is bound, and applies it to one argument.
        0x20 Apply1 apply1 Apply { function: Read[Any], arguments: Arguments[1], site: Site } since 1;
        /// The same with two arguments.
        0x21 Apply2 apply2 Apply { function: Read[Any], arguments: Arguments[2], site: Site } since 1;
        /// The same with three arguments.
        0x22 Apply3 apply3 Apply { function: Read[Any], arguments: Arguments[3], site: Site } since 1;
        /// The same with any number of arguments but none.
        0x23 ApplyMany apply_many Apply { function: Read[Any], arguments: Arguments[_], site: Site } since 1;
        /// Replaces this frame by an application to one argument.
        0x24 TailApply1 tail_apply1 TailApply { function: Read[Any], arguments: Arguments[1] } since 1;
        /// The same with two arguments.
        0x25 TailApply2 tail_apply2 TailApply { function: Read[Any], arguments: Arguments[2] } since 1;
        /// The same with three arguments.
        0x26 TailApply3 tail_apply3 TailApply { function: Read[Any], arguments: Arguments[3] } since 1;
        /// The same with any number of arguments but none.
        0x27 TailApplyMany tail_apply_many TailApply { function: Read[Any], arguments: Arguments[_] } since 1;

        /// Returns `src`.
        0x28 Return return_value Return { src: Read[Evaluated] } since 1;
        /// Returns `value`.
        0x29 ReturnImmediate return_immediate Return { value: Immediate } since 1;
        /// Replaces this frame by the evaluation of `src`.
        0x2a TailEval tail_eval Return { src: Read[Any] } since 1;
        /// Returns a raw float.
        0x2b ReturnFloat return_float ReturnFloat { src: Read[Float] } since 1;
        /// Returns fields as they are.
        0x2c ReturnFields return_fields ReturnFields { fields: Arguments[_] } since 1;

        /// Builds a constructor of one field.
        0x30 Construct1 construct1 Construct { dst: Write[Evaluated], constructor: Constructor, fields: Arguments[1], live: Live } since 1;
        /// Builds a constructor of two fields.
        0x31 Construct2 construct2 Construct { dst: Write[Evaluated], constructor: Constructor, fields: Arguments[2], live: Live } since 1;
        /// Builds a constructor of three fields.
        0x32 Construct3 construct3 Construct { dst: Write[Evaluated], constructor: Constructor, fields: Arguments[3], live: Live } since 1;
        /// Builds a constructor of any number of fields. Only this one takes raw floats.
        0x33 ConstructMany construct_many Construct { dst: Write[Evaluated], constructor: Constructor, fields: Arguments[_], live: Live } since 1;
        /// Builds a function that has its first argument.
        0x34 Closure1 closure1 Closure { dst: Write[Evaluated], function: Function, captures: Arguments[1], live: Live } since 1;
        /// Builds a function that has its first two arguments.
        0x35 Closure2 closure2 Closure { dst: Write[Evaluated], function: Function, captures: Arguments[2], live: Live } since 1;
        /// Builds a function that has some of its arguments.
        0x36 ClosureMany closure_many Closure { dst: Write[Evaluated], function: Function, captures: Arguments[_], live: Live } since 1;
        /// Delays a call with one argument.
        0x38 Thunk1 thunk1 Thunk { dst: Write[Any], function: Function, captures: Arguments[1], live: Live } since 1;
        /// Delays a call with two arguments.
        0x39 Thunk2 thunk2 Thunk { dst: Write[Any], function: Function, captures: Arguments[2], live: Live } since 1;
        /// Delays a call with three arguments.
        0x3a Thunk3 thunk3 Thunk { dst: Write[Any], function: Function, captures: Arguments[3], live: Live } since 1;
        /// Delays a call with any number of arguments.
        0x3b ThunkMany thunk_many Thunk { dst: Write[Any], function: Function, captures: Arguments[_], live: Live } since 1;
        /// Makes a free variable.
        0x3c Free free Next { dst: Write[Any] } since 1;
        /// Makes a cell that stands for a recursive binding until `Fill` gives it its value.
        0x3d Hole hole Next { dst: Write[Any] } since 1;
        /// Makes `hole` stand for `value`.
        0x3e Fill fill Next { hole: Read[Any], value: Read[Any] } since 1;
        /// Gives `thunk` its value for ever, if it is still an unentered thunk of the running search.
        0x3f Settle settle Next { thunk: Read[Any], value: Read[Evaluated] } since 2;

        /// Goes to `otherwise` unless `src` is this constructor, which has fields.
        0x40 Match match_constructor Match { src: Read[Evaluated], constructor: Constructor, otherwise: Targets[1] } since 1;
        /// The same for a constructor of one field, which it loads.
        0x41 Match1 match1 Match { src: Read[Evaluated], constructor: Constructor, otherwise: Targets[1], fields: Results[1] } since 1;
        /// The same for a constructor of two fields, which it loads.
        0x42 Match2 match2 Match { src: Read[Evaluated], constructor: Constructor, otherwise: Targets[1], fields: Results[2] } since 1;
        /// The same for a constructor of three fields, which it loads.
        0x43 Match3 match3 Match { src: Read[Evaluated], constructor: Constructor, otherwise: Targets[1], fields: Results[3] } since 1;
        /// Goes to target `i` if `src` is the constructor `first + i`, and goes on if it is none of them.
        0x44 Switch switch Switch { src: Read[Evaluated], first: Constructor, targets: Targets[_] } since 1;
        /// Loads one field of a constructor that a match or a switch has found.
        0x45 Field field Field { src: Read[Evaluated], index: Index, dst: Results[1] } since 1;
        /// Loads the first fields of such a constructor.
        0x46 Unpack unpack Field { src: Read[Evaluated], fields: Results[_] } since 1;

        /// Jumps if `src` is `value`.
        0x48 IfIs if_is Next { src: Read[Evaluated], value: Immediate, target: Targets[1] } since 1;
        /// Jumps unless `src` is `value`.
        0x49 IfIsNot if_is_not Next { src: Read[Evaluated], value: Immediate, target: Targets[1] } since 1;
        /// Jumps if `src` is a thunk or a free variable.
        0x4a IfCell if_cell Next { src: Read[Any], target: Targets[1] } since 1;
        /// Jumps if the integers are equal.
        0x4b IfEqual if_equal Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if the integers differ.
        0x4c IfUnequal if_unequal Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if `lhs < rhs`, as integers.
        0x4d IfLess if_less Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if `lhs <= rhs`, as integers.
        0x4e IfAtMost if_at_most Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if `lhs < bound`.
        0x4f IfBelow if_below Next { lhs: Read[Evaluated], bound: Integer, target: Targets[1] } since 1;
        /// Jumps if `lhs >= bound`.
        0x50 IfNotBelow if_not_below Next { lhs: Read[Evaluated], bound: Integer, target: Targets[1] } since 1;
        /// Jumps if the characters differ.
        0x51 IfCharUnequal if_char_unequal Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if `lhs < rhs`, as characters.
        0x52 IfCharLess if_char_less Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps if `lhs <= rhs`, as characters.
        0x53 IfCharAtMost if_char_at_most Next { lhs: Read[Evaluated], rhs: Read[Evaluated], target: Targets[1] } since 1;
        /// Jumps unless `lhs == rhs`.
        0x54 UnlessFloatEqual unless_float_equal Next { lhs: Read[Float], rhs: Read[Float], target: Targets[1] } since 1;
        /// Jumps unless `lhs < rhs`.
        0x55 UnlessFloatLess unless_float_less Next { lhs: Read[Float], rhs: Read[Float], target: Targets[1] } since 1;
        /// Jumps unless `lhs <= rhs`.
        0x56 UnlessFloatAtMost unless_float_at_most Next { lhs: Read[Float], rhs: Read[Float], target: Targets[1] } since 1;
        /// Jumps unless `src` is a thunk or a free variable.
        0x57 UnlessCell unless_cell Next { src: Read[Any], target: Targets[1] } since 1;

        /// `dst` is the value of `src`, if that is evaluated or a cell that has its value for ever. Otherwise it jumps,
        /// and for a cell it may in any case.
        0x58 MatchValue match_value Next { src: Read[Any], otherwise: Targets[1], dst: Write[Evaluated] } since 2;
        /// Goes to `otherwise` unless `src` is this function with just so many of its arguments, which it loads.
        0x59 MatchClosure match_closure MatchClosure { src: Read[Evaluated], function: Function, otherwise: Targets[1], captures: Results[_] } since 2;
        /// The same for an unentered thunk of the running search. It may go to `otherwise` in any case.
        0x5a MatchThunk match_thunk MatchThunk { src: Read[Any], function: Function, otherwise: Targets[1], captures: Results[_] } since 2;

        /// `dst = lhs + rhs`. All integer arithmetic overflows into a bignum.
        0x60 Add add Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = lhs - rhs`.
        0x61 Subtract subtract Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = lhs * rhs`.
        0x62 Multiply multiply Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = div lhs rhs`. This and the next three raise an error on a zero divisor.
        0x63 Div div Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = mod lhs rhs`.
        0x64 Mod modulo Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = quot lhs rhs`.
        0x65 Quot quot Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = rem lhs rhs`.
        0x66 Rem rem Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Read[Evaluated] } since 1;
        /// `dst = lhs + rhs`.
        0x67 AddInteger add_integer Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Integer } since 1;
        /// `dst = lhs * rhs`.
        0x68 MultiplyInteger multiply_integer Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Integer } since 1;
        /// `dst = div lhs rhs`.
        0x69 DivInteger div_integer Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Divisor } since 1;
        /// `dst = mod lhs rhs`.
        0x6a ModInteger mod_integer Next { dst: Write[Evaluated], lhs: Read[Evaluated], rhs: Divisor } since 1;
        /// `dst` is the code of the character `src`.
        0x6b Ord ord Next { dst: Write[Evaluated], src: Read[Evaluated] } since 1;

        /// `dst = lhs + rhs`.
        0x70 AddFloat add_float Next { dst: Write[Float], lhs: Read[Float], rhs: Read[Float] } since 1;
        /// `dst = lhs - rhs`.
        0x71 SubtractFloat subtract_float Next { dst: Write[Float], lhs: Read[Float], rhs: Read[Float] } since 1;
        /// `dst = lhs * rhs`.
        0x72 MultiplyFloat multiply_float Next { dst: Write[Float], lhs: Read[Float], rhs: Read[Float] } since 1;
        /// `dst = lhs / rhs`.
        0x73 DivideFloat divide_float Next { dst: Write[Float], lhs: Read[Float], rhs: Read[Float] } since 1;
        /// `dst` is the square root of `src`.
        0x74 SquareRoot square_root Next { dst: Write[Float], src: Read[Float] } since 1;
        /// `dst` is the `Float` value with the bits of `src`.
        0x75 BoxFloat box_float Next { dst: Write[Evaluated], src: Read[Float], live: Live } since 1;
        /// `dst` is the bits of the `Float` value `src`.
        0x76 UnboxFloat unbox_float Next { dst: Write[Float], src: Read[Evaluated] } since 1;

        /// Runs a primitive that evaluates nothing. The result of `field` is the field as it is.
        0x78 Primitive primitive Primitive { primitive: Index, arguments: Arguments[_], dst: Results[1] } since 1;

        /// `dst` is the number of items of a slice or a buffer.
        0x79 Length length Next { dst: Write[Evaluated], src: Read[Evaluated] } since 2;
        /// `dst` is a slice of those items of `slice` whose index is at least `from` and below `to`.
        0x7a Subslice subslice Next { dst: Write[Evaluated], slice: Read[Evaluated], from: Read[Evaluated], to: Read[Evaluated] } since 2;
        /// `dst` is an item of a slice of lazy values, as it is. This and the next eleven raise an error on an index out of range.
        0x7c ItemValue item_value Next { dst: Write[Any], slice: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a slice of integers.
        0x7d ItemInt item_int Next { dst: Write[Evaluated], slice: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a slice of bytes.
        0x7e ItemByte item_byte Next { dst: Write[Evaluated], slice: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a slice of floats.
        0x7f ItemFloat item_float Next { dst: Write[Float], slice: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// `dst` is an item of a buffer of lazy values, as it is.
        0x80 ReadValue read_value Next { dst: Write[Any], buffer: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a buffer of integers.
        0x81 ReadInt read_int Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a buffer of bytes.
        0x82 ReadByte read_byte Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// The same for a buffer of floats.
        0x83 ReadFloat read_float Next { dst: Write[Float], buffer: Read[Evaluated], index: Read[Evaluated] } since 2;
        /// Replaces an item of a buffer of lazy values until backtracking undoes it. `dst` is `()`.
        0x84 WriteValue write_value Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated], item: Read[Any] } since 2;
        /// The same for a buffer of integers.
        0x85 WriteInt write_int Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated], item: Read[Evaluated] } since 2;
        /// The same for a buffer of bytes, with the lowest byte of an integer.
        0x86 WriteByte write_byte Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated], item: Read[Evaluated] } since 2;
        /// The same for a buffer of floats.
        0x87 WriteFloat write_float Next { dst: Write[Evaluated], buffer: Read[Evaluated], index: Read[Evaluated], item: Read[Float] } since 2;
    } };
}

/// The rules that an instruction obeys, beyond those of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Goes on to the next instruction, or to its target if it has one.
    Next,
    /// Each result gets what its argument holds.
    Move,
    Jump,
    Loop,
    Stop,
    Choice,
    /// Gives a value to its site.
    Evaluate,
    Call,
    Receive,
    TailCall,
    Apply,
    TailApply,
    Return,
    ReturnFloat,
    ReturnFields,
    Construct,
    Closure,
    Thunk,
    Match,
    MatchClosure,
    MatchThunk,
    Switch,
    Field,
    Primitive,
}

macro_rules! operand_kind {
    (Read[$rep:ident]) => {
        OperandKind::Read(Rep::$rep)
    };
    (Write[$rep:ident]) => {
        OperandKind::Write(Rep::$rep)
    };
    ($kind:ident[_]) => {
        OperandKind::$kind(Count::Listed)
    };
    ($kind:ident[$count:literal]) => {
        OperandKind::$kind(Count::Fixed($count))
    };
    ($kind:ident) => {
        OperandKind::$kind
    };
}

macro_rules! operand_type {
    (Read[$rep:ident]) => { Register };
    (Write[$rep:ident]) => { Register };
    (Targets[1]) => { i32 };
    (Targets[_]) => { List<C, i32> };
    ($registers:ident[_]) => { List<C, Register> };
    ($registers:ident[$count:literal]) => { [Register; $count] };
    (Integer) => { i32 };
    (Divisor) => { i32 };
    (Immediate) => { i32 };
    (Bits) => { u64 };
    (Index) => { u16 };
    (Live) => { Live };
    (Site) => { Site };
    ($table_index:ident) => { u32 };
}

macro_rules! define_instructions {
    ($($(#[doc = $doc:literal])* $code:literal $name:ident $handler:ident $form:ident
        { $($operand:ident: $kind:ident $([$detail:tt])?),* } since $since:literal;)*) => {
        /// The first byte of an instruction.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Opcode { $($(#[doc = $doc])* $name = $code,)* }

        impl Opcode {
            /// The whole table.
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];

            /// For a fused opcode, the first of its run.
            #[inline]
            pub fn from_byte(byte: u8) -> Option<Opcode> {
                match byte { $($code => Some(Opcode::$name),)* _ => Some(crate::fused_run(byte)?[0]) }
            }

            pub const fn form(self) -> Form {
                match self { $(Opcode::$name => Form::$form,)* }
            }

            /// The first format version that has it.
            pub const fn since(self) -> u32 {
                match self { $(Opcode::$name => $since,)* }
            }

            /// What it does, in words.
            pub const fn meaning(self) -> &'static str {
                match self { $(Opcode::$name => concat!($($doc),*),)* }
            }

            pub const fn operand_names(self) -> &'static [&'static str] {
                match self { $(Opcode::$name => &[$(stringify!($operand)),*],)* }
            }

            /// The operands, in the order of their bytes.
            pub const fn operands(self) -> &'static [OperandKind] {
                match self { $(Opcode::$name => &[$(operand_kind!($kind $([$detail])?)),*],)* }
            }
        }

        impl Opcode {
            /// The bytes of the instruction, if any list in it is empty.
            pub fn least_width(self) -> usize {
                1 + self.operands().iter().map(|kind| kind.least_width()).sum::<usize>()
            }
        }

        /// The operands of each instruction, for a reader that knows the opcode.
        pub mod operands {
            use super::*;
            $(
                $(#[doc = $doc])*
                pub struct $name<C> {
                    $(pub $operand: operand_type!($kind $([$detail])?),)*
                    /// The start of the next instruction.
                    pub next: C,
                }

                impl<C: Cursor> $name<C> {
                    /// Reads the instruction that starts at `cursor`.
                    #[inline(always)]
                    pub fn at(mut cursor: C) -> Self {
                        cursor.skip(1);
                        $name { $($operand: Operand::read(&mut cursor),)* next: cursor }
                    }
                }
            )*
        }
    };
}

with_instructions!(define_instructions);
