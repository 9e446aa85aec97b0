//! Follows each register through one function, until what is known at each jump target stops changing.

use super::registers::{Content, Registers};
use super::{Budget, Verdict, applicable, require, suspendable};
use crate::tables::{FunctionRow, NarrowingPattern, Reps, Tables, Yields};
use crate::{Demand, Form, Immediate, Instruction, Opcode, OperandKind, Register, Rep, fused_run};
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub(super) struct Verifier<'file, 'run> {
    tables: Tables<'file>,
    /// The artifact's format version.
    version: u32,
    budget: &'run mut Budget,
    sound_patterns: HashSet<u32>,
    /// The jump targets of the function in hand, with what is known at those that have been reached.
    targets: BTreeMap<usize, Option<Registers>>,
    /// The targets from which the code must be followed again.
    pending: BTreeSet<usize>,
    /// The fields that the last instruction's callee gives, which the next one must take.
    arriving: Option<Reps<'file>>,
}

fn target(start: usize, distance: i32) -> usize {
    start.wrapping_add_signed(distance as isize)
}

impl<'file, 'run> Verifier<'file, 'run> {
    pub fn new(tables: Tables<'file>, version: u32, budget: &'run mut Budget) -> Self {
        Verifier {
            tables,
            version,
            budget,
            sound_patterns: HashSet::new(),
            targets: BTreeMap::new(),
            pending: BTreeSet::new(),
            arriving: None,
        }
    }

    pub fn verify(&mut self, function: &FunctionRow<'file>) -> Verdict {
        let code = &self.tables.code[function.code.clone()];
        let instruction = &mut Instruction::new(Opcode::Fail);
        self.find_targets(code, instruction)?;
        self.reach(0, &Registers::new(function.registers, function.params.iter()))?;
        while let Some(mut start) = self.pending.pop_first() {
            let mut registers = self.targets[&start].clone().unwrap_or_default();
            let next_target = self.targets.range(start + 1..).next().map(|(&offset, _)| offset);
            loop {
                let end = instruction.decode(code, start).ok_or("the code runs past its end")?;
                self.budget.spend(end - start)?;
                self.step(function, instruction, start, &mut registers)
                    .map_err(|reason| format!("{:?} at {start}: {reason}", instruction.opcode))?;
                if !instruction.falls_through() {
                    break;
                }
                if Some(end) == next_target {
                    require(self.arriving.is_none(), "a jump leads to a `Receive`")?;
                    self.reach(end, &registers)?;
                    break;
                }
                start = end;
            }
        }
        Ok(())
    }

    /// Decodes all of the code, and checks the jumps, the polls of loops and the fused opcodes.
    fn find_targets(&mut self, code: &[u8], instruction: &mut Instruction) -> Verdict {
        self.budget.spend(code.len())?;
        self.targets.clear();
        self.targets.insert(0, None);
        let mut starts = Vec::new();
        let mut opcodes = Vec::new();
        let mut start = 0;
        while start < code.len() {
            starts.push(start);
            let end = instruction.decode(code, start).ok_or_else(|| format!("there is no instruction at {start}"))?;
            require(instruction.since(code[start]) <= self.version, "an instruction is newer than the format version")?;
            opcodes.push(instruction.opcode);
            for &distance in &instruction.targets {
                require(distance > 0 || instruction.opcode.form() == Form::Loop, "a jump goes back without a poll")?;
                self.targets.insert(target(start, distance), None);
            }
            start = end;
        }
        for (index, &start) in starts.iter().enumerate() {
            let is_whole = fused_run(code[start]).is_none_or(|run| opcodes[index..].starts_with(run));
            require(is_whole, "a fused opcode does not stand before its run")?;
        }
        require(self.targets.keys().all(|to| starts.binary_search(to).is_ok()), "a jump leads to no instruction")
    }

    fn reach(&mut self, offset: usize, registers: &Registers) -> Verdict {
        let known = self.targets.entry(offset).or_default();
        self.budget.spend(4 * registers.weight() + known.as_ref().map_or(0, Registers::weight))?;
        let has_changed = match known {
            Some(known) => known.meet(registers),
            None => {
                *known = Some(registers.clone());
                true
            }
        };
        if has_changed {
            self.pending.insert(offset);
        }
        Ok(())
    }

