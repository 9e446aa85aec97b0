//! Tadka's C interface. `include/tadka.h` says what each function does, and what its caller must keep to.

#![allow(clippy::missing_safety_doc, reason = "the header has the contracts")]

mod answers;
mod options;
mod program;
mod status;
