//! Reports the overflow of a stack that is not a thread's own, on Unix. It cannot be unwound, so the process ends.

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;
use std::{mem, ptr};

/// macOS reports a fault in a guard page by the second.
const SIGNALS: [c_int; 2] = [libc::SIGSEGV, libc::SIGBUS];

struct Watch {
    stack: fn() -> Range<usize>,
    message: &'static str,
    code: c_int,
    earlier_handlers: [libc::sigaction; 2],
}

static WATCH: OnceLock<Watch> = OnceLock::new();

pub fn exit_on_overflow(stack: fn() -> Range<usize>, message: &'static str, code: i32) {
    WATCH.get_or_init(|| Watch { stack, message, code, earlier_handlers: SIGNALS.map(install) });
}

/// Gives the earlier handler. Ours runs on the signal stack that Rust gives to each thread.
fn install(signal: c_int) -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`, and `on_fault` has the signature that `SA_SIGINFO` asks for.
    unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = mem::zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(signal, &action, &mut earlier);
        earlier
    }
}

/// Any other fault goes back to the earlier handler, which gets it when the instruction runs again.
extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
    let Some(watch) = WATCH.get() else { return };
    // SAFETY: the kernel passes a valid `info`, and these calls are all allowed in a signal handler.
    unsafe {
        if (watch.stack)().contains(&((*info).si_addr() as usize)) {
            libc::write(libc::STDERR_FILENO, watch.message.as_ptr().cast(), watch.message.len());
            libc::_exit(watch.code);
        }
        libc::sigaction(signal, &watch.earlier_handlers[usize::from(signal == libc::SIGBUS)], ptr::null_mut());
    }
}
