//! Reads what C passes by pointer. Each error names the thing, as `what` does.

use std::ffi::{CStr, c_char};

/// An array, which may be null if it is empty.
///
/// # Safety
/// Unless it is null, `start` points to `count` items that stay as they are for `'items`.
pub unsafe fn slice<'items, T>(start: *const T, count: usize, what: &str) -> Result<&'items [T], String> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() => Err(format!("{what} is null")),
        _ if count > isize::MAX as usize / size_of::<T>() => Err(format!("{what} has an impossible length")),
        // SAFETY: the caller promises the items.
        _ => Ok(unsafe { std::slice::from_raw_parts(start, count) }),
    }
}

pub(crate) fn utf8<'text>(bytes: &'text [u8], what: &str) -> Result<&'text str, String> {
    str::from_utf8(bytes).map_err(|fault| format!("{what} is not valid UTF-8 at byte {}", fault.valid_up_to()))
}

/// # Safety
/// Unless it is null, `start` points to bytes that end in a null one, and stay as they are for `'text`.
pub unsafe fn text<'text>(start: *const c_char, what: &str) -> Result<&'text str, String> {
    if start.is_null() {
        return Err(format!("{what} is null"));
    }
    // SAFETY: the caller promises the bytes.
    utf8(unsafe { CStr::from_ptr(start) }.to_bytes(), what)
}

/// # Safety
/// As for [`slice()`], and for each item as for [`text`].
pub unsafe fn texts<'text>(start: *const *const c_char, count: usize, what: &str) -> Result<Vec<&'text str>, String> {
    // SAFETY: the caller promises both.
    unsafe { slice(start, count, what)?.iter().map(|&item| text(item, &format!("an item of {what}"))).collect() }
}
