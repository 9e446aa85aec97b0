//! Gives each class with a new layout a clone of its type, and rewrites the code that builds and matches its values.

use super::classes::{Classes, Node};
use crate::ir::{BlockId, Constant, Exit, Function, Module, Operand, Operation, Statement};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use tadka_core::{ConId, Constructor, DataType, FunId, Rep, TypeId};

/// Ends the name of a clone. No name in a source has a space, so a host that builds a constructor by name finds the plain one.
const MARK: &str = " clone";

/// What becomes of a field.
#[derive(Clone, PartialEq)]
pub enum Plan {
    Keep(Rep),
    /// It is dropped, and whoever reads it gets this.
    Drop(Constant),
    /// The fields of this constructor take its place.
    Flatten(ConId, Vec<Rep>),
}

impl Plan {
    pub fn reps(&self) -> &[Rep] {
        match self {
            Plan::Keep(rep) => std::slice::from_ref(rep),
            Plan::Drop(_) => &[],
            Plan::Flatten(_, reps) => reps,
        }
    }
}

/// The constructors that change, by the node of their first field.
pub type Plans = FxHashMap<Node, Vec<Plan>>;

/// A constructor with its new fields.
type Change = (ConId, Vec<Rep>);

pub struct Clones<'c> {
    classes: &'c Classes,
    plans: Plans,
    /// The type of each constructor that there was before.
    owners: Vec<TypeId>,
    /// By class and type, how far the numbers of the clone's constructors lie from the originals.
    shifts: FxHashMap<(Node, TypeId), u32>,
}

