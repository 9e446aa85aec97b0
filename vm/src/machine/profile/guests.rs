//! The code of thunks and closures that runs inside another function.
//!
//! # Note [Guests]
//! The optimizer may test for a thunk or a closure of a known function, the *guest*, and then run a copy of that function's code.
//! A copy of the user's code has its own lines. One of the library's has none, and its work belongs to whoever made the object.
//! So a test that succeeds goes on in a variant of the activation, in which that code has the object's context.

use super::contexts::Context;
use crate::memory::{Pc, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use tadka_format::{Form, Instruction, Opcode};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Guest {
    pub function: u32,
    pub context: Context,
}

/// A line of the library, by the address of its file's name.
type LibraryLine = (usize, u32);

#[derive(Default)]
pub(super) struct GuestCode {
    /// For each function, the lines of the library that it runs for no line of the user's.
    lines: FxHashMap<u32, FxHashSet<LibraryLine>>,
}

fn innermost_line(program: &Program<'_>, offset: usize) -> Option<LibraryLine> {
    let place = program.artifact.places().chain(offset).next().filter(|place| place.library)?;
    Some((place.file.as_ptr().addr(), place.line))
}

impl GuestCode {
    fn lines(&mut self, program: &Program<'_>, function: u32) -> &FxHashSet<LibraryLine> {
        self.lines.entry(function).or_insert_with(|| {
            let code = program.tables.function(function).map_or(0..0, |row| row.code);
            let mut instruction = Instruction::new(Opcode::Fail);
            let next = |&offset: &usize| instruction.decode(program.tables.code, offset).filter(|&end| end < code.end);
            let is_anonymous = |&offset: &usize| program.artifact.places().chain(offset).all(|place| place.library);
            let offsets = std::iter::successors(Some(code.start), next).filter(is_anonymous);
            offsets.filter_map(|offset| innermost_line(program, offset)).collect()
        })
    }

    /// Whether a function has any code that needs its object's context.
    pub fn has_any(&mut self, program: &Program<'_>, function: u32) -> bool {
        !self.lines(program, function).is_empty()
    }

    /// Whether the instruction at `pc` is a copy of such code of a function, or calls it.
    pub fn holds(&mut self, program: &Program<'_>, function: u32, pc: Pc) -> bool {
        let (offset, mut instruction) = (pc.offset_in(&program.tables).unwrap_or(0), Instruction::new(Opcode::Fail));
        instruction.decode(program.tables.code, offset);
        let is_call = matches!(instruction.opcode.form(), Form::Call | Form::TailCall);
        (is_call && instruction.number as u32 == function)
            || innermost_line(program, offset).is_some_and(|line| self.lines(program, function).contains(&line))
    }
}
