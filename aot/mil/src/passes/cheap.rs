//! The cheap part of a function: the short paths through it that need no evaluation.
//!
//! # Note [Cheap parts]
//! In a cheap part each `eval` is a guard that only looks for a value, and `fail` means *give up*. It ends every path
//! that would run long, choose, fail, raise an error, touch a variable or do I/O. What is left computes only from values
//! that hold for ever, so it gives the same result whenever it runs, in every branch and every search. It may therefore
//! run when its thunk is made, or with no update frame.

use super::splice::{assign, copy_in, cut_out, guard, new_block, operands_of, run_and_go_on};
use crate::ir::{
    Block, BlockId, Constant, Dominators, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Test,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::{Effect, Engine, FunId, Literal, Primitive, Rep};

/// A larger function is not looked into.
const LARGEST_SOURCE: usize = 120;
const DEEPEST_CALL: usize = 6;
/// In instructions. It bounds the work that is lost on a thunk which nothing evaluates.
const LONGEST_PATH: usize = 24;
const HEAVIEST_PART: usize = 32;
/// An operand of a product or a divisor must lie within this, so that an unused chain of squares cannot fill the memory.
const SMALL: i64 = (1 << 30) - 2;

/// A loop gives up after so many turns.
const MOST_TURNS: i64 = 8;

/// How much of a result a cheap part computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Extent {
    /// It may make thunks.
    Head,
    /// It gives up where it would leave a thunk.
    Whole,
}

#[derive(Default)]
pub struct CheapParts {
    /// Whether a result must not be another cell. See Note [Adopted thunks] in Core.
    pub forbids_aliases: bool,
    /// It has `None` for a part that is being made.
    made: FxHashMap<(FunId, Extent), Option<Rc<Function>>>,
    depth: usize,
}

/// About how many instructions a block takes.
fn cost(block: &Block) -> usize {
    let statements = block.statements.iter().map(|statement| 1 + statement.operands.len() / 4);
    let branches = matches!(block.exit, Exit::Switch { .. } | Exit::Test { .. } | Exit::Guard { .. });
    statements.sum::<usize>() + usize::from(branches) + block.params.len() / 4
}

pub fn weight(function: &Function) -> usize {
    function.blocks.iter().map(cost).sum()
}

fn integer(number: i64) -> Operand {
    Operand::Constant(Constant::Literal(Literal::Int(number.into())))
}

fn is_division(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::DivInt | Primitive::ModInt | Primitive::QuotInt | Primitive::RemInt)
}

/// Whether a statement is cheap, once its last operand is within its [`bounds`].
fn is_cheap(statement: &Statement, extent: Extent) -> bool {
    match statement.operation {
        Operation::Copy | Operation::Construct(_) | Operation::Closure(_) | Operation::Cached(_) => true,
        Operation::Thunk(_) => extent == Extent::Head,
        Operation::Primitive(primitive) if is_division(primitive) => statement.operands[1] != integer(0),
        Operation::Primitive(Primitive::TruncateFloat | Primitive::RoundFloat) => true,
        Operation::Primitive(primitive) => primitive.effect() == Effect::Cheap,
        _ => false,
    }
}

/// Whether a statement can be replaced by cheap code. Code that narrows mostly meets cells.
fn may_become_cheap(statement: &Statement) -> bool {
    match &statement.operation {
        Operation::Eval(demand) | Operation::Call(_, demand) => !matches!(demand, OnUnbound::Flexible(_)),
        _ => is_cheap(statement, Extent::Head),
    }
}

/// For a statement that is cheap only while its last operand is small, the comparison and the two bounds.
fn bounds(statement: &Statement) -> Option<(Primitive, [Operand; 2])> {
    let Operation::Primitive(primitive) = statement.operation else { return None };
    let float = |number: i64| Operand::Constant(Constant::Literal(Literal::RawFloat((number as f64).to_bits())));
    match (primitive, &statement.operands[..]) {
        (Primitive::MulInt, [Operand::Temp(_), Operand::Temp(_)]) => {
            Some((Primitive::LeInt, [-SMALL, SMALL].map(integer)))
        }
        (_, [_, Operand::Temp(_)]) if is_division(primitive) => Some((Primitive::LeInt, [1, SMALL].map(integer))),
        (Primitive::TruncateFloat | Primitive::RoundFloat, _) => Some((Primitive::LeFloat, [-SMALL, SMALL].map(float))),
        _ => None,
    }
}

