//! Heap points-to analysis: which allocations of the whole program each temporary may hold.
//!
//! The fields of a constructor and the captures of a closure are the operands of the statement that allocates it, so
//! the heap needs no table of its own. A thunk has the set of its function's result. Applying a closure adds the flow
//! of a call, so the constraints grow as callees become known. What goes where the analysis cannot follow *escapes*:
//! anything may then apply it, to anything.

use crate::ir::{BlockId, Constant, Exit, Function, Module, OnUnbound, Operand, Operation, Statement, Temp};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use std::collections::VecDeque;
use tadka_core::{ConId, Effect, Engine, FunId, Pass, Rep, Returns, Rule};

/// Drops the arms of a case for constructors that cannot reach it.
const DEAD_ARM: Rule = Rule(Pass::PointsTo, "dead-arm");

/// Before: `x <- apply (g, a)`, where `g` can only be the function `f`
/// After:  `x <- call f (a)`
const DIRECT_CALL: Rule = Rule(Pass::PointsTo, "direct-call");

/// Declares as evaluated the parameters and results that never hold a thunk or a variable, so that their `eval`s go.
/// One rewrite, since the declarations lean on each other.
const EVALUATED: Rule = Rule(Pass::PointsTo, "evaluated");

/// A larger set becomes "anything".
const LARGEST_SET: usize = 6;
/// After this many visits for each statement of the program, every set is "anything".
const WORK_BUDGET: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Object {
    Con(ConId),
    Function(FunId),
    /// A statement that allocates a constructor or a closure.
    Site(FunId, BlockId, u32),
}

#[derive(Clone, Default)]
struct Set {
    objects: SmallVec<[Object; 2]>,
    /// Whether it may be some other value too.
    is_open: bool,
    /// Whether the verifier could not be shown that it is evaluated.
    is_lazy: bool,
}

impl Set {
    fn anything() -> Set {
        Set { objects: SmallVec::new(), is_open: true, is_lazy: true }
    }

    fn lazy(self, is_lazy: bool) -> Set {
        Set { is_lazy, ..self }
    }

    fn of(object: Object) -> Set {
        Set { objects: smallvec![object], ..Set::default() }
    }
}

#[derive(Clone, Default)]
struct Node {
    set: Set,
    /// Whether the last visit of its own function has read it.
    is_read_by_owner: bool,
    /// The other functions that have read it, as a list in [`Solver::readers`].
    first_reader: Option<u32>,
}

struct Solver<'m> {
    module: &'m Module,
    /// For each function, the node of each temporary, and last that of its result.
    nodes: Vec<Vec<Node>>,
    /// A function, and the next link of its list.
    readers: Vec<(FunId, Option<u32>)>,
    has_read: FxHashSet<(FunId, u32, FunId)>,
    escaped: FxHashSet<Object>,
    /// For each function, its objects that have escaped.
    escaped_from: Vec<Vec<Object>>,
    queue: VecDeque<FunId>,
    is_queued: Vec<bool>,
    current: FunId,
}

fn index(function: FunId) -> usize {
    function.0 as usize
}

impl<'m> Solver<'m> {
    fn solve(module: &'m Module) -> Option<Vec<Vec<Set>>> {
        let count = module.functions.len();
        let mut solver = Solver {
            module,
            nodes: module.functions.iter().map(|function| vec![Node::default(); function.reps.len() + 1]).collect(),
            readers: Vec::new(),
            has_read: FxHashSet::default(),
            escaped: FxHashSet::default(),
            escaped_from: vec![Vec::new(); count],
            queue: (0..count as u32).map(FunId).collect(),
            is_queued: vec![true; count],
            current: module.entry.function,
        };
        let size = |function: &Function| function.blocks.iter().map(|block| 1 + block.statements.len()).sum::<usize>();
        let mut budget = WORK_BUDGET * module.functions.iter().map(size).sum::<usize>();
        while let Some(function) = solver.queue.pop_front() {
            budget = budget.checked_sub(size(module.function(function)))?;
            solver.is_queued[index(function)] = false;
            solver.current = function;
            solver.visit();
        }
        Some(solver.nodes.into_iter().map(|nodes| nodes.into_iter().map(|node| node.set).collect()).collect())
    }

    fn enqueue(&mut self, function: FunId) {
        if !std::mem::replace(&mut self.is_queued[index(function)], true) {
            self.queue.push_back(function);
        }
    }

    fn result_of(&self, function: FunId) -> usize {
        self.nodes[index(function)].len() - 1
    }

