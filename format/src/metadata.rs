//! Metadata: flat bincode records that running code does not need.
//!
//! Their fields are known by position, so a record that has been released never changes. New facts go into a new record.

use crate::Builtin;
use bincode::{Decode, Encode};
use std::collections::HashMap;

/// What printing an answer needs. It survives stripping.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Names {
    /// The function where a run starts. It has no parameters, and gives a list: the answer, then each of `variables`.
    pub entry: u32,
    /// Whether the entry runs an `IO` action.
    pub is_action: bool,
    /// Whether the program can start an inner search.
    pub has_searches: bool,
    /// Whether the entry asks an embedding program which function to call.
    pub has_exports: bool,
    /// The names after `where ... free`.
    pub variables: Vec<String>,
    /// The name of the main module.
    pub module: String,
    /// The name of each constructor.
    pub constructors: Vec<String>,
    /// For each run of constructors that one module declares, the number of the first and the module's name.
    pub modules: Vec<(u32, String)>,
}

impl Names {
    /// The module that declares a constructor.
    pub fn module_of(&self, constructor: usize) -> Option<&str> {
        let runs = &self.modules[..self.modules.partition_point(|(first, _)| *first as usize <= constructor)];
        runs.last().map(|(_, module)| module.as_str())
    }

    /// The numbers of the constructors that have each name.
    pub(crate) fn constructors_by_name(&self) -> HashMap<String, Vec<u32>> {
        let mut numbers = HashMap::<_, Vec<_>>::new();
        for (number, name) in (0..).zip(&self.constructors).filter(|&(number, _)| number != Builtin::Done as u32) {
            numbers.entry(name.clone()).or_default().push(number);
        }
        numbers
    }
}

/// What messages and listings need. Stripping removes it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct DebugInfo {
    /// The name of each function.
    pub functions: Vec<String>,
    /// The names that places refer to.
    pub strings: Vec<String>,
    pub places: Vec<SourcePlace>,
    /// A place for each run of instructions: the distance from the start of the run before, and an index of `places`.
    pub runs: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct SourcePlace {
    /// An index of [`DebugInfo::strings`].
    pub file: u32,
    /// An index of [`DebugInfo::strings`].
    pub function: u32,
    /// Counted from 1. Code with no place has line 0.
    pub line: u32,
    /// Whether the place is in the base library.
    pub library: bool,
}

/// More about a row of [`DebugInfo::places`]. A list of these follows that record, in all but the oldest artifacts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Origin {
    /// An index of [`DebugInfo::strings`].
    pub module: u32,
    /// For code that was inlined, how many rows back the place of its call is. Otherwise 0.
    pub caller: u32,
    /// Whether a program cannot name the function: it is private to the library, or generated.
    pub helper: bool,
    /// Whether more than one rule of the function can apply to the same arguments.
    pub overlaps: bool,
}

/// The most memory that one record may ask for. Without a limit, a few bytes could ask for more than there is.
const LIMIT: usize = 1 << 28;

pub(crate) fn encode(record: &impl Encode) -> Option<Vec<u8>> {
    bincode::encode_to_vec(record, bincode::config::standard()).ok()
}

pub(crate) fn decode<T: Decode<()>>(bytes: &[u8]) -> Option<T> {
    decode_first(bytes).map(|(record, _)| record)
}

/// A record, and the bytes that follow it.
pub(crate) fn decode_first<T: Decode<()>>(bytes: &[u8]) -> Option<(T, &[u8])> {
    let (record, size) = bincode::decode_from_slice(bytes, bincode::config::standard().with_limit::<LIMIT>()).ok()?;
    Some((record, &bytes[size..]))
}
