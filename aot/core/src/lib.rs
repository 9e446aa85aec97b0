//! Core: Curry as lazy, untyped A-normal form, with its analyses and rewrites.

mod check;
mod effects;
mod engine;
mod expr;
mod graph;
mod passes;
mod program;
mod rename;
mod selectors;
mod simplify;
pub mod text;
mod walk;

pub use check::{CheckError, check};
pub use dashu_int::IBig;
pub use engine::{Engine, Options, PASSES, Pass, Rule, RuleCounts};
pub use expr::{Alt, Atom, Case, Expr, Join, Label, Literal, Pattern};
pub use passes::optimize;
pub use program::{
    ConId, Constructor, DataType, Entry, FunId, Function, Place, PlaceInfo, Program, Role, TypeId, Var, Variables,
};
pub use tadka_format::{Builtin, Effect, Primitive, Rep, Returns};
