//! Which template of machine code each instruction gets. This is the native tier's only match on an opcode.

use super::assembler::FloatOperation;
use crate::memory::Element;
use tadka_format::Opcode;

#[derive(Clone, Copy)]
pub(super) enum Template {
    Move,
    LoadNumber,
    LoadConstant,
    LoadCached,
    Jump,
    Loop,
    Fail,
    Choice,
    Evaluate,
    TailEvaluate,
    InMachine(Service),
    Call,
    Apply,
    Receive,
    Return(Returned),
    Allocate(Allocation),
    Fill,
    Settle,
    Match,
    MatchValue,
    MatchClosure,
    MatchThunk,
    Switch,
    Field,
    Primitive,
    Test(Test),
    /// With a register as the second operand.
    Integers(IntegerOperation),
    /// With an integer in the instruction as the second operand.
    IntegerAndNumber(IntegerOperation),
    Floats(FloatOperation),
    SquareRoot,
    UnboxFloat,
    Ord,
    Length,
    Subslice,
    Item(Element),
    Read(Element),
    Write(Element),
}

/// What the machine's own code carries out while the frame waits.
#[derive(Clone, Copy)]
pub(super) enum Service {
    Bind,
    Spark,
    Advance,
    Catch,
}

#[derive(Clone, Copy)]
pub(super) enum Returned {
    Register,
    Immediate,
    Fields,
}

#[derive(Clone, Copy)]
pub(super) enum Allocation {
    Constructor,
    Closure,
    Thunk,
    Variable,
    Hole,
    Float,
}

