//! What ends a process from outside its own code: the events of its console, and the overflow of a stack.

use parking_lot::{Condvar, Mutex};
use std::io;
use std::ops::Range;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use windows_sys::Win32::Foundation::{EXCEPTION_STACK_OVERFLOW, FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::Storage::FileSystem::WriteFile;
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, GetStdHandle, STD_ERROR_HANDLE, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};
use windows_sys::core::BOOL;

/// How long the process has to send its output. Windows allows five seconds when a console is closed.
const PATIENCE: Duration = Duration::from_secs(3);

static ENDS_ON_INTERRUPT: AtomicBool = AtomicBool::new(false);
static CAUGHT: Mutex<Option<i32>> = Mutex::new(None);
static ALARM: Condvar = Condvar::new();
static INTERRUPT: Mutex<Option<Arc<AtomicBool>>> = Mutex::new(None);

/// A handler gets each event on a thread of its own. If it gives `FALSE`, the next one is asked, and the last one ends the process.
fn add_handler(handler: extern "system" fn(u32) -> BOOL) -> io::Result<()> {
    // SAFETY: the handler is a function, which lasts as long as the process.
    if unsafe { SetConsoleCtrlHandler(Some(handler), TRUE) } != 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Ctrl-C, Ctrl-Break, and the closing of the console.
pub struct Signals;

impl Signals {
    pub fn catch(with_interrupt: bool) -> io::Result<Signals> {
        ENDS_ON_INTERRUPT.store(with_interrupt, Ordering::Relaxed);
        add_handler(on_event).map(|()| Signals)
    }

    pub fn caught(&self) -> Option<i32> {
        *CAUGHT.lock()
    }

    pub fn wait(&self, limit: Duration) {
        ALARM.wait_while_for(&mut CAUGHT.lock(), |caught| caught.is_none(), limit);
    }

    /// With the code that Windows gives for each of the events.
    pub fn die_of(_: i32) {
        std::process::exit(STATUS_CONTROL_C_EXIT);
    }
}

/// It gives up in the end, so that a pipe that nobody reads cannot keep the process alive.
extern "system" fn on_event(event: u32) -> BOOL {
    if event != CTRL_C_EVENT || ENDS_ON_INTERRUPT.load(Ordering::Relaxed) {
        *CAUGHT.lock() = Some(event as i32);
        ALARM.notify_all();
        std::thread::sleep(PATIENCE);
    }
    FALSE
}

pub fn flag_interrupt(flag: Arc<AtomicBool>) -> io::Result<()> {
    *INTERRUPT.lock() = Some(flag);
    add_handler(on_interrupt)
}

extern "system" fn on_interrupt(event: u32) -> BOOL {
    let raise = |flag: &Arc<AtomicBool>| !flag.swap(true, Ordering::Relaxed);
    (event == CTRL_C_EVENT && INTERRUPT.lock().as_ref().is_some_and(raise)).into()
}

struct Watch {
    stack: fn() -> Range<usize>,
    message: &'static str,
    code: i32,
}

static WATCH: OnceLock<Watch> = OnceLock::new();

pub fn exit_on_overflow(stack: fn() -> Range<usize>, message: &'static str, code: i32) {
    if WATCH.set(Watch { stack, message, code }).is_ok() {
        // SAFETY: the handler is a function, which lasts as long as the process. It comes before the standard library's.
        unsafe { AddVectoredExceptionHandler(1, Some(on_exception)) };
    }
}

/// It runs on the last pages of the stack that has run over, so it calls only the system.
unsafe extern "system" fn on_exception(exception: *mut EXCEPTION_POINTERS) -> i32 {
    let Some(Watch { stack, message, code }) = WATCH.get() else { return EXCEPTION_CONTINUE_SEARCH };
    // SAFETY: Windows passes a valid `exception`. `WriteFile` reads only the message, and writes only the count.
    unsafe {
        if (*(*exception).ExceptionRecord).ExceptionCode == EXCEPTION_STACK_OVERFLOW
            && stack().contains(&ptr::from_ref(&exception).addr())
        {
            WriteFile(GetStdHandle(STD_ERROR_HANDLE), message.as_ptr(), message.len() as u32, &mut 0, ptr::null_mut());
            TerminateProcess(GetCurrentProcess(), *code as u32);
        }
    }
    EXCEPTION_CONTINUE_SEARCH
}
