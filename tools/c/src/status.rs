//! The border: every failure becomes a status and a message, and no panic gets past it.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use tadka_rust::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Status {
    Ok,
    Done,
    Misuse,
    Refused,
    Raised,
    Limit,
    Exit,
    Cancelled,
    Panic,
}

pub struct Failure(Status, String);

/// A bare message is about the caller's mistake.
impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure(Status::Misuse, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = match error {
            Error::Refused(_) => Status::Refused,
            Error::Limit(_) => Status::Limit,
            Error::Exit(_) => Status::Exit,
            Error::Cancelled => Status::Cancelled,
            _ => Status::Raised,
        };
        Failure(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\NUL")).unwrap_or_default()
}

/// Does the work of one function of the interface.
pub fn guarded(work: impl FnOnce() -> Result<Status, Failure>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Failure(Status::Panic, format!("a fault in Tadka: {}", text.unwrap_or("a panic"))))
    });
    outcome.unwrap_or_else(|Failure(status, message)| {
        // A thread that is ending has lost its storage.
        _ = LAST_ERROR.try_with(|last| last.replace(c_string(&message)));
        status
    })
}

/// # Safety
/// The pointer is null, or valid for `'value`.
pub unsafe fn given<'value, T>(pointer: *const T, what: &str) -> Result<&'value T, String> {
    // SAFETY: the caller promises it.
    unsafe { pointer.as_ref() }.ok_or_else(|| format!("{what} is null"))
}

/// A place for a result, which holds `empty` until it gets that.
///
/// # Safety
/// The pointer is null, or may be written for `'place`.
pub unsafe fn cleared<'place, T>(place: *mut T, empty: T, what: &str) -> Result<&'place mut T, String> {
    if place.is_null() {
        return Err(format!("the place for {what} is null"));
    }
    // SAFETY: the caller promises the place, and the write makes it hold a value.
    unsafe {
        place.write(empty);
        Ok(&mut *place)
    }
}

/// # Safety
/// The pointer is null, or came from a box that nothing uses any more.
pub unsafe fn free<T>(pointer: *mut T) {
    guarded(|| {
        // SAFETY: the caller promises it.
        drop((!pointer.is_null()).then(|| unsafe { Box::from_raw(pointer) }));
        Ok(Status::Ok)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn tadka_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn tadka_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cfg(test)]
mod tests {
    use super::{LAST_ERROR, Status, guarded};

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guarded(|| panic!("out of {}", 1)), Status::Panic);
        assert_eq!(LAST_ERROR.take().to_str(), Ok("a fault in Tadka: out of 1"));
    }
}
