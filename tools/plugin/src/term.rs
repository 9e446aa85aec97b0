//! `tadka_term`.

use crate::pointers::{slice, utf8};
use std::ffi::c_char;
use tadka_vm::{DEEPEST, Term, map_parts};

const INT: i32 = 1;
const BIG_INT: i32 = 2;
const FLOAT: i32 = 3;
const CHAR: i32 = 4;
const BOOL: i32 = 5;
const STRING: i32 = 6;
const LIST: i32 = 7;
const TUPLE: i32 = 8;
const CONSTRUCTOR: i32 = 9;
const VARIABLE: i32 = 10;
const OPAQUE: i32 = 11;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct CTerm {
    kind: i32,
    integer: i64,
    real: f64,
    text: *const c_char,
    length: usize,
    parts: *const CTerm,
    count: usize,
}

/// Copies an array of terms. An error names the term by `what` and its number.
///
/// # Safety
/// Each pointer that the kinds call for is null, or points to as much as its length or count says.
pub unsafe fn read_terms(terms: *const CTerm, count: usize, what: &str) -> Result<Vec<Term>, String> {
    // SAFETY: the caller promises the array.
    let terms = unsafe { slice(terms, count, &format!("the array of {what}s")) }?;
    // SAFETY: the caller promises what the terms point to.
    let read = |(number, term): (usize, &CTerm)| unsafe { term.read(0) }.map_err(|it| format!("{what} {number}: {it}"));
    (1..).zip(terms).map(read).collect()
}

impl CTerm {
    /// # Safety
    /// As for [`read_terms`].
    pub(crate) unsafe fn read(&self, depth: usize) -> Result<Term, String> {
        if depth >= DEEPEST {
            return Err(format!("a term is nested more than {DEEPEST} deep"));
        }
        let text = || {
            // SAFETY: the caller promises the bytes.
            let bytes = unsafe { slice(self.text.cast(), self.length, "the text of a term") }?;
            utf8(bytes, "the text of a term").map(String::from)
        };
        // SAFETY: the caller promises the parts, and what they point to.
        let parts = || unsafe {
            map_parts(slice(self.parts, self.count, "the array of a term's parts")?, |_, part| part.read(depth + 1))
        };
        let integer = self.integer;
        Ok(match self.kind {
            INT => Term::Int(integer),
            BIG_INT => Term::BigInt(text()?),
            FLOAT => Term::Float(self.real),
            CHAR => {
                let character = u32::try_from(integer).ok().and_then(char::from_u32);
                Term::Char(character.ok_or_else(|| format!("{integer} is not the code of a character"))?)
            }
            BOOL => Term::Bool(integer != 0),
            STRING => Term::String(text()?),
            LIST => Term::List(parts()?),
            TUPLE => Term::Tuple(parts()?),
            CONSTRUCTOR => Term::Constructor(text()?, parts()?),
            VARIABLE => {
                Term::Variable(integer.try_into().map_err(|_| format!("{integer} is not the number of a variable"))?)
            }
            OPAQUE => Term::Opaque,
            kind => return Err(format!("{kind} is not a kind of term")),
        })
    }
}

/// Terms in C's form, with all that they point to.
#[derive(Default)]
pub struct LentTerms {
    /// The outermost terms are the last array. The contents of a vector stay where they are when it moves.
    arrays: Vec<Vec<CTerm>>,
    texts: Vec<Vec<u8>>,
}

// SAFETY: its pointers lead only to what it owns, and to a constant.
unsafe impl Send for LentTerms {}

impl LentTerms {
    pub fn new(terms: &[Term]) -> LentTerms {
        let mut lent = LentTerms::default();
        lent.array(terms);
        lent
    }

    pub fn as_ptr(&self) -> *const CTerm {
        self.arrays.last().map_or(std::ptr::null(), Vec::as_ptr)
    }

    fn array(&mut self, terms: &[Term]) -> *const CTerm {
        let array = terms.iter().map(|term| self.term(term)).collect();
        self.arrays.push(array);
        self.as_ptr()
    }

    fn term(&mut self, term: &Term) -> CTerm {
        let (kind, integer, text, parts): (_, _, Option<&String>, &[Term]) = match term {
            &Term::Int(number) => (INT, number, None, &[]),
            Term::BigInt(digits) => (BIG_INT, 0, Some(digits), &[]),
            Term::Float(_) => (FLOAT, 0, None, &[]),
            &Term::Char(character) => (CHAR, u32::from(character).into(), None, &[]),
            &Term::Bool(truth) => (BOOL, truth.into(), None, &[]),
            Term::String(text) => (STRING, 0, Some(text), &[]),
            Term::List(items) => (LIST, 0, None, items),
            Term::Tuple(parts) => (TUPLE, 0, None, parts),
            Term::Constructor(name, fields) => (CONSTRUCTOR, 0, Some(name), fields),
            &Term::Variable(number) => (VARIABLE, number as i64, None, &[]),
            _ => (OPAQUE, 0, None, &[]),
        };
        let (text, length) = text.map_or((c"".as_ptr(), 0), |text| {
            self.texts.push([text.as_bytes(), b"\0"].concat());
            (self.texts[self.texts.len() - 1].as_ptr().cast(), text.len())
        });
        let real = if let &Term::Float(real) = term { real } else { 0.0 };
        let (parts, count) = (if parts.is_empty() { std::ptr::null() } else { self.array(parts) }, parts.len());
        CTerm { kind, integer, real, text, length, parts, count }
    }
}
