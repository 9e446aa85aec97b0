//! The register allocator.
//!
//! Frame register `i` has machine register `i` of each class to itself, as far as they go. The compiler gives out low
//! registers first and passes arguments in them, so they arrive where the callee wants them. What is left to track is
//! where each value is now: in its machine register, in the frame, in both, or nowhere yet because it is a constant.

use super::assembler::{Address, Assembler, FLOAT_SCRATCH, FRAME, FloatReg, MAPPED, MacroAssembler, Reg, SCRATCH};
use super::bounds::Bounds;
use super::flow::Set;
use crate::memory::WORD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Location {
    Word(Reg),
    Float(FloatReg),
    Memory(Address),
    Constant(i64),
}

/// The address of a word of the running frame.
pub(super) fn frame_word(index: impl TryInto<i32>) -> Address {
    Address(FRAME, index.try_into().unwrap_or(0) * WORD as i32)
}

/// The machine register of a frame register, for a raw float or for a value.
pub(super) fn own_register(index: usize, raw: bool) -> Option<Location> {
    match raw {
        true => (index < FLOAT_SCRATCH[0].0.into()).then_some(Location::Float(FloatReg(index as u8))),
        false => MAPPED.get(index).copied().map(Location::Word),
    }
}

/// What is known of one frame register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    /// Its own machine register or a constant.
    pub copy: Option<Location>,
    pub in_frame: bool,
    /// It is an integer of 63 bits.
    pub small: bool,
    /// They say more than [`Bounds::ANY`] only of such an integer.
    pub bounds: Bounds,
    /// It is a raw float.
    pub raw: bool,
}

impl Slot {
    pub const IN_FRAME: Slot = Slot { copy: None, in_frame: true, small: false, bounds: Bounds::ANY, raw: false };

    /// A word that has just been put where frame register `index` is best kept.
    pub fn fresh(index: usize, raw: bool) -> Slot {
        let copy = own_register(index, raw);
        Slot { copy, in_frame: copy.is_none(), raw, ..Slot::IN_FRAME }
    }

    pub fn constant(bits: i64, raw: bool) -> Slot {
        let small = !raw && bits & 1 == 1;
        let bounds = if small { Bounds::only(bits >> 1) } else { Bounds::ANY };
        Slot { copy: Some(Location::Constant(bits)), in_frame: false, small, bounds, raw }
    }

    pub fn location(self, index: usize) -> Location {
        self.copy.unwrap_or(Location::Memory(frame_word(index)))
    }

    /// What two paths can both be brought to with the least work.
    fn meet(self, other: Slot, index: usize) -> Slot {
        let (small, in_frame) = (self.small && other.small, self.in_frame && other.in_frame);
        let bounds = self.bounds.hull(other.bounds);
        match self.copy == other.copy {
            true if in_frame || self.copy.is_some() => Slot { in_frame, small, bounds, ..self },
            _ if in_frame => Slot { copy: None, small, bounds, ..self },
            _ => Slot { small, bounds, ..Slot::fresh(index, self.raw) },
        }
    }
}

/// Where every value is at one point of the code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Registers {
    pub slots: Vec<Slot>,
    /// The bytes below the bump pointer that the allocations which come next will fill.
    pub reserved: i32,
}

impl Registers {
    pub fn in_frame(count: usize) -> Registers {
        Registers { slots: vec![Slot::IN_FRAME; count], reserved: 0 }
    }

    #[inline(never)]
    pub fn location(&self, index: usize) -> Location {
        self.slots[index].location(index)
    }

    pub fn meet(&mut self, other: &Registers, live: Set) {
        live.iter().for_each(|index| self.slots[index] = self.slots[index].meet(other.slots[index], index));
    }

    /// The moves that lead from here to `goal`, each as its destination and its source.
    pub fn moves_to(&self, goal: &Registers, live: Set) -> Vec<(Location, Location)> {
        let mut moves = Vec::new();
        for index in live.iter() {
            let (now, wanted) = (self.slots[index], goal.slots[index]);
            if wanted.in_frame && !now.in_frame {
                moves.push((Location::Memory(frame_word(index)), now.location(index)));
            }
            moves.extend(wanted.copy.filter(|_| wanted.copy != now.copy).map(|copy| (copy, now.location(index))));
        }
        moves
    }

    /// Makes sure that the frame holds these registers.
    #[inline(never)]
    pub fn spill(&mut self, assembler: &mut Assembler, registers: Set) {
        for index in registers.iter() {
            if !std::mem::replace(&mut self.slots[index].in_frame, true) {
                transfer(assembler, Location::Memory(frame_word(index)), self.location(index));
            }
        }
    }

    /// Forgets what the machine registers held.
    pub fn clobber(&mut self) {
        for slot in self.slots.iter_mut().filter(|slot| !matches!(slot.copy, Some(Location::Constant(_)))) {
            (slot.copy, slot.in_frame) = (None, true);
        }
    }
}

/// Copies one word. It may use the first scratch register.
pub(super) fn transfer(assembler: &mut Assembler, to: Location, from: Location) {
    use Location::{Constant, Float, Memory, Word};
    match (to, from) {
        _ if to == from => {}
        (Word(dst), Word(src)) => assembler.set(dst, src),
        (Word(dst), Float(src)) => assembler.float_to_bits(dst, src),
        (Word(dst), Memory(src)) => assembler.set(dst, src),
        (Word(dst), Constant(bits)) => assembler.set(dst, bits),
        (Float(dst), Word(src)) => assembler.float_from_bits(dst, src),
        (Float(dst), Float(src)) => assembler.float_move(dst, src),
        (Float(dst), Memory(src)) => assembler.float_load(dst, src),
        (Memory(dst), Word(src)) => assembler.store(dst, src),
        (Memory(dst), Float(src)) => assembler.float_store(dst, src),
        (Memory(dst), Constant(bits)) if i32::try_from(bits).is_ok() => assembler.store(dst, bits),
        (Constant(_), _) => unreachable!("a constant is never a destination"),
        _ => {
            transfer(assembler, Word(SCRATCH[0]), from);
            transfer(assembler, to, Word(SCRATCH[0]));
        }
    }
}

/// Makes moves with distinct destinations as if all at once. It may use the first and the third scratch register.
pub(super) fn shuffle(assembler: &mut Assembler, mut moves: Vec<(Location, Location)>) {
    let destroys = |to: Location, from: Location| match (to, from) {
        (Location::Word(register), Location::Memory(Address(base, _))) => register == base,
        _ => to == from,
    };
    moves.retain(|(to, from)| to != from);
    while !moves.is_empty() {
        let is_free = |&index: &usize| {
            moves.iter().enumerate().all(|(other, &(_, from))| other == index || !destroys(moves[index].0, from))
        };
        if let Some(free) = (0..moves.len()).find(is_free) {
            let (to, from) = moves.remove(free);
            transfer(assembler, to, from);
        } else {
            // All that is left is cycles. Setting one source aside opens one.
            let aside = Location::Word(SCRATCH[2]);
            transfer(assembler, aside, std::mem::replace(&mut moves[0].1, aside));
        }
    }
}
