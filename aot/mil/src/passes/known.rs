//! Forward dataflow over what each temporary holds, across blocks and around loops.

use super::dataflow::{Analysis, Direction, Facts, Lattice, Proposals, solve};
use crate::ir::{Block, BlockId, Constant, Exit, Function, Guard, Module, Operand, Operation, Statement, Temp, Test};
use smallvec::SmallVec;
use tadka_core::{ConId, Engine, FunId, Literal, Pass, Primitive, Rep, Rule};

/// Before: `x <- copy (a); ... x ...`, or a parameter `x` that is given `a` on every edge
/// After:  `x <- copy (a); ... a ...`
const SUBSTITUTE: Rule = Rule(Pass::MonadLaws, "substitute");

/// Before: `x <- eval (a)`, where `a` is a value
/// After:  `x <- copy (a)`
const EVALUATED: Rule = Rule(Pass::Known, "evaluated");

/// Before: `x <- alloc S (a); case x of S -> arm`, and likewise for a guard, or a test of constants
/// After:  `x <- alloc S (a); goto arm (a)`
const CASE: Rule = Rule(Pass::Known, "case");

/// Before: `x <- prim boxFloat (a); y <- prim unboxFloat (x)`
/// After:  `x <- prim boxFloat (a); y <- copy (a)`
const FLOAT: Rule = Rule(Pass::Known, "float");

/// Before: `g <- closure f (a); x <- apply (g, b)`, where `f` takes two arguments
/// After:  `g <- closure f (a); x <- call f (a, b)`
const CLOSURE: Rule = Rule(Pass::Known, "closure");

/// The same where `f` takes more: `x <- closure f (a, b)`.
const PARTIAL: Rule = Rule(Pass::Uncurry, "partial");

/// Before: `g <- call f (a)`, where all that `f` does is to make a closure, which the next application will know
/// After:  that closure
const CURRIED: Rule = Rule(Pass::Uncurry, "call");

/// Before: `t <- thunk f (a); x <- eval (t)`, where that is the only use of `t`
/// After:  `t <- thunk f (a); x <- call f (a)`
///
/// Not if a choice may come in between, or each branch would repeat the work.
const RUN: Rule = Rule(Pass::ThunkElim, "call");

#[derive(Clone, Default, PartialEq)]
enum Value {
    #[default]
    Unreached,
    Same(Operand),
    /// The result of this allocation.
    Built(Operation, Vec<Operand>),
    Unknown,
}

impl Lattice for Value {
    fn join(&self, other: &Value) -> Value {
        match (self, other) {
            (Value::Unreached, only) | (only, Value::Unreached) => only.clone(),
            _ if self == other => self.clone(),
            _ => Value::Unknown,
        }
    }
}

struct Known<'m> {
    module: &'m Module,
    function: &'m Function,
    is_lone_thunk: Vec<bool>,
}

pub fn propagate(module: &mut Module, index: usize, engine: &mut Engine) {
    let function = &module.functions[index];
    let analysis = Known { module, function, is_lone_thunk: lone_thunks(function) };
    let Some(edits) = solve(&analysis, function, &Value::Unknown, engine) else { return };
    let function = &mut module.functions[index];
    edits.apply(function);
    for statement in function.blocks.iter().flat_map(|block| &block.statements) {
        if let Operation::Construct(_) | Operation::Closure(_) = statement.operation {
            function.reps[statement.results[0].index()] = Rep::Evaluated;
        }
    }
    function.compact();
}

