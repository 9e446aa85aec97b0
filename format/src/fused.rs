//! Fused instructions: one opcode for a run of two or three that often follow each other.
//!
//! The fused opcode stands in place of the first one, and every other byte of the run stays. So a machine may run the
//! whole with one dispatch, or take it for its first instruction, and a jump or a return may lead into the middle.

use crate::{Instruction, Opcode};

/// Hands the table to the macro `$receiver`. A row is `opcode [First Second..] since VERSION;`. They are the runs that
/// the benchmarks execute most, with their near relatives.
#[macro_export]
macro_rules! with_fused_instructions {
    ($receiver:ident) => {
        $receiver! {
            0xa0 [Eval Match1] since 1;
            0xa1 [Eval Match2] since 1;
            0xa2 [Eval Match3] since 1;
            0xa3 [Eval Match2 Eval] since 1;
            0xa4 [Eval Match2 TailEval] since 1;
            0xa5 [Eval Match2 Thunk2] since 1;
            0xa6 [Eval Switch] since 1;
            0xa7 [Eval Eval] since 1;
            0xa8 [Eval UnlessCell] since 1;
            0xa9 [Eval Add] since 1;
            0xaa [Eval Multiply] since 1;
            0xab [Match2 Eval] since 1;
            0xac [Match2 Eval Eval] since 1;
            0xad [Match2 Eval Match2] since 1;
            0xae [Match2 AddInteger Loop] since 1;
            0xaf [Match2 Thunk3] since 1;
            0xb0 [Construct1 Return] since 1;
            0xb1 [Construct2 Return] since 1;
            0xb2 [Construct3 Return] since 1;
            0xb3 [ConstructMany Return] since 1;
            0xb4 [Construct2 Construct2] since 1;
            0xb5 [Construct2 Move Loop] since 1;
            0xb6 [Thunk1 Construct2 Return] since 1;
            0xb7 [Thunk2 Construct2 Return] since 1;
            0xb8 [Thunk3 Construct2 Return] since 1;
            0xb9 [Thunk1 Thunk1 Construct2] since 1;
            0xba [Move Loop] since 1;
            0xbb [Move2 Loop] since 1;
            0xbc [AddInteger Loop] since 1;
            0xbd [AddInteger Move Loop] since 1;
            0xbe [AddInteger Call1] since 1;
            0xbf [AddInteger Call2] since 1;
            0xc0 [AddInteger Call3] since 1;
            0xc1 [Add Return] since 1;
            0xc2 [Multiply Add] since 1;
            0xc3 [Mod IfIsNot] since 1;
            0xc4 [LoadImmediate Rem IfIsNot] since 1;
            0xc5 [MultiplyFloat AddFloat] since 1;
            0xc6 [MatchValue Match2] since 2;
            0xc7 [MatchValue Match2 MatchValue] since 2;
            0xc8 [MatchValue MatchValue] since 2;
            0xc9 [Eval Match2 MatchValue] since 2;
        }
    };
}

/// A row of the table.
pub struct Fused {
    pub opcode: u8,
    pub run: &'static [Opcode],
    /// The first format version that has it.
    pub since: u32,
}

macro_rules! define_fused {
    ($($code:literal [$($part:ident)+] since $since:literal;)*) => {
        /// The whole table.
        pub const FUSED: &[Fused] = &[$(Fused { opcode: $code, run: &[$(Opcode::$part),+], since: $since }),*];

        /// The first format version that has an opcode, if it is a fused one.
        pub(crate) const fn fused_since(byte: u8) -> Option<u32> {
            match byte { $($code => Some($since),)* _ => None }
        }

        /// The run that a fused opcode stands for.
        #[inline]
        pub const fn fused_run(byte: u8) -> Option<&'static [Opcode]> {
            match byte { $($code => Some(&[$(Opcode::$part),+]),)* _ => None }
        }
    };
}

with_fused_instructions!(define_fused);

/// Gives each instruction of a function the opcode of the longest run that starts there.
pub fn fuse(code: &mut [u8]) {
    let mut instruction = Instruction::new(Opcode::Fail);
    let mut starts = Vec::new();
    let mut opcodes = Vec::new();
    let mut start = 0;
    while let Some(end) = instruction.decode(code, start) {
        starts.push(start);
        opcodes.push(instruction.opcode);
        start = end;
    }
    for (index, start) in starts.into_iter().enumerate() {
        let fitting = FUSED.iter().filter(|fused| opcodes[index..].starts_with(fused.run));
        if let Some(longest) = fitting.max_by_key(|fused| fused.run.len()) {
            code[start] = longest.opcode;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_can_pass_through_each_run() {
        for &Fused { opcode: byte, run, .. } in FUSED {
            assert!(Opcode::ALL.iter().all(|&opcode| opcode as u8 != byte) && byte != 0x90 && byte < 0xf0);
            assert!(run[..run.len() - 1].iter().all(|&opcode| Instruction::new(opcode).falls_through()), "{run:?}");
        }
    }
}