    fn step(
        &mut self,
        function: &FunctionRow<'file>,
        instruction: &Instruction,
        start: usize,
        registers: &mut Registers,
    ) -> Verdict {
        let Instruction { opcode, arguments, writes, number, site, .. } = instruction;
        let arriving = self.arriving.take();
        require(arriving.is_some() == (opcode.form() == Form::Receive), "fields and `Receive` must go together")?;
        let written = self.check_operands(instruction, registers)?;
        let targets = instruction.targets.iter().map(|&distance| target(start, distance));
        let any_values = || std::iter::repeat_n(Rep::Any, arguments.len());
        let gives_value = matches!(function.yields, Yields::Value);
        match opcode.form() {
            Form::Next | Form::Jump | Form::Loop | Form::Stop => {
                for offset in targets {
                    self.reach(offset, registers)?;
                }
            }
            Form::Move => {
                let contents = arguments.iter().map(|&src| registers.get(src)).collect::<Verdict<Vec<_>>>()?;
                for (&dst, content) in writes.iter().zip(contents) {
                    registers.write(dst, content)?;
                }
            }
            Form::Choice => {
                registers.cut(site.size)?;
                for offset in targets {
                    self.reach(offset, registers)?;
                }
                registers.collect(&self.tables, site.live)?;
            }
            Form::Evaluate => self.pass_site(instruction, Yields::Value, registers)?,
            Form::Call => {
                let callee = self.function(*number)?;
                registers.read_all(arguments, callee.params.iter())?;
                self.pass_site(instruction, callee.yields, registers)?;
            }
            Form::Receive => {
                let fields = arriving.filter(|fields| fields.len() == writes.len());
                load(registers, writes, fields.ok_or("the number of fields is wrong")?, 0)?;
            }
            Form::TailCall => {
                let callee = self.function(*number)?;
                registers.read_all(arguments, callee.params.iter())?;
                require(self.hands_on(callee.yields, function.yields)?, "the callee gives another kind of result")?;
            }
            Form::Apply | Form::TailApply => {
                require((1..=crate::MAX_ARITY).contains(&arguments.len()), "the number of arguments is wrong")?;
                registers.read_all(arguments, any_values())?;
                if opcode.form() == Form::Apply {
                    self.pass_site(instruction, Yields::Value, registers)?;
                } else {
                    require(gives_value, "the function gives no value")?;
                }
            }
            Form::Return => require(gives_value, "the function gives no value")?,
            Form::ReturnFloat => require(matches!(function.yields, Yields::Float), "the function gives no raw float")?,
            Form::ReturnFields => match function.yields {
                Yields::Fields(fields) => registers.read_all(arguments, fields.iter())?,
                _ => return Err("the function gives no fields".into()),
            },
            Form::Construct => {
                let fields = self.fields(*number as u32)?;
                registers.read_all(arguments, fields.iter())?;
                let raw = fields.iter().any(|rep| rep == Rep::Float);
                require(!raw || *opcode == Opcode::ConstructMany, "the constructor has raw fields")?;
            }
            Form::Closure => {
                let callee = self.function(*number)?;
                applicable(&callee, arguments.len())?;
                registers.read_all(arguments, callee.params.iter().take(arguments.len()))?;
            }
            Form::Thunk => {
                let callee = self.function(*number)?;
                suspendable(&callee)?;
                registers.read_all(arguments, callee.params.iter())?;
            }
            Form::Match => {
                let fields = self.fields(*number as u32)?;
                for offset in targets {
                    self.reach(offset, registers)?;
                }
                registers.write(instruction.reads[0], Content::Known(*number as u32))?;
                require(writes.is_empty() || writes.len() == fields.len(), "the number of fields is wrong")?;
                load(registers, writes, fields, 0)?;
            }
            Form::MatchClosure | Form::MatchThunk => {
                let callee = self.function(*number)?;
                if opcode.form() == Form::MatchClosure {
                    applicable(&callee, writes.len())?;
                } else {
                    suspendable(&callee)?;
                    require(writes.len() == callee.params.len(), "the number of captures is wrong")?;
                }
                for offset in targets {
                    self.reach(offset, registers)?;
                }
                load(registers, writes, callee.params, 0)?;
            }
            Form::Switch => {
                let (src, before) = (instruction.reads[0], registers.get(instruction.reads[0])?);
                let in_table = *number + targets.len() as i64 <= self.tables.constructor_count() as i64;
                require(in_table, "there is no such constructor")?;
                for (offset, constructor) in targets.zip(*number as u32..) {
                    registers.write(src, Content::Known(constructor))?;
                    self.reach(offset, registers)?;
                }
                registers.write(src, before)?;
            }
            Form::Field => match registers.get(instruction.reads[0])? {
                Content::Known(constructor) => load(registers, writes, self.fields(constructor)?, *number as usize)?,
                _ => return Err("the constructor is not known".into()),
            },
            Form::Primitive => {
                let primitive = instruction.primitive().ok_or("there is no such primitive")?;
                registers.read_all(arguments, primitive.params().iter().copied())?;
                registers.write(writes[0], Content::Holds(primitive.result()))?;
            }
        }
        if let Some(rep) = written {
            registers.write(writes[0], Content::Holds(rep))?;
        }
        Ok(())
    }

