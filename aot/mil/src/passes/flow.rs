//! Heap points-to analysis: which allocations of the whole program each temporary may hold.
//!
//! The fields of a constructor are the operands of the statement that allocates it, so the heap needs no table of its
//! own. The captures of a thunk or a closure flow straight to its function's parameters, and a thunk has the set of its
//! function's result. Applying a closure adds the flow of a call, so the constraints grow as callees become known.
//! What goes where the analysis cannot follow *escapes*: anything may then apply it, to anything.

use crate::ir::{BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use std::collections::VecDeque;
use tadka_core::{ConId, Effect, FunId, Rep, Returns};

/// A larger set becomes "anything".
const LARGEST_SET: usize = 8;
const MOST_EXTRA_ARGUMENTS: usize = 3;
/// After this many visits for each statement of the program, every set is "anything".
const WORK_BUDGET: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Object {
    /// A constructor with no fields.
    Con(ConId),
    /// A function with so many of its arguments.
    Closure(FunId, u32),
    /// A statement that allocates this constructor.
    Site(FunId, BlockId, u32, ConId),
}

/// The thunks that are seen to reach a temporary. Others may come from where the analysis cannot follow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Thunks {
    #[default]
    None,
    Only(FunId),
    Several,
}

#[derive(Clone, Default)]
pub struct Set {
    /// What it may be once it is evaluated.
    pub objects: SmallVec<[Object; 2]>,
    /// Whether it may be some other value too.
    pub is_open: bool,
    /// Whether the verifier could not be shown that it is evaluated.
    pub is_lazy: bool,
    thunks: Thunks,
}

impl Set {
    pub fn only_thunk(&self) -> Option<FunId> {
        if let Thunks::Only(function) = self.thunks { Some(function) } else { None }
    }

    fn anything() -> Set {
        Set { objects: SmallVec::new(), is_open: true, is_lazy: true, thunks: Thunks::Several }
    }

    fn some_value() -> Set {
        Set { is_open: true, ..Set::default() }
    }

    fn lazy(self, is_lazy: bool) -> Set {
        Set { is_lazy, ..self }
    }

    fn evaluated(self) -> Set {
        Set { thunks: Thunks::None, ..self }
    }

    fn of(object: Object) -> Set {
        Set { objects: smallvec![object], ..Set::default() }
    }
}

/// For each function, the set of each temporary, and then those of its results.
pub struct Flow(pub Vec<Vec<Set>>);

impl Flow {
    pub fn of(module: &Module) -> Option<Flow> {
        Solver::solve(module).map(Flow)
    }

    pub fn set(&self, function: FunId, temp: Temp) -> &Set {
        &self.0[index(function)][temp.index()]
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
            nodes: module
                .functions
                .iter()
                .map(|function| vec![Node::default(); function.reps.len() + function.result_count()])
                .collect(),
            readers: Vec::new(),
            has_read: FxHashSet::default(),
            escaped: FxHashSet::default(),
            escaped_from: vec![Vec::new(); count],
            queue: (0..count as u32).map(FunId).collect(),
            is_queued: vec![true; count],
            current: module.entry.function,
        };
        let mut budget = WORK_BUDGET * module.functions.iter().map(Function::size).sum::<usize>();
        while let Some(function) = solver.queue.pop_front() {
            budget = budget.checked_sub(module.function(function).size())?;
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
        self.module.function(function).reps.len()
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
                Set::of(Object::Closure(*function, 0))
            }
            Operand::Constant(Constant::Literal(_)) => Set::some_value(),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> SmallVec<[Set; 4]> {
        operands.iter().map(|operand| self.operand(self.current, operand)).collect()
    }