/// The thunks whose only use is reached from their allocation at most once, with no code running in between.
fn lone_thunks(function: &Function) -> Vec<bool> {
    let mut is_lone = vec![false; function.reps.len()];
    if !function.blocks.iter().flat_map(|block| &block.statements).any(|it| matches!(it.operation, Operation::Thunk(_)))
    {
        return is_lone;
    }
    let uses = function.use_counts();
    // A stretch is a tree of such paths.
    let (mut stretches, mut made_in, mut stretch_of) = (0, vec![None; uses.len()], vec![None; function.blocks.len()]);
    let mut fresh = || {
        stretches += 1;
        stretches
    };
    for (index, block) in function.blocks.iter().enumerate() {
        let mut stretch = stretch_of[index].unwrap_or_else(&mut fresh);
        let mut visit = |operands: &[Operand], made_in: &[Option<u32>], stretch| {
            for temp in operands.iter().filter_map(Operand::as_temp) {
                is_lone[temp.index()] = uses[temp.index()] == 1 && made_in[temp.index()] == Some(stretch);
            }
        };
        for statement in &block.statements {
            visit(&statement.operands, &made_in, stretch);
            match statement.operation {
                Operation::Thunk(_) => made_in[statement.results[0].index()] = Some(stretch),
                Operation::Primitive(primitive) if !primitive.effect().may_run_code() => {}
                Operation::Eval(_) | Operation::Call(..) | Operation::Apply(_) | Operation::Primitive(_) => {
                    stretch = fresh()
                }
                _ => {}
            }
        }
        visit(&block.operands, &made_in, stretch);
        if matches!(block.exit, Exit::Switch { .. } | Exit::Test { .. } | Exit::Guard { .. }) {
            for next in block.exit.successors() {
                stretch_of[next.index()] = Some(stretch);
            }
        }
    }
    is_lone
}

/// The outcome of a test whose operands are constants.
pub fn decide(test: Test, operands: &[Operand]) -> Option<bool> {
    let [Operand::Constant(left), Operand::Constant(right)] = operands else { return None };
    let order = match (left, right) {
        _ if test == Test::Is => return Some(left == right),
        (Constant::Literal(Literal::Int(left)), Constant::Literal(Literal::Int(right))) => left.cmp(right),
        (Constant::Literal(Literal::Char(left)), Constant::Literal(Literal::Char(right))) => left.cmp(right),
        _ => return None,
    };
    match test {
        Test::Compare(Primitive::EqInt | Primitive::EqChar) => Some(order.is_eq()),
        Test::Compare(Primitive::LtInt | Primitive::LtChar) => Some(order.is_lt()),
        Test::Compare(Primitive::LeInt | Primitive::LeChar) => Some(order.is_le()),
        _ => None,
    }
}

/// Where a switch sends a constructor, and which operands that block takes.
pub fn select(exit: &Exit, constructor: ConId, fields: &[Operand]) -> Option<(BlockId, Vec<Operand>)> {
    let Exit::Switch { arms, default } = exit else { return None };
    let arm = arms.iter().find(|&&(pattern, _)| pattern == constructor);
    arm.map(|&(_, arm)| (arm, fields.to_vec())).or(default.map(|default| (default, Vec::new())))
}

fn built<'f>(operand: &Operand, facts: &'f Facts<Value>) -> Option<(Operation, &'f [Operand])> {
    match operand {
        Operand::Constant(Constant::Con(constructor)) => Some((Operation::Construct(*constructor), &[])),
        Operand::Constant(Constant::Function(function)) => Some((Operation::Closure(*function), &[])),
        Operand::Temp(temp) if let Value::Built(operation, operands) = facts.of(*temp) => {
            Some((operation.clone(), operands))
        }
        _ => None,
    }
}

fn raw_float(operand: &Operand, facts: &Facts<Value>) -> Option<Operand> {
    match (operand, built(operand, facts)) {
        (Operand::Constant(Constant::Literal(Literal::Float(bits))), _) => {
            Some(Operand::Constant(Constant::Literal(Literal::RawFloat(*bits))))
        }
        (_, Some((Operation::Primitive(Primitive::BoxFloat), [raw]))) => Some(raw.clone()),
        _ => None,
    }
}

fn resolve(operand: &Operand, facts: &Facts<Value>) -> Operand {
    match operand.as_temp().map(|temp| facts.of(temp)) {
        Some(Value::Same(other)) => other.clone(),
        _ => operand.clone(),
    }
}

