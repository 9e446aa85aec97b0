//! A function's instructions, with where they jump and which registers they leave live.
//!
//! A register that a stack map names counts as used there, since the collector may read it.

use tadka_format::{Form, FunctionRow, Instruction, Opcode, OperandKind, Register, Tables};

/// A set of frame registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Set(u128);

impl Set {
    /// A function with more registers stays in the interpreter.
    pub const CAPACITY: usize = u128::BITS as usize;

    /// Only code that never runs can name a register beyond the capacity.
    pub fn of(registers: impl IntoIterator<Item = usize>) -> Set {
        Set(registers.into_iter().filter(|&index| index < Set::CAPACITY).fold(0, |bits, index| bits | 1 << index))
    }

    pub fn of_registers(registers: &[Register]) -> Set {
        Set::of(registers.iter().map(|register| usize::from(register.0)))
    }

    pub fn contains(self, index: usize) -> bool {
        index < Set::CAPACITY && self.0 >> index & 1 == 1
    }

    pub fn with(self, other: Set) -> Set {
        Set(self.0 | other.0)
    }

    pub fn without(self, other: Set) -> Set {
        Set(self.0 & !other.0)
    }

    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}

pub(super) struct Step {
    pub instruction: Instruction,
    /// Where it starts in the code section.
    pub offset: usize,
    /// The indexes of the steps that it may jump to.
    pub targets: Vec<usize>,
    pub writes: Set,
    /// What is live before it.
    pub live: Set,
    /// The registers that its site shows to the collector.
    pub mapped: Set,
    pub is_target: bool,
    /// If a loop starts here, the index of its last step.
    pub loop_end: Option<usize>,
}

impl Step {
    pub fn has_site(&self) -> bool {
        self.instruction.opcode.operands().contains(&OperandKind::Site)
    }
}

pub(super) struct Flow {
    pub steps: Vec<Step>,
}

impl Flow {
    /// A longer function stays in the interpreter. It is likely to be a table, which runs once.
    const MOST_BYTES: usize = 1 << 15;
    /// Loops that are nested deeper than this are not worth the passes that liveness would take.
    const MOST_PASSES: usize = 16;

    /// `None` if the function is not to be compiled.
    pub fn of(tables: &Tables<'_>, function: &FunctionRow<'_>) -> Option<Flow> {
        if function.registers > Set::CAPACITY || function.code.len() > Flow::MOST_BYTES {
            return None;
        }
        let (mut steps, mut offset) = (Vec::with_capacity(function.code.len() / 8), function.code.start);
        while offset < function.code.end {
            let mut instruction = Instruction::new(Opcode::Fail);
            let end = instruction.decode(tables.code, offset)?;
            steps.push(Flow::step(tables, instruction, offset)?);
            offset = end;
        }
        for index in 0..steps.len() {
            for position in 0..steps[index].instruction.targets.len() {
                let offset =
                    steps[index].offset.wrapping_add_signed(steps[index].instruction.targets[position] as isize);
                let target = steps.binary_search_by_key(&offset, |step| step.offset).ok()?;
                steps[index].targets.push(target);
                steps[target].is_target = true;
                if target <= index {
                    steps[target].loop_end = Some(index);
                }
            }
        }
        let mut flow = Flow { steps };
        let has_loops = flow.steps.iter().any(|step| step.loop_end.is_some());
        (0..Flow::MOST_PASSES).any(|_| !(flow.spread_liveness() && has_loops)).then_some(flow)
    }

    fn step(tables: &Tables<'_>, instruction: Instruction, offset: usize) -> Option<Step> {
        let named = |live| {
            let mut set = Set::default();
            tables.each_live(live, |index| set = set.with(Set::of([index]))).map(|()| set)
        };
        let (mapped, mut writes) = (named(instruction.site.live)?, Set::of_registers(&instruction.writes));
        let reads = Set::of_registers(&instruction.reads).with(Set::of_registers(&instruction.arguments));
        let live = reads.with(mapped).with(named(instruction.live)?);
        if matches!(instruction.opcode.form(), Form::Evaluate | Form::Call | Form::Apply) {
            writes = Set::of_registers(&[instruction.site.dst]);
            // A result is computed in its own register, so what that held must not be needed. The compiler sees to it.
            if mapped.contains(instruction.site.dst.0.into()) {
                return None;
            }
        }
        Some(Step { instruction, offset, targets: Vec::new(), writes, live, mapped, is_target: false, loop_end: None })
    }

    /// Tells whether anything changed.
    fn spread_liveness(&mut self) -> bool {
        let mut changed = false;
        for index in (0..self.steps.len()).rev() {
            let step = &self.steps[index];
            let before = step.live.with(self.live_after(index).without(step.writes));
            let live = step.targets.iter().fold(before, |live, &target| live.with(self.steps[target].live));
            changed |= live != step.live;
            self.steps[index].live = live;
        }
        changed
    }

    /// What is live if a step goes on to the next.
    #[inline(never)]
    pub fn live_after(&self, index: usize) -> Set {
        let next = self.steps.get(index + 1).filter(|_| self.steps[index].instruction.falls_through());
        next.map_or(Set::default(), |next| next.live)
    }

    /// What a frame must keep while it waits at a step's site.
    #[inline(never)]
    pub fn kept(&self, index: usize) -> Set {
        self.live_after(index).without(self.steps[index].writes).with(self.steps[index].mapped)
    }
}
