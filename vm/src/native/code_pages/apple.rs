//! Generated code by the rules of macOS.
//!
//! It lies in a mapping with `MAP_JIT`, of which the hardened runtime allows one, and only with the entitlement `allow-jit`.
//! On Apple's processors each thread may either write that mapping or run it, and switches for itself. So one thread can add
//! code while the others run.

use super::pieces::Pieces;
use parking_lot::Mutex;
use std::ops::Deref;
use std::sync::OnceLock;
use std::{io, ptr, slice};

/// Its pages cost nothing until they are written. Once it is full, further functions stay in the interpreter.
const REGION_BYTES: usize = 256 << 20;
const PAGE_BYTES: usize = 16 << 10;

static USED: Mutex<Pieces> = Mutex::new(Pieces::NONE);

/// A piece of the region that nothing else has.
pub(super) struct Mapping {
    start: usize,
    bytes: usize,
}

/// The address of the process's region, which is never unmapped.
fn region() -> Option<usize> {
    static START: OnceLock<Option<usize>> = OnceLock::new();
    *START.get_or_init(|| {
        let protection = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_JIT;
        // SAFETY: a new mapping at an address of the system's choice touches no other.
        let start = unsafe { libc::mmap(ptr::null_mut(), REGION_BYTES, protection, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| start.expose_provenance())
    })
}

pub(super) fn map(code: &[u8]) -> io::Result<Mapping> {
    let region = region().ok_or(io::ErrorKind::PermissionDenied)?;
    let start = USED.lock().take(code.len().max(1).next_multiple_of(PAGE_BYTES), region..region + REGION_BYTES);
    let start = start.ok_or(io::ErrorKind::OutOfMemory)?;
    // SAFETY: the piece has room and is not in use. This thread runs no generated code while it may write.
    unsafe {
        #[cfg(target_arch = "aarch64")]
        libc::pthread_jit_write_protect_np(0);
        ptr::copy_nonoverlapping(code.as_ptr(), ptr::with_exposed_provenance_mut(start), code.len());
        #[cfg(target_arch = "aarch64")]
        libc::pthread_jit_write_protect_np(1);
    }
    Ok(Mapping { start, bytes: code.len() })
}

impl Deref for Mapping {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: `map` has written these bytes, and nothing writes them again while the piece is in use.
        unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(self.start), self.bytes) }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        USED.lock().release(self.start);
    }
}
