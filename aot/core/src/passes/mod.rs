//! The passes over the whole program, other than the simplifier. `pipeline.rs` has their order.

pub mod arity;
pub mod base_cases;
mod builder;
pub mod bundle;
pub mod constant_data;
pub mod constants;
mod convention;
pub mod decide;
pub mod demand;
pub mod duplicates;
mod float_out;
pub mod indexing;
pub mod invariants;
pub mod lift;
pub mod loops;
pub mod patterns;
pub mod relations;
pub mod representations;
pub mod separate;
mod shareable;
pub mod shared_lists;
pub mod sharing;
pub mod streams;
pub mod sums;
pub mod trees;
pub mod unbox;
pub mod unroll;
