//! Fused instructions: one opcode for a run of two or three that often follow each other.
//!
//! The fused opcode stands in place of the first one, and every other byte of the run stays. So a machine may run the
//! whole with one dispatch, or take it for its first instruction, and a jump or a return may lead into the middle.

use crate::{Instruction, Opcode};

/// Hands the table to the macro `$receiver`. A row is `opcode First Second..;`. They are the runs that the benchmarks
/// execute most, with their near relatives.
#[macro_export]
macro_rules! with_fused_instructions {
    ($receiver:ident) => {
        $receiver! {
            0xa0 Eval Match1;
            0xa1 Eval Match2;
            0xa2 Eval Match3;
            0xa3 Eval Match2 Eval;
            0xa4 Eval Match2 TailEval;
            0xa5 Eval Match2 Thunk2;
            0xa6 Eval Switch;
            0xa7 Eval Eval;
            0xa8 Eval UnlessCell;
            0xa9 Eval Add;
            0xaa Eval Multiply;
            0xab Match2 Eval;
            0xac Match2 Eval Eval;
            0xad Match2 Eval Match2;
            0xae Match2 AddInteger Loop;
            0xaf Match2 Thunk3;
            0xb0 Construct1 Return;
            0xb1 Construct2 Return;
            0xb2 Construct3 Return;
            0xb3 ConstructMany Return;
            0xb4 Construct2 Construct2;
            0xb5 Construct2 Move Loop;
            0xb6 Thunk1 Construct2 Return;
            0xb7 Thunk2 Construct2 Return;
            0xb8 Thunk3 Construct2 Return;
            0xb9 Thunk1 Thunk1 Construct2;
            0xba Move Loop;
            0xbb Move2 Loop;
            0xbc AddInteger Loop;
            0xbd AddInteger Move Loop;
            0xbe AddInteger Call1;
            0xbf AddInteger Call2;
            0xc0 AddInteger Call3;
            0xc1 Add Return;
            0xc2 Multiply Add;
            0xc3 Mod IfIsNot;
            0xc4 LoadImmediate Rem IfIsNot;
            0xc5 MultiplyFloat AddFloat;
        }
    };
}

macro_rules! define_fused {
    ($($code:literal $($part:ident)+;)*) => {
        /// Each fused opcode, with the run that it stands for.
        pub const FUSED: &[(u8, &[Opcode])] = &[$(($code, &[$(Opcode::$part),+])),*];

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
    let (mut instruction, mut start) = (Instruction::new(Opcode::Fail), 0);
    let (mut starts, mut opcodes) = (Vec::new(), Vec::new());
    while let Some(end) = instruction.decode(code, start) {
        starts.push(std::mem::replace(&mut start, end));
        opcodes.push(instruction.opcode);
    }
    for (index, start) in starts.into_iter().enumerate() {
        let fitting = FUSED.iter().filter(|(_, run)| opcodes[index..].starts_with(run));
        if let Some(&(byte, _)) = fitting.max_by_key(|(_, run)| run.len()) {
            code[start] = byte;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_can_pass_through_each_run() {
        for &(byte, run) in FUSED {
            assert!(Opcode::ALL.iter().all(|&opcode| opcode as u8 != byte) && byte != 0x90 && byte < 0xf0);
            assert!(run[..run.len() - 1].iter().all(|&opcode| Instruction::new(opcode).falls_through()), "{run:?}");
        }
    }
}
