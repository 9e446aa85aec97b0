//! Printing MIL. Names are made unique, so that the text parses back.

use crate::ir::{Block, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp, Test};
use std::fmt;
use tadka_core::text::{self, Names};

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

struct Printer {
    constructors: Vec<String>,
    functions: Vec<String>,
}

impl Printer {
    fn constant(&self, constant: &Constant) -> String {
        match constant {
            Constant::Literal(literal) => text::literal(literal),
            Constant::Con(constructor) => self.constructors[constructor.0 as usize].clone(),
            Constant::Function(function) => self.functions[function.0 as usize].clone(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        joined(operands, |operand| match operand {
            Operand::Temp(temp) => format!("t{}", temp.0),
            Operand::Constant(constant) => self.constant(constant),
        })
    }

    fn operation(&self, Statement { operation, operands, .. }: &Statement) -> String {
        let name = |function| self.constant(&Constant::Function(function));
        let (head, demand) = match operation {
            Operation::Copy => ("copy".into(), None),
            Operation::Eval(demand) => ("eval".into(), Some(demand)),
            Operation::Call(function, demand) => (format!("call {}", name(*function)), Some(demand)),
            Operation::Apply(demand) => ("apply".into(), Some(demand)),
            Operation::Construct(constructor) => {
                (format!("alloc {}", self.constant(&Constant::Con(*constructor))), None)
            }
            Operation::Closure(function) => (format!("closure {}", name(*function)), None),
            Operation::Thunk(function) => (format!("thunk {}", name(*function)), None),
            Operation::Cached(function) => (format!("cached {}", name(*function)), None),
            Operation::Free => ("free".into(), None),
            Operation::Hole => ("hole".into(), None),
            Operation::Fill => ("fill".into(), None),
            Operation::Settle => ("settle".into(), None),
            Operation::Primitive(primitive) => (format!("prim {}", primitive.name()), None),
        };
        let narrowing = match demand {
            Some(OnUnbound::Flexible(patterns)) => format!(" narrowing ({})", joined(patterns, |it| self.constant(it))),
            _ => String::new(),
        };
        format!("{head} ({}){narrowing}", self.operands(operands))
    }

    fn exit(&self, block: &Block) -> String {
        let operands = self.operands(&block.operands);
        match &block.exit {
            Exit::Return => format!("return {operands}"),
            Exit::ReturnFields => format!("return ({operands})"),
            Exit::TailCall(function) => format!("call {} ({operands})", self.functions[function.0 as usize]),
            Exit::TailApply => format!("apply ({operands})"),
            Exit::Goto(target) => format!("goto b{} ({operands})", target.0),
            Exit::Switch { arms, default } => {
                let arms = joined(arms, |(con, arm)| format!("{} -> b{}", self.constructors[con.0 as usize], arm.0));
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
            Exit::Guard { guard, then, otherwise } => {
                let guard = match guard {
                    Guard::Value => "value".into(),
                    Guard::Closure(function) => format!("closure {}", self.functions[function.0 as usize]),
                    Guard::Thunk(function) => format!("thunk {}", self.functions[function.0 as usize]),
                };
                format!("if {guard} ({operands}) then b{} else b{}", then.0, otherwise.0)
            }
            Exit::Choice { left, right } => format!("choose b{} b{}", left.0, right.0),
            Exit::Fail => "fail".into(),
        }
    }

    fn function(&self, name: &str, function: &Function, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let binders =
            |temps: &[Temp]| joined(temps, |temp| format!("t{}{}", temp.0, text::mark(function.reps[temp.index()])));
        write!(out, "\nfunction {name}{}", text::returns(&function.returns))?;
        if let Some(selector) = function.selector {
            write!(out, " selector {} {}", self.constructors[selector.constructor as usize], selector.field)?;
        }
        for (number, block) in function.blocks.iter().enumerate() {
            write!(out, "\n  b{number} ({}):", binders(&block.params))?;
            for statement in &block.statements {
                let arrow = if statement.results.is_empty() { "" } else { " <- " };
                write!(out, "\n    {}{arrow}{}", binders(&statement.results), self.operation(statement))?;
            }
            write!(out, "\n    {}", self.exit(block))?;
        }
        writeln!(out)
    }
}

impl fmt::Display for Module {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut names, none) = (Names::default(), Names::default());
        let mut unique = |name: &str| {
            let is_like_temp = name.strip_prefix('t').is_some_and(|rest| rest.parse::<u32>().is_ok());
            names.unique(&format!("{name}{}", if is_like_temp { "'" } else { "" }), &none)
        };
        let constructors = self.constructors.iter().map(|constructor| unique(&constructor.name)).collect();
        let functions = self.functions.iter().map(|function| unique(&function.name)).collect();
        let printer = Printer { constructors, functions };
        text::write_types(&self.types, &self.constructors, &printer.constructors, out)?;
        let kind = if self.entry.is_action { " as action" } else { "" };
        writeln!(out, "entry {}{kind}", printer.functions[self.entry.function.0 as usize])?;
        for (name, function) in printer.functions.iter().zip(&self.functions) {
            let mut function = function.clone();
            function.compact();
            printer.function(name, &function, out)?;
        }
        Ok(())
    }
}
