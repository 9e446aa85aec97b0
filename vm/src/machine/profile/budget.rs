//! How much the profiler tells apart. A program can have more chains of calls than it takes steps to learn them, so chains lose
//! detail while the profiler's work outgrows the program's. Only counts decide, so a profile can be repeated exactly.

/// How new chains are told apart.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// Whether by the lines of their calls, and not only by their functions.
    pub has_call_lines: bool,
    /// Whether a recursive call keeps the functions in between. See Note [Recursion in a chain].
    pub keeps_cycles: bool,
    /// The most callers. The outermost stay.
    pub callers: u16,
}

const fn outermost(callers: u16) -> Detail {
    Detail { has_call_lines: false, keeps_cycles: false, callers }
}

const DEEPEST: u16 = 400;
const DETAILS: [Detail; 8] = [
    Detail { has_call_lines: true, keeps_cycles: true, callers: DEEPEST },
    Detail { has_call_lines: false, keeps_cycles: true, callers: DEEPEST },
    outermost(DEEPEST),
    outermost(12),
    outermost(6),
    outermost(4),
    outermost(2),
    outermost(1),
];

/// The work that each level of detail may have at once, in look-ups that miss a cache. The program's steps earn more.
const FREE_WORK: u64 = 30_000;
const STEPS_PER_WORK: u64 = 16;
/// The lines of calls are worth less, since no total changes without them.
const STEPS_PER_WORK_ON_LINES: u64 = 128;
/// To learn an instruction counts as so many look-ups, and each of the program's may be learnt so often for free.
const WORK_OF_LEARNING: u64 = 4;
const FREE_LEARNING: u64 = 4;
/// The cells that each level may add, however long the run is.
const MOST_CELLS: u64 = 1 << 23;

/// What has been done so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Spent {
    pub steps: u64,
    pub misses: u64,
    pub learnt: u64,
    pub cells: u64,
}

#[derive(Default)]
pub(super) struct Budget {
    level: usize,
    /// When this level began.
    start: Spent,
}

impl Budget {
    pub fn detail(&self) -> Detail {
        DETAILS[self.level]
    }

    /// Goes on to less detail if this level has cost too much, and tells whether it has. So many `instructions` of the program
    /// have ever run.
    pub fn is_exceeded(&mut self, now: Spent, instructions: u64) -> bool {
        let work = now.misses - self.start.misses + WORK_OF_LEARNING * (now.learnt - self.start.learnt);
        let price = if self.detail().has_call_lines { STEPS_PER_WORK_ON_LINES } else { STEPS_PER_WORK };
        let earned = now.steps.saturating_sub(self.start.steps) / price;
        let allowed = FREE_WORK + WORK_OF_LEARNING * FREE_LEARNING * instructions + earned;
        let is_exceeded =
            (work > allowed || now.cells - self.start.cells > MOST_CELLS) && self.level + 1 < DETAILS.len();
        if is_exceeded {
            *self = Budget { level: self.level + 1, start: now };
        }
        is_exceeded
    }
}
