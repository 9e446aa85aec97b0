//! What JavaScript does for the module. `js/instance.ts` has the other side.

/// Each message carries bytes, and may be answered with bytes.
macro_rules! messages {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(bytes: &[u8]) -> Option<Vec<u8>> {
            #[link(wasm_import_module = "tadka")]
            unsafe extern "C" {
                /// Gives the length of the reply, or -1.
                fn $name(start: *const u8, length: usize) -> isize;
            }
            // SAFETY: JavaScript only reads those bytes.
            let length = unsafe { $name(bytes.as_ptr(), bytes.len()) };
            usize::try_from(length).ok().map(reply)
        }
    )*};
}

messages! {
    take_request;
    /// The source or the artifact that the request is about.
    take_bytes;
    give_response;
    /// The artifact that has been compiled.
    give_bytes;
    report_panic;
    /// The module at this path, if there is one.
    read_file;
    /// More of standard input, unless it is over.
    read_input;
    write_output;
    write_errors;
    /// A reply ends the search.
    write_answer;
    /// The name of a host function, and its arguments.
    call_function;
}

#[link(wasm_import_module = "tadka")]
unsafe extern "C" {
    /// Writes no more than `length` bytes of the last reply.
    fn copy_reply(start: *mut u8, length: usize);
    /// The program is still at work.
    pub safe fn poll();
    pub safe fn sleep(milliseconds: f64);
    /// Milliseconds since some fixed moment.
    pub safe fn steady_time() -> f64;
    /// Milliseconds since 1970.
    pub safe fn clock_time() -> f64;
    /// The seconds by which local time is ahead of UTC, at so many seconds since 1970.
    pub safe fn zone_offset(clock: f64) -> f64;
}

fn reply(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    // SAFETY: the vector has that many bytes.
    unsafe { copy_reply(bytes.as_mut_ptr(), length) };
    bytes
}
