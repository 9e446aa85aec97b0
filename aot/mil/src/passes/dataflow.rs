//! The dataflow framework: a lattice, a transfer function and a rewrite, run forwards or backwards over one function.
//!
//! A temporary is defined once, so there is one fact for each, and not one for each point of the code. Each sweep
//! rewrites the original code by the facts so far, and learns from the *rewritten* code, so a branch that a rewrite
//! removes adds nothing to the facts. The rewrites are kept only from the sweep that finds the facts stable.

use crate::ir::{Block, BlockId, Exit, Function, Operand, Operation, Statement, Temp};
use tadka_core::{Engine, Rule};

/// The default is the bottom. No chain above it may be long.
pub trait Lattice: Clone + Default + PartialEq {
    fn join(&self, other: &Self) -> Self;
}

impl Lattice for bool {
    fn join(&self, other: &bool) -> bool {
        *self || *other
    }
}

pub struct Facts<Fact> {
    rows: Vec<Fact>,
    has_grown: bool,
}

impl<Fact: Lattice> Facts<Fact> {
    pub fn of(&self, temp: Temp) -> &Fact {
        &self.rows[temp.index()]
    }

    /// Adds to a fact that has several sources.
    pub fn join(&mut self, temp: Temp, fact: &Fact) {
        let joined = self.rows[temp.index()].join(fact);
        self.has_grown |= joined != self.rows[temp.index()];
        self.rows[temp.index()] = joined;
    }

    /// Replaces a fact that each sweep works out anew before it is read.
    pub fn set(&mut self, temp: Temp, fact: Fact) {
        self.rows[temp.index()] = fact;
    }
}

/// The rewrites of one sweep.
pub struct Proposals<'e> {
    engine: &'e Engine,
    rules: Vec<Rule>,
}

impl Proposals<'_> {
    /// As [`Engine::fire`], but it costs nothing unless the sweep is kept.
    pub fn propose(&mut self, rule: Rule) -> bool {
        let is_enabled = self.engine.is_enabled(rule.0);
        if is_enabled {
            self.rules.push(rule);
        }
        is_enabled
    }
}

#[derive(PartialEq)]
pub enum Direction {
    /// Only the blocks that the rewritten exits reach are visited.
    Forward,
    Backward,
}

pub trait Analysis {
    type Fact: Lattice;
    const DIRECTION: Direction;

    /// Tells whether the statement stays.
    fn rewrite_statement(&self, statement: &mut Statement, facts: &Facts<Self::Fact>, rules: &mut Proposals) -> bool;
    fn transfer_statement(&self, statement: &Statement, facts: &mut Facts<Self::Fact>);

    /// Rewrites the exit of a block. It is given none of the statements.
    fn rewrite_exit(&self, block: &mut Block, facts: &Facts<Self::Fact>, rules: &mut Proposals);
    fn transfer_exit(&self, block: &Block, facts: &mut Facts<Self::Fact>);

    /// Rewrites the parameters of a block, once the sweep has been through the rest of it.
    fn rewrite_params(&self, _: BlockId, _: &mut Vec<Temp>, _: &Facts<Self::Fact>, _: &mut Proposals) {}
}

/// A change to one block.
enum Edit {
    /// Replaces the statement at this position, or drops it.
    Statement(usize, Option<Statement>),
    Exit(Exit, Vec<Operand>),
    Params(Vec<Temp>),
}

/// The changes that one sweep has found.
#[derive(Default)]
pub struct Edits(Vec<(BlockId, Edit)>);

impl Edits {
    pub fn apply(self, function: &mut Function) {
        let mut dropped = Vec::new();
        for (id, edit) in self.0 {
            let block = function.block_mut(id);
            match edit {
                Edit::Statement(position, Some(statement)) => block.statements[position] = statement,
                Edit::Statement(position, None) => dropped.push((id, position)),
                Edit::Exit(exit, operands) => block.set_exit(exit, operands),
                Edit::Params(params) => block.params = params,
            }
        }
        dropped.sort_unstable();
        for of_block in dropped.chunk_by(|left, right| left.0 == right.0) {
            let mut positions = 0..;
            let is_dropped = |position| of_block.binary_search_by_key(&position, |&(_, it)| it).is_ok();
            function.block_mut(of_block[0].0).statements.retain(|_| !positions.next().is_some_and(is_dropped));
        }
    }
}