impl<'c> Clones<'c> {
    /// Adds the types. Classes whose layouts come out the same share one, so that their code can be merged.
    pub fn new(module: &mut Module, classes: &'c Classes, plans: Plans) -> Clones<'c> {
        let owners: Vec<TypeId> = module.constructors.iter().map(|constructor| constructor.owner).collect();
        let mut changes: BTreeMap<(Node, TypeId), Vec<Change>> = BTreeMap::new();
        for (class, constructor, first) in classes.shapes() {
            if let Some(plans) = plans.get(&first) {
                let fields = plans.iter().flat_map(Plan::reps).copied().collect();
                changes.entry((class, owners[constructor.0 as usize])).or_default().push((constructor, fields));
            }
        }
        let mut made = FxHashMap::default();
        let shifts = changes.into_iter().map(|((class, original), changes)| {
            let shift = made.entry(changes).or_insert_with_key(|changes| add_clone(module, original, changes));
            ((class, original), *shift)
        });
        let shifts = shifts.collect();
        Clones { classes, plans, owners, shifts }
    }

    fn constructor(&self, node: Node, original: ConId) -> ConId {
        let shift = self.shifts.get(&(self.classes.root(node), self.owners[original.0 as usize]));
        ConId(original.0 + shift.unwrap_or(&0))
    }

    fn plans(&self, node: Node, constructor: ConId) -> Option<(Node, &[Plan])> {
        let first = self.classes.fields(node, constructor);
        Some((first, self.plans.get(&first)?))
    }

    /// Tells whether the layout of anything in the function has changed. Raw floats may then stand where boxes are
    /// wanted, and the other way round.
    pub fn rewrite(&self, function: &mut Function, current: FunId) -> bool {
        for mention in &self.classes.mentions[current.0 as usize] {
            let block = function.block_mut(mention.block);
            let operands =
                block.statements.get_mut(mention.position).map_or(&mut block.operands, |it| &mut it.operands);
            if let Operand::Constant(Constant::Con(constructor)) = &mut operands[mention.operand] {
                *constructor = self.constructor(mention.node, *constructor);
            }
        }
        self.rewrite_selector(function, current);
        // The fields of each temporary that is built here, or that has come out of a flattened field.
        let mut parts: Vec<Vec<Operand>> = vec![Vec::new(); function.reps.len()];
        let (mut prologues, mut has_changed) = (Vec::new(), false);
        for id in function.block_ids() {
            for statement in &mut function.block_mut(id).statements {
                has_changed |= self.rewrite_allocation(statement, current, &mut parts);
            }
            let (subject, mut exit) = (self.classes.block(current, id), function.block(id).exit.clone());
            let Exit::Switch { arms, .. } = &mut exit else { continue };
            for (constructor, arm) in arms {
                if let Some(plans) = self.plans(subject, *constructor) {
                    prologues.push((*arm, self.rewrite_arm(function, *arm, plans, &mut parts)));
                }
                *constructor = self.constructor(subject, *constructor);
            }
            function.block_mut(id).exit = exit;
        }
        has_changed |= !prologues.is_empty();
        for (arm, prologue) in prologues {
            function.block_mut(arm).statements.splice(0..0, prologue);
        }
        has_changed
    }

    fn rewrite_selector(&self, function: &mut Function, current: FunId) {
        let Some(mut selector) = function.selector else { return };
        let (record, field) = (self.classes.temp(current, function.params()[0]), selector.field as usize);
        let mut is_selectable = true;
        if let Some((_, plans)) = self.plans(record, ConId(selector.constructor)) {
            selector.field = plans[..field].iter().flat_map(Plan::reps).count() as u32;
            is_selectable = matches!(plans[field], Plan::Keep(Rep::Any | Rep::Evaluated));
        }
        selector.constructor = self.constructor(record, ConId(selector.constructor)).0;
        function.selector = is_selectable.then_some(selector);
    }

    fn rewrite_allocation(&self, statement: &mut Statement, current: FunId, parts: &mut [Vec<Operand>]) -> bool {
        let Operation::Construct(original) = statement.operation else { return false };
        let (result, operands) = (statement.results[0], &mut statement.operands);
        let node = self.classes.temp(current, result);
        let (plans, constructor) = (self.plans(node, original), self.constructor(node, original));
        if let Some((_, plans)) = plans {
            for (operand, plan) in std::mem::take(operands).into_iter().zip(plans) {
                match (plan, &operand) {
                    (Plan::Drop(_), _) => {}
                    (Plan::Flatten(..), Operand::Temp(inner)) => operands.extend_from_slice(&parts[inner.index()]),
                    _ => operands.push(operand),
                }
            }
        }
        parts[result.index()].clone_from(operands);
        statement.operation = Operation::Construct(constructor);
        if operands.is_empty() {
            statement.operation = Operation::Copy;
            operands.push(Operand::Constant(Constant::Con(constructor)));
        }
        plans.is_some()
    }

    /// Gives the statements that make the old fields of the new ones.
    fn rewrite_arm(
        &self,
        function: &mut Function,
        arm: BlockId,
        (first, plans): (Node, &[Plan]),
        parts: &mut [Vec<Operand>],
    ) -> Vec<Statement> {
        let (mut prologue, place) = (Vec::new(), function.block(arm).place);
        for ((param, plan), field) in
            std::mem::take(&mut function.block_mut(arm).params).into_iter().zip(plans).zip(first..)
        {
            let (operation, operands) = match plan {
                Plan::Keep(rep) => {
                    function.reps[param.index()] = *rep;
                    function.block_mut(arm).params.push(param);
                    continue;
                }
                Plan::Drop(Constant::Con(constant)) => {
                    (Operation::Copy, vec![Operand::Constant(Constant::Con(self.constructor(field, *constant)))])
                }
                Plan::Drop(constant) => (Operation::Copy, vec![Operand::Constant(constant.clone())]),
                Plan::Flatten(inner, reps) => {
                    for &rep in reps {
                        let part = function.fresh(rep);
                        function.block_mut(arm).params.push(part);
                        parts[param.index()].push(Operand::Temp(part));
                    }
                    (Operation::Construct(self.constructor(field, *inner)), parts[param.index()].clone())
                }
            };
            prologue.push(Statement { results: vec![param], operation, operands, place });
        }
        prologue
    }
}

/// Adds a copy of a type in which some constructors have other fields, and gives the distance to its constructors.
fn add_clone(module: &mut Module, original: TypeId, changes: &[Change]) -> u32 {
    let (owner, original) = (TypeId(module.types.len() as u32), module.types[original.0 as usize].clone());
    let shift = module.constructors.len() as u32 - original.constructors[0].0;
    for &constructor in &original.constructors {
        let plain = module.constructor(constructor);
        let name = format!("{}{MARK}", plain.name.trim_end_matches(MARK)).into();
        let copy = Constructor { name, owner, float_fields: Vec::new(), ..plain.clone() };
        module.constructors.push(copy);
    }
    for (constructor, fields) in changes {
        module.constructors[(constructor.0 + shift) as usize].fields.clone_from(fields);
    }
    let constructors = original.constructors.iter().map(|constructor| ConId(constructor.0 + shift)).collect();
    module.types.push(DataType { constructors, ..original });
    shift
}
