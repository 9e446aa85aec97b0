//! `tadka_function` and `tadka_reply`.

use crate::pointers::text;
use crate::term::{CTerm, LentTerms};
use std::ffi::{c_char, c_void};
use tadka_vm::Term;

pub type CFunction =
    unsafe extern "C" fn(context: *mut c_void, arguments: *const CTerm, count: usize, reply: *mut Reply<'_>);

/// C sees the first two fields.
#[repr(C)]
pub struct Reply<'call> {
    give: unsafe extern "C" fn(*mut Reply<'_>, *const CTerm),
    fail: unsafe extern "C" fn(*mut Reply<'_>, *const c_char),
    name: &'call str,
    outcome: Option<Result<Term, String>>,
}

/// # Safety
/// The reply is null or that of a running function, and the result is null or as [`read_terms`](crate::read_terms) needs it.
unsafe extern "C" fn give(reply: *mut Reply<'_>, result: *const CTerm) {
    // SAFETY: the caller promises both.
    let (Some(reply), result) = (unsafe { (reply.as_mut(), result.as_ref().map(|result| result.read(0))) }) else {
        return;
    };
    let result = result.unwrap_or_else(|| Err("it is null".into()));
    reply.outcome = Some(result.map_err(|fault| format!("the result of the external `{}`: {fault}", reply.name)));
}

/// # Safety
/// The reply is null or that of a running function, and the message is null or ends in a null byte.
unsafe extern "C" fn fail(reply: *mut Reply<'_>, message: *const c_char) {
    // SAFETY: the caller promises the reply.
    let Some(reply) = (unsafe { reply.as_mut() }) else { return };
    // SAFETY: the caller promises the message.
    let message = unsafe { text(message, &format!("the message of the external `{}`", reply.name)) };
    reply.outcome = Some(Err(message.map_or_else(|fault| fault, String::from)));
}

/// A C function that supplies an `external` operation.
pub struct ForeignFunction {
    name: String,
    function: CFunction,
    context: *mut c_void,
}

// SAFETY: whoever makes one promises that any thread may call it.
unsafe impl Send for ForeignFunction {}
// SAFETY: as above.
unsafe impl Sync for ForeignFunction {}

impl ForeignFunction {
    /// # Safety
    /// The function keeps the rules of `tadka_function`, and may be called with this context from each thread that runs Curry.
    pub unsafe fn new(name: &str, function: CFunction, context: *mut c_void) -> ForeignFunction {
        ForeignFunction { name: name.into(), function, context }
    }

    pub fn call(&self, arguments: &[Term]) -> Result<Term, String> {
        let (lent, mut reply) = (LentTerms::new(arguments), Reply { give, fail, name: &self.name, outcome: None });
        // SAFETY: `new` was promised this, and the terms and the reply outlive the call.
        unsafe { (self.function)(self.context, lent.as_ptr(), arguments.len(), &raw mut reply) };
        reply.outcome.unwrap_or_else(|| Err(format!("the external `{}` has returned with no reply", self.name)))
    }
}
