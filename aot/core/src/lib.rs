//! Core: Curry as lazy, untyped A-normal form, with its analyses and rewrites.
//!
//! The modules lie on floors, and each uses only those below it. `tests/floors.rs` in the root package lists them.

#![forbid(unsafe_code)]

mod check;
mod effects;
mod engine;
mod fuse;
pub mod graph;
mod ir;
mod lets;
mod outline;
mod passes;
mod pipeline;
mod rename;
mod selectors;
mod simplify;
pub mod text;
mod workspace;

pub use check::{CheckError, check};
pub use dashu_int::IBig;
pub use engine::{Engine, Options, PASSES, Pass, Rewrite, Rule, RuleCounts};
pub use ir::{
    Alt, Atom, Case, ConId, Constructor, DataType, Digest, Entry, Expr, FunId, Function, Join, Label, Literal, Pattern,
    Place, PlaceInfo, Places, Program, Role, Selection, Surroundings, TypeId, Var, Variables,
};
pub use pipeline::{optimize, optimize_until};
pub use tadka_format::{Builtin, Effect, Primitive, Rep, Returns, interface};