    /// Checks what the kinds of the operands say. Gives the representation of the `Write` operand, if there is one.
    fn check_operands(&mut self, instruction: &Instruction, registers: &mut Registers) -> Verdict<Option<Rep>> {
        let (kinds, number) = (instruction.opcode.operands(), instruction.number);
        // The collector runs before the instruction reads anything.
        if kinds.contains(&OperandKind::Live) {
            self.budget.spend(registers.weight())?;
            registers.collect(&self.tables, instruction.live)?;
        }
        let mut reads = instruction.reads.iter();
        let mut written = None;
        for kind in kinds {
            match *kind {
                OperandKind::Read(rep) => {
                    if let Some(&register) = reads.next() {
                        registers.read(register, rep)?;
                    }
                }
                OperandKind::Write(rep) => written = Some(rep),
                OperandKind::Divisor => require(number > 0, "the divisor is not positive")?,
                OperandKind::Immediate => self.check_immediate(Immediate::from_word(number as i32))?,
                OperandKind::Constant => self.check_constant(number as u32)?,
                // These are checked above, or by the instruction's form, or may be anything.
                OperandKind::Arguments(_)
                | OperandKind::Results(_)
                | OperandKind::Targets(_)
                | OperandKind::Integer
                | OperandKind::Bits
                | OperandKind::Function
                | OperandKind::Constructor
                | OperandKind::Index
                | OperandKind::Live
                | OperandKind::Site => {}
            }
        }
        Ok(written)
    }

    fn check_immediate(&self, immediate: Option<Immediate>) -> Verdict {
        match immediate.ok_or("an immediate is malformed")? {
            Immediate::Constructor(number) => {
                require(self.tables.constructor(number).is_some_and(Reps::is_empty), "the constructor has fields")
            }
            Immediate::Int(_) | Immediate::Char(_) => Ok(()),
        }
    }

    fn check_constant(&self, number: u32) -> Verdict {
        require((number as usize) < self.tables.constant_count(), "there is no such constant")
    }

    fn check_patterns(&mut self, offset: u32) -> Verdict {
        if !self.sound_patterns.insert(offset) {
            return Ok(());
        }
        let patterns = self.tables.patterns(offset).filter(|patterns| patterns.count() > 0);
        let patterns = patterns.ok_or("a flexible site has no patterns")?;
        for index in 0..patterns.count() {
            self.budget.spend(1)?;
            match patterns.get(index).ok_or("a pattern is malformed")? {
                NarrowingPattern::Immediate(immediate) => self.check_immediate(Some(immediate))?,
                NarrowingPattern::Constant(constant) => self.check_constant(constant)?,
                NarrowingPattern::Constructor(constructor) => {
                    let lazy = self.fields(constructor)?.iter().all(|rep| rep == Rep::Any);
                    require(lazy, "a variable cannot stand in the constructor's fields")?;
                }
            }
        }
        Ok(())
    }

    /// Leaves the frame to wait at the instruction's site, and comes back with the result.
    fn pass_site(&mut self, instruction: &Instruction, yields: Yields<'file>, registers: &mut Registers) -> Verdict {
        let site = instruction.site;
        registers.cut(site.size)?;
        self.budget.spend(registers.weight())?;
        registers.collect(&self.tables, site.live)?;
        if let Some(offset) = site.demand.patterns() {
            self.check_patterns(offset)?;
        }
        let result = match yields {
            Yields::Value if site.demand == Demand::LAX => Content::Holds(Rep::Any),
            Yields::Value => Content::Holds(Rep::Evaluated),
            Yields::Float => Content::Holds(Rep::Float),
            Yields::Fields(fields) => {
                self.arriving = Some(fields);
                Content::Unset
            }
        };
        registers.write(site.dst, result)
    }

    fn hands_on(&mut self, given: Yields<'_>, wanted: Yields<'_>) -> Verdict<bool> {
        Ok(match (given, wanted) {
            (Yields::Value, Yields::Value) | (Yields::Float, Yields::Float) => true,
            (Yields::Fields(given), Yields::Fields(wanted)) => {
                self.budget.spend(given.len())?;
                given.len() == wanted.len() && given.iter().zip(wanted.iter()).all(|(given, wanted)| given.fits(wanted))
            }
            _ => false,
        })
    }

    fn function(&mut self, number: i64) -> Verdict<FunctionRow<'file>> {
        let function = self.tables.function(number as u32).ok_or("there is no such function")?;
        self.budget.spend(function.params.len())?;
        Ok(function)
    }

    /// The fields of a constructor that has some.
    fn fields(&mut self, constructor: u32) -> Verdict<Reps<'file>> {
        let fields = self.tables.constructor(constructor).filter(|fields| !fields.is_empty());
        let fields = fields.ok_or("there is no such constructor with fields")?;
        self.budget.spend(fields.len())?;
        Ok(fields)
    }
}

/// Gives the registers the fields from `first` on.
fn load(registers: &mut Registers, writes: &[Register], fields: Reps<'_>, first: usize) -> Verdict {
    writes.iter().zip(first..).try_for_each(|(&dst, index)| {
        registers.write(dst, Content::Holds(fields.get(index).ok_or("there is no such field")?))
    })
}
