//! For a platform that has no signals.

use std::io;
use std::ops::Range;
use std::time::Duration;

/// Ctrl-C loses what was written since the last flush.
pub struct Signals;

impl Signals {
    pub fn catch(_: bool) -> io::Result<Signals> {
        Ok(Signals)
    }

    pub fn caught(&self) -> Option<i32> {
        None
    }

    pub fn wait(&self, limit: Duration) {
        std::thread::sleep(limit);
    }

    pub fn die_of(_: i32) {}
}

/// The platform reports an overflow in its own way.
pub fn exit_on_overflow(_: fn() -> Range<usize>, _: &'static str, _: i32) {}
