//! Core: Curry as lazy, untyped A-normal form, with its analyses and rewrites.

mod check;
mod effects;
mod engine;
mod expr;
mod graph;
mod passes;
mod program;
mod rename;
mod simplify;
mod text;
mod walk;

pub use check::{CheckError, check};
pub use dashu_int::IBig;
pub use engine::{Options, PASSES, RuleCounts};
pub use expr::{Alt, Atom, Case, Expr, Join, Label, Literal, Pattern};
pub use passes::optimize;
pub use program::{
    ConId, Constructor, DataType, Entry, FunId, Function, Place, PlaceInfo, Program, Role, TypeId, Var, Variables,
};
pub use tadka_format::{Builtin, Effect, Primitive, Rep, Returns};
pub use text::ParseError;