/// When a conditional jump is taken.
#[derive(Clone, Copy)]
pub(super) enum Test {
    Cell,
    NoCell,
    Is,
    IsNot,
    CharUnequal,
    CharLess,
    CharAtMost,
    NotFloatEqual,
    NotFloatLess,
    NotFloatAtMost,
    Integers(Comparison),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Below,
    NotBelow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum IntegerOperation {
    Add,
    Subtract,
    Multiply,
    Divide(Division),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Division {
    /// Otherwise it gives the remainder.
    pub gives_quotient: bool,
    /// Otherwise it rounds toward zero.
    pub rounds_down: bool,
}

const fn division(gives_quotient: bool, rounds_down: bool) -> IntegerOperation {
    IntegerOperation::Divide(Division { gives_quotient, rounds_down })
}

const DIV: IntegerOperation = division(true, true);
const MOD: IntegerOperation = division(false, true);
const QUOT: IntegerOperation = division(true, false);
const REM: IntegerOperation = division(false, false);

impl Template {
    pub fn of(opcode: Opcode) -> Template {
        use Opcode::*;
        match opcode {
            Move | Move2 | Move3 => Template::Move,
            LoadImmediate | LoadFloat => Template::LoadNumber,
            LoadConstant => Template::LoadConstant,
            LoadCached => Template::LoadCached,
            Jump => Template::Jump,
            Loop => Template::Loop,
            Fail => Template::Fail,
            Choice => Template::Choice,
            Eval => Template::Evaluate,
            TailEval => Template::TailEvaluate,
            Bind => Template::InMachine(Service::Bind),
            Spark => Template::InMachine(Service::Spark),
            Advance => Template::InMachine(Service::Advance),
            Catch => Template::InMachine(Service::Catch),
            Call0 | Call1 | Call2 | Call3 | Call4 | CallMany => Template::Call,
            TailCall0 | TailCall1 | TailCall2 | TailCall3 | TailCall4 | TailCallMany => Template::Call,
            Apply1 | Apply2 | Apply3 | ApplyMany => Template::Apply,
            TailApply1 | TailApply2 | TailApply3 | TailApplyMany => Template::Apply,
            Receive => Template::Receive,
            Return | ReturnFloat => Template::Return(Returned::Register),
            ReturnImmediate => Template::Return(Returned::Immediate),
            ReturnFields => Template::Return(Returned::Fields),
            Construct1 | Construct2 | Construct3 | ConstructMany => Template::Allocate(Allocation::Constructor),
            Closure1 | Closure2 | ClosureMany => Template::Allocate(Allocation::Closure),
            Thunk1 | Thunk2 | Thunk3 | ThunkMany => Template::Allocate(Allocation::Thunk),
            Free => Template::Allocate(Allocation::Variable),
            Hole => Template::Allocate(Allocation::Hole),
            BoxFloat => Template::Allocate(Allocation::Float),
            Fill => Template::Fill,
            Match | Match1 | Match2 | Match3 => Template::Match,
            Settle => Template::Settle,
            MatchValue => Template::MatchValue,
            MatchClosure => Template::MatchClosure,
            MatchThunk => Template::MatchThunk,
            Switch => Template::Switch,
            Field | Unpack => Template::Field,
            Primitive => Template::Primitive,
            IfCell => Template::Test(Test::Cell),
            UnlessCell => Template::Test(Test::NoCell),
            IfIs => Template::Test(Test::Is),
            IfIsNot => Template::Test(Test::IsNot),
            IfCharUnequal => Template::Test(Test::CharUnequal),
            IfCharLess => Template::Test(Test::CharLess),
            IfCharAtMost => Template::Test(Test::CharAtMost),
            UnlessFloatEqual => Template::Test(Test::NotFloatEqual),
            UnlessFloatLess => Template::Test(Test::NotFloatLess),
            UnlessFloatAtMost => Template::Test(Test::NotFloatAtMost),
            IfEqual => Template::Test(Test::Integers(Comparison::Equal)),
            IfUnequal => Template::Test(Test::Integers(Comparison::Unequal)),
            IfLess => Template::Test(Test::Integers(Comparison::Less)),
            IfAtMost => Template::Test(Test::Integers(Comparison::AtMost)),
            IfBelow => Template::Test(Test::Integers(Comparison::Below)),
            IfNotBelow => Template::Test(Test::Integers(Comparison::NotBelow)),
            Add => Template::Integers(IntegerOperation::Add),
            Subtract => Template::Integers(IntegerOperation::Subtract),
            Multiply => Template::Integers(IntegerOperation::Multiply),
            Div => Template::Integers(DIV),
            Mod => Template::Integers(MOD),
            Quot => Template::Integers(QUOT),
            Rem => Template::Integers(REM),
            AddInteger => Template::IntegerAndNumber(IntegerOperation::Add),
            MultiplyInteger => Template::IntegerAndNumber(IntegerOperation::Multiply),
            DivInteger => Template::IntegerAndNumber(DIV),
            ModInteger => Template::IntegerAndNumber(MOD),
            AddFloat => Template::Floats(FloatOperation::Add),
            SubtractFloat => Template::Floats(FloatOperation::Subtract),
            MultiplyFloat => Template::Floats(FloatOperation::Multiply),
            DivideFloat => Template::Floats(FloatOperation::Divide),
            SquareRoot => Template::SquareRoot,
            UnboxFloat => Template::UnboxFloat,
            Ord => Template::Ord,
            Length => Template::Length,
            Subslice => Template::Subslice,
            ItemValue => Template::Item(Element::Value),
            ItemInt => Template::Item(Element::Int),
            ItemByte => Template::Item(Element::Byte),
            ItemFloat => Template::Item(Element::Float),
            ReadValue => Template::Read(Element::Value),
            ReadInt => Template::Read(Element::Int),
            ReadByte => Template::Read(Element::Byte),
            ReadFloat => Template::Read(Element::Float),
            WriteValue => Template::Write(Element::Value),
            WriteInt => Template::Write(Element::Int),
            WriteByte => Template::Write(Element::Byte),
            WriteFloat => Template::Write(Element::Float),
        }
    }

    /// Whether it bails out unless the registers that it reads hold small integers.
    pub fn reads_integers(self) -> bool {
        matches!(self, Template::Integers(_) | Template::IntegerAndNumber(_) | Template::Test(Test::Integers(_)))
    }
}
