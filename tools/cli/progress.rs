//! The line on standard error that shows how a long build is getting on.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};
use tadka_aot::{Step, Steps};

/// A build that ends sooner shows nothing.
const SILENCE: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);
const STACK_BYTES: usize = 128 << 10;
const ERASE_REST: &str = "\x1b[K";

/// Runs a build, and shows its steps if standard error is a terminal that it does not write to itself.
pub fn showing<T>(writes_itself: bool, build: impl FnOnce(Steps) -> T) -> T {
    if writes_itself || !io::stderr().is_terminal() {
        return build(Steps::default());
    }
    let (steps, begun) = mpsc::channel();
    thread::scope(|scope| {
        _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || watch(&begun));
        build(Steps(Some(steps)))
    })
}

/// Draws the line until the build drops its end of the channel, and then erases it.
fn watch(begun: &Receiver<Step>) {
    let start = Instant::now();
    let (mut step, mut due, mut is_shown) = (None, start + SILENCE, false);
    loop {
        match begun.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(next) => step = Some(next),
            Err(RecvTimeoutError::Timeout) => {
                draw(&format!("compiling: {}, {} s", describe(step), start.elapsed().as_secs()));
                (due, is_shown) = (Instant::now() + INTERVAL, true);
            }
            Err(RecvTimeoutError::Disconnected) if is_shown => return draw(""),
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

fn describe(step: Option<Step>) -> &'static str {
    match step {
        None => "checking (1/4)",
        Some(Step::OptimizingCore) => "optimizing Core (2/4)",
        Some(Step::OptimizingMil) => "optimizing MIL (3/4)",
        Some(Step::Emitting) => "emitting (4/4)",
    }
}

/// The cursor goes back to the start, so a message from a process that must end at once covers the line.
fn draw(line: &str) {
    _ = io::stderr().write_all(format!("\r{line}{ERASE_REST}\r").as_bytes());
}