fn substitute(operands: &mut [Operand], facts: &Facts<Value>, rules: &mut Proposals) {
    for operand in operands {
        if let Some(Value::Same(other)) = operand.as_temp().map(|temp| facts.of(temp))
            && rules.propose(SUBSTITUTE)
        {
            *operand = other.clone();
        }
    }
}

impl Known<'_> {
    fn is_value(&self, operand: &Operand, facts: &Facts<Value>) -> bool {
        self.function.rep(operand) == Rep::Evaluated
            || matches!(built(operand, facts), Some((Operation::Construct(_) | Operation::Closure(_), _)))
    }

    /// What a guard finds, or that it finds nothing, if that is known.
    fn guard(&self, guard: Guard, subject: &Operand, facts: &Facts<Value>) -> Option<Option<Vec<Operand>>> {
        match (guard, built(subject, facts)) {
            (Guard::Value, _) if self.is_value(subject, facts) => Some(Some(vec![subject.clone()])),
            (Guard::Value, Some((Operation::Thunk(_), _))) => Some(None),
            (Guard::Thunk(_), _) if self.is_value(subject, facts) => Some(None),
            (Guard::Closure(wanted), Some((Operation::Closure(function), captures))) => {
                Some((function == wanted).then(|| captures.to_vec()))
            }
            _ => None,
        }
    }

    fn lone_thunk(&self, operands: &[Operand], facts: &Facts<Value>) -> Option<(FunId, Vec<Operand>)> {
        let thunk = operands.first().filter(|it| it.as_temp().is_some_and(|temp| self.is_lone_thunk[temp.index()]))?;
        let (Operation::Thunk(function), arguments) = built(thunk, facts)? else { return None };
        Some((function, arguments.to_vec()))
    }

    /// The function of an application with all its arguments so far, and whether those are as many as it takes.
    fn application(&self, operands: &[Operand], facts: &Facts<Value>) -> Option<(FunId, Vec<Operand>, bool)> {
        let (Operation::Closure(function), captured) = built(&operands[0], facts)? else { return None };
        let (arguments, arity) = ([captured, &operands[1..]].concat(), self.module.function(function).params().len());
        let count = arguments.len();
        (count <= arity).then_some((function, arguments, count == arity))
    }

    /// The closure that is the whole body of a function.
    fn allocation(&self, callee: FunId, arguments: &[Operand]) -> Option<(Operation, Vec<Operand>)> {
        let [Block { params, statements, exit: Exit::Return, operands, .. }] = &self.module.function(callee).blocks[..]
        else {
            return None;
        };
        let [only @ Statement { operation: Operation::Closure(_), .. }] = &statements[..] else {
            return None;
        };
        let position = |temp: Temp| params.iter().position(|&param| param == temp);
        let argument =
            |operand: &Operand| operand.as_temp().and_then(position).map_or(operand, |it| &arguments[it]).clone();
        (operands[0].as_temp() == Some(only.results[0]))
            .then(|| (only.operation.clone(), only.operands.iter().map(argument).collect()))
    }
}

