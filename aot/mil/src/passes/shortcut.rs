//! Shortcutting: a function whose results all go straight to a `case` returns a tag and the fields, and no node.
//!
//! Functions that call each other last change together, so that each tail call stays one.

use crate::ir::{Block, BlockId, Constant, Exit, Function, Module, OnUnbound, Operand, Operation, Temp, Test};
use rustc_hash::FxHashMap;
use tadka_core::{ConId, Engine, FunId, Literal, Pass, Rep, Returns, Rule};

/// Before: `x <- alloc Just (a); return x`, and at every call `y <- call f (); case y of Just -> arm`
/// After:  `return (0, a)`, and `tag, z <- call f (); if is (tag, 0) then (goto arm (z))`
const RESULT: Rule = Rule(Pass::Shortcut, "result");

const MOST_CONSTRUCTORS: usize = 3;
const MOST_FIELDS: usize = 4;

/// The constructor that a block builds only to return it.
fn returned(block: &Block) -> Option<ConId> {
    match (&block.operands[0], block.statements.last()) {
        (Operand::Constant(Constant::Con(constructor)), _) => Some(*constructor),
        (Operand::Temp(temp), Some(last)) if let Operation::Construct(constructor) = last.operation => {
            (last.results == [*temp]).then_some(constructor)
        }
        _ => None,
    }
}

/// The function whose result a block switches on and has no other use for.
fn examined(block: &Block, uses: &[u32]) -> Option<FunId> {
    let (Exit::Switch { .. }, Some(last)) = (&block.exit, block.statements.last()) else { return None };
    let (Operation::Call(callee, _), &[result]) = (&last.operation, &last.results[..]) else { return None };
    (block.operands[0] == Operand::Temp(result) && uses[result.index()] == 1).then_some(*callee)
}

/// How one group of functions returns its results: a tag, and then the fields.
struct Layout {
    constructors: Vec<ConId>,
    reps: Vec<Rep>,
}

impl Layout {
    fn new(constructors: Vec<ConId>, module: &Module) -> Option<Layout> {
        let mut layout = Layout { constructors, reps: vec![Rep::Evaluated] };
        for rep in [Rep::Any, Rep::Evaluated, Rep::Float] {
            let count = |&it: &ConId| module.constructor(it).fields.iter().filter(|&&field| field == rep).count();
            layout.reps.extend(vec![rep; layout.constructors.iter().map(count).max()?]);
        }
        (layout.constructors.len() <= MOST_CONSTRUCTORS && (2..=1 + MOST_FIELDS).contains(&layout.reps.len()))
            .then_some(layout)
    }

    /// Where each of these fields goes.
    fn slots(&self, fields: &[Rep]) -> Vec<usize> {
        let mut free: Vec<usize> = (1..self.reps.len()).collect();
        let taken =
            fields.iter().filter_map(|&rep| Some(free.remove(free.iter().position(|&it| self.reps[it] == rep)?)));
        taken.collect()
    }

