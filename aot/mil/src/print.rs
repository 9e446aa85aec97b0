//! MIL as text.

use crate::ir::{Block, Constant, Demand, Exit, Function, Module, Operand, Operation, Temp, Test};
use std::fmt;
use tadka_core::{Literal, Rep, Returns};

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn characters(codes: &[u32]) -> String {
    codes.iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

struct Printer<'module> {
    module: &'module Module,
    function: &'module Function,
}

impl Printer<'_> {
    fn constant(&self, constant: &Constant) -> String {
        match constant {
            Constant::Literal(Literal::Int(integer)) => integer.to_string(),
            Constant::Literal(Literal::Char(code)) => format!("'{}'", characters(&[*code]).escape_debug()),
            Constant::Literal(Literal::Float(bits)) => format!("{:?}", f64::from_bits(*bits)),
            Constant::Literal(Literal::RawFloat(bits)) => format!("{:?}#", f64::from_bits(*bits)),
            Constant::Literal(Literal::String(codes)) => format!("{:?}", characters(codes)),
            Constant::Con(constructor) => self.module.constructor(*constructor).name.to_string(),
            Constant::Function(function) => self.module.function(*function).name.to_string(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        joined(operands, |operand| match operand {
            Operand::Temp(temp) => format!("t{}", temp.0),
            Operand::Constant(constant) => self.constant(constant),
        })
    }

    /// An evaluated temporary is marked `!` where it is defined, and a raw float `#`.
    fn binders(&self, temps: &[Temp]) -> String {
        joined(temps, |temp| match self.function.reps[temp.index()] {
            Rep::Any => format!("t{}", temp.0),
            Rep::Evaluated => format!("t{}!", temp.0),
            Rep::Float => format!("t{}#", temp.0),
        })
    }

    fn operation(&self, operation: &Operation, operands: &[Operand]) -> String {
        let name = |function| &self.module.function(function).name;
        let (head, demand) = match operation {
            Operation::Copy => ("copy".into(), None),
            Operation::Eval(demand) => ("eval".into(), Some(demand)),
            Operation::Call(function, demand) => (format!("call {}", name(*function)), Some(demand)),
            Operation::Apply(demand) => ("apply".into(), Some(demand)),
            Operation::Construct(constructor) => {
                (format!("alloc {}", self.module.constructor(*constructor).name), None)
            }
            Operation::Closure(function) => (format!("closure {}", name(*function)), None),
            Operation::Thunk(function) => (format!("thunk {}", name(*function)), None),
            Operation::Cached(function) => (format!("cached {}", name(*function)), None),
            Operation::Free => ("free".into(), None),
            Operation::Hole => ("hole".into(), None),
            Operation::Fill => ("fill".into(), None),
            Operation::Primitive(primitive) => (format!("prim {}", primitive.name()), None),
        };
        let narrowing = match demand {
            Some(Demand::Flexible(patterns)) => format!(" narrowing {}", joined(patterns, |it| self.constant(it))),
            _ => String::new(),
        };
        format!("{head} ({}){narrowing}", self.operands(operands))
    }

    fn exit(&self, block: &Block) -> String {
        let operands = self.operands(&block.operands);
        match &block.exit {
            Exit::Return => format!("return {operands}"),
            Exit::ReturnFields => format!("return ({operands})"),
            Exit::TailCall(function) => format!("call {} ({operands})", self.module.function(*function).name),
            Exit::TailApply => format!("apply ({operands})"),
            Exit::Goto(target) => format!("goto b{} ({operands})", target.0),
            Exit::Switch { arms, default } => {
                let arms = joined(arms, |(con, arm)| format!("{} -> b{}", self.module.constructor(*con).name, arm.0));
                let default = default.map(|block| format!(", _ -> b{}", block.0)).unwrap_or_default();
                format!("case {operands} of {arms}{default}")
            }
            Exit::Test { test, then, otherwise } => {
                let test = match test {
                    Test::Is => "is",
                    Test::IsCell => "isCell",
                    Test::Compare(primitive) => primitive.name(),
                };
                format!("if {test} ({operands}) then b{} else b{}", then.0, otherwise.0)
            }
            Exit::Choice { left, right } => format!("choose b{} b{}", left.0, right.0),
            Exit::Fail => "fail".into(),
        }
    }
}

impl fmt::Display for Module {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for function in &self.functions {
            let printer = Printer { module: self, function };
            match &function.returns {
                Returns::One(rep) => writeln!(out, "function {} -> {rep}", function.name)?,
                Returns::Fields(reps) => {
                    writeln!(out, "function {} -> ({})", function.name, joined(reps, Rep::to_string))?
                }
            }
            for id in function.order() {
                let block = function.block(id);
                writeln!(out, "  b{} ({}):", id.0, printer.binders(&block.params))?;
                for statement in &block.statements {
                    let arrow = if statement.results.is_empty() { "" } else { " <- " };
                    let operation = printer.operation(&statement.operation, &statement.operands);
                    writeln!(out, "    {}{arrow}{operation}", printer.binders(&statement.results))?;
                }
                writeln!(out, "    {}", printer.exit(block))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
