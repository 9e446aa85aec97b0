//! What the machine keeps beside the mapped artifact, so that a call is one lookup.

use crate::code::Pc;
use tadka_format::{Artifact, Rep, Selector, Tables};

pub(crate) struct Program<'run> {
    pub artifact: &'run Artifact,
    pub tables: Tables<'run>,
    entries: Box<[Pc]>,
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
        let functions = || (0..).map_while(|number| tables.function(number));
        let raw_fields = (0..).map_while(|number| tables.constructor(number)).map(|fields| {
            fields.iter().enumerate().filter(|&(_, rep)| rep == Rep::Float).map(|(index, _)| 1 << index).sum()
        });
        Program {
            artifact,
            tables,
            entries: functions().map(|function| Pc::entry(&tables, function.code.start)).collect(),
            arities: functions().map(|function| function.params.len() as u16).collect(),
            selectors: functions().map(|function| function.selector).collect(),
            raw_fields: raw_fields.collect(),
            largest_frame: functions().map(|function| function.registers).max().unwrap_or(0),
        }
    }

    /// The first instruction of a function that verified code, or an object that it made, names.
    #[inline(always)]
    pub fn entry(&self, function: u32) -> Pc {
        debug_assert!((function as usize) < self.entries.len());
        // SAFETY: the verifier checked each function's number against the table that `entries` was made from.
        unsafe { *self.entries.get_unchecked(function as usize) }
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
