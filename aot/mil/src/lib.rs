//! MIL: strict blocks in which evaluation and allocation are explicit, and their translation to bytecode.

mod emit;
mod ir;
mod lower;
mod print;

pub use emit::{EmitError, emit};
pub use ir::Module;
pub use lower::lower;
