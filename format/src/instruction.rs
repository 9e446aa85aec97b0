//! One instruction of any kind, with its encoder and its decoder.

use crate::fused::fused_since;
use crate::operand::{Count, Cursor, Live, Operand, OperandKind, Register, Site};
use crate::{Form, Opcode, Primitive};

/// An instruction with its operands sorted by purpose. What its opcode does not have is empty or zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    /// The [`OperandKind::Read`] operands.
    pub reads: Vec<Register>,
    pub arguments: Vec<Register>,
    /// The [`OperandKind::Write`] or [`OperandKind::Results`] operands.
    pub writes: Vec<Register>,
    /// Distances from the start of the instruction.
    pub targets: Vec<i32>,
    /// The one operand that is a number or an index.
    pub number: i64,
    pub live: Live,
    pub site: Site,
}

/// A cursor that reads zeros past the end, and remembers that it went there.
#[derive(Clone, Copy)]
struct Checked<'code> {
    code: &'code [u8],
    position: usize,
}

impl Cursor for Checked<'_> {
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let bytes = self.code.get(self.position..).and_then(<[u8]>::first_chunk).copied();
        self.position += N;
        bytes.unwrap_or([0; N])
    }

    fn skip(&mut self, bytes: usize) {
        self.position += bytes;
    }
}

impl Checked<'_> {
    fn items<T: Operand<Self>>(&mut self, count: Count, into: &mut Vec<T>) {
        let count = match count {
            Count::Fixed(count) => count,
            Count::Listed => usize::from(u16::read(self)),
        };
        into.extend((0..count).map(|_| T::read(self)));
    }
}

impl Instruction {
    pub fn new(opcode: Opcode) -> Instruction {
        Instruction {
            opcode,
            reads: Vec::new(),
            arguments: Vec::new(),
            writes: Vec::new(),
            targets: Vec::new(),
            number: 0,
            live: Live::default(),
            site: Site::default(),
        }
    }

    /// Becomes the instruction at `start`, and gives the start of the next one. `None` if there is no whole instruction.
    pub fn decode(&mut self, code: &[u8], start: usize) -> Option<usize> {
        self.opcode = Opcode::from_byte(*code.get(start)?)?;
        self.reads.clear();
        self.arguments.clear();
        self.writes.clear();
        self.targets.clear();
        self.number = 0;
        self.live = Live::default();
        self.site = Site::default();
        let cursor = &mut Checked { code, position: start + 1 };
        for kind in self.opcode.operands() {
            match *kind {
                OperandKind::Read(_) => self.reads.push(Register::read(cursor)),
                OperandKind::Write(_) => self.writes.push(Register::read(cursor)),
                OperandKind::Arguments(count) => cursor.items(count, &mut self.arguments),
                OperandKind::Results(count) => cursor.items(count, &mut self.writes),
                OperandKind::Targets(count) => cursor.items(count, &mut self.targets),
                OperandKind::Integer | OperandKind::Divisor | OperandKind::Immediate => {
                    self.number = i32::read(cursor).into();
                }
                OperandKind::Function | OperandKind::Constructor | OperandKind::Constant => {
                    self.number = u32::read(cursor).into();
                }
                OperandKind::Bits => self.number = u64::read(cursor) as i64,
                OperandKind::Index => self.number = u16::read(cursor).into(),
                OperandKind::Live => self.live = Live::read(cursor),
                OperandKind::Site => self.site = Site::read(cursor),
            }
        }
        (cursor.position <= code.len()).then_some(cursor.position)
    }

    /// Appends the instruction's bytes.
    pub fn encode(&self, code: &mut Vec<u8>) {
        fn items<const N: usize>(code: &mut Vec<u8>, count: Count, items: impl ExactSizeIterator<Item = [u8; N]>) {
            match count {
                Count::Fixed(count) => assert_eq!(count, items.len(), "the operands do not fit the opcode"),
                Count::Listed => code.extend((items.len() as u16).to_le_bytes()),
            }
            code.extend(items.flatten());
        }
        let bytes = |register: &Register| register.0.to_le_bytes();
        let mut reads = 0;
        code.push(self.opcode as u8);
        for kind in self.opcode.operands() {
            match *kind {
                OperandKind::Read(_) => {
                    code.extend(bytes(&self.reads[reads]));
                    reads += 1;
                }
                OperandKind::Write(_) => code.extend(bytes(&self.writes[0])),
                OperandKind::Arguments(count) => items(code, count, self.arguments.iter().map(bytes)),
                OperandKind::Results(count) => items(code, count, self.writes.iter().map(bytes)),
                OperandKind::Targets(count) => items(code, count, self.targets.iter().map(|to| to.to_le_bytes())),
                OperandKind::Integer
                | OperandKind::Divisor
                | OperandKind::Immediate
                | OperandKind::Function
                | OperandKind::Constructor
                | OperandKind::Constant => code.extend((self.number as u32).to_le_bytes()),
                OperandKind::Bits => code.extend(self.number.to_le_bytes()),
                OperandKind::Index => code.extend((self.number as u16).to_le_bytes()),
                OperandKind::Live => code.extend(self.live.0.to_le_bytes()),
                OperandKind::Site => code.extend(self.site.to_bytes()),
            }
        }
    }

    /// The primitive that this instruction runs, if it is the one for those that have none of their own.
    pub fn primitive(&self) -> Option<Primitive> {
        Primitive::from_number(self.number as u16).filter(|_| self.opcode == Opcode::Primitive)
    }

    /// The first format version that has this instruction, given its first byte, which may be a fused opcode.
    pub fn since(&self, first_byte: u8) -> u32 {
        let own = fused_since(first_byte).unwrap_or(self.opcode.since());
        self.primitive().map_or(own, |primitive| own.max(primitive.since()))
    }

    /// Whether control can reach the instruction that follows this one.
    pub fn falls_through(&self) -> bool {
        match self.opcode.form() {
            Form::Jump
            | Form::Loop
            | Form::Stop
            | Form::TailCall
            | Form::TailApply
            | Form::Return
            | Form::ReturnFloat
            | Form::ReturnFields => false,
            Form::Next
            | Form::Move
            | Form::Choice
            | Form::Evaluate
            | Form::Call
            | Form::Receive
            | Form::Apply
            | Form::Construct
            | Form::Closure
            | Form::Thunk
            | Form::Match
            | Form::MatchClosure
            | Form::MatchThunk
            | Form::Switch
            | Form::Field
            | Form::Primitive => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_opcode_encodes_what_it_decodes() {
        for &opcode in Opcode::ALL {
            let mut code = vec![opcode as u8];
            code.extend([2, 0].repeat(40));
            let mut instruction = Instruction::new(Opcode::Fail);
            let end = instruction.decode(&code, 0).unwrap();
            let mut encoded = Vec::new();
            instruction.encode(&mut encoded);
            assert_eq!(encoded, code[..end], "{opcode:?}");
            assert_eq!(instruction.decode(&code[..end - 1], 0), None, "{opcode:?}");
        }
    }
}
