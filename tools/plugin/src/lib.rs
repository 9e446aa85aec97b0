//! Terms and host functions as `tadka.h` declares them, and the loading of plugins. The C library is built on the same.
//!
//! All that crosses is plain data, which the receiver copies. So a plugin links to nothing, and frees nothing of ours.

mod function;
#[cfg(any(unix, windows))]
mod loading;
pub mod pointers;
mod term;

pub use function::{CFunction, ForeignFunction};
#[cfg(any(unix, windows))]
pub use loading::load;
pub use term::{CTerm, LentTerms, read_terms};
