//! Register allocation. A temporary keeps one register, the lowest that is free where it is defined.
//!
//! Blocks are visited after their dominators, so whatever is live has its register already. Low registers keep the
//! frames that wait on the stack small.

use crate::ir::Temp;
use tadka_core::Rep;
use tadka_format::Register;

/// A set of registers.
#[derive(Clone, Default)]
struct Set(Vec<u64>);

impl Set {
    fn contains(&self, register: usize) -> bool {
        self.0.get(register / 64).is_some_and(|bits| bits >> (register % 64) & 1 == 1)
    }

    fn put(&mut self, register: usize, member: bool) {
        self.0.resize(self.0.len().max(register / 64 + 1), 0);
        let bits = &mut self.0[register / 64];
        *bits = *bits & !(1 << (register % 64)) | u64::from(member) << (register % 64);
    }

    fn lowest_absent(&self) -> usize {
        let full = self.0.iter().take_while(|&&bits| bits == u64::MAX).count();
        full * 64 + self.0.get(full).map_or(0, |bits| bits.trailing_ones() as usize)
    }

    /// One more than the highest member.
    fn end(&self) -> usize {
        self.0
            .iter()
            .rposition(|&bits| bits != 0)
            .map_or(0, |last| last * 64 + 64 - self.0[last].leading_zeros() as usize)
    }
}

pub(super) struct Registers<'function> {
    reps: &'function [Rep],
    assigned: Vec<Option<usize>>,
    occupied: Set,
    /// Those of the occupied that hold values, and not raw floats.
    values: Set,
    count: usize,
}

impl<'function> Registers<'function> {
    pub fn new(reps: &'function [Rep], params: &[Temp]) -> Self {
        let mut assigned = vec![None; reps.len()];
        params.iter().enumerate().for_each(|(index, param)| assigned[param.index()] = Some(index));
        Registers { reps, assigned, occupied: Set::default(), values: Set::default(), count: params.len() }
    }

    /// How many registers the function needs.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_assigned(&self, temp: Temp) -> bool {
        self.assigned[temp.index()].is_some()
    }

    pub fn of(&self, temp: Temp) -> Register {
        Register(self.assigned[temp.index()].expect("a definition comes before its uses") as u16)
    }

    /// Starts again with only these temporaries live.
    pub fn reset(&mut self, live: impl IntoIterator<Item = Temp>) {
        self.occupied = Set::default();
        self.values = Set::default();
        for temp in live {
            self.mark(temp, true);
        }
    }

    fn mark(&mut self, temp: Temp, live: bool) {
        if let Some(register) = self.assigned[temp.index()] {
            self.occupied.put(register, live);
            self.values.put(register, live && self.reps[temp.index()] != Rep::Float);
        }
    }

    pub fn release(&mut self, temp: Temp) {
        self.mark(temp, false);
    }

    /// Gives a temporary its register: that of `like` if it is free, which saves a move.
    pub fn define(&mut self, temp: Temp, like: Option<Temp>) -> Register {
        let wanted =
            like.and_then(|like| self.assigned[like.index()]).filter(|&register| !self.occupied.contains(register));
        let register = wanted.unwrap_or_else(|| self.occupied.lowest_absent());
        self.assigned[temp.index()] = Some(register);
        self.count = self.count.max(register + 1);
        self.mark(temp, true);
        self.of(temp)
    }

    /// Whether the register of a temporary holds nothing that is live.
    pub fn is_vacant(&self, temp: Temp) -> bool {
        self.assigned[temp.index()].is_some_and(|register| !self.occupied.contains(register))
    }

    /// A register for a word that nothing reads.
    pub fn vacant(&mut self) -> Register {
        let register = self.occupied.lowest_absent();
        self.count = self.count.max(register + 1);
        Register(register as u16)
    }

    /// A register that no temporary has had so far.
    pub fn unused(&mut self) -> Register {
        self.count += 1;
        Register((self.count - 1) as u16)
    }

    /// The size of a waiting frame that keeps all that is live, with its return word.
    pub fn frame_size(&self) -> u16 {
        (self.occupied.end() + 1) as u16
    }

    /// The live registers that the collector must see.
    pub fn values(&self) -> impl Iterator<Item = Register> {
        (0..self.values.end())
            .filter(|&register| self.values.contains(register))
            .map(|register| Register(register as u16))
    }
}