impl Analysis for Known<'_> {
    type Fact = Value;
    const DIRECTION: Direction = Direction::Forward;

    fn rewrite_statement(&self, statement: &mut Statement, facts: &Facts<Value>, rules: &mut Proposals) -> bool {
        let Statement { operation, operands, .. } = statement;
        let thunk = self.lone_thunk(operands, facts);
        substitute(operands, facts, rules);
        match operation.clone() {
            Operation::Eval(_) if self.is_value(&operands[0], facts) && rules.propose(EVALUATED) => {
                *operation = Operation::Copy
            }
            Operation::Eval(demand) => {
                if let Some((function, arguments)) = thunk.filter(|_| rules.propose(RUN)) {
                    *operation = Operation::Call(function, demand);
                    *operands = arguments;
                }
            }
            Operation::Apply(demand) => match self.application(operands, facts) {
                Some((function, arguments, true)) if rules.propose(CLOSURE) => {
                    (*operation, *operands) = (Operation::Call(function, demand), arguments)
                }
                Some((function, arguments, false)) if rules.propose(PARTIAL) => {
                    (*operation, *operands) = (Operation::Closure(function), arguments)
                }
                _ => {}
            },
            Operation::Primitive(Primitive::UnboxFloat) => {
                if let Some(raw) = raw_float(&operands[0], facts).filter(|_| rules.propose(FLOAT)) {
                    (*operation, *operands) = (Operation::Copy, vec![raw]);
                }
            }
            _ => {}
        }
        if let Operation::Call(callee, _) = *operation
            && let Some(allocation) = self.allocation(callee, operands)
            && rules.propose(CURRIED)
        {
            (*operation, *operands) = allocation;
        }
        true
    }

    fn transfer_statement(&self, statement: &Statement, facts: &mut Facts<Value>) {
        let value = match &statement.operation {
            Operation::Copy => Value::Same(resolve(&statement.operands[0], facts)),
            Operation::Construct(_)
            | Operation::Closure(_)
            | Operation::Thunk(_)
            | Operation::Primitive(Primitive::BoxFloat) => {
                Value::Built(statement.operation.clone(), statement.operands.clone())
            }
            _ => Value::Unknown,
        };
        match statement.results[..] {
            [result] => facts.set(result, value),
            _ => statement.results.iter().for_each(|&result| facts.set(result, Value::Unknown)),
        }
    }

    fn rewrite_exit(&self, block: &mut Block, facts: &Facts<Value>, rules: &mut Proposals) {
        let thunk = self.lone_thunk(&block.operands, facts);
        substitute(&mut block.operands, facts, rules);
        let taken = match block.exit {
            Exit::Return => thunk.map(|(function, arguments)| (RUN, Exit::TailCall(function), arguments)),
            Exit::TailApply => match self.application(&block.operands, facts) {
                Some((function, arguments, true)) => Some((CLOSURE, Exit::TailCall(function), arguments)),
                _ => None,
            },
            Exit::Switch { .. } => match built(&block.operands[0], facts) {
                Some((Operation::Construct(constructor), fields)) => {
                    select(&block.exit, constructor, fields).map(|(arm, fields)| (CASE, Exit::Goto(arm), fields))
                }
                _ => None,
            },
            Exit::Test { test, then, otherwise } => {
                let is_no_cell = test == Test::IsCell && self.is_value(&block.operands[0], facts);
                let outcome = if is_no_cell { Some(false) } else { decide(test, &block.operands) };
                outcome.map(|holds| (CASE, Exit::Goto(if holds { then } else { otherwise }), Vec::new()))
            }
            Exit::Guard { guard, then, otherwise } => {
                let wanted = self.function.block(then).params.len();
                self.guard(guard, &block.operands[0], facts).map(|found| match found {
                    Some(found) if found.len() == wanted => (CASE, Exit::Goto(then), found),
                    _ => (CASE, Exit::Goto(otherwise), Vec::new()),
                })
            }
            _ => None,
        };
        if let Some((_, exit, operands)) = taken.filter(|&(rule, ..)| rules.propose(rule)) {
            block.set_exit(exit, operands);
        }
    }

    fn transfer_exit(&self, block: &Block, facts: &mut Facts<Value>) {
        match &block.exit {
            Exit::Goto(target) => {
                let values: SmallVec<[Value; 4]> =
                    block.operands.iter().map(|operand| Value::Same(resolve(operand, facts))).collect();
                self.function
                    .block(*target)
                    .params
                    .iter()
                    .zip(&values)
                    .for_each(|(&param, value)| facts.join(param, value));
            }
            Exit::Switch { arms, .. } => {
                let fields = arms.iter().flat_map(|&(_, arm)| &self.function.block(arm).params);
                fields.for_each(|&field| facts.join(field, &Value::Unknown));
            }
            Exit::Guard { then, .. } => {
                self.function.block(*then).params.iter().for_each(|&found| facts.join(found, &Value::Unknown))
            }
            _ => {}
        }
    }
}
