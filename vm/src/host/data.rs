//! What passes between the machine and its host: plain data, so that no host knows the heap.

use std::ffi::OsString;

/// An operand or a result of a primitive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    Unit,
    Bool(bool),
    Int(i64),
    Char(u32),
    Text(String),
    /// A path, an argument, a command or a part of the environment. Every string operand is one.
    Name(OsString),
    /// An empty string operand is an empty list too.
    List(Vec<Datum>),
    Pair(Box<Datum>, Box<Datum>),
    /// A byte string, or the UTF-8 of a `Text`.
    Bytes(Vec<u8>),
}

/// Why an operation gives no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// An `IOError` with this text.
    Raise(String),
    Exit(i32),
    /// Nothing reads standard output any more.
    ClosedOutput,
    /// This has reached its limit, such as "heap".
    Limit(&'static str),
    /// A result from outside would not fit in the heap.
    TooLarge,
    Interrupted,
    /// Another thread has ended the run.
    Cancelled,
    /// A function of the program that embeds the machine has panicked.
    HostPanic,
}

impl Stop {
    pub(crate) const HEAP_LIMIT: Stop = Stop::Limit("heap");
}

impl From<()> for Datum {
    fn from((): ()) -> Datum {
        Datum::Unit
    }
}

impl From<bool> for Datum {
    fn from(truth: bool) -> Datum {
        Datum::Bool(truth)
    }
}

impl From<i64> for Datum {
    fn from(number: i64) -> Datum {
        Datum::Int(number)
    }
}

impl From<String> for Datum {
    fn from(text: String) -> Datum {
        Datum::Text(text)
    }
}

impl From<OsString> for Datum {
    fn from(name: OsString) -> Datum {
        Datum::Name(name)
    }
}

impl<Item: Into<Datum>> From<Vec<Item>> for Datum {
    fn from(items: Vec<Item>) -> Datum {
        Datum::List(items.into_iter().map(Into::into).collect())
    }
}
