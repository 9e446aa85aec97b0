//! Interned names.
//!
//! The table only grows, and a symbol hashes and sorts by its text. So no result depends on what else the process has
//! compiled.

use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A name that is cheap to copy, compare and hash.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

struct Entry {
    hash: u64,
    text: &'static str,
}

static TABLE: Mutex<FxHashMap<&'static str, Symbol>> = Mutex::new(FxHashMap::with_hasher(FxBuildHasher));

/// The table, held for many lookups. [`Symbol::new`] must not be called meanwhile.
pub(super) struct Interner(MutexGuard<'static, FxHashMap<&'static str, Symbol>>);

impl Interner {
    pub(super) fn open() -> Interner {
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if table.capacity() == 0 {
            table.reserve(1700);
        }
        Interner(table)
    }

    pub(super) fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.0.get(text) {
            return symbol;
        }
        let text: &'static str = Box::leak(text.into());
        let symbol = Symbol(Box::leak(Box::new(Entry { hash: FxBuildHasher.hash_one(text), text })));
        self.0.insert(text, symbol);
        symbol
    }
}

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        Interner::open().intern(text)
    }

    /// The name of the tuple type and constructor with this many fields: `()`, `(,)` and so on.
    pub fn tuple(fields: usize) -> Symbol {
        Symbol::new(&format!("({})", ",".repeat(fields.saturating_sub(1))))
    }

    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// Whether the name is made of operator characters.
    pub fn is_operator(self) -> bool {
        self.0.text.bytes().next().is_some_and(is_operator_byte)
    }

    /// Whether it is spelt as types and constructors usually are.
    pub fn looks_like_constructor(self) -> bool {
        self.0.text.starts_with(|first: char| first.is_uppercase() || first == ':')
    }
}

pub(super) fn is_operator_byte(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*' | b'+' | b'-'..=b'/' | b':' | b'<'..=b'@' | b'\\' | b'^' | b'|' | b'~')
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}`", self.as_str())
    }
}
