//! Runs the cheap part of a thunk's code in line: where the thunk would be made, or where it is evaluated.
//!
//! Core speculates only what it can prove to be cheap. Here a test at run time takes the place of the proof.
//! See Note [Cheap parts].

use super::cheap::{CheapParts, Extent, splice, weight};
use super::flow::Flow;
use super::splice::{assign, cut_out, guard, new_block, operands_of, run_and_go_on};
use crate::ir::{BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::{ConId, Engine, FunId, Literal, Pass, Place, Places, Primitive, Rep, Rule};
use tadka_format::Selector;

/// Before: `t <- thunk f (a)`, where `f (x) = x! <- eval (x); x + 1`
/// After:  `t` is `a + 1` if `a` has its value, and otherwise the thunk
const SPECULATE: Rule = Rule(Pass::ThunkElim, "speculate");

/// The same for the thunk with which a producer delays itself, although that makes the next such thunk. So a stream comes
/// a few cells at a time, as far as its input is there.
const UNROLL: Rule = Rule(Pass::ThunkElim, "unroll");

/// Before: `x <- eval (t)`, where the only thunk that can reach it is one of `f`
/// After:  if `t` is such a thunk, the cheap part of `f` on its captures, and `settle (t, result)`; then the `eval`
const KNOWN_THUNK: Rule = Rule(Pass::PointsTo, "thunk");

const MOST_STEPS: usize = 3;
/// In instructions, as the next.
const HEAVIEST_UNROLLED: usize = 40;
const HEAVIEST_IN_LINE: usize = 10;

/// The program may grow by this many instructions, and by one for each `GROWTH_SHARE` that it has.
const GROWTH: usize = 3000;
const GROWTH_SHARE: usize = 64;

/// A statement, and the code that is to run in its place.
struct Site {
    block: BlockId,
    position: usize,
    rule: Rule,
    thunk: FunId,
    part: Rc<Function>,
    weight: usize,
    /// The statements right after it that make selector thunks of its result, and the fields of their constructor.
    selectors: Vec<Selector>,
    fields: Vec<Rep>,
}

struct Planner<'p> {
    module: &'p mut Module,
    engine: &'p mut Engine,
    parts: CheapParts,
    /// The lighter sites of a large program would leave no room for that.
    unrolls: bool,
    steps: FxHashMap<(FunId, usize), Option<Rc<Function>>>,
}

pub fn speculate(module: &mut Module, engine: &mut Engine) {
    if !engine.is_enabled(Pass::ThunkElim) && !engine.is_enabled(Pass::PointsTo) {
        return;
    }
    let is_small = !super::is_large(module);
    // A large program spends its growth where thunks are made, which gains more.
    let flow = (is_small && engine.is_enabled(Pass::PointsTo)).then(|| Flow::of(module)).flatten();
    let mut parts = CheapParts::default();
    parts.forbids_aliases = module.functions.iter().any(may_adopt_thunk);
    let mut planner = Planner { module, engine, parts, unrolls: is_small, steps: FxHashMap::default() };
    let hosts = (0..planner.module.functions.len() as u32).map(FunId);
    let plans: Vec<Vec<Site>> = hosts.map(|host| planner.sites(host, flow.as_ref())).collect();
    let takes_aliases = !planner.parts.forbids_aliases;
    let mut allowance = Allowance::new(module, &plans);
    for (index, sites) in plans.into_iter().enumerate() {
        let (function, fired) = (&mut module.functions[index], engine.fired());
        engine.subject = function.name.clone();
        for site in sites.iter().rev().filter(|site| allowance.takes(site.weight) && engine.fire(site.rule)) {
            match function.block(site.block).statements[site.position].operation {
                Operation::Thunk(_) => run_early(function, site, takes_aliases, &mut module.places),
                _ => run_in_line(function, site),
            }
        }
        if engine.fired() != fired {
            function.compact();
            super::simplify_function(module, index, engine);
        }
    }
}

fn may_adopt_thunk(function: &Function) -> bool {
    let adopts = |statement: &&Statement| statement.operation == Operation::Primitive(Primitive::Adopt);
    function.statements().filter(adopts).any(|statement| function.rep(&statement.operands[0]) == Rep::Any)
}

