//! The artifact format: all that the compiler and the machine must agree on.

mod builtin;
mod primitive;
mod rep;

pub use builtin::Builtin;
pub use primitive::{Effect, Primitive};
pub use rep::{Rep, Returns};
