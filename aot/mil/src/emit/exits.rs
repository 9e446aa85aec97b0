//! The instructions for each exit of a block.

use super::assembler::{Assembler, by_count};
use super::constants::{immediate_operand, integer};
use super::select::is_table;
use super::statements::with_sources;
use crate::ir::{Block, BlockId, Exit, Guard, OnUnbound, Operand, Temp, Test};
use tadka_core::{ConId, Primitive, Rep};
use tadka_format::Opcode::*;
use tadka_format::{Instruction, Opcode, Register};

fn with_target(instruction: Instruction, target: BlockId) -> Instruction {
    Instruction { targets: vec![target.0 as i32], ..instruction }
}

/// The opcode that jumps when a test comes out as `outcome`, and whether it takes its operands the other way round.
fn jump_on(test: Test, has_integer: bool, outcome: bool) -> Option<(Opcode, bool)> {
    Some(match (test, outcome) {
        (Test::Is, true) => (IfIs, false),
        (Test::Is, false) => (IfIsNot, false),
        (Test::IsCell, true) => (IfCell, false),
        (Test::IsCell, false) => (UnlessCell, false),
        (Test::Compare(_), true) if has_integer => (IfBelow, false),
        (Test::Compare(_), false) if has_integer => (IfNotBelow, false),
        (Test::Compare(Primitive::EqInt), true) => (IfEqual, false),
        (Test::Compare(Primitive::EqInt), false) => (IfUnequal, false),
        (Test::Compare(Primitive::LtInt), true) => (IfLess, false),
        (Test::Compare(Primitive::LtInt), false) => (IfAtMost, true),
        (Test::Compare(Primitive::LeInt), true) => (IfAtMost, false),
        (Test::Compare(Primitive::LeInt), false) => (IfLess, true),
        (Test::Compare(Primitive::EqChar), false) => (IfCharUnequal, false),
        (Test::Compare(Primitive::LtChar), true) => (IfCharLess, false),
        (Test::Compare(Primitive::LtChar), false) => (IfCharAtMost, true),
        (Test::Compare(Primitive::LeChar), true) => (IfCharAtMost, false),
        (Test::Compare(Primitive::LeChar), false) => (IfCharLess, true),
        (Test::Compare(Primitive::EqFloat), false) => (UnlessFloatEqual, false),
        (Test::Compare(Primitive::LtFloat), false) => (UnlessFloatLess, false),
        (Test::Compare(Primitive::LeFloat), false) => (UnlessFloatAtMost, false),
        _ => return None,
    })
}

