//! The disassembler.

use crate::tables::{ConstantRow, NarrowingPattern, Reps, Yields};
use crate::{
    Artifact, Demand, Form, Immediate, Instruction, Live, Opcode, OperandKind, Primitive, Register, fused_run,
};
use std::fmt::Write;

/// Lists every function of the artifact, one instruction on a line. A `+` stands for each further one of a fused run.
pub fn disassemble(artifact: &Artifact) -> String {
    let (tables, listing) = (artifact.tables(), Listing(artifact));
    let instruction = &mut Instruction::new(Opcode::Fail);
    let mut text = String::new();
    for (number, function) in (0..).map_while(|number| Some((number, tables.function(number)?))) {
        let reps = |reps: Reps<'_>| joined(reps.iter().map(|rep| rep.to_string()));
        let yields = match function.yields {
            Yields::Value => "value".into(),
            Yields::Float => "float".into(),
            Yields::Fields(fields) => format!("({})", reps(fields)),
        };
        let (name, params) = (artifact.function_name(number), reps(function.params));
        let _ = writeln!(text, "{name}({params}) -> {yields}, {} registers", function.registers);
        let code = &tables.code[function.code];
        let mut start = 0;
        while let Some(end) = instruction.decode(code, start) {
            let line = format!(
                "{start:6}  {:<16}{}",
                format!(
                    "{:?}{} ",
                    instruction.opcode,
                    "+".repeat(fused_run(code[start]).map_or(0, |run| run.len() - 1))
                ),
                listing.operands(instruction, start)
            );
            let _ = writeln!(text, "{}", line.trim_end());
            start = end;
        }
        text.push('\n');
    }
    text
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn registers(registers: &[Register]) -> String {
    joined(registers.iter().map(|register| format!("r{}", register.0)))
}

fn characters(codes: impl Iterator<Item = u32>) -> String {
    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

struct Listing<'artifact>(&'artifact Artifact);

impl Listing<'_> {
    fn operands(&self, instruction: &Instruction, start: usize) -> String {
        let number = instruction.number;
        let mut reads = instruction.reads.chunks(1);
        let operands = instruction.opcode.operands().iter().map(|kind| match kind {
            OperandKind::Read(_) => registers(reads.next().unwrap_or_default()),
            OperandKind::Write(_) => format!("{} <-", registers(&instruction.writes)),
            OperandKind::Results(_) if instruction.opcode.form() == Form::Move => {
                format!("{} <-", registers(&instruction.writes))
            }
            OperandKind::Results(_) => format!("-> {}", registers(&instruction.writes)),
            OperandKind::Arguments(_) => format!("({})", registers(&instruction.arguments)),
            OperandKind::Targets(_) => {
                joined(instruction.targets.iter().map(|&distance| format!("@{}", start as i64 + i64::from(distance))))
            }
            OperandKind::Index if instruction.opcode.form() == Form::Primitive => {
                Primitive::from_number(number as u16).map_or("?", Primitive::name).into()
            }
            OperandKind::Integer | OperandKind::Divisor | OperandKind::Index => number.to_string(),
            OperandKind::Immediate => {
                Immediate::from_word(number as i32).map(|it| self.immediate(it)).unwrap_or_default()
            }
            OperandKind::Bits => format!("{:?}", f64::from_bits(number as u64)),
            OperandKind::Function => self.0.function_name(number as u32),
            OperandKind::Constructor => self.constructor(number as u32),
            OperandKind::Constant => self.constant(number as u32),
            OperandKind::Live => format!(" [{}]", self.live(instruction.live)),
            OperandKind::Site => self.site(instruction),
        });
        operands.collect::<Vec<_>>().join(" ")
    }

    fn site(&self, instruction: &Instruction) -> String {
        let site = instruction.site;
        let frame = format!("[size {}, {}]", site.size, self.live(site.live));
        let demand = match site.demand.patterns().and_then(|offset| self.0.tables().patterns(offset)) {
            Some(patterns) => {
                let patterns = (0..patterns.count()).filter_map(|index| patterns.get(index));
                format!(" narrowing {}", joined(patterns.map(|pattern| self.pattern(pattern))))
            }
            None if site.demand == Demand::RIGID => " rigid".into(),
            None => String::new(),
        };
        if instruction.opcode.form() == Form::Choice {
            format!(" {frame}")
        } else {
            format!("-> r{}{demand}  {frame}", site.dst.0)
        }
    }

    fn live(&self, live: Live) -> String {
        let mut text = String::from("live");
        self.0.tables().each_live(live, |register| text += &format!(" r{register}"));
        text
    }

    fn constructor(&self, number: u32) -> String {
        self.0.names().constructors.get(number as usize).cloned().unwrap_or_default()
    }

    fn immediate(&self, immediate: Immediate) -> String {
        match immediate {
            Immediate::Int(value) => value.to_string(),
            Immediate::Constructor(number) => self.constructor(number),
            Immediate::Char(code) => format!("'{}'", characters([code].into_iter()).escape_debug()),
        }
    }

    fn pattern(&self, pattern: NarrowingPattern) -> String {
        match pattern {
            NarrowingPattern::Immediate(immediate) => self.immediate(immediate),
            NarrowingPattern::Constructor(number) => self.constructor(number),
            NarrowingPattern::Constant(number) => self.constant(number),
        }
    }

    fn constant(&self, number: u32) -> String {
        match self.0.tables().constant(number) {
            Some(ConstantRow::Int { negative, digits }) => {
                let digits: String = digits.iter().rev().map(|digit| format!("{digit:08x}")).collect();
                format!("{}0x{digits}", if negative { "-" } else { "" })
            }
            Some(ConstantRow::Float(value)) => format!("{value:?}"),
            Some(ConstantRow::String(codes)) => format!("{:?}", characters(codes.iter())),
            Some(ConstantRow::Function(function)) => self.0.function_name(function),
            None => String::new(),
        }
    }
}
