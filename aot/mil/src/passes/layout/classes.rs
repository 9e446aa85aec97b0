//! Sorts the places of a program that hold values into classes, so that no value passes from one class to another.
//!
//! This is type inference by unification, with no polymorphism: two uses of lists that never meet get two classes.
//! A class has a *node* for each field of each of its constructors, and a function is a constructor of an argument and
//! a result. A class is *foreign* if the machine can see its values or make them, as it does to print, unify or narrow.
//! The classes of a foreign class's fields are foreign too.

use crate::ir::{
    BlockId, Constant, Exit, Function, Guard, Module, OnUnbound, Operand, Operation, Statement, Temp, Test,
};
use smallvec::SmallVec;
use tadka_core::{ConId, Effect, FunId, Literal, Primitive, Rep};
use tadka_format::Operands;

/// A temporary, a result, a field, or the subject of a block's exit.
pub type Node = usize;

/// The node that stands for the machine.
const MACHINE: Node = 0;
/// Stands for the constructor of functions.
const ARROW: ConId = ConId(u32::MAX);

#[derive(Clone, Default)]
struct Class {
    /// Its constructors with fields, in order, each with the node of its first field.
    shapes: SmallVec<[(ConId, u32); 1]>,
    has_floats: bool,
    /// Whether it has integers, characters or constructors with no fields.
    has_scalars: bool,
    is_foreign: bool,
}

/// Where a constructor with no fields is an operand. The position after the last statement is the exit.
pub struct Mention {
    pub block: BlockId,
    pub position: usize,
    pub operand: usize,
    pub node: Node,
}

pub struct Classes {
    parents: Vec<u32>,
    /// Only that of a root counts.
    classes: Vec<Class>,
    /// For each function, the first nodes of its temporaries, its results and its blocks.
    starts: Vec<[Node; 3]>,
    /// By function.
    pub mentions: Vec<Vec<Mention>>,
}

impl Classes {
    pub fn of(module: &Module) -> Classes {
        let mut count = MACHINE + 1;
        let mut take = |length: usize| {
            count += length;
            count - length
        };
        let sizes = module.functions.iter().map(|it| [it.reps.len(), it.result_count(), it.blocks.len()]);
        let starts = sizes.map(|sizes| sizes.map(&mut take)).collect();
        let mut classes = Classes { parents: Vec::new(), classes: Vec::new(), starts, mentions: Vec::new() };
        classes.fresh(count);
        let mut inference = Inference { module, classes, current: module.entry.function, at: (BlockId::ENTRY, 0) };
        inference.unify(MACHINE, inference.classes.result(module.entry.function, 0));
        for current in (0..module.functions.len() as u32).map(FunId) {
            inference.function(current);
        }
        inference.finish()
    }

    pub fn count(&self) -> usize {
        self.parents.len()
    }

    pub fn temp(&self, function: FunId, temp: Temp) -> Node {
        self.starts[function.0 as usize][0] + temp.index()
    }

    pub fn result(&self, function: FunId, position: usize) -> Node {
        self.starts[function.0 as usize][1] + position
    }

    pub fn block(&self, function: FunId, block: BlockId) -> Node {
        self.starts[function.0 as usize][2] + block.index()
    }

    /// The node that stands for the class of another.
    pub fn root(&self, node: Node) -> Node {
        self.parents[node] as usize
    }

    /// The node of the first field of a constructor that is built or matched at a node. The others follow it.
    pub fn fields(&self, node: Node, constructor: ConId) -> Node {
        let shapes = &self.classes[self.root(node)].shapes;
        shapes.binary_search_by_key(&constructor, |shape| shape.0).map_or(MACHINE, |found| shapes[found].1 as usize)
    }

    /// Each constructor with fields of each class: the class, the constructor and its first field.
    pub fn shapes(&self) -> impl Iterator<Item = (Node, ConId, Node)> {
        let of_class = |(root, class): (Node, &'_ Class)| {
            class.shapes.clone().into_iter().map(move |(constructor, first)| (root, constructor, first as usize))
        };
        self.classes.iter().enumerate().flat_map(of_class).filter(|shape| shape.1 != ARROW)
    }

    pub fn is_foreign(&self, node: Node) -> bool {
        self.classes[self.root(node)].is_foreign
    }

    pub fn has_only_floats(&self, node: Node) -> bool {
        let class = &self.classes[self.root(node)];
        class.has_floats && class.shapes.is_empty() && !class.has_scalars && !class.is_foreign
    }

