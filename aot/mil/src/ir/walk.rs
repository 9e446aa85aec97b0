//! Visiting and renumbering the parts of a function.

use super::{Block, BlockId, Constant, Exit, Function, Guard, OnUnbound, Operand, Operation, Statement, Temp};
use smallvec::SmallVec;
use tadka_core::{FunId, Rep, Returns};

impl Exit {
    pub fn for_each_successor_mut(&mut self, mut visit: impl FnMut(&mut BlockId)) {
        match self {
            Exit::Goto(target) => visit(target),
            Exit::Switch { arms, default } => arms.iter_mut().map(|(_, arm)| arm).chain(default).for_each(visit),
            Exit::Test { then: first, otherwise: second, .. }
            | Exit::Guard { then: first, otherwise: second, .. }
            | Exit::Choice { left: first, right: second } => {
                visit(first);
                visit(second);
            }
            _ => {}
        }
    }

    /// The function whose closure or thunk a guard looks for.
    pub fn tested_function(&self) -> Option<FunId> {
        match *self {
            Exit::Guard { guard: Guard::Closure(function) | Guard::Thunk(function), .. } => Some(function),
            _ => None,
        }
    }

    /// Whether no block of the function comes next.
    pub fn is_last(&self) -> bool {
        matches!(self, Exit::Return | Exit::ReturnFields | Exit::TailCall(_) | Exit::TailApply | Exit::Fail)
    }
}

impl Block {
    pub fn all_operands(&self) -> impl Iterator<Item = &Operand> {
        self.statements.iter().flat_map(|statement| &statement.operands).chain(&self.operands)
    }

    pub fn all_operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.statements.iter_mut().flat_map(|statement| &mut statement.operands).chain(&mut self.operands)
    }

    /// The parameters, and then the results of the statements.
    pub fn definitions(&self) -> impl Iterator<Item = Temp> {
        self.params.iter().chain(self.statements.iter().flat_map(|statement| &statement.results)).copied()
    }

    pub fn for_each_temp_mut(&mut self, mut visit: impl FnMut(&mut Temp)) {
        let results = self.statements.iter_mut().flat_map(|statement| &mut statement.results);
        self.params.iter_mut().chain(results).for_each(&mut visit);
        for operand in self.all_operands_mut() {
            if let Operand::Temp(temp) = operand {
                visit(temp);
            }
        }
    }

    pub fn set_exit(&mut self, exit: Exit, operands: Vec<Operand>) {
        self.exit = exit;
        self.operands = operands;
    }
}

impl Function {
    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    /// How many statements and exits it has.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| 1 + block.statements.len()).sum()
    }

    /// In a compact function, the blocks that go back to the head of a loop, in order and each with that head.
    pub fn back_edges(&self) -> Vec<(BlockId, BlockId)> {
        let edge = |id: BlockId| if let Exit::Goto(head) = self.block(id).exit { Some((id, head)) } else { None };
        self.block_ids().filter_map(edge).filter(|(id, head)| head <= id).collect()
    }

    /// For each block of a compact function, the head of the latest loop that it lies in.
    pub fn innermost_loops(&self) -> Vec<Option<BlockId>> {
        let (mut ends, mut open) = (vec![None; self.blocks.len()], Vec::new());
        self.back_edges().into_iter().for_each(|(end, head)| ends[head.index()] = Some(end));
        let heads = self.block_ids().map(|id| {
            open.extend(ends[id.index()].map(|end| (id, end)));
            while open.pop_if(|&mut (_, end)| end < id).is_some() {}
            open.last().map(|&(head, _)| head)
        });
        heads.collect()
    }

    pub fn reps_of(&self, temps: &[Temp]) -> Vec<Rep> {
        temps.iter().map(|temp| self.reps[temp.index()]).collect()
    }

    /// Makes each evaluation and call wait for a variable if its result has been declared evaluated.
    pub fn demand_values(&mut self) {
        for statement in self.blocks.iter_mut().flat_map(|block| &mut block.statements) {
            if let Operation::Eval(demand @ OnUnbound::Lax) | Operation::Call(_, demand @ OnUnbound::Lax) =
                &mut statement.operation
                && self.reps[statement.results[0].index()] == Rep::Evaluated
            {
                *demand = OnUnbound::Rigid;
            }
        }
    }

    pub fn result_count(&self) -> usize {
        if let Returns::Fields(reps) = &self.returns { reps.len() } else { 1 }
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.iter().flat_map(|block| &block.statements)
    }

    /// How often each temporary is an operand.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.reps.len()];
        let temps = self.blocks.iter().flat_map(Block::all_operands).filter_map(Operand::as_temp);
        temps.for_each(|temp| counts[temp.index()] += 1);
        counts
    }

    /// The blocks that lead to each block, once for each edge.
    pub fn predecessors(&self) -> Vec<SmallVec<[BlockId; 4]>> {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for id in self.block_ids() {
            for next in self.block(id).exit.successors() {
                predecessors[next.index()].push(id);
            }
        }
        predecessors
    }

    pub fn for_each_function_mut(&mut self, mut visit: impl FnMut(&mut FunId)) {
        for block in &mut self.blocks {
            for statement in &mut block.statements {
                if let Operation::Call(callee, _)
                | Operation::Closure(callee)
                | Operation::Thunk(callee)
                | Operation::Cached(callee) = &mut statement.operation
                {
                    visit(callee);
                }
            }
            if let Exit::TailCall(callee) | Exit::Guard { guard: Guard::Closure(callee) | Guard::Thunk(callee), .. } =
                &mut block.exit
            {
                visit(callee);
            }
            for operand in block.all_operands_mut() {
                if let Operand::Constant(Constant::Function(callee)) = operand {
                    visit(callee);
                }
            }
        }
    }

    /// Drops the blocks that cannot be reached, and numbers the others by [`Function::order`]. Temporaries are numbered
    /// as they are defined, so two functions that are equal but for names become equal.
    pub fn compact(&mut self) {
        let order = self.order();
        let (mut block_numbers, mut temp_numbers) = (vec![0; self.blocks.len()], vec![0; self.reps.len()]);
        let mut reps = Vec::with_capacity(self.reps.len());
        for (number, id) in (0..).zip(&order) {
            block_numbers[id.index()] = number;
            for temp in self.block(*id).definitions() {
                temp_numbers[temp.index()] = reps.len() as u32;
                reps.push(self.reps[temp.index()]);
            }
        }
        if !order.iter().copied().eq(self.block_ids()) {
            let mut old: Vec<Option<Block>> = self.blocks.drain(..).map(Some).collect();
            self.blocks.extend(order.iter().filter_map(|id| old[id.index()].take()));
        }
        self.reps = reps;
        for block in &mut self.blocks {
            block.for_each_temp_mut(|temp| temp.0 = temp_numbers[temp.index()]);
            block.exit.for_each_successor_mut(|next| next.0 = block_numbers[next.index()]);
        }
    }
}