    fn add(&mut self, owner: FunId, node: usize, more: &Set) {
        let set = &mut self.nodes[index(owner)][node].set;
        let before = (set.objects.len(), set.is_open, set.is_lazy, set.thunks);
        for object in &more.objects {
            if !set.objects.contains(object) {
                set.objects.push(*object);
            }
        }
        set.is_open |= more.is_open || set.objects.len() > LARGEST_SET;
        set.is_lazy |= more.is_lazy;
        set.thunks = match (set.thunks, more.thunks) {
            (Thunks::None, only) | (only, Thunks::None) => only,
            (left, right) => {
                if left == right {
                    left
                } else {
                    Thunks::Several
                }
            }
        };
        let lost = (set.is_open && !set.objects.is_empty()).then(|| std::mem::take(&mut set.objects));
        if before != (set.objects.len(), set.is_open, set.is_lazy, set.thunks) {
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
            if let Object::Closure(owner, _) | Object::Site(owner, ..) = object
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

    fn pass(&mut self, callee: FunId, first: usize, arguments: &[Set]) {
        for (param, argument) in self.module.function(callee).params()[first..].iter().zip(arguments) {
            self.add(callee, param.index(), argument);
        }
    }

    fn result(&mut self, callee: FunId, position: usize) -> Set {
        self.node(callee, self.result_of(callee) + position)
    }

    fn statement_at(&self, function: FunId, block: BlockId, position: u32) -> &'m Statement {
        &self.module.function(function).block(block).statements[position as usize]
    }

    /// Adds the results of an application to a node.
    fn apply(&mut self, function: &Set, arguments: &[Set], result: usize, is_lazy: bool) {
        let mut is_followed = !function.is_open;
        for &object in &function.objects {
            let Object::Closure(callee, given) = object else { continue };
            let lacking = self.module.function(callee).params().len() - given as usize;
            self.pass(callee, given as usize, arguments);
            if arguments.len() < lacking {
                self.add(self.current, result, &Set::of(Object::Closure(callee, given + arguments.len() as u32)));
                continue;
            }
            let returned = self.result(callee, 0);
            match &arguments[lacking..] {
                [] => self.add(self.current, result, &returned.lazy(is_lazy)),
                // A long chain of applications could branch at each step.
                rest if rest.len() <= MOST_EXTRA_ARGUMENTS => self.apply(&returned, rest, result, is_lazy),
                _ => {
                    self.escape(&returned);
                    is_followed = false;
                }
            }
        }
        if !is_followed {
            arguments.iter().for_each(|argument| self.escape(argument));
        }
        self.add(self.current, result, &Set { is_open: !is_followed, is_lazy, ..Set::default() });
    }

    fn statement(&mut self, (block, position): (BlockId, u32), statement: &Statement) {
        let (Statement { results, operation, operands, .. }, function) =
            (statement, self.module.function(self.current));
        let sets = self.operands(operands);
        let given = match operation {
            Operation::Apply(demand) => {
                return self.apply(&sets[0], &sets[1..], results[0].index(), *demand == OnUnbound::Lax);
            }
            Operation::Copy => sets[0].clone(),
            Operation::Eval(demand) => sets[0].clone().evaluated().lazy(*demand == OnUnbound::Lax && sets[0].is_lazy),
            Operation::Call(callee, demand) => {
                self.pass(*callee, 0, &sets);
                if let Returns::Fields(_) = self.module.function(*callee).returns {
                    for (position, &result) in results.iter().enumerate() {
                        let field = self.result(*callee, position);
                        self.define(result, &field.lazy(function.reps[result.index()] == Rep::Any));
                    }
                    return;
                }
                let result = self.result(*callee, 0);
                let is_lazy = result.is_lazy && *demand == OnUnbound::Lax;
                result.lazy(is_lazy)
            }
            Operation::Thunk(callee) | Operation::Cached(callee) => {
                self.pass(*callee, 0, &sets);
                // A cached constant is entered only once.
                let thunks =
                    if matches!(operation, Operation::Thunk(_)) { Thunks::Only(*callee) } else { Thunks::None };
                Set { thunks, is_lazy: true, ..self.result(*callee, 0) }
            }
            Operation::Construct(constructor) => Set::of(Object::Site(self.current, block, position, *constructor)),
            Operation::Closure(callee) => {
                self.pass(*callee, 0, &sets);
                self.take_from_closure(*callee, sets.len());
                Set::of(Object::Closure(*callee, sets.len() as u32))
            }
            Operation::Primitive(primitive) if primitive.effect() == Effect::Cheap => Set::some_value(),
            _ => {
                sets.iter().for_each(|set| self.escape(set));
                Set::anything()
            }
        };
        for &result in results {
            self.define(result, &given.clone().lazy(given.is_lazy && function.reps[result.index()] == Rep::Any));
        }
    }

    fn switch(&mut self, scrutinee: &Set, arms: &[(ConId, BlockId)]) {
        let function = self.module.function(self.current);
        for &(constructor, arm) in arms {
            let params = &function.block(arm).params;
            for &param in params {
                let unknown = if scrutinee.is_open { Set::anything() } else { Set::default() };
                self.define(param, &unknown.lazy(function.reps[param.index()] == Rep::Any));
            }
            for &object in &scrutinee.objects {
                if let Object::Site(owner, block, position, built) = object
                    && built == constructor
                {
                    for (&param, field) in params.iter().zip(&self.statement_at(owner, block, position).operands) {
                        let field = self.operand(owner, field).lazy(false);
                        self.define(param, &field);
                    }
                }
            }
        }
    }

    fn guard(&mut self, guard: Guard, subject: &Set, found: &[Temp]) {
        let function = self.module.function(self.current);
        for (position, &temp) in found.iter().enumerate() {
            let set = match guard {
                Guard::Value => subject.clone().evaluated(),
                Guard::Closure(callee) | Guard::Thunk(callee) => {
                    self.node(callee, self.module.function(callee).params()[position].index())
                }
            };
            self.define(temp, &set.lazy(function.reps[temp.index()] == Rep::Any));
        }
        if let Guard::Closure(callee) = guard {
            self.take_from_closure(callee, found.len());
        }
    }

    fn visit(&mut self) {
        let (current, result) = (self.current, self.result_of(self.current));
        let function = self.module.function(current);
        self.nodes[index(current)].iter_mut().for_each(|node| node.is_read_by_owner = false);
        for (id, block) in function.block_ids().zip(&function.blocks) {
            for (position, statement) in (0..).zip(&block.statements) {
                self.statement((id, position), statement);
            }
            let sets = self.operands(&block.operands);
            match &block.exit {
                Exit::Return => self.add(current, result, &sets[0].clone().evaluated()),
                Exit::ReturnFields => (result..).zip(&sets).for_each(|(node, set)| self.add(current, node, set)),
                Exit::TailCall(callee) => {
                    self.pass(*callee, 0, &sets);
                    for position in 0..function.result_count() {
                        let given = self.result(*callee, position);
                        self.add(current, result + position, &given);
                    }
                }
                Exit::TailApply => self.apply(&sets[0], &sets[1..], result, true),
                Exit::Goto(target) => {
                    function.block(*target).params.iter().zip(&sets).for_each(|(&it, set)| self.define(it, set))
                }
                Exit::Switch { arms, .. } => self.switch(&sets[0], arms),
                Exit::Guard { guard, then, .. } => self.guard(*guard, &sets[0], &function.block(*then).params),
                Exit::Test { .. } | Exit::Choice { .. } | Exit::Fail => {}
            }
        }
        for object in self.escaped_from[index(current)].clone() {
            let inside = match object {
                Object::Closure(callee, given) => {
                    self.pass(callee, given as usize, &vec![Set::anything(); function.params().len()]);
                    smallvec![self.result(callee, 0)]
                }
                Object::Site(owner, block, position, _) => {
                    self.operands(&self.statement_at(owner, block, position).operands)
                }
                Object::Con(_) => SmallVec::new(),
            };
            inside.iter().for_each(|set| self.escape(set));
        }
    }
}
