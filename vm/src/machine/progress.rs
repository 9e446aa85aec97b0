//! The line on standard error that shows how a silent search is getting on.

use crate::host::Host;
use parking_lot::Mutex;
use std::sync::Arc;
use std::time::Duration;

const SILENCE: Duration = Duration::from_secs(2);

/// The times are on the host's clock.
struct Line {
    start: Duration,
    /// When to draw it next.
    due: Duration,
    is_shown: bool,
    branches: u64,
    answers: u64,
}

/// Each machine has a clone. They share the line.
#[derive(Clone)]
pub(crate) struct Progress {
    line: Option<Arc<Mutex<Line>>>,
    /// The branches of this machine that the line has been told of.
    reported: u64,
}

impl Progress {
    pub const INTERVAL: Duration = Duration::from_millis(100);

    pub fn new(is_wanted: bool, host: &dyn Host) -> Progress {
        let line = |start| Line { start, due: start + SILENCE, is_shown: false, branches: 0, answers: 0 };
        Progress { line: is_wanted.then(|| Arc::new(Mutex::new(line(host.clock()())))), reported: 0 }
    }

    pub fn is_wanted(&self) -> bool {
        self.line.is_some()
    }

    /// Learns how many branches this machine has had, and draws the line if it is time to. A run that makes no choice has none.
    pub fn count_branches(&mut self, branches: u64, host: &mut dyn Host) {
        let Some(mut line) = self.line.as_deref().map(Mutex::lock) else { return };
        line.branches += branches.saturating_sub(self.reported);
        self.reported = self.reported.max(branches);
        let now = host.clock()();
        if now >= line.due && line.branches > 0 {
            (line.due, line.is_shown) = (now + Progress::INTERVAL, true);
            let (branches, answers, seconds) = (line.branches, line.answers, (now - line.start).as_secs());
            host.show_progress(&format!("{branches} branches, {answers} answers, {seconds} s"));
        }
    }

    /// Makes way for an answer.
    pub fn count_answer(&self, host: &mut dyn Host) {
        if let Some(mut line) = self.line.as_deref().map(Mutex::lock) {
            (line.answers, line.due) = (line.answers + 1, host.clock()() + SILENCE);
        }
        self.erase(host);
    }

    pub fn erase(&self, host: &mut dyn Host) {
        if self.line.as_ref().is_some_and(|line| std::mem::take(&mut line.lock().is_shown)) {
            host.show_progress("");
        }
    }
}
