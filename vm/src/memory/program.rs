//! What the machine keeps beside the mapped artifact, so that a call is one lookup.

use super::{Pc, UNVERIFIED_OPCODE};
use tadka_format::{Artifact, LoadError, Rep, Selector, Tables};

pub(crate) struct Program<'run> {
    pub artifact: &'run Artifact,
    pub tables: Tables<'run>,
    /// Where a call of each function goes: to its bytecode, to its machine code, or to its byte of `unverified`.
    entries: Box<[Pc]>,
    unverified: Box<[u8]>,
    /// The offset of each function's bytecode. They ascend.
    starts: Box<[u32]>,
    arities: Box<[u16]>,
    selectors: Box<[Option<Selector>]>,
    /// For each constructor, a bit for each field that is a raw float.
    raw_fields: Box<[u32]>,
    /// The most registers of any function.
    pub largest_frame: usize,
}

impl<'run> Program<'run> {
    pub fn new(artifact: &'run Artifact) -> Program<'run> {
        let tables = artifact.tables();
        let raw_fields = (0..).map_while(|number| tables.constructor(number)).map(|fields| {
            fields.iter().enumerate().filter(|&(_, rep)| rep == Rep::Float).map(|(index, _)| 1 << index).sum()
        });
        let (count, mut largest_frame) = (tables.function_count(), 0);
        let unverified: Box<[u8]> = vec![UNVERIFIED_OPCODE; count].into();
        let (mut entries, mut starts) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (mut arities, mut selectors) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (number, function) in (0..).map_while(|number| Some((number, tables.function(number)?))) {
            entries.push(match artifact.is_verified(number) {
                true => Pc::entry(&tables, function.code.start),
                false => Pc::unverified(&unverified[number as usize]),
            });
            starts.push(function.code.start as u32);
            arities.push(function.params.len() as u16);
            selectors.push(function.selector);
            largest_frame = largest_frame.max(function.registers);
        }
        Program {
            artifact,
            tables,
            entries: entries.into(),
            unverified,
            starts: starts.into(),
            arities: arities.into(),
            selectors: selectors.into(),
            raw_fields: raw_fields.collect(),
            largest_frame,
        }
    }

    /// The first instruction of a function that verified code, or an object that it made, names.
    #[inline(always)]
    pub fn entry(&self, function: u32) -> Pc {
        debug_assert!((function as usize) < self.entries.len());
        // SAFETY: the verifier checked each function's number against the table that `entries` was made from.
        unsafe { *self.entries.get_unchecked(function as usize) }
    }

    /// From now on, calls of a function go to this code.
    #[inline]
    pub fn redirect(&mut self, function: u32, code: Pc) {
        self.entries[function as usize] = code;
    }

    /// From now on, calls of every function go to its byte of `unverified`.
    #[cfg(feature = "profile")]
    pub fn intercept_entries(&mut self) {
        self.entries = self.unverified.iter().map(Pc::unverified).collect();
    }

    /// The function whose byte of `unverified` this is.
    pub fn intercepted_function(&self, byte: Pc) -> u32 {
        (byte.address() - self.unverified.as_ptr().addr()) as u32
    }

    /// Verifies the function whose byte of `unverified` this is, and gives its first instruction.
    pub fn verify(&mut self, byte: Pc) -> Result<Pc, LoadError> {
        let function = self.intercepted_function(byte);
        self.artifact.verify_function(function)?;
        self.redirect(function, self.bytecode(function));
        Ok(self.entry(function))
    }

    /// Where a function's bytecode starts. It may not have been verified.
    pub fn bytecode(&self, function: u32) -> Pc {
        Pc::entry(&self.tables, self.starts[function as usize] as usize)
    }

    /// The function whose bytecode holds an instruction.
    pub fn function_at(&self, pc: Pc) -> u32 {
        let offset = pc.offset_in(&self.tables).unwrap_or(0);
        self.starts.partition_point(|&start| start as usize <= offset) as u32 - 1
    }

    #[inline(always)]
    pub fn selector(&self, function: u32) -> Option<Selector> {
        self.selectors.get(function as usize).copied().flatten()
    }

    #[inline(always)]
    pub fn raw_fields(&self, constructor: u32) -> u32 {
        self.raw_fields[constructor as usize]
    }

    #[inline(always)]
    pub fn arity(&self, function: u32) -> usize {
        self.arities[function as usize].into()
    }

    pub fn constructor_name(&self, constructor: u32) -> &'run str {
        &self.artifact.names().constructors[constructor as usize]
    }
}
