//! The primitives that a program uses.

use tadka_format::{Artifact, Instruction, Opcode, Primitive};

/// One for each instruction of the artifact that calls a primitive.
pub fn used_by(artifact: &Artifact) -> Vec<Primitive> {
    let (mut instruction, mut start) = (Instruction::new(Opcode::Fail), 0);
    let mut primitives = Vec::new();
    while let Some(end) = instruction.decode(artifact.tables().code, start) {
        primitives.extend(instruction.primitive());
        start = end;
    }
    primitives
}
