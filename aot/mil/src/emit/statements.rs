//! The instruction for each statement.

use super::assembler::{Assembler, by_count};
use super::constants::integer;
use crate::ir::{OnUnbound, Operand, Operation, Statement, Temp};
use tadka_core::{Primitive, Rep, Returns};
use tadka_format::Opcode::*;
use tadka_format::{Instruction, Opcode, OperandKind, Register};

/// The instruction of its own that a primitive has, given whether its last operand is an integer.
fn opcode_of(primitive: Primitive, has_integer: bool) -> Option<Opcode> {
    Some(match (primitive, has_integer) {
        (Primitive::AddInt, true) => AddInteger,
        (Primitive::MulInt, true) => MultiplyInteger,
        (Primitive::DivInt, true) => DivInteger,
        (Primitive::ModInt, true) => ModInteger,
        (Primitive::AddInt, _) => Add,
        (Primitive::SubInt, _) => Subtract,
        (Primitive::MulInt, _) => Multiply,
        (Primitive::DivInt, _) => Div,
        (Primitive::ModInt, _) => Mod,
        (Primitive::QuotInt, _) => Quot,
        (Primitive::RemInt, _) => Rem,
        (Primitive::Ord, _) => Ord,
        (Primitive::AddFloat, _) => AddFloat,
        (Primitive::SubFloat, _) => SubtractFloat,
        (Primitive::MulFloat, _) => MultiplyFloat,
        (Primitive::DivFloat, _) => DivideFloat,
        (Primitive::SqrtFloat, _) => SquareRoot,
        (Primitive::BoxFloat, _) => BoxFloat,
        (Primitive::UnboxFloat, _) => UnboxFloat,
        (Primitive::Spark, _) => Spark,
        (Primitive::Bind, _) => Bind,
        (Primitive::Catch, _) => Catch,
        (Primitive::Advance, _) => Advance,
        (Primitive::Length, _) => Length,
        (Primitive::Subslice | Primitive::SubValues, _) => Subslice,
        (Primitive::ItemValue, _) => ItemValue,
        (Primitive::ItemInt, _) => ItemInt,
        (Primitive::ItemByte, _) => ItemByte,
        (Primitive::ItemFloat, _) => ItemFloat,
        (Primitive::GetValue, _) => ReadValue,
        (Primitive::GetInt, _) => ReadInt,
        (Primitive::GetByte, _) => ReadByte,
        (Primitive::GetFloat, _) => ReadFloat,
        (Primitive::SetValue, _) => WriteValue,
        (Primitive::SetInt, _) => WriteInt,
        (Primitive::SetByte, _) => WriteByte,
        (Primitive::SetFloat, _) => WriteFloat,
        _ => return None,
    })
}

/// An instruction whose `Read` operands are the first of `sources`, and whose arguments are the rest.
pub(super) fn with_sources(opcode: Opcode, number: impl Into<i64>, mut sources: Vec<Register>) -> Instruction {
    let reads = opcode.operands().iter().filter(|kind| matches!(kind, OperandKind::Read(_))).count();
    let arguments = sources.split_off(reads);
    Instruction { reads: sources, arguments, number: number.into(), ..Instruction::new(opcode) }
}

impl Assembler<'_> {
    pub fn statement(&mut self, statement: &Statement, last_uses: &[Temp]) {
        let (mut instruction, demand) = self.instruction_for(statement);
        self.builder.names.has_searches |= statement.operation == Operation::Primitive(Primitive::NewSearch);
        self.builder.names.has_exports |= statement.operation == Operation::Primitive(Primitive::HostRequest);
        let kinds = instruction.opcode.operands();
        if kinds.contains(&OperandKind::Live) {
            instruction.live = self.live();
        }
        last_uses.iter().for_each(|&temp| self.registers.release(temp));
        let waits = kinds.contains(&OperandKind::Site);
        if waits {
            instruction.site = self.site(&demand);
        }
        let results =
            statement.results.iter().map(|&temp| self.registers.define(temp, self.liveness.passed_to[temp.index()]));
        let writes: Vec<Register> = results.collect();
        let unused = statement.results.iter().filter(|temp| !self.liveness.is_used[temp.index()]);
        unused.for_each(|&temp| self.registers.release(temp));
        match statement.operation {
            Operation::Call(callee, _) if matches!(self.module.function(callee).returns, Returns::Fields(_)) => {
                self.push(instruction);
                instruction = Instruction { writes, ..Instruction::new(Receive) };
            }
            _ if waits => instruction.site.dst = writes[0],
            _ => instruction.writes = writes,
        }
        self.push(instruction);
    }

    /// The instruction with its sources, and the demand of its site if it has one.
    fn instruction_for(&mut self, statement: &Statement) -> (Instruction, OnUnbound) {
        let (sources, count) = (self.sources(&statement.operands), statement.operands.len());
        let lax = OnUnbound::Lax;
        let (opcode, number, demand) = match &statement.operation {
            Operation::Copy => match &statement.operands[0] {
                Operand::Constant(constant) => return (self.load(constant), lax),
                Operand::Temp(_) => (Move, 0, lax),
            },
            Operation::Eval(demand) => (Eval, 0, demand.clone()),
            Operation::Call(function, demand) => {
                (by_count(count, 0, &[Call0, Call1, Call2, Call3, Call4, CallMany]), function.0, demand.clone())
            }
            Operation::Apply(demand) => (by_count(count, 2, &[Apply1, Apply2, Apply3, ApplyMany]), 0, demand.clone()),
            Operation::Construct(constructor) if self.module.constructor(*constructor).fields.contains(&Rep::Float) => {
                (ConstructMany, constructor.0, lax)
            }
            Operation::Construct(constructor) => {
                (by_count(count, 1, &[Construct1, Construct2, Construct3, ConstructMany]), constructor.0, lax)
            }
            Operation::Closure(function) => (by_count(count, 1, &[Closure1, Closure2, ClosureMany]), function.0, lax),
            Operation::Thunk(function) => (by_count(count, 1, &[Thunk1, Thunk2, Thunk3, ThunkMany]), function.0, lax),
            Operation::Cached(function) => (LoadCached, function.0, lax),
            Operation::Free => (Free, 0, lax),
            Operation::Hole => (Hole, 0, lax),
            Operation::Fill => (Fill, 0, lax),
            Operation::Settle => (Settle, 0, lax),
            Operation::Primitive(primitive) => {
                let integer = statement.operands.last().and_then(integer);
                let demand = if primitive.result() == Rep::Any { lax } else { OnUnbound::Rigid };
                let instruction = match opcode_of(*primitive, integer.is_some()) {
                    Some(opcode) => with_sources(opcode, integer.unwrap_or(0), sources),
                    None => with_sources(Opcode::Primitive, *primitive as u16, sources),
                };
                return (instruction, demand);
            }
        };
        (with_sources(opcode, number, sources), demand)
    }
}