    fn node(&mut self, owner: FunId, node: usize) -> Set {
        let Node { set, is_read_by_owner, first_reader } = &mut self.nodes[index(owner)][node];
        if owner == self.current {
            *is_read_by_owner = true;
        } else if self.has_read.insert((owner, node as u32, self.current)) {
            self.readers.push((self.current, first_reader.replace(self.readers.len() as u32)));
        }
        set.clone()
    }

    fn operand(&mut self, owner: FunId, operand: &Operand) -> Set {
        match operand {
            Operand::Temp(temp) => self.node(owner, temp.index()),
            Operand::Constant(Constant::Con(constructor)) => Set::of(Object::Con(*constructor)),
            Operand::Constant(Constant::Function(function)) => {
                self.take_from_closure(*function, 0);
                Set::of(Object::Function(*function))
            }
            Operand::Constant(Constant::Literal(_)) => Set::anything().lazy(false),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> SmallVec<[Set; 4]> {
        operands.iter().map(|operand| self.operand(self.current, operand)).collect()
    }

    fn add(&mut self, owner: FunId, node: usize, more: &Set) {
        let set = &mut self.nodes[index(owner)][node].set;
        let before = (set.objects.len(), set.is_open, set.is_lazy);
        for object in &more.objects {
            if !set.objects.contains(object) {
                set.objects.push(*object);
            }
        }
        set.is_open |= more.is_open || set.objects.len() > LARGEST_SET;
        set.is_lazy |= more.is_lazy;
        let lost = (set.is_open && !set.objects.is_empty()).then(|| std::mem::take(&mut set.objects));
        if before != (set.objects.len(), set.is_open, set.is_lazy) {
            self.notify(owner, node);
        }
        if let Some(objects) = lost {
            self.escape(&Set { objects, ..Set::default() });
        }
    }

    /// Orders another visit of all that has read a set which has grown.
    fn notify(&mut self, owner: FunId, node: usize) {
        let Node { is_read_by_owner, first_reader, .. } = self.nodes[index(owner)][node];
        if is_read_by_owner {
            self.enqueue(owner);
        }
        let mut link = first_reader;
        while let Some((reader, next)) = link.map(|link| self.readers[link as usize]) {
            self.enqueue(reader);
            link = next;
        }
    }

    fn define(&mut self, temp: Temp, set: &Set) {
        self.add(self.current, temp.index(), set);
    }

    fn escape(&mut self, set: &Set) {
        for &object in &set.objects {
            if let Object::Function(owner) | Object::Site(owner, ..) = object
                && self.escaped.insert(object)
            {
                self.escaped_from[index(owner)].push(object);
                self.enqueue(owner);
            }
        }
    }

    /// The parameters that a closure lacks must stay declared as any.
    fn take_from_closure(&mut self, callee: FunId, given: usize) {
        for param in &self.module.function(callee).params()[given..] {
            self.add(callee, param.index(), &Set::default().lazy(true));
        }
    }

    fn call(&mut self, callee: FunId, first: usize, arguments: &[Set]) -> Set {
        for (param, argument) in self.module.function(callee).params()[first..].iter().zip(arguments) {
            self.add(callee, param.index(), argument);
        }
        self.node(callee, self.result_of(callee))
    }

    fn statement_at(&self, function: FunId, block: BlockId, position: u32) -> &'m Statement {
        &self.module.function(function).block(block).statements[position as usize]
    }

    /// The function of a closure, and how many arguments it has.
    fn closure(&self, object: Object) -> Option<(FunId, usize)> {
        match object {
            Object::Function(function) => Some((function, 0)),
            Object::Site(owner, block, position) => match self.statement_at(owner, block, position) {
                Statement { operation: Operation::Closure(function), operands, .. } => {
                    Some((*function, operands.len()))
                }
                _ => None,
            },
            Object::Con(_) => None,
        }
    }

    fn apply(&mut self, operands: &[Operand], result: usize, is_lazy: bool) {
        let sets = self.operands(operands);
        let (mut is_followed, arguments) = (!sets[0].is_open, &sets[1..]);
        for &object in &sets[0].objects {
            match self.closure(object) {
                Some((callee, given)) if given + arguments.len() == self.module.function(callee).params().len() => {
                    let given = self.call(callee, given, arguments);
                    self.add(self.current, result, &given.lazy(is_lazy));
                }
                _ => {
                    self.escape(&Set::of(object));
                    is_followed = false;
                }
            }
        }
        if !is_followed {
            arguments.iter().for_each(|argument| self.escape(argument));
        }
        self.add(self.current, result, &Set { objects: SmallVec::new(), is_open: !is_followed, is_lazy });
    }

    fn statement(&mut self, site: Object, Statement { results, operation, operands, .. }: &Statement) {
        if let Operation::Apply(demand) = operation {
            return self.apply(operands, results[0].index(), *demand == OnUnbound::Lax);
        }
        let sets = self.operands(operands);
        let given = match operation {
            Operation::Copy => sets[0].clone(),
            Operation::Eval(demand) => sets[0].clone().lazy(*demand == OnUnbound::Lax && sets[0].is_lazy),
            Operation::Call(callee, demand) => {
                let result = self.call(*callee, 0, &sets);
                let is_lazy = result.is_lazy && *demand == OnUnbound::Lax;
                result.lazy(is_lazy || matches!(self.module.function(*callee).returns, Returns::Fields(_)))
            }
            Operation::Thunk(callee) | Operation::Cached(callee) => self.call(*callee, 0, &sets).lazy(true),
            Operation::Construct(_) => Set::of(site),
            Operation::Closure(callee) => {
                self.call(*callee, 0, &sets);
                self.take_from_closure(*callee, sets.len());
                Set::of(site)
            }
            Operation::Primitive(primitive) if primitive.effect() == Effect::Cheap => Set::anything().lazy(false),
            _ => {
                sets.iter().for_each(|set| self.escape(set));
                Set::anything()
            }
        };
        let function = self.module.function(self.current);
        for &result in results {
            self.define(result, &given.clone().lazy(given.is_lazy && function.reps[result.index()] == Rep::Any));
        }
    }

    fn switch(&mut self, scrutinee: &Set, arms: &[(ConId, BlockId)]) {
        let function = self.module.function(self.current);
        for &(constructor, arm) in arms {
            let params = &function.block(arm).params;
            for &param in params {
                let is_lazy = function.reps[param.index()] == Rep::Any;
                self.define(param, &Set { objects: SmallVec::new(), is_open: scrutinee.is_open, is_lazy });
            }
            for &object in &scrutinee.objects {
                if let Object::Site(owner, block, position) = object
                    && let Statement { operation, operands, .. } = self.statement_at(owner, block, position)
                    && *operation == Operation::Construct(constructor)
                {
                    for (&param, field) in params.iter().zip(operands) {
                        let field = self.operand(owner, field).lazy(false);
                        self.define(param, &field);
                    }
                }
            }
        }
    }

    fn visit(&mut self) {
        let (current, result) = (self.current, self.result_of(self.current));
        let function = self.module.function(current);
        self.nodes[index(current)].iter_mut().for_each(|node| node.is_read_by_owner = false);
        for (id, block) in function.block_ids().zip(&function.blocks) {
            for (position, statement) in (0..).zip(&block.statements) {
                self.statement(Object::Site(current, id, position), statement);
            }
            let sets = self.operands(&block.operands);
            match &block.exit {
                Exit::Return => self.add(current, result, &sets[0]),
                Exit::ReturnFields => {
                    sets.iter().for_each(|set| self.escape(set));
                    self.add(current, result, &Set::anything());
                }
                Exit::TailCall(callee) => {
                    let given = self.call(*callee, 0, &sets);
                    self.add(current, result, &given);
                }
                Exit::TailApply => self.apply(&block.operands, result, true),
                Exit::Goto(target) => {
                    function.block(*target).params.iter().zip(&sets).for_each(|(&it, set)| self.define(it, set))
                }
                Exit::Switch { arms, .. } => self.switch(&sets[0], arms),
                Exit::Test { .. } | Exit::Choice { .. } | Exit::Fail => {}
            }
        }
        for object in self.escaped_from[index(current)].clone() {
            let inside = match (self.closure(object), object) {
                (Some((callee, given)), _) => {
                    let arguments = vec![Set::anything(); self.module.function(callee).params().len()];
                    smallvec![self.call(callee, given, &arguments)]
                }
                (None, Object::Site(owner, block, position)) => {
                    self.operands(&self.statement_at(owner, block, position).operands)
                }
                _ => SmallVec::new(),
            };
            inside.iter().for_each(|set| self.escape(set));
        }
    }
}

pub fn points_to(module: &mut Module, engine: &mut Engine) {
    let Some(sets) = engine.is_enabled(Pass::PointsTo).then(|| Solver::solve(module)).flatten() else { return };
    // Every set is read before any code changes, since sets name statements by their positions.
    let constructor = |object: &Object| match *object {
        Object::Con(constructor) => Some(constructor),
        Object::Site(owner, block, position) => {
            match module.function(owner).block(block).statements[position as usize].operation {
                Operation::Construct(constructor) => Some(constructor),
                _ => None,
            }
        }
        Object::Function(_) => None,
    };
    let closed =
        |set: &Set| (!set.is_open && !set.objects.is_empty()).then(|| set.objects.iter().map(constructor).collect())?;
    let constructors: Vec<Vec<Option<Vec<ConId>>>> =
        sets.iter().map(|sets| sets.iter().map(closed).collect()).collect();
    let arities: Vec<usize> = module.functions.iter().map(|function| function.params().len()).collect();
    engine.subject = "the program".into();
    declare_values(module, &sets, engine);
    for ((function, sets), constructors) in module.functions.iter_mut().zip(&sets).zip(&constructors) {
        let fired = engine.fired();
        engine.subject = function.name.clone();
        for id in function.block_ids() {
            call_directly(function, id, sets, &arities, engine);
            if let Some(possible) =
                function.block(id).operands.first().and_then(|it| constructors[it.as_temp()?.index()].as_ref())
            {
                drop_arms(function, id, possible, engine);
            }
        }
        if engine.fired() != fired {
            function.compact();
        }
    }
}

fn declare_values(module: &mut Module, sets: &[Vec<Set>], engine: &mut Engine) {
    let any = Returns::One(Rep::Any);
    let is_news = |(function, sets): (&Function, &Vec<Set>)| {
        let is_result_news = function.returns == any && !sets[function.reps.len()].is_lazy;
        is_result_news || function.reps.iter().zip(sets).any(|(&rep, set)| rep == Rep::Any && !set.is_lazy)
    };
    if !(module.functions.iter().zip(sets).any(is_news) && engine.fire(EVALUATED)) {
        return;
    }
    for (function, sets) in module.functions.iter_mut().zip(sets) {
        if function.returns == any && !sets[function.reps.len()].is_lazy {
            function.returns = Returns::One(Rep::Evaluated);
        }
        let values = function.reps.iter_mut().zip(sets).filter(|(rep, set)| **rep == Rep::Any && !set.is_lazy);
        values.for_each(|(rep, _)| *rep = Rep::Evaluated);
        for statement in function.blocks.iter_mut().flat_map(|block| &mut block.statements) {
            if let Operation::Eval(demand @ OnUnbound::Lax) | Operation::Call(_, demand @ OnUnbound::Lax) =
                &mut statement.operation
                && function.reps[statement.results[0].index()] == Rep::Evaluated
            {
                *demand = OnUnbound::Rigid;
            }
        }
    }
}

fn call_directly(function: &mut Function, id: BlockId, sets: &[Set], arities: &[usize], engine: &mut Engine) {
    let mut statements = Vec::new();
    // The function may still be a thunk, which is evaluated for what that does.
    let mut direct = |function: &mut Function, operands: &mut Vec<Operand>, place, statements: &mut Vec<Statement>| {
        let Set { objects, is_open: false, .. } = sets.get(operands[0].as_temp()?.index())? else { return None };
        let [Object::Function(callee)] = objects[..] else { return None };
        (arities[index(callee)] + 1 == operands.len() && engine.fire(DIRECT_CALL)).then(|| {
            let (results, operation) = (vec![function.fresh(Rep::Evaluated)], Operation::Eval(OnUnbound::Rigid));
            statements.push(Statement { results, operation, operands: vec![operands.remove(0)], place });
            callee
        })
    };
    for mut statement in std::mem::take(&mut function.block_mut(id).statements) {
        if let Operation::Apply(demand) = &statement.operation
            && let Some(callee) = direct(function, &mut statement.operands, statement.place, &mut statements)
        {
            statement.operation = Operation::Call(callee, demand.clone());
        }
        statements.push(statement);
    }
    if function.block(id).exit == Exit::TailApply {
        let mut operands = std::mem::take(&mut function.block_mut(id).operands);
        let callee = direct(function, &mut operands, function.block(id).place, &mut statements);
        function.block_mut(id).set_exit(callee.map_or(Exit::TailApply, Exit::TailCall), operands);
    }
    function.block_mut(id).statements = statements;
}

fn drop_arms(function: &mut Function, id: BlockId, possible: &[ConId], engine: &mut Engine) {
    let Exit::Switch { arms, default } = &function.block(id).exit else { return };
    let mut kept: Vec<(ConId, BlockId)> = arms.iter().copied().filter(|(it, _)| possible.contains(it)).collect();
    let mut default = default.filter(|_| possible.iter().any(|it| arms.iter().all(|(pattern, _)| pattern != it)));
    if kept.len() == arms.len() || !engine.fire(DEAD_ARM) {
        return;
    }
    if let Some(bare) = kept.iter().rposition(|&(_, arm)| default.is_none() && function.block(arm).params.is_empty()) {
        default = Some(kept.remove(bare).1);
    }
    let default = default.unwrap_or_else(|| function.add_block(Vec::new()));
    match kept.is_empty() {
        true => function.block_mut(id).set_exit(Exit::Goto(default), Vec::new()),
        false => function.block_mut(id).exit = Exit::Switch { arms: kept, default: Some(default) },
    }
}
