//! The syntax of Core, and the walks over it.

mod bit_set;
mod digest;
mod expr;
mod places;
mod program;
mod shapes;
mod surroundings;
mod walk;

pub(crate) use bit_set::bit_set;
pub use digest::Digest;
pub use expr::{Alt, Atom, Case, Expr, Join, Label, Literal, Pattern};
pub use places::{Place, PlaceInfo, Places};
pub use program::{ConId, Constructor, DataType, Entry, FunId, Function, Program, Role, TypeId, Var, Variables};
pub use shapes::{Selection, is_applied_next, loops, loops_and_lets};
pub use surroundings::Surroundings;