/// What the program may grow by. It goes to the lightest sites.
struct Allowance {
    heaviest: usize,
    /// What is left for the sites of just that weight.
    left: usize,
}

impl Allowance {
    fn new(module: &Module, plans: &[Vec<Site>]) -> Allowance {
        let mut left = GROWTH + module.functions.iter().map(weight).sum::<usize>() / GROWTH_SHARE;
        let mut weights: Vec<usize> = plans.iter().flatten().map(|site| site.weight).collect();
        weights.sort_unstable();
        for equal in weights.chunk_by(|left, right| left == right) {
            let Some(rest) = left.checked_sub(equal.iter().sum()) else {
                return Allowance { heaviest: equal[0], left };
            };
            left = rest;
        }
        Allowance { heaviest: usize::MAX, left }
    }

    fn takes(&mut self, weight: usize) -> bool {
        if weight == self.heaviest && weight <= self.left {
            self.left -= weight;
            return true;
        }
        weight < self.heaviest
    }
}

/// Whether a cheap part starts with a case on a string literal, for which it has only its base case.
fn examines_literal(part: &Function, arguments: &[Operand]) -> bool {
    let entry = part.block(BlockId::ENTRY);
    let subject = entry.operands.first().and_then(Operand::as_temp).filter(|_| !entry.exit.is_last());
    let position = entry.params.iter().position(|&param| Some(param) == subject);
    position.is_some_and(|it| matches!(arguments[it], Operand::Constant(Constant::Literal(Literal::String(_)))))
}

fn calls(function: &Function, callee: FunId) -> bool {
    function.blocks.iter().any(|block| block.exit == Exit::TailCall(callee))
        || function.statements().any(|it| matches!(it.operation, Operation::Call(called, _) if called == callee))
}

