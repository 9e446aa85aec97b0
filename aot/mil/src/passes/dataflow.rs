//! The dataflow framework: a lattice, a transfer function and a rewrite, run forwards or backwards over one function.
//!
//! A temporary is defined once, so there is one fact for each, and not one for each point of the code. Each sweep
//! rewrites the original code by the facts so far, and learns from the *rewritten* code, so a branch that a rewrite
//! removes adds nothing to the facts. The rewrites are kept only from the sweep that finds the facts stable.

use crate::ir::{Block, BlockId, Function, Statement, Temp};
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

    /// Rewrites the exit of a block. Its statements are elsewhere for the time being.
    fn rewrite_exit(&self, block: &mut Block, facts: &Facts<Self::Fact>, rules: &mut Proposals);
    fn transfer_exit(&self, block: &Block, facts: &mut Facts<Self::Fact>);

    /// Rewrites the parameters of a block, once the sweep has been through the rest of it.
    fn rewrite_params(&self, _: BlockId, _: &mut Vec<Temp>, _: &Facts<Self::Fact>, _: &mut Proposals) {}
}

/// The new blocks of a compact function, if any rule fires. `seed` is the fact about each of its parameters.
pub fn solve<A: Analysis>(
    analysis: &A,
    function: &Function,
    seed: &A::Fact,
    engine: &mut Engine,
) -> Option<Vec<Block>> {
    let mut facts = Facts { rows: vec![A::Fact::default(); function.reps.len()], has_grown: false };
    function.params().iter().for_each(|&param| facts.join(param, seed));
    let is_backward = |id: BlockId| function.block(id).exit.successors().iter().any(|&next| next <= id);
    let has_loop = function.block_ids().any(is_backward);
    let mut is_reached = vec![A::DIRECTION == Direction::Backward; function.blocks.len()];
    is_reached[BlockId::ENTRY.index()] = true;
    loop {
        facts.has_grown = false;
        let (mut blocks, mut rules) = (function.blocks.clone(), Proposals { engine, rules: Vec::new() });
        for step in 0..blocks.len() {
            let index = if A::DIRECTION == Direction::Forward { step } else { blocks.len() - 1 - step };
            if is_reached[index] {
                sweep(analysis, &mut blocks[index], &mut facts, &mut rules);
                analysis.rewrite_params(BlockId(index as u32), &mut blocks[index].params, &facts, &mut rules);
                blocks[index].exit.for_each_successor_mut(|next| {
                    facts.has_grown |= !std::mem::replace(&mut is_reached[next.index()], true)
                });
            }
        }
        if !(has_loop && facts.has_grown) {
            let rules = rules.rules;
            return (!rules.is_empty() && engine.fire_all(&rules)).then_some(blocks);
        }
    }
}

fn sweep<A: Analysis>(analysis: &A, block: &mut Block, facts: &mut Facts<A::Fact>, rules: &mut Proposals) {
    let mut statements = std::mem::take(&mut block.statements);
    let mut exit = |facts: &mut Facts<A::Fact>, rules: &mut Proposals| {
        analysis.rewrite_exit(block, facts, rules);
        analysis.transfer_exit(block, facts);
    };
    if A::DIRECTION == Direction::Backward {
        exit(facts, rules);
        statements.reverse();
    }
    statements.retain_mut(|statement| {
        let stays = analysis.rewrite_statement(statement, facts, rules);
        if stays {
            analysis.transfer_statement(statement, facts);
        }
        stays
    });
    match A::DIRECTION {
        Direction::Forward => exit(facts, rules),
        Direction::Backward => statements.reverse(),
    }
    block.statements = statements;
}