impl Assembler<'_> {
    /// `following` is the block whose code comes next.
    pub fn exit(&mut self, block: &Block, following: Option<BlockId>) {
        let (sources, count) = (self.sources(&block.operands), block.operands.len());
        let (opcode, number) = match &block.exit {
            Exit::Return => match (immediate_operand(&block.operands[0]), self.function.rep(&block.operands[0])) {
                (Some(immediate), _) => (ReturnImmediate, i64::from(immediate.to_word())),
                (_, Rep::Any) => (TailEval, 0),
                (_, Rep::Evaluated) => (Return, 0),
                (_, Rep::Float) => (ReturnFloat, 0),
            },
            Exit::ReturnFields => (ReturnFields, 0),
            Exit::TailCall(function) => {
                let opcodes = [TailCall0, TailCall1, TailCall2, TailCall3, TailCall4, TailCallMany];
                (by_count(count, 0, &opcodes), function.0.into())
            }
            Exit::TailApply => (by_count(count, 2, &[TailApply1, TailApply2, TailApply3, TailApplyMany]), 0),
            Exit::Fail => (Fail, 0),
            Exit::Goto(target) => {
                self.pass(&block.operands, *target);
                return self.go_to(*target, following);
            }
            Exit::Switch { arms, default } if is_table(arms) => {
                return self.table(sources[0], arms, *default, following);
            }
            Exit::Switch { arms, default } => {
                self.match_one(sources[0], arms[0], default.unwrap_or(arms[0].1));
                return self.go_to(arms[0].1, following);
            }
            Exit::Test { test, then, otherwise } => return self.test(*test, block, [*then, *otherwise], following),
            Exit::Guard { guard, then, otherwise } => {
                self.guard(*guard, sources[0], *then, *otherwise);
                return self.go_to(*then, following);
            }
            Exit::Choice { left, right } => {
                let (size, live) = (self.registers.frame_size(), self.live());
                self.start_of(*right);
                let site = tadka_format::Site { size, ..self.site(&OnUnbound::Lax) };
                self.push(with_target(Instruction { live, site, ..Instruction::new(Choice) }, *left));
                return self.go_to(*right, following);
            }
        };
        self.push(with_sources(opcode, number, sources));
    }

    fn go_to(&mut self, target: BlockId, following: Option<BlockId>) {
        if self.is_behind(target) {
            self.start_of(target);
            let live = self.live();
            self.push(with_target(Instruction { live, ..Instruction::new(Loop) }, target));
        } else if following != Some(target) {
            self.push(with_target(Instruction::new(Jump), target));
        }
    }

    fn test(&mut self, test: Test, block: &Block, [then, otherwise]: [BlockId; 2], following: Option<BlockId>) {
        let constant = block.operands.last().filter(|operand| operand.as_temp().is_none());
        let number = match test {
            Test::Is => constant.and_then(immediate_operand).map(|immediate| immediate.to_word()),
            _ => constant.and_then(integer),
        };
        // A side that only jumps on is better reached by the test itself.
        let only_jumps = |id: BlockId| {
            let block = self.function.block(id);
            block.statements.is_empty()
                && block.operands.is_empty()
                && matches!(block.exit, Exit::Goto(to) if !self.is_behind(to))
        };
        let preferred = following != Some(then) || (only_jumps(then) && !only_jumps(otherwise));
        let found = [preferred, !preferred].into_iter().find_map(|on| Some((on, jump_on(test, number.is_some(), on)?)));
        let (outcome, (opcode, swapped)) = found.expect("each test has a jump for one of its outcomes");
        let mut sources = self.sources(&block.operands);
        if swapped {
            sources.reverse();
        }
        let (taken, other) = if outcome { (then, otherwise) } else { (otherwise, then) };
        self.push(with_target(with_sources(opcode, number.unwrap_or(0), sources), taken));
        self.go_to(other, following);
    }

    /// Gives registers to the fields that an arm uses, by their indexes, and one more for those that it does not.
    fn field_registers(&mut self, arm: BlockId) -> (Vec<Option<Register>>, Register) {
        self.start_of(arm);
        let fields = self.function.block(arm).params.iter().map(|&field| {
            let like = self.liveness.passed_to[field.index()];
            self.liveness.is_used[field.index()].then(|| self.registers.define(field, like))
        });
        (fields.collect(), self.registers.vacant())
    }

    fn match_one(&mut self, src: Register, (constructor, arm): (ConId, BlockId), otherwise: BlockId) {
        let (fields, spare) = self.field_registers(arm);
        let opcode = by_count(fields.len(), 1, &[Match1, Match2, Match3, Match]);
        let mut instruction = with_target(with_sources(opcode, constructor.0, vec![src]), otherwise);
        if opcode == Match {
            self.prologues[arm.index()] = loads(src, &fields, spare);
        } else {
            instruction.writes = fields.into_iter().map(|field| field.unwrap_or(spare)).collect();
        }
        self.push(instruction);
    }

    fn guard(&mut self, guard: Guard, src: Register, then: BlockId, otherwise: BlockId) {
        let (opcode, number) = match guard {
            Guard::Value => (MatchValue, 0),
            Guard::Closure(function) => (MatchClosure, function.0),
            Guard::Thunk(function) => (MatchThunk, function.0),
        };
        let (found, spare) = self.field_registers(then);
        let writes = found.into_iter().map(|register| register.unwrap_or(spare)).collect();
        self.push(with_target(Instruction { writes, ..with_sources(opcode, number, vec![src]) }, otherwise));
    }

    fn table(
        &mut self,
        src: Register,
        arms: &[(ConId, BlockId)],
        default: Option<BlockId>,
        following: Option<BlockId>,
    ) {
        let numbers = || arms.iter().map(|(constructor, _)| constructor.0);
        let (first, last) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
        // With no default, the arms fill every row.
        let mut targets = vec![default.unwrap_or(arms[0].1).0 as i32; (last - first + 1) as usize];
        for &(constructor, arm) in arms {
            targets[(constructor.0 - first) as usize] = arm.0 as i32;
            let (fields, spare) = self.field_registers(arm);
            self.prologues[arm.index()] = loads(src, &fields, spare);
        }
        self.push(Instruction { targets, ..with_sources(Switch, first, vec![src]) });
        match default {
            Some(default) => self.go_to(default, following),
            None => self.push(Instruction::new(Fail)),
        }
    }

    /// Moves operands to the parameters of a block. The first jump there decides their registers.
    fn pass(&mut self, operands: &[Operand], target: BlockId) {
        let params = self.function.block(target).params.iter().copied().zip(operands);
        let passed: Vec<(Temp, &Operand)> = params.filter(|(param, _)| self.liveness.is_used[param.index()]).collect();
        self.start_of(target);
        for in_place in [true, false] {
            for &(param, operand) in &passed {
                let like = operand.as_temp().filter(|&temp| self.registers.is_vacant(temp));
                if !self.registers.is_assigned(param) && like.is_some() == in_place {
                    self.registers.define(param, like);
                }
            }
        }
        let moves = passed.iter().filter_map(|&(param, operand)| Some((param, operand.as_temp()?)));
        let moves =
            moves.map(|(dst, src)| (self.registers.of(dst), self.registers.of(src))).filter(|(dst, src)| dst != src);
        self.move_all(moves.collect());
        for (param, operand) in passed {
            if let Operand::Constant(constant) = operand {
                let load = Instruction { writes: vec![self.registers.of(param)], ..self.load(constant) };
                self.push(load);
            }
        }
    }

    /// Makes moves, given as destination and source, as if all at once.
    fn move_all(&mut self, mut moves: Vec<(Register, Register)>) {
        const AT_ONCE: usize = 3;
        while !moves.is_empty() {
            let mut batch = if moves.len() <= AT_ONCE { std::mem::take(&mut moves) } else { Vec::new() };
            while batch.len() < AT_ONCE {
                let Some(free) = moves.iter().position(|(dst, _)| moves.iter().all(|(_, src)| src != dst)) else {
                    break;
                };
                batch.push(moves.remove(free));
            }
            if batch.is_empty() {
                // All that is left is cycles. Setting one source aside opens one.
                let aside = self.registers.unused();
                batch.push((aside, std::mem::replace(&mut moves[0].1, aside)));
            }
            let opcode = by_count(batch.len(), 1, &[Move, Move2, Move3]);
            let (writes, arguments) = batch.into_iter().unzip();
            self.push(Instruction { writes, arguments, ..Instruction::new(opcode) });
        }
    }
}

/// Loads the wanted fields of the constructor in `src`: one by one if they are few, with `src` overwritten last.
fn loads(src: Register, fields: &[Option<Register>], spare: Register) -> Vec<Instruction> {
    let mut wanted: Vec<(u16, Register)> =
        (0..).zip(fields).filter_map(|(index, field)| Some((index, (*field)?))).collect();
    let prefix = wanted.last().map_or(0, |&(index, _)| usize::from(index) + 1);
    if wanted.len() > 1 && prefix <= 2 * wanted.len() {
        let writes = fields[..prefix].iter().map(|field| field.unwrap_or(spare)).collect();
        return vec![Instruction { writes, ..with_sources(Unpack, 0, vec![src]) }];
    }
    wanted.sort_by_key(|&(_, dst)| dst == src);
    wanted
        .into_iter()
        .map(|(index, dst)| Instruction { writes: vec![dst], ..with_sources(Field, index, vec![src]) })
        .collect()
}