    fn fresh(&mut self, count: usize) -> Node {
        let first = self.parents.len();
        self.parents.extend(first as u32..(first + count) as u32);
        self.classes.resize(first + count, Class::default());
        first
    }

    fn find(&mut self, mut node: Node) -> Node {
        while self.root(node) != node {
            self.parents[node] = self.parents[self.root(node)];
            node = self.root(node);
        }
        node
    }

    fn class(&mut self, node: Node) -> &mut Class {
        let root = self.find(node);
        &mut self.classes[root]
    }
}

struct Inference<'m> {
    module: &'m Module,
    classes: Classes,
    current: FunId,
    at: (BlockId, usize),
}

/// Whether a primitive only takes and gives numbers, characters and truth values.
fn is_arithmetic(primitive: Primitive) -> bool {
    let gives_text = primitive.effect() == Effect::Pure && primitive.result() != Rep::Float;
    primitive.operands() == Operands::Numbers && !gives_text
}

impl Inference<'_> {
    fn arity(&self, constructor: ConId) -> usize {
        if constructor == ARROW { 2 } else { self.module.constructor(constructor).fields.len() }
    }

    fn unify(&mut self, left: Node, right: Node) {
        let mut pending: SmallVec<[(Node, Node); 8]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let mut roots = [left, right].map(|node| self.classes.find(node));
            if roots[0] == roots[1] {
                continue;
            }
            roots.sort_by_key(|&root| self.classes.classes[root].shapes.len());
            let [smaller, larger] = roots;
            self.classes.parents[smaller] = larger as u32;
            let joining = std::mem::take(&mut self.classes.classes[smaller]);
            for (constructor, first) in joining.shapes {
                let (arity, shapes) = (self.arity(constructor), &mut self.classes.classes[larger].shapes);
                match shapes.binary_search_by_key(&constructor, |shape| shape.0) {
                    Ok(found) => pending.extend((first as usize..).zip(shapes[found].1 as usize..).take(arity)),
                    Err(place) => shapes.insert(place, (constructor, first)),
                }
            }
            self.classes.classes[larger].has_floats |= joining.has_floats;
            self.classes.classes[larger].has_scalars |= joining.has_scalars;
        }
    }

    /// Gives a class this constructor, and returns the node of its first field.
    fn shape(&mut self, node: Node, constructor: ConId) -> Node {
        let (root, arity) = (self.classes.find(node), self.arity(constructor));
        match self.classes.classes[root].shapes.binary_search_by_key(&constructor, |shape| shape.0) {
            Ok(found) => self.classes.classes[root].shapes[found].1 as usize,
            Err(place) => {
                let first = self.classes.fresh(arity);
                self.classes.classes[root].shapes.insert(place, (constructor, first as u32));
                first
            }
        }
    }

    fn temp(&self, temp: Temp) -> Node {
        self.classes.temp(self.current, temp)
    }

    fn param(&self, function: FunId, position: usize) -> Node {
        self.classes.temp(function, self.module.function(function).params()[position])
    }

    fn closure(&mut self, mut node: Node, function: FunId, given: usize) {
        for position in given..self.module.function(function).params().len() {
            let argument = self.shape(node, ARROW);
            self.unify(argument, self.param(function, position));
            node = argument + 1;
        }
        self.unify(node, self.classes.result(function, 0));
    }

    /// The operand at this index flows to a node.
    fn flow(&mut self, operands: &[Operand], index: usize, node: Node) {
        match &operands[index] {
            Operand::Temp(temp) => self.unify(self.temp(*temp), node),
            Operand::Constant(Constant::Function(function)) => self.closure(node, *function, 0),
            Operand::Constant(Constant::Literal(Literal::String(_))) => self.unify(MACHINE, node),
            Operand::Constant(Constant::Literal(Literal::Float(_))) => self.classes.class(node).has_floats = true,
            Operand::Constant(Constant::Literal(_)) => self.classes.class(node).has_scalars = true,
            Operand::Constant(Constant::Con(_)) => {
                self.classes.class(node).has_scalars = true;
                let mention = Mention { block: self.at.0, position: self.at.1, operand: index, node };
                self.classes.mentions[self.current.0 as usize].push(mention);
            }
        }
    }

    fn flow_all(&mut self, operands: &[Operand], node: impl Fn(&Self, usize) -> Node) {
        (0..operands.len()).for_each(|index| self.flow(operands, index, node(self, index)));
    }

    fn apply(&mut self, operands: &[Operand], result: Node) {
        let mut node = self.classes.fresh(1);
        self.flow(operands, 0, node);
        for index in 1..operands.len() {
            let argument = self.shape(node, ARROW);
            self.flow(operands, index, argument);
            node = argument + 1;
        }
        self.unify(node, result);
    }

    fn statement(&mut self, Statement { results, operation, operands, .. }: &Statement) {
        let result = match results.first() {
            Some(&first) => self.temp(first),
            None => self.classes.fresh(1),
        };
        match *operation {
            Operation::Copy | Operation::Eval(_) | Operation::Fill | Operation::Settle => {
                self.flow_all(operands, |_, _| result)
            }
            Operation::Call(callee, _) | Operation::Thunk(callee) | Operation::Cached(callee) => {
                self.flow_all(operands, |this, index| this.param(callee, index));
                for (position, &temp) in results.iter().enumerate() {
                    self.unify(self.temp(temp), self.classes.result(callee, position));
                }
            }
            Operation::Apply(_) => self.apply(operands, result),
            Operation::Construct(constructor) => {
                let first = self.shape(result, constructor);
                self.flow_all(operands, |_, index| first + index);
            }
            Operation::Closure(callee) => {
                self.flow_all(operands, |this, index| this.param(callee, index));
                self.closure(result, callee, operands.len());
            }
            Operation::Free | Operation::Hole => {}
            Operation::Primitive(Primitive::BoxFloat) => self.classes.class(result).has_floats = true,
            Operation::Primitive(primitive) if is_arithmetic(primitive) => {
                self.classes.class(result).has_scalars = true
            }
            Operation::Primitive(_) => {
                self.flow_all(operands, |_, _| MACHINE);
                self.unify(MACHINE, result);
            }
        }
        if let Operation::Eval(demand) | Operation::Call(_, demand) | Operation::Apply(demand) = operation
            && let OnUnbound::Flexible(_) = demand
        {
            self.unify(MACHINE, result);
        }
    }

    fn exit(&mut self, function: &Function, id: BlockId) {
        let (current, block, subject) = (self.current, function.block(id), self.classes.block(self.current, id));
        let operands = &block.operands[..];
        match block.exit {
            Exit::Return | Exit::ReturnFields => self.flow_all(operands, |this, it| this.classes.result(current, it)),
            Exit::TailCall(callee) => {
                self.flow_all(operands, |this, index| this.param(callee, index));
                for position in 0..function.result_count() {
                    self.unify(self.classes.result(current, position), self.classes.result(callee, position));
                }
            }
            Exit::TailApply => self.apply(operands, self.classes.result(current, 0)),
            Exit::Goto(target) | Exit::Guard { guard: Guard::Value, then: target, .. } => {
                self.flow_all(operands, |this, index| this.temp(function.block(target).params[index]))
            }
            Exit::Switch { ref arms, .. } => {
                self.flow(operands, 0, subject);
                for &(constructor, arm) in arms.iter().filter(|(_, arm)| !function.block(*arm).params.is_empty()) {
                    for (field, &param) in (self.shape(subject, constructor)..).zip(&function.block(arm).params) {
                        self.unify(field, self.temp(param));
                    }
                }
            }
            Exit::Guard { guard: Guard::Closure(callee) | Guard::Thunk(callee), then, .. } => {
                for (position, &capture) in function.block(then).params.iter().enumerate() {
                    self.unify(self.temp(capture), self.param(callee, position));
                }
            }
            Exit::Test { test: Test::Is, .. } => self.flow_all(operands, |_, _| subject),
            Exit::Test { .. } | Exit::Choice { .. } | Exit::Fail => {}
        }
    }

    fn function(&mut self, current: FunId) {
        let function = self.module.function(current);
        self.current = current;
        self.classes.mentions.push(Vec::new());
        for (id, block) in function.block_ids().zip(&function.blocks) {
            for (position, statement) in block.statements.iter().enumerate() {
                self.at = (id, position);
                self.statement(statement);
            }
            self.at = (id, block.statements.len());
            self.exit(function, id);
        }
    }

    /// Points each node straight to its root, and marks the foreign classes.
    fn finish(mut self) -> Classes {
        for node in 0..self.classes.count() {
            self.classes.parents[node] = self.classes.find(node) as u32;
        }
        let mut pending = vec![MACHINE];
        while let Some(node) = pending.pop() {
            let root = self.classes.root(node);
            if !std::mem::replace(&mut self.classes.classes[root].is_foreign, true) {
                for &(constructor, first) in &self.classes.classes[root].shapes {
                    pending.extend((first as usize..).take(self.arity(constructor)));
                }
            }
        }
        self.classes
    }
}
