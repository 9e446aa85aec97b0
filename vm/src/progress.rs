//! The line on standard error that shows how a silent search is getting on.

use parking_lot::Mutex;
use std::io::Write;
use std::time::{Duration, Instant};

const SILENCE: Duration = Duration::from_secs(2);
const ERASE_LINE: &str = "\r\x1b[K";

struct Line {
    start: Instant,
    /// When to draw it next.
    due: Instant,
    is_shown: bool,
    branches: u64,
    answers: u64,
}

pub(crate) struct Progress(Option<Mutex<Line>>);

impl Progress {
    pub const INTERVAL: Duration = Duration::from_millis(100);

    pub fn new(is_wanted: bool) -> Progress {
        let line = |start| Line { start, due: start + SILENCE, is_shown: false, branches: 0, answers: 0 };
        Progress(is_wanted.then(|| Mutex::new(line(Instant::now()))))
    }

    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    /// Counts more branches, and draws the line if it is time to. A run that makes no choice has none.
    pub fn count_branches(&self, more: u64) {
        let Some(mut line) = self.0.as_ref().map(Mutex::lock) else { return };
        line.branches += more;
        let now = Instant::now();
        if now >= line.due && line.branches > 0 {
            (line.due, line.is_shown) = (now + Progress::INTERVAL, true);
            let (branches, answers, seconds) = (line.branches, line.answers, (now - line.start).as_secs());
            let _ = write!(std::io::stderr(), "{ERASE_LINE}{branches} branches, {answers} answers, {seconds} s");
        }
    }

    /// Makes way for an answer.
    pub fn count_answer(&self) {
        if let Some(mut line) = self.0.as_ref().map(Mutex::lock) {
            (line.answers, line.due) = (line.answers + 1, Instant::now() + SILENCE);
        }
        self.erase();
    }

    pub fn erase(&self) {
        if self.0.as_ref().is_some_and(|line| std::mem::take(&mut line.lock().is_shown)) {
            let _ = write!(std::io::stderr(), "{ERASE_LINE}");
        }
    }
}