impl Planner<'_> {
    fn sites(&mut self, host: FunId, flow: Option<&Flow>) -> Vec<Site> {
        let (function, mut sites) = (self.module.function(host), Vec::new());
        self.engine.subject = function.name.clone();
        // A ring of aliases needs a thunk, so that its failure belongs to the search that made it.
        let has_knot = function.statements().any(|statement| statement.operation == Operation::Hole);
        for (block, enclosing) in function.block_ids().zip(function.innermost_loops()) {
            // An `eval` in a loop mostly meets a value, and then is faster than the guards.
            let (is_in_loop, mut position) = (enclosing.is_some(), 0);
            while let Some(statement) = self.module.function(host).block(block).statements.get(position) {
                let found = match (&statement.operation, &statement.operands[..]) {
                    (&Operation::Thunk(thunk), arguments) if !has_knot => {
                        let arguments = arguments.to_vec();
                        self.for_allocation(host, thunk, &arguments).map(|(rule, part)| (rule, thunk, part))
                    }
                    (Operation::Eval(OnUnbound::Rigid | OnUnbound::Lax), &[Operand::Temp(cell)]) if !is_in_loop => {
                        let thunk = flow.and_then(|flow| flow.set(host, cell).only_thunk());
                        thunk.and_then(|thunk| Some((KNOWN_THUNK, thunk, self.for_evaluation(thunk)?)))
                    }
                    _ => None,
                };
                let found = found.filter(|(rule, ..)| self.engine.is_enabled(rule.0));
                let site = found.map(|found| self.site(self.module.function(host), (block, position), found));
                position += 1 + site.as_ref().map_or(0, |site| site.selectors.len());
                sites.extend(site);
            }
        }
        sites
    }

    fn site(
        &self,
        function: &Function,
        (block, position): (BlockId, usize),
        (rule, thunk, part): (Rule, FunId, Rc<Function>),
    ) -> Site {
        let (own, later) =
            (&function.block(block).statements[position], &function.block(block).statements[position + 1..]);
        let selector = |statement: &Statement| match (&own.operation, &statement.operation) {
            (Operation::Thunk(_), &Operation::Thunk(selector)) if statement.operands == operands_of(&own.results) => {
                self.module.function(selector).selector.filter(|_| !self.parts.forbids_aliases)
            }
            _ => None,
        };
        let mut selectors: Vec<Selector> = later.iter().map_while(selector).collect();
        selectors.truncate(selectors.iter().take_while(|it| it.constructor == selectors[0].constructor).count());
        let fields =
            selectors.first().map_or(Vec::new(), |it| self.module.constructor(ConId(it.constructor)).fields.clone());
        Site { block, position, rule, thunk, weight: 1 + weight(&part), part, selectors, fields }
    }

    fn part(&mut self, function: FunId, extent: Extent) -> Option<Rc<Function>> {
        self.parts.of(function, extent, self.module, self.engine)
    }

    fn for_allocation(&mut self, host: FunId, thunk: FunId, arguments: &[Operand]) -> Option<(Rule, Rc<Function>)> {
        if self.unrolls
            && (host == thunk || calls(self.module.function(thunk), host))
            && self.is_producer(thunk)
            && let Some(steps) = self.most_steps(thunk, MOST_STEPS, HEAVIEST_UNROLLED)
        {
            return Some((UNROLL, steps));
        }
        self.part(thunk, Extent::Whole).filter(|part| !examines_literal(part, arguments)).map(|part| (SPECULATE, part))
    }

    fn for_evaluation(&mut self, thunk: FunId) -> Option<Rc<Function>> {
        let code = self.module.function(thunk);
        let is_leaf = code.back_edges().is_empty()
            && code.blocks.iter().all(|block| !matches!(block.exit, Exit::TailCall(_) | Exit::TailApply))
            && code.statements().all(|it| !matches!(it.operation, Operation::Call(..) | Operation::Apply(_)));
        // The cells of a stream are mostly values, since they come several at a time.
        if is_leaf && !self.is_producer(thunk) { self.most_steps(thunk, 1, HEAVIEST_IN_LINE) } else { None }
    }

    /// Whether the cheap part of a function makes a thunk of that function, and does not go on with it at once.
    fn is_producer(&mut self, function: FunId) -> bool {
        let Some(head) = self.part(function, Extent::Head).filter(|_| !self.parts.forbids_aliases) else {
            return false;
        };
        let is_handed_on = |thunk: &Statement| {
            let mut exits = head.blocks.iter().filter(|block| matches!(block.exit, Exit::Return | Exit::Guard { .. }));
            exits.any(|block| block.operands == operands_of(&thunk.results))
        };
        head.statements().any(|it| it.operation == Operation::Thunk(function) && !is_handed_on(it))
    }

    fn most_steps(&mut self, function: FunId, most: usize, heaviest: usize) -> Option<Rc<Function>> {
        (1..=most).map_while(|count| self.steps(function, count).filter(|it| weight(it) <= heaviest)).last()
    }

    /// The cheap part of a function, in which its own thunks are run so many deep, and the others are speculated.
    fn steps(&mut self, function: FunId, count: usize) -> Option<Rc<Function>> {
        if let Some(steps) = self.steps.get(&(function, count)) {
            return steps.clone();
        }
        let mut code = Function::clone(&*self.part(function, Extent::Head)?);
        let mut sites = Vec::new();
        for block in code.block_ids() {
            let mut position = 0;
            while let Some(statement) = code.block(block).statements.get(position) {
                let part = match statement.operation {
                    Operation::Thunk(thunk) if thunk != function => {
                        self.part(thunk, Extent::Whole).map(|it| (thunk, it))
                    }
                    Operation::Thunk(thunk) if count > 1 => self.steps(thunk, count - 1).map(|it| (thunk, it)),
                    _ => None,
                };
                let site = part.map(|(thunk, part)| self.site(&code, (block, position), (SPECULATE, thunk, part)));
                position += 1 + site.as_ref().map_or(0, |site| site.selectors.len());
                sites.extend(site.filter(|_| self.engine.is_enabled(Pass::ThunkElim)));
            }
        }
        sites
            .iter()
            .rev()
            .for_each(|site| run_early(&mut code, site, !self.parts.forbids_aliases, &mut self.module.places));
        code.compact();
        let steps = Some(Rc::new(code));
        self.steps.insert((function, count), steps.clone());
        steps
    }
}

