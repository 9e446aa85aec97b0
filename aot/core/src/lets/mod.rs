//! Moving and regrouping the `let`s of one function, between the simplifier's walks.

mod float_in;
mod split_groups;

pub use float_in::float_in;
pub use split_groups::split_groups;