    fn tag(&self, constructor: ConId) -> Operand {
        let number = self.constructors.iter().position(|&other| other == constructor).unwrap_or_default();
        Operand::Constant(Constant::Literal(Literal::Int(number.into())))
    }
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

pub fn shortcut(module: &mut Module, engine: &mut Engine) {
    if !engine.is_enabled(Pass::Shortcut) {
        return;
    }
    let count = module.functions.len();
    // Each mention counts, but for those that suit the new convention.
    let (mut leaders, mut obstacles): (Vec<usize>, _) = ((0..count).collect(), vec![0_isize; count]);
    let mut built = Vec::new();
    obstacles[module.entry.function.0 as usize] += 1;
    for (index, function) in module.functions.iter_mut().enumerate() {
        function.for_each_function_mut(|callee| obstacles[callee.0 as usize] += 1);
        let uses = function.use_counts();
        for block in &function.blocks {
            if let Some(callee) = examined(block, &uses) {
                obstacles[callee.0 as usize] -= 1;
            }
            match block.exit {
                Exit::TailCall(callee) => {
                    obstacles[callee.0 as usize] -= 1;
                    let (own, other) = (leader(&mut leaders, index), leader(&mut leaders, callee.0 as usize));
                    leaders[own] = other;
                }
                Exit::Return if let Some(constructor) = returned(block) => built.push((index, constructor)),
                Exit::Return | Exit::ReturnFields | Exit::TailApply => obstacles[index] += 1,
                _ => {}
            }
        }
    }
    let leaders: Vec<usize> = (0..count).map(|index| leader(&mut leaders, index)).collect();
    let mut groups = vec![Some(Vec::new()); count];
    (0..count).filter(|&index| obstacles[index] > 0).for_each(|index| groups[leaders[index]] = None);
    for (index, constructor) in built {
        let group =
            groups[leaders[index]].as_mut().filter(|it| it.len() <= MOST_CONSTRUCTORS && !it.contains(&constructor));
        if let Some(group) = group {
            group.push(constructor);
        }
    }
    let mut layouts = FxHashMap::default();
    for (index, constructors) in groups.into_iter().enumerate() {
        engine.subject = module.functions[index].name.clone();
        let layout = constructors.and_then(|constructors| Layout::new(constructors, module));
        layouts.extend(layout.filter(|_| engine.fire(RESULT)).map(|layout| (index, layout)));
    }
    if layouts.is_empty() {
        return;
    }
    let Module { functions, constructors, .. } = module;
    let fields = |constructor: ConId| &constructors[constructor.0 as usize].fields[..];
    for (index, function) in functions.iter_mut().enumerate() {
        let (uses, own) = (function.use_counts(), layouts.get(&leaders[index]));
        if let Some(layout) = own {
            function.returns = Returns::Fields(layout.reps.clone());
        }
        let temps = function.reps.len();
        for id in function.block_ids() {
            let block = function.block_mut(id);
            if let Some(layout) = examined(block, &uses).and_then(|callee| layouts.get(&leaders[callee.0 as usize])) {
                receive(function, id, layout, fields);
            } else if let (Exit::Return, Some(layout)) = (&block.exit, own) {
                give(block, layout, fields);
            }
        }
        if own.is_some() || function.reps.len() != temps {
            function.compact();
        }
    }
}

fn give<'c>(block: &mut Block, layout: &Layout, fields: impl Fn(ConId) -> &'c [Rep]) {
    let Some(constructor) = returned(block) else { return };
    let tag = layout.tag(constructor);
    let filler = |&rep: &Rep| {
        if rep == Rep::Float { Operand::Constant(Constant::Literal(Literal::RawFloat(0))) } else { tag.clone() }
    };
    let mut results: Vec<Operand> = layout.reps.iter().map(filler).collect();
    if let Some(allocation) = block.statements.pop_if(|_| !fields(constructor).is_empty()) {
        layout
            .slots(fields(constructor))
            .into_iter()
            .zip(allocation.operands)
            .for_each(|(slot, it)| results[slot] = it);
    }
    block.set_exit(Exit::ReturnFields, results);
}

fn receive<'c>(function: &mut Function, mut id: BlockId, layout: &Layout, fields: impl Fn(ConId) -> &'c [Rep]) {
    let results: Vec<Temp> = layout.reps.iter().map(|&rep| function.fresh(rep)).collect();
    let block = function.block_mut(id);
    let (switch, place) = (block.exit.clone(), block.place);
    if let Some(call) = block.statements.last_mut()
        && let Operation::Call(_, demand) = &mut call.operation
    {
        call.results = results.clone();
        *demand = OnUnbound::Rigid;
    }
    for (number, &constructor) in layout.constructors.iter().enumerate() {
        let mut taken = id;
        if number + 1 < layout.constructors.len() {
            let [then, otherwise] = [(); 2].map(|()| function.add_block(Vec::new()));
            let operands = vec![Operand::Temp(results[0]), layout.tag(constructor)];
            function.block_mut(id).set_exit(Exit::Test { test: Test::Is, then, otherwise }, operands);
            taken = then;
            id = otherwise;
        }
        let parts: Vec<Operand> =
            layout.slots(fields(constructor)).into_iter().map(|it| Operand::Temp(results[it])).collect();
        let arm = super::known::select(&switch, constructor, &parts);
        let (exit, operands) = arm.map_or((Exit::Fail, Vec::new()), |(arm, operands)| (Exit::Goto(arm), operands));
        function.block_mut(taken).set_exit(exit, operands);
        function.block_mut(taken).place = place;
    }
}