/// Counts the turns of the one loop of a compact function, if that only looks something up in a list or a constant,
/// where the way is often short. Any other loop gives up at its end.
fn bound_loops(code: &mut Function, extent: Extent) {
    let edges = code.back_edges();
    let Some(&(last, head)) = edges.last() else { return };
    let dominators = Dominators::of(code);
    let mut body = code.blocks[head.index()..=last.index()].iter().flat_map(|block| &block.statements);
    let is_kept = extent == Extent::Whole
        && (edges.len() == 1 || code.statements().any(|statement| matches!(statement.operation, Operation::Cached(_))))
        && edges.iter().all(|&(end, target)| target == head && dominators.dominates(head, end))
        && body.all(|it| matches!(it.operation, Operation::Eval(_) | Operation::Primitive(_) | Operation::Copy));
    if !is_kept {
        return edges.into_iter().for_each(|(end, _)| code.block_mut(end).set_exit(Exit::Fail, Vec::new()));
    }
    let turns = code.fresh(Rep::Evaluated);
    code.block_mut(head).params.push(turns);
    for block in code.blocks[..head.index()].iter_mut().filter(|block| block.exit == Exit::Goto(head)) {
        block.operands.push(integer(MOST_TURNS));
    }
    for (end, _) in edges {
        let (mut operands, place) = (std::mem::take(&mut code.block_mut(end).operands), code.block(end).place);
        let [then, otherwise] = [(); 2].map(|()| new_block(code, &[], place));
        let test = Exit::Test { test: Test::Is, then, otherwise };
        code.block_mut(end).set_exit(test, vec![Operand::Temp(turns), integer(0)]);
        let step = vec![Operand::Temp(turns), integer(1)];
        operands.push(assign(code, otherwise, Operation::Primitive(Primitive::SubInt), step, Rep::Evaluated));
        code.block_mut(otherwise).set_exit(Exit::Goto(head), operands);
    }
}

/// Gives up in the blocks of a compact function that are not `fit`, past a cost, and wherever nothing else is left to
/// do. Tells whether any path remains.
fn prune(code: &mut Function, longest: usize, is_fit: impl Fn(&Block) -> bool) -> bool {
    let mut spent = vec![0; code.blocks.len()];
    for id in code.block_ids() {
        let total = spent[id.index()] + cost(code.block(id));
        for next in code.block(id).exit.successors().into_iter().filter(|&next| next > id) {
            spent[next.index()] = spent[next.index()].max(total);
        }
        spent[id.index()] = total;
    }
    let mut can_finish = vec![false; code.blocks.len()];
    // The second sweep takes in the ends of loops.
    for id in code.block_ids().rev().chain(code.block_ids().rev()) {
        let block = code.block(id);
        let leads_on = match &block.exit {
            Exit::Fail | Exit::TailApply => false,
            exit => exit.is_last() || exit.successors().iter().any(|next| can_finish[next.index()]),
        };
        can_finish[id.index()] = leads_on && spent[id.index()] <= longest && is_fit(block);
    }
    for (block, _) in code.blocks.iter_mut().zip(&can_finish).filter(|(_, can_finish)| !**can_finish) {
        block.statements.clear();
        block.set_exit(Exit::Fail, Vec::new());
    }
    code.compact();
    can_finish[BlockId::ENTRY.index()]
}

/// Ends a block with a cheap part, whose results go to `rest`. Gives the blocks that give up.
///
/// Unless it `takes_aliases`, the part also gives up where it would hand on a cell.
pub fn splice(
    function: &mut Function,
    (id, rest): (BlockId, BlockId),
    part: &Function,
    arguments: Vec<Operand>,
    takes_aliases: bool,
) -> Vec<BlockId> {
    let mut quitters = Vec::new();
    for end in copy_in(function, id, part, arguments) {
        let results = std::mem::take(&mut function.block_mut(end).operands);
        match function.block(end).exit {
            Exit::Fail => quitters.push(end),
            Exit::Return if !takes_aliases && function.rep(&results[0]) == Rep::Any => {
                let [then, otherwise] = guard(function, end, Guard::Value, results[0].clone(), &[Rep::Evaluated]);
                let value = operands_of(&function.block(then).params);
                function.block_mut(then).set_exit(Exit::Goto(rest), value);
                quitters.push(otherwise);
            }
            _ => function.block_mut(end).set_exit(Exit::Goto(rest), results),
        }
    }
    quitters
}

