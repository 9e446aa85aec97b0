//! Which temporaries are needed where.

use crate::ir::{BlockId, Exit, Function, Operand, Temp};

pub(super) struct Liveness {
    /// For each block, the temporaries that it or a later block uses, and that are defined before it.
    pub live_in: Vec<Vec<Temp>>,
    pub is_used: Vec<bool>,
    /// For a temporary that a jump passes on, the parameter that takes it.
    pub passed_to: Vec<Option<Temp>>,
}

impl Liveness {
    /// Walks back from each use to the definition, so the work is the size of the answer.
    pub fn of(function: &Function, order: &[BlockId]) -> Liveness {
        let temps = function.reps.len();
        let (mut home, mut passed_to) = (vec![BlockId::ENTRY; temps], vec![None; temps]);
        let (mut predecessors, mut uses) = (vec![Vec::new(); function.blocks.len()], Vec::new());
        for &id in order {
            let block = function.block(id);
            let results = block.statements.iter().flat_map(|statement| &statement.results);
            block.params.iter().chain(results).for_each(|temp| home[temp.index()] = id);
            let operands = block.statements.iter().flat_map(|statement| &statement.operands).chain(&block.operands);
            uses.extend(operands.filter_map(Operand::as_temp).map(|temp| (temp, id)));
            for next in block.exit.successors() {
                predecessors[next.index()].push(id);
            }
            if let Exit::Goto(target) = block.exit {
                for (operand, &param) in block.operands.iter().zip(&function.block(target).params) {
                    if let Some(temp) = operand.as_temp() {
                        passed_to[temp.index()] = Some(param);
                    }
                }
            }
        }
        uses.sort_unstable();
        let (mut live_in, mut is_used) = (vec![Vec::new(); function.blocks.len()], vec![false; temps]);
        let mut work = Vec::new();
        for (temp, user) in uses {
            is_used[temp.index()] = true;
            work.push(user);
            while let Some(block) = work.pop() {
                let live: &mut Vec<Temp> = &mut live_in[block.index()];
                if block != home[temp.index()] && live.last() != Some(&temp) {
                    live.push(temp);
                    work.extend(&predecessors[block.index()]);
                }
            }
        }
        Liveness { live_in, is_used, passed_to }
    }

    /// For each statement of a block, the operands that nothing after it needs.
    pub fn last_uses(&self, function: &Function, id: BlockId) -> Vec<Vec<Temp>> {
        let block = function.block(id);
        let later = block.exit.successors().into_iter().flat_map(|next| self.live_in[next.index()].iter().copied());
        let mut needed: rustc_hash::FxHashSet<Temp> =
            later.chain(block.operands.iter().filter_map(Operand::as_temp)).collect();
        let backwards = block.statements.iter().rev().map(|statement| {
            statement.operands.iter().filter_map(Operand::as_temp).filter(|&temp| needed.insert(temp)).collect()
        });
        let mut last_uses: Vec<_> = backwards.collect();
        last_uses.reverse();
        last_uses
    }
}
