//! The artifact format: all that the compiler and the machine must agree on.

#![deny(unsafe_code)]

mod artifact;
mod builder;
mod builtin;
mod container;
mod disassemble;
mod fused;
mod immediate;
mod instruction;
pub mod interface;
mod metadata;
mod operand;
mod places;
mod primitive;
mod rep;
mod table;
mod tables;
mod verify;

pub use artifact::{Artifact, LoadError};
pub use builder::{Builder, Constant, FunctionCode};
pub use builtin::Builtin;
pub use container::{MAGIC, VERSION};
pub use disassemble::disassemble;
pub use fused::{FUSED, Fused, fuse, fused_run};
pub use immediate::Immediate;
pub use instruction::Instruction;
pub use metadata::{DebugInfo, Names, Origin, SourcePlace};
pub use operand::{Count, Cursor, Demand, List, Live, Operand, OperandKind, Register, Site};
pub use places::{Caller, Location, Places, Waiting};
pub use primitive::{Access, Effect, Operands, Primitive};
pub use rep::{Rep, Returns};
pub use table::{Form, Opcode, operands};
pub use tables::{
    ConstantRow, FunctionRow, MAX_ARITY, MAX_RAW_FIELDS, MAX_REGISTERS, MAX_ROWS, NarrowingPattern, Patterns, Reps,
    Selector, Tables, Words, Yields,
};