impl CheapParts {
    pub fn of(
        &mut self,
        function: FunId,
        extent: Extent,
        module: &mut Module,
        engine: &mut Engine,
    ) -> Option<Rc<Function>> {
        if let Some(part) = self.made.get(&(function, extent)) {
            return part.clone();
        }
        if self.depth == DEEPEST_CALL {
            return None;
        }
        self.made.insert((function, extent), None);
        self.depth += 1;
        let part = self.make(function, extent, module, engine).map(Rc::new);
        self.depth -= 1;
        self.made.insert((function, extent), part.clone());
        part
    }

    fn make(&mut self, function: FunId, extent: Extent, module: &mut Module, engine: &mut Engine) -> Option<Function> {
        let mut code = Some(module.function(function)).filter(|it| it.size() <= LARGEST_SOURCE)?.clone();
        code.selector = None;
        // Like code that narrows, code that chooses mostly meets cells.
        if code.blocks.iter().any(|block| matches!(block.exit, Exit::Choice { .. })) {
            return None;
        }
        if !prune(&mut code, LONGEST_PATH, |block| block.statements.iter().all(may_become_cheap)) {
            return None;
        }
        bound_loops(&mut code, extent);
        for id in code.block_ids() {
            if let Exit::TailCall(callee) = code.block(id).exit
                && let Some(part) = self.of(callee, extent, module, engine)
            {
                let arguments = std::mem::take(&mut code.block_mut(id).operands);
                copy_in(&mut code, id, &part, arguments);
            }
            for position in (0..code.block(id).statements.len()).rev() {
                self.replace(&mut code, (id, position), extent, module, engine);
            }
        }
        let is_fit = |block: &Block| {
            !matches!(block.exit, Exit::TailCall(_)) && block.statements.iter().all(|it| is_cheap(it, extent))
        };
        code.compact();
        if !prune(&mut code, 2 * LONGEST_PATH, is_fit) {
            return None;
        }
        code = super::simplified(code, module, engine);
        // The short paths of a large function are its base cases.
        for longest in [LONGEST_PATH, LONGEST_PATH / 3, LONGEST_PATH / 8] {
            if !prune(&mut code, longest, is_fit) {
                break;
            } else if weight(&code) <= HEAVIEST_PART {
                return Some(code);
            }
        }
        None
    }

    /// Makes a statement cheap, if it can be.
    fn replace(
        &mut self,
        code: &mut Function,
        (id, position): (BlockId, usize),
        extent: Extent,
        module: &mut Module,
        engine: &mut Engine,
    ) {
        let statement = &code.block(id).statements[position];
        let (callee, takes_aliases) = match statement.operation {
            Operation::Call(callee, _) => (callee, false),
            Operation::Thunk(callee) if extent == Extent::Whole => (callee, !self.forbids_aliases),
            Operation::Eval(_) => {
                let (Statement { results, mut operands, place, .. }, then) = cut_out(code, id, position);
                let otherwise = new_block(code, &[], place);
                code.reps[results[0].index()] = Rep::Evaluated;
                let exit = Exit::Guard { guard: Guard::Value, then, otherwise };
                return code.block_mut(id).set_exit(exit, vec![operands.remove(0)]);
            }
            _ => {
                if let Some(bounds) = bounds(statement) {
                    require_within(code, id, position, bounds);
                }
                return;
            }
        };
        if let Some(part) = self.of(callee, extent, module, engine) {
            let (statement, rest) = cut_out(code, id, position);
            splice(code, (id, rest), &part, statement.operands, takes_aliases);
        }
    }
}

/// Gives up before a statement unless its last operand lies within its bounds.
fn require_within(
    code: &mut Function,
    mut id: BlockId,
    position: usize,
    (order, [least, most]): (Primitive, [Operand; 2]),
) {
    let (statement, rest) = cut_out(code, id, position);
    let operand = statement.operands[statement.operands.len() - 1].clone();
    for operands in [vec![least, operand.clone()], vec![operand, most]] {
        let [then, otherwise] = [(); 2].map(|()| new_block(code, &[], statement.place));
        code.block_mut(id).set_exit(Exit::Test { test: Test::Compare(order), then, otherwise }, operands);
        id = then;
    }
    run_and_go_on(code, id, statement, rest);
}
