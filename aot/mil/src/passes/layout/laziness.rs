//! Finds the nodes that never hold a thunk or a variable, and declares them evaluated.
//!
//! Everything is assumed to hold values until a cell can flow into it. A guard for a value is assumed to succeed until
//! a cell can reach it, so the thunk that speculation keeps in reserve counts only if it can be made.

use super::classes::{Classes, Node};
use crate::ir::{BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp};
use tadka_core::graph::reachable;
use tadka_core::{FunId, Rep, Returns};

/// The node of a block says here whether the block can be reached.
struct Graph<'g> {
    module: &'g Module,
    classes: &'g Classes,
    current: FunId,
    edges: Vec<(Node, Node)>,
    seeds: Vec<Node>,
}

/// By node, whether it may hold a cell. That says nothing of one which is declared not to.
pub fn lazy_nodes(module: &Module, classes: &Classes) -> Vec<bool> {
    let mut graph = Graph { module, classes, current: module.entry.function, edges: Vec::new(), seeds: Vec::new() };
    for (class, constructor, first) in classes.shapes() {
        if classes.is_foreign(class) {
            graph.seeds.extend((first..).take(module.constructor(constructor).fields.len()));
        }
    }
    for (current, function) in (0..).map(FunId).zip(&module.functions) {
        graph.current = current;
        graph.seeds.push(classes.block(current, BlockId::ENTRY));
        for (id, block) in function.block_ids().zip(&function.blocks) {
            for operand in block.all_operands() {
                if let Operand::Constant(Constant::Function(callee)) = operand {
                    graph.open(*callee, 0);
                }
            }
            block.statements.iter().for_each(|statement| graph.statement(id, statement));
            graph.exit(function, id);
        }
    }
    reachable(classes.count(), graph.edges, graph.seeds)
}

pub fn result_reps(returns: &mut Returns) -> &mut [Rep] {
    match returns {
        Returns::One(rep) => std::slice::from_mut(rep),
        Returns::Fields(reps) => reps,
    }
}

impl Graph<'_> {
    fn flow(&mut self, operands: &[Operand], nodes: impl IntoIterator<Item = Node>) {
        for (operand, node) in operands.iter().zip(nodes) {
            if let (Operand::Temp(temp), Rep::Any) = (operand, self.module.function(self.current).rep(operand)) {
                self.edges.push((self.classes.temp(self.current, *temp), node));
            }
        }
    }

    fn pass(&mut self, operands: &[Operand], callee: FunId) {
        let classes = self.classes;
        self.flow(operands, self.module.function(callee).params().iter().map(|&param| classes.temp(callee, param)));
    }

    /// The parameters that a closure lacks must stay declared as any.
    fn open(&mut self, callee: FunId, given: usize) {
        let lacking = &self.module.function(callee).params()[given..];
        self.seeds.extend(lacking.iter().map(|&param| self.classes.temp(callee, param)));
    }

    fn take_results(&mut self, callee: FunId, nodes: impl IntoIterator<Item = Node>) {
        for (position, node) in nodes.into_iter().enumerate() {
            let declared = match &self.module.function(callee).returns {
                Returns::One(rep) => *rep,
                Returns::Fields(reps) => reps[position],
            };
            if declared == Rep::Any {
                self.edges.push((self.classes.result(callee, position), node));
            }
        }
    }

    fn statement(&mut self, block: BlockId, Statement { results, operation, operands, .. }: &Statement) {
        let (classes, current) = (self.classes, self.current);
        let mut results = results.iter().map(|&temp| classes.temp(current, temp));
        match *operation {
            Operation::Copy | Operation::Eval(OnUnbound::Lax) => self.flow(operands, results),
            Operation::Call(callee, ref demand) => {
                self.pass(operands, callee);
                if *demand == OnUnbound::Lax || matches!(self.module.function(callee).returns, Returns::Fields(_)) {
                    self.take_results(callee, results);
                }
            }
            Operation::Thunk(callee) => {
                self.pass(operands, callee);
                self.edges.extend(results.map(|result| (classes.block(current, block), result)));
            }
            Operation::Closure(callee) => {
                self.pass(operands, callee);
                self.open(callee, operands.len());
            }
            Operation::Construct(constructor) => {
                if let Some(result) = results.next() {
                    self.flow(operands, classes.fields(result, constructor)..);
                }
            }
            Operation::Primitive(primitive) if primitive.result() == Rep::Any => self.seeds.extend(results),
            Operation::Apply(OnUnbound::Lax) | Operation::Cached(_) | Operation::Free | Operation::Hole => {
                self.seeds.extend(results)
            }
            Operation::Eval(_)
            | Operation::Apply(_)
            | Operation::Primitive(_)
            | Operation::Fill
            | Operation::Settle => {}
        }
    }

    fn exit(&mut self, function: &Function, id: BlockId) {
        let (classes, current, block) = (self.classes, self.current, function.block(id));
        let params = |block: BlockId| function.block(block).params.iter().map(|&param| classes.temp(current, param));
        let (here, results) =
            (classes.block(current, id), (classes.result(current, 0)..).take(function.result_count()));
        let mut successors = block.exit.successors();
        match block.exit {
            Exit::Return | Exit::ReturnFields => self.flow(&block.operands, results),
            Exit::TailCall(callee) => {
                self.pass(&block.operands, callee);
                self.take_results(callee, results);
            }
            Exit::TailApply => self.seeds.extend(results),
            Exit::Goto(target) => self.flow(&block.operands, params(target)),
            Exit::Switch { ref arms, .. } => {
                for &(constructor, arm) in arms {
                    self.edges.extend((classes.fields(here, constructor)..).zip(params(arm)));
                }
            }
            Exit::Guard { guard: Guard::Value, otherwise, .. } => {
                successors.retain(|next| *next != otherwise);
                self.flow(&block.operands, [classes.block(current, otherwise)]);
            }
            Exit::Guard { guard: guard @ (Guard::Closure(callee) | Guard::Thunk(callee)), then, .. } => {
                let captures = self.module.function(callee).params().iter().map(|&it| classes.temp(callee, it));
                self.edges.extend(captures.zip(params(then)));
                if guard == Guard::Closure(callee) {
                    self.open(callee, function.block(then).params.len());
                }
            }
            Exit::Test { .. } | Exit::Choice { .. } | Exit::Fail => {}
        }
        self.edges.extend(successors.iter().map(|&next| (here, classes.block(current, next))));
    }
}

/// Declares what holds only values in one function, and drops the other side of each guard for them. Tells whether
/// there is any such thing. The function is not compact then.
pub fn declare_values(function: &mut Function, current: FunId, classes: &Classes, is_lazy: &[bool]) -> bool {
    let first_temp = classes.temp(current, Temp(0));
    let reps = function.reps.iter_mut().chain(result_reps(&mut function.returns));
    let values = reps.zip(&is_lazy[first_temp..]).filter(|(rep, is_lazy)| **rep == Rep::Any && !**is_lazy);
    let mut has_changed = values.map(|(rep, _)| *rep = Rep::Evaluated).count() > 0;
    for id in function.block_ids() {
        if let Exit::Guard { guard: Guard::Value, then, .. } = function.block(id).exit
            && function.rep(&function.block(id).operands[0]) == Rep::Evaluated
        {
            function.block_mut(id).exit = Exit::Goto(then);
            has_changed = true;
        }
    }
    function.demand_values();
    has_changed
}