struct Sweep<'s, A: Analysis> {
    analysis: &'s A,
    facts: Facts<A::Fact>,
    rules: Proposals<'s>,
    edits: Edits,
    /// The rules work on these copies, so that the code which they leave alone costs no allocation.
    statement: Statement,
    block: Block,
}

/// The changes to a compact function, if any rule fires. `seed` is the fact about each of its parameters.
pub fn solve<A: Analysis>(analysis: &A, function: &Function, seed: &A::Fact, engine: &mut Engine) -> Option<Edits> {
    let (exit, operation, place) = (Exit::Fail, Operation::Copy, function.place);
    let mut sweep = Sweep {
        analysis,
        facts: Facts { rows: vec![A::Fact::default(); function.reps.len()], has_grown: false },
        rules: Proposals { engine, rules: Vec::new() },
        edits: Edits::default(),
        statement: Statement { results: Vec::new(), operation, operands: Vec::new(), place },
        block: Block { params: Vec::new(), statements: Vec::new(), exit, operands: Vec::new(), place },
    };
    function.params().iter().for_each(|&param| sweep.facts.join(param, seed));
    let is_backward = |id: BlockId| function.block(id).exit.successors().iter().any(|&next| next <= id);
    let (has_loop, count) = (function.block_ids().any(is_backward), function.blocks.len());
    let mut is_reached = vec![A::DIRECTION == Direction::Backward; count];
    is_reached[BlockId::ENTRY.index()] = true;
    loop {
        for step in 0..count {
            let id = BlockId(if A::DIRECTION == Direction::Forward { step } else { count - 1 - step } as u32);
            if is_reached[id.index()] {
                sweep.block(id, function.block(id));
                sweep.block.exit.for_each_successor_mut(|next| {
                    sweep.facts.has_grown |= !std::mem::replace(&mut is_reached[next.index()], true)
                });
            }
        }
        if !(has_loop && std::mem::take(&mut sweep.facts.has_grown)) {
            let Sweep { rules: Proposals { rules, .. }, edits, .. } = sweep;
            return (!rules.is_empty() && engine.fire_all(&rules)).then_some(edits);
        }
        sweep.rules.rules.clear();
        sweep.edits.0.clear();
    }
}

impl<A: Analysis> Sweep<'_, A> {
    fn block(&mut self, id: BlockId, block: &Block) {
        let statements = block.statements.iter().enumerate();
        if A::DIRECTION == Direction::Forward {
            statements.for_each(|(position, statement)| self.statement(id, position, statement));
            self.exit(id, block);
        } else {
            self.exit(id, block);
            statements.rev().for_each(|(position, statement)| self.statement(id, position, statement));
        }
        let copy = &mut self.block.params;
        copy.clone_from(&block.params);
        self.analysis.rewrite_params(id, copy, &self.facts, &mut self.rules);
        if *copy != block.params {
            self.edits.0.push((id, Edit::Params(copy.clone())));
        }
    }

    fn statement(&mut self, id: BlockId, position: usize, statement: &Statement) {
        let (copy, proposed) = (&mut self.statement, self.rules.rules.len());
        copy.results.clone_from(&statement.results);
        copy.operands.clone_from(&statement.operands);
        (copy.operation, copy.place) = (statement.operation.clone(), statement.place);
        let stays = self.analysis.rewrite_statement(copy, &self.facts, &mut self.rules);
        if stays {
            self.analysis.transfer_statement(copy, &mut self.facts);
        }
        if self.rules.rules.len() > proposed {
            self.edits.0.push((id, Edit::Statement(position, stays.then(|| copy.clone()))));
        }
    }

    fn exit(&mut self, id: BlockId, block: &Block) {
        let copy = &mut self.block;
        copy.exit = block.exit.clone();
        copy.operands.clone_from(&block.operands);
        self.analysis.rewrite_exit(copy, &self.facts, &mut self.rules);
        self.analysis.transfer_exit(copy, &mut self.facts);
        if copy.exit != block.exit || copy.operands != block.operands {
            self.edits.0.push((id, Edit::Exit(copy.exit.clone(), copy.operands.clone())));
        }
    }
}
