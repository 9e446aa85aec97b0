//! The last line of defence for the compiler's stack.
//!
//! The front end limits the depth of what it reads, but optimizing can make a program deeper. A stack that runs over
//! cannot be unwound, so the process ends with a message and the exit code of a refused program.

use corosensei::stack::Stack;
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::{mem, ptr};

const MESSAGE: &str = "error: the program is too deep for the stack that the compiler could reserve\n  \
    = help: divide its longest definitions, use `-O0`, or let the process have more memory\n";

const REFUSED: c_int = 3;

/// macOS reports a fault in a guard page by the second.
const SIGNALS: [c_int; 2] = [libc::SIGSEGV, libc::SIGBUS];

static EARLIER_HANDLERS: OnceLock<[libc::sigaction; 2]> = OnceLock::new();

thread_local! {
    /// The addresses of the stack in use, with its guard page. Only that page can fault.
    static WATCHED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// While this lives, an overflow of one stack on this thread is reported.
pub struct Watch;

impl Watch {
    pub fn new(stack: &impl Stack) -> Watch {
        EARLIER_HANDLERS.get_or_init(|| SIGNALS.map(install));
        WATCHED.set((stack.limit().get(), stack.base().get()));
        Watch
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        WATCHED.set((0, 0));
    }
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
    let (limit, base) = WATCHED.get();
    // SAFETY: the kernel passes a valid `info`, and these calls are all allowed in a signal handler.
    unsafe {
        if (limit..base).contains(&((*info).si_addr() as usize)) {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(REFUSED);
        }
        if let Some(earlier) = EARLIER_HANDLERS.get() {
            libc::sigaction(signal, &earlier[usize::from(signal == libc::SIGBUS)], ptr::null_mut());
        }
    }
}
