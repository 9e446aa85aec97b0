//! MIL: strict blocks in which evaluation and allocation are explicit, and their translation to bytecode.

#![forbid(unsafe_code)]

mod check;
mod emit;
mod ir;
mod lower;
mod passes;
mod text;

pub use check::{CheckError, check};
pub use emit::{EmitError, emit};
pub use ir::Module;
pub use lower::lower;
pub use passes::{optimize, separate_call_sites};
pub use text::parse;
