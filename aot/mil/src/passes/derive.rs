//! Derived blocks: ways into a block for jumps that know the shape of what they pass.

use super::blocks::passed;
use super::known::{decide, select};
use crate::ir::{BlockId, Constant, Exit, Function, Operand, Operation, Statement, Temp};
use tadka_core::{Engine, Literal, Pass, Primitive, Rule};

/// Before: `x <- alloc S (a); goto b (x)`, where all that `b (y)` does is `case y of S -> arm`
/// After:  `x <- alloc S (a); goto arm (a)`
const CASE: Rule = Rule(Pass::DeriveBlock, "case");

/// Before: every jump to `b (g)` passes a new closure of one function, and `b` only applies it
/// After:  the jumps pass what the closure would capture, and `b` builds it, so that the application knows it
///
/// Likewise for a constructor that `b` only takes apart, and a float that it only unboxes.
const SHAPE: Rule = Rule(Pass::DeriveBlock, "shape");

const MOST_PARTS: usize = 6;

/// The constructor, closure or boxed float that each temporary is defined as.
struct Allocations(Vec<Option<(Operation, Vec<Operand>)>>);

impl Allocations {
    fn of(&self, operand: &Operand) -> Option<(Operation, Vec<Operand>)> {
        match operand {
            Operand::Constant(Constant::Con(constructor)) => Some((Operation::Construct(*constructor), Vec::new())),
            Operand::Constant(Constant::Literal(Literal::Float(bits))) => {
                let raw = Operand::Constant(Constant::Literal(Literal::RawFloat(*bits)));
                Some((Operation::Primitive(Primitive::BoxFloat), vec![raw]))
            }
            _ => self.0.get(operand.as_temp()?.index())?.clone(),
        }
    }
}

/// Tells whether any rule fired.
pub fn derive_blocks(function: &mut Function, engine: &mut Engine) -> bool {
    if !engine.is_enabled(Pass::DeriveBlock) || !function.blocks.iter().any(|it| matches!(it.exit, Exit::Goto(_))) {
        return false;
    }
    let (fired, uses, predecessors) = (engine.fired(), function.use_counts(), function.predecessors());
    let mut allocations = Allocations(vec![None; function.reps.len()]);
    // How often each temporary is what a case or an application looks at.
    let mut looks = vec![0; function.reps.len()];
    for block in &function.blocks {
        let mut look = |operands: &[Operand]| {
            if let Some(it) = operands[0].as_temp() {
                looks[it.index()] += 1;
            }
        };
        for Statement { results, operation, operands, .. } in &block.statements {
            match operation {
                Operation::Construct(_) | Operation::Closure(_) | Operation::Primitive(Primitive::BoxFloat) => {
                    allocations.0[results[0].index()] = Some((operation.clone(), operands.clone()))
                }
                Operation::Apply(_) | Operation::Primitive(Primitive::UnboxFloat) => look(operands),
                _ => {}
            }
        }
        if matches!(block.exit, Exit::Switch { .. } | Exit::TailApply) {
            look(&block.operands);
        }
    }
    let mut is_changed = vec![false; function.blocks.len()];
    for id in function.block_ids() {
        let jumps = &predecessors[id.index()];
        let is_jump = |&jump: &BlockId| function.block(jump).exit == Exit::Goto(id) && !is_changed[jump.index()];
        if jumps.is_empty() || is_changed[id.index()] || !jumps.iter().all(is_jump) {
            continue;
        }
        let before = engine.fired();
        thread(function, id, jumps, &uses, &allocations, engine);
        if engine.fired() == before {
            let is_only_examined = |param: Temp| uses[param.index()] == looks[param.index()] && uses[param.index()] > 0;
            pass_parts(function, id, jumps, is_only_examined, &allocations, engine);
        }
        if engine.fired() != before {
            is_changed[id.index()] = true;
        }
    }
    if engine.fired() != fired {
        function.compact();
    }
    engine.fired() != fired
}

fn thread(
    function: &mut Function,
    id: BlockId,
    jumps: &[BlockId],
    uses: &[u32],
    allocations: &Allocations,
    engine: &mut Engine,
) {
    let block = function.block(id).clone();
    let own_uses = |param: Temp| block.operands.iter().filter(|operand| operand.as_temp() == Some(param)).count();
    if !block.statements.is_empty() || block.params.iter().any(|&param| uses[param.index()] as usize != own_uses(param))
    {
        return;
    }
    let mut joined = Vec::new();
    for &jump in jumps {
        let operands = passed(&block.operands, &block.params, &function.block(jump).operands);
        let taken = match (&block.exit, operands.first().and_then(|scrutinee| allocations.of(scrutinee))) {
            (&Exit::Test { test, then, otherwise }, _) => {
                decide(test, &operands).map(|holds| (if holds { then } else { otherwise }, Vec::new()))
            }
            (exit, Some((Operation::Construct(constructor), fields))) => select(exit, constructor, &fields),
            _ => None,
        };
        if let Some((arm, fields)) = taken.filter(|_| engine.fire(CASE)) {
            function.block_mut(jump).set_exit(Exit::Goto(arm), fields);
            joined.push(arm);
        }
    }
    // An arm that is now jumped to needs a block of its own in front, for the case.
    let mut exit = block.exit;
    exit.for_each_successor_mut(|arm| {
        if joined.contains(arm) {
            let fields = function.block(*arm).params.clone();
            let params: Vec<Temp> = fields.iter().map(|field| function.fresh(function.reps[field.index()])).collect();
            let front = function.add_block(params.clone());
            function.block_mut(front).set_exit(Exit::Goto(*arm), params.into_iter().map(Operand::Temp).collect());
            *arm = front;
        }
    });
    function.block_mut(id).exit = exit;
}

fn pass_parts(
    function: &mut Function,
    id: BlockId,
    jumps: &[BlockId],
    is_only_examined: impl Fn(Temp) -> bool,
    allocations: &Allocations,
    engine: &mut Engine,
) {
    for (position, param) in function.block(id).params.clone().into_iter().enumerate().rev() {
        let given = jumps.iter().map(|&jump| allocations.of(&function.block(jump).operands[position]));
        let Some(given) = given.collect::<Option<Vec<_>>>().filter(|_| is_only_examined(param)) else { continue };
        let (operation, count) = (given[0].0.clone(), given[0].1.len());
        let is_uniform = given.iter().all(|(other, parts)| *other == operation && parts.len() == count);
        if !(is_uniform && (1..=MOST_PARTS).contains(&count) && engine.fire(SHAPE)) {
            continue;
        }
        let weakest = |part: usize| given.iter().map(|(_, parts)| function.rep(&parts[part])).min();
        let reps: Vec<_> = (0..count).filter_map(weakest).collect();
        let parts: Vec<Temp> = reps.into_iter().map(|rep| function.fresh(rep)).collect();
        for (&jump, (_, operands)) in jumps.iter().zip(given) {
            function.block_mut(jump).operands.splice(position..=position, operands);
        }
        let (block, operands) = (function.block_mut(id), parts.iter().copied().map(Operand::Temp).collect());
        block.params.splice(position..=position, parts);
        block.statements.insert(0, Statement { results: vec![param], operation, operands, place: block.place });
    }
}
