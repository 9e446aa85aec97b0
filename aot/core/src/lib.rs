//! Core: Curry as lazy, untyped A-normal form, with its analyses and rewrites.

mod expr;
mod program;

pub use dashu_int::IBig;
pub use expr::{Alt, Atom, Case, Expr, Join, Label, Literal, Pattern};
pub use program::{
    ConId, Constructor, DataType, Entry, FunId, Function, Place, PlaceInfo, Program, Role, TypeId, Var, Variables,
};
pub use tadka_format::{Builtin, Effect, Primitive, Rep, Returns};
