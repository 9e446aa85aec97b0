//! What a comparison of small integers shows of their bounds.

use super::{Lowering, index};
use crate::native::bounds::Bounds;
use crate::native::registers::Registers;
use crate::native::template::{Comparison, Test};

/// An operand: a frame register, or a number in the instruction.
#[derive(Clone, Copy)]
enum Side {
    Register(usize),
    Number(i64),
}

impl Side {
    fn bounds(self, registers: &Registers) -> Bounds {
        match self {
            Side::Register(index) => registers.slots[index].bounds,
            Side::Number(number) => Bounds::only(number),
        }
    }

    fn restrict(self, registers: &mut Registers, bounds: Bounds) {
        if let Side::Register(index) = self {
            registers.slots[index].bounds = registers.slots[index].bounds.within(bounds);
        }
    }
}

/// Records that `low + gap <= high`.
fn learn_order(registers: &mut Registers, low: Side, gap: i64, high: Side) {
    let (least, most) = (low.bounds(registers).least + gap, high.bounds(registers).most - gap);
    low.restrict(registers, Bounds { most, ..Bounds::ANY });
    high.restrict(registers, Bounds { least, ..Bounds::ANY });
}

impl Lowering<'_> {
    pub(super) fn compare_integers(&mut self, comparison: Comparison) {
        if self.compare_any_integers(comparison) {
            return;
        }
        self.test(Test::Integers(comparison));
        let instruction = &self.step().instruction;
        let lhs = Side::Register(index(instruction.reads[0]));
        let rhs = instruction.reads.get(1).map_or(Side::Number(instruction.number), |&rhs| Side::Register(index(rhs)));
        // The jump is taken if `low + gap <= high`.
        let (low, gap, high) = match comparison {
            Comparison::Equal | Comparison::Unequal => return,
            Comparison::Less | Comparison::Below => (lhs, 1, rhs),
            Comparison::AtMost => (lhs, 0, rhs),
            Comparison::NotBelow => (rhs, 0, lhs),
        };
        if let Some((_, taken)) = self.edges[self.flow.steps[self.at].targets[0]].last_mut() {
            learn_order(taken, low, gap, high);
        }
        learn_order(&mut self.registers, high, 1 - gap, low);
    }
}
