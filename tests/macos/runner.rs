//! Stands for `tadka-run` where `.ci/other-systems` tests `build --exe` for macOS. It has a runner's mark, and is never run.

#![no_std]
#![no_main]

#[unsafe(no_mangle)]
static MARK: [u8; 40] = *b"\x89TDK-RUNNER\r\n\x1a\n\0\xff\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

#[unsafe(no_mangle)]
extern "C" fn main() -> *const u8 {
    MARK.as_ptr()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