fn lead_to(function: &mut Function, blocks: Vec<BlockId>, target: BlockId) {
    blocks.into_iter().for_each(|block| function.block_mut(block).exit = Exit::Goto(target));
}

/// The part of a site, as code that has been inlined at this place.
fn placed_part(site: &Site, place: Place, places: &mut Places) -> Function {
    let mut part = Function::clone(&site.part);
    for block in &mut part.blocks {
        let own = block.statements.iter_mut().map(|statement| &mut statement.place).chain([&mut block.place]);
        own.for_each(|own| *own = places.inlined(*own, place));
    }
    part
}

fn run_early(function: &mut Function, site: &Site, takes_aliases: bool, places: &mut Places) {
    let (allocation, mut rest) = cut_out(function, site.block, site.position);
    let (arguments, place) = (allocation.operands.clone(), allocation.place);
    let (lazily, part) = (new_block(function, &[], place), placed_part(site, place, places));
    let quitters = if site.selectors.is_empty() {
        run_and_go_on(function, lazily, allocation, rest);
        splice(function, (site.block, rest), &part, arguments, takes_aliases)
    } else {
        // The thunks that select from the result are made only together with its own.
        let mut group: Vec<Statement> = function.block_mut(rest).statements.drain(..site.selectors.len()).collect();
        function.block_mut(rest).params.extend(group.iter().map(|selection| selection.results[0]));
        let record = assign(function, lazily, allocation.operation, allocation.operands, Rep::Any);
        let thunks = group.drain(..).map(|it| assign(function, lazily, it.operation, vec![record.clone()], Rep::Any));
        let results = [record.clone()].into_iter().chain(thunks).collect();
        function.block_mut(lazily).set_exit(Exit::Goto(rest), results);
        rest = select_fields(function, &site.selectors, &site.fields, [rest, lazily]);
        splice(function, (site.block, rest), &part, arguments, false)
    };
    lead_to(function, quitters, lazily);
}

/// A block that takes a record, and passes it to `rest` with the selected fields.
fn select_fields(
    function: &mut Function,
    selectors: &[Selector],
    fields: &[Rep],
    [rest, lazily]: [BlockId; 2],
) -> BlockId {
    let place = function.block(lazily).place;
    let [start, arm, other] = [&[Rep::Evaluated], fields, &[]].map(|reps| new_block(function, reps, place));
    let record = operands_of(&function.block(start).params);
    let selected = selectors.iter().map(|selector| Operand::Temp(function.block(arm).params[selector.field as usize]));
    let results = record.iter().cloned().chain(selected).collect();
    function.block_mut(arm).set_exit(Exit::Goto(rest), results);
    function.block_mut(other).exit = Exit::Goto(lazily);
    let arms = vec![(ConId(selectors[0].constructor), arm)];
    function.block_mut(start).set_exit(Exit::Switch { arms, default: Some(other) }, record);
    start
}

fn run_in_line(function: &mut Function, site: &Site) {
    let (evaluation, rest) = cut_out(function, site.block, site.position);
    let (cell, place) = (evaluation.operands[0].clone(), evaluation.place);
    let [has_value, has_none] = guard(function, site.block, Guard::Value, cell.clone(), &[Rep::Evaluated]);
    let captures = site.part.reps_of(site.part.params());
    let [is_known, is_other] = guard(function, has_none, Guard::Thunk(site.thunk), cell.clone(), &captures);
    let (finished, in_general) = (new_block(function, &[Rep::Evaluated], place), new_block(function, &[], place));
    let captures = operands_of(&function.block(is_known).params);
    let quitters = splice(function, (is_known, finished), &site.part, captures, false);
    lead_to(function, quitters.into_iter().chain([is_other]).collect(), in_general);
    run_and_go_on(function, in_general, evaluation, rest);

    let operands = vec![cell, Operand::Temp(function.block(finished).params[0])];
    let update = Statement { results: Vec::new(), operation: Operation::Settle, operands, place };
    function.block_mut(finished).statements.push(update);
    for id in [has_value, finished] {
        let value = operands_of(&function.block(id).params);
        function.block_mut(id).set_exit(Exit::Goto(rest), value);
    }
}
