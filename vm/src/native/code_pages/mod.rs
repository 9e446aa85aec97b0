//! Memory for generated code. No thread can ever both write it and run it, except on macOS for Intel's processors.

#[cfg(any(target_os = "macos", test))]
mod pieces;

cfg_select! {
    target_os = "macos" => {
        mod apple;
        use apple::{Mapping, map};
    }
    _ => {
        use memmap2::{Mmap as Mapping, MmapMut};

        fn map(code: &[u8]) -> io::Result<Mapping> {
            let mut writable = MmapMut::map_anon(code.len())?;
            writable.copy_from_slice(code);
            writable.make_exec()
        }
    }
}

use std::io;
use std::ops::Deref;

/// Code that starts on a page, and never changes or moves.
pub(super) struct CodePages(Mapping);

impl CodePages {
    pub fn holding(code: &[u8]) -> io::Result<CodePages> {
        let mapping = map(code)?;
        synchronize_caches(&mapping);
        Ok(CodePages(mapping))
    }
}

impl Deref for CodePages {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

#[cfg(not(windows))]
use dynasmrt::cache_control::synchronize_icache as synchronize_caches;

#[cfg(windows)]
fn synchronize_caches(code: &[u8]) {
    use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
    use windows_sys::Win32::System::Threading::GetCurrentProcess;
    // SAFETY: the handle of the running process is always valid, and the call changes no memory.
    unsafe { FlushInstructionCache(GetCurrentProcess(), code.as_ptr().cast(), code.len()) };
}
