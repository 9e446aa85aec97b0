//! Values, objects, frames and positions in code. No other room can turn a number into one of them without `unsafe`.
//!
//! # Note [What the accessors rest on]
//! An [`Object`] is made by allocating, or from a [`Value`] with a pointer's tag. A `Value` is made by a constructor that
//! gives no pointer, from an object, or by reading a place that holds one. Raw floats and the machine's own numbers travel
//! as [`Word`]s, which lead nowhere.
//!
//! Reading a register or a field checks neither its index nor what it holds, since the verifier has: it keeps each register
//! inside its frame, and shows that the program reads only such values as the collector has kept. The machine's own code
//! takes each index from an object's kind or header, which a build with assertions checks. It collects only at polls, where
//! it holds no object of its own, so an object is valid until the next poll.

mod arrays;
mod bitmap;
mod code;
mod foundation;
mod frame;
mod header;
mod heap;
mod kinds;
mod large;
mod object;
mod parcel;
mod program;
#[cfg(feature = "profile")]
mod relay;
mod roots;
pub(crate) mod scan;
mod space;
mod stack;
mod table;
mod thread;
mod value;
mod word;

pub(crate) use arrays::{Element, Slice, Sort, Span};
pub(crate) use bitmap::{Bitmap, Slide};
#[cfg(any(native_tier, feature = "profile"))]
pub(crate) use code::NATIVE_OPCODE;
#[cfg(native_tier)]
pub(crate) use code::NO_BYTECODE;
pub(crate) use code::{Pc, ReturnWord, SystemFrame, UNVERIFIED_OPCODE};
pub(crate) use foundation::Foundation;
pub(crate) use frame::{Barrier, Frame, Scratch, Update};
pub(crate) use header::Header;
pub(crate) use heap::{CONS_WORDS, Heap, LEAST_NURSERY, LEAST_OLD, MOST_NURSERY, OldSpace};
pub(crate) use kinds::{Kind, Shape, Sharing, Tag, no_cell};
pub(crate) use large::{Card, LargeSpace};
pub(crate) use object::Object;
pub(crate) use parcel::Parcel;
pub(crate) use program::Program;
#[cfg(feature = "profile")]
pub(crate) use relay::Relay;
pub(crate) use roots::Roots;
pub(crate) use space::{Bump, Cursor, OutOfMemory, Space, WORD};
pub(crate) use stack::Stack;
pub(crate) use table::Table;
pub(crate) use thread::Thread;
pub(crate) use value::Value;
pub(crate) use word::Word;
